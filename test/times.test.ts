import { local } from "sparkflint";
import { expect, test } from "vitest";
import { expectFailure } from "./support/assertions.js";

const nanos = (iso, extra = 0n) => BigInt(Date.parse(iso)) * 1_000_000n + extra;
const seriesOf = (values, type, options = {}) =>
  local().fromRows(
    values.map((time) => ({ time })),
    { ...(type && { schema: `time ${type}` }), ...options },
  );
const timesOf = async (...args) => (await seriesOf(...args).toArray()).map(({ time }) => time);
const BERLIN = { timeZone: "Europe/Berlin" };

test.each([
  ["2024-03-01T09:30:00.25-05:00", "string", {}, nanos("2024-03-01T14:30:00.250Z"), "timestamp"],
  ["2024-03-01 9:30 +0530", "string", BERLIN, nanos("2024-03-01T04:00Z"), "timestamp"],
  ["20240301", "string", {}, nanos("2024-03-01T00:00Z"), "timestamp"],
  ["2024-07-01 12:00", "string", BERLIN, nanos("2024-07-01T10:00Z"), "timestamp"],
  ["2024-10-27 02:30", "string", BERLIN, nanos("2024-10-27T00:30Z"), "timestamp"],
  ["2018-11-04", "date", { timeZone: "America/Sao_Paulo" }, nanos("2018-11-04T03:00Z"), "timestamp"],
  ["2024-07-01 12:00", "timestamp_ntz", BERLIN, nanos("2024-07-01T10:00Z"), "timestamp"],
  ["1969-12-31T23:59:59.999999Z", "timestamp", BERLIN, -1000n, "timestamp"],
  ["2024-03-01T00:00:00.123456789Z", undefined, {}, nanos("2024-03-01T00:00Z", 123_456_789n), "long"],
  ["13.01.2024 10:00", "string", { dateFormat: "dd.MM.yyyy HH:mm" }, nanos("2024-01-13T10:00Z"), "timestamp"],
  ["1/13/2024 12:05 AM", "string", { dateFormat: "M/d/yyyy h:mm a" }, nanos("2024-01-13T00:05Z"), "timestamp"],
  ["5 Mar 2024T1", "string", { dateFormat: "d MMM yyyy'T'H" }, nanos("2024-03-05T01:00Z"), "timestamp"],
  ["31.12.99", "string", { dateFormat: "dd.MM.yy" }, nanos("2099-12-31T00:00Z"), "timestamp"],
  [20170101, "int", { dateFormat: "yyyyMMdd" }, nanos("2017-01-01T00:00Z"), "timestamp"],
  [-1_700_000_000_123, undefined, { timeUnit: "ms" }, -1_700_000_000_123_000_000n, "timestamp"],
  [3, "short", { timeUnit: "DAYS" }, nanos("1970-01-04T00:00Z"), "timestamp"],
  [1.3, "float", { timeUnit: "s" }, 1_300_000_000n, "long"],
  [-1234.5677, "float", { timeUnit: "ms" }, -1_234_567_700n, "long"],
  [1_700_000_128, "float", { timeUnit: "s" }, 1_700_000_128_000_000_000n, "long"],
  [1700000000.123, "double", { timeUnit: "s" }, 1_700_000_000_123_000_000n, "long"],
  ["1700000000.123456789", "decimal(20,9)", { timeUnit: "s" }, 1_700_000_000_123_456_789n, "long"],
  [2n ** 63n - 1n, "long", { timeUnit: "ns" }, 2n ** 63n - 1n, "long"],
  [new Date("1950-06-01T00:00:00.001Z"), undefined, {}, nanos("1950-06-01T00:00:00.001Z"), "timestamp"],
])("%s as %s with %o", async (value, type, options, expected, expectedType) => {
  expect(await timesOf([value], type, options)).toEqual([expected]);
  expect((await seriesOf([value], type, options).schema())[0].type).toBe(expectedType);
});

