import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Spool } from "../src/connectors/warp10/spool.js";
import { expectFailure } from "./support/assertions.js";
import { OWNERS } from "./support/warp10-stand-in.js";
import { serverWith } from "./support/warp10-tasks.js";

const listOf = (length, make) => Array.from({ length }, (_, at) => make(at));
const only = (pattern) => [expect.stringMatching(pattern)];
const METERS = [..."abcd"].map((site, at) => `1000// meter{site=${site}} ${at + 1}`);

describe("a token's labels", () => {
  const tokens = { SITES: { labels: { site: "~(a|b|c)" } } };

  test.each([
    ["meter{}", [1n, 2n, 3n]],
    ["meter{site=a}", [1n]],
    ["meter{site=d}", []],
    ["meter{site=}", []],
    ["meter{site=a,site=b}", [2n]],
    ["meter{site~[b-d]}", [2n, 3n]],
    ["meter{site~a|%5C-|c}", [1n, 3n]],
    ["meter{.app=other}", []],
    [
      ["meter{site=c}", "meter{site=a}", "~met.*{site=c}"],
      [1n, 3n],
    ],
    ["meter{site=a} meter{site=b}", [1n, 2n]],
  ])("neither repeat a point of %j nor add one", async (selector, expected) => {
    const { values, warnings } = await serverWith(METERS, { tokens });
    expect([await values(selector, { token: "SITES" }), warnings()]).toEqual([expected, []]);
  });

  test("bring a warning where the condition that they replace cannot be applied here", async () => {
    const { read, values, warnings } = await serverWith(METERS, { tokens });
    expect([await values("meter{site~(?i)[A]}"), warnings()]).toEqual([[1n], []]);
    const rows = await read("meter{site~(?i)[A]}", { token: "SITES", key: "site" });
    expect(rows.map(({ site }) => site)).toEqual(["a", "b", "c"]);
    expect(warnings()).toEqual(only(/^WARP10_DIFFERS .*condition on "site".*key/));
  });
});

describe("series of several owners", () => {
  async function twoOwners() {
    const tokens = {
      SECOND: { writes: true, owner: OWNERS[1] },
      BOTH: { owners: OWNERS },
      EXPOSING: { owners: OWNERS, exposes: true },
    };
    const server = await serverWith(["1000// shared{k=x} 1"], { tokens });
    await server.put(["1000// shared{k=x} 2"], "SECOND");
    return server;
  }

  test("come once each where the owner shows, and can be chosen by it", async () => {
    const { values, warnings } = await twoOwners();
    expect(await values(["shared{}", "shared{k=x}"], { token: "EXPOSING" })).toEqual([1n, 2n]);
    expect(await values(`shared{.owner=${OWNERS[1]}}`, { token: "EXPOSING" })).toEqual([2n]);
    expect(warnings()).toEqual([]);
  });

  test("all come where it is hidden, with a warning", async () => {
    const { values, warnings } = await twoOwners();
    expect((await values(["shared{}", "shared{k=x}"], { token: "BOTH" })).sort()).toEqual([1n, 2n]);
    expect(warnings()).toEqual(only(/^WARP10_DIFFERS .*different owners.*\.expose/));
  });
});

