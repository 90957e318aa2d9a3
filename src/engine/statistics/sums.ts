import { accumulate, Half, productError, sumError } from "../arithmetic/double-double.js";
import type { Column } from "../columns/column.js";
import { ExactSumStates } from "./exact-sums.js";
import { NumericStates } from "../aggregation/numeric-states.js";
import { NUMBERS, type NumericInput, oneColumnAggregate } from "../aggregation/numeric-input.js";
import { defineAggregate, type States } from "../aggregation/aggregate.js";
import { doubleAt, pairAt, type StoredMembers } from "../aggregation/stored-members.js";

/** Huge values are summed apart, scaled down, so that no partial sum overflows where the whole does not. Stored states have this scale. */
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

  protected override members(): StoredMembers {
    return { count: doubleAt(At.COUNT), sum: pairAt(At.SUM), hugeSum: pairAt(At.HUGE_SUM) };
  }
}

export function sumStates(values: NumericInput, outputs: number, result: "sum" | "mean"): States {
  return values.isExact
    ? new ExactSumStates(values.limbs(), outputs, result)
    : new SumStates(values.doubles(), outputs, result);
}

export const sum = defineAggregate(
  {
    name: "sum",
    description: "The sum, as `<column>_sum`. It is 0 for no rows, and null where both infinities occur.",
    parameters: { column: NUMBERS },
  },
  ({ column }, input) =>
    oneColumnAggregate(input, column, "sum", (values, outputs) => sumStates(values, outputs, "sum")),
);

export const mean = defineAggregate(
  {
    name: "mean",
    description: "The arithmetic mean, as `<column>_mean`.",
    parameters: { column: NUMBERS },
  },
  ({ column }, input) =>
    oneColumnAggregate(input, column, "mean", (values, outputs) => sumStates(values, outputs, "mean")),
);
