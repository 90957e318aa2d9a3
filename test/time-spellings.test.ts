// Times as systems print them. The expected instants are written out in ISO 8601, and read by Date.
import { local } from "sparkflint";
import { expect, test } from "vitest";
import { expectFailure } from "./support/assertions.js";
import { readCsvBytes } from "./support/csv-tasks.js";

const nanos = (iso) => BigInt(Date.parse(`${iso}Z`)) * 1_000_000n;
const timesOf = (cells, options) =>
  readCsvBytes(`time,v\n${cells.map((cell) => `"${cell}",1\n`).join("")}`, options).map(({ time }) => time);
const HALF_PAST = "2024-01-22T09:30";

test.each([
  ["2024.01.22D09:30:00.123000000", "yyyy.MM.dd'D'HH:mm:ss.SSSSSSSSS", `${HALF_PAST}:00.123`],
  ["2024-01-22D09:30:00", "yyyy-MM-dd'D'HH:mm:ss", HALF_PAST],
  ["2024.02m", "yyyy.MM'm'", "2024-02-01T00:00"],
  ["20240122-09:30:00.123", "yyyyMMdd-HH:mm:ss.SSS", `${HALF_PAST}:00.123`],
  ["20240122-04:30-05", "yyyyMMdd-HH:mmX", HALF_PAST],
  ["20240122  04:30:00 US/Eastern", "yyyyMMdd HH:mm:ss VV", HALF_PAST],
  ["2024-07-22 11:30:00 Europe/Paris", "yyyy-MM-dd HH:mm:ss z", "2024-07-22T09:30"],
  ["20240122 18:30:00 Japan", "yyyyMMdd HH:mm:ss VV", HALF_PAST],
  ["2024-01-22T10:30+01:00[Europe/Paris]", "yyyy-MM-dd'T'HH:mmXXX'['VV']'", HALF_PAST],
  ["2024-01-22 04:30:00 EST", "yyyy-MM-dd HH:mm:ss z", HALF_PAST],
  ["1/22/2024 4:30 AM ET", "M/d/yyyy h:mm a z", HALF_PAST],
  ["Apr  1, 2021 11:05:07.250000000 CEST", "MMM d, yyyy HH:mm:ss.SSSSSSSSS z", "2021-04-01T09:05:07.250"],
  ["2024-01-22 17:30:00.5 +0800 CST", "yyyy-MM-dd HH:mm:ss.S Z z", `${HALF_PAST}:00.500`],
  ["2024-01-22 12:30:00 +0300 +03 m=+0.001", "yyyy-MM-dd HH:mm:ss Z z", HALF_PAST],
  [
    "Mon Jan 22 2024 10:30:00 GMT+0100 (Central European Standard Time)",
    "EEE MMM dd yyyy HH:mm:ss 'GMT'Z (zzzz)",
    HALF_PAST,
  ],
  ["Mon Jan 22 10:30:00 CET 2024", "EEE MMM dd HH:mm:ss z yyyy", HALF_PAST],
  ["Tue Jan  2 09:30:00 2024", "EEE MMM d HH:mm:ss yyyy", "2024-01-02T09:30"],
  ["Mon 22 Jan 2024 01:30:00 AM PST", "EEE dd MMM yyyy hh:mm:ss a z", HALF_PAST],
  ["Mon Jan 22 09:30:00 PM UTC 2024", "EEE MMM dd hh:mm:ss a z yyyy", "2024-01-22T21:30"],
  ["Mon Jan 22 10:30:00 2024 +0100", "EEE MMM dd HH:mm:ss yyyy Z", HALF_PAST],
  ["[22/Jan/2024:10:30:00 +0100]", "'['dd/MMM/yyyy:HH:mm:ss Z']'", HALF_PAST],
  ["22JAN24:09:30:00", "ddMMMyy:HH:mm:ss", HALF_PAST],
  ["22-JAN-24 09.30.00.250000 PM", "dd-MMM-yy hh.mm.ss.SSSSSS a", "2024-01-22T21:30:00.250"],
  ["2024-01-22_09-30-00", "yyyy-MM-dd_HH-mm-ss", HALF_PAST],
  ["20240122 093000250", "yyyyMMdd HHmmssSSS", `${HALF_PAST}:00.250`],
  ["20240122;093000", "yyyyMMdd;HHmmss", HALF_PAST],
  ["Jan 22 2024  9:30:00:250AM", "MMM d yyyy h:mm:ss:SSSa", `${HALF_PAST}:00.250`],
  ["Jan 22, 2024 @ 09:30:00.000", "MMM d, yyyy @ HH:mm:ss.SSS", HALF_PAST],
  ["2024:01:22 09:30:00", "yyyy:MM:dd HH:mm:ss", HALF_PAST],
  ["2024年1月22日 9:30", "yyyy年M月d日 H:mm", HALF_PAST],
  ["2024/1/22 下午 03:30:00", "yyyy/M/d hh:mm:ss a", "2024-01-22T15:30"],
  ["22/01/2024, 9:30:00 p. m.", "dd/MM/yyyy, h:mm:ss a", "2024-01-22T21:30"],
  ["1/22/2024, 9:30:00\u202fAM", "M/d/yyyy, h:mm:ss a", HALF_PAST],
  ["22. März 2024", "dd. MMMM yyyy", "2024-03-22T00:00"],
  ["22-dic-2024", "dd-MMM-yyyy", "2024-12-22T00:00"],
  ["Mon Jan 22 10:30:00 GMT+01:00 2024", "EEE MMM dd HH:mm:ss z yyyy", HALF_PAST],
  ["2024-07-22 05:30 AM Eastern Standard Time", "yyyy-MM-dd hh:mm a zzzz", "2024-07-22T09:30"],
  ["2024-01-22 10:30 (UTC+01:00)", "yyyy-MM-dd HH:mm (O)", HALF_PAST],
  ["2024/01/22-09:30:00.250", "yyyy/MM/dd-HH:mm:ss.SSS", `${HALF_PAST}:00.250`],
  ["20240122:0930", "yyyyMMdd:HHmm", HALF_PAST],
  ["20240122093000Z", "yyyyMMddHHmmssX", HALF_PAST],
  ["T2 2024", "'T'Q yyyy", "2024-04-01T00:00"],
  ["2024Mar", "yyyyMMM", "2024-03-01T00:00"],
  ["2024-01-22 04:30 - 05:30 EST", "yyyy-MM-dd HH:mm", HALF_PAST],
  ["2024-Q2", "yyyy-'Q'Q", "2024-04-01T00:00"],
  ["Q4 2023", "QQQ yyyy", "2023-10-01T00:00"],
  ["2024M03", "yyyy'M'MM", "2024-03-01T00:00"],
  ["2024 MAR", "yyyy MMM", "2024-03-01T00:00"],
  ["2020-W53", "YYYY-'W'ww", "2020-12-28T00:00"],
  ["2025-W01-2", "YYYY-'W'ww-e", "2024-12-31T00:00"],
  ["2024-366", "yyyy-DDD", "2024-12-31T00:00"],
  ["2023-12-31 24:00:00", "yyyy-MM-dd HH:mm:ss", "2024-01-01T00:00"],
  ["22.01.2024 09:30 - 22.01.2024 10:30", "dd.MM.yyyy HH:mm - dd.MM.yyyy HH:mm", HALF_PAST],
  ["22/01/2024 10:30:00 (CET) - 22/01/2024 11:30:00 (CET)", "dd/MM/yyyy HH:mm:ss (z)", HALF_PAST],
  ["2024-01-22 09:30 - 10:30", "yyyy-MM-dd HH:mm", HALF_PAST],
  ["2024-01-22T09:30Z/PT1H", "yyyy-MM-dd'T'HH:mmX", HALF_PAST],
  ["[2024-01-22, 2024-01-29)", "yyyy-MM-dd", "2024-01-22T00:00"],
])("%s is read by itself, and with the pattern %s", (cell, dateFormat, expected) => {
  expect([...timesOf([cell]), ...timesOf([cell], { dateFormat })]).toEqual([nanos(expected), nanos(expected)]);
});

