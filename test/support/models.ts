import { readFileSync } from "node:fs";
import { linearRegression } from "sparkflint";
import { expectClose } from "./assertions.js";

export const MODELS = JSON.parse(readFileSync(new URL("../cases/regression.json", import.meta.url), "utf8")).models;

/** Fits one model of regression.json. `tableOf` makes the data from a series of its points. */
export async function checkModel(session, { intercept, points, predictAt, expected }, tableOf) {
  const features = points[0].slice(2).map((_, index) => `x${index}`);
  const schema = ["time long", ...["y", "w", ...features].map((name) => `${name} double`)].join(", ");
  const series = session.fromRows(
    points.map((point, time) => [time, ...point]),
    { schema, timeUnit: "s" },
  );
  const model = await linearRegression(await tableOf(series), { label: "y", weight: "w", features, intercept });
  const answers = Object.keys(expected).map((method) => [
    method,
    method === "predict" ? model.predict(predictAt) : model[method](),
  ]);
  expectClose(Object.fromEntries(answers), expected);

  // The two that the cases leave out, from their definitions.
  const sum = (term) => points.reduce((total, point) => total + term(point), 0);
  const columns = [...(intercept ? [() => 1] : []), ...features.map((_, index) => (point) => point[index + 2])];
  expectClose(
    model.calculateMeanOfX(),
    columns.map((valueOf) => sum((point) => point[1] * valueOf(point)) / points.length),
  );
  expectClose(model.calculateWeightedMeanOfY(), sum(([y, w]) => Math.sqrt(w) * y) / sum(([, w]) => Math.sqrt(w)));
}
