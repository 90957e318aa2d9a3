// What the cases and the random chains do not reach: exact arithmetic, other types, errors, SQL, and the work done.
import { local, summarizers as s } from "sparkflint";
import { describe, expect, test } from "vitest";
import { planOfCall } from "../src/engine/sql/call.js";
import { parseFields } from "../src/engine/types/ddl.js";
import { expectClose, expectFailure } from "./support/assertions.js";
import { chainWith, stepAmong } from "./support/chains/chain.js";
import { checkChains } from "./support/chains/check.js";
import { PROPERTY_TIMEOUT } from "./support/seeded.js";

const session = local();
const upTo = (length) => Array.from({ length }, (_, index) => index);

/** A column `x` with a row each second, or with all rows in one cycle. */
function series(type, values, timeOf = (row) => row) {
  const rows = values.map((x, row) => [timeOf(row), x]);
  return session.fromRows(rows, { schema: `time long, x ${type}`, timeUnit: "s" }).repartition(3);
}
const cycle = (type, values) => series(type, values, () => 0);
const column = async (result, name) => (await result.toArray()).map((row) => row[name]);

test("runs that cross many ranges equal the slow version", { timeout: PROPERTY_TIMEOUT }, async () => {
  const step = stepAmong(["summarizeSessions", "summarizeSessions", "summarizeVolumeBars", "timeInState"]);
  await checkChains(session, chainWith(step.map((only) => [only])), { runs: 40 });
});

describe("from row to row", () => {
  test("longs from both ends of their range, and decimals, are subtracted before they are rounded", async () => {
    const longs = series("long", [2n ** 63n - 1n, 2n ** 63n - 2n, -(2n ** 63n), 1n - 2n ** 63n]);
    expect(await column(longs.diff("x"), "x_diff")).toEqual([null, -1, -(2 ** 64), 1]);
    const decimals = series("decimal(30,2)", ["100000000000000000000.10", "100000000000000000000.30", "0.05"]);
    expect(await column(decimals.increase("x"), "x_increase")).toEqual([null, 0.2, 0.05]);
  });

  test("an infinite counter has no increase, and a fall from it is a reset", async () => {
    const rows = await series("double", [1, Infinity, Infinity, 4, NaN, 10]).increase("x").toArray();
    expect(rows.map((row) => row.x_increase)).toEqual([null, null, null, 4, null, 6]);
    expect(rows.map((row) => row.x_rate)).toEqual([null, null, null, 4, null, 3]);
  });
});

describe("across a cycle", () => {
  test("ranks part decimals that share a double, order dates, and tie 0 with −0", async () => {
    const close = ["1.00000000000000000002", "1.00000000000000000001", null, "1.00000000000000000003"];
    const descending = cycle("decimal(30,20)", close).rank("x", { descending: true });
    expect(await column(descending, "x_rank")).toEqual([2, 3, null, 1]);
    const dates = cycle("date", ["2024-01-02", "1960-01-01", "2024-01-01"]);
    expect(await column(dates.rank("x"), "x_rank")).toEqual([3, 1, 2]);
    expect(await column(cycle("double", [0, Infinity, -0, -Infinity]).rank("x"), "x_rank")).toEqual([2.5, 4, 2.5, 1]);
  });

  test.each([
    ["a large offset", "double", [1e15 + 1, 1e15 + 2, 1e15 + 3], [-1, 0, 1]],
    ["longs that share a double", "long", [2n ** 62n + 1n, 2n ** 62n + 2n, 2n ** 62n + 3n], [-1, 0, 1]],
    ["squares that overflow", "double", [1e300, 2e300, 3e300], [-1, 0, 1]],
    ["squares that underflow", "double", [1e-300, 2e-300, 3e-300], [-1, 0, 1]],
    ["equal values", "double", [0.1, 0.1, 0.1], [null, null, null]],
    ["equal longs", "long", [7n, 7n, 7n], [null, null, null]],
    ["an infinity", "double", [1, 2, Infinity], [null, null, null]],
  ])("standardize with %s", async (_, type, values, expected) => {
    expectClose(await column(cycle(type, values).standardize("x"), "x_standardized"), expected);
  });

  test("pivot's names are values of any plain type", async () => {
    const pivoted = async (type, values, names) =>
      (await cycle(type, values).lag("x", 0).pivot("x", "x_lag0", { names }).toArray())[0];
    const big = 2n ** 62n + 1n;
    expect(await pivoted("long", [big, 7n], [big, big - 1n, 7])).toEqual({
      time: 0n,
      [big]: big,
      [big - 1n]: null,
      7: 7n,
    });
    expect(await pivoted("boolean", [true, null], [true, false])).toEqual({ time: 0n, true: true, false: null });
    expect(await pivoted("date", ["2024-01-02"], "2024-01-02")).toEqual({ time: 0n, "2024-01-02": "2024-01-02" });
  });
});

