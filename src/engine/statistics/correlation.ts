import { scaled } from "../arithmetic/exponents.js";
import { exceedsDoubles, hasNegative } from "../arithmetic/limbs.js";
import { toDoubles, longColumn } from "../columns/numbers.js";
import { numericColumn } from "../parameters/input-columns.js";
import * as p from "../parameters/parameters.js";
import { field } from "../types/data-type.js";
import type { Schema } from "../types/schema.js";
import { ComomentStates, type Statistic } from "./comoments.js";
import { ExactCovarianceStates } from "./exact-covariance.js";
import { type NumericInput, numericPart, type PivotValues } from "../aggregation/numeric-input.js";
import { ProductSumStates } from "./product-sums.js";
import { composed, defineAggregate, type Aggregate } from "../aggregation/aggregate.js";

const PAIR = { x: p.columnName, y: p.columnName };
const WEIGHTED_PAIR = { ...PAIR, weight: p.columnName };

/** The statistics of two columns, and of a third as their weights, each named `<columns>_<statistic>`. */
function ofPair(input: Schema, columns: readonly string[], statistics: Readonly<Record<string, Statistic>>): Aggregate {
  const names = Object.keys(statistics);
  return {
    fields: names.map((name) => field([...columns, name].join("_"), "double")),
    parts: [
      numericPart(
        input,
        columns,
        names[0]!,
        ([x, y, weights], outputs) =>
          new ComomentStates(x!.pivots(), y!.pivots(), weights?.doubles(), outputs, Object.values(statistics)),
      ),
    ],
  };
}

/** xy ÷ √(xx·yy), with two roots, as the product could overflow. Where the weights' sum is negative, so are xx and yy. */
const rawCorrelation: Statistic = ({ xx, yy, xy }) =>
  Math.sign(xx) === Math.sign(yy) ? xy / Math.sqrt(Math.abs(xx)) / Math.sqrt(Math.abs(yy)) : NaN;

const ROUNDING = 4 * Number.EPSILON;

/** A perfect correlation is exactly ±1 however the rows were merged, so that its t is always infinite. */
const pearson: Statistic = (moments) => {
  const r = rawCorrelation(moments);
  return Math.abs(r) > 1 - ROUNDING ? Math.sign(r) : r;
};

const pearsonT: Statistic = (moments) => {
  const r = pearson(moments);
  return moments.count > 2 ? (r * Math.sqrt(moments.count - 2)) / Math.sqrt(1 - r * r) : NaN;
};

export const covariance = defineAggregate(
  { name: "covariance", description: "", parameters: { ...PAIR, ddof: p.withDefault(p.wholeNumber(0), 0) } },
  ({ x, y, ddof }, input) => {
    const statistic: Statistic = ({ xy, count, exponentX, exponentY }) =>
      count > ddof ? scaled(xy / (count - ddof), exponentX + exponentY) : NaN;
    const part = numericPart(input, [x, y], "covariance", ([xs, ys], outputs) =>
      xs!.isExact && ys!.isExact
        ? new ExactCovarianceStates(xs!.limbs(), ys!.limbs(), outputs, ddof)
        : new ComomentStates(xs!.pivots(), ys!.pivots(), undefined, outputs, [statistic]),
    );
    return { fields: [field(`${x}_${y}_covariance`, "double")], parts: [part] };
  },
);

export const correlation = defineAggregate(
  { name: "correlation", description: "", parameters: { columns: p.columnNames, others: p.optional(p.columnNames) } },
  ({ columns, others }, input) => {
    const pairs = columns.flatMap((x, index) => (others ?? columns.slice(index + 1)).map((y) => [x, y]));
    if (pairs.length === 0 || pairs.some(([x, y]) => x === y)) {
      throw p.invalid("correlation needs two columns or more, or two lists of columns that have none in common.");
    }
    return composed(pairs.map((pair) => ofPair(input, pair, { correlation: pearson, correlationTStat: pearsonT })));
  },
);

export const weightedCovariance = defineAggregate(
  { name: "weightedCovariance", description: "", parameters: WEIGHTED_PAIR },
  ({ x, y, weight }, input) =>
    ofPair(input, [x, y, weight], {
      weightedCovariance: ({ xy, freedom, exponentX, exponentY }) =>
        scaled(xy / (freedom || NaN), exponentX + exponentY),
    }),
);

export const weightedCorrelation = defineAggregate(
  { name: "weightedCorrelation", description: "", parameters: WEIGHTED_PAIR },
  ({ x, y, weight }, input) => ofPair(input, [x, y, weight], { weightedCorrelation: rawCorrelation }),
);

const deviation: Statistic = ({ xx, freedom }) => Math.sqrt(xx / freedom);

const MEAN_TEST: Readonly<Record<string, Statistic>> = {
  weightedMean: ({ meanX, exponentX }) => scaled(meanX, exponentX),
  weightedStandardDeviation: (moments) => scaled(deviation(moments), moments.exponentX),
  weightedTStat: (moments) =>
    ((moments.weight / Math.sqrt(moments.squaredWeights)) * moments.meanX) / deviation(moments),
  observationCount: ({ count }) => count,
};

/** As in Flint, a negative weight negates the value. */
function meanTestStates(values: PivotValues, weights: Float64Array, outputs: number): ComomentStates {
  const statistics = Object.values(MEAN_TEST);
  if (!hasNegative(weights)) return new ComomentStates(values, values, weights, outputs, statistics);
  const signed = {
    doubles: values.doubles.map((value, row) => (weights[row]! < 0 ? -value : value)),
    limbs: values.limbs?.negatedWhere(weights),
  };
  return new ComomentStates(signed, signed, weights.map(Math.abs), outputs, statistics);
}

function exactMeanStates(values: NumericInput, weights: NumericInput, outputs: number): ProductSumStates {
  const signs = weights.doubles();
  return new ProductSumStates(values.limbs().negatedWhere(signs), weights.limbs().negatedWhere(signs), outputs, "mean");
}

export const weightedMeanTest = defineAggregate(
  { name: "weightedMeanTest", description: "", parameters: { x: p.columnName, weight: p.columnName } },
  ({ x, weight }, input) => {
    const role = "weightedMeanTest";
    const parts = [
      numericPart(input, [x, weight], role, ([xs, ws], outputs) =>
        meanTestStates(xs!.pivots(), ws!.doubles(), outputs),
      ),
    ];
    if (exceedsDoubles(numericColumn(input, x, role).type))
      parts.push(numericPart(input, [x, weight], role, ([xs, ws], outputs) => exactMeanStates(xs!, ws!, outputs)));
    return {
      fields: Object.keys(MEAN_TEST).map((name) =>
        field(`${x}_${weight}_${name}`, name === "observationCount" ? "long" : "double"),
      ),
      parts,
      finish([columns, exactMean]) {
        const [mean, spread, t, count] = columns!;
        return [exactMean?.[0] ?? mean!, spread!, t!, longColumn(toDoubles(count!, "double"))];
      },
    };
  },
);
