// When a row comes out, which rows are dropped, how rows are divided, and what is refused.
import { catalog, local, models, summarizers as s, windows as w } from "sparkflint";
import { expect, test } from "vitest";
import { expectFailure } from "../support/assertions.js";
import { startStream } from "../support/stream-driver.js";

const session = local();
const key = "k";
const SECOND = 1_000_000_000n;

const seriesAt = (seconds: number[], type = "int") =>
  session.fromRows(
    seconds.map((time, x) => ({ time, k: x % 3, x })),
    { schema: `time long, k ${type}, x double`, timeUnit: "s" },
  );
const [left, right, wide, table] = [
  seriesAt([0, 50, 100]),
  seriesAt([0, 100]),
  seriesAt([0, 100], "long"),
  seriesAt([0, 500]),
];
const live = new Map([left, right, wide].map((series, at) => [series, { lateness: "10s", name: `stream ${at}` }]));
const ALL = new Map([
  [left, [[0, 3]]],
  [right, [[0, 2]]],
]);

test.each([
  ["a backward join", left.asofJoin(right, { key, rightAlias: "r" }), 90],
  ["a forward join", left.futureLeftJoin(right, { key, tolerance: "7s", rightAlias: "r" }), 83],
  ["a forward join to a table, with no tolerance", left.asofJoin(table, { direction: "forward", rightAlias: "r" }), 90],
  [
    "a clock that takes the last row",
    session.clock({ frequency: "1s", begin: "1970-01-01", end: "1970-01-02" }).asofJoin(left),
    90,
  ],
  [
    "a future window, then a fill",
    left.summarizeWindows(w.inFuture("5s"), s.count()).fill("x", { method: "linear", maxGap: "3s" }),
    82,
  ],
  ["bars, labelled by their start", left.resample("1min", s.count()), 60],
  ["bars, labelled by their end", left.resample("1min", s.count(), { label: "right" }), 120],
  ["chunks", left.toChunks({ span: "20s" }).table.series, 80],
  ["a shift", left.shift(w.inPast("1min")), 30],
])("with the watermark at 90 s, %s is final up to where its lookahead allows", async (_, series, seconds) => {
  const query = await startStream(series.node ? series : { node: series, backend: left.backend }, { live });
  const { rows, reports } = query.run(ALL);
  expect(reports[0]).toMatchObject({ watermark: `${90n * SECOND}`, finalUntil: `${BigInt(seconds) * SECOND}` });
  expect(rows.length).toBeGreaterThan(0);
});

test("the least input holds the watermark, and is named; maxLag overtakes it, and its rows are then late", async () => {
  const joined = left.asofJoin(right, { rightAlias: "r" });
  const first = new Map([[left, [[0, 3]]]]);
  expect((await startStream(joined, { live })).run(first)).toMatchObject({
    rows: [],
    reports: [{ watermark: null, waitingFor: "stream 1" }],
  });
  const query = await startStream(joined, { live, maxLag: "30s" });
  expect(query.run(first)).toMatchObject({ rows: [{ x: 0 }, { x: 1 }], reports: [{ watermark: `${60n * SECOND}` }] });
  expect(query.run(new Map([[right, [[0, 2]]]])).reports).toMatchObject([
    { watermark: `${90n * SECOND}`, lateRows: 1, waitingFor: null },
  ]);
});

test("maxLag also overtakes an earlier step whose input is idle", async () => {
  const bars = right.resample("20s", s.count());
  const query = await startStream(left.asofJoin(bars), { live, maxLag: "30s", isApart: (node) => node === bars.node });
  expect(query.run(new Map([[left, [[0, 3]]]])).rows).toMatchObject([{ x: 0 }, { x: 1 }]);
});

test("a row that lies more than maxAhead past its batch is counted, and moves no watermark", async () => {
  const query = await startStream(left, { live: new Map([[left, { lateness: 0, maxAhead: "30s" }]]) });
  expect(query.run(ALL, { batchMillis: 20_000 }).reports).toMatchObject([
    { watermark: `${50n * SECOND}`, aheadRows: 1, inputRows: 3 },
  ]);
});