describe("a token's range of time", () => {
  const DAY = 86_400_000_000n;
  const january = (day) => 1704067200000000n + BigInt(day - 1) * DAY;
  const DAILY = listOf(10, (at) => `${january(at + 1)}// daily{} ${at + 1}`);
  const tokens = {
    RELATIVE: { period: 2n * DAY },
    UNBOUNDED: { period: 2n * DAY, post: 0 },
    ABSOLUTE: { start: january(4), end: january(8) },
  };
  const RELATIVE = only(/^WARP10_DIFFERS .*period before the end/);

  test.each([
    ["RELATIVE", { begin: "2024-01-01", end: "2024-01-11" }, [9n, 10n], RELATIVE],
    ["RELATIVE", { end: "2024-01-06" }, [4n, 5n], RELATIVE],
    ["RELATIVE", { begin: "2024-01-01", end: "2024-02-01" }, [], RELATIVE],
    ["RELATIVE", {}, [], RELATIVE],
    ["RELATIVE", { begin: "2024-01-09", invalidTimes: "drop" }, [], RELATIVE],
    ["RELATIVE", { begin: "2024-01-03", end: "2024-01-05" }, [3n, 4n], []],
    ["UNBOUNDED", { begin: "2024-01-01", end: "2024-01-11" }, [9n, 10n], RELATIVE],
    ["UNBOUNDED", {}, [], RELATIVE],
    ["READ_TOKEN", { end: "2023-01-01" }, [], []],
    ["READ_TOKEN", { begin: "2025-01-01" }, [], []],
    ["ABSOLUTE", {}, [4n, 5n, 6n, 7n, 8n], []],
    ["ABSOLUTE", { begin: "2024-01-02", end: "2024-01-07" }, [4n, 5n, 6n], []],
  ])("%s gives for %j what one request does, in any slices", async (token, range, expected, told) => {
    const { values, warnings } = await serverWith(DAILY, { tokens });
    for (const slices of [1, 4, undefined])
      expect([await values("daily{}", { token, slices, ...range }), warnings()]).toEqual([expected, told]);
  });

  test("without one the range is sliced, also by a server that refuses boundaries", async () => {
    const { standIn, tasks, values, warnings } = await serverWith(DAILY);
    const range = { begin: "2024-01-02", end: "2024-01-10", slices: 4 };
    for (const refuses of [false, true]) {
      standIn.fault = ({ query, response }) => refuses && query.has("boundary.post") && response.writeHead(500).end();
      expect((await tasks("daily{}", range)).runs).toHaveLength(4);
      expect([await values("daily{}", range), warnings()]).toEqual([listOf(8, (at) => BigInt(at + 2)), []]);
    }
  });
});

describe("many series", () => {
  test.each([
    ["one label", (id) => `fleet{id=${id}}`],
    ["alternating labels", (id) => `fleet{id=${id}${id % 2 ? ",zone=z" : ""}}`],
    ["a label of its own each", (id) => `fleet{k${id}=x}`],
    ["a class each", (id) => `fleet${id}{}`],
  ])("with %s cost the server a few scans, however many they are", async (_, nameOf) => {
    for (const count of [100, 3000]) {
      const { standIn, values } = await serverWith(listOf(count, (id) => `${id}// ${nameOf(id)} ${id}`));
      expect(await values("~fleet.*{}")).toEqual(listOf(count, BigInt));
      // The list, two samples and four slices.
      expect(standIn.store.work).toBe(7 * count);
    }
  });

  test("come at equal times in the order of their names, and selectors that cannot overlap share a request", async () => {
    const { standIn, values } = await serverWith(listOf(50, (id) => `0// fleet{id=${100 + id},zone=z} ${id}`));
    const selectors = listOf(50, (id) => `fleet{id=${149 - id}}`);
    expect(await values([...selectors, "=fleet{id=100}", "fleet{zone=z}"], { slices: 1 })).toEqual(listOf(50, BigInt));
    expect(standIn.requests.filter(({ route }) => route === "fetch").length).toBeLessThan(10);
  });

  test("may be listed in one long pattern, or past the server's limit in several", async () => {
    const { values } = await serverWith(METERS);
    const selectorOf = (count, site) => `meter{site~${listOf(count, (id) => `id${10000 + id}`).join("|")}|${site}}`;
    expect(await values(selectorOf(1000, "a"))).toEqual([1n]);
    await expectFailure(() => values(selectorOf(21_000, "a")), "WARP10_FAILED", /Split the selector into a list/);
    expect(await values([selectorOf(10_500, "a"), selectorOf(10_500, "b")])).toEqual([1n, 2n]);
  });
});

