// Text as numbers into a list of entries, as Parquet mostly stores keys. Moving and numbering such rows touches no text.
import { uninitialized } from "./arena.js";
import { bytesColumn, type BytesColumn, type DictionaryEncoding, type Column } from "./column.js";
import { concatColumns } from "./concat.js";
import { checkOffset } from "./offsets.js";

/** Whoever knows nothing of codes still finds `offsets` and `bytes`, which are made when they are first read. */
export function dictionaryColumn(codes: Int32Array, entries: BytesColumn, valid?: Uint8Array): BytesColumn {
  let spelled: BytesColumn | undefined;
  return {
    kind: "bytes",
    length: codes.length,
    valid,
    dictionary: { codes, entries },
    get offsets() {
      return (spelled ??= spellOut(codes, entries)).offsets;
    },
    get bytes() {
      return (spelled ??= spellOut(codes, entries)).bytes;
    },
  };
}

export function dictionaryOf(column: Column): DictionaryEncoding | undefined {
  return column.kind === "bytes" ? column.dictionary : undefined;
}

/** The codes of several columns, one after another, over one list of entries, in which a text may then stand twice. */
export function concatDictionaries(parts: readonly DictionaryEncoding[], length: number): DictionaryEncoding {
  // The entries of the longest part come first and keep their numbers, so that most codes are only copied.
  const { entries: main } = parts.reduce((a, b) => (b.codes.length > a.codes.length ? b : a));
  const lists = [main];
  const codes = uninitialized(Int32Array, length);
  let at = 0;
  for (const { codes: own, entries } of parts) {
    let index = lists.findIndex((list) => areEqual(list, entries));
    if (index < 0) index = lists.push(entries) - 1;
    const base = lists.slice(0, index).reduce((sum, list) => sum + list.length, 0);
    if (base === 0) codes.set(own, at);
    else for (let row = 0; row < own.length; row++) codes[at + row] = own[row]! + base;
    at += own.length;
  }
  return { codes, entries: concatColumns(lists) as BytesColumn };
}

function areEqual(a: BytesColumn, b: BytesColumn): boolean {
  if (a.length !== b.length) return false;
  for (let entry = 0; entry <= a.length; entry++) if (a.offsets[entry] !== b.offsets[entry]) return false;
  for (let at = a.offsets[0]!; at < a.offsets[a.length]!; at++) if (a.bytes[at] !== b.bytes[at]) return false;
  return true;
}

function spellOut(codes: Int32Array, entries: BytesColumn): BytesColumn {
  const starts = entries.offsets;
  const offsets = uninitialized(Int32Array, codes.length + 1);
  let total = (offsets[0] = 0);
  for (let row = 0; row < codes.length; row++)
    offsets[row + 1] = total += starts[codes[row]! + 1]! - starts[codes[row]!]!;
  checkOffset(total);

  // Text moves four bytes at a time; the next row overwrites the excess.
  const [padded, bytes] = [new Uint8Array(starts[entries.length]! + 4), uninitialized(Uint8Array, total + 4)];
  padded.set(entries.bytes.subarray(0, starts[entries.length]));
  const [source, target] = [new DataView(padded.buffer), new DataView(bytes.buffer, bytes.byteOffset, bytes.length)];
  for (let row = 0; row < codes.length; row++) {
    const end = offsets[row + 1]!;
    for (let to = offsets[row]!, from = starts[codes[row]!]!; to < end; to += 4, from += 4)
      target.setInt32(to, source.getInt32(from, true), true);
  }
  return bytesColumn(offsets, bytes.subarray(0, total));
}
