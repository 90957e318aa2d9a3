// Exported files on Spark: the same commands as in the local engine, JSON beside Spark's own reader, and SQL.
import { local } from "sparkflint";
import { expect, test } from "vitest";
import { expectFailure } from "../test/support/assertions.js";
import { runLine } from "../test/support/command-line.js";
import { testFileCases } from "../test/support/file-cases.js";
import { TYPED_JSON, VARIED_JSON } from "../test/support/json-samples.js";
import { folderWith } from "../test/support/local-files.js";
import { fileSession, server } from "./support/session.js";

const spark = await fileSession();
const REMOTE = `--remote ${server.url}`;

testFileCases(REMOTE);

test.each([
  ["inferred", VARIED_JSON, undefined],
  ["from a schema", TYPED_JSON.text, TYPED_JSON.schema],
])("JSON has the columns and the values that Spark's reader gives, %s, on both engines", async (_, text, schema) => {
  const path = folderWith({ "lot=7/on=true/a.json": text })();
  const contents = async (series) => [await series.schema(), await series.toArray()];
  const expected = await contents(spark.read("json", { path, schema, mode: "FAILFAST" }));
  for (const session of [spark, local()]) expect(await contents(session.readJson(path, { schema }))).toEqual(expected);
});

test("a type that only Spark's reader has goes to that", async () => {
  const path = folderWith({ a: '{"time":"2024-01-01","v":{"a":1}}' })("a");
  expect((await spark.readJson(path, { schema: "time string, v variant" }).schema())[1].type).toBe("variant");
});

test("in SQL, flint_timestamp cures what fails on a time in nanoseconds", async () => {
  const ticks = spark.fromRows([{ time: -1n }, { time: 1_710_162_000_123_456_789n }], { timeUnit: "ns" });
  await ticks.createTempView("ticks");
  const failures = ["hour(time)", "time > TIMESTAMP '2024-01-01'", "time > '2024-01-01'"];
  for (const expression of failures)
    await expectFailure(
      () => spark.sql(`SELECT ${expression} FROM ticks`).toArray(),
      "SPARK_ERROR",
      /flint_timestamp\(time\)/,
    );
  const cast = spark.sql("SELECT * FROM ticks WHERE cast(time AS timestamp) < '2025-01-01'");
  await expectFailure(() => cast.count(), "TYPE_MISMATCH", /flint_timestamp\(time\)/);
  const cured = "SELECT hour(flint_timestamp(time)) AS h, flint_timestamp(flint_timestamp(time)) AS t FROM ticks";
  expect(await spark.sql(cured).toArray()).toEqual([
    { h: 23, t: -1000n },
    { h: 13, t: 1_710_162_000_123_456_000n },
  ]);
});

test("SQL reads exports by the same rules, and its cures are arguments", async () => {
  const path = folderWith({
    "a.csv": "Date,Time,k,v\n2023-03-26,02:00,A,$1.50\n2023-03-26,03:00,A,$2.00\n",
    "b.json": '[{"k":"A","sector":"Tech"}]',
  });
  const sum = (cure) =>
    spark.sql(`SELECT sector, v_sum FROM flint_summarize(TABLE(SELECT * FROM
      flint_read_csv('${path("a.csv")}', time_zone => 'Europe/Paris'${cure}) JOIN flint_read_json('${path("b.json")}') USING (k)),
      'sum(v)', key => 'sector')`);
  const { message } = await expectFailure(() => sum("").toArray(), "INVALID_TIME");
  expect(await sum(`, ${/skipped_times => '\w+'/.exec(message)[0]}`).toArray()).toEqual([
    { sector: "Tech", v_sum: 3.5 },
  ]);
});

test("the command sql takes a table without time, and the flag that a table's error names", async () => {
  const folder = folderWith({ a: "time,k\n45306.25,A\n", b: "k,sector\nA,Tech\n" })();
  const line = `sql -t a=a -t b=b "SELECT hour(time) AS h, sector FROM a JOIN b USING (k)" ${REMOTE}`;
  const [cure] = /--time-unit \w+/.exec((await runLine(line, folder)).stderr);
  expect((await runLine(`${line} ${cure}`, folder)).stdout).toBe("h,sector\n6,Tech\n");
});

test("a table's rows that have no time are counted once", async () => {
  const warnings = [];
  const table = spark.sql("SELECT IF(id % 3 = 0, NULL, timestamp_seconds(id)) AS time FROM range(0, 9, 1, 2)");
  await spark
    .fromDF(table, { invalidTimes: "drop" })
    .repartition(2)
    .toArray({ onWarning: (one) => warnings.push(one) });
  expect(warnings.map(({ code, count }) => [code, count])).toEqual([["ROWS_DROPPED", 3]]);
});
