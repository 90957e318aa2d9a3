/* eslint-disable prefer-rest-params -- A rest parameter would be declared, and the compiler would pass a surplus. */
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
  surplusIn,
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

/**
 * The number of rows, as the long `count`. For a column other than the time, the number of rows where it is neither
 * null nor NaN, as `<column>_count`.
 */
export function count(column?: "time"): Summarizer<{ count: bigint }, never>;
/**
 * The number of rows, as the long `count`. For a column other than the time, the number of rows where it is neither
 * null nor NaN, as `<column>_count`.
 */
export function count<const X extends string>(column: X): OfAny<X, "count", bigint>;
export function count(column?: string): Summarizer {
  return make(arguments, "count", { column });
}

/** The sum, as `<column>_sum`. It is 0 for no rows, and null where both infinities occur. */
export function sum<const X extends string>(column: X): Of<X, "sum"> {
  return make(arguments, "sum", { column });
}

/** The arithmetic mean, as `<column>_mean`. */
export function mean<const X extends string>(column: X): Of<X, "mean"> {
  return make(arguments, "mean", { column });
}

/** The least value, as `<column>_min`. It keeps the column's type. */
export function min<const X extends string>(column: X): OfAny<X, "min", Like<X>> {
  return make(arguments, "min", { column });
}

/** The greatest value, as `<column>_max`. It keeps the column's type. */
export function max<const X extends string>(column: X): OfAny<X, "max", Like<X>> {
  return make(arguments, "max", { column });
}

/** The variance, as `<column>_variance`. */
export function variance<const X extends string>(column: X, options?: SpreadOptions): Of<X, "variance"> {
  return make(arguments, "variance", { column }, options);
}

/** The standard deviation, as `<column>_stddev`. */
export function stddev<const X extends string>(column: X, options?: SpreadOptions): Of<X, "stddev"> {
  return make(arguments, "stddev", { column }, options);
}

/** The product, as `<column>_product`. It overflows only if the true product does. */
export function product<const X extends string>(column: X): Of<X, "product"> {
  return make(arguments, "product", { column });
}

/** The geometric mean, as `<column>_geometricMean`. It is negative for an odd number of negative values. */
export function geometricMean<const X extends string>(column: X): Of<X, "geometricMean"> {
  return make(arguments, "geometricMean", { column });
}

/** The skewness, with no correction for bias, as `<column>_skewness`. */
export function skewness<const X extends string>(column: X): Of<X, "skewness"> {
  return make(arguments, "skewness", { column });
}

/** The excess kurtosis, with no correction for bias, as `<column>_kurtosis`. */
export function kurtosis<const X extends string>(column: X): Of<X, "kurtosis"> {
  return make(arguments, "kurtosis", { column });
}

/** The exact median, as `<column>_median`. */
export function median<const X extends string>(column: X): Of<X, "median"> {
  return make(arguments, "median", { column });
}

/** The first value that is neither null nor NaN, as `<column>_first`. It keeps the column's type. */
export function first<const X extends string>(column: X): OfAny<X, "first", Like<X>> {
  return make(arguments, "first", { column });
}

/** The last value that is neither null nor NaN, as `<column>_last`. It keeps the column's type. */
export function last<const X extends string>(column: X): OfAny<X, "last", Like<X>> {
  return make(arguments, "last", { column });
}

/**
 * The mean over time from the first row to the last, where each value holds until the next row, as `<column>_twap`. If
 * all rows have one time, it is the last value.
 */
export function twap<const X extends string>(column: X): Of<X, "twap"> {
  return make(arguments, "twap", { column });
}

/**
 * The first, greatest, least and last value, as `<column>_open`, `<column>_high`, `<column>_low` and `<column>_close`.
 * They keep the column's type.
 */
export function ohlc<const X extends string>(column: X): OfAny<X, "open" | "high" | "low" | "close", Like<X>> {
  return make(arguments, "ohlc", { column });
}

/** The volume-weighted average price, as `<price>_vwap`. It is null where the volumes sum to 0. */
export function vwap<const X extends string, const V extends string>(
  price: X,
  volume: V,
): OfTwo<Record<`${X}_vwap`, number | null>, X, V> {
  return make(arguments, "vwap", { price, volume });
}

