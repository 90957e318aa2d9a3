// Structured Streaming on a real Spark. The operators' answers are tested with no JVM, in test/streams.
import { readdirSync, rmSync, writeFileSync } from "node:fs";
import { connect, defineSummarizer, summarizers as s, windows as w } from "sparkflint";
import { expect, onTestFinished, test } from "vitest";
import { expectFailure } from "../test/support/assertions.js";
import { BUCKETS, copyCheckpoint, STORED_BATCHES, storedChain } from "./fixtures/stored-stream.js";
import { scratchFolder, server } from "./support/session.js";
import { at, bySymbol, Feed, nanosAt, QUOTES, quotes, TRADES, trades } from "./support/streams.js";

async function setUp(conf = {}) {
  const warnings = [];
  const spark = await connect(server.url, { conf, onWarning: (warning) => warnings.push(warning) });
  const folder = scratchFolder();
  onTestFinished(() => spark.close());
  const [left, right] = [new Feed(folder("trades")), new Feed(folder("quotes"))];
  const live = (feed, schema, options = {}) =>
    spark.readStream("json", { path: feed.path, schema, lateness: "5s", ...options });
  const sink = (name = "out") => ({ path: folder(name), checkpoint: folder(`${name} state`), buckets: 3 });
  const drain = async (series, options = sink()) => {
    const query = await series.writeStream("parquet", { ...options, trigger: "availableNow" });
    await query.done();
    return query.progress();
  };
  const written = async (name = "out") => bySymbol(await spark.readParquet(folder(name)).toArray());
  const rowsOf = (rows, schema) =>
    spark.fromRows(
      rows.map((row) => ({ ...row, time: new Date(row.time) })),
      { schema },
    );
  return { spark, folder, warnings, left, right, live, sink, drain, written, rowsOf };
}

const finalRows = async (series, { finalUntil }) => bySymbol(await series.between(null, finalUntil).toArray());

test("a chain over two streams and two tables gives the batch answer, across a replayed batch and a restart", async () => {
  const { spark, folder, warnings, left, right, live, sink, drain, written, rowsOf } = await setUp();
  const key = "symbol";
  const limits = rowsOf(
    [0, 45].map((second) => ({ time: at(second), symbol: "AAPL", limit: second })),
    "time timestamp, symbol string, limit int",
  );
  const sectors = spark.sql("SELECT * FROM VALUES ('AAPL', 'phones'), ('IBM', 'servers') AS t(symbol, sector)");
  const scale = 2;
  const largest = defineSummarizer({
    columns: "size",
    returns: { largest: "int" },
    init: () => ({ most: 0 }),
    add: ({ most }, size) => ({ most: Math.max(most, size) }),
    merge: (a, b) => ({ most: Math.max(a.most, b.most) }),
    result: ({ most }) => most,
  });
  const chain = (ofTrades, ofQuotes) =>
    ofTrades
      .filter("size % 7 != 0")
      .asofJoin(ofQuotes, { key })
      .asofJoin(limits, { key })
      .lookup(sectors, { key })
      .fill("bid", { method: "forward", key })
      .lag("size", 1, { key })
      .addColumns({ doubled: ["int", (row) => scale * row.size] })
      .summarizeWindows(w.inPast("20s"), s.sum("bid"), { key })
      .addSummaryColumns([s.sum("doubled"), largest], { key })
      .summarizeWindows(w.inFuture("3s"), s.count(), { key });
  const series = chain(live(left, TRADES), live(right, QUOTES));

  const first = await series.writeStream("parquet", sink());
  for (const from of [0, 20]) {
    left.add(trades(from, from + 20));
    right.add(quotes(from, from + 20));
    await first.caughtUp();
  }
  await first.stop();
  await first.done();
  // Without its last commit, Spark runs that batch again.
  const commits = readdirSync(folder("out state/commits")).filter((name) => /^\.?\d/.test(name));
  const last = Math.max(...commits.map((name) => Number(/\d+/.exec(name)[0])));
  for (const name of [`${last}`, `.${last}.crc`]) rmSync(folder(`out state/commits/${name}`), { force: true });

  left.add([{ time: at(30), symbol: "IBM", size: 1 }, ...trades(40, 70)]);
  right.add(quotes(40, 80));
  const progress = await drain(series);
  expect(progress).toMatchObject({ watermark: nanosAt(64), finalUntil: nanosAt(61), waitingFor: left.path });
  expect(progress).toMatchObject({ inputRows: 141 + 80, lateRows: 1, aheadRows: 0, invalidRows: 0 });
  expect(progress.stateBytes).toBeGreaterThan(1000);
  const all = [0, 20, 40].flatMap((from) => trades(from, from === 40 ? 70 : from + 20));
  const expected = await finalRows(chain(rowsOf(all, TRADES), rowsOf(quotes(0, 80), QUOTES)), progress);
  expect(expected).toHaveLength(104);
  expect(await written()).toEqual(expected);
  expect(warnings.map(({ code, count }) => [code, count])).toEqual([["ROWS_DROPPED", 1]]);
  expect(await spark.sql("SET spark.sql.shuffle.partitions").first()).toMatchObject({ value: "3" });

  left.add(trades(70, 72));
  await expectFailure(() => drain(series, { ...sink(), buckets: 1 }), "INVALID_ARGUMENT", "has 3 buckets", "has 1");
  const changed = series.deleteColumns("sector");
  await expectFailure(() => drain(changed), "INVALID_ARGUMENT", "another chain", "deleteColumns", "new checkpoint");
  expect((await drain(series)).watermark).toBe(nanosAt(66));
});

