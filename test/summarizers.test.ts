import { local, summarizers as s, windows as w } from "sparkflint";
import { expect, test } from "vitest";

/** The summary of all the values, which must not depend on the cuts. */
async function summaryOf(type, values, summarizers) {
  const series = local().fromRows(
    values.map((x, time) => ({ time, x })),
    { schema: `time long, x ${type}`, timeUnit: "s" },
  );
  const results = [1, 50].map(
    async (n) => await series.repartition(n).summarizeWindows(w.inFuture("1d"), summarizers).deleteColumns("x").first(),
  );
  const [whole, cut] = await Promise.all(results);
  expect(cut).toEqual(whole);
  return Object.values(whole).slice(1);
}

test.each([
  ["long", [2n ** 60n + 1n, null, -(2n ** 60n) - 1n, 2n ** 60n, -(2n ** 60n)], [-(2n ** 60n) - 1n, 2n ** 60n + 1n]],
  [
    "decimal(38,2)",
    ["-0.01", "100000000000000000000000.02", "100000000000000000000000.01", "0"],
    ["-0.01", "100000000000000000000000.02"],
  ],
  ["byte", [-128, 127, null], [-128, 127]],
  ["float", [NaN, 0.5, -Infinity], [-Infinity, 0.5]],
  ["int", [null, null], [null, null]],
])("min and max of %s are exact", async (type, values, expected) => {
  expect(await summaryOf(type, values, [s.min("x"), s.max("x")])).toEqual(expected);
});

test.each([
  [
    [1e16, 1, 1, -1e16],
    [2, 0.5],
  ],
  [
    [1, Infinity, 2],
    [Infinity, Infinity],
  ],
  [
    [-Infinity, 1, Infinity],
    [null, null],
  ],
  [
    [NaN, null],
    [0, null],
  ],
])("sum and mean of %o", async (values, expected) => {
  expect(await summaryOf("double", values, [s.sum("x"), s.mean("x")])).toEqual(expected);
});

test.each([
  [[0.1, 0.1, 0.1], 1, 0],
  [[1e15 + 1, 1e15 + 3], 1, 2],
  [[1, 3], 0, 1],
  [[5], 1, null],
  [[5], 0, 0],
  [[Infinity], 0, null],
  [[1, Infinity], 1, null],
  [[Infinity, 1, 2], 1, null],
])("the variance of %o with ddof %d", async (values, ddof, expected) => {
  expect(await summaryOf("double", values, s.variance("x", { ddof }))).toEqual([expected]);
});

test("decimals are summed as the doubles nearest to them", async () => {
  expect(await summaryOf("decimal(10,2)", ["0.25", "-1.50", null], s.sum("x"))).toEqual([-1.25]);
});
