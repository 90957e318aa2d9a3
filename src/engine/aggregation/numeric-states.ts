import { uninitialized } from "../columns/arena.js";
import { type Column, fixedColumn, viewOf } from "../columns/column.js";
import { doubleColumn } from "../columns/numbers.js";
import { takeColumn } from "../columns/take.js";
import { SCRATCH_SLOT, type StateCodec, type States } from "./aggregate.js";
import { objectOf, type StoredMembers } from "./stored-members.js";

/**
 * States of `size` doubles each, side by side in one array. All zeros is the empty state.
 *
 * A subclass names the doubles of its state in a `const enum At`, which the compiler turns into plain numbers. By
 * convention `at` is where a state starts, and a merge reads the states at `a` and `b` and writes that at `to`.
 */
export abstract class NumericStates implements States {
  protected state = new Float64Array(0);
  /** The results, one column after another, with NaN where they are undefined. */
  protected readonly output: Float64Array;

  constructor(
    protected readonly size: number,
    protected readonly outputs: number,
    private readonly columns = 1,
  ) {
    this.output = uninitialized(Float64Array, outputs * columns).fill(NaN);
  }

  abstract add(slot: number, row: number): void;
  abstract merge(target: number, earlier: number, later: number): void;
  abstract emit(slot: number, output: number): void;

  results(): Column[] {
    return Array.from({ length: this.columns }, (_, k) =>
      doubleColumn(this.output.subarray(k * this.outputs, (k + 1) * this.outputs)),
    );
  }

  reserve(count: number): void {
    if (count * this.size <= this.state.length) return;
    const grown = new Float64Array(Math.max(count * this.size, 2 * this.state.length));
    grown.set(this.state);
    this.state = grown;
  }

  clear(slot: number): void {
    const { state, size } = this;
    for (let k = 0; k < size; k++) state[slot * size + k] = 0;
  }

  protected copy(target: number, source: number): void {
    const { state, size } = this;
    for (let k = 0; k < size; k++) state[target * size + k] = state[source * size + k]!;
  }

  save(slots: Int32Array): Column {
    return takeColumn(fixedColumn(this.state, undefined, 8 * this.size), slots);
  }

  load(slot: number, saved: Column, row: number): void {
    this.state.set(viewOf(saved, Float64Array).subarray(row * this.size, (row + 1) * this.size), slot * this.size);
  }

  /** The state's members in the stored format. Without them it cannot be stored. */
  protected members(): StoredMembers | undefined {
    return undefined;
  }

  codec(): StateCodec | undefined {
    const members = this.members();
    if (!members) return undefined;
    const [whole, { size }] = [objectOf(members), this];
    return {
      toStored(saved) {
        const state = viewOf(saved, Float64Array);
        return Array.from({ length: saved.length }, (_, row) => whole.get(state, row * size));
      },
      fromStored(states) {
        const state = new Float64Array(states.length * size);
        states.forEach((stored, row) => whole.set(state, row * size, stored));
        return fixedColumn(state, undefined, 8 * size);
      },
    };
  }
}

/** What every state of a `MergedStates` starts with. */
export const enum Head {
  COUNT = 0,
}

/** States that add a row by merging with the state of that row alone. */
export abstract class MergedStates extends NumericStates {
  /** Fills the empty state at `at` with one row's state; false for a row that is missing. */
  protected abstract single(at: number, row: number): boolean;
  /** Merges two states that are not empty, given by their offsets. It must read all that it needs before it writes. */
  protected abstract combine(to: number, a: number, b: number): void;

  add(slot: number, row: number): void {
    if (this.state[slot * this.size + Head.COUNT] === 0) {
      this.single(slot * this.size, row);
      return;
    }
    this.clear(SCRATCH_SLOT);
    if (this.single(SCRATCH_SLOT * this.size, row)) this.merge(slot, slot, SCRATCH_SLOT);
  }

  merge(target: number, earlier: number, later: number): void {
    const { state, size } = this;
    if (state[earlier * size + Head.COUNT] === 0) this.copy(target, later);
    else if (state[later * size + Head.COUNT] === 0) this.copy(target, earlier);
    else this.combine(target * size, earlier * size, later * size);
  }
}
