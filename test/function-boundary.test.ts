import { createRequire } from "node:module";
import * as arrow from "apache-arrow";
import { fromModule, local, readChunk, summarizers as s, windows as w, writeChunk } from "sparkflint";
import { describe, expect, test } from "vitest";
import { expectFailure } from "./support/assertions.js";
import { column, heard, nanosOf, seriesOf, testFunctionBoundary } from "./support/function-boundary.js";

const session = local();
const SECOND = 1_000_000_000n;
const [MONDAY, TUESDAY] = [nanosOf("2024-01-01"), nanosOf("2024-01-02")];

/** What `map` makes of the vector of `values`, with the codes of the warnings. */
const mapped = (from, values, to, map = (x) => x) =>
  heard(
    seriesOf(session, from, values).mapBatches((batch) => ({ x: map(batch.getChild("x")) }), { schema: `x ${to}` }),
    "x",
  );

testFunctionBoundary(session);

describe("a returned vector", () => {
  test.each([
    ["decimal(10,2)", "12.34", "decimal", "12"],
    ["decimal(10,2)", "-12.35", "decimal(3,1)", "-12.4"],
    ["decimal(10,2)", "12.34", "decimal(38,18)", "12.340000000000000000"],
    ["decimal(10,2)", "12.34", "double", 12.34],
    ["array<decimal(10,2)>", ["1.50", null], "array<decimal(12,4)>", ["1.5000", null]],
    ["struct<a: decimal(4,1), b: int>", { a: "1.5", b: 2 }, "struct<b: long, a: decimal(6,3)>", { b: 2n, a: "1.500" }],
    ["map<string, decimal(4,1)>", { a: "1.5" }, "map<string, decimal(6,3)>", new Map([["a", "1.500"]])],
    ["int", 3, "double", 3],
    ["date", "2024-01-02", "timestamp", TUESDAY],
    ["timestamp", TUESDAY + 1000n, "timestamp_ntz", TUESDAY + 1000n],
    ["long", TUESDAY, "timestamp", TUESDAY],
    ["interval day to second", SECOND, "interval second", SECOND],
  ])("of %s %s is converted to %s", async (from, value, to, expected) => {
    expect(await mapped(from, [value, null], to)).toEqual([[expected, null], []]);
  });

  test.each([
    ["decimal(10,2)", "12345.67", "decimal(4,2)", /cannot hold "12345.67"/],
    ["array<decimal(10,2)>", ["12345.67"], "array<decimal(4,2)>", /cannot hold "12345.67"/],
    ["struct<a: int>", { a: 1 }, "struct<b: int>", /cannot hold a vector of struct<a:int>/],
    ["array<timestamp>", [MONDAY], "array<long>", /cannot hold a vector/],
    ["interval day to second", SECOND, "timestamp", /cannot hold a vector/],
    ["decimal(4,0)", "2024", "date", /cannot hold a vector/],
    ["double", 1e300, "float", /cannot hold 1e\+300/],
  ])("of %s %s is refused as %s", (from, value, to, pattern) =>
    expectFailure(() => mapped(from, [value], to), "INVALID_VALUE", pattern),
  );

  test("of timestamps gives milliseconds as a long, with a warning", async () => {
    expect(await mapped("timestamp", [MONDAY], "long")).toEqual([[MONDAY / 1_000_000n], ["SUSPECT_TIME"]]);
  });

  test("of a module's own copy of Arrow keeps its unit", async () => {
    const { inMilliseconds } = fromModule(new URL("fixtures/own-arrow.ts", import.meta.url));
    expect(await mapped("long", [1500n], "interval second", inMilliseconds)).toEqual([[1_500_000_000n], []]);
  });

  test("of unsigned longs may be declared as long", async () => {
    const { unsigned } = fromModule(new URL("fixtures/own-arrow.ts", import.meta.url));
    expect(await mapped("long", [7n], "long", unsigned)).toEqual([[7n], []]);
  });

  test("is copied, so that the function may fill it again", async () => {
    const kept = [];
    const reusing = (table) => {
      kept[0] ??= table.getChild("x");
      kept[0].set(0, table.getChild("x").get(0));
      return { x: kept[0] };
    };
    const series = seriesOf(session, "double", [1, 2, 3]).mapSeries(reusing, { key: "x", schema: "x double" });
    expect(await column(series, "x")).toEqual([1, 2, 3]);
  });
});

