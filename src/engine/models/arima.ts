// A regression with seasonal ARIMA errors: Box and Jenkins, "Time series analysis: forecasting and control" (1970).
import { ArimaFilter } from "../fitting/arima-filter.js";
import { ArimaLikelihood, ArimaSample } from "../fitting/arima-likelihood.js";
import { searchWidely } from "../fitting/arima-peaks.js";
import { Arma, type ArmaOrders, coefficientCount, hasArmaRootsBeyond, stateSize } from "../fitting/arma.js";
import { differencing } from "../fitting/polynomials.js";
import { filled, interpolated, minus, tabulate } from "../fitting/samples.js";
import { canSearch, type Peak, Search } from "../fitting/search.js";
import * as p from "../parameters/parameters.js";
import { GIVEN_PARAMETERS, named, numbered, valuesNamed } from "./given-parameters.js";
import {
  defineModel,
  Failure,
  type Fit,
  gaussianEstimate,
  type History,
  noFiniteFit,
  tooLarge,
  tooShort,
} from "./model.js";

export interface ArimaForm extends ArmaOrders {
  readonly d: number;
  readonly D: number;
  readonly constant: boolean;
  readonly xs: readonly string[];
}

/** The filter's work for each step grows with the square of its state. */
const MOST_STATES = 1200;
const MOST_ORDER = 100;

export const REGRESSORS = p.withDefault(
  p.columnNames,
  [],
  "Columns of numbers to regress on. Rows after the last value give those of the forecasts.",
);

export const COLLINEAR = new Failure(
  "failed",
  "The regressors are collinear with one another or with the constant, or the differences leave nothing of one. Leave one out of xs.",
);

function formText({ p, d, q, P, D, Q }: ArimaForm, period: number): string {
  return `ARIMA(${p},${d},${q})${P + D + Q > 0 ? `(${P},${D},${Q})[${period}]` : ""}`;
}

/** The coefficients of the errors, and then those of the regressors. */
function parameterNames({ p, d, q, P, D, Q, constant, xs }: ArimaForm): string[] {
  return [
    ...[...numbered("ar", p), ...numbered("ma", q), ...numbered("sar", P), ...numbered("sma", Q)],
    ...(constant ? [d + D === 0 ? "mean" : "drift"] : []),
    ...xs.map((name) => `beta_${name}`),
  ];
}

export function parameterCount(form: ArimaForm): number {
  return coefficientCount(form) + Number(form.constant) + form.xs.length;
}

function lagsOf({ d, D }: ArimaForm, period: number): number[] {
  return [...filled(d, 1), ...filled(D, period)];
}

function regressorsOf(history: History, { d, D, constant, xs }: ArimaForm, steps: number): Float64Array[] {
  const own = constant ? [tabulate(steps, (at) => (d + D === 0 ? 1 : at))] : [];
  return [...own, ...xs.map((name) => history.regressor(name))];
}

/** Why the form cannot be fitted to the history with so many estimated parameters, if it cannot. */
export function obstacle(history: History, form: ArimaForm, estimated = parameterCount(form)): Failure | undefined {
  const { samples, period } = history;
  const lost = form.d + form.D * period;
  if (samples - lost < estimated + 3) return tooShort(formText(form, period), lost + estimated + 3, history);
  const fits = stateSize(form, period) + lost <= MOST_STATES && canSearch(samples, estimated);
  return fits ? undefined : tooLarge(formText(form, period));
}

export function sampleOf(history: History, form: ArimaForm): ArimaSample {
  const { values, period } = history;
  return new ArimaSample(values, regressorsOf(history, form, values.length), lagsOf(form, period), period);
}

/** `choose` runs the search, and says which of its peaks to take. */
export function estimateArima(history: History, form: ArimaForm, choose: (search: Search) => Peak): Fit | Failure {
  const sample = sampleOf(history, form);
  if (sample.isCollinear) return COLLINEAR;
  const likelihood = new ArimaLikelihood(sample, form);
  const { point, isConverged } = sample.isExplained
    ? { point: filled(coefficientCount(form), 0), isConverged: true }
    : choose(new Search(likelihood));
  const parameters = Float64Array.from([...likelihood.coefficientsAt(point), ...likelihood.betasAt(point)]);
  return fitWith(history, form, parameters, parameters.length + 1, isConverged);
}

