// limit and tail compute only the ranges that hold their rows.
import { local, summarizers as s } from "sparkflint";
import { expect, test } from "vitest";

const [ROWS, RANGES] = [1000, 50];
const RANGE_ROWS = ROWS / RANGES;
const ids = Array.from({ length: ROWS }, (_, id) => id);
const source = local()
  .fromRows(
    ids.map((id) => ({ time: id, id })),
    { timeUnit: "s" },
  )
  .repartition(RANGES);

/** The rows of an action, and how many ranges' worth of calls the functions got. */
async function withWork(series) {
  globalThis.work = 0;
  const rows = await series.toArray();
  return [rows, globalThis.work / RANGE_ROWS];
}

const counted = source.keepRows(() => ++globalThis.work > 0);
const idsOf = (rows) => rows.map(({ id }) => id);

test.each([
  ["limit", 5, ids.slice(0, 5), 3],
  ["tail", 5, ids.slice(-5), 3],
  ["limit", 50, ids.slice(0, 50), 15],
  ["tail", 50, ids.slice(-50), 15],
])("%s(%i) visits a few ranges", async (method, n, expected, most) => {
  const [rows, work] = await withWork(counted[method](n));
  expect(idsOf(rows)).toEqual(expected);
  expect(work).toBeLessThanOrEqual(most);
});

test("so does a limit that other operators follow", async () => {
  const [rows, work] = await withWork(counted.limit(5).summarize(s.sum("id")));
  expect(rows).toEqual([{ time: 0n, id_sum: 10 }]);
  expect(work).toBeLessThanOrEqual(3);
});

test("counting computes no column that does not decide the rows", async () => {
  const added = source.addColumns({ y: ["int", () => ++globalThis.work] });
  expect((await withWork(added.tail(5)))[1]).toBeLessThan(1.5);
});

test("the search goes on past ranges that give no rows", async () => {
  const middle = source.keepRows(({ id }) => id >= 200 && id < 800);
  expect(idsOf(await middle.limit(30).toArray())).toEqual(ids.slice(200, 230));
  expect(idsOf(await middle.tail(30).toArray())).toEqual(ids.slice(770, 800));
  expect(idsOf(await middle.tail(601).toArray())).toEqual(ids.slice(200, 800));
});
