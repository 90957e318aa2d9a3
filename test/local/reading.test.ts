// Files in local(). integration/engines.test.ts holds the same to what Spark does.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { tableFromArrays, tableToIPC } from "apache-arrow";
import { describe, expect, test } from "vitest";
import { MICROSECONDS, NANOSECONDS } from "../../integration/stored/rows.js";
import { typeOfFolderValues } from "../../src/connectors/folder-values.js";
import { duckdb, folderWith, limitedSession } from "../support/local-files.js";

const duck = await duckdb();
const projectFile = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const csv = (value) => `time,v\n2024-01-01,${value}\n`;
const valuesOf = async (series, name = "v") => (await series.toArray()).map((row) => row[name]);
const typesOf = async (series) => (await series.schema()).map(({ name, type }) => `${name} ${type}`);

describe("paths", () => {
  const FILES = {
    "t/b.csv": csv(2),
    "t/a.csv": csv(1),
    "t/_c.csv": csv(3),
    "t/.a.csv.crc": "x",
    "t/inner/d.csv": csv(4),
    "run [1]/e{1}.csv": csv(5),
    "run 1/e1.csv": csv(6),
  };

  test.each([
    ["t", [1, 2]],
    ["t/*.csv", [1, 2]],
    ["t/_c.csv", [3]],
    ["t/{b,inner/?}.csv", [2, 4]],
    ["t/[!a].csv", [2]],
    ["run [1]/*.csv", [5]],
    ["run [0-9]/e{1,2}.csv", [6]],
    ["run \\[1\\]/e\\{1\\}.csv", [5]],
  ])("%s", async (path, expected) => {
    expect(await valuesOf(limitedSession().readCsv(folderWith(FILES)(path)))).toEqual(expected);
  });

  test("what is absent, elsewhere or cut short is refused", async () => {
    const [session, path] = [
      limitedSession(),
      folderWith({ "cut.gz": gzipSync(csv(1)).subarray(0, -3), "a.csv.bz2": "x" }),
    ];
    await expect(session.readCsv(path("*.tsv")).count()).rejects.toMatchObject({ code: "FILE_NOT_FOUND" });
    await expect(session.readCsv(path("cut.gz")).count()).rejects.toThrow(/cut\.gz is cut short/);
    for (const read of [
      () => session.readCsv(path("a.csv.bz2")),
      () => session.readOrc(path()),
      () => session.readParquet("s3a://b/t"),
    ])
      await expect(async () => read().count()).rejects.toMatchObject({ code: "NEEDS_SPARK" });
  });

  test("each action sees the files as they are then", async () => {
    const path = folderWith({ "a.csv": csv(1) });
    const series = limitedSession().readCsv(path());
    expect(await valuesOf(series)).toEqual([1]);
    writeFileSync(path("a.csv"), csv("x"));
    writeFileSync(path("b.csv"), gzipSync(csv("y")));
    expect(await valuesOf(series)).toEqual(["x", "y"]);
  });

  test.each([
    [["1", "-2", ""], "integer"],
    [["1", "3000000000"], "long"],
    [["1", "0.5"], "double"],
    [["2024-01-31"], "date"],
    [["2024-01-31", "2024-01-31 09:30:00"], "timestamp"],
    ...[["0700"], ["+1"], ["12E3"], ["1.1", "1.10"], ["2024-02-30"], ["0.5", "3000000000"]].map((codes) => [
      codes,
      "string",
    ]),
  ])("folders of %j are %s", (values, type) => expect(typeOfFolderValues(values)).toBe(type));
});

