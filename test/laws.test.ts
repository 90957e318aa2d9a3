// Every summarizer, in every context and however the rows are cut, must give its definition's value for just those rows.
import fc from "fast-check";
import { local, type Series, summarizers as s, windows as w } from "sparkflint";
import { describe, expect, test } from "vitest";
import { expectClose } from "./support/assertions.js";
import { floorTo, groupsBy, inTimeOrder, type Row, rowsOfKey } from "./support/chains/slow-series.js";
import { EXAMPLES_APART } from "./support/diagnostic-examples.js";
import { holds, PROPERTY_TIMEOUT } from "./support/seeded.js";
import { type Example, EXAMPLES } from "./support/summarizer-examples.js";

const session = local();
const SECOND = 1_000_000_000n;
const TICKS = [-5n, 0n, 22n, 25n].map((seconds) => seconds * SECOND);
const key = { key: "k" };

/** Fractions of a power of two, so that sums are exact, and what is undefined does not depend on rounding. */
function value(...oddities: (number | null)[]): fc.Arbitrary<number | null> {
  const plain = fc.integer({ min: -3 * 1024, max: 7 * 1024 }).map((n) => n / 1024);
  return fc.oneof({ weight: 6, arbitrary: plain }, { weight: 1, arbitrary: fc.constantFrom(...oddities) });
}

const anyRows = fc.constantFrom(null, Infinity).chain((oddity) => {
  const row = fc.record({
    time: fc.bigInt(-10n, 29n).map((seconds) => seconds * SECOND),
    k: fc.constantFrom("a", "a", "b", null),
    x: value(null, NaN, oddity),
    y: value(null),
    w: value(null, 0),
  });
  // Each row may be absent: so there are many, and yet a failure shrinks to few.
  const places = fc.array(fc.option(row, { freq: 10 }), { minLength: 50, maxLength: 50 });
  return places.map((rows) => inTimeOrder(rows.filter((one) => one !== null)));
});

interface Context {
  run(series: Series, summarizers: Example["summarizers"]): Series;
  /** The rows behind each row of the result. */
  frames(rows: Row[]): Row[][];
}

function groupsLabelled(rows: Row[], label: (time: bigint) => unknown): Row[][] {
  const labelled = rows.map((row) => ({ ...row, label: label(row.time) })).filter((row) => row.label !== undefined);
  return groupsBy(labelled, ["label", "k"]);
}

function windowsFrom(rows: Row[], from: bigint, to: bigint): Row[][] {
  return rows.map((row) =>
    rowsOfKey(rows, row, ["k"]).filter(
      ({ time }) => time >= row.time + from * SECOND && time <= row.time + to * SECOND,
    ),
  );
}

const clock = session.fromRows(
  TICKS.map((time) => ({ time })),
  { timeUnit: "ns" },
);

const CONTEXTS: Record<string, Context> = {
  whole: { run: (series, one) => series.summarize(one, key), frames: (rows) => groupsBy(rows, ["k"]) },
  cycles: { run: (series, one) => series.summarizeCycles(one, key), frames: (rows) => groupsBy(rows, ["time", "k"]) },
  intervals: {
    run: (series, one) => series.summarizeIntervals(clock, one, key),
    frames: (rows) => groupsLabelled(rows, (time) => (time < TICKS[0] ? undefined : TICKS.find((end) => time < end))),
  },
  resample: {
    run: (series, one) => series.resample("20s", one, key),
    frames: (rows) => groupsLabelled(rows, (time) => floorTo(time, 20n * SECOND)),
  },
  windows: {
    run: (series, one) => series.summarizeWindows(w.around("15s", "9s"), one, key),
    frames: (rows) => windowsFrom(rows, -15n, 9n),
  },
  "window joins": {
    run: (series, one) =>
      series.keepColumns("k").shift(w.inPast("30s")).windowJoin(series, w.inFuture("25s"), one, key),
    frames: (rows) => windowsFrom(rows, -30n, -5n),
  },
  "row windows": {
    run: (series, one) => series.summarizeWindows(w.pastRows(12), one, key),
    frames: (rows) => rows.map((row, at) => rowsOfKey(rows.slice(0, at + 1), row, ["k"]).slice(-12)),
  },
  "long row windows": {
    run: (series, one) => series.summarizeWindows(w.futureRows(40), one),
    frames: (rows) => rows.map((_, at) => rows.slice(at, at + 40)),
  },
  running: {
    run: (series, one) => series.addSummaryColumns(one, key),
    frames: (rows) => rows.map((row, at) => rowsOfKey(rows.slice(0, at + 1), row, ["k"])),
  },
};

test("every summarizer has an example", () =>
  expect([...Object.keys(EXAMPLES), ...EXAMPLES_APART].sort()).toEqual(Object.keys(s).sort()));

describe.each(Object.keys(EXAMPLES).map((name, index) => [name, index] as const))("%s", (name, index) => {
  const { summarizers, expected } = EXAMPLES[name];

  test.each(Object.keys(CONTEXTS))("in %s", { timeout: PROPERTY_TIMEOUT }, async (context) => {
    const { run, frames } = CONTEXTS[context];
    const property = fc.asyncProperty(fc.noBias(anyRows), fc.constantFrom(4, 9), async (rows, ranges) => {
      const series = session.fromRows(rows, {
        schema: "time long, k string, x double, y double, w double",
        timeUnit: "ns",
      });
      const wanted = frames(rows).map((frame) =>
        Object.entries(expected(frame)).map(([column, result]) => [column, Number.isNaN(result) ? null : result]),
      );
      for (const count of [1, ranges]) {
        const results = await run(series, summarizers).repartition(count).toArray();
        expect(results).toHaveLength(wanted.length);
        const found = wanted.map((columns, at) => columns.map(([column]) => [column, results[at][column]]));
        expectClose(found, wanted, 1e-7, `in ${count} ranges`);
      }
    });
    await holds(property, 1, index);
  });
});
