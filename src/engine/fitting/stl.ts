// Cleveland, Cleveland, McRae and Terpenning, "STL: a seasonal-trend decomposition procedure based on loess" (1990).
import { reportProgress } from "../warnings.js";
import { minus, tabulate } from "./samples.js";

export interface StlOptions {
  /** In periods; odd. */
  readonly seasonalWindow: number;
  /** In steps; odd. */
  readonly trendWindow?: number | undefined;
  readonly robust: boolean;
}

export interface Components {
  readonly trend: Float64Array;
  readonly seasonal: Float64Array;
}

export const SEASONAL_WINDOW = 11;
const INNER_PASSES = 2;
const REWEIGHTINGS = 15;
/** The paper's program takes a distance below the first share of its reach as 0, and gives none above the second weight. */
const [NEAR, FAR] = [0.001, 0.999];

/** It takes two periods of values, with none missing. */
export function stl(
  values: Float64Array,
  period: number,
  { seasonalWindow, trendWindow, robust }: StlOptions,
): Components {
  const trendSpan = trendWindow ?? oddFrom((1.5 * period) / (1 - 1.5 / seasonalWindow));
  let trend: Float64Array = new Float64Array(values.length);
  let seasonal = trend;
  let weights: Float64Array | undefined;
  for (let pass = 0; pass < (robust ? 1 + REWEIGHTINGS : INNER_PASSES); pass++) {
    if (robust && pass > 0) weights = robustnessWeights(minus(minus(values, trend), seasonal));
    const cycle = smoothedCycles(minus(values, trend), period, seasonalWindow, weights);
    const lowPass = smoothed([period, period, 3].reduce(movingAverage, cycle), oddFrom(period + 1), 1);
    seasonal = minus(cycle.subarray(period, period + values.length), lowPass);
    trend = smoothed(minus(values, seasonal), trendSpan, 1, weights);
  }
  return { trend, seasonal };
}

function oddFrom(least: number): number {
  const whole = Math.ceil(least);
  return whole % 2 === 0 ? whole + 1 : whole;
}

/** Smooths the values of each season apart, and goes on for one period at either end. */
function smoothedCycles(values: Float64Array, period: number, window: number, weights?: Float64Array): Float64Array {
  const cycle = new Float64Array(values.length + 2 * period);
  for (let season = 0; season < period; season++) {
    const length = Math.ceil((values.length - season) / period);
    const ofSeason = (all: Float64Array): Float64Array => tabulate(length, (at) => all[season + at * period]!);
    const [own, ownWeights] = [ofSeason(values), weights && ofSeason(weights)];
    const smooth = smoothed(own, window, 0, ownWeights);
    smooth.forEach((value, at) => (cycle[season + (at + 1) * period] = value));
    cycle[season] = loess(own, -1, window, 0, ownWeights) ?? smooth[0]!;
    cycle[season + (length + 1) * period] = loess(own, length, window, 0, ownWeights) ?? smooth[length - 1]!;
  }
  return cycle;
}

function movingAverage(values: Float64Array, window: number): Float64Array {
  let sum = values.subarray(0, window - 1).reduce((total, value) => total + value, 0);
  return tabulate(values.length - window + 1, (at) => {
    sum += values[at + window - 1]! - (at > 0 ? values[at - 1]! : 0);
    return sum / window;
  });
}

function smoothed(values: Float64Array, window: number, degree: 0 | 1, weights?: Float64Array): Float64Array {
  return tabulate(values.length, (at) => loess(values, at, window, degree, weights) ?? values[at]!);
}

/** The local constant or line at one step, under tricube weights. Undefined where every weight is 0. */
function loess(
  values: Float64Array,
  at: number,
  window: number,
  degree: 0 | 1,
  weights?: Float64Array,
): number | undefined {
  reportProgress();
  const { length } = values;
  const first = Math.max(0, Math.min(at - (window - 1) / 2, length - window));
  const last = Math.min(length, first + window) - 1;
  const reach = Math.max(at - first, last - at) + Math.floor(Math.max(0, window - length) / 2);
  let [total, ofOffsets, ofSquares, ofValues, ofProducts] = [0, 0, 0, 0, 0];
  for (let other = first; other <= last; other++) {
    const offset = other - at;
    const share = Math.abs(offset) / reach;
    if (share > FAR) continue;
    const cube = share <= NEAR ? 1 : 1 - share * share * share;
    const weight = cube * cube * cube * (weights ? weights[other]! : 1);
    total += weight;
    ofOffsets += weight * offset;
    ofSquares += weight * offset * offset;
    ofValues += weight * values[other]!;
    ofProducts += weight * offset * values[other]!;
  }
  if (!(total > 0)) return undefined;
  const level = ofValues / total;
  const center = ofOffsets / total;
  const spread = ofSquares / total - center * center;
  // Points that lie too close together, for the length of the series, give no slope.
  if (degree === 0 || !(Math.sqrt(spread) > NEAR * (length - 1))) return level;
  return level - (center * (ofProducts / total - center * level)) / spread;
}

/** The bisquare of each remainder over six times their median size. */
function robustnessWeights(remainders: Float64Array): Float64Array {
  const sizes = remainders.map(Math.abs);
  const sorted = sizes.toSorted();
  const limit = 3 * (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!);
  return sizes.map((size) => {
    if (limit === 0 || size <= NEAR * limit) return 1;
    return size <= FAR * limit ? (1 - (size / limit) ** 2) ** 2 : 0;
  });
}
