// The reader of delimited text, on bytes in memory. integration/files.test.ts runs it on Spark's files.
import { expect, test } from "vitest";
import { csvLines } from "../src/cli/cell-text.js";
import { csvCell } from "../src/client/csv-output.js";
import { readCsv } from "../src/connectors/csv/read-csv.js";
import { rowReader } from "../src/engine/columns/read-values.js";
import { parseArguments } from "../src/engine/plan/parameters.js";
import { expectFailure } from "./support/assertions.js";
import { AWKWARD_TEXTS } from "./support/texts.js";

function read(content, options = {}, chunkBytes = 1 << 20) {
  const bytes = Buffer.from(content);
  const args = parseArguments(readCsv.parameters, { paths: "data.csv", ...options }, "readCsv");
  const open = (size) => {
    const files = {
      listed: [{ path: "data.csv", length: bytes.length, isPlain: true }],
      folders: [],
      sampled: [0],
      bytes: size,
      heads: [bytes.subarray(0, size)],
    };
    const answer = readCsv.open(args, { files, parallelism: 1, splitBytes: 1 << 30 });
    return answer.needs ? open(answer.needs.bytes) : answer;
  };
  const { schema, state, parts } = JSON.parse(JSON.stringify(open(args.sampleBytes)));
  const input = Array.from({ length: Math.ceil(bytes.length / chunkBytes) + 1 }, (_, at) =>
    bytes.subarray(at * chunkBytes, (at + 1) * chunkBytes),
  );
  return [...readCsv.run(state, { part: parts[0], wanted: [...schema.keys()], input })].flatMap((table) =>
    Array.from({ length: table.length }, (_, row) => rowReader(table.columns, schema)(row)),
  );
}

const nanos = (iso) => BigInt(Date.parse(iso)) * 1_000_000n;
const CELLS = [
  ["time", "id", "name", "price", "size"],
  ["2024-01-13 10:00:00", "007", "café €", "1234.5", "1500"],
  ["2024-01-14 22:05:00", "120", "", "", "2"],
];
const ROWS = [
  { time: nanos("2024-01-13T10:00Z"), id: "007", name: "café €", price: 1234.5, size: 1500 },
  { time: nanos("2024-01-14T22:05Z"), id: "120", name: null, price: null, size: 2 },
];
const joined = (delimiter = ",", cell = (text) => text, end = "\n") =>
  CELLS.map((row) => row.map(cell).join(delimiter) + end).join("");
const CLEAN = joined();
const withTimes = (first, second) => CLEAN.replace(CELLS[1][0], first).replace(CELLS[2][0], second);

test.each([
  ["clean", CLEAN],
  ["no last line break", CLEAN.trimEnd()],
  ["a byte-order mark", `\ufeff${CLEAN}`],
  ["UTF-16", Buffer.from(`\ufeff${joined("\t", undefined, "\r\n")}`, "utf16le")],
  ["UTF-16, big-endian, unmarked", Buffer.from(CLEAN, "utf16le").swap16()],
  ["Windows-1252", Buffer.from(CLEAN.replace("€", "\x80"), "latin1")],
  ["CRLF", joined(",", undefined, "\r\n")],
  ["CR", joined(",", undefined, "\r")],
  ["semicolons and decimal commas", joined(";").replace("1234.5", "1.234,5").replace("1500", "1.500")],
  ["a sep line", `sep=|\n${joined("|")}`],
  ["thousands", CLEAN.replace("1234.5", '"1,234.5"').replace("1500", '"1,500"')],
  ["spaces as thousands", CLEAN.replace("1234.5", "1\u00a0234.5")],
  ["quotes around all", joined(",", (text) => `"${text}"`)],
  ["spaces around all", joined(",", (text) => ` ${text} `)],
  ["one stray space", CLEAN.replace("café €", "café € ").replace("120", "\t120")],
  ["title lines", `Trades, as exported\nDate:,2024-02-01,,,\n\n${CLEAN}`],
  ["empty rows and bare separators", `${CLEAN.replace("\n", "\n\n,,,,\n")},,,,\n\n`],
  ["empty columns at the right", joined(",", undefined, ",,\n")],
  ["another case", CLEAN.replace("time", " Time ")],
  ["another name for the one time", CLEAN.replace("time", "when")],
  ...["NA", "N/A", "null", "NaN"].map((word) => [word, CLEAN.replace(",,,", `,${word},${word},`)]),
  ...[
    ["2024-01-13T10:00:00Z", "2024-01-14T23:05:00.000+01:00"],
    ["13.01.2024 10:00", "14.01.2024 22:05"],
    ["1/13/2024 10:00 AM", "1/14/2024 10:05 PM"],
    ["1/13/24 10:00", "1/14/24 22:05"],
    ["13-Jan-24 10:00", '"Sunday, January 14th, 2024 10:05 pm"'],
    ["2024/01/13 10:00", "20240114T220500Z"],
  ].map((times) => [times.join(" and "), withTimes(...times)]),
])("%s gives the clean file's rows, in chunks of any size", (_, content) => {
  for (const chunkBytes of [1 << 20, 9, 64])
    expect(
      read(content, { encoding: Buffer.from(content).includes(0x80) ? "windows-1252" : undefined }, chunkBytes),
    ).toEqual(ROWS);
  expect(read(content)).toEqual(ROWS);
});

