import { uninitialized } from "../columns/arena.js";
import { type Distance, elapsed, excess, type TimeWords } from "../columns/times.js";
import { WORD } from "../columns/word.js";

export type Direction = "backward" | "forward" | "nearest";

export interface MatchRule {
  readonly direction: Direction;
  /** Leaves out equal times. */
  readonly strict: boolean;
  readonly tolerance: Distance | undefined;
}

/** One side of a join, in time order. */
export interface Side {
  readonly times: TimeWords;
  readonly keys: Int32Array;
}

/** For each left row its right row, or -1. Where `eligible` is given, only the right rows that it flags can match. */
export function matchRows(
  left: Side,
  right: Side,
  keyCount: number,
  rule: MatchRule,
  eligible?: Uint8Array,
): Int32Array {
  const scan = (step: 1 | -1): Int32Array => {
    const matches = matchLatestPassed(left, right, keyCount, step, rule.strict, eligible);
    if (rule.tolerance) dropDistant(left.times, right.times, matches, step, rule.tolerance);
    return matches;
  };
  if (rule.direction === "nearest") return keepNearer(left.times, right.times, scan(1), scan(-1));
  return scan(rule.direction === "backward" ? 1 : -1);
}

/**
 * Walks both sides in one direction and gives each left row the right row of its key that was passed most recently.
 * Walking forward finds the last row at or before; walking backward, the first at or after.
 */
function matchLatestPassed(
  left: Side,
  right: Side,
  keyCount: number,
  step: 1 | -1,
  strict: boolean,
  eligible?: Uint8Array,
): Int32Array {
  const [leftCount, rightCount] = [left.keys.length, right.keys.length];
  const latest = new Int32Array(keyCount).fill(-1);
  const matches = uninitialized(Int32Array, leftCount);
  const least = strict ? 1 : 0;
  const [leftTimes, rightTimes, leftKeys, rightKeys] = [left.times, right.times, left.keys, right.keys];
  let next = step > 0 ? 0 : rightCount - 1;
  for (let row = step > 0 ? 0 : leftCount - 1; row >= 0 && row < leftCount; row += step) {
    for (; next >= 0 && next < rightCount && step * elapsed(leftTimes, row, rightTimes, next) >= least; next += step) {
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

/** At equal distances the earlier row wins. */
export function keepNearer(left: TimeWords, right: TimeWords, earlier: Int32Array, later: Int32Array): Int32Array {
  for (let row = 0; row < earlier.length; row++) {
    const before = earlier[row]!;
    const after = later[row]!;
    if (after >= 0 && (before < 0 || isPastMiddle(left, row, right, before, after))) earlier[row] = after;
  }
  return earlier;
}

/** Whether a[i] is nearer to b[after] than to b[before], exactly, however far apart they are. */
function isPastMiddle(a: TimeWords, i: number, b: TimeWords, before: number, after: number): boolean {
  const high = 2 * a[2 * i + 1]! - b[2 * before + 1]! - b[2 * after + 1]!;
  return high * WORD + (2 * (a[2 * i]! >>> 0) - (b[2 * before]! >>> 0) - (b[2 * after]! >>> 0)) > 0;
}
