// Local times that clocks show twice, or never. Paris turned back from 03:00 to 02:00 at 01:00 UTC on 2023-10-29.
import { local } from "sparkflint";
import { expect, test } from "vitest";
import { expectFailure } from "./support/assertions.js";
import { readCsvBytes, withWarnings } from "./support/csv-tasks.js";

const PARIS = { timeZone: "Europe/Paris" };
const utcClock = ({ time }) => new Date(Number(time / 1_000_000n)).toISOString().slice(11, 16);

/** Each row is a clock, and may have a key after it. */
function clocksOf(rows, options, pieceBytes, day = "2023-10-29") {
  const lines = rows.split(" ").map((row) => `${day} ${row.slice(0, 5)},${row.slice(5) || "A"}\n`);
  return readCsvBytes(`time,k\n${lines.join("")}`, { ...PARIS, ...options }, pieceBytes)
    .map(utcClock)
    .join(" ");
}

test.each([
  ["hours", "01:00 02:00 02:00 03:00", "23:00 00:00 01:00 02:00"],
  ["half hours", "01:30 02:00 02:30 02:00 02:30 03:00", "23:30 00:00 00:30 01:00 01:30 02:00"],
  ["the newest first", "03:00 02:30 02:00 02:30 02:00 01:30", "02:00 01:30 01:00 00:30 00:00 23:30"],
  ["hours, the newest first", "03:00 02:00 02:00 01:00", "02:00 01:00 00:00 23:00"],
  ["keys in each hour", "01:00A 01:00B 02:00A 02:00B 02:00A 02:00B", "23:00 23:00 00:00 00:00 01:00 01:00"],
  ["key after key", "02:00A 02:00A 03:00A 01:00B 02:00B 02:00B", "00:00 01:00 02:00 23:00 00:00 01:00"],
  ["ticks a little out of order", "02:10 02:09 02:58 02:01 02:30 03:01", "00:10 00:09 00:58 01:01 01:30 02:01"],
])("infer tells the hours apart in %s, in pieces of any size", (_, rows, expected) => {
  for (const pieceBytes of [7, 40, 1 << 20])
    expect(clocksOf(rows, { repeatedTimes: "infer" }, pieceBytes)).toBe(expected);
});

test.each([
  ["one pass", "01:30 02:00 02:30 03:00"],
  ["rows sorted by their clock", "02:00 02:00 02:30 02:30"],
  ["keys sorted within a clock", "01:00A 01:00B 02:00A 02:00A 02:00B 02:00B"],
  ["two keys in one pass", "01:00A 01:00B 02:00A 02:00B 03:00A 03:00B"],
])("infer does not guess at %s", (_, rows) =>
  expectFailure(
    () => clocksOf(rows, { repeatedTimes: "infer" }),
    "INVALID_TIME",
    /does not tell.*"earlier" or "later"/,
  ),
);

test("infer does not take whole numbers for a key beside text that varies", () => {
  const rows = ["A,2", "A,3", "B,2", "B,3"].map((row) => `2023-10-29 02:00,${row}\n`);
  const read = () => readCsvBytes(`time,k,v\n${rows.join("")}`, { ...PARIS, repeatedTimes: "infer" });
  return expectFailure(read, "INVALID_TIME", /does not tell/);
});

test("the default takes the earlier hour and warns; a choice does not", () => {
  const read = (repeatedTimes, rows = "02:30") => withWarnings(() => clocksOf(rows, { repeatedTimes }));
  expect(read()).toEqual([
    "00:30",
    [expect.objectContaining({ message: expect.stringMatching(/repeatedTimes: "infer"/) })],
  ]);
  expect([read("earlier"), read("later"), read(undefined, "01:59 03:00")]).toEqual([
    ["00:30", []],
    ["01:30", []],
    ["23:59 02:00", []],
  ]);
  return expectFailure(() => read("error"), "INVALID_TIME", /line 2.*show twice/);
});

test("a skipped time is an error, or the first instant after the gap", async () => {
  const read = (options) => clocksOf("01:59 02:00 02:30 03:15", options, undefined, "2023-03-26");
  await expectFailure(read, "INVALID_TIME", /line 3.*skippedTimes: "shift"/);
  expect(read({ skippedTimes: "shift" })).toBe("00:59 01:00 01:00 01:15");
});

test("the options hold for any source, but for infer", async () => {
  const clockOf = async (time, options) =>
    utcClock(
      await local()
        .fromRows([{ time }], { schema: "time timestamp_ntz", ...PARIS, ...options })
        .first(),
    );
  expect(await clockOf("2023-10-29 02:30", { repeatedTimes: "later" })).toBe("01:30");
  expect(await clockOf("2023-03-26 02:30", { skippedTimes: "shift" })).toBe("01:00");
  await expectFailure(() => clockOf("2023-03-26 02:30"), "INVALID_TIME", /skippedTimes/);
  await expectFailure(() => clockOf("2023-10-29 02:30", { repeatedTimes: "infer" }), "INVALID_TIME", /CSV and JSON/);
});