describe("a null in toArray()", () => {
  const plusOne = (x) => Array.from(x.toArray(), (value) => value + 1);

  test.each([
    ["double", [1, null], plusOne],
    ["float", [1, null], plusOne],
    ["struct<a: double>", [{ a: 1 }, null], (x) => plusOne(x.getChild("a"))],
    ["array<double>", [[1], [null]], (x) => [...x].map((list) => plusOne(list)[0])],
  ])("of %s is NaN", async (type, values, map) => {
    expect(await mapped(type, values, "double", map)).toEqual([[2, NaN], []]);
  });

  test("is NaN where the whole column is null, and in a chunk", async () => {
    expect(await mapped("double", [null], "double", plusOne)).toEqual([[NaN], []]);
    const chunk = readChunk(writeChunk([{ time: 0n, x: null }], "time timestamp, x double"));
    expect([...chunk.table().getChild("x").toArray()]).toEqual([NaN]);
  });

  test("of integers gives a warning, which either of its cures ends", async () => {
    const run = (map) => mapped("int", [1, null], "int", map);
    expect(await run(plusOne)).toEqual([[2, 1], ["SUSPECT_FUNCTION"]]);
    expect(await run((x) => plusOne(x).map((value, row) => (x.isValid(row) ? value : null)))).toEqual([[2, null], []]);
    expect(await run((x) => [...x].map((value) => value && value + 1))).toEqual([[2, null], []]);
  });

  test("stays 0 where the function put it there", async () => {
    const filled = (x) => (x.isValid(1) ? x : x.toArray().fill(0, 1));
    expect(await mapped("int", [1, null], "int", filled)).toEqual([[1, 0], []]);
  });
});

describe("bigints for a timestamp or an interval", () => {
  const DAYS = [MONDAY, TUESDAY];
  const LENGTHS = [SECOND / 1000n, SECOND];
  const scaleInPlace = (x) => {
    const all = x.toArray();
    all.forEach((micros, row) => (all[row] = micros * 1000n));
    return all;
  };

  test.each([
    ["timestamp", DAYS, (x) => x.toArray(), DAYS],
    ["timestamp_ntz", DAYS, (x) => [...x.toArray()].reverse(), [TUESDAY, MONDAY]],
    ["timestamp", DAYS, (x) => [x.toArray()[1], MONDAY], [TUESDAY, MONDAY]],
    ["timestamp", DAYS, (x) => x.toArray().map((micros) => micros * 1000n), DAYS],
    ["timestamp", DAYS, scaleInPlace, DAYS],
    ["timestamp", [SECOND, -SECOND], (x) => x.toArray(), [SECOND, -SECOND]],
    ["interval second", LENGTHS, (x) => [...x], LENGTHS],
    ["interval second", LENGTHS, (x) => [...x].map((micros) => micros * 1000n), LENGTHS],
    ["array<timestamp>", [DAYS], (x) => [...x].map((list) => list.toArray()), [DAYS]],
  ])("keep their meaning: %s, case %#", async (type, values, map, expected) => {
    expect(await mapped(type, values, type, map)).toEqual([expected, []]);
  });

  test("that were computed in microseconds give a warning", async () => {
    const later = (x) => x.toArray().map((micros) => micros + 1_000_000n);
    expect((await mapped("timestamp", DAYS, "timestamp", later))[1]).toEqual(["SUSPECT_TIME"]);
    const gaps = (x) => x.toArray().map((micros, row, all) => micros - (all[row - 1] ?? micros));
    expect((await mapped("timestamp", DAYS, "interval day", gaps))[1]).toEqual(["SUSPECT_TIME"]);
    const cured = (x) => gaps(x).map((micros) => micros * 1000n);
    expect(await mapped("timestamp", DAYS, "interval day", cured)).toEqual([[0n, TUESDAY - MONDAY], []]);
  });

  test("that could be either stay nanoseconds, with a warning", async () => {
    const shortest = (x) => [...x].map(() => x.get(0) * 1000n);
    const expected = [LENGTHS[0], LENGTHS[0]];
    expect(await mapped("interval second", LENGTHS, "interval second", shortest)).toEqual([expected, ["SUSPECT_TIME"]]);
  });

  test.each([(x) => x, (x) => x.toArray()])("may be the new times: %s", async (map) => {
    const retimed = seriesOf(session, "timestamp", DAYS).mapSeries((table) => ({ time: map(table.getChild("x")) }), {
      schema: "time long",
    });
    expect(await column(retimed, "time")).toEqual(DAYS);
  });
});

