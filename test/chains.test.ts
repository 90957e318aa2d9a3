import { local, windows as w } from "sparkflint";
import { expect, test } from "vitest";
import { asTable, checkNesting } from "../src/client/backend/nodes.js";
import { expectFailure } from "./support/assertions.js";

const session = local();
const start = () =>
  session.fromRows(
    [1, null, 3].map((x, time) => ({ time, x })),
    { timeUnit: "ns" },
  );

function chained(series, length, next) {
  for (let step = 0; step < length; step++) series = next(series);
  return series;
}

const later = (series) => series.shift(w.inFuture("1ns"));
const timesOf = async (series) => (await series.toArray()).map(({ time }) => time);

test("a chain may have 10,000 operators, and cache() starts a new one", async () => {
  const longest = chained(start(), 10_000, later);
  expect(await longest.count()).toBe(3);
  await expectFailure(() => chained(longest, 20, later).count(), "TOO_LARGE", "10000 operators", "cache()");
  expect(await timesOf(chained(longest.cache(), 20, later))).toEqual([10_020n, 10_021n, 10_022n]);
});

test("a chain of joins, each with a series that all of them share", async () => {
  const right = start().keepColumns();
  const joined = chained(start().repartition(2), 3000, (series) => series.leftJoin(right));
  expect((await joined.toArray()).map(({ x }) => x)).toEqual([1, null, 3]);
});

test("a chain of 3,000 plans", async () => {
  const cached = chained(start(), 3000, (series) => later(series).cache());
  expect(await timesOf(cached)).toEqual([3000n, 3001n, 3002n]);
});

test("Spark is sent 512 steps, one inside the other, and no more", async () => {
  const filtered = (input) => ({ kind: "sql", input, step: { filter: "x > 0" } });
  const longest = chained({ kind: "source", table: { kind: "table", name: "t" }, options: {} }, 512, filtered);
  expect(() => checkNesting(asTable(longest))).not.toThrow();
  await expectFailure(() => checkNesting(asTable(filtered(longest))), "TOO_LARGE", "more than 512", "AND");
});
