// A run that resumes must give what one over all the history gives, which laws.test.ts holds to the definitions.
import { fileURLToPath } from "node:url";
import { local, summarizers as s } from "sparkflint";
import { describe, expect, test } from "vitest";
import { planOfAnyCall } from "../src/engine/sql/resuming-calls.js";
import { fromPlainJson, toPlainJson } from "../src/engine/states/plain-json.js";
import { parseFields } from "../src/engine/types/ddl.js";
import { expectClose, expectFailure } from "./support/assertions.js";
import { CUT, history, STORED_SUMMARIZERS } from "./support/stored-state.js";
import { EXAMPLES } from "./support/summarizer-examples.js";

const session = local();
const key = "k";
const SECOND = 1_000_000_000n;
const byKey = (rows) => rows.toSorted((a, b) => String(a.k).localeCompare(String(b.k)));

describe("three runs give what one does", () => {
  const rows = Array.from({ length: 45 }, (_, row) => ({
    time: BigInt((row >> 1) - 6) * SECOND,
    k: row === 3 ? "gone" : row === 40 ? "new" : [null, "a", "b", "a"][row % 4],
    x: row % 11 === 5 ? NaN : row === 38 ? Infinity : ((row * 37) % 19) / 4 - 1,
    y: row % 7 === 2 ? null : ((row * row) % 23) / 8 + 0.5,
    w: ((row * 5) % 6) - 1,
    actual: row,
    forecast: row + (row % 3),
    scale: 2,
  }));
  const series = session.fromRows(rows, { timeUnit: "ns" }).repartition(3);
  const [first, second] = [2n * SECOND, 9n * SECOND];
  const EVERY_ROW = /^(median|quantile|stack|overColumns|p?acf|adf|kpss|ljungBox|durbinWatson|breusch)/;

  test.each(Object.keys(EXAMPLES))("%s", async (name) => {
    const { summarizers } = EXAMPLES[name];
    const earliest = series.between(null, first).summaryState(summarizers, { key });
    if (EVERY_ROW.test(name)) return void (await expectFailure(() => earliest.count(), "INVALID_ARGUMENT", /a state/));
    const resume = series.between(first, second).summaryState(summarizers, { key, resume: earliest });
    const today = series.between(second, null);
    expectClose(
      await today.addSummaryColumns(summarizers, { key, resume }).toArray(),
      await series.addSummaryColumns(summarizers, { key }).between(second, null).toArray(),
    );
    expectClose(
      byKey(await today.summarize(summarizers, { key, resume }).toArray()),
      byKey(await series.summarize(summarizers, { key }).toArray()),
    );
  });
});

test("the state that version 1 stored resumes, for doubles, longs, decimals and text", async () => {
  const resume = session.readParquet(fileURLToPath(new URL("fixtures/state-v1", import.meta.url)));
  const all = history(session);
  expectClose(
    byKey(await all.between(CUT, null).summarize(STORED_SUMMARIZERS, { key, resume }).toArray()),
    byKey(await all.summarize(STORED_SUMMARIZERS, { key }).toArray()),
    1e-12,
  );
});

const readings = (...rows) => session.fromRows(rows, { schema: "time long, k string, x long", timeUnit: "s" });
const yesterday = readings([1, "a", 2], [2, "b", null], [3, "a", 5]);
const sum = s.sum("x");
const state = yesterday.summaryState(sum, { key });

test("a state has its key, the time of the last row, and the documented bytes", async () => {
  const rows = await state.toArray();
  expect((await state.schema()).map(({ name, type }) => `${name} ${type}`)).toEqual([
    "k string",
    "time timestamp",
    "state binary",
  ]);
  expect(rows.map(({ k, time }) => [k, time])).toEqual([
    ["b", 2n * SECOND],
    ["a", 3n * SECOND],
  ]);
  expect(Buffer.from(rows[1].state).toString()).toBe(
    'SFS\x01{"key":["k"],"summarizers":["sum(column=\\"x\\":long)"],"states":[{"count":2,"sum":{"$bigint":"7"}}]}',
  );
});

test("a day with no rows passes the states on, and no state starts afresh", async () => {
  expect(await readings().summaryState(sum, { key, resume: state }).toArray()).toEqual(await state.toArray());
  const none = readings().summaryState(sum);
  expect(await none.count()).toBe(0);
  expect(await yesterday.summarize(sum, { resume: none }).toArray()).toEqual([{ time: 0n, x_sum: 7 }]);
});

test.each(["addSummaryColumns", "summarize", "summaryState"])("%s counts no row twice", async (operator) => {
  function run(...rows) {
    const series = readings(...rows).repartition(2);
    return series[operator](sum, { key, resume: state }).toArray();
  }
  await expectFailure(() => run([3, "a", 1], [9, "a", 1]), "INVALID_TIME", /00:00:03 UTC for the key "a"/);
  await expect(run([1, "c", 1], [3, "b", 1], [4, "a", 1])).resolves.toHaveLength(3);
});

