import { DoubleDouble } from "./double-double.js";
import type { Limbs } from "./limbs.js";

/** The point at a share of the way from one value to another, also where their difference overflows. */
export function partWay(from: number, to: number, share: number): number {
  const rise = to - from;
  return Number.isFinite(rise) ? from + share * rise : (1 - share) * from + share * to;
}

// Scratch space, so that a call allocates nothing. Each call writes them before it reads them.
const start = new DoubleDouble();
const point = new DoubleDouble();

/** The point at `passed` ÷ `whole` of the way between two rows of longs or decimals, rounded once. */
export function partWayBetweenRows(values: Limbs, from: number, to: number, passed: number, whole: number): number {
  values.unscaled(from, start);
  values.unscaled(to, point).add(-start.high, -start.low).multiply(passed, 0);
  start.multiply(whole, 0);
  return point.add(start.high, start.low).divide(whole, 0).divide(values.unit.high, values.unit.low).high;
}
