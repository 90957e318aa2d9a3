// The promise of streams: any chain, in any order of arrival and any batches, gives the batch answer on the timely rows.
import fc from "fast-check";
import { local, type Series } from "sparkflint";
import { expect, test } from "vitest";
import { OPERATORS } from "../../src/engine/operators/index.js";
import { chainWith, programFor, stepAmong } from "../support/chains/chain.js";
import { buildSeries, expectRows, reachingStep } from "../support/chains/check.js";
import { literal } from "../support/chains/code.js";
import { zonedScale } from "../support/chains/local-time.js";
import { SLOW_OPERATORS } from "../support/chains/operators/index.js";
import { floorTo, inTimeOrder } from "../support/chains/slow-series.js";
import { loadSource } from "../support/chains/sources.js";
import { holds, PROPERTY_TIMEOUT } from "../support/seeded.js";
import { startStream } from "../support/stream-driver.js";

const session = local({ onWarning() {} });
const MILLI = 1_000_000n;

/** A last row beyond the sources' `end` takes the watermark past all the others. */
const END = "2200-01-01";
const LAST_TIME = BigInt(Date.parse("2201-01-01")) * MILLI;

const neverOnStreams = (name: string): boolean => {
  const limit = OPERATORS.find((operator) => operator.name === name)?.streamLimit;
  return !!limit && limit.when === undefined;
};
/** A clock reads no stream, a spline needs every row, and the chains' toChunks goes on to a reader of batches. */
const WITHOUT_STREAMS = ["clock", "calendar", "fillBySpline", "toChunks"];
const STREAMING = Object.keys(SLOW_OPERATORS).filter(
  (name) => !neverOnStreams(name) && !WITHOUT_STREAMS.includes(name),
);
const streamingStep = stepAmong(STREAMING);

/** The watermark moves in milliseconds, so a tick is no shorter. */
const scale = fc.oneof(
  fc.constantFrom(
    { origin: 1_700_000_000_000_000_000n, step: 1_000_000_007n, timeType: "long" },
    { origin: -40n * MILLI, step: MILLI, timeType: "long" },
    { origin: -70_000_000_000n, step: 1_000_000_000n, timeType: "timestamp" },
  ),
  fc.constantFrom({ origin: 0n, step: 60_000_000_000n, timeType: "timestamp" }),
  zonedScale,
);

const choices = fc.noBias(
  fc.record({
    scale,
    /** In ticks, as are the next two. */
    lateness: fc.constantFrom(0, 2, 8, 8, 30),
    /** By how much a row may be delayed. Beyond the lateness, some are late. */
    disorder: fc.constantFrom(0, 2, 8, 8, 20, 100),
    maxLag: fc.constantFrom(undefined, undefined, 5),
    batches: fc.constantFrom(1, 3, 10, 25),
    buckets: fc.constantFrom(1, 2, 3),
    pageBytes: fc.constantFrom(40, 40, 2000, 1 << 17),
    /** Which of the two sources is a static table. */
    table: fc.constantFrom(-1, -1, -1, 0, 1),
    /** The share of series that end a step. */
    apart: fc.constantFrom(0, 0, 0, 0.4),
    seed: fc.nat(),
  }),
);

function randomOf(seed: number): () => number {
  const values = fc.sample(fc.noBias(fc.nat(999)), { seed, numRuns: 1500 });
  let next = 0;
  return () => values[next++ % values.length]! / 1000;
}

/** The rows in the order of their arrival, and where each batch ends. */
function arrival(rows, { scale, disorder, batches }, random) {
  const delayed = rows.map((row) => ({
    row,
    at: Number((row.time - scale.origin) / scale.step) + disorder * random(),
  }));
  delayed.sort((a, b) => a.at - b.at);
  const cuts = Array.from({ length: batches - 1 }, () => (100 + disorder) * random()).sort((a, b) => a - b);
  const ends = [...cuts, Infinity].map((cut) => delayed.filter(({ at }) => at < cut).length);
  return { rows: delayed.map(({ row }) => row), ends };
}

/** The rule of the manual, batch by batch: for each stream, the rows that no earlier batch's watermark has passed. */
function timelyRows(streams, lateness: bigint, maxLag: bigint | undefined) {
  const NONE = -(2n ** 64n);
  const greatest = (times: bigint[]): bigint => times.reduce((a, b) => (a > b ? a : b), NONE);
  const timely = streams.map(() => []);
  let watermark = NONE;
  for (const batch of streams[0].ends.keys()) {
    const marks = streams.map(({ rows, ends }, at) => {
      timely[at].push(...rows.slice(ends[batch - 1] ?? 0, ends[batch]).filter(({ time }) => time >= watermark));
      return floorTo(greatest(rows.slice(0, ends[batch]).map(({ time }) => time)) - lateness, MILLI);
    });
    const least = marks.reduce((a, b) => (a < b ? a : b));
    watermark = greatest([watermark, least, maxLag === undefined ? NONE : greatest(marks) - maxLag]);
  }
  return timely;
}