test("a time in the far future is dropped, and an idle input holds back no more than maxLag", async () => {
  const { spark, folder, left, right, live, rowsOf } = await setUp();
  const joined = live(left, TRADES).asofJoin(live(right, QUOTES), { key: "symbol" });
  const controller = new AbortController();
  const options = { name: "joined", checkpoint: folder("state"), buckets: 2, maxLag: "10s", signal: controller.signal };
  const query = await joined.writeStream("memory", options);
  expect(await query.progress()).toMatchObject({ batch: undefined, inputRows: 0 });
  left.add([{ time: "2199-01-01T00:00:00Z", symbol: "IBM", size: 1 }, ...trades(0, 40)]);
  await query.caughtUp();
  const progress = await query.progress();
  expect(progress).toMatchObject({
    batch: 0,
    watermark: nanosAt(24),
    waitingFor: right.path,
    aheadRows: 1,
    lateRows: 0,
  });
  const expected = await finalRows(
    rowsOf(trades(0, 40), TRADES).asofJoin(rowsOf([], QUOTES), { key: "symbol" }),
    progress,
  );
  expect(bySymbol(await spark.table("joined").toArray())).toEqual(expected);
  controller.abort(new Error("enough"));
  await expect(query.done()).rejects.toThrow("enough");
});

test("steps follow one another across SQL, in table functions and in TypeScript", async () => {
  const { spark, left, live, drain, written, rowsOf } = await setUp();
  const windowed = "flint_summarize_windows(TABLE(trades), 'sum(size)', future => '4s', key => 'symbol', buckets => 3)";
  const filtered = `SELECT * FROM ${windowed} WHERE size < 30`;
  const chain = (frame) =>
    spark
      .fromDF(frame)
      // Only Spark has this function.
      .addColumns({ sound: "soundex(symbol)" })
      .resample("10s", [s.sum("size_sum"), s.first("sound")], { key: "symbol" });
  await live(left, TRADES).createTempView("trades");
  left.add(trades(0, 60));
  const progress = await drain(chain(spark.sql(filtered)));
  // No row passes the filter after 15 s, and the later buckets are known to be empty even so.
  expect(progress).toMatchObject({
    inputRows: 120,
    watermark: nanosAt(54),
    finalUntil: nanosAt(50),
  });

  const unkeyed = (table, more = "") => `SELECT * FROM flint_add_summary_columns(TABLE(${table}), 'count()'${more})`;
  await expectFailure(
    () => spark.sql(unkeyed(filtered)).schema(),
    "INVALID_ARGUMENT",
    '"symbol"',
    "sequence",
    "buckets => 1",
  );
  const hidden = spark.sql(`WITH earlier AS (${filtered}) ${unkeyed("earlier", ", lateness => '0s'")}`);
  await expectFailure(
    () => drain(hidden, { path: `${left.path} out`, checkpoint: `${left.path} state` }),
    "INVALID_ARGUMENT",
    "sequence",
  );
  expect(await spark.sql(unkeyed(filtered, ", sequence => 'size'")).schema()).toHaveLength(5);

  await rowsOf(trades(0, 60), TRADES).createTempView("trades", { replace: true });
  const expected = await finalRows(chain(spark.sql(filtered)), progress);
  expect(expected.length).toBeGreaterThan(8);
  expect(await written()).toEqual(expected);
});