describe("Parquet", () => {
  test.each([
    ["microseconds", MICROSECONDS],
    ["nanoseconds", NANOSECONDS],
  ])("what Spark wrote in %s opens with no option", async (unit, rows) => {
    const [session, stored] = [limitedSession(), projectFile(`integration/stored/df237bf/${unit}`)];
    for (const name of ["parquet", "partitioned"])
      expect(await session.readParquet(`${stored}/${name}`).toArray()).toEqual(rows);
    expect(await session.fromChunks(session.readParquet(`${stored}/chunks`).toDF()).toArray()).toEqual(rows);
  });

  test("every type keeps its values", async () => {
    const columns = [
      ["make_timestamp_ns(-1)", "long", -1n],
      ["'1970-01-01 00:00:00.001'::timestamp_ms", "timestamp_ntz", 1_000_000n],
      ["'1970-01-01 00:00:01+00'::timestamptz", "timestamp", 1_000_000_000n],
      ["'0001-01-01'::date", "date", "0001-01-01"],
      ["(-128)::tinyint", "byte", -128],
      ["255::utinyint", "short", 255],
      ["65535::usmallint", "int", 65535],
      ["4294967295::uinteger", "long", 4294967295n],
      ["18446744073709551615::ubigint", "decimal(20,0)", "18446744073709551615"],
      ["-1.5::decimal(4,2)", "decimal(4,2)", "-1.50"],
      [`'${"9".repeat(37)}.9'::decimal(38,1)`, "decimal(38,1)", `${"9".repeat(37)}.9`],
      ["0.5::float", "float", 0.5],
      ["'é'", "string", "é"],
      ["'\\xFF'::blob", "binary", Uint8Array.of(255)],
      ["[[1::utinyint, NULL], []]", "array<array<short>>", [[1, null], []]],
      ["{a: true, b: NULL::int}", "struct<a:boolean,b:int>", { a: true, b: null }],
      ["MAP {'k': 1.5::double}", "map<string,double>", new Map([["k", 1.5]])],
    ];
    const path = folderWith()("t.parquet");
    const values = columns.map(([value], at) => `if(i = 0, ${value}, NULL) AS c${at}`);
    await duck.write(path, `SELECT make_timestamp(i) AS time, ${values} FROM range(2) t(i)`);
    const series = limitedSession().readParquet(path);
    expect((await series.schema()).slice(1).map(({ type }) => type)).toEqual(columns.map(([, type]) => type));
    expect((await series.toArray()).map((row) => Object.values(row).slice(1))).toEqual([
      columns.map(([, , value]) => value),
      columns.map(() => null),
    ]);
  });

  test("INT96 takes its zone from Arrow's schema, and says what it drops", async () => {
    const [session, path] = [limitedSession(), projectFile("integration/fixtures/int96.parquet")];
    const { time } = await session.readParquet(path, { timeZone: "Asia/Tokyo" }).first();
    expect(time).toBe(BigInt(Date.parse("2024-01-02T09:30:00+09:00")) * 1_000_000n + 123_456_000n);
    expect(session.warnings.map(({ code }) => code)).toEqual(["PRECISION_LOST"]);
    await expect(session.readParquet(path, { timeUnit: "ns" }).first()).rejects.toThrow(/digits past the microsecond/);
  });

  async function twoFiles(first, second, options = {}) {
    const [session, path] = [limitedSession(), folderWith()];
    for (const [at, columns] of [first, second].entries())
      await duck.write(path(`${at}.parquet`), `SELECT make_timestamp(${at}) AS time, ${columns}`);
    return { series: session.read("parquet", { path: path(), ...options }), warnings: session.warnings, path };
  }

  test.each([
    ["1::bigint", "2::int", [1n, 2n]],
    ["1::int", "2::bigint", [1, 2]],
    ["0.5::double", "2::int", [0.5, 2]],
    ["1.25::decimal(12,2)", "0.5::decimal(4,1)", ["1.25", "0.50"]],
    ["'a'", "NULL::int", ["a", null]],
    ["make_timestamp(1)", "epoch_ms(1)::timestamp_ms", [1000n, 1_000_000n]],
  ])("%s and then %s are one column", async (first, second, expected) => {
    expect(await valuesOf((await twoFiles(`${first} AS v`, `${second} AS V`)).series)).toEqual(expected);
  });

  test.each([
    ["1::int", "3000000000"],
    ["1::bigint", "1.5::decimal(4,1)"],
    ["1::int", "'2024-01-01'::date"],
    ["make_timestamp_ns(1)", "make_timestamp(1)"],
    ["make_timestamp_ns(1700000000000000000)", "1700000000000::bigint"],
    ["[1]", "1"],
  ])("%s and then %s are refused, where the column is read", async (first, second) => {
    const { series } = await twoFiles(`${first} AS v`, `${second} AS v`);
    await expect(series.toArray()).rejects.toMatchObject({
      code: "TYPE_MISMATCH",
      message: expect.stringContaining("1.parquet"),
    });
    expect(await series.deleteColumns("v").toArray()).toHaveLength(2);
  });

  test("further columns are a warning, or are read with mergeSchema", async () => {
    const plain = await twoFiles("1 AS a", "2 AS b");
    expect(await valuesOf(plain.series, "a")).toEqual([1, null]);
    expect(plain.warnings).toMatchObject([{ code: "MIXED_FILES", message: expect.stringContaining("mergeSchema") }]);
    const merged = await twoFiles("1 AS a", "2 AS b", { mergeSchema: true });
    expect([await valuesOf(merged.series, "b"), merged.warnings]).toEqual([[null, 2], []]);
  });

  test("a type that Spark lacks stops only a query that reads it", async () => {
    const { series } = await twoFiles("uuid() AS id, 1 AS v", "uuid() AS id, 2 AS v");
    expect(await typesOf(series)).toEqual(["time timestamp", "id binary", "v int"]);
    await expect(series.toArray()).rejects.toThrow(/"id" .* is UUID/);
    expect(await valuesOf(series.keepColumns("v"))).toEqual([1, 2]);
  });

  test("a damaged file is named, or passed over with a warning", async () => {
    const { series, path } = await twoFiles("1 AS v", "2 AS v");
    writeFileSync(path("1.parquet"), readFileSync(path("1.parquet")).subarray(0, -9));
    await expect(series.count()).rejects.toMatchObject({
      code: "INVALID_VALUE",
      message: expect.stringContaining("1.parquet"),
    });
    const session = limitedSession();
    expect(await valuesOf(session.read("parquet", { path: path(), ignoreCorruptFiles: true }))).toEqual([1]);
    expect(session.warnings).toMatchObject([{ code: "ROWS_DROPPED" }]);
  });

  test("a filter on folders opens no other file, and a bound on time no other row group", async () => {
    const path = folderWith({ "t/day=2/damaged.parquet": "none" });
    const rows = "SELECT epoch_ms(i)::timestamp_ms AS time, i AS v FROM range(6144) t(i)";
    await duck.write(path("t/day=1/a.parquet"), rows, "ROW_GROUP_SIZE 2048");
    // The first page of the first row group.
    writeFileSync(path("t/day=1/a.parquet"), readFileSync(path("t/day=1/a.parquet")).fill(0xff, 4, 40));
    const read = (options) => limitedSession().readParquet(path("t"), options).filter("day = 1");
    expect(await valuesOf(read({ begin: new Date(4095), end: new Date(4097) }))).toEqual([4095n, 4096n]);
    await expect(read().count()).rejects.toThrow(/a\.parquet is not a Parquet file/);
  });
});

