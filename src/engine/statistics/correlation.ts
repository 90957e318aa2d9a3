import { composed, defineAggregate } from "../aggregation/aggregate.js";
import * as p from "../parameters/parameters.js";
import type { Statistic } from "./comoments.js";
import { pairAggregate, WEIGHTED_PAIR } from "./pairs.js";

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

export const correlation = defineAggregate(
  {
    name: "correlation",
    description:
      "Pearson's correlation of pairs of columns, as `<x>_<y>_correlation`, and its t statistic, as " +
      "`<x>_<y>_correlationTStat`.",
    parameters: {
      columns: p.required(p.columnNames, "Columns of numbers. Without `others`, each is paired with each later one."),
      others: p.optional(p.columnNames, "Columns of numbers to pair with each of `columns`."),
    },
  },
  ({ columns, others }, input) => {
    const pairs = columns.flatMap((x, index) => (others ?? columns.slice(index + 1)).map((y) => [x, y]));
    if (pairs.length === 0 || pairs.some(([x, y]) => x === y)) {
      throw p.invalid("correlation needs two columns or more, or two lists of columns that have none in common.");
    }
    return composed(
      pairs.map((pair) => pairAggregate(input, pair, { correlation: pearson, correlationTStat: pearsonT })),
    );
  },
);

export const weightedCorrelation = defineAggregate(
  {
    name: "weightedCorrelation",
    description: "The weighted correlation, as `<x>_<y>_<weight>_weightedCorrelation`.",
    parameters: WEIGHTED_PAIR,
  },
  ({ x, y, weight }, input) => pairAggregate(input, [x, y, weight], { weightedCorrelation: rawCorrelation }),
);
