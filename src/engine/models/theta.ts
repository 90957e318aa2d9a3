// Assimakopoulos and Nikolopoulos, "The theta model" (2000), as simple smoothing with a drift: Hyndman and Billah,
// "Unmasking the Theta method" (2003).
import { LEAST_SMOOTHING, MOST_SMOOTHING } from "../fitting/ets-likelihood.js";
import {
  autocorrelations,
  interpolated,
  minus,
  rescaled,
  rootMeanSquare,
  slopeOf,
  tabulate,
} from "../fitting/samples.js";
import { seasonalIndices, seasonallyAdjusted } from "../fitting/seasonal-indices.js";
import {
  defineModel,
  type Failure,
  type Fit,
  type History,
  type Predictions,
  tooShort,
  withoutLikelihood,
} from "./model.js";

const LEAST_VALUES = 4;
/** The normal quantile of a two-sided test at 90%. */
const SEASON_BOUND = 1.645;
/** Closer together near 0, where the sum of squares turns quickly. */
const ALPHAS = tabulate(21, (at) => LEAST_SMOOTHING + (MOST_SMOOTHING - LEAST_SMOOTHING) * (at / 20) ** 2);
const GOLDEN = (3 - Math.sqrt(5)) / 2;
const ALPHA_TOLERANCE = 1e-6;

/** Whether the autocorrelation at the period stands out, by Bartlett's standard error. */
function isSeasonal(values: Float64Array, period: number): boolean {
  if (period === 1 || values.length <= 2 * period) return false;
  const correlations = autocorrelations(values, period);
  const squares = correlations.subarray(1, period).reduce((sum, r) => sum + r * r, 0);
  return Math.abs(correlations[period]!) > SEASON_BOUND * Math.sqrt((1 + 2 * squares) / values.length);
}

interface Smoothing {
  readonly alpha: number;
  readonly level: number;
  readonly squares: number;
}

/** The errors are linear in the first level, so one pass from the level 0 also gives the best one. */
function smoothingWith(values: Float64Array, alpha: number): Smoothing {
  let [level, trace, squares, products, traces] = [0, 1, 0, 0, 0];
  for (let at = 0; at < values.length; at++) {
    const error = values[at]! - level;
    squares += error * error;
    products += error * trace;
    traces += trace * trace;
    level += alpha * error;
    // Subnormal numbers are slow.
    trace = trace > 1e-100 ? trace * (1 - alpha) : 0;
  }
  return { alpha, level: products / traces, squares: squares - (products * products) / traces };
}

/** A grid finds the lowest valley, and golden sections its floor. */
function bestSmoothing(values: Float64Array): Smoothing {
  const grid = Array.from(ALPHAS, (alpha) => smoothingWith(values, alpha));
  let best = grid.reduce((a, b) => (b.squares < a.squares ? b : a));
  let low = ALPHAS[grid.indexOf(best) - 1] ?? best.alpha;
  let high = ALPHAS[grid.indexOf(best) + 1] ?? best.alpha;
  while (high - low > ALPHA_TOLERANCE) {
    const isAbove = high - best.alpha > best.alpha - low;
    const tried = smoothingWith(values, best.alpha + GOLDEN * ((isAbove ? high : low) - best.alpha));
    const [better, worse] = tried.squares < best.squares ? [tried, best] : [best, tried];
    if (worse.alpha < better.alpha) low = worse.alpha;
    else high = worse.alpha;
    best = better;
  }
  return best;
}

function fit(history: History): Fit | Failure {
  if (history.samples < LEAST_VALUES) return tooShort("theta", LEAST_VALUES, history);
  const whole = interpolated(history.values);
  const { length } = whole;
  const hasSeason = isSeasonal(whole, history.period);
  const isMultiplicative = hasSeason && whole.every((value) => value > 0);
  const indices = hasSeason ? seasonalIndices(whole, history.period, isMultiplicative) : new Float64Array(1);
  const values = seasonallyAdjusted(whole, indices, isMultiplicative);

  const unit = rootMeanSquare(rescaled(values, values[0]!, 1)) || 1;
  const smoothing = bestSmoothing(rescaled(values, values[0]!, unit));
  const { alpha } = smoothing;
  const levels = new Float64Array(length + 1);
  levels[0] = values[0]! + unit * smoothing.level;
  for (let at = 0; at < length; at++) levels[at + 1] = levels[at]! + alpha * (values[at]! - levels[at]!);
  const drift = slopeOf(values) / 2;
  const estimate = withoutLikelihood(minus(values, levels), 3);

  /** For the steps from `first` on. */
  const restored = (first: number, means: Float64Array, spreadAt: (step: number) => number): Predictions => {
    const indexAt = (step: number): number => indices[(first + step) % indices.length]!;
    return {
      mean: means.map((mean, step) => (isMultiplicative ? mean * indexAt(step) : mean + indexAt(step))),
      sigma: means.map((_, step) => estimate.sigma * spreadAt(step) * (isMultiplicative ? indexAt(step) : 1)),
    };
  };
  const lead = (1 - (1 - alpha) ** length) / alpha;
  return {
    ...estimate,
    parameters: { alpha, level: levels[0], drift },
    isConverged: true,
    forecast(horizon) {
      const means = tabulate(horizon, (step) => levels[length]! + drift * (step + lead));
      return restored(length, means, (step) => Math.sqrt(1 + step * alpha * alpha));
    },
    oneStepAhead: () => restored(0, levels.subarray(0, length), () => 1),
  };
}

export const theta = defineModel(
  {
    name: "theta",
    description: "Simple smoothing with half the series' slope, after taking out a season if there is one.",
    parameters: {},
  },
  () => ({ cost: 4, fit }),
);
