import { minus } from "../fitting/samples.js";
import type { Training } from "../forecasting/key-series.js";
import { fitModel, type Status } from "../forecasting/outcome.js";
import { model } from "../models/index.js";
import { Failure } from "../models/model.js";
import * as p from "../parameters/parameters.js";
import { field } from "../types/data-type.js";
import { refuseAverages } from "./fit.js";
import { definePerKey, type KeyWork, MODELLED, SERIES_OPTIONS } from "./per-key.js";

/** Columns with a value for each step of the series. */
export type StepColumns = Status & { readonly columns: readonly Float64Array[] };

/** Gives each row the values of its step. A row before the first value or after the last gets nulls. */
export function addingColumns(
  names: readonly string[],
  compute: (training: Training) => StepColumns | Failure,
): Omit<KeyWork, "models"> {
  return {
    fields: names.map((name) => field(name, "double")),
    keepsRows: true,
    run(series, rows, add) {
      const fail = (failure: Failure): void => rows.times.forEach(() => add(failure, []));
      const training = series instanceof Failure ? series : series.training();
      if (training instanceof Failure) return fail(training);
      const outcome = compute(training);
      if (outcome instanceof Failure) return fail(outcome);
      for (const step of training.series.steps.ofRow)
        add(
          outcome,
          outcome.columns.map((column) => column[step - training.first]),
        );
    },
  };
}

export const addFitted = definePerKey(
  {
    name: "addFitted",
    description:
      "Adds a model's predictions one step ahead, as `<column>_fitted`, with `_residual`, `_sigma`, `_status` and `_message`.",
    parameters: { column: MODELLED, model: p.required(model, "The model to fit to each key."), ...SERIES_OPTIONS },
  },
  (args) => {
    refuseAverages([args.model], "addFitted");
    const work = addingColumns(["fitted", "residual", "sigma"], (training) => {
      const outcome = fitModel(args.model, training);
      if (outcome instanceof Failure) return outcome;
      const { mean, sigma } = outcome.fit.oneStepAhead();
      return { ...outcome, columns: [mean, minus(training.values, mean), sigma] };
    });
    return () => ({ ...work, models: [args.model] });
  },
);
