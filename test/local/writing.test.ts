import { spawn } from "node:child_process";
import { once } from "node:events";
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
import { hostname } from "node:os";
import { describe, expect, onTestFinished, test } from "vitest";
import { MICROSECONDS, NANOSECONDS, SCHEMA } from "../../integration/stored/rows.js";
import { duckdb, entriesUnder, folderWith, limitedSession } from "../support/local-files.js";

const duck = await duckdb();
const dataFiles = (folder) => entriesUnder(folder).filter((name) => /(^|\/)part-/.test(name));

function lake() {
  const [session, folder] = [limitedSession(), folderWith()];
  const path = folder("t");
  return {
    session,
    folder,
    path,
    days: (price, ...days) =>
      session.fromRows(
        days.map((day) => ({ time: new Date(day), day, price })),
        { schema: "time timestamp, day int, price double" },
      ),
    prices: async () =>
      (await session.readParquet(path).toArray()).map(({ day, price }) => `${day}:${price}`).join(" "),
  };
}

describe.each([
  ["microseconds", MICROSECONDS, { schema: `time timestamp, ${SCHEMA}` }],
  ["nanoseconds", NANOSECONDS, { schema: `time long, ${SCHEMA}`, timeUnit: "ns" }],
])("%s", (unit, rows, options) => {
  const types = { lot: "int", fee: "decimal(12,4)" };

  test.each([
    ["parquet", {}],
    ["parquet", { nanos: "timestamp", compression: "zstd" }],
    ["parquet", { compression: "lz4", maxRecordsPerFile: 3 }],
    ["parquet", { partitionBy: ["day", "symbol"] }],
    ["arrow", {}],
    ["arrow", { partitionBy: "symbol" }],
  ])("come back from %s with %j", async (format, more) => {
    const [session, path] = [limitedSession(), folderWith()("t")];
    const result = await session.fromRows(rows, options).write(format, { path, ...more });
    expect(result).toEqual({ rows: 4, files: dataFiles(path).length });
    expect(await session.read(format, { path }).toArray()).toEqual(rows);
  });

  test.each([{}, { compression: "gzip", sep: "|" }])("come back from CSV with %j", async (more) => {
    const [session, path] = [limitedSession(), folderWith()("t")];
    await session.fromRows(rows, options).writeCsv(path, more);
    expect(await session.readCsv(path, { types }).toArray()).toEqual(rows);
  });

  test.each([{}, { array: true }])("come back from JSON with %j", async (more) => {
    const [session, path] = [limitedSession(), folderWith()("t")];
    await session.fromRows(rows, options).write("json", { path, ...more });
    const text = readFileSync(`${path}/${dataFiles(path)[0]}`, "utf8");
    const parsed = more.array
      ? JSON.parse(text)
      : text
          .trimEnd()
          .split("\n")
          .map((line) => JSON.parse(line));
    expect(parsed.map(({ note }) => note ?? null)).toEqual(rows.map(({ note }) => note));
    expect(await session.readJson(path, options).toArray()).toEqual(rows);
  });

  test("are spelled in CSV as Spark spelled them", async () => {
    const [path, stored] = [
      folderWith()("t"),
      new URL(`../../integration/stored/df237bf/${unit}/csv/`, import.meta.url),
    ];
    await limitedSession().fromRows(rows, options).writeCsv(path);
    // Where one cell of a row needs quotes, Spark quotes all its text.
    const ofSpark = readFileSync(new URL(dataFiles(stored)[0], stored), "utf8").replace('"B/C"', "B/C");
    expect(readFileSync(`${path}/${dataFiles(path)[0]}`, "utf8")).toBe(ofSpark);
  });
});

