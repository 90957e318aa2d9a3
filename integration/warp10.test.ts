// Against the stand-in; or, with WARP10_URL, WARP10_READ_TOKEN and WARP10_WRITE_TOKEN, against a real server in microseconds.
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { readChunk, summarizers as s } from "sparkflint";
import { afterAll, afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { expectFailure } from "../test/support/assertions.js";
import { startStandIn } from "../test/support/warp10-stand-in.js";
import { sparkflint } from "./support/programs.js";
import { fileSession, scratchFolder, server, sparkStatus, testSession } from "./support/session.js";

const spark = await fileSession();
const { WARP10_URL, WARP10_READ_TOKEN, WARP10_WRITE_TOKEN } = process.env;
const standIn = WARP10_URL ? undefined : await startStandIn();
const { url, readToken, writeToken } = standIn ?? {
  url: WARP10_URL,
  readToken: WARP10_READ_TOKEN,
  writeToken: WARP10_WRITE_TOKEN,
};
afterAll(() => standIn?.close());
afterEach(() => {
  vi.unstubAllEnvs();
  if (standIn) Object.assign(standIn, { fault: undefined, requests: [] });
});

const fresh = () => `sparkflint.test.${randomUUID()}`;
const read = (name, options = {}) => spark.readWarp10({ url, token: readToken, selector: `${name}{}`, ...options });
const write = (series, name, options = {}) => series.writeWarp10({ url, token: writeToken, class: name, ...options });
const values = async (series) => (await series.toArray()).map(({ value }) => value);
const ticks = (count) =>
  spark.fromDF(
    spark.sql(`SELECT timestamp_micros(id - 50) AS time, string(id % 3) AS k, id / 4 AS value FROM range(${count})`),
  );

test("no point is lost or doubled at a cut, ranges are half-open, and labels become keys", async () => {
  const name = fresh();
  expect(await write(ticks(200), name, { key: "k", maxRequestBytes: 300 })).toEqual({ points: 200 });
  const all = await ticks(200).toArray();
  const own = (options) =>
    read(name, { key: "k", ...options })
      .keepColumns("k", "value")
      .toArray();
  expect(await own({ slices: 7, selector: [`${name}{}`, `${name}{k=1}`] })).toEqual(all);
  expect(await own({ slices: 4, begin: -2999n, end: 10_000n })).toEqual(all.slice(48, 60));
  expect(await own({ begin: 1n, end: 999n })).toEqual([]);
});

test("the map of labels is a key", async () => {
  const name = fresh();
  await write(ticks(200), name, { key: "k" });
  const sums = (series, key) => series.repartition(3).summarize(s.sum("value"), { key }).toArray();
  const byLabels = (await sums(read(name), ["class", "labels"])).map((row) => [row.labels.get("k"), row.value_sum]);
  expect(byLabels).toEqual((await sums(ticks(200), "k")).map((row) => [row.k, row.value_sum]));
});

test("any text stays text, and a series with more labels is not read twice", async () => {
  const name = fresh();
  const odd = "~a b,c=d}{'%+\n=1// x{} 1 é😀";
  const labels = [{}, { [odd]: odd }, { [odd]: odd, b: "" }].map((own) => new Map(Object.entries(own)));
  const rows = labels.map((own, at) => ({ time: BigInt(at) * 1000n, class: name + odd, labels: own, value: odd + at }));
  const series = spark.fromRows(rows, {
    schema: "time timestamp, class string, labels map<string,string>, value string",
  });
  await write(series, undefined);
  const back = await read(name, { selector: `~${encodeURIComponent(`${name}(?:.|\n)*`)}{}` }).toArray();
  for (const row of back) row.labels.delete(".app");
  expect(back).toEqual(rows);
});

test("each type keeps its values, and mixed types have a lossless form that can be written again", async () => {
  const [name, copy] = [fresh(), fresh()];
  const byType = {
    long: [2n ** 63n - 1n, -9007199254740993n],
    double: [1, -0, NaN, 1e21, 5e-324],
    boolean: [true, false],
    binary: [Uint8Array.of(0, 255)],
  };
  const expected = [];
  for (const [type, own] of Object.entries(byType)) {
    const rows = own.map((value) => ({
      time:
        BigInt(expected.push({ long: null, double: null, boolean: null, string: null, binary: null, [type]: value })) *
        1000n,
      value,
    }));
    await write(
      spark.fromRows([...rows, { time: 0n, value: null }], { schema: `time timestamp, value ${type}` }),
      name,
      { labels: { type } },
    );
    expect(await values(read(name, { selector: `${name}{type=${type}}` }))).toEqual(own);
  }
  await write(read(name), copy, { key: [] });
  expect(await values(read(copy))).toEqual(expected);
  await expectFailure(() => values(read(copy, { valueType: "double" })), "TYPE_MISMATCH", /valueType: "mixed"/);
});

test("location and elevation travel on request", async () => {
  const name = fresh();
  const rows = [
    { time: 0n, value: 1, latitude: 48.5, longitude: -4.25, elevation: null },
    { time: 1000n, value: 2, latitude: null, longitude: null, elevation: -500n },
  ];
  await write(spark.fromRows(rows, { timeUnit: "ns" }), name, { location: true });
  expect(await read(name, { location: true }).toArray()).toMatchObject([
    { ...rows[0], latitude: expect.closeTo(48.5, 6), longitude: expect.closeTo(-4.25, 6) },
    rows[1],
  ]);
});

test("rows that would collapse are an error, unless keep says which stays", async () => {
  const name = fresh();
  const at = (...times) =>
    spark
      .fromRows(
        times.map((time, value) => ({ time, value })),
        { timeUnit: "ns" },
      )
      .repartition(3);
  await expectFailure(() => write(at(0n, 1000n, 1000n), name), "INVALID_VALUE", /two rows at 1970.*keep/);
  await expectFailure(() => write(at(1n), name), "INVALID_TIME", /finer than the server's unit.*keep/);
  for (const [keep, expected] of [
    ["first", [0, 1, 4]],
    ["last", [0, 3, 4]],
  ]) {
    const onWarning = vi.fn();
    await write(at(-1n, 0n, 1n, 999n, 1000n), name + keep, { keep, onWarning });
    expect(onWarning.mock.calls).toMatchObject([[{ code: "ROWS_DROPPED", count: 2 }]]);
    expect(await values(read(name + keep))).toEqual(expected);
  }
});

test("SQL and the command line read and write, and the token shows nowhere", async () => {
  const name = fresh();
  const session = await testSession({ "spark.flint.secret.w": writeToken, "spark.flint.secret.r": readToken });
  const source = "SELECT 1 + id AS ts, id AS value FROM range(4)";
  await session
    .sql(
      `SELECT * FROM flint_write_warp10(TABLE(${source}), :url, token_secret => 'w', class => :name, time_column => 'ts', time_unit => 's')`,
      { url, name },
    )
    .first();
  const total = session.sql("SELECT sum(value) AS total FROM flint_read_warp10(:url, :selector, token_secret => 'r')", {
    url,
    selector: `${name}{}`,
  });
  expect(await total.first()).toEqual({ total: 6n });

  const env = { SPARK_REMOTE: server.url, WARP10_READ_TOKEN: readToken, WARP10_WRITE_TOKEN: writeToken };
  const file = scratchFolder({ "a.csv": "time,sym,price\n2024-01-01,A,1.5\n" })("a.csv");
  await sparkflint(
    ["write-warp10", file, "--url", url, "--class", `${name}.cli`, "--value-column", "price", "--key", "sym"],
    { env },
  );
  const { stdout, stderr } = await sparkflint(["read-warp10", `${name}.cli{}`, "--url", url, "--key", "sym"], { env });
  expect(stdout, stderr).toMatch(/^time,class,labels,value,sym\n2024-01-01T00:00:00Z,.*,1\.5,A\n$/);

  const shown = [await total.explain(), await read(name).explain(), readFileSync(server.logFile, "utf8")];
  for (const list of ["jobs", "stages", "sql?length=100000", "environment"])
    shown.push(JSON.stringify(await sparkStatus(list)));
  const lastQuery = (await sparkStatus("sql?length=100000")).at(-1).id;
  for (const page of ["connect/", `SQL/execution/?id=${lastQuery}`])
    shown.push(await (await fetch(`${server.uiUrl}/${page}`)).text());
  expect(shown.join()).toContain("readWarp10");
  expect([readToken, writeToken].filter((token) => shown.join().includes(token))).toEqual([]);
});

test("a copy through a text file keeps its series", async () => {
  const name = fresh();
  const rows = [
    { time: 0n, labels: new Map([["sym", "A é"]]), value: 1.5 },
    { time: 0n, labels: new Map(Object.entries({ src: 'a="b"', sym: "B,+" })), value: 2 },
  ];
  await write(spark.fromRows(rows, { schema: "time timestamp, labels map<string,string>, value double" }), name);
  const env = { SPARK_REMOTE: server.url, WARP10_READ_TOKEN: readToken, WARP10_WRITE_TOKEN: writeToken };
  const points = (own) => read(own).keepColumns("labels", "value").toArray();
  for (const format of ["csv", "jsonl"]) {
    const file = scratchFolder()(`points.${format}`);
    await sparkflint(
      ["read-warp10", `${name}{}`, "--url", url, "--slices", "1", "--invalid-times", "drop", "--output", file],
      { env },
    );
    const { stderr } = await sparkflint(["write-warp10", file, "--url", url, "--class", name + format], { env });
    expect(await points(name + format), stderr).toEqual(await points(name));
  }
});

test("a time that no series can hold is dropped as the error advises, in a write and in a read", async () => {
  const name = fresh();
  const stray = spark.sql("SELECT * FROM VALUES ('2024-01-01', 1.5D), (NULL, 2D) AS points(time, value)");
  await expectFailure(() => write(stray, name), "INVALID_TIME", /invalidTimes: "drop"/);
  expect(await write(stray, name, { invalidTimes: "drop", onWarning: () => undefined })).toEqual({ points: 1 });

  const body = `1700000000000000000// ${name}{} 2.5`;
  await fetch(`${url}/api/v0/update`, { method: "POST", headers: { "X-Warp10-Token": writeToken }, body });
  await expectFailure(() => values(read(name)), "INVALID_TIME", /invalidTimes: "drop"/);
  const told = [];
  const kept = read(name, { invalidTimes: "drop", key: "absent" }).summarize(s.sum("value"));
  expect(await kept.toArray({ onWarning: (warning) => told.push(warning) })).toMatchObject([{ value_sum: 1.5 }]);
  // The first is from the driver, and the second from a task.
  expect(told).toMatchObject([{ code: "IGNORED_OPTION" }, { code: "ROWS_DROPPED", count: 1 }]);
});

test("chunks survive Parquet, and functions and SQL work on them", async () => {
  const path = scratchFolder()("chunks");
  await ticks(200).toChunks({ key: "k", span: "100us" }).writeParquet(path);
  const stored = spark.readParquet(path).toDF();
  expect(await spark.fromChunks(stored).toArray()).toEqual(await ticks(200).toArray());
  await ticks(200).createTempView("ticks");
  await spark.registerFunction("length_of", { returns: "int", row: (chunk) => readChunk(chunk).length });
  const chunks = "SELECT * FROM flint_to_chunks(TABLE(ticks), '1d', key => 'k')";
  const query = `SELECT (SELECT sum(length_of(chunk)) FROM (${chunks})) AS rows, sum(value) AS total FROM flint_from_chunks(TABLE(${chunks}))`;
  expect(await spark.sql(query).first()).toEqual({ rows: 200n, total: 4975 });
});

test("the example takes points through chunks and back", async () => {
  for (const [name, value] of Object.entries({
    SPARK_REMOTE: server.url,
    WARP10_URL: url,
    WARP10_READ_TOKEN: readToken,
    WARP10_WRITE_TOKEN: writeToken,
  }))
    vi.stubEnv(name, value);
  const log = vi.spyOn(console, "log").mockImplementation(() => undefined);
  onTestFinished(() => log.mockRestore());
  await import("../examples/warp10.js");
  expect(log.mock.calls.join("\n")).toMatch(
    /Saved 6 points[^]*hall +3 +21\.5\nroof +3 +4\.5[^]*2024-01-02 00:00:00 +hall +-0\.5/,
  );
});

describe.runIf(standIn)("faults", async () => {
  const name = fresh();
  const isTask = ({ route, query }) =>
    route === "fetch" && !query.has("count") && !query.has("boundary.post") && query.has("format");
  const FAULTS = [
    [
      "an error line in a 200 reply",
      ({ text, response }) =>
        response.end(`${text.split("\n")[0]}\n\n# ERROR: java.io.IOException%3A+disk+full%0A%09at\n`),
      /IOException: disk full/,
    ],
    [
      "a cut connection",
      ({ text, response }) => (response.write(`${text.split("\n")[0]}\n`, () => response.destroy()), true),
      /no whole answer/,
    ],
    ["silence", ({ response }) => (response.write("\n"), true), /silent for 500 ms/],
  ];

  test.each(FAULTS)("%s is retried, and never gives a short result", async (_, fault, pattern) => {
    await write(ticks(20), name);
    const series = read(name, { timeout: "500ms", slices: 1 });
    let faults = 0;
    standIn.fault = (call) => isTask(call) && faults++ === 0 && fault(call);
    expect([await series.count(), faults]).toEqual([20, 2]);
    standIn.fault = (call) => isTask(call) && fault(call);
    await expectFailure(() => series.count(), "WARP10_FAILED", pattern);
  });

  test("a bad selector or token is asked about once, and its message is plain text", async () => {
    for (const [action, pattern] of [
      [() => read("~(").count(), /answered 500: Unclosed group near index 1 \(\./],
      [() => read(name, { token: "WRONG" }).count(), /answered 403: Invalid token\. Check the token/],
      [() => write(ticks(1), name, { token: readToken }), /answered 403/],
    ]) {
      standIn.requests = [];
      await expectFailure(action, "WARP10_FAILED", pattern);
      expect(standIn.requests).toHaveLength(1);
    }
  });

  test("a write that is retried is harmless, and requests keep to their size and rate", async () => {
    const own = fresh();
    let updates = 0;
    standIn.fault = ({ route, response }) => route === "update" && ++updates === 4 && response.destroy();
    await write(ticks(300), own, { maxRequestBytes: 500, maxPointsPerSecond: 200 });
    expect(await values(read(own))).toEqual(await values(ticks(300)));
    const sent = standIn.requests.filter(({ route, body }) => route === "update" && gunzipSync(body).length > 0);
    expect(Math.max(...sent.map(({ body }) => gunzipSync(body).length))).toBeLessThan(600);
    expect(sent.at(-1).at - sent[0].at).toBeGreaterThan(1000);
  });

  test.each([
    [1000, 5_000_000n],
    [1e9, 5n],
  ])("a server with %d units a second is detected", async (units, time) => {
    const other = await startStandIn(units);
    onTestFinished(other.close);
    await write(spark.fromRows([{ time, value: 1 }], { timeUnit: "ns" }), name, { url: other.url });
    expect(gunzipSync(other.requests.at(-1).body).toString()).toBe(`5// ${name}{} 1.0\n`);
    expect((await read(name, { url: other.url }).first()).time).toBe(time);
  });
});
