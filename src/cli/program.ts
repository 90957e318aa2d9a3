import { Command } from "commander";
import { VERSION } from "../client/index.js";
import { addAsofCommand } from "./asof-command.js";
import { addClusterCommands } from "./cluster-commands.js";
import { addDescribeCommand } from "./describe.js";
import { addFillCommand } from "./fill-command.js";
import { withoutRefusedSecrets } from "./messages.js";
import { addPlotCommand } from "./plot-command.js";
import { addSqlCommand } from "./sql-command.js";
import { addSummaryCommands } from "./summary-commands.js";
import { addWarp10Commands } from "./warp10-commands.js";

/** Every command with its flags. Parsing throws where Commander would exit. */
export function createProgram(): Command {
  const program = new Command("sparkflint")
    .description("Time series on Apache Spark: as-of joins, windows and summarizers.")
    .version(VERSION)
    .enablePositionalOptions()
    .showHelpAfterError("Add --help to see the options and an example.")
    .addHelpText("after", "\nExample:\n  sparkflint asof trades.csv quotes.csv --key symbol --tolerance 5s")
    .configureOutput({ outputError: (message, write) => write(withoutRefusedSecrets(message)) })
    .exitOverride();
  addAsofCommand(program);
  addSummaryCommands(program);
  addFillCommand(program);
  addPlotCommand(program);
  addSqlCommand(program);
  addDescribeCommand(program);
  addWarp10Commands(program);
  addClusterCommands(program);
  return program;
}
