// local() beside Spark: the same files give the same rows, types and metadata, and either reads what the other wrote.
import { local } from "sparkflint";
import { expect, test } from "vitest";
import { projectFile } from "./support/programs.js";
import { fileSession, scratchFolder } from "./support/session.js";

const [spark, here] = [await fileSession(), local()];

async function contents(series) {
  const warnings = [];
  const [rows, fields] = [
    await series.toArray({ onWarning: ({ code }) => warnings.push(code) }),
    await series.schema(),
  ];
  const metadata = (await series.backend.schema(series.table)).map((field) => field.metadata["sparkflint.v1.timeUnit"]);
  return { rows, fields, metadata, warnings };
}

async function expectSame(read) {
  const ofSpark = await contents(read(spark));
  expect(ofSpark.rows).not.toEqual([]);
  expect(await contents(read(here))).toEqual(ofSpark);
  return ofSpark;
}

test.each([
  ["types-pyarrow-plain.parquet", {}],
  ["nanoseconds.parquet", { timeColumn: "wall", timeZone: "Asia/Tokyo" }],
  ["int96-bare.parquet", { timeZone: "Asia/Tokyo" }],
])("%s", (name, options) =>
  expectSame((session) => session.readParquet(projectFile(`integration/fixtures/${name}`), options)),
);

test("either reads the Parquet of the other, with every type and every kind of folder", async () => {
  const path = scratchFolder();
  const values = [
    "id % 2 = 0",
    "tinyint(id)",
    "float(id / 3)",
    "decimal(id) / 7",
    "CAST(id AS decimal(1, 0))",
    "binary(string(id))",
    "TIMESTAMP_NTZ '0001-01-01 00:00:00.000001'",
    "DATE '1500-03-01'",
    "make_dt_interval(id)",
    "make_ym_interval(id)",
    "array(named_struct('a', array(id, NULL), 'b', map(id, 'x')))",
  ];
  const folders = {
    lot: "nullif(id, 1) * 3000000000",
    code: "concat('0', id)",
    odd: "concat('a/b:é %', id)",
    ratio: "id / 2",
    hour: "timestamp_seconds(id * 3600)",
  };
  const columns = [
    ...values.map((value, at) => `if(id = 2, NULL, ${value}) AS c${at}`),
    ...Object.entries(folders).map(([name, value]) => `${value} AS ${name}`),
  ];
  const partitionBy = Object.keys(folders);
  const rows = spark.fromDF(spark.sql(`SELECT id AS time, ${columns} FROM range(0, 3, 1, 1)`), { timeUnit: "ns" });
  await rows.writeParquet(path("spark"), { partitionBy });
  const written = await expectSame((session) => session.readParquet(path("spark")));
  await here.readParquet(path("spark")).writeParquet(path("here"), { partitionBy });
  expect(await contents(spark.readParquet(path("here")))).toEqual(written);
});

test("Spark reads our flat Parquet in place, appends to it, and we to its", async () => {
  const path = scratchFolder()("t");
  const row = (session, time) => session.fromRows([{ time, symbol: "A", price: 1.5 }], { timeUnit: "ns" });
  await row(here, 1n).writeParquet(path, { nanos: "timestamp" });
  expect(await spark.readParquet(path).explain()).not.toContain("is shuffled");
  await row(spark, 2n).writeParquet(path, { mode: "append" });
  await row(here, 3n).writeParquet(path, { mode: "append" });
  expect((await expectSame((session) => session.readParquet(path))).rows.map(({ time }) => time)).toEqual([1n, 2n, 3n]);
});

test.each([
  ["Arrow", (series, path) => series.write("arrow", { path, partitionBy: "symbol" }), "readArrow"],
  ["CSV", (series, path) => series.writeCsv(path, { compression: "gzip" }), "readCsv"],
  ["JSON array", (series, path) => series.write("json", { path, array: true }), "readJson"],
  ["JSON", (series, path) => series.write("json", { path }), "readJson"],
])("either reads the %s of the other", async (_, write, reader) => {
  const path = scratchFolder();
  const rows = [{ time: "1970-01-01T00:00:00.001002Z", symbol: "A", price: 2, note: "=1" }];
  await write(spark.fromRows(rows), path("spark"));
  await write(here.fromRows(rows), path("here"));
  const read = await expectSame((session) => session[reader](path(session === spark ? "here" : "spark")));
  expect(read.rows).toEqual([{ ...rows[0], time: 1_002_000n }]);
});
