import { readdirSync, readFileSync } from "node:fs";
import { request as httpRequest } from "node:http";
import { buffer } from "node:stream/consumers";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { plainDouble, plainLong, writeLong } from "../src/connectors/digits.js";
import { LineParser } from "../src/connectors/warp10/parse-lines.js";
import { valueColumn, MIXED } from "../src/connectors/warp10/point-columns.js";
import { Server } from "../src/connectors/warp10/server.js";
import { valueReader } from "../src/engine/values/read-values.js";
import { anyLong } from "./support/longs.js";
import { holds } from "./support/seeded.js";
import { sharedFile } from "./support/shared.js";
import { OWNERS, startStandIn } from "./support/warp10-stand-in.js";

test("digits go to numbers and back as JavaScript's own conversions do", async () => {
  const edges = fc.constantFrom(0n, -1n, 2n ** 63n - 1n, -(2n ** 63n), 2n ** 32n, -(2n ** 32n), 10n ** 9n, 10n ** 18n);
  const property = fc.property(fc.oneof({ weight: 9, arbitrary: anyLong }, edges), fc.nat(19), (long, place) => {
    const [text, words, out] = [Buffer.from(String(long)), new Int32Array(2), Buffer.alloc(20)];
    expect([plainLong(text, 0, text.length, words, 0), new BigInt64Array(words.buffer)[0]]).toEqual([true, long]);
    expect(out.toString("latin1", 0, writeLong(words[0], words[1], out, 0))).toBe(String(long));
    const cut = (place % text.length) + 1;
    const decimal = Buffer.from(`${text.subarray(0, cut)}0.${text.subarray(cut)}`);
    expect(plainDouble(decimal, 0, decimal.length, 46)).toBe(Number(decimal.toString()));
  });
  await holds(property, 3000);
  for (const text of ["9223372036854775808", "-9223372036854775809", "-", "1.0", ""])
    expect(plainLong(Buffer.from(text), 0, text.length, new Int32Array(2), 0)).toBe(false);
});

/** Without the order of series and labels, and the spelling of doubles, which servers differ in. */
const normal = (text) =>
  text
    .replace(/\{(.*?)\}/g, (_, list) => `{${list.split(",").sort()}}`)
    .replace(
      / (-?\d+\.\d+(E-?\d+)?)$/gm,
      (_, number) => ` double ${Object.is(Number(number), -0) ? "-0" : Number(number)}`,
    )
    .replace(/b64:(eAgs\S+|packed)/, "packed")
    .split(/\n(?!=)/)
    .sort();

async function exchange(url, options, sent) {
  const reply = await new Promise((resolve) => httpRequest(url, options, resolve).end(sent));
  const body = await buffer(reply);
  return { reply, text: (reply.headers["content-encoding"] ? gunzipSync(body) : body).toString() };
}

const withTokens = sharedFile("faults/warp10");