test.each([
  ["2017-07-26", {}, nanos("2017-07-26")],
  ["20170101", { timeZone: "Europe/Berlin" }, nanos("2016-12-31T23:00Z")],
  ["1969-12-31 23:59:59.000000001", {}, -999_999_999n],
  ["1704067200.123456789", { timeUnit: "s" }, 1_704_067_200_123_456_789n],
  ["1704067200123", { timeUnit: "ms" }, 1_704_067_200_123_000_000n],
  ["01/02/2024", { dayFirst: true }, nanos("2024-02-01")],
])("the time %s is exact", (text, options, time) => {
  expect(read(`time,v\n${text},1\n`, options)).toEqual([{ time, v: 1 }]);
});

test("quotes hold delimiters, quotes and line breaks; names keep dots and backticks; long ids stay whole", () => {
  const text = 'time,a.b,`c`,long,longer\n2024-01-01,"x, ""y""\r\nz",\'=1+1,9007199254740993,12345678901234567890\n';
  expect(read(text, {}, 9)).toEqual([
    {
      time: nanos("2024-01-01"),
      "a.b": 'x, "y"\r\nz',
      "`c`": "=1+1",
      long: 9007199254740993n,
      longer: "12345678901234567890",
    },
  ]);
});

const MANY = `time,v\n${"2024-01-01,1\n".repeat(200)}`;
const small = { sampleBytes: 1024 };

