// The summarizers against arithmetic on fractions: where doubles would round the inputs, overflow or underflow.
import fc from "fast-check";
import { linearRegression, local, summarizers as s, windows as w } from "sparkflint";
import { describe, expect, test } from "vitest";
import { decimalText } from "../src/engine/columns/decimal.js";
import { fractionOf, minus, nearest, nearestRoot, over, plus, times, total } from "./support/fractions.js";
import { holds } from "./support/seeded.js";

const session = local();
/** Rows of [x, y, w], a second apart. */
const seriesOf = (schema, rows) =>
  session.fromRows(
    rows.map((row, time) => [time, ...row]),
    { schema: `time long, ${schema}`, timeUnit: "s" },
  );
const columnOf = (type, values) =>
  seriesOf(
    `x ${type}`,
    values.map((x) => [x]),
  );
const resultsOf = async (series, summarizers) => Object.values(await series.summarize(summarizers).first()).slice(1);
const valuesOf = async (series, name) => (await series.toArray()).map((row) => row[name]);

/** Unlike `expectClose`, this tells the smallest numbers from 0. */
function expectNear(actual, expected, tolerance, message = undefined) {
  const isNear = Number.isFinite(expected) && actual !== null && Math.abs(actual - expected) <= tolerance;
  expect(isNear ? expected : actual, message).toBe(expected);
}

const whole = (n) => [BigInt(n), 1n];
const sumOf = (rows, term) => total(rows.map(term));
const meanOf = (rows, term) => over(sumOf(rows, term), whole(rows.length));
const [x, y, weight] = ["x", "y", "w"].map((name) => (row) => row[name]);
const one = () => whole(1);
const weightedMean = (rows, term, by) =>
  over(
    sumOf(rows, (row) => times(term(row), by(row))),
    sumOf(rows, by),
  );

/** The weighted sum of the product of the terms' deviations from their weighted means. */
function comoment(rows, terms, by = one) {
  const means = terms.map((term) => weightedMean(rows, term, by));
  return sumOf(rows, (row) => terms.reduce((product, term, k) => times(product, minus(term(row), means[k])), by(row)));
}

const varianceOf = (rows) => over(comoment(rows, [x, x]), whole(rows.length - 1));
const overRoot = (value, square) => (value[0] < 0n ? -1 : 1) * nearestRoot(over(times(value, value), square));
const correlationOf = (rows, by) =>
  overRoot(comoment(rows, [x, y], by), times(comoment(rows, [x, x], by), comoment(rows, [y, y], by)));

function twapOf(rows) {
  const areas = rows.slice(1).map((row, k) => times(rows[k].x, whole(row.time - rows[k].time)));
  return nearest(over(total(areas), whole(rows.at(-1).time - rows[0].time)));
}

function medianOf(rows) {
  const sorted = rows.map(x).sort((a, b) => Number(minus(a, b)[0]));
  return nearest(over(plus(sorted[rows.length >> 1], sorted[(rows.length - 1) >> 1]), whole(2)));
}

/** Those that round only their result, for longs and decimals. */
const ROUNDED_ONCE = {
  x_sum: [s.sum("x"), (rows) => nearest(sumOf(rows, x))],
  x_mean: [s.mean("x"), (rows) => nearest(meanOf(rows, x))],
  x_variance: [s.variance("x"), (rows) => nearest(varianceOf(rows))],
  x_stddev: [s.stddev("x"), (rows) => nearestRoot(varianceOf(rows))],
  x_y_covariance: [s.covariance("x", "y"), (rows) => nearest(over(comoment(rows, [x, y]), whole(rows.length)))],
  x_w_dotProduct: [s.dotProduct("x", "w"), (rows) => nearest(sumOf(rows, (row) => times(row.x, row.w)))],
  x_vwap: [s.vwap("x", "w"), (rows) => nearest(weightedMean(rows, x, weight))],
  x_w_weightedMean: [s.weightedMeanTest("x", "w"), (rows) => nearest(weightedMean(rows, x, weight))],
  x_twap: [s.twap("x"), twapOf],
  x_median: [s.median("x"), medianOf],
  x_zScore: [
    s.zScore("x"),
    (rows) => overRoot(minus(rows.at(-1).x, meanOf(rows.slice(0, -1), x)), varianceOf(rows.slice(0, -1))),
  ],
};

