#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { SparkflintError, VERSION } from "../client/index.js";
import { addClusterCommands } from "./cluster-commands.js";

const program = new Command("sparkflint")
  .description("Time series on Apache Spark: as-of joins, windows and summarizers.")
  .version(VERSION)
  .enablePositionalOptions()
  .showHelpAfterError("Add --help to see the options and an example.")
  .exitOverride();
addClusterCommands(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else if (error instanceof SparkflintError) {
    console.error(`sparkflint: ${error.message}`);
    process.exitCode = error.code === "INVALID_ARGUMENT" ? 2 : 1;
  } else throw error;
}
