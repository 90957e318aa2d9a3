// A key's bucket is part of the stored format, which docs/formats.md describes. So this hash must never change.
import { uninitialized } from "../columns/arena.js";
import { type BytesColumn, type Column, type FixedColumn, isNullAt } from "../columns/column.js";
import type { Key } from "../columns/keys.js";
import { longColumn, toDoubles } from "../columns/numbers.js";
import type { Table } from "../columns/table.js";
import { type DataType, isIntegral } from "../types/data-type.js";

// The 32-bit FNV-1a of Fowler, Noll and Vo.
const FNV_OFFSET = 0x811c9dc5;
const FNV_PRIME = 0x01000193;

/** Each row's bucket: the upper 16 bits of the hash folded into the lower, modulo the number of buckets. */
export function bucketsOf(rows: Table, key: Key, buckets: number): Int32Array {
  const hashes = uninitialized(Int32Array, rows.length).fill(FNV_OFFSET);
  for (const { index, type } of key) addColumn(hashes, widened(rows.columns[index]!, type));
  for (let row = 0; row < hashes.length; row++) hashes[row] = ((hashes[row]! ^ (hashes[row]! >>> 16)) >>> 0) % buckets;
  return hashes;
}

/** An int must meet the long that it equals. */
function widened(column: Column, type: DataType): Column {
  return isIntegral(type) && type !== "long" && column.kind === "fixed" ? longColumn(toDoubles(column, type)) : column;
}

function addColumn(hashes: Int32Array, column: Column): void {
  if (column.kind === "nulls") return;
  const { bytes } = column as FixedColumn | BytesColumn;
  const offsets = column.kind === "bytes" ? column.offsets : undefined;
  const width = column.kind === "fixed" ? column.width : 0;
  for (let row = 0; row < hashes.length; row++) {
    if (isNullAt(column, row)) continue;
    const end = offsets ? offsets[row + 1]! : width * (row + 1);
    let hash = hashes[row]!;
    for (let at = offsets ? offsets[row]! : width * row; at < end; at++) hash = Math.imul(hash ^ bytes[at]!, FNV_PRIME);
    hashes[row] = hash;
  }
}
