import { uninitialized } from "../columns/arena.js";
import { type Distance, excess, type TimeWords, toDistance } from "../columns/times.js";
import { WORD } from "../columns/word.js";

export type Direction = "backward" | "forward" | "nearest";

export interface MatchRule {
  readonly direction: Direction;
  /** Leaves out equal times. */
  readonly strict: boolean;
  readonly tolerance: bigint | undefined;
  /** A left row at t looks from t + offset. */
  readonly offset?: bigint;
}

/** One side of a join, in time order. */
export interface Side {
  readonly times: TimeWords;
  readonly keys: Int32Array;
}

/** For each left row its right row, or -1. Where `eligible` is given, only the right rows that it flags can match. */
export type Matcher = (eligible?: Uint8Array) => Int32Array;

/** What a `Matcher` gives where every right row exists. */
export function matchRows(
  left: Side,
  right: Side,
  keyCount: number,
  rule: MatchRule,
  eligible?: Uint8Array,
): Int32Array {
  return chooseMatches(left, right, rule, (step) => matchLatestPassed(left, right, keyCount, step, rule, eligible));
}

/** Applies the direction and the tolerance. `nearestOn` gives the nearest earlier rows for 1, and later ones for -1. */
export function chooseMatches(
  left: Side,
  right: Side,
  { direction, tolerance, offset = 0n }: MatchRule,
  nearestOn: (step: 1 | -1) => Int32Array,
): Int32Array {
  const scan = (step: 1 | -1): Int32Array => {
    const matches = nearestOn(step);
    if (tolerance !== undefined)
      dropDistant(left.times, right.times, matches, step, toDistance(tolerance - BigInt(step) * offset));
    return matches;
  };
  if (direction === "nearest") return keepNearer(left.times, right.times, scan(1), scan(-1), offset);
  return scan(direction === "backward" ? 1 : -1);
}

/**
 * Walks both sides in one direction and gives each left row the right row of its key that was passed most recently.
 * Walking forward finds the last row at or before; walking backward, the first at or after.
 */
export function matchLatestPassed(
  left: Side,
  right: Side,
  keyCount: number,
  step: 1 | -1,
  { strict, offset = 0n }: MatchRule,
  eligible?: Uint8Array,
): Int32Array {
  const [leftCount, rightCount] = [left.keys.length, right.keys.length];
  const latest = new Int32Array(keyCount).fill(-1);
  const matches = uninitialized(Int32Array, leftCount);
  const { high: addedHigh, low: addedLow } = toDistance(strict ? offset - BigInt(step) : offset);
  const [leftTimes, rightTimes, leftKeys, rightKeys] = [left.times, right.times, left.keys, right.keys];
  let next = step > 0 ? 0 : rightCount - 1;
  for (let row = step > 0 ? 0 : leftCount - 1; row >= 0 && row < leftCount; row += step) {
    // The furthest time that the row may match. As two doubles it cannot overflow.
    const high = leftTimes[2 * row + 1]! + addedHigh;
    const low = (leftTimes[2 * row]! >>> 0) + addedLow;
    for (; next >= 0 && next < rightCount; next += step) {
      if (step * ((high - rightTimes[2 * next + 1]!) * WORD + (low - (rightTimes[2 * next]! >>> 0))) < 0) break;
      if (!eligible || eligible[next] !== 0) latest[rightKeys[next]!] = next;
    }
    matches[row] = latest[leftKeys[row]!]!;
  }
  return matches;
}

export function dropDistant(
  left: TimeWords,
  right: TimeWords,
  matches: Int32Array,
  step: 1 | -1,
  tolerance: Distance,
): void {
  for (let row = 0; row < matches.length; row++) {
    const match = matches[row]!;
    if (match < 0) continue;
    if ((step > 0 ? excess(left, row, right, match, tolerance) : excess(right, match, left, row, tolerance)) > 0)
      matches[row] = -1;
  }
}

/** At equal distances from the left time plus `offset`, the earlier row wins. */
export function keepNearer(
  left: TimeWords,
  right: TimeWords,
  earlier: Int32Array,
  later: Int32Array,
  offset = 0n,
): Int32Array {
  const added = toDistance(offset);
  for (let row = 0; row < earlier.length; row++) {
    const before = earlier[row]!;
    const after = later[row]!;
    if (after >= 0 && (before < 0 || isPastMiddle(left, row, added, right, before, after))) earlier[row] = after;
  }
  return earlier;
}

/** Whether a[i] + added is nearer to b[after] than to b[before], exactly, however far apart they are. */
function isPastMiddle(a: TimeWords, i: number, added: Distance, b: TimeWords, before: number, after: number): boolean {
  const high = 2 * (a[2 * i + 1]! + added.high) - b[2 * before + 1]! - b[2 * after + 1]!;
  return high * WORD + (2 * ((a[2 * i]! >>> 0) + added.low) - (b[2 * before]! >>> 0) - (b[2 * after]! >>> 0)) > 0;
}