test.each([
  ["2024-01-22T15:00:00+05:30", HALF_PAST],
  ["2024-01-22 06:00:00.25-03:30", `${HALF_PAST}:00.250`],
  ["/Date(1705915800000+0100)/", HALF_PAST],
  ["22.07.2024 11:30 - 22.07.2024 11:45 (CET/CEST)", "2024-07-22T09:30"],
  ["22.07.2024 11:30 - 22.07.2024 11:45 (CET)", "2024-07-22T09:30"],
  ["1/22/2024 1:00 - 2:00 PM", "2024-01-22T13:00"],
  ["1/22/2024 11:30 - 12:30 PM", "2024-01-22T11:30"],
  ["1/22/2024 12:00 - 1:00 AM", "2024-01-22T00:00"],
  ["1/22/2024 11:00 - 12:00 AM", "2024-01-22T23:00"],
])("%s is %s", (cell, expected) => {
  expect(timesOf([cell])).toEqual([nanos(expected)]);
});

test.each([
  "22 jui 2024",
  "2024-01-22T09:30:00+19:00",
  "2024-01-22T09:30:00+01:60",
  "2023-12-31 24:30",
  "2021-W53",
  "2023-366",
  "2024-Q5",
  "Jan 22 09:30:00",
  "2024-01-22 09:30 XYZ",
  "2024-01-22 09:30 Europe/Nowhere",
  "2024-01-22-09:30",
  "2024-01-22 - soon",
])("%s is no time", (cell) => expectFailure(() => timesOf([cell]), "INVALID_TIME", /line 2/));