/** Those with no unit, which lie near 1. */
const RATIOS = {
  x_y_correlation: [s.correlation(["x", "y"]), (rows) => correlationOf(rows, one)],
  x_y_w_weightedCorrelation: [s.weightedCorrelation("x", "y", "w"), (rows) => correlationOf(rows, weight)],
  all_x_zScore: [
    s.zScore("x", { includeCurrent: true }).prefix("all"),
    (rows) => overRoot(minus(rows.at(-1).x, meanOf(rows, x)), varianceOf(rows)),
  ],
  x_kurtosis: [
    s.kurtosis("x"),
    (rows) => {
      const squares = comoment(rows, [x, x]);
      return nearest(over(times(comoment(rows, [x, x, x, x]), whole(rows.length)), times(squares, squares))) - 3;
    },
  ],
};

const LENGTH = 24;
/** Between 0 and 1, with every bit in use. */
const fraction = fc.nat(2 ** 31 - 1).map((n) => n / (2 ** 31 - 1));
const rowsOf = (cells, shaped) =>
  fc.noBias(fc.array(cells, { minLength: LENGTH, maxLength: LENGTH })).map((rows) => rows.map(shaped));

/** How to run each context, and the seconds [from, to] that lie behind its result at a second. */
const CONTEXTS = {
  whole: [(series, all) => series.summarize(all), () => [0, LENGTH]],
  buckets: [(series, all) => series.resample("12s", all), (at) => [at, at + 11]],
  windows: [(series, all) => series.summarizeWindows(w.inPast("9s"), all), (at) => [at - 9, at]],
  running: [(series, all) => series.addSummaryColumns(all), (at) => [0, at]],
};

/** Compares every context, whole and in pieces, with the fractions. */
async function expectInEveryContext(schema, rows, statistics, toleranceOf) {
  const known = rows.flatMap(([a, b, c], time) =>
    a === null ? [] : [{ time, x: fractionOf(a), y: fractionOf(b), w: fractionOf(c) }],
  );
  for (const [context, [run, spanAt]] of Object.entries(CONTEXTS)) {
    // A median would keep the others from travelling as digests.
    const names = Object.keys(statistics);
    for (const together of [names.filter((name) => name !== "x_median"), names.filter((name) => name === "x_median")]) {
      if (together.length === 0) continue;
      const all = together.map((name) => statistics[name][0]);
      const results = await Promise.all([1, 7].map((n) => run(seriesOf(schema, rows), all).repartition(n).toArray()));
      results[0].forEach(({ time }, at) => {
        const [from, to] = spanAt(Number(time / 1_000_000_000n));
        const behind = known.filter((row) => row.time >= from && row.time <= to);
        for (const name of behind.length < 4 ? [] : together) {
          const expected = statistics[name][1](behind) + 0;
          for (const result of results)
            expectNear(result[at][name], expected, toleranceOf(expected), `${name} in ${context}, row ${at}`);
        }
      });
    }
  }
}

describe.each([
  ["long", 0, 0n, 3],
  ["long", 0, 0n, 12],
  ["long", 0, 2n ** 52n - 500n, 3],
  ["long", 0, 1_700_000_000_000_000_000n, 3],
  ["long", 0, -1_700_000_000_000_000_000n, 15],
  ["long", 0, 0n, 18],
  ["decimal(10,2)", 2, 0n, 4],
  ["decimal(20,2)", 2, 10n ** 16n, 3],
  ["decimal(38,18)", 18, 100n * 10n ** 18n, 18],
  ["decimal(38,38)", 38, 0n, 5],
  ["decimal(38,4)", 4, -(10n ** 37n), 3],
  ["decimal(38,0)", 0, 0n, 37],
])("%s of scale %d, around %s by %d digits", (type, scale, offset, digits) => {
  const most = 10n ** BigInt(digits) - 1n;
  const value = fc.bigInt(offset - most, offset + most).map((n) => (type === "long" ? n : decimalText(n, scale)));
  const tenths = fc.bigInt(1n, 999n).map((n) => decimalText(n, 1));
  const anyRows = rowsOf(fc.tuple(value, value, tenths), ([a, b, c], at) => [at % 7 === 3 ? null : a, b, c]);
  const schema = `x ${type}, y ${type}, w decimal(4,1)`;

  const check = (statistics, tolerance) =>
    holds(
      fc.asyncProperty(anyRows, (rows) => expectInEveryContext(schema, rows, statistics, () => tolerance)),
      1,
      digits + scale,
    );

  test("only the result is rounded", () => check(ROUNDED_ONCE, 0));
  test("ratios lose only their last digits", () => check(RATIOS, 1e-13));
});

