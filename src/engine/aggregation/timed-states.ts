import type { Table } from "../columns/table.js";
import { WORD } from "../columns/word.js";
import { timeWordsOf, type TimeWords } from "../columns/times.js";
import { MergedStates } from "./numeric-states.js";

/** After the count: the first and the last row, each as its value and the two halves of its time; then the sums. */
export const [FIRST, LAST, SUMS] = [1, 4, 7];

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

  /** Writes the sums of the merged state; all else is still as it was. */
  protected abstract combineSums(to: number, a: number, b: number): void;

  protected single(at: number, row: number): boolean {
    const { state, times } = this;
    if (Number.isNaN(this.values[row])) return false;
    state[at] = 1;
    state[at + FIRST] = state[at + LAST] = this.values[row]!;
    state[at + FIRST + 1] = state[at + LAST + 1] = times[2 * row + 1]!;
    state[at + FIRST + 2] = state[at + LAST + 2] = times[2 * row]! >>> 0;
    return true;
  }

  protected combine(to: number, a: number, b: number): void {
    const { state } = this;
    this.combineSums(to, a, b);
    for (let k = 0; k < 3; k++) {
      state[to + FIRST + k] = state[a + FIRST + k]!;
      state[to + LAST + k] = state[b + LAST + k]!;
    }
    state[to] = state[a]! + state[b]!;
  }

  /** The nanoseconds from one row, such as `a + LAST`, to another. */
  protected between(earlier: number, later: number): number {
    const { state } = this;
    return (state[later + 1]! - state[earlier + 1]!) * WORD + (state[later + 2]! - state[earlier + 2]!);
  }

  protected sinceEpoch(row: number): number {
    return this.state[row + 1]! * WORD + this.state[row + 2]!;
  }
}

/** A value with no weight counts for nothing, even if it is infinite. */
export function weighted(weight: number, value: number): number {
  return weight === 0 ? 0 : weight * value;
}
