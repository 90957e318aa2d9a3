import { readFileSync } from "node:fs";
import { request as httpRequest } from "node:http";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { plainDouble, plainLong, writeLong } from "../src/connectors/digits.js";
import { LineParser } from "../src/connectors/warp10/parse-lines.js";
import { valueColumn, MIXED } from "../src/connectors/warp10/point-columns.js";
import { Server } from "../src/connectors/warp10/server.js";
import { valueReader } from "../src/engine/columns/read-values.js";
import { seeded } from "./support/random.js";
import { sharedFile } from "./support/shared.js";
import { startStandIn } from "./support/warp10-stand-in.js";

test("digits go to numbers and back as JavaScript's own conversions do", () => {
  const random = seeded(8);
  const edges = [0n, -1n, 2n ** 63n - 1n, -(2n ** 63n), 2n ** 32n, -(2n ** 32n), 10n ** 9n, 10n ** 18n];
  const longs = Array.from({ length: 5000 }, () =>
    BigInt.asIntN(1 + random.below(64), BigInt(random.below(2 ** 30)) ** 3n + 7n),
  );
  for (const long of [...edges, ...longs]) {
    const [text, words, out] = [Buffer.from(String(long)), new Int32Array(2), Buffer.alloc(20)];
    expect([plainLong(text, 0, text.length, words, 0), new BigInt64Array(words.buffer)[0]]).toEqual([true, long]);
    expect(out.toString("latin1", 0, writeLong(words[0], words[1], out, 0))).toBe(String(long));
    const cut = random.below(text.length) + 1;
    const decimal = Buffer.from(`${text.subarray(0, cut)}0.${text.subarray(cut)}`);
    expect(plainDouble(decimal, 0, decimal.length, 46)).toBe(Number(decimal.toString()));
  }
  for (const text of ["9223372036854775808", "-9223372036854775809", "-", "1.0", ""])
    expect(plainLong(Buffer.from(text), 0, text.length, new Int32Array(2), 0)).toBe(false);
});

const recorded = sharedFile("cases/warp10/exchanges.json");

describe.runIf(recorded)("a real server's recorded exchanges", () => {
  const exchanges = () => JSON.parse(readFileSync(recorded, "utf8"));
  const bytesOf = ({ body = "", bodyEncoding }) => Buffer.from(body, bodyEncoding ?? "utf8");
  const textOf = (message) => (message.bodyEncoding ? gunzipSync(bytesOf(message)).toString() : message.body);
  const named = (name) => exchanges().find((exchange) => exchange.name.startsWith(name)).response;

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
      const reply = await new Promise((resolve) => httpRequest(url, request, resolve).end(bytesOf(request)));
      const body = await buffer(reply);
      expect(reply.statusCode, name).toBe(response.status);
      expect(reply.headers["x-warp10-timeunit"], name).toBe(response.headers["X-Warp10-Timeunit"]);
      const text = (reply.headers["content-encoding"] ? gunzipSync(body) : body).toString();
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