test.each([
  ["CST", "America/Chicago", "15:30"],
  ["CST", "Asia/Shanghai", "01:30"],
  ["IST", "Asia/Kolkata", "04:00"],
  ["IST", "Europe/Dublin", "08:30"],
  ["PST", "Asia/Manila", "01:30"],
])("in July, %s in %s is at %s UTC", (letters, timeZone, clock) => {
  expect(timesOf([`2024-07-22 09:30 ${letters}`], { timeZone })).toEqual([nanos(`2024-07-22T${clock}`)]);
});

test.each([
  ["CST", "UTC"],
  ["CST", "America/New_York"],
  ["IST", "Europe/London"],
])("%s in %s is asked about", (letters, timeZone) =>
  expectFailure(
    () => timesOf([`2024-07-22 09:30 ${letters}`], { timeZone }),
    "INVALID_TIME",
    /several zones.*timeZone: "A/,
  ),
);

test.each([
  ["202401220930", "yyyyMMddHHmm", HALF_PAST],
  ["20240122093000", "yyyyMMddHHmmss", HALF_PAST],
  ["20240122093000250", "yyyyMMddHHmmssSSS", `${HALF_PAST}:00.250`],
  ["2024012209", "yyyyMMddHH", "2024-01-22T09:00"],
  ["192607", "yyyyMM", "1926-07-01T00:00"],
  ["2024", "yyyy", "2024-01-01T00:00"],
  ["22012024", "ddMMyyyy", "2024-01-22T00:00"],
  ["990122", "yyMMdd", "2099-01-22T00:00"],
  ["2401220930", "yyMMddHHmm", HALF_PAST],
  ["220120240930", "ddMMyyyyHHmm", HALF_PAST],
  ["20240122093000250000", "yyyyMMddHHmmssSSSSSS", `${HALF_PAST}:00.250`],
  ["2024.03", "yyyy.MM", "2024-03-01T00:00"],
])("%s is advised as %s, and never as an epoch", async (cell, pattern, expected) => {
  const { parts } = await expectFailure(() => timesOf([cell]), "TIME_UNIT_REQUIRED");
  expect(parts.filter(({ value }) => value)).toEqual([{ option: "dateFormat", value: pattern }]);
  expect(timesOf([cell], { dateFormat: pattern })).toEqual([nanos(expected)]);
});

test.each([
  ["45306", "2024-01-15T00:00"],
  ["45306.39583", "2024-01-15T09:30"],
  ["45306.3958333333", "2024-01-15T09:30"],
  ["45306.395836227", "2024-01-15T09:30:00.250"],
  ["45306.001", "2024-01-15T00:01:26.400"],
  ["59", "1900-02-28T00:00"],
  ["61", "1900-03-01T00:00"],
])("Excel's %s is %s", (cell, expected) => {
  expect(timesOf([cell], { timeUnit: "excel" })).toEqual([nanos(expected)]);
});

test("any source reads these spellings, and Excel's days on the local clock", async () => {
  const timeOf = async (time, options) => (await local().fromRows([{ time }], options).first()).time;
  expect(await timeOf("22/Jan/2024:10:30:00 +0100")).toBe(nanos(HALF_PAST));
  expect(await timeOf(45306.25, { timeUnit: "excel", timeZone: "Europe/Paris" })).toBe(nanos("2024-01-15T05:00"));
  await expectFailure(() => timeOf("01/02/2024"), "INVALID_TIME", /dateFormat/);
});

test.each(["YYYY-MM-dd", "yyyy-MM-DD"])("the slip %s is refused", (dateFormat) =>
  expectFailure(() => timesOf(["2024-01-22"], { dateFormat }), "INVALID_ARGUMENT", /is yyyy|is dd/),
);
