// What laws.test.ts leaves out of countDistinct, approxQuantile, beta, maxDrawdown, minCount and as.
import fc from "fast-check";
import { local, parseSummarizers, summarizers as s, windows as w } from "sparkflint";
import { expect, test } from "vitest";
import { expectClose, expectFailure } from "./support/assertions.js";
import { holds } from "./support/seeded.js";

const session = local();
const seriesOf = (schema, ...rows) =>
  session.fromRows(
    rows.map((row, time) => [time, ...[row].flat()]),
    { schema: `time long, ${schema}`, timeUnit: "s" },
  );
const resultsOf = async (series, summarizers) => Object.values(await series.summarize(summarizers).first()).slice(1);

test("approxQuantile keeps its error at any size of value, and gives the same in any order", async () => {
  const values = fc.array(fc.oneof(fc.double({ noNaN: true }), fc.double({ min: -9, max: 9, noNaN: true })), {
    minLength: 1,
    maxLength: 30,
  });
  const property = fc.asyncProperty(values, fc.constantFrom(0.5, 0.01, 2 ** -10, 1e-9), async (xs, error) => {
    const ps = [0, 0.3, 0.5, 1];
    const quantiles = s.approxQuantile("x", ps, { error });
    const found = await resultsOf(seriesOf("x double", ...xs).repartition(3), quantiles);
    const sorted = xs.toSorted((a, b) => (a < b ? -1 : 1));
    ps.forEach((p, at) => {
      const exact = sorted[Math.floor(p * (xs.length - 1))];
      expect(found[at] === exact || Math.abs((found[at] - exact) / exact) <= error, `${found[at]} for ${exact}`).toBe(
        true,
      );
    });
    expect(await resultsOf(seriesOf("x double", ...sorted), quantiles)).toEqual(found);
  });
  await holds(property, 25);
});

test("a long window of many distinct values slides, over ranges", async () => {
  const xs = Array.from({ length: 3000 }, (_, row) => (row * row * 31 + row) % 1009);
  const both = [s.countDistinct("text"), s.approxQuantile("x", 0.5, { error: 1e-6 })];
  const series = seriesOf("x int, text string", ...xs.map((x) => [x, `a rather long text ${x}`])).repartition(12);
  const expected = xs.map((_, row) => {
    const window = Int32Array.from(xs.slice(Math.max(0, row - 799), row + 1)).sort();
    return [BigInt(new Set(window).size), window[(window.length - 1) >> 1]];
  });
  for (const window of [w.pastRows(800), w.inPast("799s")])
    expect((await series.summarizeWindows(window, both).toArray()).map((row) => Object.values(row).slice(-2))).toEqual(
      expected,
    );
});

test("countDistinct takes what a key may be, and refuses the rest", async () => {
  const series = seriesOf(
    "b boolean, d decimal(20,1), f float",
    [true, "1.0", 0],
    [false, "1.00", -0],
    [true, "1.1", NaN],
    [null, null, 2],
  );
  expect(
    await resultsOf(
      series.repartition(4),
      ["b", "d", "f", "time"].map((name) => s.countDistinct(name)),
    ),
  ).toEqual([2n, 2n, 2n, 4n]);
  await expectFailure(
    () =>
      session
        .fromRows([{ time: new Date(), list: [1] }])
        .summarize(s.countDistinct("list"))
        .count(),
    "TYPE_MISMATCH",
  );
});

test("beta loses no digits to an offset or a scale", async () => {
  const steps = [0, 1, 2, 5];
  const longs = seriesOf("y double, x long", ...steps.map((step) => [3 * step, 2n ** 62n + BigInt(step)]));
  const extreme = seriesOf("y double, x double", ...steps.map((step) => [3e300 * step, 1e200 * step]));
  expectClose(
    [await resultsOf(longs, s.beta("y", "x")), await resultsOf(extreme, s.beta("y", "x"))],
    [[3], [3e100]],
    1e-14,
  );
  expect(await resultsOf(seriesOf("y double, x double", [1, 0.1], [2, 0.1], [7, 0.1]), s.beta("y", "x"))).toEqual([
    null,
  ]);
});

test.each([
  [[1, 1, 2], 0],
  [[4, 3, 8, 2, 9], 0.75],
  [[1, Infinity, Infinity], 0],
  [[Infinity, 5], 1],
  [[2, 1, 0], null],
  [[1e15 + 1, 1e15], 1 / (1e15 + 1)],
])("maxDrawdown of %j is %s", async (xs, expected) => {
  expect(await resultsOf(seriesOf("x double", ...xs).repartition(2), s.maxDrawdown("x"))).toEqual([expected]);
});

test("minCount counts the rows that pass where, and in which every column that is read is known", async () => {
  const series = seriesOf(
    "x double, y double, other double",
    [1, 1, null],
    [2, NaN, null],
    [-3, 1, null],
    [4, 2, null],
  ).repartition(2);
  const positive = (row) => row.x > 0;
  const [median, both] = [s.median("x").where(positive), s.compose(s.sum("x").where(positive), s.count("y"))];
  expect(await resultsOf(series, [median.minCount(3), both.minCount(2)])).toEqual([2, 7, 3n]);
  expect(await resultsOf(series, [median.minCount(4), both.minCount(3)])).toEqual([null, null, null]);
  expect(await resultsOf(series, s.ols("y ~ x").minCount(4))).toEqual(new Array(15).fill(null));
  await expectFailure(() => median.minCount(-1), "INVALID_ARGUMENT");
  await expectFailure(() => median.minCount(), "INVALID_ARGUMENT");
});

test("as names one column, in text too", async () => {
  const series = seriesOf("x double", 1, 2);
  const text = "sum(x, as => total, prefix => p), count(*, min_count => 3, as => 'the rows')";
  expect(await series.summarize(parseSummarizers(text)).first()).toEqual({ time: 0n, p_total: 3, "the rows": null });
  await expectFailure(() => series.summarize(s.ohlc("x").as("bar")).schema(), "INVALID_ARGUMENT", /"x_open".*prefix/);
});
