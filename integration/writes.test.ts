import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { linearRegression, windows as w } from "sparkflint";
import { describe, expect, test } from "vitest";
import { expectFailure } from "../test/support/assertions.js";
import { bridgeRelation } from "../src/client/spark/bridge.js";
import { rootPlan } from "../src/client/spark/relations.js";
import { sparkflint } from "./support/programs.js";
import { fileSession, scratchFolder, server } from "./support/session.js";
import { eventually } from "./support/system.js";

const spark = await fileSession();
const duckdb = await (await DuckDBInstance.create()).connect();
const DAY = 86_400n * 10n ** 9n;

/** A row at the start of each of these days of January 1970. */
const days = (...numbers) =>
  spark.fromDF(spark.sql(`SELECT timestamp_seconds(86400 * day) AS time, day FROM explode(array(${numbers})) t(day)`));
const inNanos = (series, extra = 0n) => series.setTime((row) => row.time + extra);
const timesIn = async (path) => (await spark.readParquet(path).toArray()).map(({ time }) => time);
const dynamic = { mode: "overwrite", partitionBy: "day", partitionOverwriteMode: "dynamic" };
const hiddenIn = (path) => readdirSync(path).filter((name) => name.startsWith(".sparkflint"));

/** Two tasks of two rows, of which the second waits for the file `released`. */
function held(tag, released) {
  const rows = spark.fromDF(spark.sql("SELECT timestamp_seconds(id) AS time, :tag AS tag FROM range(4)", { tag }));
  return rows.repartition(2).keepRows((row) => {
    while (row.time === 3_000_000_000n && !process.getBuiltinModule("fs").existsSync(released));
    return true;
  });
}
const firstTaskEnded = (path) =>
  eventually(() => readdirSync(path, { recursive: true }).some((name) => /task_[^/]*\/part-/.test(name)));
const tagsIn = async (path) =>
  (await spark.readParquet(path).toArray())
    .map(({ tag }) => tag)
    .sort()
    .join("");

async function warningsOf(action) {
  const warnings = [];
  await action((warning) => warnings.push(`${warning.code}: ${warning.message}`));
  return warnings;
}

