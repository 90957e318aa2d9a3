// What no shared case covers. The expected rows follow from Flint's definitions.
import { local, summarizers as s, windows as w } from "sparkflint";
import { describe, expect, test } from "vitest";
import { expectFailure } from "./support/assertions.js";

const session = local();
const SECOND = 1_000_000_000n;
const seriesOf = (rows) => session.fromRows(rows, { schema: "time long, k string, v int", timeUnit: "s" });
const ticks = (...times) =>
  session.fromRows(
    times.map((time) => ({ time })),
    { timeUnit: "s" },
  );
const column = async (series, name) => (await series.toArray()).map((row) => row[name]);
const seconds = async (series) => (await column(series, "time")).map((time) => Number(time / SECOND));

describe.each([1, 2, 20])("in %d partitions", (partitions) => {
  const series = seriesOf([
    [1, "b", 1],
    [2, "a", 10],
    [2, "b", 100],
    [2, "a", 1000],
    [3, "a", null],
  ]).repartition(partitions);
  const brief = (rows) => rows.map((row) => row.v);

  test("groupByCycle gives whole rows, with keys in order of first appearance", async () => {
    const groups = await series.groupByCycle({ key: "k" }).toArray();
    expect(groups.map(({ time, k, rows }) => [time / SECOND, k, brief(rows)])).toEqual([
      [1n, "b", [1]],
      [2n, "a", [10, 1000]],
      [2n, "b", [100]],
      [3n, "a", [null]],
    ]);
    expect(groups[0].rows).toEqual([{ time: SECOND, k: "b", v: 1 }]);
  });

  test.each([
    [
      "begin",
      "end",
      [
        [20, [10, 15]],
        [30, [20]],
      ],
    ],
    [
      "begin",
      "begin",
      [
        [10, [10, 15]],
        [20, [20]],
      ],
    ],
    [
      "end",
      "end",
      [
        [20, [15, 20]],
        [30, [30]],
      ],
    ],
    [
      "end",
      "begin",
      [
        [10, [15, 20]],
        [20, [30]],
      ],
    ],
  ])("groupByInterval with inclusion %s and rounding %s", async (inclusion, rounding, expected) => {
    const rows = seriesOf([5, 10, 15, 20, 30, 35].map((time) => [time, "a", time])).repartition(partitions);
    const groups = await rows.groupByInterval(ticks(10, 20, 30), { inclusion, rounding }).toArray();
    expect(groups.map(({ time, rows }) => [Number(time / SECOND), brief(rows)])).toEqual(expected);
  });

  test("a clock's ticks must increase, even over no rows, and one tick makes no interval", async () => {
    await expectFailure(
      () =>
        seriesOf([])
          .summarizeIntervals(ticks(1, 2, 2), s.count())
          .repartition(partitions)
          .count(),
      "INVALID_TIME",
      /twice/,
    );
    expect(await series.summarizeIntervals(ticks(2), s.count()).count()).toBe(0);
  });

  test("addWindows names its column after the window as it was written", async () => {
    const past = await column(series.addWindows(w.pastAbsoluteTime("1 s"), { key: "k" }), "window_past_1 s");
    expect(past.map(brief)).toEqual([[1], [10, 1000], [1, 100], [10, 1000], [10, 1000, null]]);
    expect((await column(series.addWindows(w.futureRows(2)), "window_future_rows_2")).map(brief)).toEqual([
      [1, 10],
      [10, 100],
      [100, 1000],
      [1000, null],
      [null],
    ]);
  });

  test("a row window of windowJoin counts from the right rows nearest to the left time", async () => {
    const sums = (window) =>
      column(ticks(0, 2, 9).windowJoin(series, window, s.sum("v")).repartition(partitions), "v_sum");
    expect(await sums(w.pastRows(2))).toEqual([0, 1100, 1000]);
    expect(await sums(w.futureRows(2))).toEqual([11, 110, 0]);
  });

  test("keepRows and deleteRows are opposites", async () => {
    expect(
      await column(
        series.keepRows((row) => row.v > 10),
        "v",
      ),
    ).toEqual([100, 1000]);
    expect(
      await column(
        series.deleteRows((row) => row.v > 10),
        "v",
      ),
    ).toEqual([1, 10, null]);
  });

  test("addColumns replaces in place, appends, and shows every function the original row", async () => {
    const added = series.addColumns({ twice: ["long", (row) => (row.v *= 2)], k: ["int", (row) => row.v] });
    expect(Object.entries(await added.first())).toEqual([
      ["time", SECOND],
      ["k", 1],
      ["v", 1],
      ["twice", 2n],
    ]);
    await expectFailure(() => series.addColumns({ time: ["long", () => 1n] }).count(), "INVALID_ARGUMENT", /setTime/);
  });

  test("addColumnsForCycle takes a list or a Map, and keeps the order of rows", async () => {
    const added = series.addColumnsForCycle(
      { size: ["int", (rows) => [rows.length]], last: ["boolean", (rows) => new Map([[rows.at(-1), true]])] },
      { key: "k" },
    );
    expect((await added.toArray()).map(({ v, size, last }) => [v, size, last])).toEqual([
      [1, 1, true],
      [10, 2, null],
      [100, 1, true],
      [1000, null, true],
      [null, 1, true],
    ]);
  });

  test("setTime sorts, and equal times keep their former order", async () => {
    const moved = series.setTime((row) => (row.k === "a" ? -1n : new Date(5)));
    expect((await moved.toArray()).map(({ time, v }) => [time, v])).toEqual([
      [-1n, 10],
      [-1n, 1000],
      [-1n, null],
      [5_000_000n, 1],
      [5_000_000n, 100],
    ]);
    await expectFailure(() => series.setTime(() => 5).count(), "INVALID_TIME", /bigint/);
  });

  test("mapBatches keeps the times, or takes new ones", async () => {
    const doubled = series.mapBatches(
      (batch) => ({ k: batch.getChild("k"), v: Float64Array.from(batch.getChild("v"), (v) => 2 * v) }),
      { schema: "v double, k string" },
    );
    expect((await doubled.toArray())[2]).toEqual({ time: 2n * SECOND, v: 200, k: "b" });
    const mirrored = series.mapBatches(
      (batch) => ({ time: [...batch.getChild("time")].flatMap((time) => [time, -time]) }),
      { schema: "time timestamp" },
    );
    expect(await seconds(mirrored)).toEqual([-3, -2, -2, -2, -1, 1, 2, 2, 2, 3]);
    await expectFailure(
      () => series.mapBatches(() => ({ v: [] }), { schema: "v int" }).count(),
      "FUNCTION_FAILED",
      /unlike lengths/,
    );
  });

  test("mapSeries sees each key's whole series, in order", async () => {
    const traced = series.mapSeries(
      (table) => ({ time: [table.get(0).time], trail: [[...table.getChild("v")].join()] }),
      { key: "k", schema: "time timestamp, trail string" },
    );
    expect(await traced.toArray()).toEqual([
      { time: SECOND, trail: "1,100" },
      { time: 2n * SECOND, trail: "10,1000," },
    ]);
  });
});

