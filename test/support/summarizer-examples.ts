// An example of every summarizer, with what the manual says it gives for some rows of time, k, x, y and w.
import { type Summarizer, summarizers as s } from "sparkflint";
import { isMissing, type Row } from "./chains/slow-series.js";
import { DIAGNOSTIC_EXAMPLES } from "./diagnostic-examples.js";
import * as slow from "./statistics.js";

export interface Example {
  readonly summarizers: Summarizer | Summarizer[];
  /** NaN stands for null. A column is left out where rounding alone decides its value. */
  expected(rows: readonly Row[]): Record<string, unknown>;
}

/** These columns, of the rows in which none of them is missing. */
function present(rows: readonly Row[], ...names: string[]): number[][] {
  const complete = rows.filter((row) => names.every((name) => !isMissing(row[name])));
  return names.map((name) => complete.map((row) => row[name]));
}

const values = (rows: readonly Row[], name = "x"): number[] => present(rows, name)[0]!;
const times = (rows: readonly Row[]): bigint[] => rows.filter(({ x }) => !isMissing(x)).map(({ time }) => time);
const periods = (rows: readonly Row[], seconds: number): number[] => times(rows).map((t) => Number(t) / 1e9 / seconds);
const least = (xs: number[]): number => slow.quantile(xs, 0);
const greatest = (xs: number[]): number => slow.quantile(xs, 1);
const product = (xs: number[]): number => (xs.length === 0 ? NaN : xs.reduce((a, b) => a * b));
const zScore = (x: number, among: number[]): number => (x - slow.mean(among)) / Math.sqrt(slow.variance(among));

function ofX(summarizer: Summarizer, name: string, value: (xs: number[]) => unknown): Example {
  return { summarizers: summarizer, expected: (rows) => ({ [`x_${name}`]: value(values(rows)) ?? null }) };
}

function correlationTest(rows: readonly Row[], a: string, b: string): Record<string, number> {
  const [xs, ys] = present(rows, a, b);
  const r = slow.correlation(xs, ys);
  const t = xs.length < 3 ? NaN : r * Math.sqrt((xs.length - 2) / (1 - r * r));
  const isPerfect = xs.length >= 3 && Math.abs(r) > 1 - 1e-6;
  return { [`${a}_${b}_correlation`]: r, ...(isPerfect ? {} : { [`${a}_${b}_correlationTStat`]: t }) };
}

function fit(ys: number[], us: number[], vs: number[], hasIntercept: boolean): Record<string, unknown> {
  const n = ys.length;
  const { coefficients, errors, residualSquares, condition } = slow.leastSquares(ys, us, vs);
  const known = { samples: BigInt(n), hasIntercept };
  if (!(n > 2 && condition < 1e6 && residualSquares > 1e-6)) return known;
  const tStats = coefficients.map((coefficient, at) => coefficient / errors[at]!);
  const rSquared = 1 - residualSquares / (hasIntercept ? slow.comoment(ys, ys) : slow.dot(ys, ys));
  const logLikelihood = (-n / 2) * (Math.log((2 * Math.PI * residualSquares) / n) + 1);
  const slopes = (both: number[]): number[] => (hasIntercept ? both.slice(1) : both);
  return {
    ...known,
    ...{ beta: slopes(coefficients), stdErr_beta: slopes(errors), tStat_beta: slopes(tStats) },
    intercept: hasIntercept ? coefficients[0] : 0,
    stdErr_intercept: hasIntercept ? errors[0] : NaN,
    tStat_intercept: hasIntercept ? tStats[0] : NaN,
    ...{ rSquared, logLikelihood, cond: condition },
    ...(rSquared > 1e-9 && { r: Math.sqrt(rSquared) }),
    akaikeIC: -2 * logLikelihood + 2 * 2,
    bayesIC: -2 * logLikelihood + 2 * Math.log(n),
  };
}

function prefixed(prefix: string, results: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(results).map(([name, value]) => [`${prefix}_${name}`, value]));
}

const smoothing = (interpolation: string, convention: string): Summarizer =>
  s.exponentialSmoothing("x", { alpha: 0.3, period: "4s", interpolation, convention }).prefix(convention);