describe("a result that the function fills again", () => {
  const series = seriesOf(session, "double", [1, 2]);
  const [list, record, date] = [[0], { inner: [0] }, new Date(0)];

  test.each([
    ["array<double>", (x) => list.fill(x), [[1], [2]]],
    ["struct<inner: array<double>>", (x) => (record.inner.fill(x), record), [{ inner: [1] }, { inner: [2] }]],
    ["timestamp", (x) => (date.setTime(1000 * x), date), [SECOND, 2n * SECOND]],
  ])("is kept as it was: %s", async (type, make, expected) => {
    const made = [
      series.addColumns({ out: [type, (row) => make(row.x)] }),
      series.addColumnsForCycle({ out: [type, ([row]) => [make(row.x)]] }),
      series.summarizeCycles(s.overColumns("x", { out: type }, ([x]) => make(x))),
    ];
    for (const one of made) expect(await column(one, "out")).toEqual(expected);
  });

  test("does not reach the next window", async () => {
    const drained = s.overColumns("x", { out: "int" }, (lists) => lists.flatMap((own) => own.splice(0)).length);
    const windows = seriesOf(session, "array<int>", [[1], [2], [3]]).summarizeWindows(w.pastRows(2), drained);
    expect(await column(windows, "out")).toEqual([1, 2, 2]);
  });
});

test.each([
  ["too many values", () => [1, 2], [1]],
  ["a Map of other keys", ([row]) => new Map([[{ ...row }, 1]]), [null]],
])("addColumnsForCycle warns of %s", async (_, compute, expected) => {
  const added = seriesOf(session, "int", [1]).addColumnsForCycle({ out: ["int", compute] });
  expect(await heard(added, "out")).toEqual([expected, ["SUSPECT_FUNCTION"]]);
});

describe("mapSeries with times of its own", () => {
  const rows = ["dbfa", "afdb"].flatMap((keys, at) => [...keys].map((k) => ({ time: new Date(1000 * at), k })));
  const keysAfter = async (map) =>
    (await column(session.fromRows(rows).mapSeries(map, { key: "k", schema: "time long, k string" }), "k")).join("");

  test.each([
    [
      "shifted",
      (t) => ({ time: [...t.getChild("time")].map((time) => time + SECOND), k: t.getChild("k") }),
      "dbfaafdb",
    ],
    ["reversed", (t) => ({ time: [...t.getChild("time")].reverse(), k: t.getChild("k") }), "dbfaafdb"],
    ["filtered", (t) => t.slice(1), "afdb"],
    ["summarized", (t) => ({ time: [-1n], k: [t.get(0).k] }), "dbfa"],
  ])("orders %s rows as their source was", async (_, map, expected) => {
    expect(await keysAfter(map)).toBe(expected);
  });
});

test("actions that run at once each have their own copy of a function", async () => {
  let count = 0;
  const numbered = seriesOf(session, "int", [0, 0, 0, 0])
    .repartition(2)
    .addColumns({ n: ["int", () => ++count] });
  const expected = [1, 2, 3, 4];
  expect(await Promise.all([column(numbered, "n"), column(numbered, "n")])).toEqual([expected, expected]);
});

test("cache() gives a row one value where a function's chance is hidden", async () => {
  const name = "random";
  const drawn = seriesOf(session, "int", [1, 2, 3, 4])
    .repartition(2)
    .addColumns({ noise: ["double", () => Math[name]()] });
  const rows = await drawn.cache().lag("noise", 1).toArray();
  expect(rows.map((row) => row.noise_lag1)).toEqual([null, ...rows.slice(0, -1).map((row) => row.noise)]);
});

