import { scaled } from "../arithmetic/exponents.js";
import * as p from "../parameters/parameters.js";
import { ExactVarianceStates } from "./exact-covariance.js";
import { type NumericInput, oneColumnAggregate } from "../aggregation/numeric-input.js";
import { needsNoScale, ScaledStates } from "../aggregation/scaled-states.js";
import { defineAggregate, type States, type AggregateDefinition } from "../aggregation/aggregate.js";

/** The states of a variance, from which a z-score is made too. */
export interface SpreadStates extends States {
  countIn(slot: number): number;
  /** How many sample standard deviations the one value of `single` lies above the mean of `sample`. */
  standardScore(single: number, sample: number): number;
}

const enum At {
  PIVOT = 1,
  MEAN = 2,
  SQUARES = 3,
  EXPONENT = 4,
  SIZE = 5,
}
const DEGREES = [[0, 1, 1, 2]];

/**
 * The count, a pivot (the first value), the mean's distance from the pivot, and the sum of squared deviations.
 * The pivot keeps a large offset from costing digits.
 */
export class VarianceStates extends ScaledStates implements SpreadStates {
  constructor(
    private readonly values: Float64Array,
    outputs: number,
    private readonly ddof: number,
    private readonly root: boolean,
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
    const count = ++state[at]!;
    if (count === 1) state[at + At.PIVOT] = value;
    const deviation = value - state[at + At.PIVOT]! - state[at + At.MEAN]!;
    const step = deviation / count;
    state[at + At.MEAN]! += step;
    state[at + At.SQUARES]! += deviation * (deviation - step);
  }

  protected single(at: number, row: number): boolean {
    const value = this.values[row]!;
    this.state[at] = 1;
    this.state[at + At.PIVOT] = this.held(at, 0, value);
    // NaN for an infinite value, which has no variance.
    this.state[at + At.MEAN] = value - value;
    return true;
  }

  /** As the base class does it, but with calls that V8 can inline. */
  override merge(target: number, earlier: number, later: number): void {
    const a = At.SIZE * earlier;
    const b = At.SIZE * later;
    if (this.isScaled || this.state[a] === 0 || this.state[b] === 0) super.merge(target, earlier, later);
    else this.combine(At.SIZE * target, a, b);
  }

  protected combine(to: number, a: number, b: number): void {
    const { state } = this;
    const countA = state[a]!;
    const countB = state[b]!;
    const gap = state[b + At.PIVOT]! - state[a + At.PIVOT]! + (state[b + At.MEAN]! - state[a + At.MEAN]!);
    const step = (gap * countB) / (countA + countB);
    state[to + At.SQUARES] = state[a + At.SQUARES]! + state[b + At.SQUARES]! + gap * step * countA;
    state[to + At.MEAN] = state[a + At.MEAN]! + step;
    state[to + At.PIVOT] = state[a + At.PIVOT]!;
    state[to] = countA + countB;
  }

  emit(slot: number, output: number): void {
    const { state, root } = this;
    const at = At.SIZE * slot;
    const freedom = state[at]! - this.ddof;
    const variance = freedom > 0 && Number.isFinite(state[at + At.MEAN]) ? state[at + At.SQUARES]! / freedom : NaN;
    const result = root ? Math.sqrt(variance) : variance;
    this.output[output] = this.isScaled ? scaled(result, (root ? 1 : 2) * state[at + At.EXPONENT]!) : result;
  }

  countIn(slot: number): number {
    return this.state[At.SIZE * slot]!;
  }

  standardScore(single: number, sample: number): number {
    const { state } = this;
    const at = At.SIZE * sample;
    const value = state[At.SIZE * single + At.PIVOT]!;
    const spread = Math.sqrt(state[at + At.SQUARES]! / (state[at]! - 1));
    const shift = state[At.SIZE * single + At.EXPONENT]! - state[at + At.EXPONENT]!;
    // Beside a sample of nothing but zeros, only the value's sign counts.
    if (shift === 0 || (spread === 0 && state[at + At.PIVOT] === 0))
      return (value - state[at + At.PIVOT]! - state[at + At.MEAN]!) / spread;
    const up = value === 0 ? 0 : Math.max(shift, 0);
    const deviation =
      scaled(value, shift - up) - scaled(state[at + At.PIVOT]!, -up) - scaled(state[at + At.MEAN]!, -up);
    return scaled(deviation / spread, up);
  }
}

export function spreadStates(values: NumericInput, outputs: number, ddof: number, root: boolean): SpreadStates {
  return values.isExact
    ? new ExactVarianceStates(values.limbs(), outputs, ddof, root)
    : new VarianceStates(values.doubles(), outputs, ddof, root);
}

function spread(name: string, root: boolean): AggregateDefinition {
  return defineAggregate(
    { name, description: "", parameters: { column: p.columnName, ddof: p.withDefault(p.wholeNumber(0), 1) } },
    ({ column, ddof }, input) =>
      oneColumnAggregate(input, column, name, (values, outputs) => spreadStates(values, outputs, ddof, root)),
  );
}

export const variance = spread("variance", false);
export const stddev = spread("stddev", true);