describe("a write is whole or absent", () => {
  test("an append takes nothing from another that is under way, or cancelled", async () => {
    const folder = scratchFolder({ open: "" });
    await held("a", folder("open")).writeParquet(folder("out"));
    const stop = new AbortController();
    const slow = held("b", folder("never")).writeParquet(folder("out"), { mode: "append", signal: stop.signal });
    await firstTaskEnded(folder("out"));
    await held("c", folder("open")).writeParquet(folder("out"), { mode: "append" });
    stop.abort();
    await expect(slow).rejects.toThrow(/aborted/);
    expect(await tagsIn(folder("out"))).toBe("aaaacccc");
    await eventually(() => hiddenIn(folder("out")).length === 0);
  });

  test.each([
    ["error", "bbbb"],
    ["ignore", "bbbb"],
    ["append", "aaaabbbb"],
  ])("a new write in the mode %s finds that another has come first", async (mode, tags) => {
    const folder = scratchFolder({ open: "" });
    const slow = held("a", folder("released")).writeParquet(folder("out"), { mode });
    await firstTaskEnded(folder());
    await held("b", folder("open")).writeParquet(folder("out"));
    writeFileSync(folder("released"), "");
    await (mode === "error" ? expectFailure(() => slow, "ALREADY_EXISTS", /Another writer/) : slow);
    expect(await tagsIn(folder("out"))).toBe(tags);
  });

  test("a new write that fails leaves no folder in the way of the next", async () => {
    const folder = scratchFolder();
    const failing = spark.sql("SELECT timestamp_seconds(id) AS time, 1 / (id - 70) AS v FROM range(100)");
    await expectFailure(() => failing.writeParquet(folder("out")), "SPARK_ERROR", /DIVIDE_BY_ZERO/);
    expect(existsSync(folder("out"))).toBe(false);
    await days(1).writeParquet(folder("out"), { mode: "ignore" });
    expect(await timesIn(folder("out"))).toEqual([DAY]);
  });

  test("an append that cannot move all its files in takes the first ones out again", async () => {
    const path = scratchFolder()("out");
    await days(1).writeParquet(path, { partitionBy: "day" });
    writeFileSync(join(path, "day=3"), "");
    const append = () => days(2, 3).writeParquet(path, { mode: "append", partitionBy: "day" });
    await expectFailure(append, "SPARK_ERROR", /Nothing was written/);
    expect(readdirSync(join(path, "day=2"))).toEqual([]);
  });

  test("the next write undoes the swap of a driver that died between its two renames", async () => {
    const path = scratchFolder()("out");
    await days(1).writeParquet(path);
    const write = { path, format: "parquet", mode: "overwrite", partitionBy: [], options: {} };
    const staged = await spark.table("none").backend.bridge.ask("stage", write);
    await days(2).writeParquet(staged);
    const work = dirname(staged.replace("file:", ""));
    const { process: owner } = JSON.parse(readFileSync(join(work, "owner"), "utf8"));
    writeFileSync(join(work, "owner"), JSON.stringify({ version: 1, process: owner.replace(/^\d+/, "99999999") }));
    const moves = [true, false].map((out) => ({ path: "", out }));
    writeFileSync(join(work, "moves"), JSON.stringify({ version: 1, moves }));
    renameSync(path, join(work, "old"));

    await days(3).writeParquet(path, { mode: "append" });
    expect(await timesIn(path)).toEqual([DAY, 3n * DAY]);
    expect(readdirSync(dirname(path))).toEqual(["out"]);
  });

  test("a commit that is sent twice happens once", async () => {
    const path = scratchFolder()("out");
    await days(1).writeParquet(path);
    const { bridge } = spark.table("none").backend;
    const write = { path, format: "parquet", mode: "overwrite", partitionBy: [], options: {} };
    const staged = await bridge.ask("stage", write);
    await days(2).writeParquet(staged);
    const plan = rootPlan(bridgeRelation("commit", { ...write, staged }, { requestId: staged }));
    for (let sent = 0; sent < 2; sent++) await bridge.client.analyze({ case: "schema", value: { plan } });
    expect(await timesIn(path)).toEqual([2n * DAY]);
    await expectFailure(() => bridge.ask("commit", { ...write, staged }), "SPARK_ERROR", /is gone/);
  });
});

test.runIf(process.platform !== "win32")("an overwrite keeps modes and links", async () => {
  const folder = scratchFolder();
  mkdirSync(folder("disk"));
  symlinkSync("disk/table", folder("latest"));
  await days(1, 2).writeParquet(folder("latest"), { partitionBy: "day" });
  chmodSync(folder("disk/table"), 0o2750);
  await days(3, 4).writeParquet(folder("latest"), { mode: "overwrite", partitionBy: "day" });
  chmodSync(folder("disk/table/day=3"), 0o700);
  await days(3).writeParquet(folder("latest"), dynamic);
  expect(lstatSync(folder("latest")).isSymbolicLink()).toBe(true);
  expect(await timesIn(folder("disk/table"))).toEqual([3n * DAY, 4n * DAY]);
  const modes = ["disk/table", "disk/table/day=3"].map((name) => statSync(folder(name)).mode & 0o7777);
  expect(modes).toEqual([0o2750, 0o700]);
});

test("a dynamic overwrite may read the table that it writes", async () => {
  const path = scratchFolder()("out: [1]");
  await days(1, 2).writeParquet(path, { partitionBy: "day" });
  await spark.readParquet(path).filter("day = 2").shift(w.inFuture("1s")).writeParquet(path, dynamic);
  expect(await timesIn(path)).toEqual([DAY, 2n * DAY + 10n ** 9n]);
});

