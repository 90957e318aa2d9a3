import { copyFileSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { csvCell, csvHeading } from "sparkflint";
import { expect, test } from "vitest";
import { expectFailure } from "../test/support/assertions.js";
import { AWKWARD_TEXTS } from "../test/support/texts.js";
import { fileSession, scratchFolder, testSession } from "./support/session.js";

const spark = await fileSession();
const nanos = (iso) => BigInt(Date.parse(iso)) * 1_000_000n;
const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
const dataFiles = (folder) =>
  readdirSync(folder)
    .filter((name) => name.startsWith("part-"))
    .sort();

test("readCsv takes a header, gzip, NA, quotes and dateFormat", async () => {
  const text = 'when,v,note\n14.01.2024 10:00,NA,"a ""b"", c"\n13.01.2024 10:00,1.5,\n';
  const options = { timeColumn: "when", dateFormat: "dd.MM.yyyy HH:mm", timeZone: "Europe/Berlin" };
  expect(await spark.readCsv(scratchFolder({ "a.csv.gz": gzipSync(text) })("a.csv.gz"), options).toArray()).toEqual([
    { time: nanos("2024-01-13T09:00Z"), v: 1.5, note: null },
    { time: nanos("2024-01-14T09:00Z"), v: null, note: 'a "b", c' },
  ]);
});

test("times in text files keep every digit", async () => {
  const path = scratchFolder({
    "iso.csv": "time\n2024-01-01T00:00:00.123456789Z\n",
    "seconds.csv": "time\n1704067200.123456789\n",
    "iso.json": '{"time": "2024-01-01T00:00:00.123456789Z"}\n',
    "days.csv": "01012024;1\n",
  });
  const expected = [{ time: nanos("2024-01-01T00:00Z") + 123_456_789n }];
  expect(await spark.readJson(path("iso.json")).toArray()).toEqual(expected);
  expect(await spark.readCsv(path("iso.csv")).toArray()).toEqual(expected);
  expect(await spark.readCsv(path("seconds.csv"), { timeUnit: "s" }).toArray()).toEqual(expected);
  expect(await spark.readJson(path("iso.json"), { timeUnit: "ns" }).toArray()).toEqual(expected);
  const days = spark.readCsv(path("days.csv"), {
    header: false,
    delimiter: ";",
    timeColumn: "_c0",
    dateFormat: "ddMMyyyy",
  });
  expect(await days.toArray()).toEqual([{ time: nanos("2024-01-01T00:00Z"), _c1: 1 }]);
});

test("CSV files are matched by their names; another column, or a malformed row, is an error", async () => {
  const path = scratchFolder({
    "a.csv": "time,x,y\n2024-01-01,1,2\n",
    "b.csv": "time,y,x\n2024-01-02,3,4\n",
    "c.txt": "time,x\n2024-01-01,oops\n",
  });
  expect((await spark.readCsv(path("*.csv")).toArray()).map(({ x, y }) => [x, y])).toEqual([
    [1, 2],
    [4, 3],
  ]);
  await expectFailure(() => spark.readCsv(path("*")).toArray(), "INVALID_VALUE", /c\.txt begins with "time,x"/);
  await expectFailure(
    () => spark.readCsv(path("c.txt"), { schema: "time string, x int" }).toArray(),
    "INVALID_VALUE",
    /c\.txt/,
    /oops/,
  );
});

test("Parquet's nanosecond timestamps need no unit, and one without a zone takes timeZone", async () => {
  const exact = nanos("2024-07-01T12:00Z") + 1n;
  const timeOf = async (options) => (await spark.readParquet(fixture("nanoseconds.parquet"), options).first()).time;
  expect(await timeOf({ timeColumn: "instant", timeZone: "Europe/Berlin" })).toBe(exact);
  expect(await timeOf({ timeColumn: "wall", timeZone: "Europe/Berlin" })).toBe(exact - 7_200_000_000_000n);
  const mixed = spark.readParquet([fixture("nanoseconds.parquet"), fixture("microseconds.parquet")], {
    timeColumn: "instant",
  });
  const outcome = await mixed.toArray().catch((error) => error);
  expect(outcome.message).toMatch(/nanoseconds\.parquet/);
});

test.each(["parquet", "csv"])("equal times follow the names of %s files, then the position in each", async (format) => {
  const session = await testSession({
    "spark.sql.files.maxPartitionBytes": 3000,
    "spark.sql.files.openCostInBytes": 1,
  });
  const path = scratchFolder();
  mkdirSync(path("all"));
  // Spark would read the largest first.
  for (const [name, from, to] of [
    ["a", 0, 10],
    ["b", 10, 900],
    ["c", 900, 1000],
  ]) {
    const rows = session.sql("SELECT id % 2 AS time, id FROM range(:from, :to, 1, 1)", { from, to });
    await rows.write(format, { path: path(name), header: true, "parquet.block.size": 1024 });
    copyFileSync(path(`${name}/${dataFiles(path(name))[0]}`), path(`all/${name}.${format}`));
  }
  const series = session[format === "csv" ? "readCsv" : "readParquet"](path("all"), { timeUnit: "s" });
  const ids = async (of) => (await of.repartition(2).toArray()).map(({ id }) => Number(id));
  const expected = [0, 1].flatMap((odd) => Array.from({ length: 500 }, (_, i) => 2 * i + odd));
  expect(await ids(series)).toEqual(expected);
  expect(await ids(series.filter("id > 1"))).toEqual(expected.filter((id) => id > 1));
});

const ROWS = [3, 1, 2].map((n) => ({ time: BigInt(n) * 1001n, k: n === 2 ? " b " : "a", v: n / 2 }));
const IN_ORDER = [ROWS[1], ROWS[2], ROWS[0]];
const series = spark.fromRows(ROWS, { timeUnit: "ns" });

test("what is written reads back the same, its unit included", async () => {
  const path = scratchFolder();
  await series.repartition(3).writeParquet(path("parquet"));
  expect(dataFiles(path("parquet"))).toHaveLength(3);
  expect(await spark.readParquet(path("parquet")).toArray()).toEqual(IN_ORDER);
  await series.write("orc", { path: path("orc"), partitionBy: "k" });
  expect(await spark.readOrc(path("orc"), { timeUnit: "ns" }).toArray()).toEqual(IN_ORDER);
  await series.saveAsTable("saved", { path: path("table") });
  expect(await spark.fromDF(spark.table("saved")).toArray()).toEqual(IN_ORDER);
  await spark.sql("DROP TABLE saved").count();

  await spark.fromRows(ROWS, { timeUnit: "us" }).repartition(3).coalesce(1).writeCsv(path("csv"));
  expect(dataFiles(path("csv"))).toHaveLength(1);
  const inMicroseconds = IN_ORDER.map((row) => ({ ...row, time: row.time * 1000n }));
  expect(await spark.readCsv(path("csv")).toArray()).toEqual(inMicroseconds);
  expect(await spark.read("csv", { path: path("csv"), header: true, inferSchema: true }).toArray()).toEqual(
    inMicroseconds,
  );
});

test.each([true, false])("writeCsv keeps text as text, with escapeFormulas %s", async (escapeFormulas) => {
  const rows = Array.from({ length: 12 }, (_, row) => ({
    time: BigInt(row) * 1000n,
    n: row,
    ...Object.fromEntries(AWKWARD_TEXTS.map((texts, column) => [`c${column}`, texts[row] ?? null])),
  }));
  const schema = `time long, n int, ${AWKWARD_TEXTS.map((_, column) => `c${column} string`).join()}`;
  const path = scratchFolder()("out");
  const written = spark.fromRows(rows, { schema, timeUnit: "ns" }).coalesce(1);
  await written.writeCsv(path, { escapeFormulas, compression: "gzip" });
  expect(dataFiles(path)).toEqual([expect.stringMatching(/\.csv\.gz$/)]);
  expect(await spark.readCsv(path, { escapeFormulas }).toArray()).toEqual(rows);
});

// Spark's writer runs our rules as Java patterns, and leaves the rest of the quoting to its own library.
test.each([true, false])("writeCsv and csvCell write the same cells, with escapeFormulas %s", async (escapes) => {
  // csvCell does not know the delimiter, and so also quotes a tab.
  const withoutTabs = AWKWARD_TEXTS.flat().filter((text) => !text.includes("\t"));
  const texts = [...withoutTabs, "NA\n", "'NA", "'=1", "''@a", "'plain", "INFINITY", "\\N", "#a", "a\\b"];
  const rows = texts.map((text, row) => ({ time: new Date(1000 * row), "=text": text }));
  const path = scratchFolder()("out");
  await spark.fromRows(rows).coalesce(1).writeCsv(path, { escapeFormulas: escapes });
  const lines = rows.map((row) => `${row.time.toISOString().replace("Z", "000Z")},${csvCell(row["=text"], escapes)}\n`);
  expect(readFileSync(join(path, dataFiles(path)[0]), "utf8")).toBe(
    `time,${csvHeading("=text", escapes)}\n${lines.join("")}`,
  );
});

test("writeCsv keeps a second column of nanoseconds a time", async () => {
  const path = scratchFolder()("out");
  const withCode = series.addColumns({ code: ["string", () => "12"] });
  await withCode.asofJoin(series.keepColumns("v").renameColumns({ v: "w" }), { rightTime: "at" }).writeCsv(path);
  const back = await spark.readCsv(path, { timeUnit: "ns" }).keepColumns("code", "at").toArray();
  expect(back).toEqual(IN_ORDER.map(({ time }) => ({ time, code: "12", at: time })));
});

test("a write overwrites only when told to, and may then replace its own input", async () => {
  const path = scratchFolder()("out");
  await series.writeParquet(path);
  await expectFailure(() => series.writeParquet(path), "ALREADY_EXISTS", /mode: "overwrite"/);
  await series.writeParquet(path, { mode: "append" });
  await spark.readParquet(path).writeParquet(path, { mode: "overwrite" });
  expect(await spark.readParquet(path).count()).toBe(6);
  await series.writeParquet(path, { mode: "overwrite" });
  expect(await spark.readParquet(path).count()).toBe(3);
});

test("a missing file, an unknown column and a null time each say what to do", async () => {
  const path = scratchFolder({ "a.csv": "time,v\n2024-01-01,1\n,2\n" });
  await expectFailure(() => spark.readParquet(path("nothing")).count(), "FILE_NOT_FOUND", /nothing/, /Check the path/);
  await expectFailure(
    () => spark.readCsv(path("a.csv")).keepColumns("w").count(),
    "UNKNOWN_COLUMN",
    /^There is no column "w".*"time", "v"/,
  );
  await expectFailure(
    () => spark.readCsv(path("a.csv")).count(),
    "INVALID_TIME",
    /^The time column "time" holds a null.*invalidTimes/,
  );
  expect(await spark.readCsv(path("a.csv"), { invalidTimes: "drop" }).count()).toBe(1);
});

test("a large CSV file is read in parts, each line once; a part that ends inside quotes is an error", async () => {
  const session = await testSession({ "spark.sql.files.maxPartitionBytes": 1_100_000 });
  const lines = Array.from({ length: 150_000 }, (_, id) => `2024-01-01,${id},${"x".repeat(id % 9)}y`);
  const broken = lines.with(80_000, `2024-01-01,80000,"${"a\n".repeat(700_000)}"`);
  const path = scratchFolder({
    "a.csv": ["Title", "time,id,text", ...lines].join("\r\n"),
    "b.csv": ["time,id,text", ...broken].join("\n"),
  });
  const ids = (await session.readCsv(path("a.csv")).collect()).getChild("id").toArray();
  expect([ids.length, ids.every((id, row) => id === row)]).toEqual([lines.length, true]);
  await expectFailure(() => session.readCsv(path("b.csv")).count(), "INVALID_VALUE", /b\.csv/);
  expect(await session.readCsv(path("b.csv"), { multiLine: true }).count()).toBe(lines.length);
});

test("folders become columns of CSV files too", async () => {
  const path = scratchFolder()("out");
  const rows = [
    { time: 0n, v: 1.5, desk: "a/b" },
    { time: 1000n, v: 2, desk: null },
  ];
  await spark.fromRows(rows, { timeUnit: "ns" }).writeCsv(path, { partitionBy: "desk" });
  expect(await spark.readCsv(path).toArray()).toEqual(rows);
});