describe("Arrow", () => {
  const expected = Array.from({ length: 200 }, (_, i) => ({
    time: BigInt(i),
    symbol: i % 5 === 0 ? null : "AB"[i % 2].repeat(20),
    price: i / 4,
  }));

  test.each(["pyarrow-lz4.feather", "pyarrow-zstd.arrow", "pyarrow-stream.arrows", "polars.arrow"])(
    "%s",
    async (name) => {
      const series = limitedSession().readArrow(projectFile(`test/fixtures/arrow/${name}`));
      expect(await series.deleteColumns("clock").toArray()).toEqual(expected);
      await expect(series.toArray()).rejects.toMatchObject({ code: "TYPE_MISMATCH" });
    },
  );

  test("files of Arrow's JavaScript writer, in partitions", async () => {
    const file = (v) => tableToIPC(tableFromArrays({ time: Int32Array.of(1), v }), "file");
    const path = folderWith({ "k=1/a.arrow": file(Float64Array.of(0.5)), "k=2/a.arrow": file(Float64Array.of(1.5)) });
    const series = limitedSession().read("arrow", { path: path(), timeUnit: "s" });
    expect(await series.toArray()).toMatchObject([
      { v: 0.5, k: 1 },
      { v: 1.5, k: 2 },
    ]);
    writeFileSync(path("k=2/a.arrow"), file(Int32Array.of(1)));
    await expect(series.toArray()).rejects.toThrow(/"v" is double in .* but int in/);
  });

  test("a file that is cut short is refused", async () => {
    const path = folderWith({
      "a.arrow": readFileSync(projectFile("test/fixtures/arrow/pyarrow-zstd.arrow")).subarray(0, -20),
    });
    await expect(limitedSession().readArrow(path()).count()).rejects.toThrow(/cut short/);
  });
});