describe.each([
  ["this copy", arrow],
  ["another copy", createRequire(import.meta.url)("apache-arrow")],
])("fromArrow, with %s of Arrow,", (_, own) => {
  const TEXTS = ["short", null, "", "twelve bytes", "\uFEFFmore than twelve bytes, é"];
  const listOf = (type) => new own.List(new own.Field("item", type, true));

  test.each([
    ["text views", () => new own.Utf8View(), TEXTS],
    ["binary views", () => new own.BinaryView(), [Uint8Array.of(1), null, new Uint8Array(20).fill(255)]],
    ["views in lists", () => listOf(new own.Utf8View()), [["a"], null, TEXTS]],
    ["a dictionary of views", () => new own.Dictionary(new own.Utf8View(), new own.Uint32()), TEXTS],
    ["a dictionary", () => new own.Dictionary(new own.Utf8(), new own.Int32()), TEXTS],
    ["large text", () => new own.LargeUtf8(), TEXTS],
    ["booleans", () => new own.Bool(), [true, null, false, true]],
    ["unsigned integers", () => new own.Uint16(), [1, null, 65_535]],
  ])("reads %s, whole, sliced and in two batches", async (_, type, values) => {
    const time = own.makeVector(new BigInt64Array(values.length));
    const table = new own.Table({ time, x: own.vectorFromArray(values, type()) });
    const read = (given) => column(session.fromArrow(given, { timeUnit: "s" }), "x");
    expect(await read(table)).toEqual(values);
    expect(await read(table.slice(1))).toEqual(values.slice(1));
    expect(await read(table.slice(0, 2).concat(table.slice(2)))).toEqual(values);
    expect(await read(table.slice(0, 0))).toEqual([]);
  });

  test("refuses a union by name", async () => {
    const child = own.makeVector(Int32Array.of(1)).data[0];
    const type = new own.SparseUnion([0], [new own.Field("a", child.type)]);
    const mixed = own.makeVector(own.makeData({ type, length: 1, typeIds: Int8Array.of(0), children: [child] }));
    await expectFailure(() => session.fromArrow(new own.Table({ mixed })), "TYPE_MISMATCH", /"mixed" \(Union\)/);
  });

  test("copies the caller's arrays", async () => {
    const table = own.tableFromArrays({ time: BigInt64Array.of(0n), x: Float64Array.of(1), k: ["a"] });
    const series = session.fromArrow(table, { timeUnit: "s" });
    table.getChild("x").set(0, 9);
    table.getChild("k").data[0].dictionary.data[0].values.fill(98);
    expect(await series.first()).toEqual({ time: 0n, x: 1, k: "a" });
  });
});

test("what collect() and batches() give is not the cache's own memory", async () => {
  const cached = seriesOf(session, "double", [3, 1, 2]).cache();
  (await cached.collect()).getChild("x").toArray().sort();
  for await (const batch of cached.batches()) batch.getChild("x").toArray().fill(0);
  expect(await column(cached, "x")).toEqual([3, 1, 2]);
});

describe("fromRows", () => {
  const FINE = "2024-01-02 00:00:00.0000001";
  const timesOf = (texts, options?) =>
    column(
      session.fromRows(
        [...texts, FINE].map((time) => ({ time })),
        options,
      ),
      "time",
    );

  test("reads dates as dates beside a time with nanoseconds", async () => {
    expect(await timesOf(["2024", " 20240102", `${TUESDAY + 1n}`])).toEqual([
      MONDAY,
      TUESDAY,
      TUESDAY + 1n,
      TUESDAY + 100n,
    ]);
    const midnightInTokyo = nanosOf("2024-01-02T00:00+09:00");
    expect(await timesOf(["20240102"], { timeZone: "Asia/Tokyo" })).toEqual([midnightInTokyo, midnightInTokyo + 100n]);
  });

  test("refuses a number with no unit there", async () => {
    await expectFailure(() => timesOf(["1700000000"]), "INVALID_TIME", /"1700000000".*timeUnit.*invalidTimes/);
    expect(await timesOf(["1700000000"], { timeUnit: "ns" })).toEqual([1_700_000_000n, TUESDAY + 100n]);
    expect(await timesOf(["1700000000"], { invalidTimes: "drop" })).toEqual([TUESDAY + 100n]);
  });

  test("refuses a circular row, unless a schema leaves the circle out", async () => {
    const [row, list, map] = [{ time: new Date(0), x: {} }, [], new Map()];
    list.push(list, list);
    map.set("self", map);
    for (const x of [{ a: 1, row }, list, map])
      await expectFailure(() => session.fromRows([Object.assign(row, { x })]), "INVALID_VALUE", /"x" is circular.*100/);
    row.x = { a: 1, row };
    const kept = session.fromRows([row], { schema: "time timestamp, x struct<a: int>" });
    expect(await column(kept, "x")).toEqual([{ a: 1 }]);
  });

  test("takes 100 levels of nesting, and no more", async () => {
    const nested = (levels) => (levels === 0 ? 1 : [nested(levels - 1)]);
    expect(await column(session.fromRows([{ time: new Date(0), x: nested(100) }]), "x")).toEqual([nested(100)]);
    await expectFailure(() => session.fromRows([{ x: nested(101) }]), "TOO_LARGE", /"x" is nested too deeply in row 0/);
  });
});