function fitWith(
  history: History,
  form: ArimaForm,
  parameters: Float64Array,
  k: number,
  isConverged: boolean,
): Fit | Failure {
  const { values, period } = history;
  const { length } = values;
  const arma = new Arma(form, period);
  if (!arma.set(parameters)) return noFiniteFit(formText(form, period));
  const filter = new ArimaFilter(arma, differencing(lagsOf(form, period)), 1);
  const betas = parameters.subarray(coefficientCount(form));

  /** For the history, and so many steps after it. */
  const predict = (
    ahead: number,
    fill = (errors: Float64Array) => errors,
  ): { means: Float64Array; spreads: Float64Array } => {
    const regressors = regressorsOf(history, form, length + ahead);
    const explained = tabulate(length + ahead, (at) =>
      betas.reduce((sum, beta, x) => sum + beta * regressors[x]![at]!, 0),
    );
    const { predictions, variances } = filter.predict(fill(minus(values, explained)), ahead);
    const means = predictions.map((prediction, at) => prediction + explained[at]!);
    // A variance that rounding took below 0 must spoil the fit, and not pass for a missing step.
    const spreads = variances.map((variance, at) =>
      Number.isNaN(explained[at]) ? NaN : Math.sqrt(Math.max(variance, 0)),
    );
    return { means, spreads };
  };
  const past = predict(0);
  const estimate = gaussianEstimate(values, past.means, past.spreads, k);
  if (Number.isNaN(estimate.logLikelihood)) return noFiniteFit(formText(form, period));
  const sigmas = (spreads: Float64Array): Float64Array => spreads.map((spread) => spread * estimate.sigma);
  return {
    ...estimate,
    form: formText(form, period),
    parameters: named(parameterNames(form), parameters),
    isConverged,
    forecast(horizon) {
      const { means, spreads } = predict(horizon);
      // Seasonal differences say nothing of a step that never has a value, such as a shop's Sunday.
      const bridged = means.includes(NaN, length) ? predict(horizon, interpolated) : undefined;
      for (let at = length; bridged && at < means.length; at++)
        if (Number.isNaN(means[at])) [means[at], spreads[at]] = [bridged.means[at]!, bridged.spreads[at]!];
      return { mean: means.subarray(length), sigma: sigmas(spreads.subarray(length)) };
    },
    oneStepAhead: () => ({ mean: past.means, sigma: sigmas(past.spreads) }),
  };
}

function readParameters(given: ReadonlyMap<string, number>, form: ArimaForm): Float64Array {
  const parameters = valuesNamed(given, parameterNames(form), "arima");
  // A moving average on the unit circle still has a likelihood, and other programs' fits end there.
  if (hasArmaRootsBeyond(parameters, form, 1, [1, 1 - 1e-6])) return parameters;
  throw p.invalid(
    "arima's parameters are not stationary and invertible. Give roots outside the unit circle, or difference.",
  );
}

function orders(shown: string): p.Parameter<[number, number, number]> {
  const list = p.anyListOf(p.wholeNumber(0, MOST_ORDER));
  return {
    ...list,
    parse: (value, role) =>
      Array.isArray(value) && value.length === 3
        ? (list.parse(value, role) as [number, number, number])
        : p.refuse(value, role, `three whole numbers, ${shown}`),
  };
}

export const arima = defineModel(
  {
    name: "arima",
    description: "A regression with seasonal ARIMA errors, by exact maximum likelihood.",
    parameters: {
      order: p.required(
        orders("[p, d, q]"),
        "The numbers of autoregressive terms, differences and moving-average terms.",
      ),
      seasonal: p.withDefault(orders("[P, D, Q]"), [0, 0, 0], "The same three, at lags of whole periods."),
      constant: p.optional(p.flag, "Adds `mean` with no difference, where it is the default, and `drift` with one."),
      xs: REGRESSORS,
      parameters: GIVEN_PARAMETERS,
    },
  },
  ({ order: [ar, d, q], seasonal: [P, D, Q], constant = d + D === 0, xs, parameters }) => {
    if (constant && d + D > 1)
      throw p.invalid(`arima cannot have a constant with ${d + D} differences. Leave it out, or take one difference.`);
    const form = { p: ar, d, q, P, D, Q, constant, xs };
    const given = parameters && readParameters(parameters, form);
    return {
      cost: given ? 5 : 200,
      regressors: xs,
      fit: (history) =>
        given
          ? (obstacle(history, form, 0) ?? fitWith(history, form, given, 1, true))
          : (obstacle(history, form) ?? estimateArima(history, form, (search) => searchWidely(search, form))),
    };
  },
);