test("Parquet with nanoseconds, the rate source, and the times of JSON", async () => {
  const { spark, folder, sink, drain } = await setUp();
  const rows = [1n, 999_999n, 1_000_001n, 5_000_000_000n].map((nanos, x) => ({ time: nanosAt(0) + nanos, x }));
  await spark.fromRows(rows, { timeUnit: "ns" }).writeParquet(folder("in"));
  // As in the files of a query that had a watermark.
  const marked = { name: "time", type: "long", nullable: true, metadata: { "spark.watermarkDelayMs": 60_000 } };
  const schema = JSON.stringify({ type: "struct", fields: [marked] });
  const unmarked = spark.readStream("parquet", { path: folder("in"), schema, timeUnit: "ns", lateness: "1s" });
  expect(await unmarked.schema()).toHaveLength(1);
  await drain(spark.readStream("parquet", { path: folder("in"), lateness: "1s" }).diff("x"));
  expect(await spark.readParquet(folder("out")).toArray()).toEqual(
    rows.slice(0, 3).map((row, at) => ({ ...row, x_diff: at === 0 ? null : 1 })),
  );

  const start = { rowsPerBatch: 3, startTimestamp: 7, advanceMillisPerBatch: 1000, lateness: 0 };
  const ticks = spark.readStream("rate-micro-batch", start).shift(w.inFuture("5us")).summarizeCycles(s.sum("value"));
  await using query = await ticks.writeStream("json", { ...sink("rate"), trigger: "10ms" });
  await expect.poll(async () => (await query.progress()).batch, { timeout: 30_000 }).toBeGreaterThan(1);
  await query.stop();
  expect((await spark.readJson(folder("rate")).toArray()).slice(0, 2)).toEqual([
    { time: 7_005_000n, value_sum: 3 },
    { time: 1_007_005_000n, value_sum: 12 },
  ]);
});

test("a checkpoint of version 1 is resumed", async () => {
  const { spark, folder } = await setUp();
  copyCheckpoint(folder("state"));
  const options = { path: folder("out"), checkpoint: folder("state"), trigger: "availableNow", buckets: BUCKETS };
  const query = await storedChain((rate) => spark.readStream("rate-micro-batch", rate)).writeStream("parquet", options);
  await query.done();
  const progress = await query.progress();
  expect(progress).toMatchObject({ batch: STORED_BATCHES, lateRows: 0 });
  // The source gives each batch's rows one time, and counts them from 0.
  const inBatch = storedChain(({ rowsPerBatch, advanceMillisPerBatch }) => {
    const rows = `SELECT timestamp_millis(id DIV ${rowsPerBatch} * ${advanceMillisPerBatch}) AS time, id AS value`;
    return spark.fromDF(spark.sql(`${rows} FROM range(0, ${rowsPerBatch * (STORED_BATCHES + 1)}, 1, 1)`));
  });
  const expected = await finalRows(inBatch, progress);
  expect(expected).toHaveLength(3);
  expect(bySymbol(await spark.readParquet(folder("out/*.parquet")).toArray())).toEqual(expected);
});

test("what cannot work is refused before the start, with its cure", async () => {
  const { spark, folder, left, right, live, sink, drain } = await setUp();
  const [ofTrades, ofQuotes] = [live(left, TRADES), live(right, QUOTES)];
  const forward = ofTrades.asofJoin(ofQuotes, { key: "symbol", direction: "forward" });
  await expectFailure(() => drain(forward), "INVALID_ARGUMENT", "asofJoin with a forward", "Set tolerance");
  await expectFailure(
    () => drain(ofTrades.mapSeries((rows) => rows, { schema: TRADES })),
    "INVALID_ARGUMENT",
    "mapSeries cannot run on a stream",
  );
  for (const action of [
    () => ofTrades.count(),
    () => ofTrades.show(),
    () => ofTrades.writeParquet(folder("batch")),
    () => ofTrades.cache(),
  ])
    await expectFailure(action, "INVALID_ARGUMENT", "writeStream");
  expect(readdirSync(folder()).sort()).toEqual(["quotes", "trades"]);
  await expectFailure(
    () => spark.readStream("json", { path: left.path, schema: TRADES }),
    "INVALID_DURATION",
    "lateness",
  );
  await expectFailure(
    () => spark.readStream("csv", { path: left.path, lateness: "1s" }),
    "INVALID_ARGUMENT",
    "Give schema",
  );
  await expectFailure(() => ofTrades.writeStream("parquet", { path: folder("out") }), "INVALID_ARGUMENT", "checkpoint");
  await expectFailure(
    () => drain(spark.readStream("kafka", { lateness: "1s" })),
    "SPARK_ERROR",
    "spark-sql-kafka-0-10",
  );
  await ofTrades.createTempView("ticks");
  const moved = spark.sql("SELECT time + INTERVAL 1 HOUR AS time, size FROM ticks");
  await expectFailure(() => drain(spark.fromDF(moved)), "INVALID_ARGUMENT", 'as in lateness: "5s"');
  expect(await ofTrades.lag("size", 1, { key: "symbol" }).explain()).toContain("Sparkflint [lag], buckets: 8");

  writeFileSync(`${left.path}/bad.json`, '{"time":"2024-01-02T09:00:00Z","size":"many"}\n');
  await expectFailure(() => drain(ofTrades, { ...sink(), buckets: 1 }), "INVALID_VALUE", "bad.json");
});
