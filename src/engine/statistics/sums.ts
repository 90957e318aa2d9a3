import { accumulate, Half, productError, sumError } from "../arithmetic/double-double.js";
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

/** A state is one double, the count. */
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
const HUGE = 1e280;
const SCALE = 2 ** 80;

const enum At {
  COUNT = 0,
  /** The sum of the ordinary values, as a double-double. */
  SUM = 1,
  /** The sum of the huge values ÷ SCALE, as a double-double. */
  HUGE_SUM = 3,
  SIZE = 5,
}

/** The sum or the mean of doubles, with Neumaier's compensation: see `accumulate`. */
export class SumStates extends NumericStates {
  /** False while every sum of huge values is 0. */
  private hasHuge = false;
  private readonly isMean: boolean;

  constructor(
    private readonly values: Float64Array,
    outputs: number,
    result: "sum" | "mean",
  ) {
    super(At.SIZE, outputs);
    this.isMean = result === "mean";
  }

  add(slot: number, row: number): void {
    const value = this.values[row]!;
    if (Number.isNaN(value)) return;
    const { state } = this;
    const at = At.SIZE * slot;
    state[at + At.COUNT]! += 1;
    if (Math.abs(value) < HUGE) return accumulate(state, at + At.SUM, value, 0);
    this.hasHuge = true;
    accumulate(state, at + At.HUGE_SUM, value / SCALE, 0);
  }

  override load(slot: number, saved: Column, row: number): void {
    super.load(slot, saved, row);
    const huge = At.SIZE * slot + At.HUGE_SUM;
    this.hasHuge ||= this.state[huge + Half.HIGH] !== 0 || this.state[huge + Half.LOW] !== 0;
  }

  merge(target: number, earlier: number, later: number): void {
    const { state } = this;
    const to = At.SIZE * target;
    const a = At.SIZE * earlier;
    const b = At.SIZE * later;
    state[to + At.COUNT] = state[a + At.COUNT]! + state[b + At.COUNT]!;
    this.mergeSums(to + At.SUM, a + At.SUM, b + At.SUM);
    if (this.hasHuge) this.mergeSums(to + At.HUGE_SUM, a + At.HUGE_SUM, b + At.HUGE_SUM);
  }

  private mergeSums(to: number, a: number, b: number): void {
    const { state } = this;
    const highA = state[a + Half.HIGH]!;
    const highB = state[b + Half.HIGH]!;
    const sum = highA + highB;
    state[to + Half.LOW] = state[a + Half.LOW]! + state[b + Half.LOW]! + sumError(highA, highB, sum);
    state[to + Half.HIGH] = sum;
  }

  emit(slot: number, output: number): void {
    const at = At.SIZE * slot;
    const count = this.state[at + At.COUNT]!;
    const ordinary = this.sumOrMean(at + At.SUM, count);
    this.output[output] = this.hasHuge ? this.hugeResult(at + At.HUGE_SUM, count) + ordinary : ordinary;
  }

  /** Infinite values count as huge. The low half beside them is NaN, and is left out. */
  private hugeResult(at: number, count: number): number {
    const high = this.state[at + Half.HIGH]!;
    return (Number.isFinite(high) ? this.sumOrMean(at, count) : high) * SCALE;
  }

  /** A mean is corrected by the division's remainder, so that the mean of equal values is that value. */
  private sumOrMean(at: number, count: number): number {
    const sum = this.state[at + Half.HIGH]!;
    const lost = this.state[at + Half.LOW]!;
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
