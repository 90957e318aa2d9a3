// The command line with no Spark. integration/cli.test.ts has what needs one, and compares the two engines.
import { readdirSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { local } from "sparkflint";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { projectFile, runProgram } from "../integration/support/programs.js";
import { PipedOutput } from "../src/cli/piped-output.js";
import { createProgram } from "../src/cli/program.js";
import { EXPORTS as FILES, runLine } from "./support/command-line.js";
import { duckdb, folderWith } from "./support/local-files.js";
import { sharedFile } from "./support/shared.js";

const session = local();

// A command that chose Spark would say that it finds no Java.
beforeEach(
  () =>
    void vi.stubEnv("SPARK_REMOTE", "").stubEnv("JAVA_HOME", "/no/such/jdk").stubEnv("XDG_RUNTIME_DIR", folderWith()()),
);
afterEach(() => vi.unstubAllEnvs());

async function run(line, files = FILES, folder = folderWith(files)) {
  return { ...(await runLine(line, folder())), folder };
}

/** In the script, `run` is the built command line. */
function inShell(script, folder) {
  const options = { cwd: folder(), env: { MAIN: projectFile("dist/cli/main.js") } };
  return runProgram("sh", ["-c", `run() { "$0" "$MAIN" "$@"; }; ${script}`, process.execPath], options);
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
  expect((await session.readParquet(folder("out.parquet")).first()).count).toBe(3n);
  await run("plot trades.csv --output out.html", FILES, folder);
  expect(readFileSync(folder("out.html"), "utf8")).toMatch(/^<!doctype html>[^]*<svg/);
  expect(readdirSync(folder()).filter((name) => name.includes("partial"))).toEqual([]);
});

test("written CSV is safe in a spreadsheet, and reads back the same", async () => {
  const texts = ["=1+1", "'=1+1", "-x", "@a", "NA", "", ' a,"b"\nc', null];
  const rows = texts.map((own, at) => ({ time: BigInt(at) - 1n, text: own, digits: `1${at}`, v: -at - 0.5 }));
  const folder = folderWith();
  await session.fromRows(rows, { timeUnit: "ns" }).writeParquet(folder("in.parquet"));
  await run("fill in.parquet --method forward --columns v --output out.csv", {}, folder);
  expect(readFileSync(folder("out.csv"), "utf8")).toContain(`1969-12-31T23:59:59.999999999Z,'=1+1,"10",-0.5\n`);
  expect(await session.readCsv(folder("out.csv")).toArray()).toEqual(rows);
  await session.readParquet(folder("in.parquet")).writeCsv(folder("parts"));
  expect(await session.readCsv(folder("parts"), { types: { digits: "string" } }).toArray()).toEqual(rows);
});