test("a state of something else is refused, also where no key meets it", async () => {
  const today = readings([9, "other", 1]);
  const resumed = (summarizers, options, series = today) =>
    series.addSummaryColumns(summarizers, { key, resume: state, ...options }).toArray();
  await expectFailure(() => resumed(s.mean("x")), "INVALID_ARGUMENT", /computes mean\(.*is of sum\(/);
  await expectFailure(() => resumed(sum.minCount(1)), "INVALID_ARGUMENT");
  await expectFailure(() => resumed(sum, {}, today.cast({ x: "double" })), "INVALID_ARGUMENT", /:double.*:long/);
  await expectFailure(() => resumed(sum, { key: undefined }), "INVALID_ARGUMENT", /no key, but .* the key "k"/);
  await expectFailure(() => resumed(sum, { key: "x" }), "INVALID_ARGUMENT", /no column "x"/);
  await expectFailure(() => resumed(sum, { resume: yesterday }), "INVALID_ARGUMENT", /no column "state"/);
  await expectFailure(() => resumed(sum, { resume: [] }), "INVALID_ARGUMENT", /rows of summaryState/);
  const twice = session.fromDF(state).merge(session.fromDF(state));
  await expectFailure(() => resumed(sum, { resume: twice }), "INVALID_ARGUMENT", /more than one state/);
  await expect(resumed(sum.as("total").prefix("p"))).resolves.toMatchObject([{ p_total: 1 }]);
});

test("a state knows a function by its text and its values, unless it has a name", async () => {
  const resumes = (before, after) =>
    readings([9, "a", 1])
      .summarize(after, { resume: yesterday.summaryState(before) })
      .count()
      .then(
        () => true,
        (error) => (error.code === "INVALID_ARGUMENT" ? false : error),
      );
  const above = (limit) => sum.where((row) => row.x > limit);
  const scaled = (factor, stateName) =>
    s.defineSummarizer({
      columns: "x",
      returns: { total: "double" },
      init: () => 0,
      add: (total, x) => total + factor * Number(x),
      merge: (total, later) => total + later,
      result: (total) => total,
      stateName,
    });
  expect(await resumes(above(1), above(1))).toBe(true);
  expect(await resumes(above(1), above(2))).toBe(false);
  expect(await resumes(scaled(1), scaled(2))).toBe(false);
  expect(await resumes(scaled(1, "v1"), scaled(2, "v1"))).toBe(true);
  expect(await resumes(scaled(1, "v1"), scaled(1, "v2"))).toBe(false);
  expect(await resumes(s.ewma("x"), s.ewma("x", { alpha: 0.05, durationPerPeriod: "24h" }))).toBe(true);
  expect(await resumes(s.ewma("x"), s.ewma("x", { alpha: 0.06 }))).toBe(false);
});

test.each([
  ["cut short", (text) => text.slice(0, -4), /damaged/],
  ["no state", () => "hello", /damaged/],
  ["null", () => null, /damaged/],
  ["lacking a member", (text) => text.replace('"count"', '"cuont"'), /damaged/],
  ["with a member of another type", (text) => text.replace('{"$bigint":"7"}', '"7"'), /damaged/],
  ["of a later version", (text) => text.replace("\x01", "\x02"), /version 2/],
])("a state that is %s is refused", async (_, change, message) => {
  const row = (await state.toArray())[1];
  const text = change(Buffer.from(row.state).toString());
  const resume = session.fromRows([{ ...row, state: text && Buffer.from(text) }], {
    schema: "k string, time timestamp, state binary",
  });
  await expectFailure(() => readings([9, "a", 1]).summarize(sum, { key, resume }).toArray(), "INVALID_VALUE", message);
});

test("plain data of every kind survives JSON, with what it shares", () => {
  const shared = [1];
  const sparse = Object.assign(new Array(5), { 2: "x", note: true });
  const data = {
    numbers: [-0, NaN, -Infinity, 1e-320, 2n ** 70n, undefined, null],
    collections: [new Map([[new Date(5), new Set([shared, "a"])]]), Float64Array.of(NaN, 0.1), BigInt64Array.of(-1n)],
    odd: [sparse, { $bigint: "not one" }, JSON.parse('{ "__proto__": 1 }'), {}, []],
    shared,
  };
  data.self = data;
  const back = fromPlainJson(JSON.parse(JSON.stringify(toPlainJson(data))));
  expect(back).toStrictEqual(data);
  expect(back.self).toBe(back);
  expect(back.collections[0].values().next().value.has(back.shared)).toBe(true);
  expect(() => toPlainJson({ pattern: /a/ })).toThrow(/RegExp, which cannot be stored/);
});

test("in SQL the series' time column, unit and bounds do not touch the states", () => {
  const given = {
    summarizers: "sum(x)",
    key: "K",
    time_column: "ts",
    time_unit: "s",
    begin: "2024-01-02",
    resume: null,
  };
  const { plan, schemas, timeAt } = planOfAnyCall({
    function: "flint_summary_state",
    args: Object.entries(given).map(([name, value]) => ({ name, value })),
    session: { timeZone: "UTC", flintTimeZone: "", isCaseSensitive: false },
    schemas: ["ts long, k string, x long", "K string, TIME timestamp, state binary"].map((ddl) => parseFields(ddl)),
  });
  expect(plan[1]).toEqual({ kind: "source", input: 1, options: {} });
  expect([schemas[1].map(({ name }) => name), timeAt]).toEqual([["k", "time", "state"], 1]);
});
