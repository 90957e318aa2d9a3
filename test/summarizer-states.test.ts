import { local, summarizers as s } from "sparkflint";
import { expect, onTestFinished, test, vi } from "vitest";
import { expectFailure } from "./support/assertions.js";
import { heard, seriesOf } from "./support/function-boundary.js";

const VALUES = [3, 0, 3, 5, 5, 1];

/** The last state of a running summary, as JSON, with the codes of the warnings. One range needs no `merge`. */
async function running(init, add, updates?) {
  const result = (state) => JSON.stringify(state, (_, part) => (part?.entries && !part.push ? [...part] : part));
  const definition = { columns: "x", returns: { out: "string" }, init, add, merge: () => undefined, result, updates };
  const [states, codes] = await heard(
    seriesOf(local(), "double", VALUES).addSummaryColumns(s.defineSummarizer(definition)),
    "out",
  );
  return [JSON.parse(states.at(-1)), codes];
}

const without = (open, id) => Object.fromEntries(Object.entries(open).filter(([key]) => key !== `${id}`));

test.each([
  ["loses keys", () => ({}), (open, id) => (id in open ? without(open, id) : { ...open, [id]: 1 }), { 0: 1, 1: 1 }],
  ["turns from a marker into a list", () => ({ none: 1 }), (all, x) => (all.none ? [x] : [...all, x]), VALUES],
  [
    "turns back into its marker",
    () => ({ none: 1 }),
    (all, x) => (x > 3 ? { none: 1 } : all.none ? [x] : [...all, x]),
    [1],
  ],
  ["turns back into null", () => null, (sum, x) => (x === 5 ? null : { n: (sum?.n ?? 0) + x }), { n: 1 }],
  [
    "is the rest of a list",
    () => ({}),
    (top, x) => (top.x === x ? top.rest : { x, rest: top }),
    { x: 1, rest: { x: 3, rest: { x: 0, rest: { x: 3, rest: {} } } } },
  ],
  ["is the rest of a pair", () => [], (top, x) => (top[0] === x ? top[1] : [x, top]), [1, [3, [0, [3, []]]]]],
  ["is a filtered list", () => [], (all, x) => [...all, x].filter((value) => value > 4), [5, 5]],
  [
    "shares a list that was changed",
    () => ({ n: 0, all: [] }),
    ({ n, all }, x) => (all.push(x), { n: n + 1, all }),
    { n: 6, all: VALUES },
  ],
  [
    "is changed once it is no marker",
    () => ({ none: 1 }),
    (state, x) => (x === 0 ? { none: 1 } : state.none ? { n: x } : (state.n += x)),
    { n: 14 },
  ],
])("a returned state is taken where it %s", async (_, init, add, expected) => {
  expect(await running(init, add)).toEqual([expected, []]);
});

test.each([
  ["a length", () => [], (all, x) => all.push(x), VALUES],
  ["an unchanged maximum", () => ({ most: 4 }), (state, x) => (state.most = Math.max(state.most, x)), { most: 5 }],
  ["null or a count", () => ({ n: 0 }), (state, x) => (x > 3 ? state.n++ : null), { n: 2 }],
  ["an inner list", () => [[]], ([all], x) => (all.push(x), all.sort()), [[0, 1, 3, 3, 5, 5]]],
  ["a Set's size", () => new Set(), (seen, x) => seen.add(x).size, [3, 0, 5, 1]],
  ["what splice removed as it inserted", () => [], (all, x) => all.splice(0, 1, x), [1]],
  [
    "what splice removed in place of a push",
    () => [],
    (all, x) => (all.includes(x) ? all.splice(all.indexOf(x), 1) : all.push(x)),
    [0, 1],
  ],
  ["what splice removed from a full list", () => [], (all, x) => all.push(x) > 2 && all.splice(0, 1), [5, 1]],
  ["what splice removed", () => [], (all, x) => (all.push(x), all.splice(0, all.length - 2)), [5, 1]],
  [
    "an inner splice's list",
    () => ({ all: [] }),
    ({ all }, x) => (all.push(x), all.splice(0, all.length - 2)),
    { all: [5, 1] },
  ],
  [
    "a queue's oldest",
    () => ({ queue: [{ x: 3 }] }),
    ({ queue }, x) => (queue.push({ x }), queue.shift()),
    { queue: [{ x: 1 }] },
  ],
  ["a deep part", () => ({ by: {} }), ({ by }, x) => (by[x % 2] ??= { x }), { by: { 0: { x: 0 }, 1: { x: 3 } } }],
  ["a new object beside a change", () => ({ last: null }), (state, x) => ((state.last = x), { ok: true }), { last: 1 }],
  ["an inner Map", () => new Map([["k", new Map()]]), (outer, x) => outer.get("k").set("x", x), [["k", [["x", 1]]]]],
])("a stray result is harmless: %s", async (_, init, add, expected) => {
  expect(await running(init, add)).toEqual([expected, []]);
});