test.each([
  [
    "a key that all operators share",
    left.lag("x", 1, { key }).addSummaryColumns(s.count(), { key: ["x_lag1", key] }),
    [["k"]],
  ],
  [
    "a key under other names",
    left.lag("x", 1, { key }).renameColumns({ k: "x", x: "k" }).diff("k", { key: "x" }),
    [["k"]],
  ],
  [
    "a key that is dropped at the end",
    left
      .lag("x", 1, { key })
      .deleteColumns("k")
      .keepRows(() => true),
    [["k"]],
  ],
  ["an int that is joined to a long", left.asofJoin(wide, { key, rightAlias: "r" }), [["k"], ["k"]]],
  ["nothing, where one operator has no key", left.lag("x", 1, { key }).rank("x"), [[]]],
  [
    "nothing, where the key is overwritten",
    left
      .lag("x", 1, { key })
      .addColumns({ k: ["int", () => 1] })
      .diff("x", { key }),
    [[]],
  ],
  ["nothing, where time is the only key", left.dropDuplicates({ key: "time" }), [[]]],
])("buckets go by %s", async (_, series, names) => {
  const { plan } = await startStream(series, { live });
  expect(plan.fingerprint).toMatchObject({ key: names, buckets: names[0].length > 0 ? 3 : 1 });
});

const count = s.count();
const REFUSED = {
  asofJoin: [() => left.asofJoin(right, { direction: "nearest", rightAlias: "r" }), "Set tolerance"],
  fill: [() => left.fill("x", { method: "backward" }), "Set maxGap"],
  lag: [() => left.lag("x", [1, -1]), "negative n"],
  summarizeWindows: [() => left.summarizeWindows(w.futureRows(2), count), "window of time"],
  addWindows: [() => left.addWindows(w.futureRows(2)), "future rows"],
  windowJoin: [() => left.windowJoin(right, w.futureRows(2), count), "future rows"],
  overlapJoin: [
    () => left.addColumns({ end: "time" }).overlapJoin(right, { leftEnd: "end", rightAlias: "r" }),
    "leftEnd",
  ],
  resample: [() => left.resample("1s", count, { gaps: true }), "Leave out gaps"],
  addGroupSummary: [() => left.addGroupSummary(count, { key }), "addSummaryColumns"],
  summarize: [() => left.summarize(count), "no end"],
  summaryState: [() => session.fromDF(left.summaryState(count)), "no end"],
  summarizeIntervals: [() => left.summarizeIntervals(table, count), "Use resample"],
  groupByInterval: [() => left.groupByInterval(table), "Use resample"],
  summarizeSessions: [() => left.summarizeSessions(count, { gap: "1s" }), "session"],
  summarizeVolumeBars: [() => left.summarizeVolumeBars(count, { volume: "x", size: 1 }), "bar"],
  regrid: [() => left.regrid("1s", "x", { method: "forward" }), "clock"],
  integrate: [() => left.integrate("1s", "x"), "clock"],
  tail: [() => left.tail(1), "no end"],
  top: [() => left.top(1, "x"), "no end"],
  setTime: [() => left.setTime((row) => row.time), "any times"],
  mapBatches: [() => left.mapBatches((batch) => batch, { schema: "time timestamp" }), "addColumns"],
  mapSeries: [() => left.mapSeries((rows) => rows, { schema: "time timestamp" }), "no end"],
  forecast: [() => left.forecast("x", models.naive(), { horizon: 1 }), "no end"],
  backtest: [() => left.backtest("x", models.naive(), { horizon: 1 }), "no end"],
  fit: [() => left.fit("x", models.naive()), "no end"],
  addFitted: [() => left.addFitted("x", models.naive()), "no end"],
  decompose: [() => left.decompose("x"), "no end"],
};

test.each(catalog.operators.filter(({ streamLimit }) => streamLimit))(
  "$name is refused as its declaration says",
  ({ name }) => {
    const [series, cure] = REFUSED[name];
    const message = new RegExp(`^${name}\\b.* cannot run on a stream`);
    return expectFailure(() => startStream(series(), { live }), "INVALID_ARGUMENT", message, cure);
  },
);

test("a step that drops the key of the one before needs a sequence, or one bucket", async () => {
  const keyed = left.lag("x", 1, { key });
  const start = (series, options = {}) =>
    startStream(series, { live, isApart: (node) => node === keyed.node, ...options });
  const unkeyed = (series) => series.addSummaryColumns(count);
  await expectFailure(() => start(unkeyed(keyed)), "INVALID_ARGUMENT", 'its key "k"', "sequence", "buckets: 1");
  for (const query of [
    await start(unkeyed(keyed), { buckets: 1 }),
    await start(unkeyed(session.fromDF(keyed.toDF(), { sequence: "x" }))),
  ])
    expect(query.run(ALL).rows).toMatchObject([{ count: 1n }, { count: 2n }]);
});

test("local() has no streams, and says so", async () => {
  await expectFailure(() => session.readStream("rate", { lateness: "1s" }), "NEEDS_SPARK", "readStream");
  await expectFailure(() => left.writeStream("noop", { checkpoint: "unused" }), "NEEDS_SPARK", "writeStream");
});
