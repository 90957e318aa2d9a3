// Every summarizer, in every context and however the rows are cut, must equal a fresh pass over just those rows.
import { local, summarizers as s, windows as w } from "sparkflint";
import { describe, expect, test } from "vitest";
import { expectClose } from "./support/assertions.js";
import { inTimeOrder } from "./support/oracle.js";
import { seeded } from "./support/random.js";

const ONE_COLUMN =
  "count sum mean min max product geometricMean variance stddev skewness kurtosis median first last ohlc twap".split(
    " ",
  );
const smoothing = (interpolation, convention) =>
  s.exponentialSmoothing("x", { alpha: 0.3, period: "4s", interpolation, convention }).prefix(convention);

const EXAMPLES = {
  ...Object.fromEntries(ONE_COLUMN.map((name) => [name, s[name]("x")])),
  nthMoment: s.nthMoment("x", 3),
  nthCentralMoment: s.nthCentralMoment("x", 5),
  quantile: s.quantile("x", [0, 0.3, 1]),
  zScore: [s.zScore("x"), s.zScore("y", { includeCurrent: true })],
  dotProduct: s.dotProduct("x", "y"),
  vwap: s.vwap("x", "w"),
  covariance: s.covariance("x", "y", { ddof: 1 }),
  correlation: s.correlation(["x", "y", "w"]),
  weightedMeanTest: s.weightedMeanTest("x", "w"),
  weightedCovariance: s.weightedCovariance("x", "y", "w"),
  weightedCorrelation: s.weightedCorrelation("x", "y", "w"),
  ewma: [
    s.ewma("x", { alpha: 0.3, durationPerPeriod: "2s" }),
    s.ewma("y", { durationPerPeriod: "constant", convention: "core" }),
  ],
  emaHalfLife: s.emaHalfLife("x", "5s"),
  exponentialSmoothing: [
    smoothing("linear", "core"),
    smoothing("previous", "convolution"),
    smoothing("current", "legacy"),
  ],
  ols: [s.ols("y ~ x", { ignoreConstants: true }), s.ols("y", ["x", "w"], { intercept: false }).prefix("origin")],
  compose: s
    .compose(
      s.last("k").prefix("p"),
      s.first("x").where((row) => row.y > 0),
      s.count().where((row) => row.time % 2000000000n === 0n),
    )
    .prefix("q"),
  stack: s.stack(
    s.median("x").where((row) => row.y > 0),
    s.median("x"),
  ),
  overColumns: s.overColumns(["x", "k"], { text: "string" }, (xs, ks) => `${xs}${ks}`),
  defineSummarizer: s.defineSummarizer({
    columns: "x",
    returns: { trail: "array<double>" },
    init: () => ({ seen: [] }),
    add: (state, x) => state.seen.push(x),
    merge: (state, later) => ({ seen: [...state.seen, ...later.seen] }),
    result: (state) => state.seen,
  }),
};

const session = local();
const SECOND = 1_000_000_000n;
const seriesOf = (rows, more = "") =>
  session.fromRows(rows, { schema: `time long, k string, x double, y double, w double${more}`, timeUnit: "ns" });

function rowsFor(seed) {
  const random = seeded(seed);
  const value = (oddities) => (random.next() < 0.15 ? random.pick(oddities) : random.next() * 10 - 3);
  const row = () => ({
    time: BigInt(random.below(40) - 10) * SECOND,
    k: random.pick(["a", "a", "b", null]),
    x: value([null, NaN, seed % 2 ? Infinity : null]),
    y: value([null]),
    w: value([null, 0]),
  });
  return inTimeOrder(Array.from({ length: 45 }, row));
}

const within = (from, to) => (row, at) => row.time >= at.time + from * SECOND && row.time <= at.time + to * SECOND;
const ticks = session.fromRows(
  [-5, 0, 22, 25].map((time) => ({ time })),
  { timeUnit: "s" },
);
const key = { key: "k" };

/** How to run each context, and which rows of its key lie behind one row of its result. */
const CONTEXTS = {
  whole: [(series, one) => series.summarize(one, key), () => true],
  cycles: [(series, one) => series.summarizeCycles(one, key), within(0n, 0n)],
  intervals: [
    (series, one) => series.summarizeIntervals(ticks, one, key),
    (row, at) => row.time < at.time && row.time >= { 0: -5n, 22: 0n, 25: 22n }[at.time / SECOND] * SECOND,
  ],
  resample: [(series, one) => series.resample("20s", one, key), within(0n, 19n)],
  windows: [(series, one) => series.summarizeWindows(w.around("15s", "9s"), one, key), within(-15n, 9n)],
  "window joins": [
    (series, one) => series.keepColumns("k").shift(w.inPast("30s")).windowJoin(series, w.inFuture("25s"), one, key),
    within(0n, 25n),
  ],
  running: [(series, one) => series.addSummaryColumns(one, key), (_, __, index, own) => index <= own],
};

test("every summarizer has an example here", () => expect(Object.keys(EXAMPLES).sort()).toEqual(Object.keys(s).sort()));

describe.each(Object.entries(EXAMPLES).map(([name, one], seed) => [name, one, seed]))("%s", (_, one, seed) => {
  const rows = rowsFor(seed);

  test.each(Object.keys(CONTEXTS))("in %s", async (context) => {
    const [run, belongs] = CONTEXTS[context];
    const whole = await run(seriesOf(rows), one).toArray();
    const groups = whole.flatMap((at, group) =>
      rows.filter((row, index) => row.k === at.k && belongs(row, at, index, group)).map((row) => ({ ...row, group })),
    );
    const fresh = await seriesOf(groups, ", group int").summarize(one, { key: "group" }).toArray();
    expect(fresh.length).toBeGreaterThan(2);
    const names = Object.keys(fresh[0]).slice(2);
    const pick = (row) => names.map((name) => row[name]);
    expectClose(
      fresh.map(({ group }) => pick(whole[group])),
      fresh.map(pick),
      1e-7,
    );
    expectClose(await run(seriesOf(rows), one).repartition(13).toArray(), whole, 1e-7);
  });
});
