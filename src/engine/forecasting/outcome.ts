// The statuses of one key under one model.
import { filled } from "../fitting/samples.js";
import type { NamedModel } from "../models/index.js";
import { Failure, type Fit, noFiniteFit, type Predictions } from "../models/model.js";
import type { Training } from "./key-series.js";

export interface Status {
  readonly status: Failure["status"] | "constant" | "notConverged" | "fallback" | "ok";
  readonly message: string | null;
}

export const OK: Status = { status: "ok", message: null };

export const CONSTANT: Status = {
  status: "constant",
  message: "All values are equal, so there is nothing to fit. Check that their source is not stuck.",
};

const NOT_CONVERGED: Status = {
  status: "notConverged",
  message: "The search reached its bound on work, and its best point is used. Try a model with fewer parameters.",
};

function constantFit(value: number, steps: number): Fit {
  const same = (length: number): Predictions => ({ mean: filled(length, value), sigma: filled(length, 0) });
  return {
    ...{ sigma: 0, logLikelihood: NaN, k: NaN, n: NaN },
    parameters: {},
    isConverged: true,
    forecast: same,
    oneStepAhead: () => same(steps),
  };
}

export function fitModel(model: NamedModel, training: Training): (Status & { readonly fit: Fit }) | Failure {
  const obstacle = training.obstacle(model);
  if (obstacle) return obstacle;
  const { constant } = training;
  if (constant !== undefined) return { ...CONSTANT, fit: constantFit(constant, training.values.length) };
  const fit = model.fit(training);
  if (fit instanceof Failure) return fit;
  if (fit.sigma === Infinity || !Object.values(fit.parameters).every(Number.isFinite)) return noFiniteFit(model.name);
  return { ...(fit.isConverged ? OK : NOT_CONVERGED), fit };
}

/** The forecasts of the steps after the cutoff. */
export function forecastWith(
  model: NamedModel,
  training: Training,
  fallback?: NamedModel,
): (Status & Predictions) | Failure {
  const outcome = forecastOnce(model, training);
  if (!(outcome instanceof Failure) || !fallback) return outcome;
  const replaced = forecastOnce(fallback, training);
  return replaced instanceof Failure ? outcome : { ...replaced, status: "fallback", message: outcome.message };
}

function forecastOnce(model: NamedModel, training: Training): (Status & Predictions) | Failure {
  const outcome = fitModel(model, training);
  if (outcome instanceof Failure) return outcome;
  const { gap, horizon } = training;
  const all = outcome.fit.forecast(gap + horizon);
  const [mean, sigma] = [all.mean.subarray(gap), all.sigma.subarray(gap)];
  // Only a fit with too few errors for a variance may have none.
  const isSigmaLost = sigma.includes(Infinity) || (sigma.includes(NaN) && !Number.isNaN(outcome.fit.sigma));
  if (!mean.every(Number.isFinite) || isSigmaLost) return noFiniteFit(model.name);
  return { status: outcome.status, message: outcome.message, mean, sigma };
}
