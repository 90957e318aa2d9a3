import { type Column, fixedColumn, viewOf } from "../columns/column.js";
import { doubleColumn } from "../columns/numbers.js";
import { takeColumn } from "../columns/take.js";
import type { States } from "./summarizer.js";

/** States of `size` doubles each, side by side in one array. All zeros is the empty state. */
export abstract class NumericStates implements States {
  protected state = new Float64Array(0);
  /** The results, with NaN where they are undefined. */
  protected readonly output: Float64Array;

  constructor(
    private readonly size: number,
    outputs: number,
  ) {
    this.output = new Float64Array(outputs).fill(NaN);
  }

  abstract add(slot: number, row: number): void;
  abstract merge(target: number, earlier: number, later: number): void;
  abstract emit(slot: number, output: number): void;

  results(): Column[] {
    return [doubleColumn(this.output)];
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
}
