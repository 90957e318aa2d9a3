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
  const layout = parts.find((part) => part.kind !== "nulls");
  if (!layout) return nullColumn(length);
  const valid = concatValidity(parts, length);
  switch (layout.kind) {
    case "fixed": {
      const pieces = parts.map((part) =>
        part.kind === "fixed" ? part.bytes : new Uint8Array(part.length * layout.width),
      );
      return fixedColumn(concatBytes(pieces), valid, layout.width);
    }
    case "bytes": {
      const encodings = dictionaryEncodings(parts, length);
      if (encodings) {
        const { indices, entries } = concatDictionaries(encodings, length);
        return dictionaryColumn(indices, entries, valid);
      }
      const offsets = concatOffsets(parts, length);
      return bytesColumn(offsets, concatBytes(parts.filter(isBytes).map(usedBytes)), valid);
    }
    case "list":
      return listColumn(concatOffsets(parts, length), concatColumns(parts.filter(isList).map(usedItems)), valid);
    case "struct": {
      const child = (index: number): Column =>
        concatColumns(parts.map((part) => (part.kind === "struct" ? part.children[index]! : part)));
      return structColumn(length, [...layout.children.keys()].map(child), valid);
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

/**
 * Each part as a dictionary encoding, or undefined where the result is better left plain. A plain part, such as a
 * digest's few rows, becomes a dictionary with an entry for each row.
 */
function dictionaryEncodings(parts: readonly Column[], length: number): DictionaryEncoding[] | undefined {
  if (!parts.every(isBytes) || !parts.some(dictionaryOf)) return undefined;
  const entries = parts.reduce((sum, part) => sum + (part.dictionary?.entries ?? part).length, 0);
  if (entries > length / 2) return undefined;
  return parts.map(
    (part) => part.dictionary ?? { indices: allRows(part.length), entries: bytesColumn(part.offsets, part.bytes) },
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
    const partValidity = validityOf(part);
    if (partValidity) valid.set(partValidity, at);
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
      const partOffsets = part.offsets;
      const shift = base - partOffsets[0]!;
      checkOffset(partOffsets[part.length]! + shift);
      for (let i = 1; i < partOffsets.length; i++) offsets[at + i] = partOffsets[i]! + shift;
    } else {
      offsets.fill(base, at, at + part.length + 1);
    }
    at += part.length;
  }
  return offsets;
}