/** Order holds within a key. Where the chain has dropped that, the rows of one time are compared as a set. */
function inCanonicalOrder(rows, { handover: { orderKey }, schema }) {
  const rounded = (_: string, value: unknown) =>
    typeof value === "number" ? (value + 0.000123).toFixed(3) : typeof value === "bigint" ? String(value) : value;
  const hasKey = orderKey.every((part) => part.length > 0);
  const keyOf = (row) => JSON.stringify(hasKey ? orderKey.map(([column]) => row[schema[column].name]) : row, rounded);
  const keyed = rows.map((row) => ({ row, time: row.time, key: keyOf(row) }));
  return inTimeOrder(keyed.sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)))).map(({ row }) => row);
}

async function checkStream({ text }, chosen): Promise<boolean> {
  fc.pre(!text.includes("fromChunks"));
  const random = randomOf(chosen.seed);
  const ticks = (count: number): bigint => BigInt(count) * chosen.scale.step;
  // With several steps, each has a watermark of its own inputs, so only rows that are late in none can be foreseen.
  const maxLag = chosen.maxLag === undefined || chosen.apart > 0 ? undefined : ticks(chosen.maxLag);
  const lateness = ticks(chosen.apart > 0 ? chosen.disorder + 1 : chosen.lateness);

  const sources = [];
  const series = await buildSeries(session, text, 1, async (source) => {
    const arrived = sources.length === chosen.table ? { rows: source.rows } : arrival(source.rows, chosen, random);
    const rows = arrived.ends ? [...arrived.rows, { ...source.rows[0], time: LAST_TIME }] : arrived.rows;
    sources.push({ ...arrived, source, series: loadSource(session, { ...source, rows }) });
    return sources.at(-1).series;
  });
  const streams = sources.filter(({ ends }) => ends);
  const live = new Map<Series, object>(streams.map(({ series }) => [series, { lateness: `${lateness}ns`, end: END }]));
  const apart = new Map();
  const isApart = (node) =>
    apart.get(node) ?? apart.set(node, node.kind !== "source" && random() < chosen.apart).get(node);
  fc.pre(streams.length > 0);
  const query = await startStream(series, { ...chosen, live, maxLag: maxLag && `${maxLag}ns`, isApart }).catch(
    (error) => {
      fc.pre(!/cannot run on a stream|cannot be a stream|An earlier step/.test(error.message));
      throw error;
    },
  );
  fc.pre(chosen.apart > 0 || query.plan.inputs.every(({ clock }) => clock !== "earlierStep"));

  const emitted = [];
  let reports = [];
  for (let batch = 0; batch <= chosen.batches; batch++) {
    const arrivals = streams.map(({ series, rows, ends }) => {
      const [start, end] = [ends[batch - 1] ?? 0, ends[batch] ?? rows.length + 1];
      const middle = start + Math.floor((end - start) * random());
      return [
        series,
        [
          [start, middle],
          [middle, end],
        ],
      ];
    });
    const result = query.run(new Map(arrivals), { build: random() < 0.1 ? "other" : "first" });
    const before = BigInt(reports[0]?.finalUntil ?? -(2n ** 63n));
    reports = result.reports;
    const until = BigInt(reports[0].finalUntil ?? 2n ** 63n);
    expect(result.rows.filter(({ time }) => time < before || time >= until)).toEqual([]);
    emitted.push(...result.rows);
  }

  const timely = timelyRows(streams, lateness, maxLag);
  const timelySources = sources.map((one) => ({ ...one.source, rows: timely[streams.indexOf(one)] ?? one.rows }));
  const inBatch = await buildSeries(session, text, 1, async () => loadSource(session, timelySources.shift()));
  const expected = await inBatch.toArray();
  expectRows(inCanonicalOrder(emitted, query.plan), { rows: inCanonicalOrder(expected, query.plan) }, 1);
  const late = streams.reduce((sum, { rows }, at) => sum + rows.length - timely[at].length, 0);
  expect(reports.reduce((sum, { lateRows }) => sum + lateRows, 0)).toBe(late);
  return expected.length > 0;
}

async function checkStreams(steps, runs: number, salt: number, exercising?: string): Promise<void> {
  const cases = fc.tuple(chainWith(steps), choices).map(([chain, chosen]) => {
    const program = programFor({ ...chain, scale: chosen.scale });
    return { program, chosen, [fc.toStringMethod]: () => `\n${program.text}\n${literal(chosen)}\n` };
  });
  let withRows = 0;
  const property = fc.asyncProperty(cases, async ({ program, chosen }) => {
    fc.pre(exercising === undefined || program.exercised.has(exercising));
    if (await checkStream(program, chosen)) withRows++;
  });
  await holds(property, runs, salt);
  expect(withRows).toBeGreaterThan(runs / 3);
}

test.each(STREAMING.map((name, salt) => ({ name, salt })))(
  "$name, after any other operator",
  ({ name, salt }) => {
    const steps = fc.tuple(fc.array(streamingStep, { maxLength: 1 }), stepAmong([name])).map((all) => all.flat());
    return checkStreams(steps, 5, salt, name);
  },
  PROPERTY_TIMEOUT,
);

test(
  "chains of up to six operators",
  () => checkStreams(fc.array(fc.oneof(streamingStep, reachingStep), { maxLength: 6, size: "max" }), 80, 100),
  PROPERTY_TIMEOUT,
);
