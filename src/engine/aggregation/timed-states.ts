import type { Table } from "../columns/table.js";
import { WORD } from "../columns/word.js";
import { timeWordsOf, type TimeWords } from "../columns/times.js";
import { MergedStates } from "./numeric-states.js";
import { doubleAt, objectOf, timeAt, type StoredMember, type StoredMembers } from "./stored-members.js";

/** What every timed state starts with. FIRST and LAST are each a `Point`. */
export const enum Timed {
  COUNT = 0,
  FIRST = 1,
  LAST = 4,
  /** The decayed sums of the values and of their weights, as of the last row. */
  SUM = 7,
  WEIGHT = 8,
  SIZE = 9,
}

/** A row within a state. Its time takes two doubles, as one would round the nanoseconds. */
export const enum Point {
  VALUE = 0,
  TIME_HIGH = 1,
  TIME_LOW = 2,
  SIZE = 3,
}

/** The states of statistics that depend on the time between rows. */
export abstract class TimedStates extends MergedStates {
  private readonly times: TimeWords;

  constructor(
    private readonly values: Float64Array,
    outputs: number,
    rows: Table,
    size: number,
  ) {
    super(size, outputs);
    this.times = timeWordsOf(rows);
  }

  /** Writes the sums of the merged state. It runs first, so the counts and points of `a` and `b` are still unchanged. */
  protected abstract combineSums(to: number, a: number, b: number): void;

  protected single(at: number, row: number): boolean {
    const { state, times } = this;
    if (Number.isNaN(this.values[row])) return false;
    const first = at + Timed.FIRST;
    const last = at + Timed.LAST;
    state[at + Timed.COUNT] = 1;
    state[first + Point.VALUE] = state[last + Point.VALUE] = this.values[row]!;
    state[first + Point.TIME_HIGH] = state[last + Point.TIME_HIGH] = times[2 * row + 1]!;
    state[first + Point.TIME_LOW] = state[last + Point.TIME_LOW] = times[2 * row]! >>> 0;
    return true;
  }

  protected combine(to: number, a: number, b: number): void {
    const { state } = this;
    this.combineSums(to, a, b);
    for (let k = 0; k < (Point.SIZE as number); k++) {
      state[to + Timed.FIRST + k] = state[a + Timed.FIRST + k]!;
      state[to + Timed.LAST + k] = state[b + Timed.LAST + k]!;
    }
    state[to + Timed.COUNT] = state[a + Timed.COUNT]! + state[b + Timed.COUNT]!;
  }

  /** The nanoseconds from one point, such as `a + Timed.LAST`, to another. */
  protected between(earlier: number, later: number): number {
    const { state } = this;
    const high = state[later + Point.TIME_HIGH]! - state[earlier + Point.TIME_HIGH]!;
    const low = state[later + Point.TIME_LOW]! - state[earlier + Point.TIME_LOW]!;
    return high * WORD + low;
  }

  protected sinceEpoch(point: number): number {
    return this.state[point + Point.TIME_HIGH]! * WORD + this.state[point + Point.TIME_LOW]!;
  }

  protected override members(): StoredMembers {
    const point = (at: number): StoredMember =>
      objectOf({ time: timeAt(at + Point.TIME_HIGH, at + Point.TIME_LOW, 1), value: doubleAt(at + Point.VALUE) });
    return {
      count: doubleAt(Timed.COUNT),
      first: point(Timed.FIRST),
      last: point(Timed.LAST),
      sum: doubleAt(Timed.SUM),
      weight: doubleAt(Timed.WEIGHT),
    };
  }
}