test.each([
  ["day or month", "time\n01/02/2024\n03/04/2024\n", {}, "INVALID_VALUE", /"01\/02\/2024".*dayFirst/],
  ["both orders", "time\n13/02/2024\n03/14/2024\n", {}, "INVALID_VALUE", /day first in "13\/02\/2024", but the month/],
  ["a year of two digits", "time\n13/01/24\n", {}, "INVALID_VALUE", /day, the month or the year/],
  ["a lone comma", 'time,v\n2024-01-01,"1,234"\n', {}, "INVALID_VALUE", /"1,234".*decimal: "\."/],
  ["numbers with no unit", "time\n1704067200\n", {}, "TIME_UNIT_REQUIRED", /timeUnit: "s"/],
  ["two times", "a,b\n2024-01-01,2024-01-02\n", {}, "UNKNOWN_COLUMN", /timeColumn to one of "a", "b"/],
  ["no header", "2024-01-01,1\n2024-01-02,2\n", {}, "INVALID_VALUE", /header: false/],
  [
    "a slip among numbers",
    "time,v\n2024-01-01,1.5\n2024-01-02,2.5\n2024-01-03,2.S\n",
    {},
    "INVALID_VALUE",
    /data\.csv, line 4 has "2\.S"/,
  ],
  [
    "a slip past the sample",
    `${MANY}2024-01-01,1.5\n`,
    small,
    "INVALID_VALUE",
    /line 202 has "1\.5".*types.*invalidCells/,
  ],
  ["a finer time past the sample", `${MANY}2024-01-01 00:00:00.1234567,1\n`, small, "INVALID_TIME", /timeUnit: "ns"/],
  ["another encoding past the sample", Buffer.from(`${MANY}\xe9`, "latin1"), small, "INVALID_VALUE", /encoding/],
  [
    "a day that does not exist",
    "time\n2024-01-01 00:00:00\n2023-02-29 00:00:00\n",
    {},
    "INVALID_TIME",
    /line 3 has "2023-02-29/,
  ],
  ["a short row", `${MANY}2024-01-01\n`, {}, "INVALID_VALUE", /line 202 has 1 cell in place of 2/],
  ["an open quote", `${MANY}2024-01-01,"1\n2024-01-01,2\n`, {}, "INVALID_VALUE", /line 202 is not closed/],
  [
    "a stray byte in UTF-8",
    Buffer.concat([Buffer.from(CLEAN), Buffer.of(0xe9, 10)]),
    {},
    "INVALID_VALUE",
    /mostly UTF-8, but line 4/,
  ],
  ["a spreadsheet's day numbers", "time\n45296.5\n", {}, "TIME_UNIT_REQUIRED", /spreadsheet/],
  [
    "Cyrillic in a code page",
    Buffer.from("time,k\n2024-01-01,\xd1\xf3\xf0\xee\n", "latin1"),
    {},
    "INVALID_VALUE",
    /neither UTF-8 nor Western/,
  ],
  ["a spreadsheet", "PK\x03\x04", {}, "INVALID_VALUE", /Save it as CSV/],
])("%s is an error that names the cause", (_, content, options, code, pattern) =>
  expectFailure(() => read(content, options, 1024), code, pattern),
);

test("a question that the sample leaves open is decided by more of the file", () => {
  expect(read(`time\n${"01/02/2024\n".repeat(200)}13/02/2024\n`, small)[0]).toEqual({ time: nanos("2024-02-01") });
});

test("the user can make bad cells null, drop their rows, or name the type", () => {
  const content = `${MANY}2024-01-01,1.5\n`;
  const last = (options) => ((rows) => [rows.length, rows.at(-1).v])(read(content, { ...small, ...options }));
  expect(
    [{ invalidCells: "null" }, { invalidCells: "drop" }, { types: { v: "double" } }, { nullValue: "1.5" }].map(last),
  ).toEqual([
    [201, null],
    [200, 1],
    [201, 1.5],
    [201, null],
  ]);
});

test("an accountant's negative numbers are negative", () => {
  expect(read("time,a,b\n2024-01-01,(1.5),2-\n")).toEqual([{ time: nanos("2024-01-01"), a: -1.5, b: -2 }]);
});

test("quotes, or trim: false, keep the spaces around text", () => {
  const texts = (options) => read('time,k\n2024-01-01, a \n2024-01-01," a "\n', options).map(({ k }) => k);
  expect([texts({}), texts({ trim: false })]).toEqual([
    ["a", " a "],
    [" a ", " a "],
  ]);
});

test.each([true, false])("text written as a cell reads back the same, with escapeFormulas %s", (escapeFormulas) => {
  for (const texts of AWKWARD_TEXTS) {
    const content = `time,k\n${texts.map((text) => `2024-01-01,${csvCell(text, escapeFormulas)}\n`).join("")}`;
    expect(read(content, { escapeFormulas }).map(({ k }) => k)).toEqual(texts);
  }
});

test("the names in the command line's header read back the same", () => {
  const row = { time: 0n, "N/A": "12", NA: 1, "=x": 2, "'-y": 3, "a, b": 4, "1st": 5 };
  const types = { time: "timestamp", "N/A": "string" };
  const columns = Object.keys(row).map((name) => ({ name, type: types[name] ?? "int" }));
  const { header, line } = csvLines(columns, ",", true);
  expect(header).toBe(`time,N/A,NA,'=x,''-y,"a, b",1st\n`);
  expect(read(header + line(row))).toEqual([row]);
});
