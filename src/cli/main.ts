#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { SparkflintError, VERSION } from "../client/index.js";
import { addClusterCommands } from "./cluster-commands.js";
import { addDescribeCommand } from "./describe.js";
import { inFlags, UsageError } from "./messages.js";
import { addSeriesCommands } from "./series-commands.js";
import { addWarp10Commands } from "./warp10-commands.js";

const WRONG_USE = ["INVALID_ARGUMENT", "INVALID_DURATION"];

const program = new Command("sparkflint")
  .description("Time series on Apache Spark: as-of joins, windows and summarizers.")
  .version(VERSION)
  .enablePositionalOptions()
  .showHelpAfterError("Add --help to see the options and an example.")
  .addHelpText("after", "\nExample:\n  sparkflint asof trades.csv quotes.csv --key symbol --tolerance 5s")
  .exitOverride();
addSeriesCommands(program);
addDescribeCommand(program);
addWarp10Commands(program);
addClusterCommands(program);

// A reader that has seen enough, such as head, is no failure. Whoever writes finds the stream closed, and stops.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  console.error(`sparkflint: Cannot write the result: ${error.message}.`);
  process.exit(1);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else if (
    error instanceof SparkflintError ||
    error instanceof UsageError ||
    (error instanceof Error && "syscall" in error)
  ) {
    console.error(`sparkflint: ${inFlags(error.message)}`);
    process.exitCode = error instanceof UsageError || WRONG_USE.includes(error.code) ? 2 : 1;
  } else throw error;
}
