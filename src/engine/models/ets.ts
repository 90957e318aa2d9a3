// Exponential smoothing in state-space form: Hyndman and Khandakar, "Automatic time series forecasting" (2008). The
// variances are those of Hyndman, Koehler, Ord and Snyder, "Prediction intervals for exponential smoothing" (2005).
import { EtsFilter, type EtsForm, EtsParameters } from "../fitting/ets-filter.js";
import { EtsLikelihood, etsVariables, type Smoothing } from "../fitting/ets-likelihood.js";
import { filled, rootMeanSquare, tabulate } from "../fitting/samples.js";
import { canSearch, Search } from "../fitting/search.js";
import * as p from "../parameters/parameters.js";
import { GIVEN_PARAMETERS, named, numbered, valuesNamed } from "./given-parameters.js";
import {
  defineModel,
  Failure,
  type Fit,
  gaussianEstimate,
  type History,
  noFiniteFit,
  type Predictions,
  tooLarge,
  tooShort,
} from "./model.js";

export const ERROR = p.oneOf("additive", "multiplicative");
export const TREND = p.oneOf("none", "additive", "damped");
export const SEASON = p.oneOf("none", "additive", "multiplicative");

const LETTERS = { none: "N", additive: "A", damped: "Ad", multiplicative: "M" };

/** Most peaks lie where the level is smoothed, where only the season is, or where the slope is as much as it may be. */
export const FIRST_STARTS: readonly Smoothing[] = [
  [0.1, 0.2, 0, 0.98],
  [0, 0, 0.3, 0.98],
  [0.6, 1, 0.3, 0.82],
];
export const FURTHER_STARTS: readonly Smoothing[] = [
  [0.03, 0, 0, 0.98],
  [0.03, 1, 0, 0.82],
  [0.1, 1, 0.3, 0.82],
  [0, 0, 0, 0.82],
  [0.3, 0, 0, 0.95],
  [0.3, 0.2, 0.9, 0.9],
  [0.95, 0, 0, 0.98],
  [0.95, 1, 0.9, 0.9],
];

function formText({ error, trend, season }: EtsForm): string {
  return `ETS(${LETTERS[error]},${LETTERS[trend]},${LETTERS[season]})`;
}

/** The error that a season leaves, where it leaves only one. */
export function impliedError(
  { error, season }: Partial<Record<"error" | "season", string | undefined>>,
  model: string,
): "multiplicative" | undefined {
  if (season !== "multiplicative") return undefined;
  if (error !== "additive") return "multiplicative";
  throw p.invalid(`${model} cannot have a multiplicative season with additive errors. Leave error out.`);
}

/** Why the form cannot be fitted to the history with so many estimated parameters, if it cannot. */
function obstacle(history: History, form: EtsForm, estimated: number): Failure | undefined {
  const isSeasonal = form.season !== "none";
  const needed = Math.max(estimated + 3, isSeasonal ? 2 * history.period : 0);
  if (history.samples < needed) return tooShort(formText(form), needed, history);
  if (isSeasonal && history.period === 1)
    return new Failure("failed", `${formText(form)} has a season, but the period is 1. Give a period, or no season.`);
  return canSearch(history.samples, estimated) ? undefined : tooLarge(formText(form));
}

/** Gives the best fit from these starts and from those of all earlier calls. */
export type EtsSearch = (starts: readonly Smoothing[]) => Fit | Failure;

export function searchEts(history: History, form: EtsForm): EtsSearch {
  const period = form.season === "none" ? 1 : history.period;
  const estimated = etsVariables(form, period);
  const failure = obstacle(history, form, estimated);
  if (failure) return () => failure;
  const likelihood = new EtsLikelihood(history.values, form, period);
  const search = new Search(likelihood);
  return (starts) => {
    const { point, isConverged } = search.from(likelihood.starts(starts));
    return fitWith(history.values, form, likelihood.parametersAt(point), estimated + 1, isConverged);
  };
}

type Scalar = Exclude<keyof EtsParameters, "seasons">;

function scalarsOf({ trend, season }: EtsForm): Scalar[] {
  const has = { beta: trend !== "none", gamma: season !== "none", phi: trend === "damped", slope: trend !== "none" };
  const all = ["alpha", "beta", "gamma", "phi", "level", "slope"] as const;
  return all.filter((name) => name === "alpha" || name === "level" || has[name]);
}

function fitWith(
  values: Float64Array,
  form: EtsForm,
  parameters: EtsParameters,
  k: number,
  isConverged: boolean,
): Fit | Failure {
  const { seasons } = parameters;
  const filter = new EtsFilter(values, seasons.length, form.season === "multiplicative");
  filter.run(parameters);
  const { predictions } = filter;
  const spreads = form.error === "additive" ? filled(values.length, 1) : predictions.map(Math.abs);
  const estimate = gaussianEstimate(values, predictions, spreads, k);
  if (Number.isNaN(estimate.logLikelihood) || predictions.includes(NaN)) return noFiniteFit(formText(form));
  return {
    ...estimate,
    form: formText(form),
    parameters: {
      ...Object.fromEntries(scalarsOf(form).map((name) => [name, parameters[name]])),
      ...(form.season !== "none" && named(numbered("season", seasons.length), seasons)),
    },
    isConverged,
    forecast: (horizon) => forecast(form, parameters, filter, estimate.sigma, horizon),
    oneStepAhead: () => ({ mean: predictions, sigma: spreads.map((spread) => spread * estimate.sigma) }),
  };
}

