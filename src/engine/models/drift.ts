// Hyndman and Athanasopoulos, "Forecasting: principles and practice" (2021), sections 5.2 and 5.5.
import { differenced, interpolated, rescaled, tabulate } from "../fitting/samples.js";
import { defineModel, type Failure, type Fit, type History, tooShort, withoutLikelihood, withSigma } from "./model.js";

function fit(history: History): Fit | Failure {
  if (history.samples < 2) return tooShort("drift", 2, history);
  const values = interpolated(history.values);
  const last = values.at(-1)!;
  const change = (last - values[0]!) / (values.length - 1);
  const estimate = withoutLikelihood(rescaled(differenced(values), change, 1), 2);
  const { sigma, n } = estimate;
  return {
    ...estimate,
    parameters: { drift: change },
    isConverged: true,
    forecast: (horizon) => ({
      mean: tabulate(horizon, (step) => last + (step + 1) * change),
      sigma: tabulate(horizon, (step) => sigma * Math.sqrt((step + 1) * (1 + (step + 1) / n))),
    }),
    oneStepAhead: () =>
      withSigma(
        tabulate(values.length, (at) => (values[at - 1] ?? NaN) + change),
        sigma,
      ),
  };
}

export const drift = defineModel(
  { name: "drift", description: "Goes on from the last value by the mean change.", parameters: {} },
  () => ({ cost: 1, fit }),
);
