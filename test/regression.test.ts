import { linearRegression, local, parseSummarizers, summarizers as s } from "sparkflint";
import { expect, test } from "vitest";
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

test.each([
  [s.ols("y ~ x - 1", { intercept: true }).prefix("p"), false, /ignores its option intercept \(true\)/],
  [s.compose(s.ols("y ~ x + 1", { intercept: false })).prefix("p"), false, /ignores its formula's \+ 1/],
  [parseSummarizers("ols(y ~ x + 0, intercept => true, prefix => p)"), true, /ignores its formula's - 1 or \+ 0/],
  [s.ols("y ~ x - 1", { intercept: false }).prefix("p"), false, undefined],
  [s.ols("y ~ x", { intercept: false }).prefix("p"), false, undefined],
  [s.ols("y ~ x - 1").prefix("p"), false, undefined],
])("only a formula that contradicts the option intercept warns: case %#", async (ols, hasIntercept, pattern) => {
  const heard = [];
  const rows = [1, 3, 4].map((y, x) => ({ time: x, x, y }));
  const series = local().fromRows(rows, { timeUnit: "s" }).repartition(2);
  const fit = await series.summarize(ols).first({ onWarning: (warning) => heard.push(warning) });
  expect(fit.p_hasIntercept).toBe(hasIntercept);
  expect(heard).toEqual(pattern ? [{ code: "IGNORED_OPTION", message: expect.stringMatching(pattern) }] : []);
});
