// The command line on exported files, in the local engine. Each cure is taken from its message, and followed.
import { expect, test } from "vitest";
import { runLine } from "./support/command-line.js";
import { testFileCases } from "./support/file-cases.js";
import { folderWith } from "./support/local-files.js";

testFileCases("--engine local");

const csv = (text) => `${text.replaceAll(" / ", "\n")}\n`;
const lastLine = ({ stdout }) => stdout.trimEnd().split("\n").at(-1);
const LEFT = csv("time,l / 1705406400000,1");
const SUM = "windows a --past 1d -s sum(v)";
const ASOF = "asof left a --time-unit ms";
const PARIS = `${SUM} --time-zone Europe/Paris`;

/** The first flag of that name with a value, as the message spells it. */
function flagIn(message, flag) {
  const found = new RegExp(String.raw`${flag}( "[^"]*"| (?!or\b|if\b|to\b|and\b)[\w/:+-]*\w)?`, "g");
  const all = [...message.matchAll(found)];
  expect(all, message).not.toEqual([]);
  return (all.find(([, value]) => value) ?? all[0])[0];
}

// The problem, the file, the command, the flags that its message must name, and the last line once they are given.
test.each([
  ["an epoch", "time,v / 1705406400,1", SUM, ["--time-unit"], "2024-01-16T12:00:00Z,1,1"],
  ["Excel's days", "time,v / 45306.25,1", SUM, ["--time-unit"], "2024-01-15T06:00:00Z,1,1"],
  ["digits", "time,v / 202401220930,1", SUM, ["--date-format"], "2024-01-22T09:30:00Z,1,1"],
  ["letters", "time,v / 2024-01-22 09:30 CST,1", SUM, ["--time-zone"], "2024-01-22T15:30:00Z,1,1"],
  ["a zone in the heading", "MTU (CET/CEST),v / 2024-07-22 09:30,1", SUM, ["--time-zone"], "2024-07-22T07:30:00Z,1,1"],
  [
    "a repeated hour",
    "time,v / 2023-10-29 02:00,1 / 2023-10-29 02:00,2",
    PARIS,
    ["--repeated-times"],
    "2023-10-29T01:00:00Z,2,3",
  ],
  ["a skipped hour", "time,v / 2023-03-26 02:00,1", PARIS, ["--skipped-times"], "2023-03-26T01:00:00Z,1,1"],
  [
    "hours beside dates",
    "date,hour,v / 2024-01-22,1,1 / 2024-01-22,2,2",
    SUM,
    ["--clock-column"],
    "2024-01-22T02:00:00Z,2,3",
  ],
  ["a clock as a number", "date,time,v / 2024-01-22,931,1", SUM, ["--clock-column"], "2024-01-22T09:31:00Z,1,1"],
  [
    "seconds since midnight",
    "date,time,v / 2024-01-22,34200.5,1",
    SUM,
    ["--clock-column", "--clock-unit"],
    "2024-01-22T09:30:00.5Z,1,1",
  ],
  [
    "a date beside FIX's time",
    "TradeDate,TransactTime,v / 20240122,20240122-09:30:00,1",
    SUM,
    ["--time-column"],
    "2024-01-22T09:30:00Z,20240122,1,1",
  ],
  ["Excel's days in German", "Datum;v / 45306,25;1", SUM, ["--time-unit"], "2024-01-15T06:00:00Z,1,1"],
  [
    "months beside other dates",
    "time,released,v / 202401,2024-02-23,1",
    SUM,
    ["--date-format"],
    "2024-01-01T00:00:00Z,2024-02-23,1,1",
  ],
  ["a zone in a column", "time,tz,v / 2024-07-22 09:30,EDT,1", SUM, ["--time-zone"], "2024-07-22T13:30:00Z,EDT,1,1"],
  ["an end like an offset", "time,v / 2024-01-22 09:00-10:00,1", SUM, ["--date-format"], "2024-01-22T09:00:00Z,1,1"],
  ["a short year first", "time,v / 24.01.22,1 / 24.01.25,2", SUM, ["--date-format"], "2024-01-25T00:00:00Z,2,2"],
  ["months with no heading", ",v / 202401,1", SUM, ["--date-format"], "2024-01-01T00:00:00Z,1,1"],
  ["spaces between cells", "time v / 2024-01-22 1", SUM, ["--delimiter"], "2024-01-22T00:00:00Z,1,1"],
  [
    "a header that is too short",
    "v / 2024-01-22,1.5 / 2024-01-25,2.5",
    "windows a --past 1d -s count()",
    ["--no-header", "--skip-lines"],
    "2024-01-25T00:00:00Z,2.5,1",
  ],
  [
    "Go's zero time",
    "time,v / 0001-01-01 00:00:00 +0000 UTC,1 / 2024-01-22 00:00:00 +0000 UTC,2",
    SUM,
    ["--invalid-times"],
    "2024-01-22T00:00:00Z,2,2",
  ],
  [
    "percentages as whole numbers",
    "time,v / 2024-01-22,9.5%",
    `${SUM} --types v=int`,
    ["--types"],
    "2024-01-22T00:00:00Z,9.5,9.5",
  ],
  [
    "a key of numbers on the left, and of text on the right",
    "time,l,v / 2024-01-16,1,7 / 2024-01-16,x,8",
    `${ASOF} -k l`,
    ["--types"],
    '2024-01-16T12:00:00Z,"1",7',
  ],
  [
    "a mark for missing",
    "time,v / 2024-01-22,0.5 / 2024-01-22,1.5 / 2024-01-22,?",
    SUM,
    ["--null-value"],
    "2024-01-22T00:00:00Z,,2",
  ],
  [
    "words among numbers",
    "time,v / 2024-01-22,on / 2024-01-22,off / 2024-01-22,1.5",
    SUM,
    ["--types", "--invalid-cells"],
    "2024-01-22T00:00:00Z,1.5,1.5",
  ],
  [
    "a late fraction",
    `time,v / ${"2024-01-22,0 / ".repeat(99)}2024-01-22,0.5`,
    `${SUM} --sample-bytes 1024`,
    ["--types"],
    "2024-01-22T00:00:00Z,0.5,0.5",
  ],
  [
    "a late fraction of a second",
    `time,v / ${"1705406400,0 / ".repeat(99)}1705406400.000000001,1`,
    `${SUM} --sample-bytes 1024 --time-unit s`,
    ["--types"],
    "2024-01-16T12:00:00.000000001Z,1,1",
  ],
  [
    "two currencies",
    "time,v / 2024-01-22,€5 / 2024-01-22,€2 / 2024-01-22,$1",
    SUM,
    ["--types", "--invalid-cells"],
    "2024-01-22T00:00:00Z,,7",
  ],
  ["dollars with a comma", 'time,v / 2024-01-22,"$1,234"', SUM, ["--decimal"], '2024-01-22T00:00:00Z,"$1,234",1234'],
  [
    "keys that look alike",
    "time,k,v / 2024-01-22,e\u0301,1 / 2024-01-22,\u00e9,2",
    "summarize a -s sum(v) -k k",
    ["--normalize-text"],
    "1970-01-01T00:00:00Z,\u00e9,3",
  ],
  [
    "a bad line of JSON",
    '{"time":"2024-01-22","v":1} / {"time"',
    SUM.replace(" a ", " a.json "),
    ["--invalid-cells"],
    "2024-01-22T00:00:00Z,1,1",
  ],
  [
    "words in JSON",
    '{"time":"2024-01-22","v":"on"} / {"time":"2024-01-22","v":1.5}',
    SUM.replace(" a ", " a.json "),
    ["--types", "--invalid-cells"],
    "2024-01-22T00:00:00Z,1.5,1.5",
  ],
  [
    "seconds on the right",
    "time,v / 1705406399,1 / 1705406401,2",
    ASOF,
    ["--right-time-unit"],
    "2024-01-16T12:00:00Z,1,1",
  ],
  [
    "digits on the right",
    "time,v / 202401161159,1 / 202401161201,2",
    ASOF,
    ["--right-date-format"],
    "2024-01-16T12:00:00Z,1,1",
  ],
  [
    "letters on the right",
    "time,v / 2024-01-16 05:00 CST,1 / 2024-01-16 07:00 CST,2",
    ASOF,
    ["--right-time-zone"],
    "2024-01-16T12:00:00Z,1,1",
  ],
  [
    "day or month on the right",
    "time,v / 01/02/2023,1 / 02/01/2023,2",
    ASOF,
    ["--right-day-first"],
    "2024-01-16T12:00:00Z,1,1",
  ],
])("%s", async (_, text, line, flags, expected) => {
  const folder = folderWith({ a: csv(text), "a.json": csv(text), left: LEFT })();
  const { stderr } = await runLine(line, folder);
  const cured = await runLine([line, ...flags.map((flag) => flagIn(stderr, flag))].join(" "), folder);
  expect([cured.status, lastLine(cured)], cured.stderr).toEqual([0, expected]);
  expect(cured.stderr).not.toContain(flags[0]);
});

