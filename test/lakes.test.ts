// Tables whose ranges read whole pages for themselves. The test plays the bridge, and slow loops give the answers.
import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeTable, encodeTable } from "../src/engine/arrow/ipc.js";
import { fixedColumn, isNullAt, viewOf } from "../src/engine/columns/column.js";
import { tableOf } from "../src/engine/columns/table.js";
import { Engine } from "../src/engine/protocol/engine.js";
import { parseFields } from "../src/engine/types/ddl.js";
import { holds } from "./support/seeded.js";
import { ask, sizingFor, stageNames } from "./support/stages.js";

const DAY = 100;
const ROW_BYTES = 24;
const schema = parseFields("time long, k double, x double");
const source = (input) => ({ kind: "source", input, options: { timeUnit: "ns" } });
const join = (args) => ({
  schemas: [schema, schema],
  plan: [
    source(0),
    source(1),
    { kind: "call", operator: "asofJoin", args: { key: "k", rightAlias: "r", ...args }, inputs: [0, 1] },
  ],
});

const statsOf = (page) => {
  const times = page.map(({ time }) => time);
  return [`${Math.min(...times)}`, `${Math.max(...times)}`, page.length];
};
const paged = (pages, more = {}) => ({ pages: pages.map(statsOf), rowBytes: ROW_BYTES, isUnsorted: true, ...more });
const scheduleFor = (query, surveys, sizing) => ask({ type: "schedule", query, surveys, sizing });
const boundsOf = ({ job }) => JSON.parse(job).bounds.map(Number);

function batchOf(page, columns) {
  const values = (name) => page.map((row) => row[name]);
  const all = [
    BigInt64Array.from(values("time"), BigInt),
    Float64Array.from(values("k")),
    Float64Array.from(values("x")),
  ];
  return encodeTable(tableOf(columns.map((column) => fixedColumn(all[column]))));
}

/** The last column of the result. */
function run({ job, stages }, tables) {
  const engine = new Engine();
  const outputs = [];
  for (const [stage, wiring] of stages.entries()) {
    if (wiring.kind === "read") {
      const label = new Uint8Array(Int32Array.from(wiring.label).buffer);
      const meets = (page) => (slice) => +statsOf(page)[0] <= +slice[1] && +statsOf(page)[1] >= +slice[0];
      const read = (slices) => tables[wiring.input].filter((page) => slices.some(meets(page)));
      outputs.push(
        wiring.slices.map((slices) => read(slices).flatMap((page) => [label, batchOf(page, wiring.columns)])),
      );
      continue;
    }
    const blocks = Array.from({ length: Math.max(1, wiring.targets) }, () => []);
    for (const partition of wiring.kind === "route" ? [0] : wiring.partitions) {
      const input =
        wiring.kind === "route"
          ? tables[wiring.input].map((page) => batchOf(page, [0, 1, 2]))
          : wiring.reads.flatMap((read) => outputs[read][partition]);
      for (const { target, bytes } of engine.serve({ type: "stage", job, stage }, partition, input))
        blocks[target].push(new Uint8Array(Buffer.concat(bytes)));
    }
    outputs.push(blocks);
  }
  return outputs.at(-1)[0].flatMap((batch) => {
    const column = decodeTable(batch).columns.at(-1);
    return Array.from({ length: column.length }, (_, row) =>
      isNullAt(column, row) ? null : viewOf(column, Float64Array)[row],
    );
  });
}

const inTimeOrder = (pages) => pages.flat().toSorted((a, b) => a.time - b.time);

function slowJoin([left, right], { direction, skipNulls }, tolerance = Infinity) {
  const quotes = inTimeOrder(right).filter(({ x }) => !(skipNulls && Number.isNaN(x)));
  return inTimeOrder(left).map(({ time, k }) => {
    const near = quotes.filter((quote) => quote.k === k && Math.abs(quote.time - time) <= tolerance);
    const match =
      direction === "backward"
        ? near.findLast((quote) => quote.time <= time)
        : near.find((quote) => quote.time >= time);
    return match?.x ?? null;
  });
}

/** A page for each day, sorted by key, with many equal times. */
const lake = fc
  .array(fc.array(fc.tuple(fc.nat(24), fc.nat(3), fc.nat(3)), { minLength: 15, maxLength: 30 }), {
    minLength: 4,
    maxLength: 7,
  })
  .map((days) =>
    days.map((rows, day) =>
      rows
        .map(([tick, k, gap], row) => ({ time: day * DAY + 4 * tick, k, x: gap === 0 ? NaN : day * DAY + row }))
        .sort((a, b) => a.k - b.k),
    ),
  );

test("a join of two lakes equals the slow join, whether their days are read whole or shuffled", async () => {
  const ways = new Set();
  const options = fc.record({ direction: fc.constantFrom("backward", "forward"), skipNulls: fc.boolean() });
  const tolerance = fc.constantFrom(undefined, undefined, 10, 250);
  await holds(
    fc.property(lake, lake, options, tolerance, fc.constantFrom(200, 400), (left, right, args, within, rangeBytes) => {
      const query = join({ ...args, tolerance: within && `${within}ns` });
      const schedule = scheduleFor(query, [paged(left), paged(right)], sizingFor(rangeBytes));
      fc.pre(schedule.stages !== undefined);
      ways.add(stageNames(schedule)[0]);
      expect(run(schedule, [left, right])).toEqual(slowJoin([left, right], args, within));
    }),
    60,
  );
  expect([...ways].sort()).toEqual(["read", "route"]);
});

const days = (count, rows, first = 10) =>
  Array.from({ length: count }, (_, day) => [`${day * DAY + first}`, `${day * DAY + 60}`, rows]);
const twoLakes = (count, rows) =>
  [10, 12].map((first) => ({ pages: days(count, rows, first), rowBytes: 1, isUnsorted: true }));

test("lakes are cut between their days, before the first row of either", () => {
  const schedule = scheduleFor(join({}), twoLakes(4, 3000), sizingFor(1000));
  expect(stageNames(schedule)).toEqual(["read", "digest", "merge", "read", "read", "result"]);
  expect(boundsOf(schedule)).toEqual([10, 110, 210, 310, 361]);
});

test.each([
  ["too large for a range", twoLakes(4, 3900), {}],
  ["too large for a worker", twoLakes(4, 3000), { mostBytes: 9000 }],
  ["fewer than the cores", twoLakes(4, 3000), { parallelism: 8 }],
])("days that are %s are shuffled", (_, surveys, sizing) => {
  expect(stageNames(scheduleFor(join({}), surveys, { ...sizingFor(1000), ...sizing }))[0]).toBe("route");
});

test.each([
  ["few keys", undefined, [], 32],
  ["many values in another column", undefined, [2], 32],
  ["many keys, and a margin in place of a digest", "1ns", [1], 32],
  ["many keys", undefined, [1], 8],
])("the ranges of a join with %s", (_, tolerance, manyValued, ranges) => {
  const surveys = [0, 1].map(() => ({ pages: days(160, 100), rowBytes: 1, manyValued }));
  expect(boundsOf(scheduleFor(join({ tolerance }), surveys, sizingFor(1000))).length - 1).toBe(ranges);
});

test("a range holds two pages of a wide table", () => {
  const surveys = [{ pages: days(16, 1500), rowBytes: 1 }];
  const schedule = scheduleFor({ schemas: [schema], plan: [source(0)] }, surveys, sizingFor(1000));
  expect(boundsOf(schedule).length - 1).toBe(8);
});
