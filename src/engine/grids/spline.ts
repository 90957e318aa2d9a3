// The natural cubic spline, from its slopes at the knots.
//
// Each stretch of h nanoseconds, over which the values rise by d each nanosecond, adds to the equations of the slopes
// s and s' at its two ends:
//
//     (2s + s') / h = 3d / h        (s + 2s') / h = 3d / h
//
// At a knot, the two that meet are added up. That makes the curvature continuous there, and 0 at the first and the last
// knot. Eliminating the knot between two stretches leaves a pair of the same form. So five numbers stand for any run of
// knots, with nothing cut off. The equations are diagonally dominant, so they need no pivoting.
import { uninitialized, zeros } from "../columns/arena.js";
import type { KeyIds } from "../columns/keys.js";
import type { Table } from "../columns/table.js";
import { elapsed, timeWordsOf, type TimeWords } from "../columns/times.js";
import { Carried, type Stretches } from "./stretches.js";

/** FIRST × s + SHARED × s' = FIRST_SUM, and SHARED × s + LAST × s' = LAST_SUM. */
const enum At {
  FIRST = 0,
  SHARED = 1,
  LAST = 2,
  FIRST_SUM = 3,
  LAST_SUM = 4,
}
export const EQUATIONS_SIZE = 5;

export class Spline implements Stretches {
  /** The knots. Of a key's known values at one time, the last is one. */
  readonly points: Uint8Array;
  private readonly times: TimeWords;
  private readonly ids: Int32Array;
  private readonly carried: Carried;
  private readonly stretch = new Float64Array(EQUATIONS_SIZE);

  constructor(
    rows: Table,
    width: number,
    private readonly keys: KeyIds,
    /** NaN where a value is missing. */
    private readonly values: Float64Array,
  ) {
    this.times = timeWordsOf(rows);
    this.ids = keys.ids[0]!;
    this.carried = new Carried(rows, width);
    this.points = zeros(Uint8Array, rows.length);
    const later = new Int32Array(keys.count).fill(-1);
    for (let row = rows.length - 1; row >= 0; row--) {
      const next = later[this.ids[row]!]!;
      if (Number.isNaN(values[row]) || (next >= 0 && elapsed(this.times, next, this.times, row) === 0)) continue;
      this.points[row] = 1;
      later[this.ids[row]!] = row;
    }
  }

  extend(states: Float64Array, at: number, from: number, to: number): void {
    const next = this.equationsOf(from, to);
    if (states[at + At.FIRST] === 0) return states.set(next, at);
    const shared = states[at + At.SHARED]!;
    const pivot = states[at + At.LAST]! + next[At.FIRST]!;
    const sum = states[at + At.LAST_SUM]! + next[At.FIRST_SUM]!;
    states[at + At.FIRST]! -= (shared / pivot) * shared;
    states[at + At.FIRST_SUM]! -= (shared / pivot) * sum;
    states[at + At.SHARED] = -(shared / pivot) * next[At.SHARED]!;
    states[at + At.LAST] = next[At.LAST]! - (next[At.SHARED]! / pivot) * next[At.SHARED]!;
    states[at + At.LAST_SUM] = next[At.LAST_SUM]! - (next[At.SHARED]! / pivot) * sum;
  }

  /** The slope at each knot, by Thomas's algorithm. Other rows have any value. */
  slopes(): Float64Array {
    const { ids, points } = this;
    const [pivots, sums] = [zeros(Float64Array, ids.length), zeros(Float64Array, ids.length)];
    const shared = uninitialized(Float64Array, ids.length);
    const neighbour = new Int32Array(this.keys.count).fill(-1);
    for (let row = 0; row < ids.length; row++) {
      if (points[row] === 0) continue;
      const from = neighbour[ids[row]!]!;
      neighbour[ids[row]!] = row;
      if (from < 0) continue;
      const next = this.equationsOf(from, row);
      pivots[from]! += next[At.FIRST]!;
      sums[from]! += next[At.FIRST_SUM]!;
      shared[from] = next[At.SHARED]!;
      const share = next[At.SHARED]! / pivots[from]!;
      pivots[row] = next[At.LAST]! - share * next[At.SHARED]!;
      sums[row] = next[At.LAST_SUM]! - share * sums[from]!;
    }

    const slopes = sums;
    neighbour.fill(-1);
    for (let row = ids.length - 1; row >= 0; row--) {
      if (points[row] === 0) continue;
      const to = neighbour[ids[row]!]!;
      neighbour[ids[row]!] = row;
      slopes[row] = (sums[row]! - (to < 0 ? 0 : shared[row]! * slopes[to]!)) / pivots[row]!;
    }
    return slopes;
  }

  /** Valid until the next call. */
  private equationsOf(from: number, to: number): Float64Array {
    const { stretch, carried } = this;
    if (carried.has(to)) return carried.states.subarray(EQUATIONS_SIZE * to, EQUATIONS_SIZE * (to + 1));
    const length = elapsed(this.times, to, this.times, from);
    stretch[At.FIRST] = stretch[At.LAST] = 2 / length;
    stretch[At.SHARED] = 1 / length;
    stretch[At.FIRST_SUM] = stretch[At.LAST_SUM] = 3 * ((this.values[to]! - this.values[from]!) / length / length);
    return stretch;
  }
}

/** Hermite's cubic between the knots a and b. NaN where it is not finite: one infinite value leaves no spline. */
export function onSpline(
  values: Float64Array,
  slopes: Float64Array,
  a: number,
  b: number,
  passed: number,
  whole: number,
): number {
  const rise = values[b]! - values[a]!;
  const share = passed / whole;
  const bend = (1 - share) * (slopes[a]! * whole - rise) - share * (slopes[b]! * whole - rise);
  const value = values[a]! + share * (rise + (1 - share) * bend);
  return Number.isFinite(value) ? value : NaN;
}
