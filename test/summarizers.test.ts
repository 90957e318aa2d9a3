import { local, summarizers as s, windows as w } from "sparkflint";
import { expect, test } from "vitest";
import { expectClose, expectFailure } from "./support/assertions.js";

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
  ["date", ["2024-03-05", null, "1969-01-09", "2024-02-01"], ["1969-01-09", "2024-03-05"]],
  ["timestamp", [2n ** 53n * 1000n + 1000n, 2n ** 53n * 1000n, -1000n], [-1000n, 2n ** 53n * 1000n + 1000n]],
  ["timestamp_ntz", [5000n, 1000n, null], [1000n, 5000n]],
  ["interval day to second", [5000n, -1000n, 2000n], [-1000n, 5000n]],
  ["interval year to month", [14, -3, null], [-3, 14]],
])("min and max of %s are exact", async (type, values, expected) => {
  expect(await summaryOf(type, values, [s.min("x"), s.max("x")])).toEqual(expected);
  expect((await summaryOf(type, values, s.ohlc("x"))).slice(1, 3)).toEqual(expected.toReversed());
});

test.each([
  [
    [1e16, 1, 1, -1e16],
    [2, 0.5],
  ],
  [
    [1e308, 1e308, -1e308, -1e308, 5],
    [5, 1],
  ],
  [
    [1e16, 1, -1e16, -0.9999999999],
    [1 - 0.9999999999, (1 - 0.9999999999) / 4],
  ],
  [
    [1e308, 1e308],
    [Infinity, 1e308],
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

test.each([
  [
    [1e300, 1e300, 1e-300, -2],
    [-2e300, -(2e300 ** (1 / 4))],
  ],
  [
    [5e-324, 2 ** 1000, 2 ** 74],
    [1, 1],
  ],
  [
    [0, Infinity, -1],
    [0, 0],
  ],
  [
    [-2, 8],
    [-16, -4],
  ],
  [[null], [null, null]],
])("product and geometricMean of %o", async (values, expected) => {
  expectClose(await summaryOf("double", values, [s.product("x"), s.geometricMean("x")]), expected, 1e-14);
});

test("a quantile beside an infinite value is that value, or null between both", async () => {
  expect(await summaryOf("double", [1, Infinity, 2], s.quantile("x", [0, 0.5, 0.75, 1]))).toEqual([
    1,
    2,
    Infinity,
    Infinity,
  ]);
  expect(await summaryOf("double", [-Infinity, Infinity], s.median("x"))).toEqual([null]);
});

async function summaryOfRows(rows, summarizer) {
  const series = local().fromRows(
    rows.map(([x, y, w], time) => ({ time, x, y, w })),
    { timeUnit: "s" },
  );
  return (await series.repartition(9).summarize(summarizer).toArray())[0];
}

test("weights of zero, or that cancel on the way, spoil nothing", async () => {
  // W = 3, W2 = 7, both means are 3, and the weighted sum of products is 5.
  const rows = [
    [100, 7, 0],
    [1, 2, 1],
    [2, 3, -1],
    [2, 2, 1],
    [4, 4, 2],
  ];
  expectClose(
    (await summaryOfRows(rows, s.weightedCovariance("x", "y", "w"))).x_y_w_weightedCovariance,
    5 / (3 - 7 / 3),
  );
});

test("a term that is no number makes dotProduct null, and no volume makes vwap null", async () => {
  expect(
    await summaryOfRows(
      [
        [0, Infinity, 0],
        [1, 1, 0],
      ],
      [s.dotProduct("x", "y"), s.vwap("x", "w")],
    ),
  ).toMatchObject({ x_y_dotProduct: null, x_vwap: null });
});

test("ols of collinear or constant regressors is null, not noise", async () => {
  const rows = [0.1, 0.7, 0.3, 0.9, 0.4].map((x, i) => [x, i * i, 3 * x + 1]);
  expect(await summaryOfRows(rows, s.ols("y ~ x + w"))).toMatchObject({
    samples: 5n,
    beta: [null, null],
    intercept: null,
    cond: null,
  });
  const flat = rows.map(([x, y]) => [x, y, 1e9]);
  expect(await summaryOfRows(flat, s.ols("y ~ w + x"))).toMatchObject({ beta: [null, null], const_columns: ["w"] });
  expect(await summaryOfRows(rows, s.ols("y ~ 0 + x"))).toMatchObject({
    intercept: 0,
    stdErr_intercept: null,
    tStat_intercept: null,
  });
});

test.each(["log(y) ~ x", "y ~ x * w", "y ~ x:w", "y ~ .", "y ~ x - w", "y ~ x +", "y ~", "y"])(
  "the formula %s is refused",
  (formula) => expectFailure(() => s.ols(formula), "INVALID_ARGUMENT", /addColumns/),
);

test("prefix replaces, where accumulates, and neither changes its summarizer", async () => {
  const plain = s.sum("x");
  const chosen = plain
    .prefix("old")
    .where((row) => row.x > 1)
    .where((row) => row.y > 0)
    .prefix("new");
  const rows = [
    [1, 1, 0],
    [2, 1, 0],
    [4, 0, 0],
    [8, null, 0],
    [null, 1, 0],
  ];
  const both = s
    .compose(s.count(), s.max("y").prefix("in"))
    .where((row) => row.x !== 2)
    .prefix("out");
  expect(
    await summaryOfRows(rows, [
      plain,
      chosen,
      both,
      s.stack(
        plain,
        plain.where((row) => row.x < 4),
      ),
    ]),
  ).toEqual({
    time: 0n,
    x_sum: 15,
    new_x_sum: 2,
    out_count: 4n,
    out_in_y_max: 1,
    stack: [{ x_sum: 15 }, { x_sum: 3 }],
  });
  await expectFailure(() => summaryOfRows(rows, s.stack(plain, s.mean("x"))), "TYPE_MISMATCH", /same columns/);
});

test("a wild row of no weight costs ols no digits", async () => {
  const rows = [
    [1e15, -1e15, 0],
    [0.1, 1.2, 1],
    [0.2, 1.4, 1],
    [0.4, 1.8, 1],
  ];
  const { beta, intercept } = await summaryOfRows(rows, s.ols("y ~ x", { weight: "w" }));
  expectClose([beta, intercept], [[2], 1]);
});
