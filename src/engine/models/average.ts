// An equal-weighted combination, which is hard to beat: Clemen, "Combining forecasts" (1989).
import { tabulate } from "../fitting/samples.js";
import { Failure, FAILURES, type Fit, type History, type Model, type Predictions } from "./model.js";

function meanOf(members: readonly Predictions[]): Predictions {
  const meanPart = (part: keyof Predictions): Float64Array =>
    tabulate(members[0]![part].length, (at) =>
      members.reduce((sum, member) => sum + member[part][at]! / members.length, 0),
    );
  return { mean: meanPart("mean"), sigma: meanPart("sigma") };
}

function fit(history: History, members: readonly Model[]): Fit | Failure {
  const results = members.map((member) => member.fit(history));
  const failures = results.filter((result) => result instanceof Failure);
  if (failures.length > 0) return failures.sort((a, b) => FAILURES.indexOf(a.status) - FAILURES.indexOf(b.status))[0]!;
  const fits = results as Fit[];
  return {
    ...{ sigma: NaN, logLikelihood: NaN, k: NaN, n: NaN },
    parameters: {},
    isConverged: fits.every(({ isConverged }) => isConverged),
    forecast: (horizon) => meanOf(fits.map((one) => one.forecast(horizon))),
    oneStepAhead: () => meanOf(fits.map((one) => one.oneStepAhead())),
  };
}

export function averaged(members: readonly Model[]): Model {
  return {
    cost: members.reduce((sum, { cost }) => sum + cost, 0),
    regressors: members.flatMap(({ regressors = [] }) => regressors),
    needsPositiveValues: members.some(({ needsPositiveValues }) => needsPositiveValues),
    onlyForecasts: true,
    fit: (history) => fit(history, members),
  };
}
