// The value at a time, from the known values on both sides of it. `fill` and `regrid` share these methods.
import { partWay, partWayBetweenRows } from "../arithmetic/interpolation.js";
import { exceedsDoubles, toLimbs } from "../arithmetic/limbs.js";
import { uninitialized } from "../columns/arena.js";
import type { Column } from "../columns/column.js";
import { doubleColumn, toDoubles } from "../columns/numbers.js";
import { takeColumn } from "../columns/take.js";
import { elapsed, excess, type TimeWords, toDistance } from "../columns/times.js";
import type { DataType } from "../types/data-type.js";
import { dropDistant, keepNearer } from "./asof-match.js";

export type Method = "forward" | "backward" | "nearest" | "linear";

/** For each wanted time, the row with the known value before it and the one after it, or -1. Both may be one row. */
export interface Neighbours {
  readonly wanted: TimeWords;
  /** The times of the rows. */
  readonly known: TimeWords;
  readonly before: Int32Array;
  readonly after: Int32Array;
}

/** The value `passed` of the `whole` nanoseconds from row a to row b, strictly between the two. */
export type Curve = (a: number, b: number, passed: number, whole: number) => number;

/** A value for each wanted time, or null. It overwrites the neighbours. */
export function valuesBetween(
  column: Column,
  type: DataType,
  neighbours: Neighbours,
  method: Method,
  maxGap: bigint | undefined,
): Column {
  if (method !== "linear") return takeColumn(column, chosenRows(neighbours, method, maxGap));
  const values = toDoubles(column, type);
  return doubleColumn(interpolated(values, neighbours, straightLine(column, type, values), maxGap));
}

function chosenRows({ wanted, known, before, after }: Neighbours, method: Method, maxGap?: bigint): Int32Array {
  if (maxGap !== undefined) {
    dropDistant(wanted, known, before, 1, toDistance(maxGap));
    dropDistant(wanted, known, after, -1, toDistance(maxGap));
  }
  return method === "nearest" ? keepNearer(wanted, known, before, after) : method === "forward" ? before : after;
}

function straightLine(column: Column, type: DataType, values: Float64Array): Curve {
  if (exceedsDoubles(type)) {
    const limbs = toLimbs(column, type);
    return (a, b, passed, whole) => partWayBetweenRows(limbs, a, b, passed, whole);
  }
  return (a, b, passed, whole) => {
    // Multiplying first keeps round numbers round, but can overflow.
    const risen = ((values[b]! - values[a]!) * passed) / whole;
    return Number.isFinite(risen) ? values[a]! + risen : partWay(values[a]!, values[b]!, passed / whole);
  };
}

/** NaN where a neighbour is lacking, or the two are more than `maxGap` apart. */
export function interpolated(
  values: Float64Array,
  { wanted, known, before, after }: Neighbours,
  curve: Curve,
  maxGap: bigint | undefined,
): Float64Array {
  const limit = maxGap === undefined ? undefined : toDistance(maxGap);
  const results = uninitialized(Float64Array, before.length).fill(NaN);
  for (let at = 0; at < results.length; at++) {
    const a = before[at]!;
    const b = after[at]!;
    if (a < 0 || b < 0 || (limit && excess(known, b, known, a, limit) > 0)) continue;
    const passed = elapsed(wanted, at, known, a);
    const whole = elapsed(known, b, known, a);
    results[at] = passed === 0 ? values[a]! : passed === whole ? values[b]! : curve(a, b, passed, whole);
  }
  return results;
}
