// The reader of JSON. integration/exports.test.ts holds its types and values to those of Spark's own reader.
import fc from "fast-check";
import { local } from "sparkflint";
import { expect, test } from "vitest";
import { expectFailure } from "./support/assertions.js";
import { readJsonBytes as read, withWarnings } from "./support/csv-tasks.js";
import { expectValueOrTypedError, garbage } from "./support/garbage.js";
import { VARIED_JSON } from "./support/json-samples.js";
import { folderWith, limitedSession } from "./support/local-files.js";
import { holds } from "./support/seeded.js";

const OBJECTS = [
  { time: "2024-01-13T10:00:00Z", name: "café €", v: 1.5 },
  { time: "2024-01-14T10:00:00Z", name: "NA", v: null },
];
const ROWS = OBJECTS.map((row) => ({ ...row, time: BigInt(Date.parse(row.time)) * 1_000_000n }));
const CLEAN = OBJECTS.map((row) => `${JSON.stringify(row)}\n`).join("");
const line = (v) => `{"time":"2024-01-01","v":${v}}\n`;

test.each([
  ["lines", CLEAN],
  ["a byte-order mark", `\ufeff${CLEAN}`],
  ["UTF-16", Buffer.from(`\ufeff${CLEAN.replaceAll("\n", "\r\n")}`, "utf16le")],
  ["blank lines", `\n${CLEAN.replaceAll("\n", "\n \n")}`],
  ["an array on one line", JSON.stringify(OBJECTS)],
  ["an array on many lines", JSON.stringify(OBJECTS, null, 2)],
  ["objects on many lines", OBJECTS.map((row) => JSON.stringify(row, null, 2)).join("\n")],
  ["NA among numbers", CLEAN.replace("null", '"n/a"')],
  [
    "other spellings",
    CLEAN.replace("2024-01-13T10:00:00Z", "13.01.2024 10:00").replace("-01-14T", ".01.14D").replace("Z", ""),
  ],
  ["another name for the time", CLEAN.replaceAll('"time"', '"@timestamp"')],
])("%s give the same rows, in pieces of any size", (_, content) => {
  for (const pieceBytes of [4, 9, 64, 1 << 20]) expect(read(content, {}, pieceBytes)).toEqual(ROWS);
});

test("the columns are in the order of their names, with the types that Spark infers", async () => {
  const schema = await local()
    .readJson(folderWith({ a: VARIED_JSON })("a"))
    .schema();
  expect(schema.map(({ name, type }) => `${name} ${type}`)).toEqual([
    ...["time timestamp", "Z9 double", "blank string", "grid array<array<long>>", "huge double", "list array<string>"],
    ...["mixed string", "nan double", "none string", "o struct<a:struct<k:boolean>,b:array<double>,c:string>"],
    ...[
      "objects array<struct<x:string,y:long>>",
      "quoted string",
      "text string",
      "wide decimal(21,0)",
      "word string",
      "z long",
    ],
  ]);
});

test("any value reads back as its text, in pieces that end anywhere", async () => {
  const values = fc.array(fc.jsonValue({ maxDepth: 3, stringUnit: "grapheme" }), { minLength: 1, maxLength: 5 });
  const property = fc.property(values, fc.constantFrom(3, 11, 1 << 20), fc.boolean(), (all, pieceBytes, inArray) => {
    const objects = all.map((v) => line(JSON.stringify(v)));
    const rows = read(
      inArray ? `[${objects.join()}]` : objects.join(""),
      { schema: "time string, v string" },
      pieceBytes,
    );
    expect(rows.map(({ v }) => v)).toEqual(
      all.map((v) => (v === null || typeof v === "string" ? v : JSON.stringify(v))),
    );
  });
  await holds(property, 100);
});

test("garbage gives rows or a typed error", () => {
  const words = ["{", "}", "[", "]", '"time"', ":", ",", '"2024-01-01"', "1", "-", "\n", "\\", '"', "null", "\0"];
  return expectValueOrTypedError(garbage(words, fc.constant(VARIED_JSON)), (content) => read(content), 200);
});

test.each([
  ["a comma too many", line("1,"), /line 2 is no JSON at character 28: Unexpected character "}"/],
  ["a line cut short", '{"time":"2024-01-01","v":\n', /line 2 is no JSON/],
  ["text cut short", '{"time":"2024-\n', /line 2 is no JSON/],
  ["a lone value", "17\n", /line 2 holds a lone value/],
])("%s is an error with its line, or a row that is dropped and counted", async (_, bad, pattern) => {
  const content = line(1) + bad + line(2) + line(3);
  for (const pieceBytes of [5, 1 << 20]) {
    await expectFailure(() => read(content, {}, pieceBytes), "INVALID_VALUE", /data\.json/, pattern);
    const [rows, warnings] = withWarnings(() => read(content, { invalidCells: "drop" }, pieceBytes));
    expect([rows.map(({ v }) => v), warnings.map(({ count }) => count)]).toEqual([[1n, 2n, 3n], [1]]);
  }
});

test.each([
  ["an array that is cut short", `[\n${line(1)},${line(2)}`, /line 4 .*end-of-input/],
  ["a slip in an array", `[\n${line(1)},${line("x")},${line(3)}]`, /line 3 .*character "x"/],
  ["a slip in an object of many lines", '{\n"time": "2024-01-01",\n"v": x\n}\n', /line 3 .*character "x"/],
  ["an array of arrays", "[[1,2]]", /line 1 holds a list/],
])("%s is an error that no option drops", (_, content, pattern) =>
  expectFailure(() => read(content, { invalidCells: "drop" }), "INVALID_VALUE", pattern),
);

test("the types come from all of a file that is read in parts, and a bad line has its true number", async () => {
  const many = line(`1,"pad":"${"x".repeat(400)}"`).repeat(6000);
  const path = folderWith({ good: many + line('0.5,"late":true'), bad: `${many}oops\n` });
  const session = limitedSession({ rangeBytes: 1 << 20 });
  const rows = await session.readJson(path("good"), { columns: ["v", "late"] }).toArray();
  expect([rows.length, rows.at(-1)]).toEqual([6001, expect.objectContaining({ v: 0.5, late: true })]);
  await expectFailure(() => session.readJson(path("bad")).count(), "INVALID_VALUE", /bad, line 6001 /);
});

test("a value that does not fit the schema has its line, also within a list", async () => {
  const [content, schema] = [line("[1]") + line('[2,"x"]'), "time string, v array<int>"];
  await expectFailure(() => read(content, { schema }), "INVALID_VALUE", /line 2 has "x" in the column "v"/);
  expect(read(content, { schema, invalidCells: "null" }).map(({ v }) => v)).toEqual([[1], [2, null]]);
});

test("times keep every digit, and a year in quotes is one", () => {
  const timeOf = (time, options) => read(`{"time":${time}}`, options)[0].time;
  expect([
    timeOf('"1970-01-01T00:00:00.123456789Z"'),
    timeOf("1704067200.123456789", { timeUnit: "s" }),
    timeOf('"1970"'),
  ]).toEqual([123_456_789n, 1_704_067_200_123_456_789n, 0n]);
});

test("a type that only Spark's reader has needs Spark", () =>
  expectFailure(
    () =>
      local()
        .readJson(folderWith({ a: line(1) })("a"), { schema: "time string, v variant" })
        .count(),
    "NEEDS_SPARK",
  ));
