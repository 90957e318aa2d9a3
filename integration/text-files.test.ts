// Delimited text and JSON Lines as they lie on a disk: their names, their damage, and what is told of them.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { summarizers as s } from "sparkflint";
import { expect, test } from "vitest";
import { expectFailure } from "../test/support/assertions.js";
import { projectFile, runProgram, sparkflint } from "./support/programs.js";
import { fileSession, scratchFolder, server, testSession } from "./support/session.js";

const spark = await fileSession();
const env = { SPARK_REMOTE: server.url };
const csv = (v) => `time,v\n2024-01-01,${v}\n`;
const json = (v) => `{"time":"2024-01-01","v":${v}}\n`;
const valuesOf = async (series) => (await series.toArray()).map(({ v }) => Number(v));
const onPosix = test.skipIf(process.platform === "win32");

onPosix("a CSV file that exists is itself, whatever its name, and other paths are patterns", async () => {
  const names = ["d1.csv", "d[1].csv", "d?.csv", "{a,b}.csv", "09:30.csv", "_a.csv", ".b.csv", "a\\b %41 #é.csv"];
  const path = scratchFolder(Object.fromEntries(names.map((name, at) => [name, csv(at)])));
  for (const [at, name] of names.entries()) expect(await valuesOf(spark.readCsv(path(name))), name).toEqual([at]);
  expect(await valuesOf(spark.readCsv(path("d[0-9].csv")))).toEqual([0]);
  expect(await valuesOf(spark.readCsv(path("d\\[1\\].csv")))).toEqual([1]);
  expect((await valuesOf(spark.readCsv(path()))).sort()).toEqual([0, 1, 2, 3, 4, 7]);
});

onPosix("the command line reads the file that it is given, in a command and as a table", async () => {
  const odd = "_${x} [1] 09:30.jsonl";
  const cwd = scratchFolder({ "d[1].csv": csv(7), "d1.csv": csv(1), [odd]: '{"v":8}\n' })();
  const tables = ["--table", "a=d[1].csv", "--table", `b=${odd}`];
  const { stdout, stderr } = await sparkflint(["sql", ...tables, "SELECT a.v, b.v AS w FROM a, b"], { env, cwd });
  expect(stdout, stderr).toBe("v,w\n7,8\n");
});

test("the command line takes a folder's format from its data, not from a folder's name or a hidden file", async () => {
  const path = scratchFolder();
  for (const folder of ["lot=1.5", "_logs"]) mkdirSync(path(folder));
  writeFileSync(path("_logs/a.txt"), "text");
  writeFileSync(path("lot=1.5/a.jsonl"), json(7));
  const { stdout, stderr } = await sparkflint(["summarize", path(), "-s", "sum(v)"], { env });
  expect(stdout, stderr).toMatch(/,7\n$/);
});

test("a written file that was then edited is read, though its checksum is stale", async () => {
  const path = scratchFolder();
  await spark.fromRows([{ time: "2024-01-01", v: 1 }]).writeCsv(path("out"));
  const [part] = readdirSync(path("out")).filter((name) => name.startsWith("part-"));
  writeFileSync(path(`out/${part}`), csv(2));
  expect(await valuesOf(spark.readCsv(path("out")))).toEqual([2]);
});

onPosix("readCsv refuses a pipe, and the command line copies it and tidies up", async () => {
  const [path, temporary] = [scratchFolder({ "a.csv": csv(7) }), scratchFolder()];
  execFileSync("mkfifo", [path("b.jsonl")]);
  for (const pipe of [path("b.jsonl"), path(), "/dev/stdin"])
    await expectFailure(() => spark.readCsv(pipe).count(), "INVALID_ARGUMENT", /(b\.jsonl|stdin) is a pipe/);

  const script = `echo '${json(8)}' > b.jsonl & cat a.csv | "$@" asof /dev/stdin b.jsonl`;
  const { stdout, stderr } = await runProgram(
    "sh",
    ["-c", script, "-", process.execPath, projectFile("dist/cli/main.js")],
    { env: { ...env, TMPDIR: temporary() }, cwd: path() },
  );
  expect([stdout, readdirSync(temporary())], stderr).toEqual(["time,v,b_v\n2024-01-01T00:00:00Z,7,8\n", []]);
});

test("a compressed file that is cut short or damaged is named, within the sample and past it", async () => {
  const whole = gzipSync(`time,v\n${Array.from({ length: 50_000 }, (_, v) => `2024-01-01,${v}\n`).join("")}`);
  const damaged = Buffer.from(whole).fill(0, whole.length - 8);
  const path = scratchFolder({ "a.gz": whole.subarray(0, 5), "b.gz": whole.subarray(0, -99), "c.gz": damaged });
  const count = (name, options) => () => spark.readCsv(path(name), options).count();
  await expectFailure(count("a.gz"), "INVALID_VALUE", /a\.gz is cut short/);
  await expectFailure(count("b.gz", { sampleBytes: 1024 }), "INVALID_VALUE", /b\.gz is cut short/);
  await expectFailure(count("c.gz"), "INVALID_VALUE", /c\.gz cannot be unpacked/);
});

test("lines that are longer than a part of the file are each read once", async () => {
  const session = await testSession({ "spark.sql.files.maxPartitionBytes": 1 << 20 });
  const lengths = [2_500_000, 1, 3_300_000, 2, 3, 1_048_576, 4];
  const text = `time,v,note\n${lengths.map((length, v) => `2024-01-01,${v},${"x".repeat(length)}`).join("\n")}`;
  const rows = await session.readCsv(scratchFolder({ "a.csv": text })("a.csv")).toArray();
  expect(rows.map(({ v, note }) => [v, note.length])).toEqual([...lengths.entries()]);
});