/** The mean of x^k, as `<column>_<k>thMoment`. */
export function nthMoment<const X extends string, const K extends number>(column: X, k: K): Of<X, `${K}thMoment`> {
  return make(arguments, "nthMoment", { column, k });
}

/** The mean of (x − mean)^k, as `<column>_<k>thCentralMoment`. */
export function nthCentralMoment<const X extends string, const K extends number>(
  column: X,
  k: K,
): Of<X, `${K}thCentralMoment`> {
  return make(arguments, "nthCentralMoment", { column, k });
}

/**
 * Exact quantiles, linear between ranks. Each is named as Java prints its probability: `<column>_0.5quantile`,
 * `<column>_1.0quantile`.
 */
export function quantile<const X extends string>(column: X, ps: OneOrMany<number>): Of<X, `${string}quantile`> {
  return make(arguments, "quantile", { column, ps });
}

/**
 * Quantiles of any number of rows, each within a relative error of the value at rank ⌊p(n − 1)⌋. They are named as
 * `quantile`'s are: `<column>_0.5approxQuantile`.
 */
export function approxQuantile<const X extends string>(
  column: X,
  ps: OneOrMany<number>,
  options?: Omit<ApproxQuantileArguments, "column" | "ps">,
): Of<X, `${string}approxQuantile`> {
  return make(arguments, "approxQuantile", { column, ps }, options);
}

/** The exact number of distinct values that are neither null nor NaN, as the long `<column>_countDistinct`. */
export function countDistinct<const X extends string>(column: X): OfAny<X, "countDistinct", bigint> {
  return make(arguments, "countDistinct", { column });
}

/** The least-squares slope of y on x, with an intercept, as `<y>_<x>_beta`. It is null if x is constant. */
export function beta<const Y extends string, const X extends string>(y: Y, x: X): OfPair<Y, X, "beta"> {
  return make(arguments, "beta", { y, x });
}

/** The greatest 1 − x ÷ (the highest x up to it), as `<column>_maxDrawdown`. It is null if a value is not positive. */
export function maxDrawdown<const X extends string>(column: X): Of<X, "maxDrawdown"> {
  return make(arguments, "maxDrawdown", { column });
}

/**
 * The last value's distance from the mean of the values before it, in their sample standard deviations, as
 * `<column>_zScore`.
 */
export function zScore<const X extends string>(column: X, options?: Omit<ZScoreArguments, "column">): Of<X, "zScore"> {
  return make(arguments, "zScore", { column }, options);
}

/** The sum of x × y, as `<x>_<y>_dotProduct`. It is 0 for no rows. */
export function dotProduct<const X extends string, const Y extends string>(x: X, y: Y): OfPair<X, Y, "dotProduct"> {
  return make(arguments, "dotProduct", { x, y });
}

/**
 * The covariance, as `<x>_<y>_covariance`. As in Flint, and unlike `variance`, it is that of the population by default.
 */
export function covariance<const X extends string, const Y extends string>(
  x: X,
  y: Y,
  options?: Omit<CovarianceArguments, "x" | "y">,
): OfPair<X, Y, "covariance"> {
  return make(arguments, "covariance", { x, y }, options);
}

/**
 * Pearson's correlation of pairs of columns, as `<x>_<y>_correlation`, and its t statistic, as
 * `<x>_<y>_correlationTStat`.
 */
export function correlation<const X extends string, const Y extends string = X>(
  columns: OneOrMany<X>,
  others?: OneOrMany<Y>,
): OfPair<X, Y, "correlation" | "correlationTStat"> {
  return make(arguments, "correlation", { columns, others });
}

/**
 * The weighted mean, standard deviation and t statistic, and the number of rows, as `<x>_<weight>_weightedMean`,
 * `…_weightedStandardDeviation`, `…_weightedTStat` and the long `…_observationCount`.
 */
export function weightedMeanTest<const X extends string, const W extends string>(
  x: X,
  weight: W,
): OfTwo<
  Record<`${X}_${W}_weighted${"Mean" | "StandardDeviation" | "TStat"}`, number | null> &
    Record<`${X}_${W}_observationCount`, bigint>,
  X,
  W
