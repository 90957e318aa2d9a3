// The program of a worker process. It is bundled into the bridge's jar.
import { readSync, writevSync } from "node:fs";
import { serveTasks } from "./task-loop.js";

/** Set by the build. */
declare const SPARKFLINT_VERSION: string;

process.title = "sparkflint-worker";

// stdout carries the frames, so whatever a function prints goes to stderr, and from there to the executor's log.
Object.defineProperty(process, "stdout", { get: () => process.stderr });

// Blocking reads and writes give back-pressure in both directions, and end the worker when the JVM is gone.
void serveTasks(
  {
    read: (into) => readSync(0, into),
    write: (pieces) => writevSync(1, pieces),
  },
  SPARKFLINT_VERSION,
).then((served) => process.exit(served ? 0 : 1));