test.each([
  ["decimal(10,2)", ["0.10", "0.20", "-0.30"], 0],
  ["decimal(20,2)", ["100000000000000.01", "-100000000000000.00"], 0.01],
  ["decimal(38,2)", [`${"9".repeat(36)}.99`, `-${"9".repeat(36)}.98`], 0.01],
  ["long", [2n ** 53n + 1n, -(2n ** 53n)], 1],
  ["long", [...Array(5000).fill(2n ** 63n - 1n), ...Array(5000).fill(-(2n ** 63n))], -5000],
  ["long", [...Array(9).fill(2n ** 52n - 1n), ...Array(9).fill(2n - 2n ** 52n)], 9],
  // A tie goes to the even neighbour, and the least excess to the other.
  ["decimal(38,20)", [`${2n ** 53n}`, "1"], 2 ** 53],
  ["decimal(38,20)", [`${2n ** 53n}`, "1.00000000000000000001"], 2 ** 53 + 2],
  ["int", [2 ** 31 - 1, null, 1], 2 ** 31],
  ["long", [null], 0],
  ["void", [null], 0],
])("the sum of the %s values of case %#", async (type, values, expected) => {
  expect(await resultsOf(columnOf(type, values), s.sum("x"))).toEqual([expected]);
});

test("too few longs give null, and equal ones no spread", async () => {
  const all = [s.mean("x"), s.stddev("x"), s.zScore("x"), s.twap("x"), s.median("x"), s.skewness("x")];
  expect(await resultsOf(columnOf("long", [null]), all)).toEqual([null, null, null, null, null, null]);
  expect(await resultsOf(columnOf("decimal(5,2)", ["0.10"]), all)).toEqual([0.1, null, null, 0.1, 0.1, null]);
  expect(await resultsOf(columnOf("long", [7n, 7n, 7n]), all)).toEqual([7, 0, null, 7, 7, null]);
  expect(await resultsOf(columnOf("long", [7n, 7n, 6n]), s.zScore("x"))).toEqual([-Infinity]);
});

test("a negative weight negates a long before it is rounded", async () => {
  const big = 2n ** 60n;
  const rows = [
    [big + 4n, 1],
    [-big - 2n, -1],
    [big, 1],
  ];
  expect((await resultsOf(seriesOf("x long, w double", rows), s.weightedMeanTest("x", "w")))[1]).toBe(2);
  const cancelling = seriesOf("x long, w double", [rows[0], [big + 1n, -1]]);
  expect((await resultsOf(cancelling, s.weightedMeanTest("x", "w")))[0]).toBe(1.5);
});

test("a regression on nanosecond stamps is that on their distances", async () => {
  const fitAt = async (offset) => {
    const rows = [1, 4, 2, 9, 7, 8].map((label, at) => [offset + 50n * BigInt(at) + 1n, offset + BigInt(label)]);
    const series = seriesOf("x long, y long", rows).repartition(3);
    const { beta, rSquared } = await series.summarize(s.ols("y ~ x")).first();
    const model = await linearRegression(series, { label: "y", features: ["x"] });
    return [beta[0], rSquared, model.estimateRegressionParameters()[1], model.calculateSumOfSquaredResidue()];
  };
  const [near, far] = [await fitAt(0n), await fitAt(1_700_000_000_000_000_000n)];
  far.forEach((value, at) => expectNear(value, near[at], 1e-12));
});

test.each([1e200, 1e-200])("a regression on values of %d is that on ordinary ones", async (size) => {
  const fitAt = async (factor) => {
    const rows = [1, 4, 2, 9, 7, 8].map((label, at) => [at * factor, label * factor]);
    const fit = await seriesOf("x double, y double", rows).summarize(s.ols("y ~ x")).first();
    return [fit.beta[0], fit.rSquared, fit.tStat_beta[0], fit.stdErr_intercept / factor];
  };
  const ordinary = await fitAt(1);
  (await fitAt(size)).forEach((value, at) => expectNear(value, ordinary[at], 1e-12));
});

