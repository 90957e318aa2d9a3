import { userPredicate } from "../plan/functions.js";
import * as p from "../plan/parameters.js";
import { regressionFactor, regressionResiduals } from "../regression/passes.js";
import { ols } from "../regression/ols.js";
import type { Schema } from "../types/schema.js";
import { warn } from "../warnings.js";
import { filtered, prefixed, stacked } from "./combinators.js";
import { first, last, ohlc } from "./ends.js";
import { max, min } from "./extremes.js";
import { kurtosis, nthCentralMoment, skewness } from "./moments.js";
import { correlation, covariance, weightedCorrelation, weightedCovariance, weightedMeanTest } from "./pairs.js";
import { dotProduct, vwap } from "./product-sums.js";
import { geometricMean, product } from "./products.js";
import { median, quantile } from "./quantiles.js";
import { composed, defineSummarizer, type Summarizer, type SummarizerDefinition } from "./summarizer.js";
import { count, mean, nthMoment, sum } from "./sums.js";
import { emaHalfLife, ewma, exponentialSmoothing } from "./time-weighted.js";
import { twap } from "./twap.js";
import { defined, overColumns } from "./user.js";
import { stddev, variance } from "./variance.js";
import { zScore } from "./z-score.js";

type Unbound = (input: Schema) => Summarizer;

const members: p.Parameter<Unbound[]> = p.listOf((spec, role) =>
  Array.isArray(spec) ? summarizers(spec, role) : summarizer(spec, role),
);

/** A summarizer or a list of them. */
export const summarizers: p.Parameter<Unbound> = (value, role) => {
  const unbound = members(value, role);
  return (input) => composed(unbound.map((bind) => bind(input)));
};

export const SUMMARIZERS: readonly SummarizerDefinition[] = [
  ...[count, sum, mean, min, max, product, geometricMean, variance, stddev, skewness, kurtosis],
  ...[nthMoment, nthCentralMoment, quantile, median, zScore, first, last, ohlc, vwap, twap],
  ...[dotProduct, covariance, correlation, weightedMeanTest, weightedCovariance, weightedCorrelation],
  ...[ewma, emaHalfLife, exponentialSmoothing, ols, regressionFactor, regressionResiduals, defined, overColumns],
  defineSummarizer("compose", { summarizers }, (args, input) => args.summarizers(input)),
  defineSummarizer("stack", { summarizers: members }, (args, input) =>
    stacked(args.summarizers.map((bind) => bind(input))),
  ),
];

function summarizer(spec: unknown, role: string): Unbound {
  const definition = p.isRecord(spec) && SUMMARIZERS.find(({ name }) => name === spec.name);
  if (!definition || !p.isRecord(spec.args))
    return p.refuse(spec, role, 'a summarizer, such as summarizers.mean("price")');
  const bind = definition.prepare(spec.args);
  const prefix = p.optional(p.text)(spec.prefix, `${definition.name}'s prefix`);
  const tests = p.optional(p.listOf(userPredicate))(spec.where, `${definition.name}'s where`);
  const ignored = p.optional(p.text)(spec.ignored, `${definition.name}'s warning`);
  return (input) => {
    if (ignored !== undefined) warn("IGNORED_OPTION", ignored);
    const own = tests ? filtered(bind(input), input, (row) => tests.every((passes) => passes(row))) : bind(input);
    return prefix === undefined ? own : prefixed(own, prefix);
  };
}
