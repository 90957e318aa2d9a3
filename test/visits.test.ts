// The work of a chain must grow with its length. These tests count work, and never time it.
import { local, summarizers as s, windows as w } from "sparkflint";
import { expect, test } from "vitest";

const session = local();
const DAYS = 365;
const upTo = (count) => Array.from({ length: count }, (_, index) => index);
const days = (count = DAYS) => session.fromRows(upTo(count).map((day) => ({ time: new Date(day * 864e5), x: day })));

/** A function's captured variables are copies, so it counts in a global. */
const counted = (count) => days(count).keepRows(() => ++globalThis.work > 0);

async function workPerRow(series, rows = DAYS) {
  globalThis.work = 0;
  await series.toArray();
  return globalThis.work / rows;
}

const average = (series, length) => series.summarizeWindows(w.inPast(`${length}d`), s.mean("x").prefix(`d${length}`));
const joinBack = (series, by) =>
  series.leftJoin(series.keepColumns("x").shift(w.inFuture(`${by}d`)), { rightAlias: `d${by}` });

test.each([1, 2, 4, 6])("%i long moving averages visit a row once each, and a few times besides", async (count) => {
  const chain = [30, 45, 60, 75, 90, 100].slice(0, count).reduce(average, counted());
  // Once for its own range, once for the digests, and once more where the shortest window takes a margin.
  expect(await workPerRow(chain.repartition(25))).toBeLessThanOrEqual(Math.min(count + 3, 3 * count));
});

test("short moving averages share one margin", async () => {
  const chain = [1, 2, 3, 4, 5, 6].reduce(average, counted());
  expect(await workPerRow(chain.repartition(4))).toBeLessThanOrEqual(1 + (3 * 6) / DAYS);
});

test("self-joins visit a row once in one range, and once each at most in many", async () => {
  const chain = [1, 2, 5, 10, 21, 42, 63, 126].reduce(joinBack, counted());
  expect(await workPerRow(chain)).toBe(1);
  expect(await workPerRow(chain.repartition(25))).toBeLessThanOrEqual(1 + 8);
});

test("self-joins that each use the one before are planned and run without doubling", async () => {
  const doubled = (series, step) =>
    series
      .leftJoin(series.shift(w.inFuture(`${2 ** step}ms`)), { rightAlias: "r" })
      .addColumns({ x: ["double", (row) => row.x + (row.r_x ?? 0)] })
      .keepColumns("x");
  const rows = upTo(64).map((time) => ({ time: new Date(time), x: 1 }));
  const source = session.fromRows(rows).keepRows(() => ++globalThis.work > 0);
  // A parallel prefix sum, with 2^30 paths from the source to the result.
  const sums = upTo(30).reduce(doubled, source);
  expect(await workPerRow(sums, 64)).toBe(1);
  expect((await sums.toArray()).map(({ x }) => x)).toEqual(upTo(64).map((row) => row + 1));
});

test("twenty lags take two passes", async () => {
  const chain = upTo(20).reduce((series, n) => series.lag("x", n + 1), counted());
  expect(await workPerRow(chain.repartition(8))).toBeLessThanOrEqual(2);
});

test("a shift between lags does not make one wait for another", async () => {
  const chain = upTo(10).reduce((series, n) => series.lag("x", n + 1).shift(w.inFuture("1h")), counted());
  expect(await workPerRow(chain.repartition(8))).toBeLessThanOrEqual(2);
});

test("an operator that only appends runs where its columns are wanted, and nowhere else", async () => {
  const added = days().addColumns({ y: ["double", () => ++globalThis.work] });
  expect(await workPerRow(added.deleteColumns("y"))).toBe(0);
  expect(await workPerRow(average(added, 100).lag("x", 1).repartition(25))).toBe(1);
  expect(await workPerRow(days().leftJoin(counted(), { rightAlias: "r" }).keepColumns("x"))).toBe(0);
});

const countingSum = s.defineSummarizer({
  columns: "x",
  returns: { sum: "double" },
  init: () => 0,
  add: (sum, x) => {
    globalThis.work++;
    return sum + x;
  },
  merge: (a, b) => a + b,
  result: (sum) => sum,
});

test.each([
  ["past", w.pastRows(2000), (row) => [Math.max(0, row - 1999), row]],
  ["future", w.futureRows(2000), (row) => [row, Math.min(3999, row + 1999)]],
])("a %s window of half the rows adds each a few times, however many ranges there are", async (_, window, ends) => {
  const expected = upTo(4000)
    .map(ends)
    .map(([first, last]) => ((first + last) * (last - first + 1)) / 2);
  const joined = days(4000).keepColumns().windowJoin(days(4000), window, countingSum);
  for (const series of [days(4000).summarizeWindows(window, countingSum), joined]) {
    expect(await workPerRow(series.repartition(40), 4000)).toBeLessThan(5);
    expect((await series.repartition(40).toArray()).map(({ sum }) => sum)).toEqual(expected);
  }
});