test.each([
  ["decimal(5,2)", ["0.10", null, "0.20"], 0.15],
  ["long", [2n ** 53n + 1n, null, -(2n ** 53n)], 0.5],
  ["double", [0, null, 1e300], 5e299],
  ["double", [-1.5e308, null, 1.5e308], 0],
])("a linear fill of %s %o", async (type, values, expected) => {
  expect((await valuesOf(columnOf(type, values).fill("x", { method: "linear" }), "x"))[1]).toBe(expected);
});

describe.each([
  ["1e200", () => 1e200, 1],
  ["1e-200", () => 1e-200, 1],
  ["1e308", () => 1e308, 1e-9],
  ["1e-300, with weights of 1e-200", () => 1e-300, 1e-200],
  ["1e160, with weights of 1e200", () => 1e160, 1e200],
  ["sizes that change", (at) => (at === 2 ? 1e250 : at < 16 ? 1e-250 : 1), 1],
])("doubles of %s", (_, sizeAt, weights) => {
  const anyRows = rowsOf(fc.tuple(fraction, fraction, fraction), ([a, b, c], at) => [
    at % 5 === 1 ? 0 : (3 * a - 1.5) * sizeAt(at),
    b,
    (0.1 + c) * weights,
  ]);

  test("overflow and underflow only where the result does", async () => {
    const schema = "x double, y double, w double";
    const property = fc.asyncProperty(anyRows, async (rows) => {
      await expectInEveryContext(schema, rows, ROUNDED_ONCE, (expected) => 1e-11 * Math.abs(expected));
      await expectInEveryContext(schema, rows, RATIOS, () => 1e-12);
    });
    await holds(property, 1);
  });
});

test("a row of almost no weight costs a weighted statistic no digits, wherever it stands", async () => {
  // The weights before a row always outweigh it, and yet the first counts for nothing in the end.
  const growing = Array.from({ length: 220 }, (_, at) => [at === 0 ? 1e18 : Math.sin(at) ** 2, 1.5 ** at]);
  const plain = [
    [1.1, 1],
    [1.2, 1],
  ];
  for (const rows of [growing, ...[0, 1, 2].map((at) => plain.toSpliced(at, 0, [1e18, 1e-36]))]) {
    const known = rows.map(([value, by]) => ({ x: fractionOf(value), w: fractionOf(by) }));
    for (const n of [1, 3]) {
      const [mean] = await resultsOf(seriesOf("x double, w double", rows).repartition(n), s.weightedMeanTest("x", "w"));
      expectNear(mean, nearest(weightedMean(known, x, weight)), 1e-14);
    }
  }
});

test("every average of equal values is that value", async () => {
  const averages = [
    ...[s.mean("x"), s.vwap("x", "w"), s.twap("x"), s.geometricMean("x"), s.median("x"), s.nthMoment("x", 1)],
    s.ewma("x", { convention: "core", durationPerPeriod: "constant" }),
    s.ewma("x", { convention: "core", durationPerPeriod: "3s" }).prefix("timed"),
    s.exponentialSmoothing("x", { period: "7s" }),
    s.emaHalfLife("x", "5s", { interpolation: "current" }).prefix("primed"),
  ];
  const prices = [...Array.from({ length: 60 }, (_, cents) => (7 * cents + 3) / 100), 1.1e308, 1.1e-300];
  const rows = prices.flatMap((price) =>
    Array.from({ length: 12 }, (_, at) => ({ time: 1.7e9 + at * at, x: price, w: 0.3 * (1 + at) })),
  );
  const series = session.fromRows(rows, { timeUnit: "s" }).repartition(5);
  const key = { key: "x" };
  for (const result of [
    series.summarizeWindows(w.pastRows(3), averages, key),
    series.addSummaryColumns(averages, key),
  ]) {
    for (const row of await result.deleteColumns("w").toArray())
      expect(Object.entries(row).filter(([name, value]) => name !== "time" && value !== row.x)).toEqual([]);
  }
});
