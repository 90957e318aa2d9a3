import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { DuckDBInstance } from "@duckdb/node-api";
import { expect, onTestFinished, test } from "vitest";
import { sharedFile } from "../test/support/shared.js";
import { projectFile, sparkflint } from "./support/programs.js";
import { fileSession, scratchFolder, server } from "./support/session.js";
import { eventually } from "./support/system.js";

const spark = await fileSession();
const FILES = {
  "trades.csv":
    "Export\n\nTime;Symbol;price\n13.01.2024 10:00;007;1.234,5\n13.01.2024 10:02;007;NA\n13.01.2024 10:03;007;1.236\n",
  "my quotes.txt": "ts,symbol,price\n2024-01-13T09:59:59Z,007,9.5\n2024-01-13T10:02:30Z,007,9.75\n",
};
const env = { SPARK_REMOTE: server.url };

async function run(line, files = FILES, folder = scratchFolder(files)) {
  const args = line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ""));
  return { ...(await sparkflint(args, { env, cwd: folder() })), folder };
}

test.each([
  [
    'asof trades.csv "my quotes.txt" --key symbol --tolerance 1min',
    "time,symbol,price,my quotes_price|10:00:00Z,007,1234.5,9.5|10:02:00Z,007,,|10:03:00Z,007,1236,9.75",
  ],
  [
    'windows trades.csv --past 5min --summarize "mean(price)" --columns price',
    "time,price,price_mean|10:00:00Z,1234.5,1234.5|10:02:00Z,,1234.5|10:03:00Z,1236,1235.25",
  ],
  [
    'resample trades.csv --frequency 3min --summarize "count()" --time-zone Europe/Berlin',
    "time,count|09:00:00Z,2|09:03:00Z,1",
  ],
  ["fill trades.csv --method linear", "time,Symbol,price|10:00:00Z,007,1234.5|10:02:00Z,007,1235.5|10:03:00Z,007,1236"],
  ["sql --table t=trades.csv \"SELECT price_max FROM flint_summarize(TABLE(t), 'max(price)')\"", "price_max|1236"],
])("%s", async (line, expected) => {
  const { status, stdout, stderr } = await run(line);
  expect([status, stdout.replaceAll("2024-01-13T", "").trimEnd().replaceAll("\n", "|")], stderr).toEqual([0, expected]);
});

test("describe shows what was detected", async () => {
  const { stdout, stderr } = await run("describe trades.csv --key Symbol");
  expect(stdout, stderr).toMatch(
    /delimiter ";", decimal mark ",", header on line 3\ntime column +Time, such as 13\.01\.2024 10:00, day first/,
  );
  expect(stdout).toMatch(
    /range +2024-01-13 10:00:00 to 2024-01-13 10:03:00 UTC\nkeys +1 of Symbol\ngaps +0 .*longest is 2min[^]*price +double, 1 missing/,
  );
});

test("--output picks the format, writes one file, and does not overwrite unasked", async () => {
  const { folder } = await run('summarize trades.csv -s "sum(price)" --output out.jsonl');
  const again = (rest) => run(`summarize trades.csv -s "count()" --output ${rest}`, FILES, folder);
  expect(await again("out.jsonl")).toMatchObject({ status: 1, stderr: expect.stringContaining("--overwrite") });
  expect(readFileSync(folder("out.jsonl"), "utf8")).toBe('{"time":"1970-01-01T00:00:00Z","price_sum":2470.5}\n');
  await again("out.parquet");
  expect((await spark.readParquet(folder("out.parquet")).first()).count).toBe(3n);
  await run("plot trades.csv --output out.html", FILES, folder);
  expect(readFileSync(folder("out.html"), "utf8")).toMatch(/^<!doctype html>[^]*<svg/);
  expect(readdirSync(folder()).filter((name) => name.includes("partial"))).toEqual([]);
});

test("written CSV is safe in a spreadsheet, and reads back the same", async () => {
  const texts = ["=1+1", "'=1+1", "-x", "@a", "NA", "", ' a,"b"\nc', null];
  const rows = texts.map((own, at) => ({ time: BigInt(at) - 1n, text: own, digits: `1${at}`, v: -at - 0.5 }));
  const folder = scratchFolder();
  await spark.fromRows(rows, { timeUnit: "ns" }).writeParquet(folder("in.parquet"));
  await run("fill in.parquet --method forward --columns v --output out.csv", {}, folder);
  expect(readFileSync(folder("out.csv"), "utf8")).toContain(`1969-12-31T23:59:59.999999999Z,'=1+1,"10",-0.5\n`);
  expect(await spark.readCsv(folder("out.csv")).toArray()).toEqual(rows);
  await spark.readParquet(folder("in.parquet")).writeCsv(folder("parts"));
  expect(await spark.readCsv(folder("parts"), { types: { digits: "string" } }).toArray()).toEqual(rows);
});