describe("an option that would be ignored", () => {
  test("never deletes a table, and the cure replaces one day", async () => {
    const path = scratchFolder()("out");
    await days(1, 2).writeParquet(path, { partitionBy: "day" });
    const write = (options) => days(2).writeParquet(path, { mode: "overwrite", partitionBy: "day", ...options });
    for (const options of [
      { partitionOverwriteMod: "dynamic" },
      { partition_overwrite_mode: "DYNAMIC" },
      { "spark.sql.sources.partitionOverwriteMode": "dynamic" },
      { replaceWhere: "day = 2" },
      { replacWher: "day = 2" },
      { dynamicPartitionOverwrite: true },
    ])
      await expectFailure(() => write(options), "INVALID_ARGUMENT", /whole table.*partitionOverwriteMode: "dynamic"/);
    await expectFailure(() => write({ partitionOverwriteMode: "dynamc" }), "INVALID_ARGUMENT", /"dynamic"/);
    await expectFailure(() => write({ ...dynamic, partitionBy: [] }), "INVALID_ARGUMENT", /partitionBy: \["day"\]/);
    await write({ partitionOverwriteMode: "dynamic" });
    expect(await timesIn(path)).toEqual([DAY, 2n * DAY]);
  });

  test("otherwise passes, with a warning", async () => {
    const path = scratchFolder()("out");
    const options = { mode: "overwrite", compression: "gzip", "parquet.page.size": 4096, overwriteSchema: true };
    for (let write = 0; write < 2; write++) {
      expect(await warningsOf((onWarning) => days(1).writeParquet(path, { ...options, onWarning }))).toEqual([
        'IGNORED_OPTION: The parquet writer has no option "overwriteSchema".',
      ]);
    }
    expect(await warningsOf((onWarning) => days(1).writeCsv(`${path}.csv`, { sep: ";", onWarning }))).toEqual([]);
  });
});

test("saveAsTable neither drops the files that it reads, nor takes a dynamic overwrite for one", async () => {
  const name = `own_${Date.now()}`;
  await days(1, 2).saveAsTable(name, dynamic);
  await expectFailure(() => days(2).saveAsTable(name, dynamic), "INVALID_ARGUMENT", /whole table/);
  const described = await spark.sql(`DESCRIBE EXTENDED ${name}`).toArray();
  const location = described.find((row) => row.col_name === "Location").data_type;
  const overwrite = () => spark.readParquet(location).saveAsTable(name, { mode: "overwrite" });
  await expectFailure(overwrite, "INVALID_ARGUMENT", /files that the query reads/);
  expect(await spark.table(name).count()).toBe(2);
  await spark.sql(`DROP TABLE ${name}`).count();
});

test("an overwrite of another source may have a path that names no file", async () => {
  await expect(days(1).write("noop", { path: "project:dataset.table", mode: "overwrite" })).resolves.toBeUndefined();
});

describe("what is added to a table takes its unit of time", () => {
  test("microseconds join nanoseconds", async () => {
    const path = scratchFolder()("out");
    await inNanos(days(1), 1n).writeParquet(path);
    await days(-2).writeParquet(path, { mode: "append" });
    expect(await timesIn(path)).toEqual([-2n * DAY, DAY + 1n]);
  });

  test("nanoseconds join microseconds only where no digit is lost", async () => {
    const path = scratchFolder()("out");
    await days(1, 2).writeParquet(path, { partitionBy: "day" });
    await inNanos(days(1), 1000n).writeParquet(path, dynamic);
    const fine = inNanos(days(2), 2001n);
    await expectFailure(() => fine.writeParquet(path, dynamic), "INVALID_TIME", /setTime\(.* \/ 1000n \* 1000n\)/);
    expect(await timesIn(path)).toEqual([DAY + 1000n, 2n * DAY]);
    await fine.setTime((row) => (row.time / 1000n) * 1000n).writeParquet(path, dynamic);
    expect(await timesIn(path)).toEqual([DAY + 1000n, 2n * DAY + 2000n]);
  });

  test("a wall clock joins the nanosecond timestamps of another program, as one of them", async () => {
    const folder = scratchFolder();
    await duckdb.run(`COPY (SELECT make_timestamp_ns(1) AS time) TO '${folder("a.parquet")}'`);
    await spark
      .sql("SELECT TIMESTAMP_NTZ'2024-07-01 09:30:00.000001' AS time")
      .writeParquet(folder(), { mode: "append" });
    const rows = await duckdb.runAndReadAll(`SELECT time::varchar FROM '${folder("*.parquet")}' ORDER BY time`);
    expect(rows.getRows().flat()).toEqual(["1970-01-01 00:00:00.000000001", "2024-07-01 09:30:00.000001"]);
  });

  test("nanoseconds join their own kind in ORC, which keeps no unit, without a warning", async () => {
    const path = scratchFolder()("out");
    const append = (series) => warningsOf((onWarning) => series.write("orc", { path, mode: "append", onWarning }));
    expect([await append(inNanos(days(1))), await append(inNanos(days(2)))]).toEqual([[], []]);
    await expectFailure(() => append(days(3)), "TYPE_MISMATCH", /"time".*timestamp.*long/);
  });

  test("other units are refused, and other differences told", async () => {
    const path = scratchFolder()("out");
    const append = (columns, options) =>
      spark.sql(`SELECT ${columns}`).writeParquet(path, { mode: "append", ...options });
    await append("timestamp_seconds(0) AS time, 150L AS price");
    await expectFailure(() => append("1.50 AS price"), "TYPE_MISMATCH", /"price".*decimal\(3,2\).*long/);
    await expectFailure(() => append("5L AS TIME"), "TYPE_MISMATCH", /"TIME".*long.*timestamp/);
    expect(await spark.readParquet(path).count()).toBe(1);
    expect(await warningsOf((onWarning) => append("1 AS price, 2 AS k", { partitionBy: "k", onWarning }))).toEqual([
      expect.stringMatching(/^MIXED_FILES: .*partitioned by "k", but the table is by nothing/),
      expect.stringMatching(/^MIXED_FILES: .*"price" is written as int, but is long/),
    ]);
  });
});

