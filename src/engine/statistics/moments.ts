import { copyLimbs, LIMBS, type Limbs } from "../arithmetic/limbs.js";
import * as p from "../parameters/parameters.js";
import { oneColumnAggregate, type PivotValues } from "../aggregation/numeric-input.js";
import { ScaledStates } from "../aggregation/scaled-states.js";
import { defineAggregate, type AggregateDefinition } from "../aggregation/aggregate.js";
import { spreadStates } from "./variance.js";

const [PIVOT, MEAN, SUMS] = [1, 2, 1];
const HIGHEST_ORDER = 64;

/**
 * Merges the moments at `a` and `b`, neither empty. Each is the count, a pivot, the mean's distance from it, and then
 * the sums of the deviations' powers from 2 to `order`: moving each side's sums to the joint mean is a binomial expansion.
 */
function mergeMoments(state: Float64Array, to: number, a: number, b: number, order: number, pivotGap: number): void {
  const countA = state[a]!;
  const countB = state[b]!;
  const gap = pivotGap + (state[b + MEAN]! - state[a + MEAN]!);
  const shiftA = (-gap * countB) / (countA + countB);
  const shiftB = (gap * countA) / (countA + countB);
  // From the highest power down, since each needs the lower ones as they were.
  for (let power = order; power >= 2; power--) {
    let sum = 0;
    let ofA = 1;
    let ofB = 1;
    for (let k = 0, choices = 1; k <= power - 2; choices = (choices * (power - k)) / ++k) {
      sum += choices * (ofA * state[a + SUMS + power - k]! + ofB * state[b + SUMS + power - k]!);
      ofA *= shiftA;
      ofB *= shiftB;
    }
    state[to + SUMS + power] = sum + countA * ofA * shiftA + countB * ofB * shiftB;
  }
  state[to + MEAN] = state[a + MEAN]! - shiftA;
  state[to + PIVOT] = state[a + PIVOT]!;
  state[to] = countA + countB;
}

/** A result from the mean deviation to the power 2 and to the highest power. */
type Finish = (second: number, highest: number) => number;

class MomentStates extends ScaledStates {
  private readonly values: Float64Array;
  private readonly limbs: Limbs | undefined;

  constructor(
    { doubles, limbs }: PivotValues,
    outputs: number,
    private readonly order: number,
    private readonly finish: Finish,
    /** Only a result that has no unit stays in range where the powers do not. */
    private readonly isStandardized: boolean,
  ) {
    super([[0, 1, ...Array.from({ length: order }, (_, k) => k + 1)]], limbs ? LIMBS : 0, outputs);
    this.values = doubles;
    this.limbs = limbs;
  }

  protected single(at: number, row: number): boolean {
    const { state } = this;
    const value = this.values[row]!;
    if (Number.isNaN(value)) return false;
    state[at] = 1;
    state[at + PIVOT] = this.isStandardized ? this.held(at, 0, value) : value;
    // NaN for an infinite value, which has no moments.
    state[at + MEAN] = value - value;
    this.limbs?.copyTo(state, at + this.size - LIMBS, row);
    return true;
  }

  protected combine(to: number, a: number, b: number): void {
    const { state, limbs } = this;
    const pivot = this.size - LIMBS;
    const gap = limbs ? limbs.difference(state, b + pivot, a + pivot) : state[b + PIVOT]! - state[a + PIVOT]!;
    mergeMoments(state, to, a, b, this.order, gap);
    if (limbs) copyLimbs(state, to + pivot, a + pivot);
  }

  emit(slot: number, output: number): void {
    const { state } = this;
    const at = slot * this.size;
    if (state[at] === 0 || !Number.isFinite(state[at + MEAN])) return;
    this.output[output] = this.finish(state[at + SUMS + 2]! / state[at]!, state[at + SUMS + this.order]! / state[at]!);
  }
}

function standardized(name: string, order: number, finish: Finish): AggregateDefinition {
  return defineAggregate({ name, description: "", parameters: { column: p.columnName } }, ({ column }, input) =>
    oneColumnAggregate(
      input,
      column,
      name,
      (values, outputs) => new MomentStates(values.pivots(), outputs, order, finish, true),
    ),
  );
}

export const skewness = standardized("skewness", 3, (second, third) => third / second ** 1.5);
export const kurtosis = standardized("kurtosis", 4, (second, fourth) => fourth / second ** 2 - 3);

export const nthCentralMoment = defineAggregate(
  {
    name: "nthCentralMoment",
    description: "",
    parameters: { column: p.columnName, k: p.wholeNumber(1, HIGHEST_ORDER) },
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
