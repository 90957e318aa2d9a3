// The bridge reads plain Parquet itself. Spark's own reader, and a stable sort, say what it must give.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { DuckDBInstance } from "@duckdb/node-api";
import { summarizers as s, windows as w } from "sparkflint";
import { expect, test } from "vitest";
import { expectClose, expectFailure } from "../test/support/assertions.js";
import { checkChains, reachingChains } from "../test/support/chains/check.js";
import { longs, type Page, threeRows } from "./support/parquet-bytes.js";
import { bothReaders, expectAsSparkReads, ROWS, shuffledBytesOf, SMALL_PAGES, table } from "./support/parquet-reads.js";
import { fileSession, scratchFolder } from "./support/session.js";

const spark = await fileSession();

test.each([
  ["ties across pages and files", "timestamp_micros(id DIV 7 * 999)", "", {}, {}, true],
  [
    "plain pages, in folders",
    "id * 1000 - 99999",
    "",
    { partitionBy: "part", "parquet.enable.dictionary": false },
    { timeUnit: "ms" },
    true,
  ],
  [
    "a span of the times",
    "timestamp_seconds(id)",
    "",
    { compression: "gzip" },
    { begin: "1970-01-01 00:10:00.5", end: "1970-01-01 01:00" },
    true,
  ],
  [
    "a clock that is put back, read in its zone",
    "timestamp_ntz '2024-11-02 23:00:00' + make_dt_interval(0, 0, 0, 3 * id)",
    "",
    {},
    { timeZone: "America/New_York", repeatedTimes: "earlier", begin: "2024-11-03 00:10" },
    true,
  ],
  ["small disorder", "id + pmod(xxhash64(id), 150)", "", {}, { timeUnit: "ns" }, true],
  [
    "rows in any order",
    "timestamp_seconds(id % 1999)",
    "SORT BY xxhash64(id)",
    { "parquet.block.size": 1 << 24 },
    {},
    false,
  ],
  ["delta encodings, which Spark reads", "timestamp_seconds(id)", "", { "parquet.writer.version": "v2" }, {}, false],
])("%s", async (_, time, order, writing, reading, isSorted) => {
  const path = scratchFolder()("t");
  await spark.sql(table(time, order)).writeParquet(path, { ...SMALL_PAGES, ...writing });
  await expectAsSparkReads(path, reading, isSorted);
});

test("a span that holds no row of the files gives none", async () => {
  const path = scratchFolder()("t");
  await spark.sql(table("timestamp_seconds(id)")).writeParquet(path);
  const [all, none] = [spark.readParquet(path), spark.readParquet(path, { begin: "1999-01-01" })];
  expect(await none.toArray()).toEqual([]);
  expect(await all.keepColumns().asofJoin(none).filter("id IS NULL").count()).toBe(ROWS);
});

test("pages of version 2, and more files than the driver looks into by itself", async () => {
  const path = scratchFolder()("t");
  // With few values every page is coded; version 2 would otherwise use deltas.
  const coded = `SELECT timestamp_seconds(id DIV 40) AS time, concat('k', nullif(id % 3, 0)) AS k, nullif(id % 4, 1) AS n
                 FROM range(0, 70 * 280, 1, 70)`;
  await spark.sql(coded).writeParquet(path, { "parquet.writer.version": "v2", "parquet.page.row.count.limit": 100 });
  await expectAsSparkReads(path, {}, true);
});

test("pages that are larger than a range, and digests that need few of the columns", async () => {
  const path = scratchFolder()("t");
  const rows = table("timestamp_seconds(id DIV 3)").replace("1, 3)", "1, 2)");
  await spark.sql(rows).writeParquet(path);
  const [own, sparks] = await expectAsSparkReads(path, {}, true);
  const running = (series) =>
    series
      .lag("x", 1, { key: "bytes" })
      .addSummaryColumns([s.count("x_lag1"), s.max("i")], { key: "k" })
      .toArray();
  expect(await running(own)).toEqual(await running(sparks));
});

test("random chains equal the slow version where each range reads its own pages", async () => {
  const tinyPages = { "parquet.page.row.count.limit": 2, "parquet.page.size.row.check.min": 1 };
  const stored = async (series) => {
    const path = scratchFolder()("t");
    await series.writeParquet(path, tinyPages);
    return spark.readParquet(path);
  };
  await checkChains(spark, reachingChains, { runs: 6, stored });
});

test("DuckDB's files, with no page index and with nanoseconds, feed margins and digests", async () => {
  const path = scratchFolder()("t.parquet");
  const duckdb = await (await DuckDBInstance.create()).connect();
  await duckdb.run(`COPY (SELECT make_timestamp_ns(i // 2 * 1001) AS time, 'k' || i % 7 AS k, nullif(i % 13, 0)::double AS x,
    epoch_ms(i)::timestamp_ms AS other FROM range(30000) t(i)) TO '${path}' (ROW_GROUP_SIZE 2048)`);
  const chains = (await expectAsSparkReads(path, {}, true)).map((series) =>
    series
      .summarizeWindows(w.pastAbsoluteTime("9ms"), s.count("x"), { key: "k" })
      .asofJoin(series.keepColumns("k", "x"), { key: "k", strict: true, rightAlias: "r" })
      .addSummaryColumns(s.sum("r_x"), { key: "k" }),
  );
  expectClose(await chains[0].toArray(), await chains[1].toArray());
});