test("another reader opens our Parquet, nested columns too", async () => {
  const [session, path] = [limitedSession(), folderWith()("t")];
  const schema = "time long, xs array<int>, m map<string,long>, s struct<d:decimal(20,2)>";
  const rows = [{ time: 1n, xs: [1, null], m: new Map([["k", 2n]]), s: { d: "-0.05" } }];
  await session.fromRows(rows, { schema, timeUnit: "ns" }).writeParquet(path, { nanos: "timestamp" });
  expect(await duck.rows(`SELECT xs::text AS xs, m::text AS m, s.d::text AS d FROM '${path}/*.parquet'`)).toEqual([
    { xs: "[1, NULL]", m: "{k=2}", d: "-0.05" },
  ]);
  expect(await session.readParquet(path).toArray()).toEqual(rows);
});

test("no rows keep their columns, and coalesce makes one file of many ranges", async () => {
  const { days, session, path, prices } = lake();
  expect(await days(1).writeParquet(path)).toEqual({ rows: 0, files: 1 });
  expect((await session.readParquet(path).schema()).map(({ name }) => name)).toEqual(["time", "day", "price"]);
  const three = days(1, 1, 2, 3).repartition(3);
  expect(await three.writeParquet(path, { mode: "overwrite" })).toEqual({ rows: 3, files: 3 });
  expect(await three.coalesce(1).writeParquet(path, { mode: "overwrite" })).toEqual({ rows: 3, files: 1 });
  expect(await prices()).toBe("1:1 2:1 3:1");
});

test("the modes", async () => {
  const { days, session, path, prices } = lake();
  const write = (series, options) => series.writeParquet(path, { partitionBy: "day", ...options });
  await write(days(1, 1, 2));
  await expect(write(days(2, 1))).rejects.toMatchObject({ code: "ALREADY_EXISTS" });
  expect(await write(days(2, 1), { mode: "ignore" })).toEqual({ rows: 0, files: 0 });
  await write(days(3, 3), { mode: "append" });
  await write(days(4, 2), { mode: "overwrite", partitionOverwriteMode: "dynamic" });
  expect(await prices()).toBe("1:1 2:4 3:3");
  await expect(write(days(5, 2), { mode: "overwrite", partitionOverwrite: "dynamic" })).rejects.toThrow(
    /would replace the whole table/,
  );
  await write(session.readParquet(path).filter("day > 1"), { mode: "overwrite" });
  expect(await prices()).toBe("2:4 3:3");
});

test("replace takes exactly the named partitions, or changes nothing", async () => {
  const { days, folder, path, prices } = lake();
  const replace = (series, day) => series.writeParquet(path, { partitionBy: "day", replace: { day } });
  await replace(days(1, 1, 2, 3), [1, 2, 3]);
  expect(await replace(days(2, 2), [2, 3])).toEqual({ rows: 1, files: 1 });
  expect(await prices()).toBe("1:1 2:2");

  const before = entriesUnder(folder());
  await expect(replace(days(3, 1, 2), 1)).rejects.toThrow(/rows for "day=2"/);
  await expect(replace(days(3, 1).cast({ price: "string" }), 1)).rejects.toMatchObject({ code: "TYPE_MISMATCH" });
  expect(entriesUnder(folder())).toEqual(before);
  await replace(days(4, 1).cast({ price: "int" }), 1);
  await replace(days(4), 2);
  expect(await prices()).toBe("1:4");
});

test("an append takes the table's unit of time, or is refused", async () => {
  const { session, folder } = lake();
  const at = (time, timeUnit) => session.fromRows([{ time, v: 1 }], { timeUnit });
  const times = async (name) => (await session.readParquet(folder(name)).toArray()).map(({ time }) => time);
  await at(1n, "ns").writeParquet(folder("fine"), { nanos: "timestamp" });
  await at(2n, "us").writeParquet(folder("fine"), { mode: "append" });
  await at(1n, "us").writeParquet(folder("coarse"));
  await at(2000n, "ns").writeParquet(folder("coarse"), { mode: "append" });
  await expect(at(2001n, "ns").writeParquet(folder("coarse"), { mode: "append" })).rejects.toMatchObject({
    code: "INVALID_TIME",
  });
  expect([await times("fine"), await times("coarse"), session.warnings]).toEqual([[1n, 2000n], [1000n, 2000n], []]);
});

