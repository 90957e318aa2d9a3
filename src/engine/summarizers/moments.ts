import * as p from "../plan/parameters.js";
import { ofOneColumn } from "./numeric-input.js";
import { MergedStates } from "./numeric-states.js";
import { defineSummarizer, type SummarizerDefinition } from "./summarizer.js";

const [PIVOT, MEAN, SUMS] = [1, 2, 1];
const HIGHEST_ORDER = 64;

/**
 * Merges the moments at `a` and `b`, neither empty. Each is the count, a pivot, the mean's distance from it, and then
 * the sums of the deviations' powers from 2 to `order`: moving each side's sums to the joint mean is a binomial expansion.
 */
function mergeMoments(state: Float64Array, to: number, a: number, b: number, order: number): void {
  const [countA, countB] = [state[a]!, state[b]!];
  const gap = state[b + PIVOT]! - state[a + PIVOT]! + (state[b + MEAN]! - state[a + MEAN]!);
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

function startMoments(state: Float64Array, at: number, value: number): void {
  state[at] = 1;
  state[at + PIVOT] = value;
  // NaN for an infinite value, which has no moments.
  state[at + MEAN] = value - value;
}

/** A result from the mean deviation to the power 2 and to the highest power. */
type Finish = (second: number, highest: number) => number;

class MomentStates extends MergedStates {
  constructor(
    private readonly values: Float64Array,
    outputs: number,
    private readonly order: number,
    private readonly finish: Finish,
  ) {
    super(SUMS + order + 1, outputs);
  }

  protected single(at: number, row: number): boolean {
    if (Number.isNaN(this.values[row])) return false;
    startMoments(this.state, at, this.values[row]!);
    return true;
  }

  protected combine(to: number, a: number, b: number): void {
    mergeMoments(this.state, to, a, b, this.order);
  }

  emit(slot: number, output: number): void {
    const { state } = this;
    const at = slot * this.size;
    if (state[at] === 0 || !Number.isFinite(state[at + MEAN])) return;
    this.output[output] = this.finish(state[at + SUMS + 2]! / state[at]!, state[at + SUMS + this.order]! / state[at]!);
  }
}

function standardized(name: string, order: number, finish: Finish): SummarizerDefinition {
  return defineSummarizer(name, { column: p.columnName }, ({ column }, input) =>
    ofOneColumn(input, column, name, (values, outputs) => new MomentStates(values, outputs, order, finish)),
  );
}

export const skewness = standardized("skewness", 3, (second, third) => third / second ** 1.5);
export const kurtosis = standardized("kurtosis", 4, (second, fourth) => fourth / second ** 2 - 3);

export const nthCentralMoment = defineSummarizer(
  "nthCentralMoment",
  { column: p.columnName, k: p.wholeNumber(1, HIGHEST_ORDER) },
  ({ column, k }, input) => {
    const finish: Finish = (_, highest) => (k === 1 ? 0 : highest);
    return ofOneColumn(
      input,
      column,
      `${k}thCentralMoment`,
      (values, outputs) => new MomentStates(values, outputs, Math.max(2, k), finish),
    );
  },
);

const [WITHOUT_LAST, LAST] = [4, 8];

/** The moments of all the values, those of all but the last, and the last. */
class ZScoreStates extends MergedStates {
  constructor(
    private readonly values: Float64Array,
    outputs: number,
    private readonly includeCurrent: boolean,
  ) {
    super(LAST + 1, outputs);
  }

  protected single(at: number, row: number): boolean {
    if (Number.isNaN(this.values[row])) return false;
    startMoments(this.state, at, this.values[row]!);
    this.state[at + LAST] = this.values[row]!;
    return true;
  }

  protected combine(to: number, a: number, b: number): void {
    const { state } = this;
    if (state[b + WITHOUT_LAST] === 0) state.copyWithin(to + WITHOUT_LAST, a, a + WITHOUT_LAST);
    else mergeMoments(state, to + WITHOUT_LAST, a, b + WITHOUT_LAST, 2);
    mergeMoments(state, to, a, b, 2);
    state[to + LAST] = state[b + LAST]!;
  }

  emit(slot: number, output: number): void {
    const { state } = this;
    const at = slot * this.size + (this.includeCurrent ? 0 : WITHOUT_LAST);
    if (state[at]! < 2) return;
    const deviation = state[slot * this.size + LAST]! - state[at + PIVOT]! - state[at + MEAN]!;
    this.output[output] = deviation / Math.sqrt(state[at + SUMS + 2]! / (state[at]! - 1));
  }
}

export const zScore = defineSummarizer(
  "zScore",
  { column: p.columnName, includeCurrent: p.withDefault(p.flag, false) },
  (args, input) =>
    ofOneColumn(
      input,
      args.column,
      "zScore",
      (values, outputs) => new ZScoreStates(values, outputs, args.includeCurrent),
    ),
);
