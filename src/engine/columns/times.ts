import { viewOf } from "./column.js";
import { WORD } from "./word.js";
import type { Table } from "./table.js";

/** Times as pairs of 32-bit words, low word first, so that a kernel makes no bigint. */
export type TimeWords = Int32Array;

/** A signed length of time, split like a time. */
export interface Distance {
  readonly high: number;
  readonly low: number;
}

export function timesOf(series: Table): BigInt64Array {
  return viewOf(series.columns[0]!, BigInt64Array);
}

export function timeWordsOf(series: Table): TimeWords {
  return viewOf(series.columns[0]!, Int32Array, 8);
}

export function toDistance(nanos: bigint): Distance {
  return { high: Number(nanos >> 32n), low: Number(BigInt.asUintN(32, nanos)) };
}

/** a[i] − b[j]. Its sign is always exact, and so is its value up to 2^53. */
export function elapsed(a: TimeWords, i: number, b: TimeWords, j: number): number {
  return (a[2 * i + 1]! - b[2 * j + 1]!) * WORD + ((a[2 * i]! >>> 0) - (b[2 * j]! >>> 0));
}

/** a[i] − b[j] − distance, with an exact sign. */
export function excess(a: TimeWords, i: number, b: TimeWords, j: number, distance: Distance): number {
  return (
    (a[2 * i + 1]! - b[2 * j + 1]! - distance.high) * WORD + ((a[2 * i]! >>> 0) - (b[2 * j]! >>> 0) - distance.low)
  );
}

export function isAscending(series: Table): boolean {
  // V8 compares 64-bit elements in registers, with no bigint made.
  const times = timesOf(series);
  for (let row = 1; row < times.length; row++) if (times[row]! < times[row - 1]!) return false;
  return true;
}