describe("across the series", () => {
  test.each([
    ["rising", (row) => row],
    ["falling", (row) => -row],
    ["tied", (row) => (row * 7919) % 50],
  ])("top of many %s values", async (_, valueOf) => {
    const values = upTo(6000).map(valueOf);
    for (const n of [1, 150]) {
      const best = upTo(6000)
        .sort((a, b) => values[b] - values[a])
        .slice(0, n)
        .sort((a, b) => a - b);
      const times = await column(series("int", values).top(n, "x"), "time");
      expect(times).toEqual(best.map((row) => BigInt(row) * 1_000_000_000n));
    }
  });

  test("a group's summary that needs every row is computed once, however many ranges there are", async () => {
    globalThis.work = 0;
    const counting = s.overColumns(["x"], { total: "double" }, (all) => (globalThis.work++, all.length));
    const totals = await column(series("int", upTo(40)).repartition(8).addGroupSummary(counting), "total");
    expect([totals, globalThis.work]).toEqual([Array(40).fill(40), 1]);
  });
});

describe("volume bars", () => {
  const sizes = async (volumes, size) =>
    (await column(volumes.summarizeVolumeBars(s.count(), { volume: "x", size }), "count")).map(Number);

  test("fractions add up alike however the ranges are cut", async () => {
    for (const ranges of [1, 7, 23])
      expect(await sizes(series("double", Array(100).fill(0.1)).repartition(ranges), 1)).toEqual(Array(10).fill(10));
  });

  test("decimals and large longs are exact", async () => {
    expect(await sizes(series("decimal(9,2)", Array(12).fill("0.10")), 0.3)).toEqual([3, 3, 3, 3]);
    expect(await sizes(series("long", [10n ** 18n - 2n, 1n, 1n, 1n, 1n]), 1e18)).toEqual([3, 2]);
    expect(await sizes(series("long", [2n ** 62n, 1n, 1n, 0n, 1n]), 1)).toEqual([1, 1, 1, 2]);
  });

  test.each([-1, Infinity])("a volume of %d is an error, also in the last row", async (volume) => {
    const message = `${volume} in "x" at 1970-01-01 00:00:02`;
    await expectFailure(() => sizes(series("double", [1, 2, volume]), 5), "INVALID_VALUE", message);
  });
});

test("a session that spans every range is one row", async () => {
  const sessions = series("int", upTo(200))
    .repartition(50)
    .summarizeSessions([s.sum("x")], { gap: "1s" });
  expect(await sessions.toArray()).toEqual([{ time: 0n, end: 199_000_000_000n, x_sum: 19_900 }]);
});

test("a state may be a boolean, in which null is a state of its own", async () => {
  const held = series("boolean", [true, true, false, null, null, false]).timeInState("x");
  expect(await column(held, "x_held")).toEqual([0, 1, 0, 0, 1, 0]);
});

const table = session.fromRows([], { schema: "time long, k string, n int, end long, list array<int>", timeUnit: "s" });

test.each([
  ["INVALID_ARGUMENT", "diff's n is 0", () => table.diff("n", { n: 0 })],
  ["TYPE_MISMATCH", "pctChange needs numbers", () => table.pctChange("k")],
  ["NAME_CLASH", '"n_lag1"', () => table.lag("n", [1, 1])],
  ["TYPE_MISMATCH", "rank needs numbers, dates", () => table.rank("k")],
  ["INVALID_ARGUMENT", "limit's n is -1", () => table.limit(-1)],
  ["UNKNOWN_COLUMN", '"m" for dropMissing', () => table.dropMissing("m")],
  ["INVALID_ARGUMENT", "pivot's names is missing", () => table.pivot("k", "n")],
  ["INVALID_ARGUMENT", 'holds "A", but "n" has the type int', () => table.pivot("n", "k", { names: ["A"] })],
  ["INVALID_ARGUMENT", '"1" and "01", which are one value', () => table.pivot("n", "k", { names: ["1", "01"] })],
  ["NAME_CLASH", '"time"', () => table.pivot("k", "n", { names: ["time"] })],
  ["INVALID_ARGUMENT", "Give gap, changes or both", () => table.summarizeSessions(s.count(), {})],
  ["NAME_CLASH", '"end"', () => table.summarizeSessions(s.count(), { changes: "end" })],
  ["INVALID_ARGUMENT", "a number above 0", () => table.summarizeVolumeBars(s.count(), { volume: "n", size: 0 })],
  ["TYPE_MISMATCH", 'cannot be "list"', () => table.timeInState("list")],
])("%s: %s", (code, message, call) => expectFailure(() => call().schema(), code, message));

test.each([
  ["a,b", ["A,b"]],
  ["a, b", ["a", "b"]],
])("flint_lag's column => '%s' names %j", (text, columns) => {
  const { plan } = planOfCall({
    function: "flint_lag",
    args: Object.entries({ column: text, n: 1 }).map(([name, value]) => ({ name, value })),
    session: { timeZone: "UTC", flintTimeZone: "", isCaseSensitive: false },
    schemas: [parseFields("time timestamp, a int, b int, `A,b` int")],
  });
  expect([plan[1].args.column].flat()).toEqual(columns);
});