> {
  return make(arguments, "weightedMeanTest", { x, weight });
}

/** The weighted covariance, as `<x>_<y>_<weight>_weightedCovariance`. The divisor is Σw − Σw² ÷ Σw. */
export function weightedCovariance<const X extends string, const Y extends string, const W extends string>(
  x: X,
  y: Y,
  weight: W,
): OfWeighted<X, Y, W, "weightedCovariance"> {
  return make(arguments, "weightedCovariance", { x, y, weight });
}

/** The weighted correlation, as `<x>_<y>_<weight>_weightedCorrelation`. */
export function weightedCorrelation<const X extends string, const Y extends string, const W extends string>(
  x: X,
  y: Y,
  weight: W,
): OfWeighted<X, Y, W, "weightedCorrelation"> {
  return make(arguments, "weightedCorrelation", { x, y, weight });
}

export type EwmaOptions = Omit<EwmaArguments, "column">;

/**
 * Weighs each value by (1 − alpha) to the power of its age in periods, as `<column>_ewma`. As in Flint, by default it
 * is the weighted sum, not the average.
 */
export function ewma<const X extends string>(column: X, options?: EwmaOptions): Of<X, "ewma"> {
  return make(arguments, "ewma", { column }, options);
}

export type EmaOptions = Omit<EmaHalfLifeArguments, "column" | "halfLife">;

/**
 * An exponential moving average with a half-life, as `<column>_ema`. As in Flint, by default it starts at 0 and lags a
 * row.
 */
export function emaHalfLife<const X extends string>(column: X, halfLife: string, options?: EmaOptions): Of<X, "ema"> {
  return make(arguments, "emaHalfLife", { column, halfLife }, options);
}

/** An exponential moving average over uneven times, as `<column>_ema`. */
export function exponentialSmoothing<const X extends string>(
  column: X,
  options?: Omit<ExponentialSmoothingArguments, "column">,
): Of<X, "ema"> {
  return make(arguments, "exponentialSmoothing", { column }, options);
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

/**
 * A least squares regression, in fifteen columns: the coefficients, their errors and t statistics, and measures of the
 * fit.
 */
export function ols<const Y extends string, const X extends string, const W extends string = never>(
  y: Y,
  xs: OneOrMany<X>,
  options?: OlsOptions<W>,
): Numerical<OlsResults, Y | X | W, NeedsNumbers<Y> & NeedsNumbers<X> & NeedsNumbers<W>>;
/**
 * A least squares regression, in fifteen columns: the coefficients, their errors and t statistics, and measures of the
 * fit.
 *
 * The formula is such as `y ~ a + b`, with `- 1` for no intercept.
 */
export function ols<const W extends string = never>(
  formula: string,
  options?: OlsOptions<W>,
): Summarizer<OlsResults, W>;
export function ols(first: string, second?: OneOrMany<string> | OlsOptions, third?: OlsOptions): Summarizer {
  if (typeof second === "string" || Array.isArray(second))
    return make(arguments, "ols", { y: first, xs: second }, third);
  const formula = parseFormula(String(first));
  const options = optionsObject(second, "ols");
  const intercept = formula.intercept === false ? false : options.intercept;
  return new Summarizer({
    name: "ols",
    args: { ...options, y: formula.y, xs: formula.xs, intercept },
    ignored:
      interceptConflict(formula, options.intercept, intercept) ?? surplusIn(arguments, "ols", ["formula", "options"]),
  });
}

/** The columns of several summarizers, side by side. */
export function compose<const Given extends readonly AnySummarizer[]>(
  ...summarizers: Given
): Numerical<AllResults<Given>, AllReads<Given>, AllNumbers<Given>> {
  return make([summarizers], "compose", { summarizers: toSpecs(summarizers) });
}

/** One column, `stack`: an array with a struct for each of several summarizers. */
export function stack<const Given extends readonly AnySummarizer[]>(
  ...summarizers: Given
): Numerical<{ stack: AnyRow[] }, AllReads<Given>, AllNumbers<Given>> {
  return make([summarizers], "stack", { summarizers: toSpecs(summarizers) });
}
