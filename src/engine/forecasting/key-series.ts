import { quote } from "../errors.js";
import { filled } from "../fitting/samples.js";
import { Failure, type History, type Model } from "../models/model.js";
import { formatInstant } from "../time/calendar.js";
import { countBefore } from "../time/span.js";
import { usualPeriod } from "./frequency.js";
import { findSteps, type StepOptions, type Steps } from "./steps.js";

/** One key's rows, in time order. NaN is a missing value. */
export interface KeyRows {
  readonly times: BigInt64Array;
  readonly values: Float64Array;
  readonly regressors: ReadonlyMap<string, Float64Array>;
}

export interface SeriesOptions extends StepOptions {
  readonly period: number | undefined;
}

export const NO_VALUES = new Failure("tooShort", "The series has no values here. Give it more history.");

/** One key's rows on their steps. */
export class KeySeries {
  private constructor(
    readonly rows: KeyRows,
    readonly steps: Steps,
    readonly period: number,
  ) {}

  static of(rows: KeyRows, options: SeriesOptions): KeySeries | Failure {
    const steps = findSteps(rows.times, options);
    if (steps instanceof Failure) return steps;
    return new KeySeries(rows, steps, options.period ?? (steps.frequency ? usualPeriod(steps.frequency) : 1));
  }

  /** Of the first value. Undefined where there is none. */
  get firstStep(): number | undefined {
    return this.steps.ofRow[this.rows.values.findIndex((value) => !Number.isNaN(value))];
  }

  get lastStep(): number | undefined {
    return this.steps.ofRow[this.rows.values.findLastIndex((value) => !Number.isNaN(value))];
  }

  /** A column's values at so many steps from `first` on, with NaN where there is no row. */
  onSteps(column: Float64Array, first: number, length: number): Float64Array {
    const { ofRow } = this.steps;
    const result = filled(length, NaN);
    for (let row = countBefore(ofRow, first); row < ofRow.length && ofRow[row]! < first + length; row++)
      result[ofRow[row]! - first] = column[row]!;
    return result;
  }

  /** The values up to a step, by default all, from which to forecast the `horizon` steps after it. */
  training(horizon = 0, cutoff = this.lastStep ?? -1): Training | Failure {
    const { ofRow } = this.steps;
    const values = this.rows.values.subarray(0, countBefore(ofRow, cutoff + 1));
    const present = ofRow.slice(0, values.length).filter((_, row) => !Number.isNaN(values[row]));
    if (present.length === 0) return NO_VALUES;
    const first = present[0]!;
    const length = present.at(-1)! - first + 1;
    const gap = cutoff - present.at(-1)!;
    // Checked before anything is made for each step, since one far-off time can make them countless.
    if (length > 2 * present.length || gap > length) {
      const steps = length + gap;
      const cause = `${steps - present.length} of ${steps} steps have no value, which is over half`;
      return new Failure(
        "irregular",
        `${cause}. Resample to a longer step, or fill the gaps, with 0 where no row means none.`,
      );
    }
    return new Training(this, first, this.onSteps(values, first, length), present.length, gap, horizon);
  }
}

/** What a model is fitted to. */
export class Training implements History {
  readonly period: number;

  constructor(
    readonly series: KeySeries,
    /** The step of the first value. */
    readonly first: number,
    readonly values: Float64Array,
    readonly samples: number,
    /** The missing steps from the last value to the cutoff. */
    readonly gap: number,
    readonly horizon: number,
  ) {
    this.period = series.period;
  }

  regressor(name: string): Float64Array {
    const { series, first, values, gap, horizon } = this;
    return series.onSteps(series.rows.regressors.get(name)!, first, values.length + gap + horizon);
  }

  /** The one value that all have, if there are two or more. */
  get constant(): number | undefined {
    const { values } = this;
    return this.samples > 1 && values.every((value) => value === values[0] || Number.isNaN(value))
      ? values[0]
      : undefined;
  }

  /** The mean absolute change over one period, between values that are present. */
  get scale(): number {
    const { values, period } = this;
    let [sum, count] = [0, 0];
    for (let at = period; at < values.length; at++) {
      const change = Math.abs(values[at]! - values[at - period]!);
      if (Number.isNaN(change)) continue;
      sum += change;
      count++;
    }
    return sum / count;
  }

  /** What stops any fit of a model with these needs, if anything does. */
  obstacle({
    needsPositiveValues,
    regressors = [],
  }: Pick<Model, "needsPositiveValues" | "regressors">): Failure | undefined {
    const { values, gap } = this;
    const invalid = (at: number, cause: string, cure: string): Failure =>
      new Failure(
        "invalidValues",
        `${cause} at ${formatInstant(this.series.steps.timeOf(this.first + at))} UTC. ${cure}`,
      );

    const infinite = values.findIndex((value) => Math.abs(value) === Infinity);
    if (infinite >= 0) return invalid(infinite, "The value is infinite", "Replace it with null.");
    const low = needsPositiveValues ? values.findIndex((value) => value <= 0) : -1;
    if (low >= 0)
      return invalid(
        low,
        `A multiplicative model needs values over 0, and the value is ${values[low]}`,
        "Use an additive one.",
      );
    const isNeeded = (at: number): boolean =>
      at < values.length ? !Number.isNaN(values[at]) : at >= values.length + gap;
    // Without a frequency the steps to forecast are unknown, and so are their rows.
    const hasSteps = this.series.steps.frequency !== undefined;
    for (const name of regressors) {
      const column = this.regressor(name).subarray(0, hasSteps ? undefined : values.length);
      const absent = column.findIndex((value, at) => isNeeded(at) && !Number.isFinite(value));
      const cure =
        absent < values.length ? "Fill it first." : "Add a row with the regressors for each step to forecast.";
      if (absent >= 0) return invalid(absent, `The regressor ${quote(name)} is missing or infinite`, cure);
    }
    return hasSteps
      ? undefined
      : new Failure("tooShort", "One row has no step to infer. Give a frequency, or more history.");
  }
}
