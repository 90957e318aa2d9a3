import { EtsFilter, type EtsForm, EtsParameters } from "./ets-filter.js";
import { filled, interpolated, mean, rescaled, rootMeanSquare, sumOfLogs, withoutMissing } from "./samples.js";
import { concentratedCost, type Likelihood } from "./search.js";
import { seasonalIndices, seasonallyAdjusted } from "./seasonal-indices.js";

/** Of alpha, beta and gamma. */
export const [LEAST_SMOOTHING, MOST_SMOOTHING] = [0.0001, 0.9999];
const [LEAST_PHI, MOST_PHI] = [0.8, 0.98];

/** Where a search starts: alpha, the shares of beta and of gamma in their ranges, and phi. */
export type Smoothing = readonly [alpha: number, betaShare: number, gammaShare: number, phi: number];

/** How many parameters of a form are estimated. `period` is 1 without a season. */
export function etsVariables({ trend }: EtsForm, period: number): number {
  return 2 + { none: 0, additive: 2, damped: 3 }[trend] + (period > 1 ? period : 0);
}

/**
 * The variables are the level, the slope, all seasons but the last, and a `Smoothing`, as far as the form has them. The
 * ranges of beta and gamma depend on alpha, so shares stand in for them. The states are those of the rescaled values.
 */
export class EtsLikelihood implements Likelihood {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly count: number;
  readonly work: number;
  private readonly center: number;
  private readonly unit: number;
  private readonly values: Float64Array;
  private readonly filter: EtsFilter;
  private readonly parameters: EtsParameters;
  private readonly derivatives: EtsParameters;
  /** For each value that is present, its prediction. */
  private readonly divisors: Float64Array;
  private readonly byPrediction: Float64Array;
  private readonly firstStates: readonly number[];
  private readonly hasTrend: boolean;
  private readonly isDamped: boolean;
  private readonly isErrorRelative: boolean;
  private readonly isSeasonMultiplied: boolean;
  /** The sum of the squared innovations at the last `cost`. */
  private squares = NaN;

  /** `period` is 1 without a season. */
  constructor(
    values: Float64Array,
    form: EtsForm,
    private readonly period: number,
  ) {
    this.hasTrend = form.trend !== "none";
    this.isDamped = form.trend === "damped";
    this.isErrorRelative = form.error === "multiplicative";
    this.isSeasonMultiplied = form.season === "multiplicative";
    const present = withoutMissing(values);
    this.count = present.length;
    this.work = 15 * values.length;
    this.center = this.isErrorRelative ? 0 : mean(present);
    this.unit = rootMeanSquare(rescaled(present, this.center, 1));
    this.values = rescaled(values, this.center, this.unit);
    this.filter = new EtsFilter(this.values, period, this.isSeasonMultiplied);
    [this.parameters, this.derivatives] = [new EtsParameters(period), new EtsParameters(period)];
    [this.divisors, this.byPrediction] = [new Float64Array(this.count), new Float64Array(values.length)];
    this.firstStates = this.guessStates();
    const states = filled(this.firstStates.length, Infinity);
    this.lower = Float64Array.from([...states.map((end) => -end), ...this.used([LEAST_SMOOTHING, 0, 0, LEAST_PHI])]);
    this.upper = Float64Array.from([...states, ...this.used([MOST_SMOOTHING, 1, 1, MOST_PHI])]);
  }

  /** The distinct points that these stand for in this form. */
  starts(smoothings: readonly Smoothing[]): number[][] {
    const distinct = new Map(smoothings.map((smoothing) => [this.used(smoothing).join(), this.used(smoothing)]));
    return Array.from(distinct.values(), (smoothing) => [...this.firstStates, ...smoothing]);
  }

  /** In the units of the series. */
  parametersAt(point: Float64Array): EtsParameters {
    const parameters = new EtsParameters(this.period);
    this.read(point, parameters);
    parameters.level = this.center + this.unit * parameters.level;
    parameters.slope *= this.unit;
    if (!this.isSeasonMultiplied) parameters.seasons.set(parameters.seasons.map((season) => season * this.unit));
    return parameters;
  }

