// What a path means, and what the names of folders hold.
import { copyFileSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Series } from "sparkflint";
import { describe, expect, onTestFinished, test } from "vitest";
import { expectFailure } from "../test/support/assertions.js";
import { fileSession, scratchFolder } from "./support/session.js";

const spark = await fileSession();
const valuesOf = async (series: Series, name = "v") =>
  (await series.toArray()).map((row) => (typeof row[name] === "bigint" ? Number(row[name]) : row[name]));

/** A folder of files with one row each, whose `v` and whose time in seconds are the number given. */
async function folderOf(format: string, files: Record<string, number>) {
  const [path, parts] = [scratchFolder(), scratchFolder()("parts")];
  const rows = `SELECT timestamp_seconds(id) AS time, id AS v, id FROM range(1, ${Math.max(...Object.values(files)) + 1}, 1, 1)`;
  await spark.sql(rows).write(format, { path: parts, partitionBy: "id" });
  for (const [name, v] of Object.entries(files)) {
    const own = join(parts, `id=${v}`);
    mkdirSync(dirname(path(name)), { recursive: true });
    const part = readdirSync(own).find((each) => each.startsWith("part-"))!;
    copyFileSync(join(own, part), path(name));
  }
  return path;
}

describe.each(["parquet", "orc", "json"])("%s", (format) => {
  test("a path that exists is itself, whatever its name", async () => {
    const names = { "data[1].x": 1, "run {a,b}/what?.x": 2, "at 09:30.x": 3, "_export.x": 4, "back\\slash%20.x": 5 };
    const path = await folderOf(format, { ...names, "data1.x": 6, "run a/whats.x": 6 });
    const read = (...paths: string[]) => valuesOf(spark.read(format, { path: paths.map((name) => path(name)) }));
    expect(await read(...Object.keys(names))).toEqual([1, 2, 3, 4, 5]);
    expect(await read("_export.x")).toEqual([4]);
  });
});

test("a name that does not exist is a pattern, also below one that does", async () => {
  const files = { "r[1]/a.x": 1, "r[1]/09:30.x": 2, "r1/a.x": 3, "r2/b.x": 4, "r2/_hidden.x": 5, "r2/in/c.x": 6 };
  const path = await folderOf("parquet", files);
  const read = (pattern: string) => valuesOf(spark.readParquet(path(pattern)));
  expect(await read("r[1]")).toEqual([1, 2]);
  expect(await read("r[1]/*.x")).toEqual([1, 2]);
  expect(await read("r\\[1\\]/a.x")).toEqual([1]);
  expect(await read("r[12]/*.x")).toEqual([3, 4]);
  expect(await read("{r1/a,r2/in/?}.x")).toEqual([3, 6]);
  for (const pattern of ["r[3]", "r[1", "r1/a.x/*"]) await expectFailure(() => read(pattern), "FILE_NOT_FOUND", /r/);
});

test("a list of all the names in a folder leaves out its checksums and markers", async () => {
  const path = scratchFolder()("t");
  await spark.sql("SELECT timestamp_seconds(id) AS time FROM range(0, 3, 1, 2)").writeParquet(path);
  expect(await spark.readParquet(readdirSync(path).map((name) => join(path, name))).count()).toBe(3);
});

test("a hidden file whose types Spark must infer is refused, and read with a schema", async () => {
  const path = scratchFolder({ "_a.csv": "2024-01-01,7\n" })("_a.csv");
  await expectFailure(() => spark.read("csv", { path }).count(), "INVALID_ARGUMENT", /_a\.csv.*no schema.*Rename/);
  expect(await valuesOf(spark.read("csv", { path, schema: "time date, v int" }))).toEqual([7]);
});

test("of a streaming query's files, only those in its log are read", async () => {
  const path = await folderOf("parquet", { "done.x": 1, "abandoned.x": 2 });
  const entry = {
    path: pathToFileURL(path("done.x")).href,
    size: statSync(path("done.x")).size,
    isDir: false,
    modificationTime: 0,
    blockReplication: 1,
    blockSize: 1,
    action: "add",
  };
  mkdirSync(path("_spark_metadata"));
  writeFileSync(path("_spark_metadata/0"), `v1\n${JSON.stringify(entry)}`);
  expect(await valuesOf(spark.readParquet(path()))).toEqual([1]);
});

test("a folder's value stays text unless it reads back the same", async () => {
  const columns = {
    code: ["000001", "0700", "700"],
    step: ["1d", "2f", "3"],
    lot: ["12E3", "5", null],
    version: ["1.1", "1.10", "2"],
    signed: ["+1", "2", "3"],
    fine: ["0.12345678901234567890", "1", "2"],
    n: [-1, 0, null],
    x: [1.5, 2, 1e-7],
    day: ["2024-01-01", "2024-01-02", "2024-01-03"],
  };
  const rows = [0, 1, 2].map((row) => ({
    time: BigInt(row * 1000),
    ...Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, values[row]])),
  }));
  const types = { n: "int", x: "double", day: "date" };
  const schema = `time timestamp, ${Object.keys(columns)
    .map((name) => `${name} ${types[name] ?? "string"}`)
    .join()}`;
  const path = scratchFolder()("t");
  await spark.fromRows(rows, { schema }).writeParquet(path, { partitionBy: Object.keys(columns) });
  const series = spark.readParquet(path);
  expect(await series.toArray()).toEqual(rows);
  expect((await series.schema()).at(-1)!.type).toBe("date");
  expect(await valuesOf(series.filter("code = '0700'"), "code")).toEqual(["0700"]);
  const declared = spark.read("parquet", { path, schema: "time timestamp, code int" });
  expect(await valuesOf(declared, "code")).toEqual([1, 700, 700]);
});

test("a file that only the client has is said to be so", async () => {
  const [path, before] = [await folderOf("parquet", { "only here/a.x": 1 }), process.cwd()];
  // The driver stays in the old working folder, so only the client finds a relative path.
  process.chdir(path());
  onTestFinished(() => process.chdir(before));
  const file = "only here/a.x";
  for (const series of [spark.readParquet(file), spark.readOrc("only here/*.x"), spark.readCsv(file)])
    await expectFailure(() => series.count(), "FILE_NOT_FOUND", /is on this machine.*driver \(.*\) has no.*whole path/);
  expect(await spark.readParquet(path(file)).count()).toBe(1);
  const nowhere = await expectFailure(() => spark.readParquet("nowhere").count(), "FILE_NOT_FOUND");
  expect(nowhere.message).not.toMatch(/this machine/);
});

test.each(["parquet", "json", "csv"])("%s that the driver has listed and an executor lacks", async (format) => {
  const path = await folderOf(format, { "a.x": 1, "b.x": 2 });
  const read = () =>
    format === "csv"
      ? spark.readCsv(path(), { header: false, timeColumn: "_c0" })
      : spark.read(format, { path: path() });
  await read().createTempView("listed", { replace: true });
  rmSync(path("b.x"));
  await expectFailure(
    () => spark.table("listed").toArray(),
    "FILE_NOT_FOUND",
    /driver listed .*b\.x, but an executor.* cannot find it.*share/,
  );
  expect(await read().count()).toBe(1);
});
