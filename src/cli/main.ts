#!/usr/bin/env node
import { CommanderError } from "commander";
import { SparkflintError } from "../client/index.js";
import { printable, UsageError } from "./messages.js";
import { runCommandLine } from "./program.js";

const WRONG_USE = ["INVALID_ARGUMENT", "INVALID_DURATION"];

// A reader that has seen enough, such as head, is no failure. Whoever writes finds the stream closed, and stops.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  console.error(`sparkflint: Cannot write the result: ${error.message}.`);
  process.exit(1);
});

try {
  await runCommandLine(process.argv.slice(2));
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else if (
    error instanceof SparkflintError ||
    error instanceof UsageError ||
    (error instanceof Error && "syscall" in error)
  ) {
    console.error(`sparkflint: ${printable(error)}`);
    process.exitCode = error instanceof UsageError || WRONG_USE.includes(error.code) ? 2 : 1;
  } else throw error;
}