test("fill with a value takes any type, and refuses one that does not fit", async () => {
  const series = session.fromRows([[0, null, NaN]], { schema: "time long, n long, x double", timeUnit: "s" });
  expect(await series.fill("n", { method: "value", value: 2n ** 60n }).first()).toEqual({
    time: 0n,
    n: 2n ** 60n,
    x: NaN,
  });
  await expectFailure(() => series.fill("n", { method: "value", value: 0.5 }).count(), "INVALID_VALUE", /0\.5/);
});

test("a shift that needs nanoseconds makes time a long, and one out of range is an error", async () => {
  expect((await ticks(1).shift(w.inFuture("1us")).schema())[0].type).toBe("timestamp");
  expect(await ticks(1).shift(w.inPast("1ns")).toArray()).toEqual([{ time: SECOND - 1n }]);
  await expectFailure(() => ticks(9e9).shift(w.inFuture("9000d")).count(), "INVALID_TIME", /2262/);
});

test("expand widens begin and end", async () => {
  const options = {
    timeUnit: "s",
    begin: "1970-01-01 00:00:03",
    end: "1970-01-01 00:00:04",
    expand: { begin: "2s", end: "1s" },
  };
  expect(
    await seconds(
      session.fromRows(
        [0, 1, 4, 5].map((time) => ({ time })),
        options,
      ),
    ),
  ).toEqual([1, 4]);
});

test("a grid of absurd size is refused with its row count", async () => {
  await expectFailure(
    () => session.clock({ frequency: "1s", begin: "1970-01-01", end: "2030-01-01" }),
    "TOO_LARGE",
    /1,893,456,001 rows/,
    /maxRows/,
  );
  await expectFailure(
    () => ticks(0, 86_400).resample("1ns", s.count(), { gaps: true }).count(),
    "TOO_LARGE",
    /86,400,000,000,001 rows/,
  );
});

test("a random clock depends on its seed alone, and no step exceeds the frequency", async () => {
  const clock = (seed) => session.randomClock({ frequency: "1s", begin: "2024-01-01", end: "2024-01-01 01:00", seed });
  const times = await column(clock(7), "time");
  expect(await column(clock(7).repartition(11), "time")).toEqual(times);
  expect(await column(clock(8), "time")).not.toEqual(times);
  expect(times.slice(1).filter((time, i) => time <= times[i] || time - times[i] > SECOND)).toEqual([]);
  // The mean step is half the frequency.
  expect(times.length / 7200).toBeCloseTo(1, 1);
});

test("generate gives each tick its share of the ids, the same however it is cut", async () => {
  const series = session.generate({
    ...{ frequency: "1d", begin: "2024-01-01", end: "2024-01-31", ids: [1, 2, 3, 4], ratioOfCycleSize: 0.6, seed: 3 },
    columns: { x: (_, id, random) => id + random() },
  });
  const rows = await series.toArray();
  expect(await series.repartition(5).toArray()).toEqual(rows);
  expect([
    rows.length,
    new Set(rows.map(({ time, id }) => `${time} ${id}`)).size,
    new Set(rows.map(({ id }) => id)).size,
  ]).toEqual([93, 93, 4]);
  expect(rows.filter(({ id, x }) => Math.floor(x) !== id)).toEqual([]);
});