test.runIf(withTokens)("the stand-in treats tokens, owners, places and limits as a real server did", async () => {
  const standIn = await startStandIn();
  onTestFinished(standIn.close);
  const DAY = 86_400_000_000;
  Object.assign(standIn.tokens, {
    READ_TOKEN_SITES: { labels: { site: "~(a|b|c)" } },
    READ_TOKEN_AB_EXPOSE: { owners: OWNERS, exposes: true },
    READ_TOKEN_P1D: { period: BigInt(2 * DAY) },
    WRITE_TOKEN_SITE: { writes: true, labels: { site: "a" } },
  });
  const stored = [
    ...[..."abcd"].map((site, at) => `1000// meter{site=${site}} ${at + 1}`),
    ...Array.from({ length: 10 }, (_, at) => `${1704067200000000 + at * DAY}// daily{} ${at + 1}`),
    "1000// shared{k=x} 1\n1/48.5:-4.25/ here{} 1.0\n1// temp{} 20.5\n=2// 21\n=3// 21.5",
    "1700000000000000// stray{} 1.5\n=1700000000000000000// 2.5\n0// u{} 1",
  ];
  standIn.store.update(stored.join("\n"), {});
  standIn.store.update("1000// shared{k=x} 2", { owner: OWNERS[1] });

  let compared = 0;
  // The other recordings are shortened, or have no whole request.
  for (const file of readdirSync(withTokens).filter((name) => /^(0[1-489]|1[02])-/.test(name))) {
    for (const { request, response } of JSON.parse(readFileSync(`${withTokens}/${file}`, "utf8")).exchanges) {
      const [method, path] = request.line.split(" ");
      const headers = Object.entries(request.headers).filter(([name]) => /token|type/i.test(name));
      const body = request.bodyWasGzip ? gzipSync(request.body) : request.body;
      const { reply, text } = await exchange(
        standIn.url + path,
        { method, headers: Object.fromEntries(headers) },
        body,
      );
      const name = `${file}: ${request.line} ${request.body}`;
      expect(reply.statusCode, name).toBe(Number(response.line.split(" ")[1]));
      if (reply.statusCode === 200) expect(normal(text), name).toEqual(normal(response.body));
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(60);
});

const recorded = sharedFile("cases/warp10/exchanges.json");

describe.runIf(recorded)("a real server's recorded exchanges", () => {
  const exchanges = () => JSON.parse(readFileSync(recorded, "utf8"));
  const bytesOf = ({ body = "", bodyEncoding }) => Buffer.from(body, bodyEncoding ?? "utf8");
  const textOf = (message) => (message.bodyEncoding ? gunzipSync(bytesOf(message)).toString() : message.body);
  const named = (name) => exchanges().find((exchange) => exchange.name.startsWith(name)).response;

  test("the stand-in answers them alike, on every route and parameter that the connector uses", async () => {
    const standIn = await startStandIn();
    onTestFinished(standIn.close);
    const USED = ["selector", "start", "end", "count", "boundary.post", "format", "showerrors"];
    const compared = [];
    for (const { name, request, response } of exchanges()) {
      const url = new URL(request.path, standIn.url);
      const route = url.pathname.split("/").at(-1);
      const isUsed = [...url.searchParams].every(
        ([key, value]) => USED.includes(key) && !/^(json|full|tsv|\d{4}-)/.test(value),
      );
      if (
        !isUsed ||
        !["update", "fetch", "find", "exec"].includes(route) ||
        (route === "exec" && request.body !== "REV STU")
      )
        continue;
      if (/^(late failure|delete|error: as JSON)/.test(name)) continue;
      const { reply, text } = await exchange(url, request, bytesOf(request));
      expect(reply.statusCode, name).toBe(response.status);
      expect(reply.headers["x-warp10-timeunit"], name).toBe(response.headers["X-Warp10-Timeunit"]);
      if (response.status === 200) expect(normal(text), name).toEqual(normal(textOf(response)));
      compared.push(route);
    }
    expect([compared.length > 50, new Set(compared).size]).toEqual([true, 4]);
  });

  test("the parser reads every type of value, in chunks that end anywhere", () => {
    const parser = new LineParser({ seriesOf: () => 0, fail: expect.unreachable });
    for (const byte of bytesOf(named("values: text"))) parser.push(Buffer.of(byte));
    const points = parser.take();
    const read = valueReader(valueColumn(points, "mixed"), MIXED);
    const values = Array.from({ length: points.count }, (_, row) =>
      Object.values(read(row)).find((own) => own !== null),
    ).reverse();
    expect(values.slice(0, 24)).toEqual([
      ...[
        42n,
        -(2n ** 63n),
        2n ** 63n - 1n,
        9007199254740993n,
        1,
        0.1,
        0,
        -0,
        1e21,
        1e-7,
        0.1 + 0.2,
        5e-324,
        Number.MAX_VALUE,
      ],
      ...[NaN, Infinity, -Infinity, true, false, "plain", "", "a b+c'd%e\né😀", "a b+c"],
      ...[Uint8Array.of(0, 255, 254, 128), Uint8Array.of(0, 255, 254, 128)],
    ]);
  });

  test("its error page and its late error reach the user as plain text", async () => {
    const standIn = await startStandIn();
    onTestFinished(standIn.close);
    const server = new Server({ url: `${standIn.url}/api/v0`, token: "READ_TOKEN", timeoutMillis: 5000 }, {});
    const replay =
      (recording) =>
      ({ response }) =>
        response.writeHead(recording.status).end(textOf(recording));
    standIn.fault = replay(named("update: bad line in the middle"));
    await expect(server.find("a{}")).rejects.toThrow(
      /answered 400: Error when updating data: Parse error at index 5 in '=3\/\/ oops'/,
    );
    standIn.fault = replay(named("late failure: find"));
    await expect(server.find("a{}")).rejects.toThrow(/failed in mid-answer: [\w.]+Exception[^%+]*Run the query again/);
  });
});

test.each(["'%A0'", "'%'", "1.2.3E5", "nan", "infinity"])("the damaged value %s is refused", (value) => {
  const fail = (line) => {
    throw new Error(`refused ${line}`);
  };
  const parser = new LineParser({ seriesOf: () => 0, fail });
  expect(() => parser.push(Buffer.from(`1// c{} ${value}\n`))).toThrow(`refused 1// c{} ${value}`);
});
