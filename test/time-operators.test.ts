// What the cases and the random chains leave out: bounds of other types, errors, warnings, and how much is read.
import { local, summarizers as s, windows as w } from "sparkflint";
import { describe, expect, test } from "vitest";
import { fuse } from "../src/client/backend/nodes.js";
import { describeQuery } from "../src/client/local/run-query.js";
import { regrid } from "../src/engine/operators/regrid.js";
import { integrate } from "../src/engine/operators/integrate.js";
import { planOfCall } from "../src/engine/sql/call.js";
import { parseFields } from "../src/engine/types/ddl.js";
import { expectClose, expectFailure } from "./support/assertions.js";

const session = local();
const timeZone = "America/New_York";
const nanos = (iso: string): bigint => BigInt(Date.parse(iso)) * 1_000_000n;
const bySecond = (rows: unknown[][], columns = "x double") =>
  session.fromRows(rows, { schema: `time long, ${columns}`, timeUnit: "s" });
const column = async (series, name: string) => (await series.toArray()).map((row) => row[name]);

describe("buckets of an hour in Singapore, which has left its offset of 1970", () => {
  const series = session.fromRows([{ time: "2024-02-05 01:15Z", x: 1 }]);
  const singapore = { timeZone: "Asia/Singapore" };

  test.each([
    [undefined, "2024-02-05T01:00Z"],
    ["elapsed", "2024-02-05T00:30Z"],
  ])("with align %s start at %s, and so do chunks, which open either way", async (align, start) => {
    expect(await column(series.resample("1h", s.count(), { ...singapore, align }), "time")).toEqual([nanos(start)]);
    const chunks = series.toChunks({ span: "1h", ...singapore, align });
    expect(await column(chunks, "time")).toEqual([nanos(start)]);
    expect(await session.fromChunks(chunks).toArray()).toEqual(await series.toArray());
  });
});

test("an offset finer than a timestamp gives times in nanoseconds", async () => {
  const series = session
    .fromRows([{ time: "2024-01-02 12:00Z" }])
    .resample("1d", s.count(), { offset: "1ns", timeZone });
  expect((await series.schema())[0].type).toBe("long");
  expect(await column(series, "time")).toEqual([nanos("2024-01-02T05:00Z") + 1n]);
});

test("weekStart warns where the frequency is not in weeks", async () => {
  const warnings = [];
  const onWarning = ({ code }) => warnings.push(code);
  await bySecond([[1, 1]])
    .resample("1w", s.count(), { weekStart: 7 })
    .toArray({ onWarning });
  expect(warnings).toEqual([]);
  await bySecond([[1, 1]])
    .resample("7d", s.count(), { weekStart: 7 })
    .toArray({ onWarning });
  expect(warnings).toEqual(["IGNORED_OPTION"]);
});

describe("between", () => {
  const series = bySecond([1, 2, 3, 4].map((time) => [time, time]));

  test("takes a Date and a bigint", async () => {
    expect(await column(series.between(new Date(2000), 4_000_000_000n), "x")).toEqual([2, 3]);
    expect(await column(series.between(null, null), "x")).toEqual([1, 2, 3, 4]);
    expect(await series.between(0n, 0n).resample("1s", s.count(), { gaps: true }).count()).toBe(0);
  });

  /** The least and the greatest second that the one table gives. */
  function secondsRead(result): number[] {
    const { plan } = fuse(result.node, () => false);
    const [bounds] = describeQuery({ plan, schemas: [parseFields("time long, x double")] }).times;
    return bounds.map(Number).map((bound) => (Math.abs(bound) > 1e9 ? bound * Infinity : bound));
  }

  test("lets a source read only what the kept rows take", () => {
    const kept = (input) => input.between(1000_000_000_000n, 2000_000_000_000n);
    expect(secondsRead(kept(series))).toEqual([1000, 1999]);
    expect(secondsRead(kept(series.summarizeWindows(w.inPast("1min"), s.count())))).toEqual([940, 1999]);
    expect(secondsRead(kept(series.addSummaryColumns(s.count())))).toEqual([-Infinity, 1999]);
    expect(secondsRead(kept(series).keepRows(() => true))).toEqual([1000, 1999]);
    expect(secondsRead(kept(series).merge(series))).toEqual([-Infinity, Infinity]);
  });

  test("in SQL, reads a DATE as a WHERE on its table's column does", () => {
    const boundFor = (type: string) =>
      planOfCall({
        function: "flint_between",
        args: [{ name: "end", value: "2024-01-03", asInstant: "2024-01-03 05:00:00Z" }],
        session: { timeZone, flintTimeZone: "", isCaseSensitive: false },
        schemas: [parseFields(`time ${type}`)],
      }).plan.at(-1).args.end;
    expect([boundFor("timestamp"), boundFor("timestamp_ntz")]).toEqual(["2024-01-03 05:00:00Z", "2024-01-03"]);
  });
});