test.each([
  [null, "timestamp", {}, /"time" holds a null/],
  [NaN, "double", { timeUnit: "s" }, /holds NaN/],
  ["2023-02-29", "string", {}, /"2023-02-29".*dateFormat/],
  ["2024-03-31 02:30", "string", BERLIN, /Europe\/Berlin/],
  ["9999-12-31", "timestamp", {}, /1677 to 2262/],
  [1_700_000_000_000, "long", { timeUnit: "s" }, /Check timeUnit/],
])("%s as %s is an error that names the way to drop it", async (value, type, options, pattern) => {
  await expectFailure(() => timesOf([value], type, options), "INVALID_TIME", pattern, /invalidTimes: "drop"/);
  expect(await timesOf([value], type, { ...options, invalidTimes: "drop" })).toEqual([]);
});

test.each([
  [1_700_000_000, '"s"'],
  [1_700_000_000_000, '"ms"'],
  [1_700_000_000_000_000, '"us"'],
  [20170101, '"yyyyMMdd"'],
])("%s with no unit proposes %s", (value, proposal) =>
  expectFailure(() => timesOf([value]), "TIME_UNIT_REQUIRED", proposal),
);

test("a time that is finer than a timestamp is kept by the cure that its error names", async () => {
  const text = "1970-01-01 00:00:01.000000001";
  await expectFailure(() => timesOf([text], "string", { timeUnit: "s" }), "INVALID_TIME", 'timeUnit: "ns"');
  expect(await timesOf([text], "string", { timeUnit: "ns" })).toEqual([1_000_000_001n]);
  await expectFailure(() => timesOf(["1.000000001"], "string", { timeUnit: "s" }), "INVALID_TIME", "decimal(38,18)");
  expect(await timesOf(["1.000000001"], "decimal(38,18)", { timeUnit: "s" })).toEqual([1_000_000_001n]);
});

test("our own long time needs no unit, and takes no other", async () => {
  const session = local();
  const ours = session.fromRows([{ time: 7n }], { timeUnit: "ns" });
  expect(await session.fromDF(ours.toDF()).toArray()).toEqual([{ time: 7n }]);
  expect(await session.fromArrow(await ours.collect()).toArray()).toEqual([{ time: 7n }]);
  await expectFailure(
    () => session.fromDF(ours.toDF(), { timeUnit: "s" }).count(),
    "INVALID_ARGUMENT",
    /declares its unit/,
  );
});

test("begin is included and end is not, in the given zone", async () => {
  const hours = [0, 1, 2, 3].map((hour) => new Date(Date.UTC(2024, 0, 1, hour)));
  const expected = [nanos("2024-01-01T01:00Z"), nanos("2024-01-01T02:00Z")];
  expect(await timesOf(hours, undefined, { begin: "2024-01-01 02:00", end: "2024-01-01 04:00", ...BERLIN })).toEqual(
    expected,
  );
  expect(await timesOf(hours, undefined, { begin: hours[1], end: expected[1] + 1n, ...BERLIN })).toEqual(expected);
});

test("a timestamp and a long mix in a join, which keeps the left type", async () => {
  const session = local();
  const left = session.fromRows([{ time: new Date(1) }]);
  const right = session.fromRows(
    [999_999n, 1_000_001n].map((time) => ({ time, v: time })),
    { timeUnit: "ns" },
  );
  expect(await left.asofJoin(right).toArray()).toEqual([{ time: 1_000_000n, v: 999_999n }]);
  expect((await left.asofJoin(right).schema())[0].type).toBe("timestamp");
});

test("sequence orders equal times, even when it is left out of the columns", async () => {
  const rows = [
    [1, 10n, "d"],
    [1, -3n, "b"],
    [0, 99n, "a"],
    [1, 9n, "c"],
    [1, 10n, "e"],
  ].map(([time, n, v]) => ({ time, n, v }));
  const series = local()
    .fromRows(rows, { timeUnit: "s", sequence: "n", columns: ["v"], isSorted: true })
    .repartition(2);
  expect((await series.toArray()).map(({ v }) => v).join("")).toBe("abcde");
});

test("text that looks like a date, but is read as nanoseconds, gives a warning", async () => {
  const codes = [];
  const session = local({ onWarning: ({ code }) => codes.push(code) });
  const rows = await session.fromRows([{ time: "20240102" }, { time: "7" }], { timeUnit: "ns" }).toArray();
  expect([rows, codes]).toEqual([[{ time: 7n }, { time: 20_240_102n }], ["SUSPECT_TIME"]]);
});

test("bigints that can only be nanoseconds need no unit", async () => {
  expect(await timesOf([1_700_000_000_000_000_001n])).toEqual([1_700_000_000_000_000_001n]);
});
