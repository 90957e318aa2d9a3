import { summarizers as s } from "sparkflint";
import { expect, test } from "vitest";
import { OPERATORS } from "../src/engine/operators/index.js";
import { sqlFunctions } from "../src/engine/sql/catalog.js";
import { parseSummarizers } from "../src/engine/sql/summarizer-text.js";
import { expectFailure } from "./support/assertions.js";

const EXAMPLES = [
  ["count(*), COUNT(x), mean(`a ``b`)", [s.count(), s.count("x"), s.mean("a `b")]],
  ["quantile(x, [0.5, 1e-3]), nth_moment(x, 2)", [s.quantile("x", [0.5, 0.001]), s.nthMoment("x", 2)]],
  [
    "ema_half_life(x, 1.5h, convention => 'core', prefix => p)",
    [s.emaHalfLife("x", "1.5h", { convention: "core" }).prefix("p")],
  ],
  [
    "ols(y ~ a + b -1, weight => w), zScore(x, include_current => true)",
    [s.ols("y ~ a + b - 1", { weight: "w" }), s.zScore("x", { includeCurrent: true })],
  ],
  ["stack(sum(x), sum(x)), correlation([a, b], c)", [s.stack(s.sum("x"), s.sum("x")), s.correlation(["a", "b"], "c")]],
];

test.each(EXAMPLES)("%s", (text, expected) => expect(parseSummarizers(text)).toEqual(expected.map(({ spec }) => spec)));

test.each([
  "",
  "mean",
  "mean(x",
  "mean(x y)",
  "mean(x),",
  "average(x)",
  "mean(x, y)",
  "mean(x) sum(x)",
  "overColumns(x)",
])("%j is refused", (text) => expectFailure(() => parseSummarizers(text), "INVALID_ARGUMENT"));

test("only the operators that take a function, are internal or are Spark's own are missing from SQL", () => {
  const missing = OPERATORS.filter((operator) => !sqlFunctions().some((listed) => listed.operator === operator));
  expect(missing.map(({ name }) => name).join(" ")).toBe(
    "generate keepRows deleteRows addColumns addColumnsForCycle setTimeBy mapBatches timeByKey mapSeries filter evaluate modelByKey",
  );
});
