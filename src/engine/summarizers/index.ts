import { userPredicate } from "../parameters/functions.js";
import * as p from "../parameters/parameters.js";
import { regressionFactor, regressionResiduals } from "../regression/passes.js";
import { ols } from "../regression/ols.js";
import type { Schema } from "../types/schema.js";
import { warn } from "../warnings.js";
import { prefixed, stacked } from "./combinators.js";
import { filtered } from "./where.js";
import { first, last, ohlc } from "../statistics/first-last.js";
import { max, min } from "../statistics/min-max.js";
import { kurtosis, nthCentralMoment, skewness } from "../statistics/moments.js";
import {
  correlation,
  covariance,
  weightedCorrelation,
  weightedCovariance,
  weightedMeanTest,
} from "../statistics/correlation.js";
import { dotProduct, vwap } from "../statistics/product-sums.js";
import { geometricMean, product } from "../statistics/products.js";
import { median, quantile } from "../statistics/quantiles.js";
import { composed, defineAggregate, type Aggregate, type AggregateDefinition } from "../aggregation/aggregate.js";
import { count, mean, nthMoment, sum } from "../statistics/sums.js";
import { emaHalfLife, ewma, exponentialSmoothing } from "../statistics/exponential-smoothing.js";
import { twap } from "../statistics/twap.js";
import { defined, overColumns } from "./user.js";
import { stddev, variance } from "../statistics/variance.js";
import { zScore } from "../statistics/z-score.js";
import type { Wording } from "../wording.js";

type Unbound = (input: Schema) => Aggregate;

const members: p.Parameter<Unbound[]> = p.listOf(
  p.parameter("summarizer", (spec, role) =>
    Array.isArray(spec) ? summarizers.parse(spec, role) : summarizer(spec, role),
  ),
);

/** A summarizer or a list of them. */
export const summarizers: p.Parameter<Unbound> = {
  ...p.parameter("summarizer", (value, role) => {
    const unbound = members.parse(value, role);
    return (input) => composed(unbound.map((bind) => bind(input)));
  }),
  shape: "list",
  doc: "The statistics to compute.",
};

export const SUMMARIZERS: readonly AggregateDefinition[] = [
  ...[count, sum, mean, min, max, product, geometricMean, variance, stddev, skewness, kurtosis],
  ...[nthMoment, nthCentralMoment, quantile, median, zScore, first, last, ohlc, vwap, twap],
  ...[dotProduct, covariance, correlation, weightedMeanTest, weightedCovariance, weightedCorrelation],
  ...[ewma, emaHalfLife, exponentialSmoothing, ols, regressionFactor, regressionResiduals, defined, overColumns],
  defineAggregate({ name: "compose", description: "", parameters: { summarizers } }, (args, input) =>
    args.summarizers(input),
  ),
  defineAggregate({ name: "stack", description: "", parameters: { summarizers: members } }, (args, input) =>
    stacked(args.summarizers.map((bind) => bind(input))),
  ),
];

function summarizer(spec: unknown, role: Wording): Unbound {
  const definition = p.isRecord(spec) && SUMMARIZERS.find(({ name }) => name === spec.name);
  if (!definition || !p.isRecord(spec.args))
    return p.refuse(spec, role, 'a summarizer, such as summarizers.mean("price")');
  const bind = definition.prepare(spec.args);
  const prefix = p.optional(p.text).parse(spec.prefix, `${definition.name}'s prefix`);
  const tests = p.optional(p.listOf(userPredicate)).parse(spec.where, `${definition.name}'s where`);
  const ignored = p.optional(p.text).parse(spec.ignored, `${definition.name}'s warning`);
  return (input) => {
    if (ignored !== undefined) warn("IGNORED_OPTION", ignored);
    const own = tests ? filtered(bind(input), input, (row) => tests.every((passes) => passes(row))) : bind(input);
    return prefix === undefined ? own : prefixed(own, prefix);
  };
}