test("betweenTimes takes 24:00 as its end, and lists as text", async () => {
  const series = session.fromRows(
    ["01 23:59", "02 00:00", "02 23:00", "03 23:00"].map((time, x) => ({ time: `2024-01-${time}`, x })),
  );
  const options = { weekdays: "1, 2,3", holidays: "2024-01-03, 2024-12-25" };
  expect(await column(series.betweenTimes("23:00", "24:00", options), "x")).toEqual([0, 2]);
});

describe.each([1, 4])("in %i ranges", (ranges) => {
  const of = (...values: (number | null)[]) => bySecond(values.map((x, at) => [10 * at, x])).repartition(ranges);

  test("an infinity counts in the buckets in which it holds, and in no other", async () => {
    const series = of(1, Infinity, -Infinity, 2, 2);
    expect(await column(series.integrate("10s", "x"), "x_integral")).toEqual([10, Infinity, -Infinity, 20]);
    expect(await column(series.integrate("1h", "x"), "x_twap")).toEqual([null]);
    expect(await column(series.integrate("10s", "x", { method: "linear" }), "x_twap")).toEqual([
      Infinity,
      null,
      -Infinity,
      2,
    ]);
  });

  test("areas that cancel leave the small one, and a constant is its own mean", async () => {
    expect(await column(of(1e20, 1, -1e20, 0).integrate("1h", "x"), "x_integral")).toEqual([10]);
    const means = await column(of(0.1, 0.1, 0.1, 0.1).integrate("7s", "x", { method: "linear" }), "x_twap");
    expect(means).toEqual([0.1, 0.1, 0.1, 0.1, 0.1]);
  });

  test("a spline feels a value that is many knots away", async () => {
    // Away from a spike, the slopes of an even spline shrink by 2 − √3 at each knot.
    const flat = Array.from({ length: 200 }, (_, at) => [10 * at, at === 0 ? 1e60 : 0]);
    const series = bySecond([...flat, [805, null], [815, null]]).repartition(ranges);
    const [near, far] = (await column(series.fill("x", { method: "spline" }), "x")).filter(Boolean).slice(1);
    expect(Math.abs(near)).toBeGreaterThan(1e12);
    expectClose(far / near, Math.sqrt(3) - 2);
  });

  test("a spline needs finite values on both sides", async () => {
    expect(await column(of(null, 1, null, 3, NaN).fill("x", { method: "spline" }), "x")).toEqual([null, 1, 2, 3, null]);
    expect(await column(of(1, null, 3, 4, Infinity).fill("x", { method: "spline" }), "x")).toEqual([
      1,
      null,
      3,
      4,
      Infinity,
    ]);
  });
});

test("a range takes no rows but its own and a little more, however long the bucket", () => {
  const served = { begin: nanos("2024-01-01T00:00Z"), end: nanos("2024-01-02T00:00Z") };
  const schema = parseFields("time timestamp, x double");
  for (const [operator, args] of [
    [regrid, { columns: "x", method: "linear" }],
    [integrate, { column: "x" }],
  ]) {
    const [bound] = operator.prepare({ frequency: "1year", ...args })([schema]);
    expect(bound.needs(served)[0].filter(({ digest }) => !digest)).toEqual([{ span: served }]);
  }
});

const day = bySecond(
  [
    [0, 1, "a"],
    [86_400, 2, "b"],
  ],
  "x double, hour string",
);
const calendar = (options) => session.calendar({ begin: "2024-01-01", end: "2025-01-01", at: "09:00", ...options });

