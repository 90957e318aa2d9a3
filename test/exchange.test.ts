import { expect, test } from "vitest";
import { encodeTable } from "../src/engine/arrow/ipc.js";
import { fixedColumn } from "../src/engine/columns/column.js";
import { tableOf } from "../src/engine/columns/table.js";
import { timesOf } from "../src/engine/columns/times.js";
import { parseFields } from "../src/engine/types/ddl.js";
import { expectFailure } from "./support/assertions.js";
import { ask, blocksSent, rowsOfBlock, scheduleOf, sizingFor, stageNames } from "./support/stages.js";

const source = (input) => ({ kind: "source", input, options: { timeUnit: "ns" } });
const schema = parseFields("time long, x double");
const windowOver = (past) => ({
  schemas: [schema],
  plan: [
    source(0),
    {
      kind: "call",
      operator: "summarizeWindows",
      args: { window: { past }, summarizers: { name: "sum", args: { column: "x" } } },
      inputs: [0],
    },
  ],
});
const joinWithin = (tolerance) => ({
  schemas: [schema, schema],
  plan: [
    source(0),
    source(1),
    { kind: "call", operator: "asofJoin", args: { tolerance, rightAlias: "r" }, inputs: [0, 1] },
  ],
});

const batchOf = (times, xs = new Float64Array(times.length)) =>
  encodeTable(tableOf([fixedColumn(BigInt64Array.from(times, BigInt)), fixedColumn(Float64Array.from(xs))]));
const evenly = (count, step = 1) => Array.from({ length: count }, (_, i) => i * step);
const total = (numbers) => numbers.reduce((a, b) => a + b, 0);

/** The schedule of a query whose tables all have these times. */
const scheduleAt = (query, times, rangeBytes) =>
  scheduleOf(
    query,
    query.schemas.map(() => batchOf(times)),
    rangeBytes,
  );

function bytesByRange(schedule, times) {
  const [routed] = blocksSent(schedule, [batchOf(times)]);
  return routed.map((blocks) => total(blocks.map(({ length }) => length)));
}

test("the worked example of docs/architecture.md sends what its table shows", () => {
  const [A, B] = [1, 2];
  const batches = [batchOf([1, 4, 6, 7], [A, B, B, A]), batchOf([0, 2, 3, 5, 8], [A, B, A, A, B])];
  const query = {
    schemas: [schema, schema],
    plan: [
      source(0),
      source(1),
      { kind: "call", operator: "asofJoin", args: { key: "x", rightTime: "matched" }, inputs: [0, 1] },
      { kind: "call", operator: "repartition", args: { n: 3 }, inputs: [2] },
    ],
  };
  const schedule = scheduleOf(query, batches, 1 << 20);
  expect(JSON.parse(schedule.job).bounds).toEqual(["0", "3", "6", "9"]);
  expect(stageNames(schedule)).toEqual(["route", "route", "digest", "merge", "result"]);
  const timesIn = (blocks) => blocks.flatMap((block) => Array.from(timesOf(rowsOfBlock(block)), Number));
  const [trades, quotes, digests, merged] = blocksSent(schedule, batches).map((sent) => sent.map(timesIn));
  expect(trades).toEqual([[1], [4], [6, 7]]);
  expect(quotes).toEqual([[0, 2], [3, 5], [8]]);
  expect(digests).toEqual([[0, 2, 5]]);
  expect(merged).toEqual([[], [0, 2], [2, 5]]);
});

test("a short window or tolerance takes margins, and no further pass", () => {
  expect(stageNames(scheduleAt(windowOver("10ns"), evenly(10_000), 16_000))).toEqual(["route", "result"]);
  expect(stageNames(scheduleAt(joinWithin("10ns"), evenly(10_000), 16_000))).toEqual(["route", "route", "result"]);
});

test("a join with no tolerance carries edge rows of the right side alone", () => {
  const schedule = scheduleAt(joinWithin(undefined), evenly(10_000), 16_000);
  expect(stageNames(schedule)).toEqual(["route", "route", "digest", "merge", "result"]);
  expect(schedule.stages[2].reads).toEqual([1]);
});

test("a window of half the data does not copy the rows once per range", () => {
  const times = evenly(200_000);
  const schedule = scheduleAt(windowOver("100us"), times, 32_000);
  expect(schedule.partitions).toBeGreaterThanOrEqual(100);
  expect(stageNames(schedule)).toEqual(["route", "digest", "merge", "result"]);
  expect(total(bytesByRange(schedule, times))).toBeLessThan(2 * 16 * times.length);
});

const sum = { name: "sum", args: { column: "time" } };

