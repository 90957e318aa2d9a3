import { type Aggregate, type AggregateDefinition, composed, defineAggregate } from "../aggregation/aggregate.js";
import { DIAGNOSTICS } from "../diagnostics/index.js";
import { userPredicate } from "../parameters/functions.js";
import * as p from "../parameters/parameters.js";
import { ols } from "../regression/ols.js";
import { regressionFactor, regressionResiduals } from "../regression/passes.js";
import { approxQuantile } from "../statistics/approx-quantile.js";
import { beta } from "../statistics/beta.js";
import { correlation, weightedCorrelation } from "../statistics/correlation.js";
import { count } from "../statistics/count.js";
import { countDistinct } from "../statistics/count-distinct.js";
import { covariance, weightedCovariance } from "../statistics/covariance.js";
import { dotProduct } from "../statistics/dot-product.js";
import { ewma } from "../statistics/ewma.js";
import { emaHalfLife, exponentialSmoothing } from "../statistics/exponential-smoothing.js";
import { first, last } from "../statistics/first-last.js";
import { maxDrawdown } from "../statistics/max-drawdown.js";
import { max, min } from "../statistics/min-max.js";
import { kurtosis, nthCentralMoment, nthMoment, skewness } from "../statistics/moments.js";
import { ohlc } from "../statistics/ohlc.js";
import { geometricMean, product } from "../statistics/products.js";
import { median, quantile } from "../statistics/quantiles.js";
import { mean, sum } from "../statistics/sums.js";
import { twap } from "../statistics/twap.js";
import { stddev, variance } from "../statistics/variance.js";
import { vwap } from "../statistics/vwap.js";
import { weightedMeanTest } from "../statistics/weighted-mean-test.js";
import { zScore } from "../statistics/z-score.js";
import type { Schema } from "../types/schema.js";
import { warn } from "../warnings.js";
import type { Wording } from "../wording.js";
import { prefixed, renamed, stacked } from "./combinators.js";
import { fingerprintOf, identityOf } from "./identity.js";
import { withMinCount } from "./min-count.js";
import { defined, overColumns } from "./user.js";
import { filtered } from "./where.js";

/** A summarizer whose arguments are checked, and which waits for the schema of its input. */
type Unbound = (input: Schema) => Aggregate;

const members: p.Parameter<Unbound[]> = p.listOf(
  p.parameter("summarizer", (spec, role) =>
    Array.isArray(spec) ? summarizers.parse(spec, role) : parseSummarizer(spec, role),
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

const compose = defineAggregate(
  {
    name: "compose",
    description: "The columns of several summarizers, side by side.",
    parameters: { summarizers },
  },
  (args, input) => args.summarizers(input),
);

const stack = defineAggregate(
  {
    name: "stack",
    description: "One column, `stack`: an array with a struct for each of several summarizers.",
    parameters: { summarizers: p.required(members, "Summarizers that all give the same columns.") },
  },
  (args, input) => stacked(args.summarizers.map((bind) => bind(input))),
);

export const SUMMARIZERS: readonly AggregateDefinition[] = [
  count,
  sum,
  mean,
  min,
  max,
  product,
  geometricMean,
  variance,
  stddev,
  skewness,
  kurtosis,
  nthMoment,
  nthCentralMoment,
  quantile,
  median,
  zScore,
  first,
  last,
  ohlc,
  vwap,
  twap,
  dotProduct,
  covariance,
  correlation,
  weightedMeanTest,
  weightedCovariance,
  weightedCorrelation,
  ewma,
  emaHalfLife,
  exponentialSmoothing,
  ols,
  countDistinct,
  beta,
  maxDrawdown,
  approxQuantile,
  ...DIAGNOSTICS,
  regressionFactor,
  regressionResiduals,
  defined,
  overColumns,
  compose,
  stack,
];

export const MIN_COUNT = p.wholeNumber(0, Number.MAX_SAFE_INTEGER);

function parseSummarizer(spec: unknown, role: Wording): Unbound {
  const definition = p.isRecord(spec) && SUMMARIZERS.find(({ name }) => name === spec.name);
  if (!definition || !p.isRecord(spec.args))
    return p.refuse(spec, role, 'a summarizer, such as summarizers.mean("price")');
  const { args, where } = spec;
  const bind = definition.prepare(args);
  const prefix = p.optional(p.text).parse(spec.prefix, `${definition.name}'s prefix`);
  const tests = p.optional(p.listOf(userPredicate)).parse(where, `${definition.name}'s where`);
  const minCount = p.optional(MIN_COUNT).parse(spec.minCount, `${definition.name}'s minCount`);
  const name = p.optional(p.newColumnName).parse(spec.as, `${definition.name}'s "as"`);
  const ignored = p.optional(p.text).parse(spec.ignored, `${definition.name}'s warning`);
  return (input) => {
    if (ignored !== undefined) warn("IGNORED_OPTION", ignored);
    const plain = bind(input);
    const isCombinator = definition === compose || definition === stack;
    const identities = (): string[] => {
      const conditions = tests ? [where].flat().map((test) => ` where ${fingerprintOf(test)}`) : [];
      const members = isCombinator ? plain.identities!() : [identityOf(definition, args, input)];
      return members.map((member) => member + conditions.join(""));
    };
    let aggregate: Aggregate = { ...plain, identities };
    if (tests) aggregate = filtered(aggregate, input, (row) => tests.every((passes) => passes(row)));
    if (minCount) aggregate = withMinCount(aggregate, input, minCount);
    if (name !== undefined) aggregate = renamed(aggregate, name, definition.name);
    return prefix === undefined ? aggregate : prefixed(aggregate, prefix);
  };
}