export const EXAMPLES: Record<string, Example> = {
  ...DIAGNOSTIC_EXAMPLES,
  count: ofX(s.count("x"), "count", (xs) => BigInt(xs.length)),
  sum: ofX(s.sum("x"), "sum", slow.sum),
  mean: ofX(s.mean("x"), "mean", slow.mean),
  min: ofX(s.min("x"), "min", least),
  max: ofX(s.max("x"), "max", greatest),
  first: ofX(s.first("x"), "first", (xs) => xs[0]),
  last: ofX(s.last("x"), "last", (xs) => xs.at(-1)),
  product: ofX(s.product("x"), "product", product),
  geometricMean: ofX(s.geometricMean("x"), "geometricMean", (xs) => {
    return Math.sign(product(xs)) * Math.abs(product(xs)) ** (1 / xs.length);
  }),
  variance: ofX(s.variance("x"), "variance", slow.variance),
  stddev: ofX(s.stddev("x"), "stddev", (xs) => Math.sqrt(slow.variance(xs))),
  skewness: ofX(s.skewness("x"), "skewness", (xs) => slow.centralMoment(xs, 3) / slow.centralMoment(xs, 2) ** 1.5),
  kurtosis: ofX(s.kurtosis("x"), "kurtosis", (xs) => slow.centralMoment(xs, 4) / slow.centralMoment(xs, 2) ** 2 - 3),
  nthMoment: ofX(s.nthMoment("x", 3), "3thMoment", (xs) => slow.mean(xs.map((x) => x ** 3))),
  nthCentralMoment: ofX(s.nthCentralMoment("x", 5), "5thCentralMoment", (xs) => slow.centralMoment(xs, 5)),
  median: ofX(s.median("x"), "median", (xs) => slow.quantile(xs, 0.5)),
  quantile: {
    summarizers: s.quantile("x", [0, 0.3, 1]),
    expected: (rows) => ({
      "x_0.0quantile": least(values(rows)),
      "x_0.3quantile": slow.quantile(values(rows), 0.3),
      "x_1.0quantile": greatest(values(rows)),
    }),
  },
  approxQuantile: {
    // The values have so few bits that this error leaves them as they are.
    summarizers: s.approxQuantile("x", [0, 0.3, 1], { error: 1e-6 }),
    expected(rows) {
      const sorted = values(rows).sort((a, b) => a - b);
      const at = (p: number): number | null => sorted[Math.floor(p * (sorted.length - 1))] ?? null;
      return { "x_0.0approxQuantile": at(0), "x_0.3approxQuantile": at(0.3), "x_1.0approxQuantile": at(1) };
    },
  },
  countDistinct: {
    summarizers: [
      s.countDistinct("w"),
      s
        .countDistinct("k")
        .where((row) => row.y > 0)
        .minCount(2)
        .as("kinds"),
    ],
    expected(rows) {
      const ks = values(
        rows.filter(({ y }) => y > 0),
        "k",
      );
      return {
        w_countDistinct: BigInt(new Set(values(rows, "w")).size),
        kinds: ks.length < 2 ? null : BigInt(new Set(ks).size),
      };
    },
  },
  beta: {
    summarizers: s.beta("y", "x"),
    expected(rows) {
      const [ys, xs] = present(rows, "y", "x");
      return { y_x_beta: new Set(xs).size < 2 ? null : slow.comoment(xs, ys) / slow.comoment(xs, xs) };
    },
  },
  maxDrawdown: {
    summarizers: [s.maxDrawdown("y"), s.maxDrawdown("w").where((row) => row.w > 0)],
    expected(rows) {
      const deepest = (xs: number[]): number | null =>
        xs.length === 0 || xs.some((x) => x <= 0)
          ? null
          : Math.max(...xs.map((x, at) => 1 - x / Math.max(...xs.slice(0, at + 1))));
      return {
        y_maxDrawdown: deepest(values(rows, "y")),
        w_maxDrawdown: deepest(values(rows, "w").filter((w) => w > 0)),
      };
    },
  },
  ohlc: {
    summarizers: s.ohlc("x"),
    expected(rows) {
      const xs = values(rows);
      return { x_open: xs[0] ?? null, x_high: greatest(xs), x_low: least(xs), x_close: xs.at(-1) ?? null };
    },
  },
  twap: { summarizers: s.twap("x"), expected: (rows) => ({ x_twap: slow.twap(values(rows), times(rows)) }) },
  zScore: {
    summarizers: [s.zScore("x"), s.zScore("y", { includeCurrent: true })],
    expected(rows) {
      const [xs, ys] = [values(rows), values(rows, "y")];
      return { x_zScore: zScore(xs.at(-1), xs.slice(0, -1)), y_zScore: zScore(ys.at(-1), ys) };
    },
  },
  dotProduct: {
    summarizers: s.dotProduct("x", "y"),
    expected: (rows) => ({ x_y_dotProduct: slow.dot(...present(rows, "x", "y")) }),
  },
  vwap: {
    summarizers: s.vwap("x", "w"),
    expected(rows) {
      const [xs, ws] = present(rows, "x", "w");
      return { x_vwap: slow.sum(ws) === 0 ? null : slow.weightedMean(xs, ws) };
    },
  },
  covariance: {
    summarizers: s.covariance("x", "y", { ddof: 1 }),
    expected: (rows) => ({ x_y_covariance: slow.covariance(...present(rows, "x", "y")) }),
  },
  correlation: {
    summarizers: s.correlation(["x", "y", "w"]),
    expected: (rows) => ({
      ...correlationTest(rows, "x", "y"),
      ...correlationTest(rows, "x", "w"),
      ...correlationTest(rows, "y", "w"),
    }),
  },
  weightedMeanTest: {
    summarizers: s.weightedMeanTest("x", "w"),
    expected(rows) {
      const weighted = rows.filter(({ w }) => w !== 0);
      const [xs, ws] = present(weighted, "x", "w");
      const [signed, sizes] = [xs.map((x, at) => x * Math.sign(ws[at])), ws.map(Math.abs)];
      const [mean, deviation] = [slow.weightedMean(signed, sizes), Math.sqrt(slow.variance(signed, sizes))];
      return prefixed("x_w", {
        weightedMean: xs.includes(Infinity) ? null : mean,
        weightedStandardDeviation: deviation,
        weightedTStat: (Math.sqrt(slow.sum(sizes) ** 2 / slow.dot(sizes, sizes)) * mean) / deviation,
        observationCount: BigInt(xs.length),
      });
    },
  },
  weightedCovariance: {
    summarizers: s.weightedCovariance("x", "y", "w"),
    expected: (rows) => ({ x_y_w_weightedCovariance: slow.covariance(...present(rows, "x", "y", "w")) }),
  },
  weightedCorrelation: {
    summarizers: s.weightedCorrelation("x", "y", "w"),
    expected: (rows) => ({ x_y_w_weightedCorrelation: slow.correlation(...present(rows, "x", "y", "w")) }),
  },
  ewma: {
    summarizers: [
      s.ewma("x", { alpha: 0.3, durationPerPeriod: "2s" }),
      s.ewma("y", { durationPerPeriod: "constant", convention: "core" }),
    ],
    expected(rows) {
      const [xs, ys] = [values(rows), values(rows, "y")];
      const byTime = periods(rows, 2).map((time, _, all) => 0.7 ** (all.at(-1)! - time));
      const byRow = ys.map((_, at) => 0.95 ** (ys.length - 1 - at));
      return { x_ewma: xs.length === 0 ? null : slow.dot(xs, byTime), y_ewma: slow.weightedMean(ys, byRow) };
    },
  },
  emaHalfLife: {
    summarizers: s.emaHalfLife("x", "5s"),
    expected(rows) {
      const at = periods(rows, 5);
      return {
        x_ema: slow.smoothed(values(rows), at, { alpha: 0.5, interpolation: "previous", priming: Math.abs(at[0]) }),
      };
    },
  },
  exponentialSmoothing: {
    summarizers: [smoothing("linear", "core"), smoothing("previous", "convolution"), smoothing("current", "legacy")],
    expected(rows) {
      const [xs, at] = [values(rows), periods(rows, 4)];
      const average = (of: number[], interpolation: slow.Smoothing["interpolation"], priming: number): number =>
        slow.smoothed(of, at, { alpha: 0.3, interpolation, priming });
      return {
        core_x_ema: average(xs, "linear", 1) / average(slow.ones(xs), "linear", 1),
        convolution_x_ema: average(xs, "previous", 1),
        legacy_x_ema: average(xs, "current", Math.abs(at[0])),
      };
    },
  },
  ols: {
    summarizers: [
      s.ols("y ~ x", { ignoreConstants: true }),
      s.ols("y", ["x", "w"], { intercept: false }).prefix("origin"),
    ],
    expected(rows) {
      const [ys, xs] = present(rows, "y", "x");
      return {
        ...fit(ys, slow.ones(xs), xs, true),
        ...prefixed("origin", fit(...present(rows, "y", "x", "w"), false)),
      };
    },
  },
  compose: {
    summarizers: s
      .compose(
        s.last("k").prefix("p"),
        s.first("x").where((row) => row.y > 0),
        s.count().where((row) => row.time % 2000000000n === 0n),
      )
      .prefix("q"),
    expected: (rows) => ({
      q_p_k_last: values(rows, "k").at(-1) ?? null,
      q_x_first: values(rows.filter(({ y }) => y > 0))[0] ?? null,
      q_count: BigInt(rows.filter(({ time }) => time % 2000000000n === 0n).length),
    }),
  },
  stack: {
    summarizers: s.stack(
      s.median("x").where((row) => row.y > 0),
      s.median("x"),
    ),
    expected: (rows) => ({
      stack: [rows.filter(({ y }) => y > 0), rows].map((part) => ({
        x_median: slow.orNull(slow.quantile(values(part), 0.5)),
      })),
    }),
  },
  overColumns: {
    summarizers: s.overColumns(["x", "k"], { text: "string" }, (xs, ks) => `${xs}${ks}`),
    expected: (rows) => ({ text: `${rows.map(({ x }) => x)}${rows.map(({ k }) => k)}` }),
  },
  defineSummarizer: {
    summarizers: s.defineSummarizer({
      columns: "x",
      returns: { trail: "array<double>" },
      init: () => ({ seen: [] }),
      add: (state, x) => state.seen.push(x),
      merge: (state, later) => ({ seen: [...state.seen, ...later.seen] }),
      result: (state) => state.seen,
    }),
    expected: (rows) => ({ trail: values(rows) }),
  },
};
