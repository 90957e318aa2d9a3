// Files whose own types differ from each other's, from the table's, or from any of Spark's.
import { copyFileSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { DuckDBInstance } from "@duckdb/node-api";
import { type DataType, DurationMicrosecond, DurationNanosecond, Field, Schema, Table, tableToIPC } from "apache-arrow";
import { connect, type Dataset, type Session } from "sparkflint";
import { describe, expect, test } from "vitest";
import { expectFailure } from "../test/support/assertions.js";
import { fileSession, scratchFolder, testSession } from "./support/session.js";

const spark = await fileSession();
const duckdb = await (await DuckDBInstance.create()).connect();
const fixture = (name: string) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
const nanos = (iso: string) => BigInt(Date.parse(iso)) * 1_000_000n;
const [MONDAY, TUESDAY] = [nanos("2024-01-01"), nanos("2024-01-02")];
const NEW_YORK = { timeZone: "America/New_York" };

/** A folder of files of one row. Each is given by DuckDB's select list, or by that and options of its COPY. */
async function folderOf(files: Record<string, string | [string, string]>) {
  const path = scratchFolder();
  for (const [name, given] of Object.entries(files)) {
    const [columns, options] = [given].flat();
    mkdirSync(dirname(path(name)), { recursive: true });
    await duckdb.run(`COPY (SELECT ${columns}) TO '${path(name)}' (FORMAT parquet${options ? `, ${options}` : ""})`);
  }
  return path;
}

/** Leaves in the footer what our own writer does for a `time` in nanoseconds. */
const MARKED = `KV_METADATA {'org.apache.spark.sql.parquet.row.metadata': '${JSON.stringify({
  type: "struct",
  fields: [{ name: "time", type: "long", nullable: true, metadata: { "sparkflint.v1.timeUnit": "ns" } }],
})}'}`;

/** The values of a column, and the codes of the warnings. */
async function read(table: Dataset, name = "time") {
  const warnings: string[] = [];
  const rows = await table.toArray({ onWarning: ({ code }) => warnings.push(code) });
  return { values: rows.map((row) => row[name]), warnings };
}

const inSql = (session: Session, from: string, more = "") =>
  session.sql(`SELECT * FROM flint_summarize_cycles(TABLE(SELECT * FROM ${from}), 'count()'${more})`);

describe("a file that Spark would misread is refused", () => {
  const [ns, us] = ["TIMESTAMP_NS '2024-01-01' AS time", "TIMESTAMP '2024-01-02' AS time"];
  test.each<[string, string | [string, string], string, string]>([
    ["nanoseconds, then microseconds", ns, us, "time"],
    ["microseconds, then nanoseconds", us, ns, "time"],
    ["our longs, then microseconds", [`${MONDAY} AS time`, MARKED], us, "time"],
    ["our longs, then plain milliseconds", [`${MONDAY} AS time`, MARKED], "1704153600000 AS time", "time"],
    ["another column's unit", `${us}, TIMESTAMP_NS '2024-01-01' AS v`, `${us}, TIMESTAMP_MS '2024-01-01' AS v`, "v"],
    ["a long, then a decimal", `${us}, 3::BIGINT AS v`, `${us}, 1.5::DECIMAL(18,2) AS v`, "v"],
    ["a double, then a decimal", `${us}, 3::DOUBLE AS v`, `${us}, 1.5::DECIMAL(9,2) AS v`, "v"],
    ["a short, then a large int", `${us}, 3::SMALLINT AS v`, `${us}, 70000 AS v`, "v"],
    ["a long, then a large unsigned one", `${us}, 3::BIGINT AS v`, `${us}, ${2n ** 63n}::UBIGINT AS v`, "v"],
    ["a date, then an int", `${us}, DATE '2024-01-01' AS v`, `${us}, 20240101 AS v`, "v"],
    ["a nested scale", `${us}, [{n: 3::BIGINT}] AS v`, `${us}, [{n: 1.5::DECIMAL(18,2)}] AS v`, "v.n"],
  ])("%s", async (_, a, b, column) => {
    const path = await folderOf({ a, b });
    const named = new RegExp(`column "${column}" is .* in .*/a, but .* in .*/b\\.`);
    await expectFailure(() => spark.readParquet([path("b"), path("a")]).toArray(), "TYPE_MISMATCH", named);
  });

  test("durations whose unit only Arrow's schema tells", async () => {
    const file = (type: DataType): [string, string] => {
      const schema = tableToIPC(new Table(new Schema([new Field("v", type)])), "stream");
      return [`${us}, 5::BIGINT AS v`, `KV_METADATA {'ARROW:schema': '${Buffer.from(schema).toString("base64")}'}`];
    };
    const path = await folderOf({ a: file(new DurationNanosecond()), b: file(new DurationMicrosecond()) });
    await expectFailure(() => spark.readParquet(path()).toArray(), "TYPE_MISMATCH", /duration of ns.*duration of us/);
  });

  test("in SQL too, also under a cache; and the cure works", async () => {
    const path = await folderOf({ "day=1/a": [`${MONDAY} AS time`, MARKED], "day=2/b": us });
    await spark.sql(`CACHE LAZY TABLE mixed AS SELECT * FROM parquet.\`${path()}\``).count();
    await expectFailure(() => inSql(spark, "mixed").toArray(), "TYPE_MISMATCH", /series of its own, and merge/);
    await spark.sql("UNCACHE TABLE mixed").count();
    const merged = spark.readParquet(path("day=1")).merge(spark.readParquet(path("day=2")));
    expect((await read(merged)).values).toEqual([MONDAY, TUESDAY]);
    expect((await read(spark.readParquet(path()).filter("day = 1"))).values).toEqual([MONDAY]);
  });

  test("in the one partition that a query reads of a catalog's table", async () => {
    const path = await folderOf({ "day=1/a": ns, "day=2/b": us });
    await spark.sql(`CREATE TABLE days USING parquet LOCATION '${path()}'`).count();
    await spark.sql("MSCK REPAIR TABLE days").count();
    await expectFailure(() => inSql(spark, "days WHERE day = 2").toArray(), "TYPE_MISMATCH", /\/b is .* us .* is ns/);
    await spark.sql("DROP TABLE days").count();
  });

  test("in ORC, where a wider type in the schema cures it", async () => {
    const [path, parts] = [scratchFolder(), scratchFolder()];
    for (const [name, value] of [
      ["a", "3"],
      ["b", "5000000000"],
    ]) {
      await spark.sql(`SELECT timestamp_seconds(0) AS time, ${value} AS v`).write("orc", { path: parts(name) });
      const part = readdirSync(parts(name)).find((each) => each.startsWith("part-"))!;
      copyFileSync(join(parts(name), part), path(name));
    }
    await expectFailure(() => spark.readOrc(path()).toArray(), "TYPE_MISMATCH", /"v" is INT.*BIGINT.*wider type/);
    const wide = spark.read("orc", { path: path(), schema: "time timestamp, v long" });
    expect((await read(wide, "v")).values).toEqual([3n, 5000000000n]);
  });

  test("a file that is replaced is judged anew", async () => {
    const path = await folderOf({ a: ns, b: ns });
    expect(await spark.readParquet(path()).count()).toBe(2);
    await duckdb.run(`COPY (SELECT ${us}) TO '${path("b")}' (FORMAT parquet)`);
    await expectFailure(() => spark.readParquet(path()).count(), "TYPE_MISMATCH");
  });
});

test("types that differ and do no harm are read", async () => {
  const path = await folderOf({
    a: "TIMESTAMP '2024-01-01' AS time, 3::SMALLINT AS small, 4::BIGINT AS absent, 5::BIGINT AS unused",
    b: "TIMESTAMP_MS '2024-01-02' AS time, 7 AS small, NULL::DECIMAL(18,2) AS absent, 1.5::DECIMAL(18,2) AS unused",
  });
  expect(await spark.readParquet(path()).deleteColumns("unused").toArray()).toEqual([
    { time: MONDAY, small: 3, absent: 4n },
    { time: TUESDAY, small: 7, absent: null },
  ]);
  const longs = await folderOf({ a: [`${MONDAY} AS time`, MARKED], b: `${TUESDAY} AS time` });
  expect(await read(spark.readParquet(longs()))).toEqual({ values: [MONDAY, TUESDAY], warnings: ["SUSPECT_TIME"] });
});

test("files with and without a zone are read together only in UTC", async () => {
  const path = await folderOf({ a: "TIMESTAMP '2024-01-01' AS time", b: "TIMESTAMPTZ '2024-01-02 00:00:00Z' AS time" });
  expect(await read(spark.readParquet(path()))).toEqual({ values: [MONDAY, TUESDAY], warnings: ["SUSPECT_TIME"] });
  await expectFailure(() => spark.readParquet(path(), NEW_YORK).count(), "TYPE_MISMATCH", /without a zone.*in UTC/);
});

test("a column's own type wins over the schema that an earlier writer left in the footer", async () => {
  const path = await folderOf({ a: ["TIMESTAMPTZ '2024-01-02 00:00:00Z' AS time, 7 AS added", MARKED] });
  expect(await spark.readParquet(path()).toArray()).toEqual([{ time: TUESDAY, added: 7 }]);
  expect((await read(inSql(spark, `parquet.\`${path()}\``))).values).toEqual([TUESDAY]);
});

test("an empty file is passed over, and a broken one where the option says so", async () => {
  const path = await folderOf({ b: "TIMESTAMP_NS '2024-01-01' AS time" });
  for (const name of ["a", "c"]) writeFileSync(path(name), "");
  expect((await read(spark.readParquet(path()))).values).toEqual([MONDAY]);
  for (const name of ["a", "c"]) writeFileSync(path(name), "what a writer left as it died");
  await expectFailure(() => spark.readParquet(path()).count(), "SPARK_ERROR", /\/[ac]\b/, /ignoreCorruptFiles/);
  const ignoring = spark.read("parquet", { path: path(), ignoreCorruptFiles: true });
  expect(await read(ignoring)).toEqual({ values: [MONDAY], warnings: ["ROWS_DROPPED"] });
});

describe("what Spark cannot read is named, with a cure", () => {
  const time = "make_timestamp(5) AS time";
  test.each(["uuid()", "INTERVAL 1 DAY", "[TIME '09:30']"])("the type of %s", async (value) => {
    const path = await folderOf({ a: `${time}, 7 AS n, ${value} AS odd` });
    await expectFailure(() => spark.readParquet(path()).toArray(), "TYPE_MISMATCH", /"odd" of .*\/a,.*columns/);
    expect(await spark.readParquet(path(), { columns: ["n"] }).toArray()).toEqual([{ time: 5000n, n: 7 }]);
  });

  test("a codec", async () => {
    const path = await folderOf({ brotli: [time, "COMPRESSION brotli"], zstd: [time, "COMPRESSION zstd"] });
    await expectFailure(
      () => spark.readParquet(path()).count(),
      "SPARK_ERROR",
      /"time" of .*brotli, .*BROTLI.*Zstandard/,
    );
    expect(await spark.readParquet(path("zstd")).count()).toBe(1);
  });

  test("an encoding", async () => {
    const path = await folderOf({
      a: ["make_timestamp(i) AS time, i / 2 AS x FROM range(99) t(i)", "PARQUET_VERSION v2"],
    });
    const expected = Array.from({ length: 99 }, (_, i) => i / 2);
    const slow = await testSession({ "spark.sql.parquet.enableVectorizedReader": false });
    expect((await read(slow.readParquet(path()), "x")).values).toEqual(expected);
    const { version } = (await spark.sql("SELECT version() AS version").first())!;
    if (!/^4\.[0-2]\./.test(version))
      return expect((await read(spark.readParquet(path()), "x")).values).toEqual(expected);
    await expectFailure(
      () => spark.readParquet(path()).toArray(),
      "SPARK_ERROR",
      /"x" of .*\/a,.*enableVectorizedReader/,
    );
  });

  test("two types that Spark does not mix", async () => {
    const path = await folderOf({ a: `${time}, 1::FLOAT AS x`, b: `${time}, 0.1::DOUBLE AS x` });
    await expectFailure(() => spark.readParquet(path()).toArray(), "TYPE_MISMATCH", /\/b\b.*\[x\].*schema/s);
    const wide = spark.read("parquet", { path: path(), schema: "time timestamp_ntz, x double" });
    expect((await read(wide, "x")).values).toEqual([1, 0.1]);
  });
});

test("INT96 takes timeZone where it is known to have no zone, and its lost digits are told", async () => {
  const [inUtc, inNewYork] = ["2024-01-02T09:30Z", "2024-01-02T14:30Z"].map((iso) => [nanos(iso) + 123_456_000n]);
  const [known, bare] = [fixture("int96.parquet"), fixture("int96-bare.parquet")];
  expect(await read(spark.readParquet(known, NEW_YORK))).toEqual({ values: inNewYork, warnings: ["PRECISION_LOST"] });
  await expectFailure(() => spark.readParquet(known, { timeUnit: "ns" }).count(), "TYPE_MISMATCH", /INT96.*NANOS/);
  const unsure = await read(spark.readParquet(bare, NEW_YORK));
  expect(unsure).toEqual({ values: inUtc, warnings: ["PRECISION_LOST", "SUSPECT_TIME"] });
  const cured = spark.read("parquet", { path: bare, schema: "time timestamp_ntz", ...NEW_YORK });
  expect((await read(cured)).values).toEqual(inNewYork);

  const [path, old] = [scratchFolder()("t"), await testSession({ "spark.sql.parquet.outputTimestampType": "INT96" })];
  await old.sql("SELECT TIMESTAMP '2024-01-01' AS time").writeParquet(path);
  expect(await read(spark.readParquet(path, NEW_YORK))).toEqual({ values: [MONDAY], warnings: [] });
});

describe("ORC's times do not depend on the JVM's zone", () => {
  async function expectOrcTimes(session: Session) {
    // New York's clocks skip the second of these.
    const wall = ["2024-01-02T09:30Z", "2024-03-10T02:30Z"].map(nanos);
    expect(await session.readOrc(fixture("wall.orc")).toArray()).toEqual(wall.map((time) => ({ time, list: [time] })));
    expect((await read(inSql(session, `orc.\`${fixture("wall.orc")}\``))).values).toEqual(wall);
    const inTokyo = session.readOrc(fixture("wall.orc"), { timeZone: "Asia/Tokyo", end: "2024-01-02 09:31" });
    expect((await read(inTokyo)).values).toEqual([nanos("2024-01-02T00:30Z")]);

    // They show the last two alike.
    const instants = [
      nanos("1970-01-01T01:00:00.250Z"),
      nanos("2024-11-03T05:30Z") + 123_456_000n,
      nanos("2024-11-03T06:30Z"),
    ];
    expect(await session.readOrc(fixture("spark-new-york.orc"), { timeZone: "Asia/Tokyo" }).toArray()).toEqual(
      instants.map((time) => ({ time, s: { at: time } })),
    );
    expect(await read(session.readOrc(fixture("instant.orc"), NEW_YORK))).toEqual({
      values: [wall[0]! + 123_456_000n],
      warnings: ["PRECISION_LOST"],
    });
  }

  test("in UTC", () => expectOrcTimes(spark));

  test("in partition folders, and below a shuffle", async () => {
    const path = scratchFolder();
    mkdirSync(path("k=7"));
    copyFileSync(fixture("spark-new-york.orc"), path("k=7/a.orc"));
    const latest = `(SELECT max(time) AS time, k FROM orc.\`${path()}\` GROUP BY k)`;
    expect(await inSql(spark, latest, ", key => 'k'").toArray()).toEqual([
      { time: nanos("2024-11-03T06:30Z"), k: 7, count: 1n },
    ]);
  });

  test("in another", async () => {
    const conf = { "spark.driver.extraJavaOptions": "-Duser.timezone=America/New_York" };
    await using session = await connect({ master: "local[1]", conf });
    await expectOrcTimes(session);
  });
});
