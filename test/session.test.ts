import * as arrow from "apache-arrow";
import { local, summarizers as s, windows as w } from "sparkflint";
import { describe, expect, test, vi } from "vitest";
import { expectFailure } from "./support/assertions.js";

const session = local();
const prices = session.fromRows(
  [3, 1, 2].map((second) => ({ time: new Date(second * 1000), symbol: "A", price: second * 1.5 })),
);

describe("actions", () => {
  test("give the rows in time order", async () => {
    expect(await prices.first()).toEqual({ time: 1_000_000_000n, symbol: "A", price: 1.5 });
    expect(await prices.count()).toBe(3);
    expect([...(await prices.repartition(3).collect()).getChild("price")]).toEqual([1.5, 3, 4.5]);
    const sizes = [];
    for await (const batch of prices.repartition(3).batches()) sizes.push(batch.numRows);
    expect(sizes).toEqual([1, 1, 1]);
  });

  test("on no rows keep the schema", async () => {
    const empty = session.fromRows([], { schema: "time timestamp, tags array<string>" });
    expect([await empty.first(), await empty.count()]).toEqual([undefined, 0]);
    expect((await empty.collect()).schema.fields.map(({ name }) => name)).toEqual(["time", "tags"]);
  });

  test("show prints a table in which the data cannot steer the terminal", async () => {
    const log = vi.spyOn(console, "log").mockImplementation(() => undefined);
    await session
      .fromRows([{ time: "2024-01-02 09:30:00.5", note: "a\u001b[2J\nb", n: 12 }, { time: "2025-01-01" }])
      .show(1);
    expect(log.mock.calls[0][0].split("\n")).toEqual([
      "time                   note   n",
      "─────────────────────  ────  ──",
      "2024-01-02 09:30:00.5  a\\nb  12",
      "(the first row)",
    ]);
    log.mockRestore();
  });

  test("reject with the signal's reason", async () => {
    const controller = new AbortController();
    const running = prices.repartition(3).toArray({ signal: controller.signal });
    controller.abort(new Error("enough"));
    await expect(running).rejects.toThrow("enough");
  });

  test("a cached series is a source of what is built on it, until it is released", async () => {
    const cached = prices.keepColumns("price").cache();
    const built = cached.renameColumns({ price: "p" });
    expect(await built.explain()).toContain(
      "\n\nSparkflint [renameColumns]\n   Sparkflint [keepColumns]\n      Rows [3]",
    );
    expect((await built.toArray()).map(({ p }) => p)).toEqual([1.5, 3, 4.5]);
    await cached.unpersist();
    expect(await built.explain()).toContain("\n\nSparkflint [keepColumns, renameColumns]\n   Rows [3]");
  });
});

describe("values", () => {
  test("come back as they went in", async () => {
    const row = {
      n: 1n,
      ok: true,
      bytes: Uint8Array.of(0, 255),
      list: [1, null],
      map: new Map([["k", [2n]]]),
      inner: { s: "é" },
      nothing: null,
    };
    const odd = JSON.parse('{"__proto__": "x", "constructor": "y"}');
    const [full, sparse] = await session
      .fromRows([{ time: 0, ...row, ...odd }, { time: 1 }], { timeUnit: "s" })
      .repartition(2)
      .toArray();
    expect(Object.entries(full)).toEqual(Object.entries({ time: 0n, ...row, ...odd }));
    expect(Object.values(sparse).slice(1)).toEqual(Array(9).fill(null));
  });

  test("Arrow's types that Spark lacks are widened, in sliced tables too", async () => {
    const table = new arrow.Table({
      time: arrow.makeVector(
        arrow.makeData({ type: new arrow.TimestampNanosecond("UTC"), data: BigInt64Array.of(0n, 2n, 1n) }),
      ),
      small: arrow.makeVector(Uint8Array.of(0, 255, 1)),
      huge: arrow.makeVector(BigUint64Array.of(0n, 2n ** 64n - 1n, 1n)),
      name: arrow.vectorFromArray(["z", null, "b"]),
      ok: arrow.vectorFromArray([true, false, null], new arrow.Bool()),
      at: arrow.vectorFromArray([0, 5, 6], new arrow.TimestampMillisecond()),
    });
    expect(await session.fromArrow(table.slice(1)).toArray()).toEqual([
      { time: 1n, small: 1, huge: "1", name: "b", ok: null, at: 6_000_000n },
      { time: 2n, small: 255, huge: "18446744073709551615", name: null, ok: false, at: 5_000_000n },
    ]);
  });
});

