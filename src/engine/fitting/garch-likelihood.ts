// Bollerslev, "Generalized autoregressive conditional heteroskedasticity" (1986), started as in the benchmark of
// Fiorentini, Calzolari and Panattoni (1996).
import { filled, sumOfLogs } from "./samples.js";
import type { Likelihood } from "./search.js";

export interface GarchParameters {
  /** The intercept, and then the autoregressive coefficients. */
  readonly mean: Float64Array;
  omega: number;
  alpha: number;
  beta: number;
}

/** Of alpha, and of beta's share of what alpha leaves. So their sum stays under 1. */
const MOST_SHARE = 1 - 1e-6;
/** Where the errors' mean square is about 1. */
const [LEAST_LOG_OMEGA, MOST_LOG_OMEGA] = [-30, 5];

/** The mean of step `at`, from the values before it. */
export function conditionalMean(mean: Float64Array, values: Float64Array, at: number): number {
  let sum = mean[0]!;
  for (let lag = 1; lag < mean.length; lag++) sum += mean[lag]! * values[at - lag]!;
  return sum;
}

/** Writes the errors of all values but the first few, and their variances. Gives the variance of the next. */
export function filterGarch(
  values: Float64Array,
  { mean, omega, alpha, beta }: GarchParameters,
  errors: Float64Array,
  variances: Float64Array,
): number {
  const order = mean.length - 1;
  let squares = 0;
  for (let at = 0; at < errors.length; at++) {
    errors[at] = values[order + at]! - conditionalMean(mean, values, order + at);
    squares += errors[at]! * errors[at]!;
  }
  let variance = omega + ((alpha + beta) * squares) / errors.length;
  for (let at = 0; at < errors.length; at++) {
    variances[at] = variance;
    variance = omega + alpha * errors[at]! * errors[at]! + beta * variance;
  }
  return variance;
}

/** −logL without its constant. It standardizes the errors. */
export function garchCost(errors: Float64Array, variances: Float64Array): number {
  let squares = 0;
  for (let at = 0; at < errors.length; at++) {
    errors[at]! /= Math.sqrt(variances[at]!);
    squares += errors[at]! * errors[at]!;
  }
  return (squares + sumOfLogs(variances)) / 2;
}

/** The variables are those of the mean, then ln omega, alpha, and beta's share. The errors must be of the size 1. */
export class GarchLikelihood implements Likelihood {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly count: number;
  readonly work: number;
  private readonly parameters: GarchParameters;
  private readonly variances: Float64Array;

  constructor(
    private readonly values: Float64Array,
    order: number,
  ) {
    this.lower = Float64Array.from([...filled(order + 1, -Infinity), LEAST_LOG_OMEGA, 0, 0]);
    this.upper = Float64Array.from([...filled(order + 1, Infinity), MOST_LOG_OMEGA, MOST_SHARE, MOST_SHARE]);
    this.count = values.length - order;
    this.work = (order + 15) * this.count;
    this.parameters = { mean: new Float64Array(order + 1), omega: NaN, alpha: NaN, beta: NaN };
    this.variances = new Float64Array(this.count);
  }

  /** The point with these parameters, and a variance of 1 in the long run. */
  start(mean: Float64Array, alpha: number, beta: number): number[] {
    return [...mean, Math.log(1 - alpha - beta), alpha, beta / (1 - alpha)];
  }

  /** Valid until the next call of this or of `cost`. */
  parametersAt(point: Float64Array): GarchParameters {
    const { parameters } = this;
    const { length } = parameters.mean;
    for (let at = 0; at < length; at++) parameters.mean[at] = point[at]!;
    parameters.omega = Math.exp(point[length]!);
    parameters.alpha = point[length + 1]!;
    parameters.beta = point[length + 2]! * (1 - parameters.alpha);
    return parameters;
  }

  cost(point: Float64Array, errors: Float64Array): number {
    filterGarch(this.values, this.parametersAt(point), errors, this.variances);
    return garchCost(errors, this.variances);
  }
}
