// Slow and obvious statistics, from their definitions in the manual. NaN stands for an undefined result.

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
export const mean = (values: readonly number[]): number => sum(values) / values.length;
export const dot = (xs: readonly number[], ys: readonly number[]): number => sum(xs.map((x, at) => x * ys[at]!));
export const weightedMean = (xs: readonly number[], ws: readonly number[]): number => dot(xs, ws) / sum(ws);
export const ones = (like: readonly unknown[]): number[] => like.map(() => 1);
export const orNull = (value: number): number | null => (Number.isNaN(value) ? null : value);

/** The weighted sum of the products of the deviations from the weighted means. */
export function comoment(xs: readonly number[], ys: readonly number[], ws: readonly number[] = ones(xs)): number {
  const [xMean, yMean] = [weightedMean(xs, ws), weightedMean(ys, ws)];
  return sum(ws.map((w, at) => w * (xs[at]! - xMean) * (ys[at]! - yMean)));
}

export function centralMoment(xs: readonly number[], k: number): number {
  const center = mean(xs);
  return mean(xs.map((x) => (x - center) ** k));
}

/** With reliability weights. Without any, it divides by n − 1. */
export function covariance(xs: readonly number[], ys: readonly number[], ws: readonly number[] = ones(xs)): number {
  const divisor = sum(ws) - dot(ws, ws) / sum(ws);
  return divisor === 0 ? NaN : comoment(xs, ys, ws) / divisor;
}

export const variance = (xs: readonly number[], ws?: readonly number[]): number => covariance(xs, xs, ws);

export function correlation(xs: readonly number[], ys: readonly number[], ws?: readonly number[]): number {
  return comoment(xs, ys, ws) / Math.sqrt(comoment(xs, xs, ws) * comoment(ys, ys, ws));
}

/** Linear between ranks. */
export function quantile(xs: readonly number[], p: number): number {
  const sorted = xs.toSorted((a, b) => a - b);
  const rank = (sorted.length - 1) * p;
  const [below = NaN, above = NaN] = [sorted[Math.floor(rank)], sorted[Math.ceil(rank)]];
  return below === above ? below : (1 - (rank % 1)) * below + (rank % 1) * above;
}

/** Each value holds until the next time. */
export function twap(xs: readonly number[], times: readonly bigint[]): number {
  const held = xs.slice(1).map((_, at) => ({ x: xs[at]!, length: Number(times[at + 1]! - times[at]!) }));
  const lasting = held.filter(({ length }) => length > 0);
  if (lasting.length === 0) return xs.at(-1) ?? NaN;
  return sum(lasting.map(({ x, length }) => x * length)) / sum(lasting.map(({ length }) => length));
}

export interface Smoothing {
  readonly alpha: number;
  readonly interpolation: "previous" | "current" | "linear";
  /** The periods from an imaginary value of 0 to the first value. */
  readonly priming: number;
}

/** `times` are in periods. */
export function smoothed(xs: readonly number[], times: readonly number[], options: Smoothing): number {
  let average = xs.length === 0 ? NaN : 0;
  for (const [at, x] of xs.entries()) {
    const periods = at === 0 ? options.priming : times[at]! - times[at - 1]!;
    if (periods === 0) continue;
    const previous = xs[at - 1] ?? 0;
    const kept = (1 - options.alpha) ** periods;
    const meanKept = (kept - 1) / Math.log(kept);
    const added = {
      previous: (1 - kept) * previous,
      current: (1 - kept) * x,
      linear: (meanKept - kept) * previous + (1 - meanKept) * x,
    };
    average = kept * average + added[options.interpolation];
  }
  return average;
}

/** Least squares on two regressors `u` and `v`, by the normal equations. */
export function leastSquares(
  ys: readonly number[],
  us: readonly number[],
  vs: readonly number[],
): { coefficients: number[]; errors: number[]; residualSquares: number; condition: number } {
  const [uu, uv, vv, uy, vy] = [dot(us, us), dot(us, vs), dot(vs, vs), dot(us, ys), dot(vs, ys)];
  const determinant = uu * vv - uv * uv;
  const [a, b] = [(vv * uy - uv * vy) / determinant, (uu * vy - uv * uy) / determinant];
  const residualSquares = sum(ys.map((y, at) => (y - a * us[at]! - b * vs[at]!) ** 2));
  const errors = [vv, uu].map((cofactor) => Math.sqrt((residualSquares / (ys.length - 2)) * (cofactor / determinant)));
  const largestEigenvalue = (uu + vv) / 2 + Math.hypot((uu - vv) / 2, uv);
  return { coefficients: [a, b], errors, residualSquares, condition: largestEigenvalue ** 2 / determinant };
}
