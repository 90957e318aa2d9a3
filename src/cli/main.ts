#!/usr/bin/env node
import { exitStatusOf } from "./program.js";

// A reader that has seen enough, such as head, is no failure. Whoever writes finds the stream closed, and stops.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  console.error(`sparkflint: Cannot write the result: ${error.message}.`);
  process.exit(1);
});

// A command may have set a status of its own.
const status = await exitStatusOf(process.argv.slice(2));
if (status !== 0) process.exitCode = status;
