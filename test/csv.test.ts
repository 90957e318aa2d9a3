// The reader of delimited text, on bytes in memory. integration/files.test.ts runs it on Spark's files.
import { expect, onTestFinished, test, vi } from "vitest";
import { csvLines } from "../src/client/output/csv-output.js";
import { csvCell } from "../src/connectors/csv/quoting.js";
import { Records } from "../src/connectors/csv/records.js";
import { expectFailure } from "./support/assertions.js";
import { readCsvBytes as read, withWarnings } from "./support/csv-tasks.js";
import { AWKWARD_TEXTS } from "./support/texts.js";

function readWithWarnings(...args) {
  const [rows, warnings] = withWarnings(() => read(...args));
  return { rows, warnings };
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
])("%s gives the clean file's rows, in pieces of any size", (_, content) => {
  for (const pieceBytes of [1 << 20, 9, 64])
    expect(
      read(content, { encoding: Buffer.from(content).includes(0x80) ? "windows-1252" : undefined }, pieceBytes),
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
  ["31.12.68", {}, nanos("2068-12-31")],
  ["31.12.69", {}, nanos("1969-12-31")],
  ["31.12.69", { dateFormat: "dd.MM.yy" }, nanos("2069-12-31")],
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

test.each([
  ["time\n01/02/2024\n", [{ option: "dayFirst", value: true, or: [false] }, { option: "dateFormat" }]],
  ["time\n1704067200\n", [{ option: "timeUnit", value: "s" }]],
  ["2024-01-01,1\n", [{ option: "header", value: false }]],
  [`${MANY}2024-01-01\n`, [{ option: "invalidCells", value: "null", or: ["drop"] }]],
  [`${MANY},1\n`, [{ option: "invalidTimes", value: "drop" }]],
])("an error carries the options that it names as data (%#)", async (content, mentions) => {
  const { parts } = await Promise.resolve(content)
    .then(read)
    .catch((error) => error);
  expect(parts.filter((part) => typeof part !== "string")).toEqual(mentions);
});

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

const withNotes = (notes, delimiter = ",", end = "\n") =>
  [["time", "v", "note"], ...notes.map((note) => ["2024-01-01", delimiter === ";" ? "1,5" : "1.5", note])]
    .map((cells) => cells.join(delimiter) + end)
    .join("");
const plain = (count) => Array(count).fill("plain");

test.each(['"a whole note"', '",a comma first"', '"""quoted"""', '" "', '6" wide', '""', "plain"])(
  "a quote that is not closed is an error with its line, also before the cell %s",
  async (later) => {
    for (const before of [0, 3, 200])
      for (const [delimiter, end] of [",\n", ",\r", ";\r\n"].map((both) => [both[0], both.slice(1)]))
        for (const invalidCells of ["error", "null", "drop"]) {
          const notes = [...plain(before), '"cut short', ...plain(50), later.replace(",", delimiter), "plain"];
          const attempt = () => read(withNotes(notes, delimiter, end), { ...small, invalidCells }, 100);
          await expectFailure(attempt, "INVALID_VALUE", new RegExp(`opens at line ${before + 2} is not closed`));
        }
  },
);

test("a quote that is not closed in the header is named too", () =>
  expectFailure(() => read('time,"note\n2024-01-01,"a"\n'), "INVALID_VALUE", /opens at line 1 is not closed/));

test("two stray quotes that make valid CSV are a warning, and closing the first gives every row", () => {
  const notes = ["plain", '"cut short', ...plain(5), 'a pipe of 6"'];
  expect(readWithWarnings(withNotes(notes)).warnings).toEqual([
    { code: "ROWS_DROPPED", message: expect.stringMatching(/data\.csv, .* line 3 makes one cell of 7 lines/) },
  ]);
  expect(read(withNotes(notes.with(1, '"cut short"')))).toHaveLength(8);
});

test("a header whose stray quote a later one closes is a warning too", () => {
  const { warnings } = readWithWarnings(withNotes([...plain(2), '6"', "plain"]).replace("note", '"note'));
  expect(warnings).toEqual([{ code: "ROWS_DROPPED", message: expect.stringMatching(/line 1 makes one cell of 4/) }]);
});

test.each(["plain", '"quoted"'])("skipLines passes over a stray quote, above a cell that is %s", (last) => {
  const content = `"Export of today\n${withNotes([...plain(100), last], ";")}`;
  expect(read(content, { ...small, skipLines: 1 }, 100).map(({ v }) => v)).toEqual(Array(101).fill(1.5));
});

test("quotes within a line, and lines of prose within quotes, are text and no cause for a warning", () => {
  const notes = ['"Big" Joe', '6" wide', '"one, two, three\nfour, five, six\r\n\r\nseven, ""8"", 9"  ', '"a\nb"'];
  for (const pieceBytes of [7, 1 << 20]) {
    const { rows, warnings } = readWithWarnings(`${withNotes(notes).trimEnd()}\x1a`, {}, pieceBytes);
    expect([rows.map(({ note }) => note), warnings]).toEqual([
      ['"Big" Joe', '6" wide', 'one, two, three\nfour, five, six\r\n\r\nseven, "8", 9', "a\nb"],
      [],
    ]);
  }
});

test("a long record is scanned a few times, not once for each piece", () => {
  const cellEnd = vi.spyOn(Records.prototype, "cellEnd");
  onTestFinished(() => cellEnd.mockRestore());
  const content = withNotes([...plain(100), "x".repeat(1 << 20), "last"]);
  const notes = read(content, small, 1024).map(({ note }) => note.length);
  expect(notes.slice(-3)).toEqual([5, 1 << 20, 4]);
  const scanned = [...new Set(cellEnd.mock.contexts)].reduce((sum, { bytes }) => sum + bytes.length, 0);
  expect(scanned).toBeLessThan(4 * content.length);
});

test.each([
  ["a first row", withNotes(["x".repeat(50_000), "plain"])],
  ["a first row of many lines", withNotes([`"${"x\n".repeat(25_000)}"`, "plain"])],
  ["a header", withNotes(plain(2)).replace("note", "n".repeat(50_000))],
  ["a title", `${"t".repeat(50_000)}\n${withNotes(plain(2))}`],
])("%s that is longer than the sample costs no column its type", (_, content) => {
  expect(read(content, small).map(({ v }) => v)).toEqual([1.5, 1.5]);
});

const HUGE = "x".repeat(66 << 20);
test.each([
  ["a line", () => withNotes([...plain(100), HUGE]), /line 102 is longer than the limit of 64 MB\. Check/],
  ["an open quote", () => withNotes([...plain(100), `"${HUGE}`]), /64 MB\. A quote that opens at line 102/],
  ["a first line", () => HUGE, /line 1 is longer than the limit of 64 MB/],
  ["a row of cells", () => withNotes([...plain(100), ",".repeat(999_998)]), /line 102 has more cells than .* 1000000/],
])("%s past the limit is TOO_LARGE", (_, content, pattern) =>
  expectFailure(() => read(content(), small), "TOO_LARGE", pattern),
);

test("a file of one long line is not called empty", () =>
  expectFailure(() => read("x".repeat(50_000), small), "UNKNOWN_COLUMN", /has no column "time"/));

test("long cells that nearly are times or numbers stay text", () => {
  const starts = ["2024-01-01 10:00", "2024-01-01 10", "2024-01-01", "Mon", "1", "(1", "1 Jan", "2024-01-01 10:00 pm"];
  const notes = starts.flatMap((start) => [..." 0-'"].map((filler) => `${start}${filler.repeat(300_000)}x`));
  notes.push("9".repeat(300_000));
  expect(read(withNotes(notes), { sampleBytes: 1 << 24 }).map(({ note }) => note)).toEqual(notes);
});

test("a table of 150,000 columns is read", () => {
  const names = Array.from({ length: 150_000 }, (_, at) => `c${at}`);
  const content = `time,${names}\n2024-01-01,${[...names.keys()]}\n`;
  expect(read(content, { columns: ["c149999"] })).toEqual([{ time: nanos("2024-01-01"), c149999: 149_999 }]);
});

test.each([
  [{ invalidCells: "null", invalidTimes: "drop" }, 4, { ROWS_DROPPED: 3, VALUES_NULLED: 3 }],
  [{ invalidCells: "drop" }, 2, { ROWS_DROPPED: 5 }],
])("%j counts what it drops and makes null, and not what was missing", (options, kept, counts) => {
  const lines = ["T,1,2", "T,NA,", "T,x,y", "T,1", "T,1,2,3", "never,x,2", ",1,2"];
  const content = `time,a,b\n${lines.join("\n").replaceAll("T", "2024-01-01")}\n`;
  for (const pieceBytes of [9, 1 << 20]) {
    const { rows, warnings } = readWithWarnings(content, { ...options, types: { a: "int", b: "int" } }, pieceBytes);
    expect([rows.length, Object.fromEntries(warnings.map(({ code, count }) => [code, count]))]).toEqual([kept, counts]);
  }
});

test("a title that holds other delimiters does not win over rows with line breaks in quotes", () => {
  const content = 'Report, May; draft\n\nnote\ttime\n";\n;a ;"\t2024-01-01\n"b,\nc"\t2024-01-01\n';
  expect(read(content).map(({ note }) => note)).toEqual([";\n;a ;", "b,\nc"]);
});

test.each([",", ";"])("lines in quotes that are full of another delimiter do not outvote %s", (delimiter) => {
  const note = `a${delimiter === "," ? ";" : ","}b\n`.repeat(9);
  const content = `note,time\n${`"${note}",2024-01-01\n`.repeat(3)}`.replace(/,(?=time|2024)/g, delimiter);
  expect(read(content).map((row) => row.note)).toEqual([note, note, note]);
});