test('nanos: "timestamp" writes times that other programs open as times', async () => {
  const folder = scratchFolder();
  const series = inNanos(days(1), 1n).asofJoin(days(0).deleteColumns("day"), { rightTime: "seen" });
  await series.writeParquet(folder("out"), { nanos: "timestamp" });
  const stored = await duckdb.runAndReadAll(
    `SELECT DISTINCT name, logical_type FROM parquet_schema('${folder("out/*.parquet")}') WHERE logical_type IS NOT NULL`,
  );
  const nanos = expect.stringMatching(/TimestampType\(isAdjustedToUTC=1.*NANOS=NanoSeconds/);
  expect(Object.fromEntries(stored.getRows())).toEqual({ time: nanos, seen: nanos });
  expect(await spark.readParquet(folder("out")).toArray()).toEqual([{ time: DAY + 1n, day: 1, seen: 0n }]);

  await series.writeParquet(folder("longs"));
  const append = () => series.writeParquet(folder("longs"), { mode: "append", nanos: "timestamp" });
  await expectFailure(append, "TYPE_MISMATCH", /plain long/);
  await expectFailure(() => series.writeCsv(folder("csv"), { nanos: "timestamp" }), "INVALID_ARGUMENT", /writeParquet/);
});

test("--nanos timestamp does the same", async () => {
  const folder = scratchFolder({ "in.csv": "time,v\n2024-01-02 09:30:00.000000001,1\n" });
  const args = ["fill", "in.csv", "--method", "forward", "--output", "out.parquet", "--nanos", "timestamp"];
  const { status, stderr } = await sparkflint(args, { env: { SPARK_REMOTE: server.url }, cwd: folder() });
  expect(status, stderr).toBe(0);
  const types = await duckdb.runAndReadAll(`SELECT typeof(time) FROM '${folder("out.parquet/*.parquet")}'`);
  expect(types.getRows()).toEqual([[expect.stringMatching(/^TIMESTAMP/)]]);
});

test("Spark substitutes nothing into a name", async () => {
  const path = scratchFolder()("out");
  const rows = [1, 2, 4].map((n) => ({ time: BigInt(n), net: n, "net${tax}": 2 * n, "a.`${env:HOME}`": "x" }));
  const series = spark.fromRows(rows, { timeUnit: "ns" });
  await series.coalesce(1).writeCsv(path);
  const back = await spark.readCsv(path, { types: { net: "double", "net${tax}": "double" } }).toArray();
  expect(back).toEqual(rows);

  await series.keepColumns("net").createTempView("view");
  await series.createTempView("view${tax}", { replace: true });
  expect(await spark.table("view").schema()).toHaveLength(2);
  const model = await linearRegression(spark.table("`view${tax}`"), { label: "net${tax}", features: ["net"] });
  expect(model.estimateRegressionParameters().at(-1)).toBeCloseTo(2, 12);
});
