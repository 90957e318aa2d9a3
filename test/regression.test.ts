import { linearRegression, local } from "sparkflint";
import { test } from "vitest";
import { expectClose, expectFailure } from "./support/assertions.js";
import { checkModel, MODELS } from "./support/models.js";

test.each(MODELS)("$name", async (model) => {
  for (const partitions of [1, 2, 5, 2000])
    await checkModel(local(), model, (series) => series.repartition(partitions));
});

const fit = (xs, features = ["x"]) => {
  const rows = xs.map((x, time) => ({ time, x, twice: 2 * x, y: Math.sin(time) + time }));
  return linearRegression(
    local().fromRows(rows, { schema: "time long, x double, twice double, y double", timeUnit: "s" }),
    { label: "y", features },
  );
};

test("a large offset changes neither the slope nor its errors", async () => {
  const ofSlope = (model) =>
    [
      model.estimateRegressionParameters(),
      model.calculateRegressionParametersTStat(),
      model.calculateStandardErrorsOfHC0(),
    ].map((values) => values[1]);
  const xs = [0, 1, 2, 4, 5, 7, 8];
  expectClose(ofSlope(await fit(xs.map((x) => x + 1.7e9))), ofSlope(await fit(xs)), 1e-6);
});

test("no rows, or collinear features, are errors", async () => {
  await expectFailure(() => fit([]), "INVALID_VALUE", /no row/);
  await expectFailure(() => fit([1, 2, 4, 8], ["x", "twice"]), "INVALID_VALUE", /collinear/);
});