test.each([
  ["returned", () => ({}), (most, x) => (most > x ? most : x), 5],
  ["returned", () => [], (all, x) => (all.push(x), all.slice(-2)), [5, 1]],
  ["inPlace", () => [9], (all, x) => (all.push(x), all.splice(0, 1)), [1]],
])("a result that may be either gives a warning, which updates: %s ends", async (updates, init, add, expected) => {
  expect((await running(init, add))[1]).toEqual(["SUSPECT_FUNCTION"]);
  expect(await running(init, add, updates)).toEqual([expected, []]);
});

test("a list that was changed and then cut stays the state, for all its warning", async () => {
  expect(
    (
      await running(
        () => [],
        (all, x) => (all.push(x), all.splice(-2)),
      )
    )[0],
  ).toEqual([5, 1]);
});

test('with updates: "returned", a missing result is an error', () =>
  expectFailure(
    () =>
      running(
        () => [],
        () => undefined,
        "returned",
      ),
    "FUNCTION_FAILED",
    /must return the new state/,
  ));

const runningOver = async (values, init, add, result, type = "double") => {
  const definition = { columns: "x", returns: { out: type }, init, add, merge: () => undefined, result };
  const series = seriesOf(local(), "double", values).addSummaryColumns(s.defineSummarizer(definition));
  return (await heard(series, "out"))[0];
};

test.each([
  [(seen) => seen.size],
  [({ size }) => (size === 0 ? null : Math.abs(-size))],
  [
    {
      result(seen) {
        return seen.size;
      },
    }.result,
  ],
])("a running distinct count does not copy its state for each row: %s", async (result) => {
  const copying = vi.spyOn(globalThis, "structuredClone");
  onTestFinished(() => copying.mockRestore());
  const values = Array.from({ length: 300 }, (_, row) => row);
  const counts = await runningOver(
    values,
    () => new Set(),
    (seen, x) => seen.add(x),
    result,
  );
  expect(counts).toEqual(values.map((row) => row + 1));
  const copied = copying.mock.results.reduce((sum, { value }) => sum + (value?.size ?? 0), 0);
  expect(copied).toBeLessThanOrEqual(3 * values.length);
});

const emptied = (state) => state.all.splice(0).length;

test.each([
  ["a method", ({ all }) => all.splice(0).length],
  ["another function", (state) => emptied(state)],
  ["an assignment", ({ all }) => all.length + (all.length = 0)],
  ["a decrement", ({ all }) => all.length--],
  ["an argument of Math", ({ all }) => Math.abs(all.length--)],
  ["a default value", ({ all }, length = all.length--) => length],
  ["delete", (state) => state.all.length * Number(delete state.all)],
])("a result that changes its state through %s leaves the running state alone", async (_, result) => {
  const lengths = await runningOver(
    VALUES,
    () => ({ all: [] }),
    ({ all }, x) => all.push(x),
    result,
  );
  expect(lengths).toEqual([1, 2, 3, 4, 5, 6]);
});

test("a result that is a part of the running state keeps the values of its row", async () => {
  const lists = await runningOver(
    [1, 2, 3],
    () => ({ all: [] }),
    ({ all }, x) => all.push(x),
    ({ all }) => all,
    "array<double>",
  );
  expect(lists).toEqual([[1], [1, 2], [1, 2, 3]]);
});

test("a state that is not plain data is refused in one range too", () =>
  expectFailure(
    () =>
      runningOver(
        VALUES,
        () => ({}),
        (state) => void (state.call = () => 1),
        () => 1,
      ),
    "FUNCTION_FAILED",
    /must be plain data/,
  ));
