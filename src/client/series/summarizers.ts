import { interceptConflict, parseFormula } from "../../engine/regression/formula.js";
import { make } from "./make-summarizer.js";
import { optionsObject } from "./options.js";
import type {
  ApproxQuantileArguments,
  CovarianceArguments,
  EmaHalfLifeArguments,
  EwmaArguments,
  ExponentialSmoothingArguments,
  OlsArguments,
  VarianceArguments,
  ZScoreArguments,
} from "./parameter-types.js";
import type { AnyRow, Like, OneOrMany } from "./row-types.js";
import {
  type AllNumbers,
  type AllReads,
  type AllResults,
  type AnySummarizer,
  toSpecs,
  Summarizer,
} from "./summarizer.js";
import type { NeedsNumbers } from "./type-checks.js";

/** A summarizer of columns of numbers. `Notes` has a `NeedsNumbers` for each. */
type Numerical<Results, Reads extends string, Notes> = Summarizer<Results, Reads, Results, Notes>;

type Of<X extends string, Suffix extends string> = Numerical<
  Record<`${X}_${Suffix}`, number | null>,
  X,
  NeedsNumbers<X>
>;

/** For a column that need not hold numbers. */
type OfAny<X extends string, Suffix extends string, Value> = Summarizer<Record<`${X}_${Suffix}`, Value>, X>;

type OfTwo<Results, X extends string, Y extends string> = Numerical<Results, X | Y, NeedsNumbers<X> & NeedsNumbers<Y>>;

type OfPair<X extends string, Y extends string, Suffix extends string> = OfTwo<
  Record<`${X}_${Y}_${Suffix}`, number | null>,
  X,
  Y
>;

type OfWeighted<X extends string, Y extends string, W extends string, Suffix extends string> = Numerical<
  Record<`${X}_${Y}_${W}_${Suffix}`, number | null>,
  X | Y | W,
  NeedsNumbers<X> & NeedsNumbers<Y> & NeedsNumbers<W>
>;

export * from "./diagnostics.js";
export * from "./own-summarizers.js";

export type SpreadOptions = Omit<VarianceArguments, "column">;

/** Counts every row, as `count`; with a column, the rows where it is neither null nor NaN, as `<x>_count`. */
export function count(column?: "time"): Summarizer<{ count: bigint }, never>;
export function count<const X extends string>(column: X): OfAny<X, "count", bigint>;
export function count(column?: string): Summarizer {
  return make("count", { column });
}

/** Exact for integers and decimals until the result is rounded, and compensated for the rest; 0 for no rows. */
export function sum<const X extends string>(column: X): Of<X, "sum"> {
  return make("sum", { column });
}

export function mean<const X extends string>(column: X): Of<X, "mean"> {
  return make("mean", { column });
}

/** Keeps the column's type. */
export function min<const X extends string>(column: X): OfAny<X, "min", Like<X>> {
  return make("min", { column });
}

/** Keeps the column's type. */
export function max<const X extends string>(column: X): OfAny<X, "max", Like<X>> {
  return make("max", { column });
}

/** Divides by n − 1 unless `ddof` says otherwise. */
export function variance<const X extends string>(column: X, options?: SpreadOptions): Of<X, "variance"> {
  return make("variance", { column }, options);
}

/** The root of `variance`. */
export function stddev<const X extends string>(column: X, options?: SpreadOptions): Of<X, "stddev"> {
  return make("stddev", { column }, options);
}

/** Overflows only if the true product does. */
export function product<const X extends string>(column: X): Of<X, "product"> {
  return make("product", { column });
}

/** Negative for an odd number of negative values. */
export function geometricMean<const X extends string>(column: X): Of<X, "geometricMean"> {
  return make("geometricMean", { column });
}

/** Without a correction for bias. */
export function skewness<const X extends string>(column: X): Of<X, "skewness"> {
  return make("skewness", { column });
}

/** Excess kurtosis, without a correction for bias. */
export function kurtosis<const X extends string>(column: X): Of<X, "kurtosis"> {
  return make("kurtosis", { column });
}