test.each([
  ["a pattern", "time,l / 160124 1200,1", '--date-format "ddMMyy HHmm"', "time,v / 2024-01-16,7"],
  ["a column", "at,l,other / 2024-01-16 12:00,1,2020-01-01", "--time-column at --columns l", "time,v / 2024-01-16,7"],
  ["the order of a date", "time,l / 16/01/2024 12:00,1", "--day-first", "time,v / 01/15/2024,7"],
  ["a type", "time,l / 2024-01-16 12:00,1", "--types l=double --types v=double", "time,v / 2024-01-16,$7"],
  ["lines to skip", "x / time,l / 2024-01-16 12:00,1", "--skip-lines 1", "time,v / 2024-01-15,6 / 2024-01-16,7"],
  ["a decimal comma", "time;l / 2024-01-16 12:00;1,000", "--decimal ,", "time,v / 2024-01-16,7.000"],
  [
    "a unit, to a clock of digits",
    "time,l / 1705406400000,1",
    "--time-unit ms",
    "date,time,v / 2024-01-16,113000,7 / 2024-01-16,130000,8",
  ],
  ["a clock's unit", "date,time,l / 2024-01-16,43200,1", "--clock-unit s", "time,v / 2024-01-16,7"],
  ["a unit, to dates on the left", "time,l / 20240116,1", "--time-unit ms", "time,v / 1705363200000,7"],
  [
    "the left's pattern, to the right's unit",
    "time,l / 160124,1",
    "--date-format ddMMyy --right-time-unit s",
    "time,v / 1705363200,7",
  ],
])("%s for one file does not misread the other", async (_, left, flags, right) => {
  const result = await runLine(`asof left right ${flags}`, folderWith({ left: csv(left), right: csv(right) })());
  expect(lastLine(result), result.stderr).toMatch(/^2024-01-16T.*Z,1,7$/);
});