// There are 5,000 keys, each of which lives for 4 ns, and 40 ranges of 500 ns.
test.each([
  ["asofJoin", { tolerance: "2us" }, 2, 501],
  ["summarizeWindows", { window: { past: "2us" }, summarizers: sum }, 1, 501],
  ["summarizeWindows", { window: { pastRows: 10 }, summarizers: sum }, 1, 4],
  ["lag", { column: "time", n: 1 }, 1, 1],
])("%s with %j is not sent the keys that it can no longer use", (operator, args, inputs, most) => {
  const times = evenly(20_000);
  const keys = times.map((time) => Math.floor((time + 1) / 4));
  const tables = evenly(inputs);
  const batches = tables.map(() => batchOf(times, keys));
  const joinArgs = inputs === 2 ? { rightTime: "matched" } : {};
  const query = {
    schemas: tables.map(() => schema),
    plan: [...tables.map(source), { kind: "call", operator, args: { ...args, ...joinArgs, key: "x" }, inputs: tables }],
  };
  const schedule = scheduleOf(query, batches, 8000 * inputs);
  expect(stageNames(schedule).slice(-3)).toEqual(["digest", "merge", "result"]);
  const merged = blocksSent(schedule, batches).at(-1);
  const rows = merged.map((blocks) => total(blocks.map((block) => rowsOfBlock(block).length)));
  expect(rows).toHaveLength(40);
  expect(Math.max(...rows)).toBeGreaterThan(0);
  expect(Math.max(...rows)).toBeLessThanOrEqual(most);
});

test("a table that no wanted column comes from is not surveyed, and has no stage", () => {
  const query = { ...joinWithin(undefined), wanted: [0, 1] };
  const sizing = sizingFor(16_000);
  expect(ask({ type: "schedule", query, surveys: [null, null], sizing })).toEqual({ toSurvey: [0] });
  expect(stageNames(scheduleAt(query, evenly(10_000), 16_000))).toEqual(["route", "result"]);
});

test("an input with too many ranges to plan is an error that proposes a size", async () => {
  const surveys = [{ pages: [["0", "999999999", 1e11]], rowBytes: 32 }];
  const sizing = { rangeBytes: 16 << 20, mostBytes: 1 << 30, parallelism: 1000 };
  const request = { type: "schedule", query: windowOver("1s"), surveys, sizing };
  await expectFailure(() => ask(request), "TOO_LARGE", /190735 ranges.*rangeSize to 128m/);
});

test("a quiet range is divided where its window reaches back to a burst", () => {
  const times = [...evenly(100_000), ...evenly(2000, 1000).map((time) => time + 100_000)];
  const rangeBytes = 64_000;
  expect(Math.max(...bytesByRange(scheduleAt(windowOver("1ms"), times, rangeBytes), times))).toBeLessThan(
    4 * rangeBytes,
  );
});

test("a row that the survey did not see is an error, not a lost row", () => {
  const schedule = scheduleAt(windowOver("1ns"), [5, 6, 7], 1000);
  for (const times of [
    [5, 8],
    [4, 6],
  ])
    expect(() => bytesByRange(schedule, times)).toThrow(/other times when it was read again/);
});

test("only the columns that the result depends on are read", () => {
  const query = {
    schemas: [parseFields("a int, k string, time long, x double, y double")],
    plan: [
      source(0),
      {
        kind: "call",
        operator: "summarizeWindows",
        args: { window: { past: "1s" }, key: "k", summarizers: { name: "sum", args: { column: "y" } } },
        inputs: [0],
      },
      { kind: "call", operator: "keepColumns", args: { columns: ["y_sum"] }, inputs: [1] },
    ],
  };
  expect(ask({ type: "describe", query }).reads).toEqual([[2, 1, 4]]);
});

test("a slice of the result takes only its own ranges, and the digests of those before", () => {
  const surveys = [0, 1].map(() => ({
    pages: evenly(10, 100).map((min) => [`${min}`, `${min + 99}`, 1000]),
    rowBytes: 16,
  }));
  const sliced = (slice) =>
    ask({ type: "schedule", query: joinWithin(undefined), surveys, sizing: sizingFor(32_000), slice });
  const tasks = ({ stages }) => stages.filter(({ kind }) => kind === "compute").map(({ partitions }) => partitions);
  expect(tasks(sliced([0, 1]))).toEqual([[0]]);
  expect(tasks(sliced([2, 2]))).toEqual([[0, 1, 2], [0], [2, 3]]);
  expect([sliced([0, 9]).hasMore, sliced([8, 4]).hasMore]).toEqual([true, false]);
});

test.each([
  ["small pages are sliced", 1000, false, ["read", "result"]],
  ["large pages in time order are sliced", 2500, false, ["read", "result"]],
  ["large pages in no order are shuffled, with no survey", 2500, true, ["route", "result"]],
  ["pages that could overload a range are surveyed", 5000, true, undefined],
])("%s", (_, rows, isUnsorted, names) => {
  const pages = evenly(10, 100).map((min) => [`${min}`, `${min + 99}`, rows]);
  const surveys = [{ pages, rowBytes: 16, isUnsorted }];
  const answer = ask({ type: "schedule", query: windowOver("1ns"), surveys, sizing: sizingFor(16_000) });
  expect(answer.stages ? stageNames(answer) : answer).toEqual(names ?? { toSurvey: [0] });
});

test.each([
  ["are sliced", ["0", "99", 10], ["read", "result"]],
  ["are surveyed if they reach a placeholder's time", ["0", `${2n ** 62n}`, 10], undefined],
  ["are surveyed, not refused, if they would make too many ranges", ["0", "99", 1e9], undefined],
])("pages that only bound the rows of a filter %s", (_, page, names) => {
  const surveys = [{ pages: [page], rowBytes: 16, isFiltered: true }];
  const answer = ask({ type: "schedule", query: windowOver("1ns"), surveys, sizing: sizingFor(16_000) });
  expect(answer.stages ? stageNames(answer) : answer).toEqual(names ?? { toSurvey: [0] });
});