/** Exact. */
export function median<const X extends string>(column: X): Of<X, "median"> {
  return make("median", { column });
}

/** The first value that is not missing, of any type. */
export function first<const X extends string>(column: X): OfAny<X, "first", Like<X>> {
  return make("first", { column });
}

/** The last value that is not missing, of any type. */
export function last<const X extends string>(column: X): OfAny<X, "last", Like<X>> {
  return make("last", { column });
}

/** The mean over time, from the first row to the last, where each value holds until the next row. */
export function twap<const X extends string>(column: X): Of<X, "twap"> {
  return make("twap", { column });
}

export function ohlc<const X extends string>(column: X): OfAny<X, "open" | "high" | "low" | "close", Like<X>> {
  return make("ohlc", { column });
}

/** Null where the volume is zero. */
export function vwap<const X extends string, const V extends string>(
  price: X,
  volume: V,
): OfTwo<Record<`${X}_vwap`, number | null>, X, V> {
  return make("vwap", { price, volume });
}

export function nthMoment<const X extends string, const K extends number>(column: X, k: K): Of<X, `${K}thMoment`> {
  return make("nthMoment", { column, k });
}

export function nthCentralMoment<const X extends string, const K extends number>(
  column: X,
  k: K,
): Of<X, `${K}thCentralMoment`> {
  return make("nthCentralMoment", { column, k });
}

/** Exact, and linear between ranks. The columns are named as Java prints `ps`: `x_0.5quantile`, `x_1.0quantile`. */
export function quantile<const X extends string>(column: X, ps: OneOrMany<number>): Of<X, `${string}quantile`> {
  return make("quantile", { column, ps });
}

/** Within a relative `error` of the value at rank ⌊p(n − 1)⌋. Unlike `quantile`, it needs no worker to hold the rows. */
export function approxQuantile<const X extends string>(
  column: X,
  ps: OneOrMany<number>,
  options?: Omit<ApproxQuantileArguments, "column" | "ps">,
): Of<X, `${string}approxQuantile`> {
  return make("approxQuantile", { column, ps }, options);
}

/** Exact. Null and NaN are not counted, and 0 and −0 are one value. */
export function countDistinct<const X extends string>(column: X): OfAny<X, "countDistinct", bigint> {
  return make("countDistinct", { column });
}

/** The least-squares slope of `y` on `x`, with an intercept. Null if `x` is constant. */
export function beta<const Y extends string, const X extends string>(y: Y, x: X): OfPair<Y, X, "beta"> {
  return make("beta", { y, x });
}

/** The greatest 1 − x ÷ (the highest x up to it). Null if a value is not positive. */
export function maxDrawdown<const X extends string>(column: X): Of<X, "maxDrawdown"> {
  return make("maxDrawdown", { column });
}

/** The last value's distance from the mean of those before it, in their standard deviations. */
export function zScore<const X extends string>(column: X, options?: Omit<ZScoreArguments, "column">): Of<X, "zScore"> {
  return make("zScore", { column }, options);
}

export function dotProduct<const X extends string, const Y extends string>(x: X, y: Y): OfPair<X, Y, "dotProduct"> {
  return make("dotProduct", { x, y });
}

/** Divides by n, as Flint does, unless `ddof` says otherwise. */
export function covariance<const X extends string, const Y extends string>(
  x: X,
  y: Y,
  options?: Omit<CovarianceArguments, "x" | "y">,
): OfPair<X, Y, "covariance"> {
  return make("covariance", { x, y }, options);
}

/** Of each pair among `columns`, or of each of `columns` with each of `others`. */
export function correlation<const X extends string, const Y extends string = X>(
  columns: OneOrMany<X>,
  others?: OneOrMany<Y>,
): OfPair<X, Y, "correlation" | "correlationTStat"> {
  return make("correlation", { columns, others });
}

/** A negative weight negates its value, and rows of weight 0 are skipped. */
export function weightedMeanTest<const X extends string, const W extends string>(
  x: X,
  weight: W,
): OfTwo<
  Record<`${X}_${W}_weighted${"Mean" | "StandardDeviation" | "TStat"}`, number | null> &
    Record<`${X}_${W}_observationCount`, bigint>,
  X,
  W
