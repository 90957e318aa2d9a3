import { scaled } from "../arithmetic/exponents.js";
import * as p from "../parameters/parameters.js";
import { ExactVarianceStates } from "./exact-variance.js";
import { NUMBERS, type NumericInput, oneColumnAggregate } from "../aggregation/numeric-input.js";
import { degreeList, needsNoScale, ScaledStates } from "../aggregation/scaled-states.js";
import { defineAggregate, type States, type AggregateDefinition } from "../aggregation/aggregate.js";
import { doubleAt, doublesAt, type StoredMembers } from "../aggregation/stored-members.js";

/** The states of a variance, from which a z-score is made too. */
export interface SpreadStates extends States {
  countIn(slot: number): number;
  /** How many sample standard deviations the one value of `single` lies above the mean of `sample`. */
  standardScore(single: number, sample: number): number;
}

const enum At {
  COUNT = 0,
  /** The first value. Subtracting it from all others keeps a large offset from costing digits. */
  PIVOT = 1,
  /** The mean, less the pivot. */
  MEAN = 2,
  /** Σ(x − mean)². */
  SQUARES = 3,
  /** See `ScaledStates`. */
  EXPONENT = 4,
  SIZE = 5,
}
const DEGREES = [degreeList(At.EXPONENT, [At.PIVOT, At.MEAN], [At.SQUARES])];

/**
 * The variance of doubles. `add` is the update of Welford, "Note on a method for calculating corrected sums of squares
 * and products" (1962). The merge and the pivot are from Chan, Golub and LeVeque, "Algorithms for computing the sample
 * variance: analysis and recommendations" (1983).
 */
export class VarianceStates extends ScaledStates implements SpreadStates {
  constructor(
    private readonly values: Float64Array,
    outputs: number,
    private readonly ddof: number,
    private readonly isStddev: boolean,
  ) {
    super(DEGREES, 0, outputs);
  }

  override add(slot: number, row: number): void {
    const value = this.values[row]!;
    const { state } = this;
    const at = At.SIZE * slot;
    if (!needsNoScale(value) || state[at + At.EXPONENT] !== 0) {
      if (!Number.isNaN(value)) super.add(slot, row);
      return;
    }
    const count = ++state[at + At.COUNT]!;
    if (count === 1) state[at + At.PIVOT] = value;
    const deviation = value - state[at + At.PIVOT]! - state[at + At.MEAN]!;
    const step = deviation / count;
    state[at + At.MEAN]! += step;
    state[at + At.SQUARES]! += deviation * (deviation - step);
  }

  protected single(at: number, row: number): boolean {
    const value = this.values[row]!;
    this.state[at + At.COUNT] = 1;
    this.state[at + At.PIVOT] = this.scaleInput(at, 0, value);
    // NaN for an infinite value, which has no variance.
    this.state[at + At.MEAN] = value - value;
    return true;
  }

  /** The same as the base class's, whose call of `combine` sees too many classes for V8 to inline it. */
  override merge(target: number, earlier: number, later: number): void {
    const a = At.SIZE * earlier;
    const b = At.SIZE * later;
    if (this.isScaled || this.state[a + At.COUNT] === 0 || this.state[b + At.COUNT] === 0)
      super.merge(target, earlier, later);
    else this.combine(At.SIZE * target, a, b);
  }

  /** With δ = meanB − meanA: mean = meanA + δ·nB/n, and squares = squaresA + squaresB + δ²·nA·nB/n. */
  protected combine(to: number, a: number, b: number): void {
    const { state } = this;
    const countA = state[a + At.COUNT]!;
    const countB = state[b + At.COUNT]!;
    const delta = state[b + At.PIVOT]! - state[a + At.PIVOT]! + (state[b + At.MEAN]! - state[a + At.MEAN]!);
    const step = (delta * countB) / (countA + countB);
    state[to + At.SQUARES] = state[a + At.SQUARES]! + state[b + At.SQUARES]! + delta * step * countA;
    state[to + At.MEAN] = state[a + At.MEAN]! + step;
    state[to + At.PIVOT] = state[a + At.PIVOT]!;
    state[to + At.COUNT] = countA + countB;
  }

  emit(slot: number, output: number): void {
    const { state, isStddev } = this;
    const at = At.SIZE * slot;
    const freedom = state[at + At.COUNT]! - this.ddof;
    const variance = freedom > 0 && Number.isFinite(state[at + At.MEAN]) ? state[at + At.SQUARES]! / freedom : NaN;
    const result = isStddev ? Math.sqrt(variance) : variance;
    this.output[output] = this.isScaled ? scaled(result, (isStddev ? 1 : 2) * state[at + At.EXPONENT]!) : result;
  }

  countIn(slot: number): number {
    return this.state[At.SIZE * slot]!;
  }

  standardScore(single: number, sample: number): number {
    const { state } = this;
    const at = At.SIZE * sample;
    const value = state[At.SIZE * single + At.PIVOT]!;
    const spread = Math.sqrt(state[at + At.SQUARES]! / (state[at + At.COUNT]! - 1));
    const shift = state[At.SIZE * single + At.EXPONENT]! - state[at + At.EXPONENT]!;
    // Beside a sample of nothing but zeros, only the value's sign counts.
    if (shift === 0 || (spread === 0 && state[at + At.PIVOT] === 0))
      return (value - state[at + At.PIVOT]! - state[at + At.MEAN]!) / spread;
    // The two have unlike exponents. They are subtracted at the larger one, so that nothing overflows.
    const up = value === 0 ? 0 : Math.max(shift, 0);
    const deviation =
      scaled(value, shift - up) - scaled(state[at + At.PIVOT]!, -up) - scaled(state[at + At.MEAN]!, -up);
    return scaled(deviation / spread, up);
  }

  protected override members(): StoredMembers {
    return {
      count: doubleAt(At.COUNT),
      pivot: doubleAt(At.PIVOT),
      mean: doubleAt(At.MEAN),
      moments: doublesAt(At.SQUARES, 1),
      exponent: doubleAt(At.EXPONENT),
    };
  }
}

export function spreadStates(values: NumericInput, outputs: number, ddof: number, isStddev: boolean): SpreadStates {
  return values.isExact
    ? new ExactVarianceStates(values.limbs(), outputs, ddof, isStddev)
    : new VarianceStates(values.doubles(), outputs, ddof, isStddev);
}

export function ddofParameter(fallback: number): p.Parameter<number> {
  return p.withDefault(p.wholeNumber(0), fallback, "The divisor is the number of rows less this.");
}

function defineSpread(name: "variance" | "stddev", description: string): AggregateDefinition {
  return defineAggregate(
    { name, description, parameters: { column: NUMBERS, ddof: ddofParameter(1) } },
    ({ column, ddof }, input) =>
      oneColumnAggregate(input, column, name, (values, outputs) =>
        spreadStates(values, outputs, ddof, name === "stddev"),
      ),
  );
}

export const variance = defineSpread("variance", "The variance, as `<column>_variance`.");
export const stddev = defineSpread("stddev", "The standard deviation, as `<column>_stddev`.");