describe("a reply", () => {
  const isTask = ({ query }) => query.has("format") && !query.has("count") && !query.has("boundary.post");

  test("is taken whole before the first batch, so a slow reader is not cut off", async () => {
    const { standIn, tasks } = await serverWith(["0// big{} 1"]);
    const { runs } = await tasks("big{}", { slices: 1 });
    let reply;
    // More than the sockets buffer, and more than is kept in memory.
    const text = `0// big{} 1\n${"=1700000000000000// 1234567890123456789\n".repeat(1_000_000)}`;
    standIn.fault = ({ response }) => (reply = response.end(text));
    let count = 0;
    for await (const { length } of runs[0]) {
      reply.destroy();
      count += length;
    }
    expect(count).toBe(1_000_001);
  });

  test("may be cut into chunks anywhere, and may interleave its series", async () => {
    const { standIn, values } = await serverWith(["0// a{} 0", "0// b{} 0"]);
    const trickle = async (response) => {
      for (const letter of "4// b{} 4\n3// a{} 3\n=2// 2\n1// b{} 1\n") await (response.write(letter), sleep(1));
      response.end();
    };
    standIn.fault = (call) => isTask(call) && trickle(call.response);
    expect(await values("~a|b{}", { slices: 1 })).toEqual([1n, 2n, 3n, 4n]);
  });

  test.each([
    ["a cut after a whole line", (reply) => reply.write("1// a{} 1\n", () => reply.destroy()), /cut it off\. Run/],
    ["a last line that is short", (reply) => reply.end("1// a{} 1\n=2// 12"), /"=2\/\/ 12", which is no whole point/],
    ["a page", (reply) => reply.end("<p>Sign in</p>\n"), /Sign in/],
    ["a point with no series", (reply) => reply.end("=2// 2\n1// a{} 1\n"), /"=2\/\/ 2"/],
    ["a late error", (reply) => reply.end("1// a{} 1\n\n# ERROR: disk+full%0Aat\n"), /mid-answer: disk full\./],
  ])("with %s fails the task", async (_, answer, pattern) => {
    const { standIn, values } = await serverWith(["0// a{} 0"]);
    standIn.fault = (call) => isTask(call) && (answer(call.response), true);
    const { message } = await expectFailure(() => values("a{}"), "WARP10_FAILED", pattern);
    expect(message).not.toMatch(/timeout/);
  });

  test("reads back from a file as it was written, and the error says so where there can be no file", async () => {
    const pieces = listOf(5, (at) => Buffer.alloc(8 << 20, at));
    const fill = (spool) => (onTestFinished(() => spool.close()), pieces.forEach((own) => spool.append(own)), spool);
    expect(
      fill(new Spool())
        .read(5, 39 << 20)
        .equals(Buffer.concat(pieces).subarray(5, 39 << 20)),
    ).toBe(true);
    vi.stubEnv("TMPDIR", "/no/such/folder");
    onTestFinished(() => vi.unstubAllEnvs());
    await expectFailure(
      () => fill(new Spool()),
      "TOO_LARGE",
      /no\/such\/folder cannot hold it \(ENOENT\).*more slices/,
    );
  });

  test.each([
    ["a", "a bad name, Zähler, token=a or %20a", "[token] bad name, Zähler, token=[token] or %20[token]"],
    ["e", "Invalid token", "Invalid token"],
    ["the", "Neither the token", "Neither [token] token"],
    ["403", "Invalid token 403", "Invalid token [token]"],
    ["long+secret/1", "xlong+secret/1x long%2Bsecret%2F1 token", "x[token]x [token] token"],
  ])("that repeats the token %j has it hidden, and no other word", async (token, said, shown) => {
    const { standIn, values } = await serverWith([], { tokens: { [token]: {} } });
    standIn.fault = ({ response }) => response.writeHead(403).end(said);
    const { message } = await expectFailure(() => values("a{}", { token }), "WARP10_FAILED");
    expect(message).toBe(
      `Warp 10 at ${standIn.url}/api/v0 answered 403: ${shown}. Check the token; reading and writing take different ones.`,
    );
  });

  test("that is quoted in part shows no part of the token", async () => {
    const token = "s3cr3t".repeat(30);
    const { standIn, values } = await serverWith([], { tokens: { [token]: {} } });
    standIn.fault = ({ response }) => response.end(`Hello ${token}\n`);
    await expectFailure(() => values("a{}", { token }), "WARP10_FAILED", /sent "Hello \[token\]", which names no/);
  });
});

