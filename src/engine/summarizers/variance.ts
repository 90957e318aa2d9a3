import * as p from "../plan/parameters.js";
import { NumericStates } from "./numeric-states.js";
import { ofOneColumn } from "./numeric-input.js";
import { defineSummarizer, type SummarizerDefinition } from "./summarizer.js";

/**
 * The count, a pivot (the first value), the mean's distance from the pivot, and the sum of squared deviations.
 * The pivot keeps a large offset from costing digits.
 */
export class VarianceStates extends NumericStates {
  constructor(
    private readonly values: Float64Array,
    outputs: number,
    private readonly ddof: number,
    private readonly root: boolean,
  ) {
    super(4, outputs);
  }

  add(slot: number, row: number): void {
    const value = this.values[row]!;
    if (Number.isNaN(value)) return;
    const { state } = this;
    const at = 4 * slot;
    const count = ++state[at]!;
    if (count === 1) state[at + 1] = value;
    const deviation = value - state[at + 1]! - state[at + 2]!;
    const step = deviation / count;
    state[at + 2]! += step;
    state[at + 3]! += deviation * (deviation - step);
  }

  merge(target: number, earlier: number, later: number): void {
    const { state } = this;
    const a = 4 * earlier;
    const b = 4 * later;
    const countA = state[a]!;
    const countB = state[b]!;
    if (countA === 0 || countB === 0) return this.copy(target, countA === 0 ? later : earlier);
    const gap = state[b + 1]! - state[a + 1]! + (state[b + 2]! - state[a + 2]!);
    const step = (gap * countB) / (countA + countB);
    state[4 * target + 3] = state[a + 3]! + state[b + 3]! + gap * step * countA;
    state[4 * target + 2] = state[a + 2]! + step;
    state[4 * target + 1] = state[a + 1]!;
    state[4 * target] = countA + countB;
  }

  emit(slot: number, output: number): void {
    const freedom = this.state[4 * slot]! - this.ddof;
    // An infinite value leaves the mean's distance infinite or NaN.
    const defined = freedom > 0 && Number.isFinite(this.state[4 * slot + 2]);
    const variance = defined ? this.state[4 * slot + 3]! / freedom : NaN;
    this.output[output] = this.root ? Math.sqrt(variance) : variance;
  }
}

function spread(name: string, root: boolean): SummarizerDefinition {
  return defineSummarizer(
    name,
    { column: p.columnName, ddof: p.withDefault(p.wholeNumber(0), 1) },
    ({ column, ddof }, input) =>
      ofOneColumn(input, column, name, (values, outputs) => new VarianceStates(values, outputs, ddof, root)),
  );
}

export const variance = spread("variance", false);
export const stddev = spread("stddev", true);
