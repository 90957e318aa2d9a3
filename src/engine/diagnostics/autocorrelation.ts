import { defineAggregate, type AggregateDefinition } from "../aggregation/aggregate.js";
import { NUMBERS } from "../aggregation/numeric-input.js";
import { chiSquaredTail } from "../fitting/distributions.js";
import { stepUp } from "../fitting/polynomials.js";
import { autocorrelations, differenced, dot, filled } from "../fitting/samples.js";
import * as p from "../parameters/parameters.js";
import { arrayOf, field } from "../types/data-type.js";
import { isConstant, lagCount, onValues, testFields } from "./on-values.js";

const LAGS = p.required(lagCount(0), "The greatest lag, in rows.");

/** By the recursion of Durbin (1960) and Levinson. */
function partialsOf(correlations: Float64Array): Float64Array {
  const partials = filled(correlations.length, 1);
  const coefficients = new Float64Array(correlations.length);
  for (let lag = 1, variance = 1; lag < correlations.length; lag++) {
    let unexplained = correlations[lag]!;
    for (let back = 1; back < lag; back++) unexplained -= coefficients[back - 1]! * correlations[lag - back]!;
    partials[lag] = coefficients[lag - 1] = unexplained / variance;
    stepUp(coefficients, lag - 1);
    variance *= 1 - partials[lag]! ** 2;
  }
  return partials;
}

/** A lag that no two rows are apart has no value. */
function byLag(
  name: string,
  description: string,
  from: (correlations: Float64Array) => Float64Array,
): AggregateDefinition {
  return defineAggregate(
    { name, description, parameters: { column: NUMBERS, lags: LAGS } },
    ({ column, lags }, input) =>
      onValues(input, name, [column], [field(`${column}_${name}`, arrayOf("double"))], (values) => {
        if (isConstant(values)) return undefined;
        const result = filled(lags + 1, NaN);
        result.set(from(autocorrelations(values, Math.min(lags, values.length - 1))));
        return [result];
      }),
  );
}

export const acf = byLag("acf", "The autocorrelations from lag 0 on, as the array `<column>_acf`.", (same) => same);

export const pacf = byLag(
  "pacf",
  "The partial autocorrelations from lag 0 on, as the array `<column>_pacf`.",
  partialsOf,
);

/** Ljung and Box, "On a measure of lack of fit in time series models" (1978). */
export const ljungBox = defineAggregate(
  {
    name: "ljungBox",
    description:
      "Tests for autocorrelation, as `<column>_ljungBox` and `<column>_ljungBoxPValue`. A small p says that there is some.",
    parameters: {
      column: NUMBERS,
      lags: p.required(lagCount(1), "The greatest lag, in rows."),
      ddof: p.withDefault(
        lagCount(0),
        0,
        "Degrees of freedom to take off, such as p + q for the residuals of an ARIMA.",
      ),
    },
  },
  ({ column, lags, ddof }, input) =>
    onValues(input, "ljungBox", [column], testFields(column, "ljungBox"), (values) => {
      const n = values.length;
      if (lags >= n || isConstant(values)) return undefined;
      const sum = autocorrelations(values, lags).reduce(
        (total, r, lag) => (lag > 0 ? total + (r * r) / (n - lag) : 0),
        0,
      );
      const statistic = n * (n + 2) * sum;
      return [statistic, chiSquaredTail(statistic, lags - ddof)];
    }),
);

/** Durbin and Watson, "Testing for serial correlation in least squares regression" (1950). */
export const durbinWatson = defineAggregate(
  {
    name: "durbinWatson",
    description:
      "The Durbin-Watson statistic of residuals, as `<column>_durbinWatson`. It is near 2 where they are not autocorrelated.",
    parameters: { column: NUMBERS },
  },
  ({ column }, input) =>
    onValues(input, "durbinWatson", [column], [field(`${column}_durbinWatson`, "double")], (values) => {
      const changes = differenced(values);
      return changes.length > 0 ? [dot(changes, changes) / dot(values, values)] : undefined;
    }),
);
