import { summarizers as s, windows as w } from "sparkflint";
import { expect, test } from "vitest";
import { expectFailure } from "../test/support/assertions.js";
import { fileSession, scratchFolder } from "./support/session.js";

const spark = await fileSession();
const [a, b] = [7, 11].map((stride) => {
  const rows = Array.from({ length: 20 }, (_, id) => [
    (id * id + id * stride) % 30,
    (id * stride) % 5 < 2 ? "p" : "q",
    id,
    id % 3 === 0 ? null : Math.sin(id + stride) ** 2,
    id / 2,
  ]);
  return spark.fromRows(rows, { schema: "time long, k string, id int, x double, y double", timeUnit: "s" });
});
await a.createTempView("a");
await b.createTempView("b");
const key = { key: "k" };
const clock = spark.clock({ frequency: "7s", begin: "1970-01-01", end: "1970-01-01 00:01" });

test.each([
  [
    "flint_asof_join(TABLE(a), TABLE(b), key => 'k', tolerance => '5s', right_alias => 'r')",
    a.asofJoin(b, { ...key, tolerance: "5s", rightAlias: "r" }),
  ],
  [
    "flint_window_join(TABLE(a), TABLE(b), 'count(), ols(x ~ y)', past => '9s', future => '2s')",
    a.windowJoin(b, w.around("9s", "2s"), [s.count(), s.ols("x ~ y")]),
  ],
  [
    "flint_summarize_windows(TABLE(a), 'sum(x)', past_rows => 2, key => 'k, id')",
    a.summarizeWindows(w.pastRows(2), s.sum("x"), { key: ["k", "id"] }),
  ],
  [
    "flint_lag(TABLE(SELECT * FROM flint_fill(TABLE(a), 'x', 'value', value => 0.5)), 'x', -1)",
    a.fill("x", { method: "value", value: 0.5 }).lag("x", -1),
  ],
  [
    "flint_resample(TABLE(a), summarizers => 'last(x)', frequency => '4s', gaps => true)",
    a.resample("4s", s.last("x"), { gaps: true }),
  ],
  ["flint_cast(TABLE(a), map('y', 'int'))", a.cast({ y: "int" })],
  [
    "flint_summarize_intervals(TABLE(SELECT unix_millis(time) AS ts, x FROM a), TABLE(SELECT * FROM flint_clock('7s', DATE '1970-01-01', TIMESTAMP '1970-01-01 00:01:00')), 'sum(x)', time_column => 'ts', time_unit => 'ms')",
    a.summarizeIntervals(clock, s.sum("x")),
  ],
])("%s equals the TypeScript call", async (call, series) => {
  const expected = await series.toArray();
  expect(expected.length).toBeGreaterThan(2);
  expect(await spark.sql(`SELECT * FROM ${call}`).toArray()).toEqual(expected);
});

test("a CTE can be both sides, and two calls can be joined", async () => {
  const joined = spark.sql(`
    WITH ticks AS (SELECT timestamp_seconds(id) AS time, id FROM range(5))
    SELECT sum(j.r_id) AS earlier, sum(t.id_sum) AS running
    FROM flint_asof_join(TABLE(ticks), TABLE(ticks), strict => true, right_alias => 'r') j
    JOIN flint_add_summary_columns(TABLE(ticks), 'sum(id)') t ON j.id = t.id`);
  expect(await joined.first()).toEqual({ earlier: 6n, running: 20 });
});

test("only the columns that the query uses are read", async () => {
  const path = scratchFolder()("a");
  await a.writeParquet(path);
  await spark.sql(`CREATE TEMPORARY VIEW stored USING parquet OPTIONS (path ${JSON.stringify(path)})`).count();
  const query = spark.sql("SELECT x_sum FROM flint_add_summary_columns(TABLE(stored), 'sum(x)') WHERE id > 3");
  expect(await query.explain()).toContain("ReadSchema: struct<time:timestamp,id:int,x:double>");
  const all = await a.addSummaryColumns(s.sum("x")).toArray();
  expect(await query.toArray()).toEqual(
    all.filter(({ id }) => id > 3).map(({ x_sum }) => ({ x_sum: expect.closeTo(x_sum, 12) })),
  );
});

test("a mistake has the text that it has in TypeScript", async () => {
  const { message } = await expectFailure(() => a.summarize(s.mean("z")).count(), "UNKNOWN_COLUMN");
  expect(
    (
      await expectFailure(
        () => spark.sql("SELECT * FROM flint_summarize(TABLE(a), 'mean(z)')").count(),
        "UNKNOWN_COLUMN",
      )
    ).message,
  ).toBe(message);
  await expectFailure(
    () => spark.sql("SELECT * FROM flint_left_join(TABLE(a), TABLE(b), tolerence => '1s')").count(),
    "INVALID_ARGUMENT",
    /right_alias/,
  );
  await expectFailure(
    () => spark.sql("SELECT * FROM flint_left_join(TABLE(a))").count(),
    "INVALID_ARGUMENT",
    /takes 2 TABLE/,
  );
});

test("an error that only the rows reveal spells its options as the caller does", async () => {
  const rows = "SELECT * FROM VALUES ('2024-01-02'), ('never') AS t(time)";
  const fromSql = () => spark.sql(`SELECT * FROM flint_summarize(TABLE(${rows}), 'count()')`).toArray();
  await expectFailure(fromSql, "INVALID_TIME", /invalid_times => 'drop'/);
  const fromSeries = () => spark.fromDF(spark.sql(rows)).summarize(s.count()).toArray();
  const { parts } = await expectFailure(fromSeries, "INVALID_TIME", /invalidTimes: "drop"/);
  expect(parts).toContainEqual({ option: "invalidTimes", value: "drop" });

  const file = scratchFolder({ "cells.csv": "time,v\n2024-01-02,x\n" })("cells.csv");
  const fromFile = () => spark.sql(`SELECT * FROM flint_read_csv('${file}', types => map('v', 'int'))`).toArray();
  await expectFailure(fromFile, "INVALID_VALUE", /invalid_cells => 'null' or 'drop'/);
});

test("DESCRIBE FUNCTION explains a function", async () => {
  const lines = await spark.sql("DESCRIBE FUNCTION flint_resample").toArray();
  expect(JSON.stringify(lines)).toMatch(
    /flint_resample\(TABLE\(series\), frequency, summarizers\) - One summary.*gaps - Adds the empty buckets/,
  );
});
