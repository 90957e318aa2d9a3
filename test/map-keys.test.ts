import fc from "fast-check";
import { local, summarizers as s, windows as w } from "sparkflint";
import { expect, test } from "vitest";
import { expectFailure } from "./support/assertions.js";
import { holds } from "./support/seeded.js";

/** Each group's maps, which are equal but for their order. */
const GROUPS = [
  [
    { a: "1", b: "2" },
    { b: "2", a: "1" },
  ],
  [{ a: "2", b: "1" }],
  [{ a: "1" }],
  [{ a1: "" }],
  [{ a1: null }],
  [{}],
  [null],
];
const anyMap = fc.constantFrom(...GROUPS.flatMap((maps, group) => maps.map((entries) => ({ entries, group }))));
const anyRows = fc
  .array(anyMap, { maxLength: 200, size: "max" })
  .map((maps) =>
    maps.map(({ entries, group }, at) => [
      at,
      entries && new Map(Object.entries(entries)),
      group,
      at % 7 === 0 ? null : at,
    ]),
  );
const seriesOf = (rows, type = "map<string,string>") =>
  local().fromRows(rows, { schema: `time long, labels ${type}, series int, v double`, timeUnit: "s" });

test.each([
  ["summarize", (series, key) => series.summarize(s.sum("v"), { key })],
  ["resample", (series, key) => series.resample("10s", s.mean("v"), { key, gaps: true })],
  ["addSummaryColumns", (series, key) => series.addSummaryColumns(s.sum("v"), { key })],
  ["summarizeWindows", (series, key) => series.summarizeWindows(w.pastAbsoluteTime("2min"), s.sum("v"), { key })],
  ["lag", (series, key) => series.lag("v", 2, { key })],
  ["fill", (series, key) => series.fill("v", { method: "forward", key })],
  ["asofJoin", (series, key) => series.asofJoin(series.keepColumns(key, "v"), { key, strict: true, rightAlias: "r" })],
])("%s groups by a map of text as by a number for each", async (_, operator) => {
  const results = async (series, key) =>
    (await operator(series, key).toArray()).map((row) => `${Object.values({ ...row, labels: 0, series: 0 })}`).sort();
  const property = fc.asyncProperty(fc.noBias(anyRows), async (rows) => {
    const expected = await results(seriesOf(rows), "series");
    for (const partitions of [1, 9])
      expect(await results(seriesOf(rows).repartition(partitions), "labels")).toEqual(expected);
  });
  await holds(property, 3);
});

test("maps that are all empty or null are two groups", async () => {
  const series = seriesOf([new Map(), null, new Map()].map((labels, at) => [at, labels, 0, 1]));
  expect(await series.summarize(s.count(), { key: "labels" }).toArray()).toMatchObject([
    { labels: new Map(), count: 2n },
    { labels: null, count: 1n },
  ]);
});

test("a map of anything but text is no key", async () => {
  const series = seriesOf([[0, new Map([["a", 1]]), 0, 1]], "map<string,int>");
  await expectFailure(() => series.summarize(s.count(), { key: "labels" }).count(), "TYPE_MISMATCH", /maps of text/);
});
