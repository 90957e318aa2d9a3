import { fitModel } from "../forecasting/outcome.js";
import { models, type NamedModel } from "../models/index.js";
import { akaikeIC, bayesIC, correctedAkaikeIC, Failure } from "../models/model.js";
import * as p from "../parameters/parameters.js";
import { field, mapOf } from "../types/data-type.js";
import { definePerKey, MODELLED, SERIES_OPTIONS } from "./per-key.js";

const FIELDS = [
  field("model", "string"),
  field("form", "string"),
  field("samples", "long"),
  field("missing", "long"),
  field("parameters", mapOf("string", "double")),
  ...["sigma2", "logLikelihood", "akaikeIC", "correctedAkaikeIC", "bayesIC"].map((name) => field(name, "double")),
];

export function refuseAverages(used: readonly NamedModel[], operator: string): void {
  if (used.some(({ onlyForecasts }) => onlyForecasts))
    throw p.invalid(`${operator} cannot take an average, which only forecasts. Give its members one by one.`);
}

export const fit = definePerKey(
  {
    name: "fit",
    description: "One row for each key and model, at time 0, with its parameters, likelihood and information criteria.",
    parameters: { column: MODELLED, models, ...SERIES_OPTIONS },
  },
  (args) => {
    refuseAverages(args.models, "fit");
    return () => ({
      fields: FIELDS,
      models: args.models,
      run(series, _, add) {
        const training = series instanceof Failure ? series : series.training();
        if (training instanceof Failure) return args.models.forEach(({ name }) => add(training, [0n, name]));
        const { samples, values } = training;
        for (const model of args.models) {
          const outcome = fitModel(model, training);
          if (outcome instanceof Failure) {
            add(outcome, [0n, model.name]);
            continue;
          }
          const found = outcome.fit;
          const { form, parameters, sigma, logLikelihood } = found;
          const criteria = Number.isFinite(logLikelihood)
            ? [logLikelihood, akaikeIC(found), correctedAkaikeIC(found), bayesIC(found)]
            : [];
          add(outcome, [
            0n,
            model.name,
            form,
            samples,
            values.length - samples,
            parameters,
            sigma * sigma,
            ...criteria,
          ]);
        }
      },
    });
  },
);