test.each([
  [
    "an unknown column",
    () => prices.keepColumns("Price").count(),
    "UNKNOWN_COLUMN",
    /"time", "symbol", "price".*Did you mean "price"/,
  ],
  [
    "an unknown key",
    () => prices.leftJoin(prices.keepColumns(), { key: "symbol" }).count(),
    "UNKNOWN_COLUMN",
    /right side/,
  ],
  ["no time column", () => session.fromRows([{ ts: 1 }]).count(), "UNKNOWN_COLUMN", /timeColumn.*"ts"/],
  [
    "a second time column",
    () => session.fromRows([{ ts: new Date(), time: 1 }], { timeColumn: "ts" }).count(),
    "NAME_CLASH",
    /columns/,
  ],
  ["a clash in a join", () => prices.leftJoin(prices, { key: "symbol" }).count(), "NAME_CLASH", /"price".*rightAlias/],
  [
    "a clash of results",
    () => prices.summarizeWindows(w.inPast("1s"), [s.count(), s.count()]).count(),
    "NAME_CLASH",
    /prefix/,
  ],
  ["a clash in a rename", () => prices.renameColumns({ price: "symbol" }).count(), "NAME_CLASH", /"symbol"/],
  ["deleting time", () => prices.deleteColumns("time").count(), "INVALID_ARGUMENT", /toDF/],
  [
    "a misspelt option",
    () => prices.leftJoin(prices, { tolerence: "1s" }),
    "INVALID_ARGUMENT",
    /"tolerence".*tolerance/,
  ],
  ["a bad duration", () => prices.leftJoin(prices, { tolerance: 5 }), "INVALID_DURATION", /"5s"/],
  ["a bad window", () => w.pastAbsoluteTime("soon"), "INVALID_DURATION", /"soon"/],
  ["text for a window", () => prices.summarizeWindows("1s", s.count()), "INVALID_ARGUMENT", /pastAbsoluteTime/],
  [
    "the mean of text",
    () => prices.summarizeWindows(w.inPast("1s"), s.mean("symbol")).count(),
    "TYPE_MISMATCH",
    /cast/,
  ],
  [
    "skipNulls with rightTime",
    () => prices.asofJoin(prices, { skipNulls: true, rightTime: "at" }).count(),
    "INVALID_ARGUMENT",
    /rightTime/,
  ],
  [
    "another session's series",
    () => prices.leftJoin(local().fromRows([{ time: 1 }])),
    "INVALID_ARGUMENT",
    /another session/,
  ],
  ["text that is no number", () => prices.cast({ symbol: "double" }).toArray(), "INVALID_VALUE", /"A" in "symbol"/],
  [
    "a value beyond its type",
    () => session.fromRows([[0, 300]], { schema: "time long, b byte" }),
    "INVALID_VALUE",
    /"b".*300/,
  ],
  ["a rounded long", () => session.fromRows([[2 ** 60]], { schema: "time long" }), "INVALID_VALUE", /bigint/],
  ["bad DDL", () => session.fromRows([], { schema: "time long, x dubble" }), "INVALID_ARGUMENT", /"dubble"/],
  ["a bad zone", () => session.fromRows([{ time: 1 }], { timeZone: "Mars/Olympus" }), "INVALID_ARGUMENT", /IANA/],
  [
    "a 12-hour clock with no AM",
    () => session.fromRows([{ time: "" }], { dateFormat: "hh:mm" }),
    "INVALID_ARGUMENT",
    /HH/,
  ],
  ["files without Spark", () => session.readCsv("s3a://bucket/x"), "NEEDS_SPARK", /connect\(\)/],
  ["SQL without Spark", () => prices.filter("hypot(price, 1) > 1"), "NEEDS_SPARK", /hypot/],
  ["a write without Spark", () => prices.saveAsTable("x"), "NEEDS_SPARK", /saveAsTable/],
])("%s is a typed error", (_, action, code, pattern) => expectFailure(action, code, pattern));
