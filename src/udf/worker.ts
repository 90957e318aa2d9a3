// The program of a worker process. It is bundled into the bridge's jar.
import { readSync, writevSync } from "node:fs";
import { serveTasks } from "./task-loop.js";

process.title = "sparkflint-worker";

// Blocking reads and writes give back-pressure in both directions, and end the worker when the JVM is gone.
const served = serveTasks({
  read: (into) => readSync(0, into),
  write: (pieces) => writevSync(1, pieces),
});
process.exit(served ? 0 : 1);
