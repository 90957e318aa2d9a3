// Said and Dickey, "Testing for unit roots in autoregressive-moving average models of unknown order" (1984).
import { defineAggregate } from "../aggregation/aggregate.js";
import { NUMBERS } from "../aggregation/numeric-input.js";
import { normalCdf } from "../fitting/distributions.js";
import { regress } from "../fitting/least-squares.js";
import { areNegligible, centered, differenced, dot } from "../fitting/samples.js";
import * as p from "../parameters/parameters.js";
import { field } from "../types/data-type.js";
import { isConstant, lagCount, onValues, testFields } from "./on-values.js";
import { type Trend, TREND_TERMS, trendColumns } from "./trends.js";

/** p is 0 below `least` and 1 above `most`. Between them its normal quantile is one of two polynomials in t. */
interface Approximation {
  readonly least: number;
  readonly most: number;
  /** The t up to which `low` holds. */
  readonly split: number;
  readonly low: readonly number[];
  readonly high: readonly number[];
}

/** MacKinnon, "Approximate asymptotic distribution functions for unit-root and cointegration tests" (1994). */
const MACKINNON: Record<Trend, Approximation> = {
  none: {
    least: -19.04,
    split: -1.04,
    most: Infinity,
    low: [0.6344, 1.2378, 0.032496],
    high: [0.4797, 0.93557, -0.06999, 0.033066],
  },
  constant: {
    least: -18.83,
    split: -1.61,
    most: 2.74,
    low: [2.1659, 1.4412, 0.038269],
    high: [1.7339, 0.93202, -0.12745, -0.010368],
  },
  linear: {
    least: -16.18,
    split: -2.89,
    most: 0.7,
    low: [3.2512, 1.6047, 0.049588],
    high: [2.5261, 0.61654, -0.37956, -0.060285],
  },
  quadratic: {
    least: -17.17,
    split: -3.21,
    most: 0.54,
    low: [4.0003, 1.658, 0.048288],
    high: [3.0778, 0.49529, -0.41477, -0.059359],
  },
};

function pValue(t: number, { least, most, split, low, high }: Approximation): number {
  if (t < least || t > most) return Number(t > most);
  return normalCdf((t <= split ? low : high).reduceRight((sum, coefficient) => sum * t + coefficient));
}

/** The columns of the test's regression, for the rows that have so many earlier changes. */
function columnsOf(
  values: Float64Array,
  trend: Trend,
  lags: number,
): { changes: Float64Array; level: Float64Array; trends: Float64Array[]; earlier: Float64Array[] } {
  const all = differenced(values);
  return {
    changes: all.subarray(lags),
    level: values.subarray(lags, -1),
    trends: trendColumns(trend, all.length - lags),
    earlier: Array.from({ length: lags }, (_, lag) => all.subarray(lags - lag - 1, -lag - 1)),
  };
}

/** The regressions are nested, so the largest gives every one's sum of squares. */
function lagsByAic(values: Float64Array, trend: Trend): number | undefined {
  const n = values.length;
  const most = Math.min(Math.ceil(12 * (n / 100) ** 0.25), Math.floor(n / 2) - 1 - TREND_TERMS[trend]);
  if (most < 0) return undefined;
  const { changes, level, trends, earlier } = columnsOf(values, trend, most);
  const rows = changes.length;
  // Each regression must leave a degree of freedom.
  const { solved, rank, residuals } = regress(changes, [...trends, level, ...earlier].slice(0, rows - 1));
  let squares = dot(residuals, residuals);
  let [best, leastAic] = [0, Infinity];
  for (let size = rank; size > trends.length; size--) {
    const aic = rows * Math.log(squares) + 2 * size;
    if (aic <= leastAic) [best, leastAic] = [size - trends.length - 1, aic];
    squares += solved.effect(size - 1) ** 2;
  }
  return best;
}

/** The t of the level, or undefined. */
function statistic(values: Float64Array, trend: Trend, lags: number): number | undefined {
  const size = TREND_TERMS[trend] + lags + 1;
  const degrees = values.length - 1 - lags - size;
  if (degrees < 1) return undefined;
  const { changes, level, trends, earlier } = columnsOf(values, trend, lags);
  const { solved, rank, residuals } = regress(changes, [...trends, ...earlier, level]);
  if (rank < size || areNegligible(residuals, values)) return undefined;
  return solved.effect(size - 1) / Math.sqrt(dot(residuals, residuals) / degrees);
}

export const adf = defineAggregate(
  {
    name: "adf",
    description:
      "The augmented Dickey-Fuller test, as `<column>_adf`, `<column>_adfPValue` and `<column>_adfLags`. A small p " +
      "says that the series has no unit root.",
    parameters: {
      column: NUMBERS,
      trend: p.withDefault(
        p.oneOf("none", "constant", "linear", "quadratic"),
        "constant",
        "The regression's terms in time.",
      ),
      lags: p.optional(lagCount(0), "How many earlier changes it takes. By default the number with the least AIC."),
    },
  },
  ({ column, trend, lags }, input) =>
    onValues(input, "adf", [column], [...testFields(column, "adf"), field(`${column}_adfLags`, "integer")], (given) => {
      if (isConstant(given)) return undefined;
      const values = trend === "none" ? given : centered(given);
      const used = lags ?? lagsByAic(values, trend);
      const t = used === undefined ? undefined : statistic(values, trend, used);
      return t === undefined ? undefined : [t, pValue(t, MACKINNON[trend]), used!];
    }),
);
