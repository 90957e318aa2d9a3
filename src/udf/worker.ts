// The program of a worker process. It is bundled into the bridge's jar.
import { readSync, writeSync } from "node:fs";
import { serveTasks } from "./task-loop.js";

process.title = "sparkflint-worker";

// Blocking reads and writes give back-pressure in both directions, and end the worker when the JVM is gone.
const served = serveTasks({
  read: (into) => readSync(0, into),
  write: (bytes) => writeSync(1, bytes),
});
process.exit(served ? 0 : 1);
