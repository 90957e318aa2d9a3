import { readdirSync, writeFileSync } from "node:fs";
import { connect, local, summarizers as s } from "sparkflint";
import { expect, onTestFinished, test } from "vitest";
import { expectClose, expectFailure } from "../test/support/assertions.js";
import { features, runNight } from "../test/support/nightly.js";
import { fileSession, scratchFolder, server, sparkStatus } from "./support/session.js";
import { eventually } from "./support/system.js";

const spark = await fileSession();

test("nights that fail and run again give the rows of one back-fill", async () => {
  const lake = scratchFolder()();
  const failing = (rows) => rows.keepRows((row) => row.delay.no.such);
  await runNight(spark, s, lake, 0);
  await runNight(spark, s, lake, 1);
  await expectFailure(() => runNight(spark, s, lake, 1, failing), "FUNCTION_FAILED");
  expect((await runNight(spark, s, lake, 1)).rows).toBe(11);
  expectClose(await spark.readParquet(`${lake}/features`).toArray(), await features(local(), s, 0, 2).rows.toArray());
});

test("replace changes exactly the partitions that it names, or nothing", async () => {
  const path = scratchFolder()("table");
  const rows = (type, ...all) =>
    spark
      .fromRows(
        all.map((row, time) => [time, ...row]),
        { schema: `time long, hour int, k string, v ${type}`, timeUnit: "s" },
      )
      .coalesce(1);
  const replace = (series, named, more) =>
    series.writeParquet(path, { partitionBy: ["hour", "k"], replace: named, ...more });
  const first = rows("long", [1, "a/b", 1], [1, null, 2], [2, "a/b", 3], [3, "c", 4]);
  expect(await replace(first, { hour: [1, 2, 3] })).toEqual({ rows: 4, files: 4 });

  await expectFailure(() => replace(first, { hour: [1, 2] }), "INVALID_VALUE", /"hour=3"/);
  await expectFailure(
    () => replace(rows("double", [1, "c", 0.5]), { hour: 1 }),
    "TYPE_MISMATCH",
    /"v" is double, but long/,
  );
  await expectFailure(
    () => replace(first, { hour: 1 }, { partitionBy: "hour" }),
    "INVALID_ARGUMENT",
    /partitioned by "hour", "k"/,
  );
  await expectFailure(() => replace(first, { hour: undefined }), "INVALID_ARGUMENT");
  await expectFailure(() => replace(first, { hour: 1 }, { mode: "append" }), "INVALID_ARGUMENT");

  // It reads the table, narrows a type, adds a column, and leaves two of the named partitions without rows.
  const revised = spark.readParquet(path).filter("hour = 2").addColumns({ v: "int(v * 10)", note: "'revised'" });
  expect(await replace(revised, { k: ["a/b", null] }, { label: "night 2, again" })).toEqual({ rows: 1, files: 1 });
  expect(readdirSync(`${path}/hour=1`)).toEqual([]);
  expect((await sparkStatus("jobs")).map(({ description }) => description)).toEqual(
    expect.arrayContaining(["night 2, again", "writeParquet: coalesce"]),
  );

  await rows("long", [4, "c", 5]).writeParquet(path, { partitionBy: ["hour", "k"], replace: { hour: 4 } });
  await spark
    .readParquet(path)
    .filter("hour = 4")
    .addColumns({ extra: "1" })
    .writeParquet(path, { partitionBy: ["hour", "k"], replace: { hour: "04" } });
  const drifted = rows("long", [5, "c", 6]).addColumns({ extra: "'text'" });
  await expectFailure(() => replace(drifted, { hour: 5 }), "TYPE_MISMATCH", /"extra" is string, but int.*hour=4/);
  const warnings = [];
  await spark.readParquet(path).toArray({ onWarning: ({ message }) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringMatching(/left out: "extra"\. Pass mergeSchema/)]);
  const merged = await spark.readParquet(path, { mergeSchema: true }).toArray({ onWarning: expect.unreachable });
  expect(merged.map(({ hour, v, note, extra }) => [hour, v, note, extra])).toEqual([
    [4, 5n, null, 1],
    [2, 30n, "revised", null],
    [3, 4n, null, null],
  ]);
});

