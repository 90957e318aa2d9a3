// Two tests of a regression's residuals. Each is n·R² of a second regression, and about χ².
import { defineAggregate } from "../aggregation/aggregate.js";
import { chiSquaredTail } from "../fitting/distributions.js";
import { regress } from "../fitting/least-squares.js";
import { areNegligible, centered, dot, filled, tabulate } from "../fitting/samples.js";
import * as p from "../parameters/parameters.js";
import { lagCount, onValues, testFields } from "./on-values.js";

const REGRESSION = {
  y: p.required(p.columnName, "The column of numbers to explain."),
  xs: p.required(p.columnNames, "The columns of numbers that explain it, beside an intercept."),
};

/** With an intercept. Undefined for collinear regressors, and where they leave no degree of freedom. */
function residualsOf(target: Float64Array, regressors: readonly Float64Array[]): Float64Array | undefined {
  if (target.length <= regressors.length + 1) return undefined;
  const { rank, residuals } = regress(target, [filled(target.length, 1), ...regressors]);
  return rank > regressors.length ? residuals : undefined;
}

/** `second` gives the target and the regressors of the second regression, from the first one's residuals. */
function multiplierTest(
  y: Float64Array,
  xs: readonly Float64Array[],
  degrees: number,
  second: (residuals: Float64Array) => [Float64Array, readonly Float64Array[]],
): number[] | undefined {
  const residuals = y.length > degrees ? residualsOf(y, xs) : undefined;
  if (!residuals || areNegligible(residuals, y)) return undefined;
  const [target, regressors] = second(residuals);
  const [deviations, left] = [centered(target), residualsOf(target, regressors)];
  if (!left || areNegligible(deviations, target)) return undefined;
  const statistic = y.length * Math.max(0, 1 - dot(left, left) / dot(deviations, deviations));
  return [statistic, chiSquaredTail(statistic, degrees)];
}

/** Breusch (1978) and Godfrey (1978). Residuals before the first are 0. */
export const breuschGodfrey = defineAggregate(
  {
    name: "breuschGodfrey",
    description:
      "Tests a regression's residuals for autocorrelation, as `<y>_breuschGodfrey` and `<y>_breuschGodfreyPValue`. " +
      "A small p says that there is some.",
    parameters: { ...REGRESSION, lags: p.withDefault(lagCount(1), 1, "The greatest lag, in rows.") },
  },
  ({ y, xs, lags }, input) =>
    onValues(input, "breuschGodfrey", [y, ...xs], testFields(y, "breuschGodfrey"), (values, ...regressors) =>
      multiplierTest(values, regressors, lags, (residuals) => {
        const earlier = Array.from({ length: lags }, (_, lag) =>
          tabulate(values.length, (at) => (at > lag ? residuals[at - lag - 1]! : 0)),
        );
        return [residuals, [...regressors, ...earlier]];
      }),
    ),
);

/** As in Koenker, "A note on studentizing a test for heteroscedasticity" (1981). */
export const breuschPagan = defineAggregate(
  {
    name: "breuschPagan",
    description:
      "Tests whether the variance of a regression's residuals depends on its regressors, as `<y>_breuschPagan` and " +
      "`<y>_breuschPaganPValue`. A small p says that it does.",
    parameters: REGRESSION,
  },
  ({ y, xs }, input) => {
    if (xs.length === 0) throw p.invalid("breuschPagan's xs is empty. Name one column or more.");
    return onValues(input, "breuschPagan", [y, ...xs], testFields(y, "breuschPagan"), (values, ...regressors) =>
      multiplierTest(values, regressors, xs.length, (residuals) => [
        residuals.map((error) => error * error),
        regressors,
      ]),
    );
  },
);
