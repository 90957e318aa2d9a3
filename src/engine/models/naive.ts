// The benchmarks of Hyndman and Athanasopoulos, "Forecasting: principles and practice" (2021), sections 5.2 and 5.5.
import { differenced, interpolated, tabulate } from "../fitting/samples.js";
import { defineModel, type Fit, type History, withoutLikelihood, withSigma } from "./model.js";

/** Each value is predicted by the one `lag` steps before it. */
export function repeating(history: History, lag: number): Fit {
  const values = interpolated(history.values);
  const estimate = withoutLikelihood(differenced(values, lag), 1);
  return {
    ...estimate,
    parameters: {},
    isConverged: true,
    forecast: (horizon) => ({
      mean: tabulate(horizon, (step) => values[values.length - lag + (step % lag)]!),
      sigma: tabulate(horizon, (step) => estimate.sigma * Math.sqrt(Math.ceil((step + 1) / lag))),
    }),
    oneStepAhead: () =>
      withSigma(
        tabulate(values.length, (at) => values[at - lag] ?? NaN),
        estimate.sigma,
      ),
  };
}

export const naive = defineModel({ name: "naive", description: "Repeats the last value.", parameters: {} }, () => ({
  cost: 1,
  fit: (history) => repeating(history, 1),
}));