test("SQL stores and resumes states, has the new summarizers, and takes the session's zone", async () => {
  const tokyo = await connect(server.url, { timeZone: "Asia/Tokyo" });
  onTestFinished(() => tokyo.close());
  const table = (from, to) => `TABLE(SELECT id AS ts, id % 2 AS k, id % 5 + 1 AS x FROM range(${from}, ${to}))`;
  const text =
    "count_distinct(x, as => kinds), max_drawdown(x), approx_quantile(x, [1]), beta(x, time, min_count => 7)";
  const options = `'${text}', key => 'k', time_column => 'ts', time_unit => 's'`;
  const states = tokyo.sql(`SELECT * FROM flint_summary_state(${table(0, 9)}, ${options})`);
  expect((await states.schema()).map(({ name }) => name)).toEqual(["k", "time", "state"]);
  await states.createTempView("states");
  expect(
    await tokyo
      .sql(`SELECT * FROM flint_summarize(${table(9, 10)}, ${options}, resume => TABLE(states)) ORDER BY k`)
      .toArray(),
  ).toEqual([
    { time: 0n, k: 0n, kinds: 5n, x_maxDrawdown: 0.6, "x_1.0approxQuantile": 5, x_time_beta: null },
    { time: 0n, k: 1n, kinds: 5n, x_maxDrawdown: 0.75, "x_1.0approxQuantile": 5, x_time_beta: null },
  ]);
  const day = tokyo.sql("SELECT time FROM flint_resample(TABLE(SELECT '2024-01-02 12:00' AS time), '1d', 'count()')");
  expect(await day.toArray({ times: "iso" })).toEqual([{ time: "2024-01-01T15:00:00Z" }]);
});

test("analyze counts the rows of every range once, and ping follows the session", async () => {
  const own = await connect(server.url);
  const ticks = (step) =>
    own.fromDF(own.sql(`SELECT timestamp_seconds(id) AS time, id AS v${step} FROM range(0, 100, ${step})`));
  const chain = ticks(1)
    .leftJoin(ticks(4), { tolerance: "1s" })
    .filter("v4 IS NOT NULL")
    .summarize(s.count())
    .repartition(3);
  const text = await chain.explain({ analyze: true, onWarning: expect.unreachable });
  expect(text).toMatch(
    /leftJoin\(#1, #2, tolerance: "1s"\)\n +rows in: 100 and 25, rows out: 100, time: [\d.]+%, matched: 50%/,
  );
  expect(text).toMatch(/summarize.*\n +rows in: 50, rows out: 1,[^]*\n1 row\./);
  expect(await Promise.race([own.closed, own.ping()])).toBe(true);
  await own.close();
  expect([await own.closed, await own.ping()]).toEqual([undefined, false]);
});

test("a short action does not wait for a long one", async () => {
  const folder = scratchFolder()();
  // Each range takes a while, until the short action is done.
  const waiting = (row) => {
    const fs = process.getBuiltinModule("fs");
    if (fs.existsSync(`${folder}/done`)) return true;
    fs.writeFileSync(`${folder}/${row.time}`, "");
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2000);
    return true;
  };
  const ticks = spark.clock({ frequency: "1d", begin: "2024-01-01", end: "2024-01-20" });
  const long = ticks.repartition(20).keepRows(waiting).count();
  await eventually(() => readdirSync(folder).length > 0);
  expect(await spark.sql("SELECT * FROM range(0, 3, 1, 1)").count()).toBe(3);
  const begun = readdirSync(folder).length;
  writeFileSync(`${folder}/done`, "");
  expect(begun).toBeLessThan(await long);
  expect((await sparkStatus("jobs")).map(({ description }) => description)).toContainEqual(
    expect.stringMatching(/^count: .*repartition, keepRows$/),
  );
});

test("text, Dates and other values are parameters, also where Spark evaluates them", async () => {
  const rows = [1, 2, 3].map((day) => ({ time: `2024-01-0${day}`, k: day === 2 ? "' OR ${x} --" : "a" }));
  const inNanoseconds = spark.fromRows(rows).setTime((row) => row.time + 1n);
  // The engine has no sha1.
  const kept = inNanoseconds
    .filter("time > '2024-01-02' AND sha1(k) IS NOT NULL")
    .addColumns({ found: "sha1(k) = sha1(:k)", late: "time > :at" }, { k: rows[1].k, at: new Date("2024-01-03") });
  expect((await kept.toArray()).map(({ found, late }) => [found, late])).toEqual([
    [true, false],
    [false, true],
  ]);
});