test("a flag that fits neither file is an error", async () => {
  const { status, stderr } = await runLine(
    "asof a a --time-column tme",
    folderWith({ a: csv("time,v / 2024-01-16,1") })(),
  );
  expect([status, stderr]).toEqual([1, expect.stringContaining('no column "tme"')]);
});

test("a key in one form on the left, and in another on the right, is a warning", async () => {
  const files = { left: csv("time,k / 2024-01-16,\u00e9"), right: csv("time,k,v / 2024-01-16,e\u0301,1") };
  expect((await runLine("asof left right -k k", folderWith(files)())).stderr).toMatch(/SUSPECT_KEY/);
});

test.each([
  ["another column named time", "at,time,v / 2024-01-22,soon,1", `${SUM} --time-column at`, /--columns/, "--columns v"],
  [
    "a result's name that is taken",
    "time,v,v_sum / 2024-01-22,1,1",
    SUM,
    /prefix => name/,
    '-s "sum(v, prefix => name)"',
  ],
])("%s", async (_, text, line, says, cure) => {
  const folder = folderWith({ a: csv(text) })();
  expect((await runLine(line, folder)).stderr).toMatch(says);
  expect(lastLine(await runLine(`${line} ${cure}`, folder))).toMatch(/^2024-01-22T00:00:00Z(,1)+$/);
});

test("a right file without time is pointed to --lookup", async () => {
  const folder = folderWith({ a: csv("time,k,v / 2024-01-22,A,1"), b: csv("k,sector / A,Tech") })();
  expect((await runLine("asof a b -k k", folder)).stderr).toMatch(/--lookup/);
});

test("JSON is known by its start, whatever the file's name", async () => {
  const result = await runLine(SUM, folderWith({ a: '{"time":"2024-01-22","v":1}\n' })());
  expect(lastLine(result)).toBe("2024-01-22T00:00:00Z,1,1");
});

test("dropping every row is a warning of its own", async () => {
  const { stderr } = await runLine(
    `${SUM} --invalid-times drop`,
    folderWith({ a: csv("time,v / soon,1 / later,2") })(),
  );
  expect(stderr).toMatch(/ROWS_DROPPED: .*: 2 rows\.\n.*ALL_ROWS_DROPPED: .*--invalid-times/);
});

test("describe names the rules that fired, and --lookup reads a table with a date in it as it is", async () => {
  const folder = folderWith({ a: csv("Date,Time,k,v / 2024-01-16,24:00,A,$1"), b: csv("k,listed / A,2001-02-03") })();
  const { stdout } = await runLine("describe a", folder);
  expect(stdout.match(/^rule \S+/gm)).toEqual(["rule date-and-clock", "rule hour-24", "rule decorated-numbers"]);
  expect(lastLine(await runLine(`${SUM} --lookup b`, folder))).toBe("2024-01-17T00:00:00Z,A,$1,2001-02-03,1");
});
