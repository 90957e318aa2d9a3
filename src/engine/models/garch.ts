// GARCH(1,1) errors about an autoregressive mean: Bollerslev, "Generalized autoregressive conditional
// heteroskedasticity" (1986). The forecasts' variances are those of Baillie and Bollerslev (1992).
import {
  conditionalMean,
  filterGarch,
  garchCost,
  GarchLikelihood,
  type GarchParameters,
} from "../fitting/garch-likelihood.js";
import { regress } from "../fitting/least-squares.js";
import { areNegligible, filled, mean, rescaled, rootMeanSquare, tabulate, withoutMissing } from "../fitting/samples.js";
import { canSearch, Search } from "../fitting/search.js";
import * as p from "../parameters/parameters.js";
import { GIVEN_PARAMETERS, named, numbered, valuesNamed } from "./given-parameters.js";
import {
  defineModel,
  Failure,
  type Fit,
  type History,
  noFiniteFit,
  type Predictions,
  tooLarge,
  tooShort,
} from "./model.js";

/** Alpha and beta. A short or a calm series has peaks both where the variance is persistent and where it is not. */
const STARTS = [
  [0.1, 0.8],
  [0.02, 0.97],
  [0.3, 0.4],
  [0.1, 0],
  [0.001, 0.998],
  [0.6, 0.1],
] as const;

/** The parameters of the values divided by `unit`, whose squares are then ordinary numbers. */
interface Scaled extends GarchParameters {
  readonly unit: number;
  readonly isConverged: boolean;
}

function parameterNames(order: number): string[] {
  return ["intercept", ...numbered("ar", order), "omega", "alpha", "beta"];
}

function estimate(values: Float64Array, order: number): Scaled | Failure {
  const center = mean(values);
  const size = rootMeanSquare(rescaled(values, center, 1));
  const standard = rescaled(values, center, size);
  const lagged = Array.from({ length: order }, (_, lag) => standard.subarray(order - lag - 1, -lag - 1));
  const { solved, rank, residuals } = regress(standard.subarray(order), [filled(values.length - order, 1), ...lagged]);
  if (rank <= order) return new Failure("failed", "The lagged values are collinear. Give garch a lower ar.");
  const isPerfect = areNegligible(rescaled(residuals, 0, 1 / size), values);
  const spread = isPerfect ? 1 : rootMeanSquare(residuals);
  const plain = solved.coefficients();
  plain[0]! /= spread;

  let found = { mean: plain, omega: 0, alpha: 0, beta: 0, isConverged: true };
  if (!isPerfect) {
    const likelihood = new GarchLikelihood(rescaled(standard, 0, spread), order);
    const { point, isConverged } = new Search(likelihood).from(
      STARTS.map(([alpha, beta]) => likelihood.start(plain, alpha, beta)),
    );
    found = { ...likelihood.parametersAt(point), isConverged };
  }
  const unit = size * spread;
  found.mean[0]! += (center / unit) * found.mean.subarray(1).reduce((rest, coefficient) => rest - coefficient, 1);
  return { ...found, unit };
}

function fitWith(history: History, parameters: Scaled, k: number): Fit | Failure {
  const { mean, omega, alpha, beta, unit, isConverged } = parameters;
  const order = mean.length - 1;
  const values = rescaled(withoutMissing(history.values), 0, unit);
  const n = values.length - order;
  const [errors, variances] = [new Float64Array(n), new Float64Array(n)];
  const next = filterGarch(values, parameters, errors, variances);
  const logLikelihood = areNegligible(errors, values)
    ? Infinity
    : -garchCost(errors, variances) - n * (Math.log(2 * Math.PI) / 2 + Math.log(unit));
  if (!(logLikelihood > -Infinity)) return noFiniteFit("garch");
  return {
    sigma: unit * Math.sqrt(omega / (1 - alpha - beta)),
    logLikelihood,
    k,
    n,
    parameters: named(parameterNames(order), [unit * mean[0]!, ...mean.subarray(1), unit * unit * omega, alpha, beta]),
    isConverged,
    forecast: (horizon) => forecast(values, parameters, next, horizon),
    oneStepAhead() {
      const result = { mean: filled(history.values.length, NaN), sigma: filled(history.values.length, NaN) };
      const steps = [...history.values.keys()].filter((step) => !Number.isNaN(history.values[step]));
      steps.slice(order).forEach((step, at) => {
        result.mean[step] = unit * conditionalMean(mean, values, order + at);
        result.sigma[step] = unit * Math.sqrt(variances[at]!);
      });
      return result;
    },
  };
}

function forecast(
  values: Float64Array,
  { mean, omega, alpha, beta, unit }: Scaled,
  next: number,
  horizon: number,
): Predictions {
  const order = mean.length - 1;
  // Both begin with the `order` steps before the first forecast. An echo is what an error adds to a later value.
  const [path, echoes] = [new Float64Array(order + horizon), new Float64Array(order + horizon)];
  path.set(values.subarray(values.length - order));
  const variances = new Float64Array(horizon);
  for (let step = 0; step < horizon; step++) {
    path[order + step] = conditionalMean(mean, path, order + step);
    echoes[order + step] = step === 0 ? 1 : conditionalMean(mean.with(0, 0), echoes, order + step);
    variances[step] = step === 0 ? next : omega + (alpha + beta) * variances[step - 1]!;
  }
  return {
    mean: tabulate(horizon, (step) => unit * path[order + step]!),
    sigma: tabulate(horizon, (step) => {
      let sum = 0;
      for (let back = 0; back <= step; back++) sum += echoes[order + back]! ** 2 * variances[step - back]!;
      return unit * Math.sqrt(sum);
    }),
  };
}

function readParameters(given: ReadonlyMap<string, number>, order: number): Scaled {
  const values = valuesNamed(given, parameterNames(order), "garch");
  const [omega, alpha, beta] = [values.at(-3)!, values.at(-2)!, values.at(-1)!];
  if (omega > 0 && alpha >= 0 && beta >= 0 && alpha + beta < 1)
    return { mean: values.slice(0, -3), omega, alpha, beta, unit: 1, isConverged: true };
  throw p.invalid(
    "garch's parameters give no finite variance. Give omega > 0, alpha ≥ 0, beta ≥ 0 and alpha + beta < 1.",
  );
}

export const garch = defineModel(
  {
    name: "garch",
    description: "GARCH(1,1) with Gaussian errors, about an autoregressive mean. Its `sigma` is the volatility.",
    parameters: {
      ar: p.withDefault(p.wholeNumber(0, 100), 0, "The number of autoregressive terms in the mean."),
      parameters: GIVEN_PARAMETERS,
    },
  },
  ({ ar, parameters }) => {
    const given = parameters && readParameters(parameters, ar);
    const k = given ? 0 : ar + 4;
    return {
      cost: given ? 2 : 30,
      fit(history) {
        if (history.samples < ar + k + 2) return tooShort("garch", ar + k + 2, history);
        if (!canSearch(history.samples, k)) return tooLarge("garch");
        const found = given ?? estimate(withoutMissing(history.values), ar);
        return found instanceof Failure ? found : fitWith(history, found, k);
      },
    };
  },
);