function forecast(
  form: EtsForm,
  parameters: EtsParameters,
  filter: EtsFilter,
  sigma: number,
  horizon: number,
): Predictions {
  const { alpha, beta, gamma, phi } = parameters;
  const { level, slope, seasons } = filter.last;
  const isMultiplied = form.season === "multiplicative";
  // At j, φ + … + φʲ.
  const damped = new Float64Array(horizon + 1);
  for (let j = 1; j <= horizon; j++) damped[j] = phi * (1 + damped[j - 1]!);
  // At j, the square of what an error adds to the prediction j steps later.
  const echoes = damped.map((sum, j) => (alpha + beta * sum + (j % seasons.length === 0 ? gamma : 0)) ** 2);
  const seasonAt = (step: number): number => seasons[(filter.predictions.length + step) % seasons.length]!;
  const means = tabulate(horizon, (step) => level + damped[step + 1]! * slope + (isMultiplied ? 0 : seasonAt(step)));
  const spreads = form.error === "additive" ? additiveSpreads(echoes) : relativeSpreads(echoes, means, sigma);
  return {
    mean: means.map((mean, step) => (isMultiplied ? mean * seasonAt(step) : mean)),
    sigma: spreads.map((spread, step) => sigma * spread * (isMultiplied ? Math.abs(seasonAt(step)) : 1)),
  };
}

/** The standard errors, in units of sigma. */
function additiveSpreads(echoes: Float64Array): Float64Array {
  let sum = 0;
  return tabulate(echoes.length - 1, (step) => Math.sqrt((sum += step === 0 ? 1 : echoes[step]!)));
}

/** The variance (1 + σ²)θ − μ² is computed as σ²(θ + Σ c²θ), in which nothing cancels. */
function relativeSpreads(echoes: Float64Array, means: Float64Array, sigma: number): Float64Array {
  const unit = rootMeanSquare(means) || 1;
  const thetas = new Float64Array(means.length);
  return tabulate(means.length, (step) => {
    let earlier = 0;
    for (let j = 1; j <= step; j++) earlier += echoes[j]! * thetas[step - j]!;
    thetas[step] = (means[step]! / unit) ** 2 + sigma * sigma * earlier;
    return unit * Math.sqrt(thetas[step] + earlier);
  });
}

function readParameters(given: ReadonlyMap<string, number>, form: EtsForm): EtsParameters {
  const scalars = scalarsOf(form);
  const listed = [...given.keys()].filter((name) => /^season\d+$/.test(name)).length;
  const period = form.season === "none" ? 0 : Math.max(2, listed);
  const values = valuesNamed(given, [...scalars, ...numbered("season", period)], "ets");
  const parameters = new EtsParameters(Math.max(1, period));
  scalars.forEach((name, at) => (parameters[name] = values[at]!));
  parameters.seasons.set(values.subarray(scalars.length));
  for (const name of ["alpha", "beta", "gamma", "phi"] as const)
    p.numberIn(0, 1).parse(parameters[name], `ets's ${name}`);
  return parameters;
}

function fitGiven(history: History, form: EtsForm, parameters: EtsParameters): Fit | Failure {
  const failure = obstacle(history, form, 0);
  const { length } = parameters.seasons;
  if (failure || form.season === "none" || length === history.period)
    return failure ?? fitWith(history.values, form, parameters, 1, true);
  return new Failure(
    "failed",
    `The parameters have ${length} seasons, but the period is ${history.period}. Give one for each step of the period.`,
  );
}

export const ets = defineModel(
  {
    name: "ets",
    description: "Exponential smoothing, by maximum likelihood. With a trend and a season it is Holt-Winters.",
    parameters: {
      error: p.optional(
        ERROR,
        "Whether errors are in proportion to the level. By default additive, unless the season is not.",
      ),
      trend: p.withDefault(TREND, "none", "A damped trend levels off."),
      season: p.withDefault(SEASON, "none", "Whether a season adds to the level, or multiplies it."),
      parameters: GIVEN_PARAMETERS,
    },
  },
  (args) => {
    const form = {
      trend: args.trend,
      season: args.season,
      error: impliedError(args, "ets") ?? args.error ?? "additive",
    };
    const given = args.parameters && readParameters(args.parameters, form);
    return {
      cost: given ? 2 : 20,
      needsPositiveValues: form.error === "multiplicative",
      fit: (history) =>
        given ? fitGiven(history, form, given) : searchEts(history, form)([...FIRST_STARTS, ...FURTHER_STARTS]),
    };
  },
);
