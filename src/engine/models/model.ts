import { areNegligible, filled, minus, rootMeanSquare, withoutMissing } from "../fitting/samples.js";
import * as p from "../parameters/parameters.js";

/** A model as plain data. */
export type ModelSpec = { readonly name: string; readonly args: p.Arguments; readonly as?: string | undefined };

/** One key's values, a step apart. They are finite or NaN, not all equal, and neither the first nor the last is missing. */
export interface History {
  readonly values: Float64Array;
  /** How many are not missing. */
  readonly samples: number;
  readonly period: number;
  /** A column's values at the same steps, and at those that will be forecast. */
  regressor(name: string): Float64Array;
}

/** In the order in which they are looked for. */
export const FAILURES = ["duplicateTimes", "irregular", "invalidValues", "tooShort", "failed"] as const;

/** Why a key has no result. It is returned and not thrown, since it is as much a result as any. */
export class Failure {
  constructor(
    readonly status: (typeof FAILURES)[number],
    /** The cause and the cure. */
    readonly message: string,
  ) {}
}

/** NaN where there is none. */
export interface Predictions {
  readonly mean: Float64Array;
  readonly sigma: Float64Array;
}

export interface Estimate {
  /** The root of `sigma2`. */
  readonly sigma: number;
  /** Infinity for a perfect fit, so that it wins any selection. NaN where the model has none. */
  readonly logLikelihood: number;
  /** The numbers of estimated parameters, with the variance, and of errors. */
  readonly k: number;
  readonly n: number;
}

export interface Fit extends Estimate {
  readonly form?: string;
  readonly parameters: Readonly<Record<string, number>>;
  readonly isConverged: boolean;
  /** For the steps after the last value. */
  forecast(horizon: number): Predictions;
  /** For each step of the history, from the values before it. */
  oneStepAhead(): Predictions;
}

/** A model whose arguments are checked. */
export interface Model {
  /** About how many times as long it takes for a row as an ordinary operator does. */
  readonly cost: number;
  readonly regressors?: readonly string[];
  readonly needsPositiveValues?: boolean;
  /** Set where its fit has nothing but forecasts. */
  readonly onlyForecasts?: boolean;
  fit(history: History): Fit | Failure;
}

export interface ModelDefinition extends p.Declaration {
  prepare(args: p.Arguments): Model;
}

export function defineModel<Declared extends p.Parameters>(
  declaration: p.Declaration<Declared>,
  prepare: (args: p.Parsed<Declared>) => Model,
): ModelDefinition {
  return {
    ...declaration,
    // Models are written alike in every interface, so the names of their parameters are plain text.
    prepare: (args) => prepare(p.parseArguments(declaration.parameters, args, declaration.name, String)),
  };
}

export function tooShort(model: string, needed: number, { samples }: History): Failure {
  return new Failure(
    "tooShort",
    `${model} needs ${needed} values, and the series has ${samples}. Give it more history, or use a simpler model.`,
  );
}

export function noFiniteFit(model: string): Failure {
  return new Failure(
    "failed",
    `${model} has no finite result for this series. Look for extreme values, or use a simpler model.`,
  );
}

export function tooLarge(model: string): Failure {
  return new Failure(
    "failed",
    `${model} is too large to fit to this series. Resample to a longer step, or give a shorter period or history.`,
  );
}

export function akaikeIC({ logLikelihood, k }: Estimate): number {
  return 2 * k - 2 * logLikelihood;
}

export function correctedAkaikeIC(estimate: Estimate): number {
  const { k, n } = estimate;
  return akaikeIC(estimate) + (2 * k * (k + 1)) / (n - k - 1);
}

export function bayesIC({ logLikelihood, k, n }: Estimate): number {
  return k * Math.log(n) - 2 * logLikelihood;
}

/** For a model that reports no likelihood. Missing innovations do not count. */
export function withoutLikelihood(innovations: Float64Array, k: number): Estimate {
  const n = withoutMissing(innovations).length;
  const sigma = n >= k ? rootMeanSquare(innovations) * Math.sqrt(n / (n - k + 1)) : NaN;
  return { sigma, logLikelihood: NaN, k, n };
}

/**
 * The Gaussian likelihood at its best variance. `spreads` are the standard deviations of the predictions, in units of
 * sigma. A step does not count if its value or its spread is missing.
 */
export function gaussianEstimate(
  values: Float64Array,
  predictions: Float64Array,
  spreads: Float64Array,
  k: number,
): Estimate {
  const errors = minus(values, predictions);
  const innovations = new Float64Array(errors.length);
  let [logs, count] = [0, 0];
  for (let at = 0; at < errors.length; at++) {
    innovations[at] = errors[at]! / spreads[at]!;
    if (Number.isNaN(values[at]) || Number.isNaN(spreads[at])) continue;
    logs += Math.log(spreads[at]!);
    count++;
  }
  const estimate = withoutLikelihood(innovations, k);
  // A filter that has overflowed gives NaN, which must not pass for missing values.
  if (estimate.n < count || !Number.isFinite(estimate.sigma)) return { ...estimate, sigma: NaN };
  if (areNegligible(errors, values)) return { ...estimate, logLikelihood: Infinity };
  const perError = (Math.log(2 * Math.PI) + 1) / 2 + Math.log(rootMeanSquare(innovations));
  return { ...estimate, logLikelihood: -count * perError - logs };
}

/** One sigma for every step that has a prediction. */
export function withSigma(mean: Float64Array, sigma: number): Predictions {
  return { mean, sigma: filled(mean.length, sigma).map((same, at) => (Number.isNaN(mean[at]) ? NaN : same)) };
}