const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}.parquet`, import.meta.url));
const inSmallRanges = () => bothReaders({ "spark.flint.rangeSize": "4k" });

test.each(["headers", "headers-v2"])("%s: a row group of many ranges is read by its page headers", async (name) => {
  const [own, sparks] = await inSmallRanges();
  const [rows, shuffled] = await shuffledBytesOf(() => own.readParquet(fixture(name)).toArray());
  expect(rows).toEqual(await sparks.readParquet(fixture(name)).toArray());
  expect([rows.length, shuffled]).toEqual([4000, 0]);
});

test("a time that its page's statistics rule out is an error, and the cure gives every row", async () => {
  const bytes = readFileSync(fixture("headers-plain"));
  bytes.set(longs(350_000n), bytes.indexOf(Buffer.from(longs(10_000n))));
  const path = scratchFolder()("lying.parquet");
  writeFileSync(path, bytes);
  const [own, sparks] = await inSmallRanges();
  await expectFailure(() => own.readParquet(path).toArray(), "INVALID_VALUE", /spark.flint.parquet.direct/);
  expect((await sparks.readParquet(path).toArray()).length).toBe(1200);
});

test("a lake's days, each in no time order and larger than a range, are read whole with no shuffle", async () => {
  const path = scratchFolder()("t");
  const days = table("timestamp_seconds(id DIV 3)", "SORT BY k");
  await spark.sql(days).writeParquet(path, { "parquet.page.row.count.limit": 100 });
  await expectAsSparkReads(path, {}, true);
});

test("explain() says which way the files make an input take, and so does EXPLAIN", async () => {
  const [own] = await bothReaders();
  const folder = scratchFolder();
  await spark.sql(table("timestamp_seconds(id)")).writeParquet(folder("sorted"), SMALL_PAGES);
  await spark.sql(table("timestamp_seconds(id % 7)")).writeParquet(folder("mixed"));
  await spark.sql(table("timestamp_seconds(id)")).writeParquet(folder("deltas"), { "parquet.writer.version": "v2" });
  const [sorted, mixed, deltas] = ["sorted", "mixed", "deltas"].map((name) => own.readParquet(folder(name)));
  const plan = await sorted.merge(mixed, deltas).explain();
  expect(plan).toContain("input 1 needs no shuffle");
  expect(plan).toContain("input 2 is shuffled (its pages overlap in time");
  expect(plan).toMatch(/input 3 is shuffled \(in .+, the column "time" has a type, an encoding/);
  const call = `flint_floor_time(TABLE(SELECT * FROM parquet.\`${folder("sorted")}\`), '1min')`;
  expect((await own.sql(`EXPLAIN SELECT * FROM ${call}`).first()).plan).toContain("input 1 needs no shuffle");
});

test("a null time is an error also where a span would skip its page, and a damaged page is one too", async () => {
  const folder = scratchFolder();
  await spark.sql(table("if(id = 5000, NULL, timestamp_seconds(id))")).writeParquet(folder("nulls"), SMALL_PAGES);
  await expectFailure(
    () => spark.readParquet(folder("nulls"), { end: "1970-01-01 00:01" }).count(),
    "INVALID_TIME",
    /null/,
  );

  const duckdb = await (await DuckDBInstance.create()).connect();
  const path = join(folder(), "damaged.parquet");
  await duckdb.run(`COPY (SELECT make_timestamp(i) AS time FROM range(5000) t(i)) TO '${path}'`);
  writeFileSync(path, readFileSync(path).fill(255, 20, 2000));
  await expect(spark.readParquet(path).count()).rejects.toThrow();
});

test.each<[string, Page, (bigint | null)[]]>([
  // A block of 128 in 4 parts, 3 values, the first 7; then the least step, 1, and four parts of no bits.
  [
    "an encoding that the footer does not list",
    { encoding: "delta", bytes: [128, 1, 4, 3, 14, 2, 0, 0, 0, 0] },
    [7n, 8n, 9n],
  ],
  ["levels that are packed without runs", { levels: "packed", bytes: [0b1010_0000, ...longs(7n, 9n)] }, [7n, null, 9n]],
  ["ids of no bits, with no run", { dictionary: [7n], encoding: "dictionary", bytes: [0] }, [7n, 7n, 7n]],
])("a page with %s", async (_, page, expected) => {
  const path = scratchFolder({ "t.parquet": threeRows(page) })("t.parquet");
  const [rows, shuffled] = await shuffledBytesOf(() => spark.readParquet(path, { timeUnit: "ns" }).toArray());
  expect(rows.map(({ v }) => v)).toEqual(expected);
  expect(shuffled).toBe(0);
});

test("begin and end reach the scan of files that Spark reads", async () => {
  const path = scratchFolder()("t");
  await spark.sql("SELECT timestamp_seconds(id) AS time, array(id) AS list FROM range(99)").writeParquet(path);
  const series = spark.readParquet(path, { begin: "1970-01-01 00:01" });
  expect(await series.explain()).toMatch(/PushedFilters: \[Or\(IsNull\(time\),GreaterThanOrEqual\(time/);
  expect((await series.toArray()).map(({ list }) => Number(list[0]))).toEqual(
    Array.from({ length: 39 }, (_, i) => 60 + i),
  );
});
