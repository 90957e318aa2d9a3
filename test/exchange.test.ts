import { expect, test } from "vitest";
import { concatBytes } from "../src/engine/columns/concat.js";
import { fixedColumn } from "../src/engine/columns/column.js";
import { decodeTable, encodeTable } from "../src/engine/arrow/ipc.js";
import { tableOf } from "../src/engine/columns/table.js";
import { Engine } from "../src/engine/protocol/engine.js";
import { parseFields } from "../src/engine/types/ddl.js";
import { expectFailure } from "./support/assertions.js";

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

const serve = (request, partition, input) => new Engine().serve(request, partition, input);
const batchOf = (times) =>
  encodeTable(tableOf([fixedColumn(BigInt64Array.from(times, BigInt)), fixedColumn(new Float64Array(times.length))]));
const evenly = (count, step = 1) => Array.from({ length: count }, (_, i) => i * step);
const ask = (request, input = []) => JSON.parse(Buffer.concat([...serve(request, 0, input)][0].bytes).toString());

function scheduleOf(query, times, rangeBytes) {
  const surveys = query.schemas.map((_, input) => ({
    partitions: [ask({ type: "survey", query, input, partitions: 1 }, [batchOf(times)])],
  }));
  return ask({ type: "schedule", query, surveys, sizing: { rangeBytes, mostBytes: 1 << 30, parallelism: 1 } });
}

function bytesByRange({ job }, times) {
  const bytes = new Map();
  for (const output of serve({ type: "stage", job, stage: 0 }, 0, [batchOf(times)])) {
    bytes.set(output.target, (bytes.get(output.target) ?? 0) + concatBytes(output.bytes).length);
  }
  return [...bytes.values()];
}

const stageNames = ({ stages }) => stages.map(({ name }) => name);

test("a short window or tolerance takes margins, and no further pass", () => {
  expect(stageNames(scheduleOf(windowOver("10ns"), evenly(10_000), 16_000))).toEqual(["route", "result"]);
  expect(stageNames(scheduleOf(joinWithin("10ns"), evenly(10_000), 16_000))).toEqual(["route", "route", "result"]);
});

test("a join with no tolerance carries edge rows of the right side alone", () => {
  const schedule = scheduleOf(joinWithin(undefined), evenly(10_000), 16_000);
  expect(stageNames(schedule)).toEqual(["route", "route", "digest", "merge", "result"]);
  expect(schedule.stages[2].reads).toEqual([1]);
});

test("a window of half the data does not copy the rows once per range", () => {
  const times = evenly(200_000);
  const schedule = scheduleOf(windowOver("100us"), times, 32_000);
  expect(schedule.partitions).toBeGreaterThanOrEqual(100);
  expect(stageNames(schedule)).toEqual(["route", "digest", "merge", "result"]);
  expect(bytesByRange(schedule, times).reduce((a, b) => a + b)).toBeLessThan(2 * 16 * times.length);
});

/** Runs the stages before the result, and gives the rows of digests that each range is sent. */
function digestRowsByRange(query, batch, rangeBytes) {
  const surveys = query.schemas.map((_, input) => ({
    partitions: [ask({ type: "survey", query, input, partitions: 1 }, [batch])],
  }));
  const sizing = { rangeBytes, mostBytes: 1 << 30, parallelism: 1 };
  const { job, stages } = ask({ type: "schedule", query, surveys, sizing });
  expect(stageNames({ stages }).slice(-3)).toEqual(["digest", "merge", "result"]);
  const engine = new Engine();
  const sent = [];
  for (const [stage, wiring] of stages.slice(0, -1).entries()) {
    const blocks = Array.from({ length: wiring.targets }, () => []);
    for (const partition of wiring.partitions ?? [0]) {
      const input = wiring.kind === "route" ? [batch] : wiring.reads.flatMap((read) => sent[read][partition]);
      for (const { target, bytes } of engine.serve({ type: "stage", job, stage }, partition, input))
        blocks[target].push(new Uint8Array(Buffer.concat(bytes)));
    }
    sent.push(blocks);
  }
  return sent.at(-1).map((blocks) => blocks.reduce((rows, block) => rows + decodeTable(block.subarray(16)).length, 0));
}

const sum = { name: "sum", args: { column: "time" } };

// There are 5,000 keys, each of which lives for 4 ns, and 40 ranges of 500 ns.
test.each([
  ["asofJoin", { tolerance: "2us" }, 2, 501],
  ["summarizeWindows", { window: { past: "2us" }, summarizers: sum }, 1, 501],
  ["summarizeWindows", { window: { pastRows: 10 }, summarizers: sum }, 1, 4],
  ["lag", { column: "time", n: 1 }, 1, 1],
])("%s with %j is not sent the keys that it can no longer use", (operator, args, inputs, most) => {
  const times = evenly(20_000);
  const keys = Float64Array.from(times, (time) => Math.floor((time + 1) / 4));
  const batch = encodeTable(tableOf([fixedColumn(BigInt64Array.from(times, BigInt)), fixedColumn(keys)]));
  const tables = evenly(inputs);
  const joinArgs = inputs === 2 ? { rightTime: "matched" } : {};
  const query = {
    schemas: tables.map(() => schema),
    plan: [...tables.map(source), { kind: "call", operator, args: { ...args, ...joinArgs, key: "x" }, inputs: tables }],
  };
  const rows = digestRowsByRange(query, batch, 8000 * inputs);
  expect(rows).toHaveLength(40);
  expect(Math.max(...rows)).toBeGreaterThan(0);
  expect(Math.max(...rows)).toBeLessThanOrEqual(most);
});

test("a table that no wanted column comes from is not surveyed, and has no stage", () => {
  const query = { ...joinWithin(undefined), wanted: [0, 1] };
  const sizing = { rangeBytes: 16_000, mostBytes: 1 << 30, parallelism: 1 };
  expect(ask({ type: "schedule", query, surveys: [null, null], sizing })).toEqual({ toSurvey: [0] });
  expect(stageNames(scheduleOf(query, evenly(10_000), 16_000))).toEqual(["route", "result"]);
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
  expect(Math.max(...bytesByRange(scheduleOf(windowOver("1ms"), times, rangeBytes), times))).toBeLessThan(
    4 * rangeBytes,
  );
});

test("a row that the survey did not see is an error, not a lost row", () => {
  const schedule = scheduleOf(windowOver("1ns"), [5, 6, 7], 1000);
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
