import { local } from "sparkflint";
import { expect, test } from "vitest";
import { Arena, uninitialized, zeros } from "../src/engine/columns/arena.js";

test("a task's arrays are apart and zeroed, where an earlier task has written, and where they do not fit", () => {
  const arena = new Arena();
  function* task(count) {
    const arrays = Array.from({ length: count }, (_, index) => zeros(index % 2 ? Float64Array : Uint8Array, 5));
    expect(arrays.flatMap((array) => [...array])).toEqual(Array(5 * count).fill(0));
    arrays.forEach((array, index) => array.fill(index + 1));
    yield arrays.map((array) => [...array]);
    yield new Set(arrays.map(({ buffer }) => buffer)).size;
  }
  const buffersFor = (count) => {
    const [values, used] = arena.run(task(count));
    expect(values).toEqual(Array.from({ length: count }, (_, index) => Array(5).fill(index + 1)));
    return used;
  };
  for (const count of [4, 200]) {
    // The first task of a size does not fit. The next ones share one buffer.
    expect(buffersFor(count)).toBeGreaterThan(1);
    expect([buffersFor(count), buffersFor(count)]).toEqual([1, 1]);
  }
});

test("what the reader of a task makes is not the arena's", () => {
  const arena = new Arena();
  function* task() {
    yield uninitialized(Uint8Array, 8).fill(1);
    yield uninitialized(Uint8Array, 8).fill(2);
  }
  const copies = [1, 2, 3].flatMap(() => Array.from(arena.run(task()), () => uninitialized(Uint8Array, 8).fill(9)));
  expect(copies.flatMap((copy) => [...copy])).toEqual(Array(48).fill(9));
});

test("a function may keep a batch of an earlier range", async () => {
  const rows = Array.from({ length: 60 }, (_, index) => ({ time: new Date((index * 37) % 60), v: (index * 37) % 60 }));
  const kept = [];
  const sumSoFar = (batch) => {
    kept.push(batch.getChild("v").toArray());
    const total = kept.reduce((sum, values) => sum + values.reduce((a, b) => a + b), 0);
    return { time: [batch.getChild("time").get(0)], total: [total] };
  };
  const totals = await local()
    .fromRows(rows)
    .repartition(6)
    .mapBatches(sumSoFar, { schema: "time long, total double" })
    .toArray();
  expect(Math.max(...totals.map(({ total }) => total))).toBe((59 * 60) / 2);
});
