import { uninitialized, zeros } from "./arena.js";
import {
  bytesColumn,
  type BytesColumn,
  type DictionaryEncoding,
  type Column,
  fixedColumn,
  listColumn,
  type ListColumn,
  nullColumn,
  structColumn,
  usedBytes,
  usedItems,
  validityOf,
} from "./column.js";
import { checkOffset } from "./offsets.js";
import { dictionaryColumn, dictionaryOf, concatDictionaries } from "./dictionary-encoded.js";
import { allRows } from "./take.js";

/** Copies columns of one layout into one; any of them may be a column of nulls. */
export function concatColumns(parts: readonly Column[]): Column {
  if (parts.length === 1) return parts[0]!;
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const model = parts.find((part) => part.kind !== "nulls");
  if (!model) return nullColumn(length);
  const valid = concatValidity(parts, length);
  switch (model.kind) {
    case "fixed": {
      const pieces = parts.map((part) =>
        part.kind === "fixed" ? part.bytes : new Uint8Array(part.length * model.width),
      );
      return fixedColumn(concatBytes(pieces), valid, model.width);
    }
    case "bytes": {
      const codings = codingsOf(parts, length);
      if (codings) {
        const { codes, entries } = concatDictionaries(codings, length);
        return dictionaryColumn(codes, entries, valid);
      }
      const offsets = concatOffsets(parts, length);
      return bytesColumn(offsets, concatBytes(parts.filter(isBytes).map(usedBytes)), valid);
    }
    case "list":
      return listColumn(concatOffsets(parts, length), concatColumns(parts.filter(isList).map(usedItems)), valid);
    case "struct": {
      const child = (index: number): Column =>
        concatColumns(parts.map((part) => (part.kind === "struct" ? part.children[index]! : part)));
      return structColumn(length, [...model.children.keys()].map(child), valid);
    }
  }
}

export function concatBytes(pieces: readonly Uint8Array[]): Uint8Array {
  const bytes = uninitialized(
    Uint8Array,
    pieces.reduce((sum, piece) => sum + piece.length, 0),
  );
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

/** Where most rows are coded, the few others, such as a digest's, are their own entries. */
function codingsOf(parts: readonly Column[], length: number): DictionaryEncoding[] | undefined {
  if (!parts.every(isBytes) || !parts.some(dictionaryOf)) return undefined;
  const entries = parts.reduce((sum, part) => sum + (part.dictionary?.entries ?? part).length, 0);
  return entries > length / 2
    ? undefined
    : parts.map(
        (part) => part.dictionary ?? { codes: allRows(part.length), entries: bytesColumn(part.offsets, part.bytes) },
      );
}

function isBytes(column: Column): column is BytesColumn {
  return column.kind === "bytes";
}

function isList(column: Column): column is ListColumn {
  return column.kind === "list";
}

function concatValidity(parts: readonly Column[], length: number): Uint8Array | undefined {
  if (!parts.some((part) => part.length > 0 && (part.valid !== undefined || part.kind === "nulls"))) return undefined;
  const valid = uninitialized(Uint8Array, length).fill(1);
  let at = 0;
  for (const part of parts) {
    const own = validityOf(part);
    if (own) valid.set(own, at);
    at += part.length;
  }
  return valid;
}

function concatOffsets(parts: readonly Column[], length: number): Int32Array {
  const offsets = zeros(Int32Array, length + 1);
  let at = 0;
  for (const part of parts) {
    const base = offsets[at]!;
    if (isBytes(part) || isList(part)) {
      const own = part.offsets;
      const shift = base - own[0]!;
      checkOffset(own[part.length]! + shift);
      for (let i = 1; i < own.length; i++) offsets[at + i] = own[i]! + shift;
    } else {
      offsets.fill(base, at, at + part.length + 1);
    }
    at += part.length;
  }
  return offsets;
}