  cost(point: Float64Array, errors: Float64Array): number {
    const { values, divisors, count, isErrorRelative } = this;
    const { predictions } = this.filter;
    this.read(point, this.parameters);
    this.filter.run(this.parameters);
    let squares = 0;
    for (let at = 0, kept = 0; at < values.length; at++) {
      if (Number.isNaN(values[at])) continue;
      const error = values[at]! - predictions[at]!;
      const innovation = isErrorRelative ? error / predictions[at]! : error;
      squares += innovation * innovation;
      divisors[kept] = predictions[at]!;
      errors[kept++] = innovation;
    }
    this.squares = squares;
    if (!isErrorRelative) return concentratedCost(squares, count);
    // Times the predictions' geometric mean, relative errors too are least squares.
    const logs = sumOfLogs(divisors);
    const typical = Math.exp(logs / count);
    for (let at = 0; at < count; at++) errors[at]! *= typical;
    return concentratedCost(squares, count) + logs;
  }

  gradient(point: Float64Array, result: Float64Array): void {
    const { values, byPrediction, parameters, derivatives, period, isErrorRelative } = this;
    const { predictions } = this.filter;
    const precision = this.count / (this.squares || 1);
    for (let at = 0; at < values.length; at++) {
      const error = values[at]! - predictions[at]!;
      if (isErrorRelative) {
        const inverse = 1 / predictions[at]!;
        byPrediction[at] = inverse * (1 - precision * error * inverse * values[at]! * inverse);
      } else byPrediction[at] = -precision * error;
    }
    this.filter.differentiate(parameters, byPrediction, derivatives);

    let at = 0;
    result[at++] = derivatives.level;
    if (this.hasTrend) result[at++] = derivatives.slope;
    for (let place = 0; place < period - 1; place++)
      result[at++] = derivatives.seasons[place]! - derivatives.seasons[period - 1]!;
    const alphaAt = at++;
    result[alphaAt] = derivatives.alpha;
    if (this.hasTrend) {
      result[alphaAt] += derivatives.beta * point[at]!;
      result[at++] = derivatives.beta * (parameters.alpha - LEAST_SMOOTHING);
    }
    if (period > 1) {
      result[alphaAt] -= derivatives.gamma * point[at]!;
      result[at++] = derivatives.gamma * (MOST_SMOOTHING - parameters.alpha);
    }
    if (this.isDamped) result[at] = derivatives.phi;
  }

  private read(point: Float64Array, parameters: EtsParameters): void {
    const { period } = this;
    let at = 0;
    parameters.level = point[at++]!;
    if (this.hasTrend) parameters.slope = point[at++]!;
    let rest = this.isSeasonMultiplied ? period : 0;
    for (let place = 0; place < period - 1; place++) rest -= parameters.seasons[place] = point[at++]!;
    parameters.seasons[period - 1] = rest;
    const alpha = (parameters.alpha = point[at++]!);
    if (this.hasTrend) parameters.beta = LEAST_SMOOTHING + point[at++]! * (alpha - LEAST_SMOOTHING);
    if (period > 1) parameters.gamma = LEAST_SMOOTHING + point[at++]! * (MOST_SMOOTHING - alpha);
    if (this.isDamped) parameters.phi = point[at]!;
  }

  private used(smoothing: Smoothing): number[] {
    const isUsed = [true, this.hasTrend, this.period > 1, this.isDamped];
    return smoothing.filter((_, at) => isUsed[at]);
  }

  /** No slope, so that the first predictions of positive values are positive. */
  private guessStates(): number[] {
    const { period, isSeasonMultiplied } = this;
    const values = interpolated(this.values);
    const seasons = period > 1 ? seasonalIndices(values, period, isSeasonMultiplied) : new Float64Array(1);
    const early = seasonallyAdjusted(values.subarray(0, Math.max(period, 4)), seasons, isSeasonMultiplied);
    // Added seasons that suit the late values of a growing series would take its early predictions below 0.
    const level = mean(early);
    if (this.isErrorRelative && !isSeasonMultiplied && seasons.some((season) => season < -level / 2))
      seasons.set(rescaled(values.subarray(0, period), level, 1));
    return [level, ...(this.hasTrend ? [0] : []), ...seasons.subarray(0, -1)];
  }
}