test("DuckDB's Parquet opens as it is, with nanoseconds and unsigned integers", async () => {
  const folder = scratchFolder();
  const duckdb = await (await DuckDBInstance.create()).connect();
  await duckdb.run(
    `COPY (SELECT make_timestamp_ns(1) AS ts, 18446744073709551615::ubigint AS big, 255::utinyint AS small) TO '${folder("a.parquet")}'`,
  );
  const { stdout, stderr } = await run("fill a.parquet --method forward", {}, folder);
  expect(stdout, stderr).toBe("time,big,small\n1970-01-01T00:00:00.000000001Z,18446744073709551615,255\n");
});

test.each([
  ["asof trades.csv", 2, /missing required argument/],
  ['windows trades.csv --summarize "mean(price)"', 2, /--past/],
  ['resample trades.csv -f 5parsecs -s "count()"', 2, /no frequency/],
  ['summarize absent.csv -s "count()"', 1, /absent\.csv/],
  ['summarize dates.csv -s "count()"', 1, /--day-first or --month-first, or a --date-format/],
])("%s ends with status %i", async (line, expected, pattern) => {
  const { status, stdout, stderr } = await run(line, { ...FILES, "dates.csv": "time\n01/02/2024\n" });
  expect([status, stdout]).toEqual([expected, ""]);
  expect(stderr).toMatch(pattern);
  expect(stderr).not.toMatch(/\n +at /);
});

test("every command's help has an example", async () => {
  const commands = [...(await run("--help")).stdout.matchAll(/^ {2}(?!help|sparkflint)([a-z][\w-]+) /gm)].map(
    ([, name]) => name,
  );
  expect(commands).toHaveLength(15);
  for (const { stdout } of await Promise.all(commands.map((name) => run(`${name} --help`))))
    expect(stdout).toMatch(/Example:\n {2}\S/);
});

test("a closed pipe ends quietly", async () => {
  const child = spawn(
    process.execPath,
    [projectFile("dist/cli/main.js"), "sql", "SELECT id FROM range(0, 1000000000, 1, 10000)"],
    { env: { ...process.env, ...env } },
  );
  const errors = text(child.stderr);
  await once(child.stdout, "data");
  child.stdout.destroy();
  expect([await once(child, "exit"), await errors]).toEqual([[0, null], ""]);
});

test("doctor says what is wrong and what to do, or that all is well", async () => {
  const broken = await sparkflint(["doctor"], { env: { JAVA_HOME: "/no/such/jdk", SPARK_REMOTE: "" } });
  expect([broken.status, broken.stdout.split("\n").at(-2)]).toEqual([
    1,
    expect.stringMatching(/^PROBLEM Java: .*Install a JDK/),
  ]);
  expect((await run("doctor")).stdout).toContain(`ok      Node on the executors: ${process.version}`);
});

test("serve keeps a driver for its owner's later commands, until it is stopped", async () => {
  const folder = scratchFolder(FILES);
  const home = scratchFolder();
  const own = { XDG_RUNTIME_DIR: home(), SPARK_REMOTE: "" };
  const serving = spawn(process.execPath, [projectFile("dist/cli/main.js"), "serve"], {
    env: { ...process.env, ...own },
  });
  onTestFinished(() => serving.kill("SIGKILL"));
  const records = () => readdirSync(home(), { recursive: true }).filter((name) => name.endsWith(".json"));
  await eventually(() => records().length > 0);
  expect(statSync(join(home(), records()[0])).mode & 0o777).toBe(0o600);
  // With no Java of its own, only the served driver can answer.
  const { stdout, stderr } = await sparkflint(["summarize", "trades.csv", "-s", "count()"], {
    env: { ...own, JAVA_HOME: "/no/such/jdk" },
    cwd: folder(),
  });
  expect(stdout, stderr).toBe("time,count\n1970-01-01T00:00:00Z,3\n");
  serving.kill("SIGINT");
  expect([await once(serving, "exit"), records()]).toEqual([[0, null], []]);
});

test("an action reports its progress", async () => {
  const reports = [];
  const slow = spark.sql(
    "SELECT count(*) FROM range(0, 12, 1, 12) WHERE reflect('java.lang.Thread', 'sleep', 300L) != 'x'",
  );
  await slow.first({ onProgress: (progress) => reports.push(progress) });
  expect(reports.some(({ completedTasks, totalTasks }) => completedTasks > 0 && completedTasks < totalTasks)).toBe(
    true,
  );
});

const data = sharedFile("data");
test.runIf(data)("public files open with no option", async () => {
  const first = (name) => spark.readCsv(join(data, name)).first();
  expect(await first("sp500.csv")).toMatchObject({
    time: 1_501_027_200_000_000_000n,
    "Adj Close": 2477.830078,
    Volume: 3557020000n,
  });
  expect(await first("central-park.csv")).toMatchObject({ time: 1_483_228_800_000_000_000n, TMAX: 48, PGTM: -9999 });
  expect(await first("weather.csv")).toMatchObject({
    time: 1_357_020_000_000_000_000n,
    origin: "EWR",
    wind_gust: null,
  });
  expect(await first("flights.csv.gz")).toMatchObject({ time: 1_357_034_400_000_000_000n, tailnum: "N14228" });
});