test.each([
  [() => day.between("2024-03-10 02:30", null, { timeZone }), "INVALID_ARGUMENT", /02:30".*New_York skip/],
  [() => day.between("2024-02", "2024-01"), "INVALID_ARGUMENT", /Swap them/],
  [() => day.between(1700000000, null), "INVALID_ARGUMENT", /begin is 1700000000/],
  [() => day.between(new Date(NaN), null), "INVALID_ARGUMENT", /begin is an invalid Date/],
  [() => day.resample("1d", s.count(), { offset: 17 }), "INVALID_DURATION", /with a unit/],
  [() => day.resample("1w", s.count(), { weekStart: 7n }), "INVALID_ARGUMENT", /is the bigint 7/],
  [() => day.betweenTimes("9h30", "16:00"), "INVALID_ARGUMENT", /from is "9h30".*"09:30"/],
  [() => day.betweenTimes("24:00", "01:00"), "INVALID_ARGUMENT", /from is "24:00"/],
  [() => day.betweenTimes("09:30", "16:00", { weekdays: [0] }), "INVALID_ARGUMENT", /1 for Monday to 7 for Sunday/],
  [() => day.betweenTimes("09:30", "16:00", { holidays: ["2024-02-30"] }), "INVALID_ARGUMENT", /a date as text/],
  [() => day.addTimeParts("week"), "INVALID_ARGUMENT", /"weekday"/],
  [() => day.addTimeParts("hour"), "NAME_CLASH", /"hour"/],
  [() => calendar({ at: [] }), "INVALID_ARGUMENT", /not empty/],
  [() => calendar({ end: "3000-01-01" }), "INVALID_TIME", /1677 to 2262/],
  [() => calendar({ maxRows: 100 }), "TOO_LARGE", /366 rows/],
  [() => day.resample("1h", s.count(), { gaps: "some" }), "INVALID_ARGUMENT", /true, false or "all"/],
  [() => day.resample("1d", s.count(), { offset: "1month" }), "INVALID_DURATION", /no fixed length/],
  [() => day.regrid("1h", "x"), "INVALID_ARGUMENT", /method is missing/],
  [() => day.regrid("1h", "hour", { method: "linear" }), "TYPE_MISMATCH", /needs numbers/],
  [() => day.regrid("1h", "hour", { method: "forward", key: "hour" }), "NAME_CLASH", /"hour"/],
  [() => day.regrid("1M", "x", { method: "forward" }), "INVALID_DURATION", /"1min".*"1month"/],
  [() => day.regrid("1ns", "x", { method: "forward", timeZone }), "TOO_LARGE", /86,400,000,000,001 rows.*maxRows/],
  [() => day.integrate("1us", "x"), "TOO_LARGE", /integrate's grid.*longer frequency/],
  [() => day.fill("hour", { method: "spline" }), "TYPE_MISMATCH", /needs numbers/],
])("%s is refused", async (make, code, pattern) => {
  await expectFailure(() => make().toArray(), code, pattern);
});

/** Key k has rows at 0 s and at k + 1 seconds. */
const tenKeys = bySecond(
  Array.from({ length: 20 }, (_, row) => [row < 10 ? 0 : row - 9, 1, row % 10]),
  "x double, k int",
);

test.each([
  ["regrid", 65, (series, options) => series.regrid("1s", "x", { method: "forward", ...options })],
  ["integrate", 55, (series, options) => series.integrate("1s", "x", options)],
  ["resample", 110, (series, options) => series.resample("1s", s.count(), { gaps: "all", ...options })],
])("%s counts its %i rows for all keys against maxRows, whatever the ranges", async (_, rows, grid) => {
  for (const series of [tenKeys, tenKeys.repartition(5)]) {
    expect(await grid(series, { key: "k", maxRows: rows }).count()).toBe(rows);
    const tooMany = () => grid(series, { key: "k", maxRows: rows - 1 }).count();
    await expectFailure(tooMany, "TOO_LARGE", `10 keys would have ${rows} rows`);
  }
});

test("with gaps: true, maxRows bounds one key's buckets, as it always has", async () => {
  expect(await tenKeys.resample("1s", s.count(), { key: "k", gaps: true, maxRows: 11 }).count()).toBe(65);
});