test("an option that would change the files is followed or refused, and any other is a warning", async () => {
  const { days, session, path } = lake();
  await expect(days(1, 1).writeCsv(path, { timestampFormat: "yyyy" })).rejects.toMatchObject({ code: "NEEDS_SPARK" });
  await days(1, 1).writeCsv(path, { header: false, colour: "red" });
  expect(readFileSync(`${path}/${dataFiles(path)[0]}`, "utf8")).toBe("1970-01-01T00:00:00.001000Z,1,1.0\n");
  expect(session.warnings).toMatchObject([{ code: "IGNORED_OPTION", message: expect.stringContaining("colour") }]);
});

describe("whole or absent", () => {
  test("a write that fails or is aborted in its last range changes nothing", async () => {
    const { days, folder, path } = lake();
    await days(1, 1).writeParquet(path);
    const [before, ranges, stop] = [entriesUnder(folder()), days(2, 1, 2, 3).repartition(3), new AbortController()];
    const failing = ranges.addColumns({ x: ["int", (row) => (row.day === 3 ? row.none.x : 0)] });
    await expect(failing.writeParquet(path, { mode: "append" })).rejects.toMatchObject({ code: "FUNCTION_FAILED" });
    const onProgress = () => dataFiles(folder()).length > 2 && stop.abort(new Error("enough"));
    await expect(ranges.writeParquet(path, { mode: "overwrite", signal: stop.signal, onProgress })).rejects.toThrow(
      "enough",
    );
    expect(entriesUnder(folder())).toEqual(before);
  });

  test("an overwrite keeps the folder's mode, and a link to it", async () => {
    const { days, folder, path, prices } = lake();
    await days(1, 1).writeParquet(folder("real"));
    chmodSync(folder("real"), 0o750);
    symlinkSync("real", path);
    await days(2, 1).writeParquet(path, { mode: "overwrite" });
    expect([await prices(), lstatSync(path).isSymbolicLink(), statSync(path).mode & 0o777]).toEqual([
      "1:2",
      true,
      0o750,
    ]);
  });

  test("Ctrl-C leaves nothing, and the next write undoes a commit that was killed halfway", async () => {
    const { days, folder, path, prices } = lake();
    const script = `const { local } = await import(${JSON.stringify(new URL("../../dist/client/index.js", import.meta.url))});
      const ticks = local({ threads: 2 }).clock({ frequency: "1ms", begin: "2024-01-01", end: "2024-01-03" });
      await ticks.writeCsv(process.argv[1], { onProgress: () => console.log("running") });`;
    const child = spawn(process.execPath, ["--input-type=module", "--eval", script, path]);
    onTestFinished(() => child.kill("SIGKILL"));
    await once(child.stdout, "data");
    const [work] = readdirSync(folder());
    child.kill("SIGINT");
    expect([await once(child, "exit"), work, readdirSync(folder())]).toEqual([
      [null, "SIGINT"],
      expect.stringMatching(/^\.sparkflint-/),
      [],
    ]);

    // As that process would have left it, killed between the two renames of an overwrite.
    await days(1, 1).writeParquet(path);
    mkdirSync(folder(`${work}/new-${work.slice(-36)}`), { recursive: true });
    renameSync(path, folder(`${work}/old`));
    const note = (name, content) =>
      writeFileSync(folder(`${work}/${name}`), JSON.stringify({ version: 1, ...content }));
    note("owner", { process: `${child.pid}@${hostname()}` });
    note("moves", { moves: [true, false].map((out) => ({ path: "", out })) });
    await days(2, 2).writeParquet(path, { mode: "append" });
    expect([await prices(), existsSync(folder(work))]).toEqual(["1:1 2:2", false]);
  });
});
