import { SparkflintError } from "../../engine/errors.js";
import * as p from "../../engine/parameters/parameters.js";
import { FactorLayout } from "../../engine/regression/factor.js";
import { Fit } from "../../engine/regression/fit.js";
import { Dataset } from "../series/dataset.js";
import { type ActionOptions, optionsObject, splitActionOptions } from "../series/options.js";
import { Series } from "../series/series.js";
import { Summarizer } from "../series/summarizer.js";
import { LinearRegressionModel } from "./model.js";
import type { LinearRegressionArguments } from "../series/parameter-types.js";

export interface RegressionOptions extends LinearRegressionArguments, Omit<ActionOptions, "label"> {}

export const LINEAR_REGRESSION = {
  name: "linearRegression",
  description: "Fits least squares over a series or any table, and gives the model.",
  inputs: ["data"],
  parameters: {
    label: p.required(p.columnName, "The column to explain."),
    features: p.required(p.columnNames, "The columns that explain it."),
    weight: p.optional(p.columnName, "The column of the rows' weights."),
    intercept: p.withDefault(p.flag, true, "Whether the model has a constant term."),
  },
};

/** Fits least squares over a series or any table, and gives the model. */
export async function linearRegression(
  data: Dataset<unknown>,
  options: RegressionOptions,
): Promise<LinearRegressionModel> {
  if (!(data instanceof Dataset)) p.refuse(data, "linearRegression's data", "a series or a DataFrame");
  // Here `label` is the column to explain, as in Spark's MLlib, so the jobs keep their default one.
  const { label: column, ...others } = optionsObject(options, "linearRegression");
  const [action, given] = splitActionOptions(others, "linearRegression", data.backend.onWarning, data.table);
  const { label, features, weight, intercept } = p.parseArguments(
    LINEAR_REGRESSION.parameters,
    { ...given, label: column },
    "linearRegression",
  );
  const model = { y: label, xs: features, weight };
  const { table, backend } = data;
  // Order plays no part, so any distinct numbers serve as the times that spread the rows.
  const columns = [...new Set([label, ...features, weight ?? label])];
  const numbered = {
    kind: "source",
    table: {
      kind: "projected",
      input: table,
      columns: [
        { name: "time", sql: () => "monotonically_increasing_id()" },
        ...columns.map((name) => ({ name, from: name })),
      ],
    },
    options: { timeUnit: "ns" },
  } as const;
  const series = new Series(backend, table.kind === "series" ? table.series : numbered);
  const pass = async (name: string, more = {}): Promise<number[]> => {
    const row = await series.summarize(new Summarizer({ name, args: { ...model, ...more } })).first(action);
    return Object.values<unknown>(row ?? {})
      .slice(1)
      .map((value) => (value ?? NaN) as number);
  };

  const layout = new FactorLayout(features.length + 2);
  const state = Float64Array.from(await pass("regressionFactor"));
  const fit = new Fit(
    layout,
    features.map((_, index) => index + 1),
    intercept,
  );
  if (!state[0] || !fit.solve(state, 0)) {
    const cause = state[0]
      ? "the features are collinear or infinite, or a weight is negative"
      : "there is no row without a missing value";
    throw new SparkflintError(
      "INVALID_VALUE",
      `The regression has no one solution: ${cause}. Drop a feature, or correct the rows.`,
    );
  }
  const origin = Array.from(state.subarray(layout.pivots, layout.means), (pivot) => (intercept ? pivot : 0));
  const slopes = [...fit.coefficients].slice(Number(intercept));
  const atOrigin = intercept
    ? slopes.reduce((sum, slope, x) => sum + slope * origin[x + 1]!, fit.coefficients[0]! - origin.at(-1)!)
    : 0;
  const sums = await pass("regressionResiduals", {
    origin,
    residual: [-atOrigin, ...slopes.map((slope) => -slope), 1],
  });
  return new LinearRegressionModel(fit, label, [...(intercept ? ["(intercept)"] : []), ...features], intercept, {
    state,
    layout,
    sums,
  });
}
