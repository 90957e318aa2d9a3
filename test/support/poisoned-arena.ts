// Holds every test of the engine to the arena's rule, that no array outlives its task. Each reset overwrites what was
// handed out, so an array that was kept, or an uninitialized one that is read, gives wrong values.
import { Arena } from "../../src/engine/columns/arena.js";

const POISON = 0xa5;

// This file runs again for each test file of a process.
const reset = (Arena.prototype.plainReset ??= Arena.prototype.reset);

Arena.prototype.reset = function () {
  const { buffer, used } = this;
  new Uint8Array(buffer, 0, used).fill(POISON);
  reset.call(this);
  if (this.buffer !== buffer) new Uint8Array(this.buffer).fill(POISON);
};