test("DuckDB's Parquet opens as it is, with nanoseconds and unsigned integers", async () => {
  const folder = folderWith();
  const columns = "make_timestamp_ns(1) AS ts, 18446744073709551615::ubigint AS big, 255::utinyint AS small";
  await (await duckdb()).write(folder("a.parquet"), `SELECT ${columns}`);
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

test("every command's help has an example", () => {
  for (const command of createProgram().commands) {
    let help = "";
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    expect(help, command.name()).toMatch(/Example:\n {2}\S/);
  }
});

test.each([
  ["head trades.csv", /^sparkflint: engine local: the files are on this machine.*\n$/],
  ['head trades.csv --where "price > 1235"', /engine local/],
  ['head trades.csv --where "hypot(price, 1) > 1"', /^sparkflint: engine spark: .*hypot/],
  ["head a.orc", /^sparkflint: engine spark: The format orc needs Spark/],
  ["head s3a://bucket/a.csv", /^sparkflint: engine spark: The file system s3a:/],
  ["head trades.csv --master local", /engine spark: --master is given/],
  ["head trades.csv --conf a=b", /engine spark: --conf is given/],
  ["head trades.csv --engine spark", /engine spark: --engine spark is given/],
  ['sql "SELECT 1"', /engine spark: the command sql.*\n.*Install a JDK/],
  ["head a.orc --engine local", /The format orc needs Spark. Pass --engine spark\./],
  ["head trades.csv --engine local --master local", /--master is for Spark/],
])("%s says which engine runs it, and why", async (line, pattern) => {
  expect((await run(`${line} --verbose`)).stderr).toMatch(pattern);
});

test("SPARK_REMOTE and very large files choose Spark, but the latter only where there is one", async () => {
  const folder = folderWith({ ...FILES, "large.parquet": "" });
  truncateSync(folder("large.parquet"), 11 * 2 ** 30);
  expect((await run("head large.parquet --verbose", {}, folder)).stderr).toMatch(
    /engine local: .*very large.*no Spark/,
  );
  vi.stubEnv("SPARK_REMOTE", "no address");
  expect((await run("head trades.csv --verbose", {}, folder)).stderr).toMatch(/engine spark: SPARK_REMOTE is set/);
  expect(await run("head trades.csv --engine local", {}, folder)).toMatchObject({ status: 0, stderr: "" });
});

test("--format chooses the output, also of a file", async () => {
  const line = 'summarize trades.csv -s "count()"';
  expect((await run(`${line} --format jsonl`)).stdout).toBe('{"time":"1970-01-01T00:00:00Z","count":3}\n');
  expect((await run(`${line} --format table`)).stdout).toMatch(/^time +count\n─+ +─+\n1970-01-01 00:00:00 +3\n$/);
  const { folder } = await run(`${line} --format csv --output out.txt`);
  expect(readFileSync(folder("out.txt"), "utf8")).toBe("time,count\n1970-01-01T00:00:00Z,3\n");
  expect(await run(`${line} --format csv --output out.parquet`)).toMatchObject({ status: 2 });
  expect(await run(`${line} --format csv --output -`)).toMatchObject({ status: 2 });
  await run(`${line} --output out.arrow`, {}, folder);
  expect((await run("head out.arrow", {}, folder)).stdout).toBe("time,count\n1970-01-01T00:00:00Z,3\n");
});

test("commands are piped into each other, and keep a nanosecond that comes after the sample", async () => {
  const seconds = Array.from({ length: 300 }, (_, second) => `${second}000000000,1\n`).join("");
  const folder = folderWith({ "a.csv": `time,v\n${seconds}300000000001,2\n` });
  const line = `run fill a.csv -m forward --time-unit ns | run fill - -m forward --sample-bytes 4096 --format jsonl | run tail - -n 1`;
  expect(await inShell(line, folder)).toEqual({
    status: 0,
    stdout: "time,v\n1970-01-01T00:05:00.000000001Z,2\n",
    stderr: "",
  });
});

test("a column's type may show only late in a pipe", async () => {
  const folder = folderWith({
    a: `time,v,w\n${"2024-01-02T00:00:00Z,1,\n".repeat(50_000)}2024-01-03T00:00:00Z,0.5,7\n`,
  });
  const line = 'run summarize - -s "sum(v), sum(w)" < a';
  const { stdout, stderr } = await inShell(line, folder);
  expect(stdout, stderr).toBe("time,v_sum,w_sum\n1970-01-01T00:00:00Z,50000.5,7\n");
});

test("a pipe may be packed, and messages call it stdin", async () => {
  const folder = folderWith({ a: gzipSync('{"time":"2024-01-01","v":"x"}\n{"time":"soon"}\n') });
  const line = "run head - < a";
  expect((await inShell(line, folder)).stderr).toMatch(/ stdin\b.*"soon"/);
});

test.each([
  ["a fraction", "1,0,a\n", "1,0.5,a\n"],
  ["a first value", "1,,a\n", "1,-7,a\n"],
  ["a long", "1,-999999999,a\n", "1,3000000000,a\n"],
  ["text", '1,1,"a,\n"""\n', '1,1-2,"b"\n'],
])("the sample of another command's CSV reaches as far as %s", (_, usual, telling) => {
  const start = `time,v,note\n${usual.repeat(20)}${telling}`;
  const [bytes, output] = [Buffer.from(start + usual + telling), new PipedOutput()];
  for (let at = 0; at < bytes.length; at += 7) output.add(bytes.subarray(at, at + 7));
  expect(output.tellingBytes).toBe(start.length);
});

const data = sharedFile("data");
test.runIf(data)("public files open with no option", async () => {
  const first = (name) => session.readCsv(join(data, name)).first();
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
