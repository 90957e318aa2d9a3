// Dictionary-encoded text, as Parquet mostly stores keys. Moving and grouping such rows touches only their indices.
import { uninitialized } from "./arena.js";
import { bytesColumn, type BytesColumn, type DictionaryEncoding, type Column } from "./column.js";
import { concatColumns } from "./concat.js";
import { checkOffset } from "./offsets.js";

/** Code that ignores `dictionary` still works: `offsets` and `bytes` are decoded when they are first read. */
export function dictionaryColumn(indices: Int32Array, entries: BytesColumn, valid?: Uint8Array): BytesColumn {
  let decoded: BytesColumn | undefined;
  return {
    kind: "bytes",
    length: indices.length,
    valid,
    dictionary: { indices, entries },
    get offsets() {
      return (decoded ??= decode(indices, entries)).offsets;
    },
    get bytes() {
      return (decoded ??= decode(indices, entries)).bytes;
    },
  };
}

export function dictionaryOf(column: Column): DictionaryEncoding | undefined {
  return column.kind === "bytes" ? column.dictionary : undefined;
}

/** Concatenates encodings. Unequal dictionaries are joined end to end, so a text may have several entries. */
export function concatDictionaries(parts: readonly DictionaryEncoding[], length: number): DictionaryEncoding {
  // The longest part's dictionary comes first, so that most indices are copied unchanged.
  const longest = parts.reduce((a, b) => (b.indices.length > a.indices.length ? b : a));
  const dictionaries = [longest.entries];
  const indices = uninitialized(Int32Array, length);
  let at = 0;
  for (const { indices: partIndices, entries } of parts) {
    let place = dictionaries.findIndex((known) => areEqual(known, entries));
    if (place < 0) {
      place = dictionaries.length;
      dictionaries.push(entries);
    }
    const base = dictionaries.slice(0, place).reduce((sum, earlier) => sum + earlier.length, 0);
    if (base === 0) indices.set(partIndices, at);
    else for (let row = 0; row < partIndices.length; row++) indices[at + row] = partIndices[row]! + base;
    at += partIndices.length;
  }
  return { indices, entries: concatColumns(dictionaries) as BytesColumn };
}

function areEqual(a: BytesColumn, b: BytesColumn): boolean {
  if (a.length !== b.length) return false;
  for (let entry = 0; entry <= a.length; entry++) if (a.offsets[entry] !== b.offsets[entry]) return false;
  for (let at = a.offsets[0]!; at < a.offsets[a.length]!; at++) if (a.bytes[at] !== b.bytes[at]) return false;
  return true;
}

function decode(indices: Int32Array, entries: BytesColumn): BytesColumn {
  const starts = entries.offsets;
  const offsets = uninitialized(Int32Array, indices.length + 1);
  offsets[0] = 0;
  let total = 0;
  for (let row = 0; row < indices.length; row++) {
    total += starts[indices[row]! + 1]! - starts[indices[row]!]!;
    offsets[row + 1] = total;
  }
  checkOffset(total);

  // Text moves four bytes at a time; the next row overwrites the excess.
  const padded = new Uint8Array(starts[entries.length]! + 4);
  const bytes = uninitialized(Uint8Array, total + 4);
  padded.set(entries.bytes.subarray(0, starts[entries.length]));
  const source = new DataView(padded.buffer);
  const target = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let row = 0; row < indices.length; row++) {
    const end = offsets[row + 1]!;
    for (let to = offsets[row]!, from = starts[indices[row]!]!; to < end; to += 4, from += 4)
      target.setInt32(to, source.getInt32(from, true), true);
  }
  return bytesColumn(offsets, bytes.subarray(0, total));
}
