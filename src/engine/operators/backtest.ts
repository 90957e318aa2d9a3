import { type KeyRows, type KeySeries, NO_VALUES, Training } from "../forecasting/key-series.js";
import { forecastWith } from "../forecasting/outcome.js";
import { Failure } from "../models/model.js";
import * as p from "../parameters/parameters.js";
import { field } from "../types/data-type.js";
import { FORECAST_PARAMETERS, forecastColumns, modelsUsed } from "./forecast.js";
import { type AddRow, definePerKey } from "./per-key.js";

const MOST_FOLDS = 10_000;

export const backtest = definePerKey(
  {
    name: "backtest",
    description: "Forecasts from earlier cutoffs, beside what happened. The summarizer `accuracy` scores its rows.",
    parameters: {
      ...FORECAST_PARAMETERS,
      folds: p.withDefault(
        p.wholeNumber(1, MOST_FOLDS),
        3,
        "How many cutoffs. The last one's forecasts end at the last value.",
      ),
      step: p.optional(p.wholeNumber(1), "The steps from one cutoff to the next. By default the horizon."),
    },
  },
  (args) => {
    const { horizon, folds, step = horizon } = args;
    const { fields, valuesAt } = forecastColumns(args);

    /** Its cutoff is `back` steps before the last value. */
    function addFold(series: KeySeries | Failure, rows: KeyRows, back: number, add: AddRow): void {
      const fail = (name: string, failure: Failure, cutoff?: bigint): void =>
        add(failure, [rows.times.at(-1), name, cutoff]);
      if (series instanceof Failure) return args.models.forEach(({ name }) => fail(name, series));
      const { firstStep = 0, lastStep = -1, steps } = series;
      const cutoff = lastStep - back;
      if (cutoff < firstStep) return args.models.forEach(({ name }) => fail(name, NO_VALUES));
      const [training, cutoffTime] = [series.training(horizon, cutoff), steps.timeOf(cutoff)];
      if (!(training instanceof Training)) return args.models.forEach(({ name }) => fail(name, training, cutoffTime));

      const { scale } = training;
      const actuals = series.onSteps(rows.values, cutoff + 1, horizon);
      const times = Array.from(actuals, (_, at) => steps.timeOf(cutoff + 1 + at));
      for (const model of args.models) {
        const outcome = forecastWith(model, training, args.fallback);
        if (outcome instanceof Failure) fail(model.name, outcome, cutoffTime);
        else
          times.forEach((time, at) =>
            add(outcome, [time, model.name, cutoffTime, at + 1, actuals[at], scale, ...valuesAt(outcome, at)]),
          );
      }
    }

    return (timeLike) => ({
      fields: [
        field("model", "string"),
        { ...timeLike, name: "cutoff" },
        field("ahead", "integer"),
        field("actual", "double"),
        field("scale", "double"),
        ...fields,
      ],
      models: modelsUsed(args),
      repeats: folds,
      run(series, rows, add) {
        for (let later = folds - 1; later >= 0; later--) addFold(series, rows, horizon + later * step, add);
      },
    });
  },
);
