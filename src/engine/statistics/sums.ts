import { accumulate, productError, sumError } from "../arithmetic/double-double.js";
import type { Column } from "../columns/column.js";
import { longColumn, presenceFlags } from "../columns/numbers.js";
import { inputColumn } from "../parameters/input-columns.js";
import * as p from "../parameters/parameters.js";
import { field } from "../types/data-type.js";
import { TIME } from "../types/schema.js";
import { ExactSumStates } from "./exact-sums.js";
import { NumericStates } from "../aggregation/numeric-states.js";
import { type NumericInput, oneColumnAggregate } from "../aggregation/numeric-input.js";
import { defineAggregate, type States } from "../aggregation/aggregate.js";

class CountStates extends NumericStates {
  constructor(
    private readonly present: Uint8Array | undefined,
    outputs: number,
  ) {
    super(1, outputs);
  }

  add(slot: number, row: number): void {
    this.state[slot]! += this.present ? this.present[row]! : 1;
  }

  merge(target: number, earlier: number, later: number): void {
    this.state[target] = this.state[earlier]! + this.state[later]!;
  }

  emit(slot: number, output: number): void {
    this.output[output] = this.state[slot]!;
  }

  override results(): Column[] {
    return [longColumn(this.output)];
  }
}

/** Huge values are summed apart, scaled down, so that no partial sum overflows where the whole does not. */
const [HUGE, SCALE] = [1e280, 2 ** 80];

/** The count; then, for the ordinary values and for the huge ones, the sum and what rounding has taken from it. */
export class SumStates extends NumericStates {
  /** False while every sum of huge values is 0. */
  private hasHuge = false;
  private readonly isMean: boolean;

  constructor(
    private readonly values: Float64Array,
    outputs: number,
    result: "sum" | "mean",
  ) {
    super(5, outputs);
    this.isMean = result === "mean";
  }

  add(slot: number, row: number): void {
    const value = this.values[row]!;
    if (Number.isNaN(value)) return;
    const { state } = this;
    state[5 * slot]! += 1;
    if (Math.abs(value) < HUGE) return accumulate(state, 5 * slot + 1, value, 0);
    this.hasHuge = true;
    accumulate(state, 5 * slot + 3, value / SCALE, 0);
  }

  override load(slot: number, saved: Column, row: number): void {
    super.load(slot, saved, row);
    this.hasHuge ||= this.state[5 * slot + 3] !== 0 || this.state[5 * slot + 4] !== 0;
  }

  merge(target: number, earlier: number, later: number): void {
    const { state } = this;
    state[5 * target] = state[5 * earlier]! + state[5 * later]!;
    this.mergeSums(5 * target + 1, 5 * earlier + 1, 5 * later + 1);
    if (this.hasHuge) this.mergeSums(5 * target + 3, 5 * earlier + 3, 5 * later + 3);
  }

  private mergeSums(to: number, a: number, b: number): void {
    const { state } = this;
    const sum = state[a]! + state[b]!;
    state[to + 1] = state[a + 1]! + state[b + 1]! + sumError(state[a]!, state[b]!, sum);
    state[to] = sum;
  }

  emit(slot: number, output: number): void {
    const at = 5 * slot;
    const ordinary = this.resultOf(at + 1, this.state[at]!);
    if (!this.hasHuge) return void (this.output[output] = ordinary);
    const huge = Number.isFinite(this.state[at + 3]) ? this.resultOf(at + 3, this.state[at]!) : this.state[at + 3]!;
    this.output[output] = huge * SCALE + ordinary;
  }

  /** A mean is rounded once, so that the mean of equal values is that value. */
  private resultOf(at: number, count: number): number {
    const sum = this.state[at]!;
    const lost = this.state[at + 1]!;
    const total = sum + lost;
    if (!this.isMean) return total;
    const quotient = total / count;
    const product = quotient * count;
    return quotient + (total - product - productError(quotient, count, product) + sumError(sum, lost, total)) / count;
  }
}

function sumStates(values: NumericInput, outputs: number, result: "sum" | "mean"): States {
  return values.isExact
    ? new ExactSumStates(values.limbs(), outputs, result)
    : new SumStates(values.doubles(), outputs, result);
}

const COUNT_DECLARATION = { name: "count", description: "", parameters: { column: p.withDefault(p.columnName, TIME) } };

export const count = defineAggregate(COUNT_DECLARATION, ({ column }, input) => {
  const { index, type } = inputColumn(input, column, "count");
  return {
    fields: [field(index === 0 ? "count" : `${column}_count`, "long")],
    parts: [
      { reads: [index], open: (rows, outputs) => new CountStates(presenceFlags(rows.columns[index]!, type), outputs) },
    ],
  };
});

export const sum = defineAggregate(
  { name: "sum", description: "", parameters: { column: p.columnName } },
  ({ column }, input) =>
    oneColumnAggregate(input, column, "sum", (values, outputs) => sumStates(values, outputs, "sum")),
);

export const mean = defineAggregate(
  { name: "mean", description: "", parameters: { column: p.columnName } },
  ({ column }, input) =>
    oneColumnAggregate(input, column, "mean", (values, outputs) => sumStates(values, outputs, "mean")),
);

export const nthMoment = defineAggregate(
  { name: "nthMoment", description: "", parameters: { column: p.columnName, k: p.wholeNumber(0) } },
  ({ column, k }, input) =>
    oneColumnAggregate(input, column, `${k}thMoment`, (values, outputs) => {
      if (k === 1) return sumStates(values, outputs, "mean");
      const powers = values.doubles().map((x) => (Number.isNaN(x) ? x : x ** k));
      return new SumStates(powers, outputs, "mean");
    }),
);
