import { uninitialized } from "./arena.js";
import { type Column, fixedColumn, viewOf } from "./column.js";
import { dictionaryColumn } from "./dictionary-encoded.js";
import { takeColumn } from "./take.js";

/**
 * Copies row i to `positions[i]`. To gather rows by group this is several times quicker than taking them, because it
 * reads in order. `getInverse` inverts `positions`, for the layouts that cannot be filled out of order.
 */
export function scatterColumn(column: Column, positions: Int32Array, getInverse: () => Int32Array): Column {
  if (column.kind === "nulls") return column;
  const valid = (): Uint8Array | undefined => column.valid && scatterBytes(column.valid, positions);
  if (column.kind === "bytes" && column.dictionary)
    return dictionaryColumn(scatterInts(column.dictionary.indices, positions), column.dictionary.entries, valid());
  if (column.kind === "fixed" && column.width === 8)
    return fixedColumn(scatterLongs(viewOf(column, BigInt64Array), positions), valid());
  if (column.kind === "fixed" && column.width === 4)
    return fixedColumn(scatterInts(viewOf(column, Int32Array), positions), valid());
  if (column.kind === "fixed" && column.width === 16)
    return fixedColumn(scatterLongPairs(viewOf(column, BigInt64Array), positions), valid(), 16);
  if (column.kind === "fixed" && column.width === 1) return fixedColumn(scatterBytes(column.bytes, positions), valid());
  return takeColumn(column, getInverse());
}

// One loop for each kind of array: V8 is several times slower where a loop has seen two.
function scatterLongs(values: BigInt64Array, positions: Int32Array): BigInt64Array {
  const result = uninitialized(BigInt64Array, positions.length);
  for (let row = 0; row < positions.length; row++) result[positions[row]!] = values[row]!;
  return result;
}

function scatterLongPairs(values: BigInt64Array, positions: Int32Array): BigInt64Array {
  const result = uninitialized(BigInt64Array, 2 * positions.length);
  for (let row = 0; row < positions.length; row++) {
    const to = 2 * positions[row]!;
    result[to] = values[2 * row]!;
    result[to + 1] = values[2 * row + 1]!;
  }
  return result;
}

function scatterInts(values: Int32Array, positions: Int32Array): Int32Array {
  const result = uninitialized(Int32Array, positions.length);
  for (let row = 0; row < positions.length; row++) result[positions[row]!] = values[row]!;
  return result;
}

function scatterBytes(values: Uint8Array, positions: Int32Array): Uint8Array {
  const result = uninitialized(Uint8Array, positions.length);
  for (let row = 0; row < positions.length; row++) result[positions[row]!] = values[row]!;
  return result;
}
