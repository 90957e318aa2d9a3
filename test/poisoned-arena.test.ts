// The other tests would pass without the poison, so these show that it is in force.
import { expect, test } from "vitest";
import { Arena, releaseArrays, uninitialized, zeros } from "../src/engine/columns/arena.js";

/** An arena has a buffer only after a task has asked for one. */
function grownArena() {
  const arena = new Arena();
  arena.cut(Uint8Array, 64);
  return arena;
}

test("an array that outlives its task loses its values", () => {
  const arena = grownArena();
  function* task() {
    yield zeros(Int32Array, 2).fill(7);
  }
  const [kept] = [...arena.run(task())];
  expect([...kept]).toEqual([7, 7]);
  expect([...arena.run([])]).toEqual([]);
  expect([...kept]).not.toContain(7);
});

test("so does one that outlives releaseArrays, and an uninitialized one holds no zeros", () => {
  function* task() {
    const kept = uninitialized(Int32Array, 2);
    yield [...kept];
    kept.fill(7);
    releaseArrays();
    yield [...kept];
  }
  const [fresh, released] = grownArena().run(task());
  expect(fresh).not.toContain(0);
  expect(released).not.toContain(7);
});
