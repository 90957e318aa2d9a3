import { copyLimbs, LIMBS, type Limbs } from "../arithmetic/limbs.js";
import * as p from "../parameters/parameters.js";
import { NUMBERS, oneColumnAggregate, type PivotValues } from "../aggregation/numeric-input.js";
import { degreeList, ScaledStates } from "../aggregation/scaled-states.js";
import { defineAggregate, type AggregateDefinition } from "../aggregation/aggregate.js";
import { SumStates, sumStates } from "./sums.js";
import { spreadStates } from "./variance.js";
import { doubleAt, doublesAt, integerAt, type StoredMembers } from "../aggregation/stored-members.js";

const enum At {
  COUNT = 0,
  /** The first value, which is subtracted from all others. */
  PIVOT = 1,
  /** The mean, less the pivot. */
  MEAN = 2,
  /** M₂, M₃ and so on up to the order, where Mₚ = Σ(x − mean)^p. */
  SUMS = 3,
}
const HIGHEST_ORDER = 64;

/** Where a state has Mₚ. */
function sumAt(power: number): number {
  return At.SUMS + power - 2;
}

/**
 * Merges the moments at `a` and `b`, neither empty. Moving one side's sums by `shift`, to the joint mean, is a binomial
 * expansion: Mₚ becomes n·shift^p + Σ C(p, k)·shift^k·Mₚ₋ₖ, for k from 0 to p − 2. From Pébay, "Formulas for robust,
 * one-pass parallel computation of covariances and arbitrary-order statistical moments" (2008).
 */
function mergeMoments(state: Float64Array, to: number, a: number, b: number, order: number, pivotDelta: number): void {
  const countA = state[a + At.COUNT]!;
  const countB = state[b + At.COUNT]!;
  const delta = pivotDelta + (state[b + At.MEAN]! - state[a + At.MEAN]!);
  const shiftA = (-delta * countB) / (countA + countB);
  const shiftB = (delta * countA) / (countA + countB);
  // From the highest power down, since each needs the lower ones as they were.
  for (let power = order; power >= 2; power--) {
    let sum = 0;
    let binomial = 1;
    let shiftAToK = 1;
    let shiftBToK = 1;
    for (let k = 0; k <= power - 2; k++) {
      const lower = sumAt(power - k);
      sum += binomial * (shiftAToK * state[a + lower]! + shiftBToK * state[b + lower]!);
      binomial = (binomial * (power - k)) / (k + 1);
      shiftAToK *= shiftA;
      shiftBToK *= shiftB;
    }
    state[to + sumAt(power)] = sum + countA * shiftAToK * shiftA + countB * shiftBToK * shiftB;
  }
  state[to + At.MEAN] = state[a + At.MEAN]! - shiftA;
  state[to + At.PIVOT] = state[a + At.PIVOT]!;
  state[to + At.COUNT] = countA + countB;
}

function degreesUpTo(order: number): number[] {
  const degrees = degreeList(At.SUMS, [At.PIVOT, At.MEAN], []);
  for (let power = 2; power <= order; power++) degrees[sumAt(power)] = power;
  return degrees;
}

/** A result from the second central moment and from that of the highest order. */
type Finish = (second: number, highest: number) => number;

/** For longs and decimals, a state ends with the limbs of its pivot. */
class MomentStates extends ScaledStates {
  private readonly values: Float64Array;
  private readonly limbs: Limbs | undefined;

  constructor(
    { doubles, limbs }: PivotValues,
    outputs: number,
    private readonly order: number,
    private readonly finish: Finish,
    /** Only then are extreme values scaled: a standardized moment is the same at any scale. */
    private readonly isStandardized: boolean,
  ) {
    super([degreesUpTo(order)], limbs ? LIMBS : 0, outputs);
    this.values = doubles;
    this.limbs = limbs;
  }

  protected single(at: number, row: number): boolean {
    const { state } = this;
    const value = this.values[row]!;
    if (Number.isNaN(value)) return false;
    state[at + At.COUNT] = 1;
    state[at + At.PIVOT] = this.isStandardized ? this.scaleInput(at, 0, value) : value;
    // NaN for an infinite value, which has no moments.
    state[at + At.MEAN] = value - value;
    this.limbs?.copyTo(state, at + this.size - LIMBS, row);
    return true;
  }

  protected combine(to: number, a: number, b: number): void {
    const { state, limbs } = this;
    const pivot = this.size - LIMBS;
    const pivotDelta = limbs
      ? limbs.difference(state, b + pivot, a + pivot)
      : state[b + At.PIVOT]! - state[a + At.PIVOT]!;
    mergeMoments(state, to, a, b, this.order, pivotDelta);
    if (limbs) copyLimbs(state, to + pivot, a + pivot);
  }

  emit(slot: number, output: number): void {
    const { state } = this;
    const at = slot * this.size;
    const count = state[at + At.COUNT]!;
    if (count === 0 || !Number.isFinite(state[at + At.MEAN])) return;
    this.output[output] = this.finish(state[at + sumAt(2)]! / count, state[at + sumAt(this.order)]! / count);
  }

  protected override members(): StoredMembers {
    return {
      count: doubleAt(At.COUNT),
      pivot: doubleAt(At.PIVOT),
      exactPivot: this.limbs && integerAt(this.size - LIMBS),
      mean: doubleAt(At.MEAN),
      moments: doublesAt(At.SUMS, this.order - 1),
      exponent: doubleAt(this.exponents),
    };
  }
}

function defineStandardized(name: string, description: string, order: number, finish: Finish): AggregateDefinition {
  return defineAggregate({ name, description, parameters: { column: NUMBERS } }, ({ column }, input) =>
    oneColumnAggregate(
      input,
      column,
      name,
      (values, outputs) => new MomentStates(values.pivots(), outputs, order, finish, true),
    ),
  );
}

export const skewness = defineStandardized(
  "skewness",
  "The skewness, with no correction for bias, as `<column>_skewness`.",
  3,
  (second, third) => third / second ** 1.5,
);
export const kurtosis = defineStandardized(
  "kurtosis",
  "The excess kurtosis, with no correction for bias, as `<column>_kurtosis`.",
  4,
  (second, fourth) => fourth / second ** 2 - 3,
);

export const nthCentralMoment = defineAggregate(
  {
    name: "nthCentralMoment",
    description: "The mean of (x − mean)^k, as `<column>_<k>thCentralMoment`.",
    parameters: {
      column: NUMBERS,
      k: p.required(p.wholeNumber(1, HIGHEST_ORDER), `The power, from 1 to ${HIGHEST_ORDER}.`),
    },
  },
  ({ column, k }, input) => {
    const finish: Finish = (_, highest) => (k === 1 ? 0 : highest);
    return oneColumnAggregate(input, column, `${k}thCentralMoment`, (values, outputs) =>
      k === 2
        ? spreadStates(values, outputs, 0, false)
        : new MomentStates(values.pivots(), outputs, Math.max(2, k), finish, false),
    );
  },
);

export const nthMoment = defineAggregate(
  {
    name: "nthMoment",
    description: "The mean of x^k, as `<column>_<k>thMoment`.",
    parameters: { column: NUMBERS, k: p.required(p.wholeNumber(0), "The power, from 0 up.") },
  },
  ({ column, k }, input) =>
    oneColumnAggregate(input, column, `${k}thMoment`, (values, outputs) => {
      if (k === 1) return sumStates(values, outputs, "mean");
      // NaN ** 0 is 1, but a missing value must stay missing.
      const powers = values.doubles().map((x) => (Number.isNaN(x) ? x : x ** k));
      return new SumStates(powers, outputs, "mean");
    }),
);