const DIRTY = `time,v\n${Array.from({ length: 30 }, (_, v) => `2024-01-01,${v}\n`).join("")}2024-01-02,x\n2024-01-03,y\nnever,1\n`;
const countsIn = (warnings) => warnings.map(({ code, count }) => [code, count]).sort();

test.each([
  ["its rows", (series, action) => series.toArray(action)],
  [
    "a running sum over ranges",
    (series, action) => series.addSummaryColumns(s.sum("v")).repartition(3).toArray(action),
  ],
  ["a join with itself", (series, action) => series.asofJoin(series, { rightAlias: "r" }).toArray(action)],
  ["a join with its times", (series, action) => series.keepColumns().asofJoin(series).toArray(action)],
  ["a picture", (series, action) => series.plot(action)],
])("for %s, what readCsv drops and makes null is counted once", async (_, act) => {
  const path = scratchFolder({ "a.csv": DIRTY, "b.csv": DIRTY });
  const warnings = [];
  const series = spark.readCsv(path(), { invalidCells: "null", invalidTimes: "drop" });
  await act(series, { onWarning: (warning) => warnings.push(warning) });
  expect(countsIn(warnings)).toEqual([
    ["ROWS_DROPPED", 2],
    ["VALUES_NULLED", 4],
  ]);
});

test.each(["summarize a.csv -s sum(v)", "describe a.csv"])("%s tells once of dropped rows", async (line) => {
  const cwd = scratchFolder({ "a.csv": DIRTY })();
  const { status, stderr } = await sparkflint([...line.split(" "), "--invalid-cells", "drop"], { env, cwd });
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(/^sparkflint: warning ROWS_DROPPED: .*a\.csv: 3 rows\.\n$/),
  ]);
});

test("--types holds for JSON too, and says where it cannot", async () => {
  const cwd = scratchFolder({ "a.jsonl": json('"1.5","w":0.5') + json('"2","w":1') })();
  const types = ["v=double", "w=int", "other=string"].flatMap((pair) => ["--types", pair]);
  const { stdout, stderr } = await sparkflint(["summarize", "a.jsonl", "-s", "sum(v), sum(w)", ...types], { env, cwd });
  expect(stdout, stderr).toMatch(/,3\.5,1\.5\n$/);
  expect(stderr).toMatch(/IGNORED_OPTION: --types w=int .*fractions.*\n.*IGNORED_OPTION: --types other=string/);
});

test("JSON is read to 31 levels deep, and deeper as text", async () => {
  const nested = (depth) => `${'{"a":'.repeat(depth)}1${"}".repeat(depth)}`;
  const path = scratchFolder({ "31.jsonl": json(nested(31)), "32.jsonl": json(nested(32)) });
  expect(await spark.readJson(path("31.jsonl")).toArray()).toHaveLength(1);
  await expectFailure(() => spark.readJson(path("32.jsonl")).toArray(), "TOO_LARGE", /31 levels.*type string.*schema/);
  expect((await spark.readJson(path("32.jsonl"), { schema: "time string, v string" }).first()).v).toBe(nested(32));
});

test("a bad line of JSON that is read with a schema has its file, and no wrong line", async () => {
  const path = scratchFolder({ "a.jsonl": json(1) + json("1,") })("a.jsonl");
  const read = () => spark.readJson(path, { schema: "time string, v int" }).count();
  await expectFailure(read, "INVALID_VALUE", /a\.jsonl/, /^(?!.*(line: 1|PERMISSIVE))/s);
});

test.each([
  ["a comma too many", json("1,"), /is no JSON at character \d+: Unexpected character/],
  ["a line cut short", json(1).slice(0, -2), /is no JSON .*end-of-input/],
  ["a lone number", "17\n", /holds a lone value/],
  ["two objects", json(1).trim() + json(2), /holds a second object/],
  ["two objects and a comma", `${json(1).trim()}, ${json(2)}`, /holds a second object/],
])("%s in JSON Lines is refused with its file and line", async (_, line, problem) => {
  const path = scratchFolder({ "a.jsonl": json(1), "b.jsonl.gz": gzipSync(`${json(1)}\r\n${json(2)}${line}`) });
  await expectFailure(() => spark.readJson(path()).count(), "INVALID_VALUE", /b\.jsonl\.gz, line 4 /, problem);
});

test("braces in a string, and a comma after an object, are no second object", async () => {
  const path = scratchFolder({ "a.jsonl": `${json(String.raw`"\"}{"`).trim()},\n${json("'} {'")}` });
  expect((await spark.readJson(path()).toArray()).map(({ v }) => v)).toEqual(['"}{', "} {"]);
  expect(await spark.readJson(scratchFolder({ "a.jsonl": json('[{"a":1},{"a":2}]') })()).count()).toBe(1);
});

test("an empty file of JSON Lines is called so", async () => {
  const path = scratchFolder({ "a.jsonl": "", "b.jsonl": "\n" });
  for (const name of ["a.jsonl", "b.jsonl"])
    await expectFailure(() => spark.readJson(path(name)).count(), "INVALID_VALUE", /[ab]\.jsonl is empty/);
});

test("for numbers in quotes, the command line proposes a flag that works", async () => {
  const cwd = scratchFolder({ "a.jsonl": json('"1.5"') })();
  const sum = (...flags) => sparkflint(["summarize", "a.jsonl", "-s", "sum(v)", ...flags], { env, cwd });
  const [, ...proposed] = /(--types) "(.*)"/.exec((await sum()).stderr);
  expect((await sum(...proposed)).stdout).toMatch(/,1\.5\n$/);
});