describe("numbers of both types", () => {
  test("become the type that is asked for, where that is exact", async () => {
    const { values } = await serverWith(["1// t{} 20.0", "=2// 21", "=3// -9223372036854775808", "=4// 1e18"]);
    expect(await values("t{}", { valueType: "double" })).toEqual([20, 21, -(2 ** 63), 1e18]);
    expect(await values("t{}", { valueType: "long" })).toEqual([20n, 21n, -(2n ** 63n), 10n ** 18n]);
  });

  test.each([
    ["double", "9007199254740993", { long: 9007199254740993n }],
    ["double", "9223372036854775807", { long: 2n ** 63n - 1n }],
    ["long", "20.5", { double: 20.5 }],
    ["long", "9223372036854775808.0", { double: 2 ** 63 }],
    ["long", "NaN", { double: NaN }],
  ])("are refused where no %s holds %s", async (valueType, text, mixed) => {
    const { values } = await serverWith([`1// t{} ${text}`]);
    await expectFailure(() => values("t{}", { valueType }), "TYPE_MISMATCH", /holds exactly\. Pass valueType: "mixed"/);
    expect(await values("t{}", { valueType: "mixed" })).toMatchObject([mixed]);
  });

  test("are not converted unasked, where the sample missed one", async () => {
    const { values } = await serverWith(listOf(20_010, (at) => `${at}// t{} ${at === 5 ? "7" : "0.5"}`));
    await expectFailure(() => values("t{}"), "TYPE_MISMATCH", /Pass valueType: "double" or "mixed"/);
    expect((await values("t{}", { valueType: "double" })).slice(4, 7)).toEqual([0.5, 7, 0.5]);
  });
});

describe("the ends of time", () => {
  test.each([1000, 1_000_000])("points beyond them are dropped and counted, at %d units a second", async (units) => {
    const last = (2n ** 63n - 1n) / BigInt(1e9 / units);
    const strays = [-(2n ** 63n), -last - 1n, last + 1n, 2n ** 63n - 1n].map((time) => `${time}// t{} 'stray'`);
    const lines = [...strays, `${-last}// t{} 1`, `${last}// t{} 2`];
    const { values, warnings } = await serverWith(lines, { unitsPerSecond: units });
    expect(await values("t{}", { invalidTimes: "drop" })).toEqual([1n, 2n]);
    expect(warnings()).toEqual(only(/^ROWS_DROPPED .*: 4$/));
    if (units === 1000) await expectFailure(() => values("t{}"), "INVALID_TIME", /invalidTimes: "drop"/);
  });

  test.each([
    ["1000-01-01", "9999-01-01", [1n, 2n, 3n]],
    ["1000-01-01", "1970-01-01", [1n]],
    ["1000-01-01", "1001-01-01", []],
    ["9000-01-01", "9999-01-01", []],
  ])("bound the range from %s to %s on a server in nanoseconds", async (begin, end, expected) => {
    const lines = [`${-(2n ** 63n)}// t{} 1`, "=0// 2", `=${2n ** 63n - 1n}// 3`];
    const { values, warnings } = await serverWith(lines, { unitsPerSecond: 1e9 });
    for (const invalidTimes of ["error", "drop"])
      expect([await values("t{}", { begin, end, invalidTimes }), warnings()]).toEqual([expected, []]);
  });
});

test("key may name the column labels, and a label that no series has brings a warning", async () => {
  const { read, warnings } = await serverWith(METERS);
  const [row] = await read("meter{}", { key: ["labels", "site", "sight"] });
  expect(Object.keys(row)).toEqual(["time", "class", "labels", "value", "site", "sight"]);
  expect(warnings()).toEqual(only(/^IGNORED_OPTION .*"sight"/));
});