> {
  return make("weightedMeanTest", { x, weight });
}

export function weightedCovariance<const X extends string, const Y extends string, const W extends string>(
  x: X,
  y: Y,
  weight: W,
): OfWeighted<X, Y, W, "weightedCovariance"> {
  return make("weightedCovariance", { x, y, weight });
}

export function weightedCorrelation<const X extends string, const Y extends string, const W extends string>(
  x: X,
  y: Y,
  weight: W,
): OfWeighted<X, Y, W, "weightedCorrelation"> {
  return make("weightedCorrelation", { x, y, weight });
}

export type EwmaOptions = Omit<EwmaArguments, "column">;

/** As in Flint, the default is a decayed sum; `convention: "core"` makes it an average. */
export function ewma<const X extends string>(column: X, options?: EwmaOptions): Of<X, "ewma"> {
  return make("ewma", { column }, options);
}

export type EmaOptions = Omit<EmaHalfLifeArguments, "column" | "halfLife">;

/** As in Flint, the default starts at 0 and lags a row. */
export function emaHalfLife<const X extends string>(column: X, halfLife: string, options?: EmaOptions): Of<X, "ema"> {
  return make("emaHalfLife", { column, halfLife }, options);
}

/** An exponential moving average over uneven times. */
export function exponentialSmoothing<const X extends string>(
  column: X,
  options?: Omit<ExponentialSmoothingArguments, "column">,
): Of<X, "ema"> {
  return make("exponentialSmoothing", { column }, options);
}

export interface OlsOptions<Weight = string> extends Omit<OlsArguments, "y" | "xs" | "weight"> {
  /** A column of weights, which must not be negative. */
  readonly weight?: Weight;
}

export type OlsResults = { samples: bigint; hasIntercept: boolean; const_columns: string[] } & Record<
  "beta" | "stdErr_beta" | "tStat_beta",
  (number | null)[]
> &
  Record<
    | "intercept"
    | "stdErr_intercept"
    | "tStat_intercept"
    | "rSquared"
    | "r"
    | "logLikelihood"
    | "akaikeIC"
    | "bayesIC"
    | "cond",
    number | null
  >;

/** Least squares, by columns or by a formula such as `y ~ a + b - 1`. */
export function ols<const Y extends string, const X extends string, const W extends string = never>(
  y: Y,
  xs: OneOrMany<X>,
  options?: OlsOptions<W>,
): Numerical<OlsResults, Y | X | W, NeedsNumbers<Y> & NeedsNumbers<X> & NeedsNumbers<W>>;
export function ols<const W extends string = never>(
  formula: string,
  options?: OlsOptions<W>,
): Summarizer<OlsResults, W>;
export function ols(first: string, second?: OneOrMany<string> | OlsOptions, third?: OlsOptions): Summarizer {
  if (typeof second === "string" || Array.isArray(second)) return make("ols", { y: first, xs: second }, third);
  const formula = parseFormula(String(first));
  const options = optionsObject(second, "ols");
  const intercept = formula.intercept === false ? false : options.intercept;
  return new Summarizer({
    name: "ols",
    args: { ...options, y: formula.y, xs: formula.xs, intercept },
    ignored: interceptConflict(formula, options.intercept, intercept),
  });
}

/** The columns of all of them, side by side. */
export function compose<const Given extends readonly AnySummarizer[]>(
  ...summarizers: Given
): Numerical<AllResults<Given>, AllReads<Given>, AllNumbers<Given>> {
  return make("compose", { summarizers: toSpecs(summarizers) });
}

/** One column, `stack`, with a struct for each of them. They must all have the same columns. */
export function stack<const Given extends readonly AnySummarizer[]>(
  ...summarizers: Given
): Numerical<{ stack: AnyRow[] }, AllReads<Given>, AllNumbers<Given>> {
  return make("stack", { summarizers: toSpecs(summarizers) });
}
