import { warnOfAlikeKeys } from "./alike-keys.js";
import { zeros } from "./arena.js";
import { type DataType, isFloating, isIntegral } from "../types/data-type.js";
import { type BytesColumn, type Column, fixedColumn, type FixedColumn, isNullAt, viewOf } from "./column.js";
import { BytesIds, hashBytes, mix, PairIds } from "./hash-tables.js";
import { mapsAsBytes } from "./map-keys.js";
import { toDoubles, longColumn } from "./numbers.js";
import { NumberKeys } from "./number-keys.js";
import type { Table } from "./table.js";
import { dictionaryOf } from "./dictionary-encoded.js";
import { takeInts } from "./take.js";

interface KeyColumn {
  readonly index: number;
  readonly type: DataType;
}

/** The key columns of one table. Empty for a series that is one group. */
export type Key = readonly KeyColumn[];

/** Each row's key as a number in [0, count), one array per table. Equal keys, nulls included, have equal numbers. */
export interface KeyIds {
  readonly ids: readonly Int32Array[];
  readonly count: number;
}

/** Numbers the keys of one or more tables. Their keys have the same length, and types that can be compared. */
export function encodeKeys(tables: readonly Table[], keys: readonly Key[]): KeyIds {
  const parts = keys[0]!.map((_, part) => {
    const types = keys.map((key) => key[part]!.type);
    const columns = tables.map((table, side) => table.columns[keys[side]![part]!.index]!);
    const numbers = new NumberKeys();
    const encoded = encodeColumns(columns.map((column, side) => comparable(column, types[side]!, types, numbers)));
    if (types.includes("string")) warnOfAlikeKeys(columns, encoded.ids, encoded.count);
    return encoded;
  });
  return parts.length === 0
    ? { ids: tables.map(({ length }) => zeros(Int32Array, length)), count: 1 }
    : parts.reduce(combineIds);
}

/** Each row's bucket in [0, buckets). It depends on the key's value alone, so that every task agrees. */
export function hashKeys(table: Table, key: Key, buckets: number): Int32Array {
  const hashes = new Int32Array(table.length);
  for (const { index, type } of key) {
    const column = comparable(table.columns[index]!, type, [type], new NumberKeys());
    for (let row = 0; row < table.length; row++) {
      if (isNullAt(column, row)) continue;
      const { bytes } = column as FixedColumn | BytesColumn;
      hashes[row] = mix(hashes[row]!, hashBytes(bytes, byteOffset(column, row), byteOffset(column, row + 1)));
    }
  }
  return hashes.map((hash) => (hash >>> 0) % buckets);
}

function byteOffset(column: Column, row: number): number {
  return column.kind === "fixed" ? row * column.width : (column as BytesColumn).offsets[row]!;
}

/** The column in a form whose bytes are equal exactly where the values are, across all of `peers`. */
function comparable(column: Column, type: DataType, peers: readonly DataType[], numbers: NumberKeys): Column {
  if (column.kind === "list") return mapsAsBytes(column);
  if (column.kind !== "fixed") return column;
  const others = peers.filter((peer) => peer !== type && peer !== "void");
  if (isFloating(type) && others.every(isFloating)) {
    // Adding 0 turns -0 into 0, and writing NaN anew gives all of them the same bits.
    return fixedColumn(
      toDoubles(column, type).map((value) => (Number.isNaN(value) ? NaN : value + 0)),
      column.valid,
    );
  }
  if (others.length === 0) return column;
  if (isIntegral(type) && others.every(isIntegral))
    return type === "long" ? column : longColumn(toDoubles(column, type));
  return numbers.encode(column, type);
}

function encodeColumns(columns: readonly Column[]): KeyIds {
  const inWords = columns.some((column) => column.kind === "fixed" && (column.width === 4 || column.width === 8));
  const numbering = inWords ? new PairIds() : new BytesIds();
  const ids = columns.map((column) => {
    if (column.kind === "nulls") return new Int32Array(column.length);
    return numbering instanceof PairIds
      ? encodeWords(column as FixedColumn, numbering)
      : encodeBytes(column, numbering);
  });
  return { ids, count: numbering.count };
}

function encodeWords(column: FixedColumn, numbering: PairIds): Int32Array {
  const { valid, width } = column;
  const words = viewOf(column, Int32Array);
  const ids = zeros(Int32Array, column.length);
  for (let row = 0; row < ids.length; row++) {
    if (valid && valid[row] === 0) continue;
    ids[row] = width === 4 ? numbering.idOf(words[row]!, 0) : numbering.idOf(words[2 * row]!, words[2 * row + 1]!);
  }
  return ids;
}

function encodeBytes(column: Column, numbering: BytesIds): Int32Array {
  const encoding = dictionaryOf(column);
  if (encoding && encoding.entries.length < column.length) {
    const ids = takeInts(encodeBytes(encoding.entries, numbering), encoding.indices, true);
    if (column.valid) for (let row = 0; row < ids.length; row++) if (column.valid[row] === 0) ids[row] = 0;
    return ids;
  }
  const { valid, bytes, length } = column as FixedColumn | BytesColumn;
  const offsets =
    column.kind === "bytes"
      ? column.offsets
      : Int32Array.from({ length: length + 1 }, (_, row) => byteOffset(column, row));
  const ids = zeros(Int32Array, length);
  numbering.encode(bytes, offsets, valid, ids);
  return ids;
}

/** The ids of a key of two parts. It overwrites those of the first. */
function combineIds(first: KeyIds, second: KeyIds): KeyIds {
  const numbering = new PairIds();
  const ids = first.ids.map((firstIds, side) => {
    const secondIds = second.ids[side]!;
    for (let row = 0; row < firstIds.length; row++) firstIds[row] = numbering.idOf(firstIds[row]!, secondIds[row]!);
    return firstIds;
  });
  return { ids, count: numbering.count };
}
