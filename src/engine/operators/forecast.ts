import { normalBound } from "../fitting/distributions.js";
import { forecastWith } from "../forecasting/outcome.js";
import { model, models, type NamedModel } from "../models/index.js";
import { Failure, type Predictions } from "../models/model.js";
import * as p from "../parameters/parameters.js";
import { LATEST } from "../time/span.js";
import { field, type Field } from "../types/data-type.js";
import { msg, option } from "../wording.js";
import { definePerKey, MODELLED, SERIES_OPTIONS } from "./per-key.js";

/** Some variances take a time that grows with its square. */
const MOST_HORIZON = 10_000;

const percent = p.parameter("number", (value, role) =>
  typeof value === "number" && value > 0 && value < 100
    ? value
    : p.refuse(value, role, "a percentage over 0 and under 100"),
);

export const FORECAST_PARAMETERS = {
  column: MODELLED,
  models,
  horizon: p.required(p.wholeNumber(1, MOST_HORIZON), "How many steps to forecast."),
  level: p.withDefault(p.anyListOf(percent), [80, 95], "The percentages that the intervals should cover."),
  fallback: p.optional(model, "A model that stands in where one fails."),
  ...SERIES_OPTIONS,
};

type ForecastArguments = p.Parsed<typeof FORECAST_PARAMETERS>;

export function modelsUsed({ models: listed, fallback }: ForecastArguments): NamedModel[] {
  return fallback ? [...listed, fallback] : listed;
}

/** The columns from `forecast` to the last bound, and their values at one step. */
export function forecastColumns({ level }: ForecastArguments): {
  fields: Field[];
  valuesAt: (predictions: Predictions, step: number) => number[];
} {
  if (new Set(level).size < level.length)
    throw p.invalid(msg`${option("level")} has a percentage twice. Give each once.`);
  const names = ["forecast", "sigma", ...level.flatMap((one) => [`lower${one}`, `upper${one}`])];
  const zs = level.map(normalBound).flatMap((z) => [-z, z]);
  return {
    fields: names.map((name) => field(name, "double")),
    valuesAt: ({ mean, sigma }, step) => [mean[step]!, sigma[step]!, ...zs.map((z) => mean[step]! + z * sigma[step]!)],
  };
}

const TOO_LATE = new Failure("failed", "The forecasts would lie past the year 2262. Give a shorter horizon.");

export const forecast = definePerKey(
  {
    name: "forecast",
    description: "Forecasts each key's next steps, with intervals. A key that fails gets one row, with its `status`.",
    parameters: FORECAST_PARAMETERS,
  },
  (args) => {
    const { horizon } = args;
    if (args.frequency?.unit === "rows")
      throw p.invalid(
        msg`forecast cannot take ${option("frequency", "rows")}, since later rows have no times. Give a step, such as "1d".`,
      );
    const { fields, valuesAt } = forecastColumns(args);
    return () => ({
      fields: [field("model", "string"), ...fields],
      models: modelsUsed(args),
      run(series, rows, add) {
        const fail = (name: string, failure: Failure): void => add(failure, [rows.times.at(-1), name]);
        const training = series instanceof Failure ? series : series.training(horizon);
        if (training instanceof Failure) return args.models.forEach(({ name }) => fail(name, training));
        const next = training.first + training.values.length;
        const times = Array.from({ length: horizon }, (_, step) => training.series.steps.timeOf(next + step));
        for (const one of args.models) {
          const outcome = forecastWith(one, training, args.fallback);
          if (outcome instanceof Failure) fail(one.name, outcome);
          else if (times.at(-1)! > LATEST) fail(one.name, TOO_LATE);
          else times.forEach((time, step) => add(outcome, [time, one.name, ...valuesAt(outcome, step)]));
        }
      },
    });
  },
);
