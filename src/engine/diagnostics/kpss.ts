// Kwiatkowski, Phillips, Schmidt and Shin, "Testing the null hypothesis of stationarity against the alternative of a
// unit root" (1992). The critical values are their table 1.
import { defineAggregate } from "../aggregation/aggregate.js";
import { NUMBERS } from "../aggregation/numeric-input.js";
import { regress } from "../fitting/least-squares.js";
import { areNegligible, centered, dot } from "../fitting/samples.js";
import * as p from "../parameters/parameters.js";
import { field } from "../types/data-type.js";
import { isConstant, lagCount, onValues, testFields } from "./on-values.js";
import { trendColumns } from "./trends.js";

const P_VALUES = [0.1, 0.05, 0.025, 0.01];
const CRITICAL = { constant: [0.347, 0.463, 0.574, 0.739], linear: [0.119, 0.146, 0.176, 0.216] };

/** NaN where the trend is all that there is, and where there are no more values than lags. */
export function kpssStatistic(values: Float64Array, trend: keyof typeof CRITICAL, lags: number): number {
  const n = values.length;
  const deviations = centered(values);
  const { residuals } = regress(deviations, trendColumns(trend, n));
  if (lags >= n || isConstant(values) || areNegligible(residuals, deviations)) return NaN;
  let [sum, squaredSums] = [0, 0];
  for (const residual of residuals) squaredSums += (sum += residual) ** 2;
  let longRun = dot(residuals, residuals);
  for (let lag = 1; lag <= lags; lag++) longRun += 2 * (1 - lag / (lags + 1)) * dot(residuals.subarray(lag), residuals);
  return squaredSums / (n * longRun);
}

function pValue(statistic: number, critical: readonly number[]): number {
  const above = critical.findIndex((value) => statistic < value);
  if (above <= 0) return P_VALUES.at(above)!;
  const share = (statistic - critical[above - 1]!) / (critical[above]! - critical[above - 1]!);
  return P_VALUES[above - 1]! + share * (P_VALUES[above]! - P_VALUES[above - 1]!);
}

export const kpss = defineAggregate(
  {
    name: "kpss",
    description:
      "The KPSS test, as `<column>_kpss`, `<column>_kpssPValue` and `<column>_kpssLags`. A small p says that the " +
      "series is not stationary. The p stays within 0.01 and 0.1.",
    parameters: {
      column: NUMBERS,
      trend: p.withDefault(p.oneOf("constant", "linear"), "constant", "What the series is stationary about."),
      lags: p.optional(lagCount(0), "Of the long-run variance. By default ⌊4 (n/100)^¼⌋."),
    },
  },
  ({ column, trend, lags }, input) =>
    onValues(
      input,
      "kpss",
      [column],
      [...testFields(column, "kpss"), field(`${column}_kpssLags`, "integer")],
      (values) => {
        const used = lags ?? Math.floor(4 * (values.length / 100) ** 0.25);
        const statistic = kpssStatistic(values, trend, used);
        return Number.isNaN(statistic) ? undefined : [statistic, pValue(statistic, CRITICAL[trend]), used];
      },
    ),
);
