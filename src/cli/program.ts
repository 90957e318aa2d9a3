import { Command, CommanderError } from "commander";
import { SparkflintError, VERSION } from "../client/index.js";
import { addAsofCommand } from "./asof-command.js";
import { addClusterCommands } from "./cluster-commands.js";
import { addDescribeCommand } from "./describe.js";
import { EngineChoice, type EngineFlags } from "./engine.js";
import { addFillCommand } from "./fill-command.js";
import { addGridCommands } from "./grid-commands.js";
import { printable, UsageError, withoutRefusedSecrets } from "./messages.js";
import { addModelCommands } from "./model-commands.js";
import { STDIN } from "./pipes.js";
import { addOverlapCommand } from "./overlap-command.js";
import { addPlotCommand } from "./plot-command.js";
import { addRowCommands } from "./row-commands.js";
import { addSqlCommand } from "./sql-command.js";
import { addSummaryCommands } from "./summary-commands.js";
import { addWarp10Commands } from "./warp10-commands.js";

const WRONG_USE = ["INVALID_ARGUMENT", "INVALID_DURATION"];

/** Runs a command line, and prints its failure. The status is then 1, or 2 for wrong use. */
export async function exitStatusOf(words: readonly string[]): Promise<number> {
  try {
    await runCommandLine(words);
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const isOurs = error instanceof SparkflintError || error instanceof UsageError;
    if (!isOurs && !(error instanceof Error && "syscall" in error)) throw error;
    console.error(`sparkflint: ${printable(error)}`);
    return error instanceof UsageError || WRONG_USE.includes(error.code) ? 2 : 1;
  }
}

/** Runs a command line, given without the program's name. */
export async function runCommandLine(words: readonly string[]): Promise<void> {
  const choice = new EngineChoice();
  const attempt = (): Promise<unknown> => createProgram(choice).parseAsync(words, { from: "user" });
  try {
    await attempt().catch((error: unknown) => {
      if (!choice.fallsBack(error)) throw error;
      return attempt();
    });
  } catch (error) {
    throw choice.explained(error);
  } finally {
    choice.settle();
  }
}

/** Every command with its flags. Parsing throws where Commander would exit. */
export function createProgram(choice = new EngineChoice()): Command {
  const program = new Command("sparkflint")
    .description("Time series, on this machine or on Apache Spark: as-of joins, windows and summarizers.")
    .version(VERSION)
    .enablePositionalOptions()
    .showHelpAfterError("Add --help to see the options and an example.")
    .addHelpText("after", "\nExample:\n  sparkflint asof trades.csv quotes.csv --key symbol --tolerance 5s")
    .configureOutput({ outputError: (message, write) => write(withoutRefusedSecrets(message)) })
    .exitOverride()
    .hook("preAction", (_, command) => {
      const flags = command.opts<EngineFlags>();
      if (!command.options.some(({ long }) => long === "--remote")) return;
      command.processedArgs = command.processedArgs.map((operand: unknown) => (operand === "-" ? STDIN : operand));
      choice.decide(command.name(), command.args, flags);
      command.setOptionValue("choice", choice);
    });
  addAsofCommand(program);
  addOverlapCommand(program);
  addSummaryCommands(program);
  addFillCommand(program);
  addGridCommands(program);
  addRowCommands(program);
  addModelCommands(program);
  addPlotCommand(program);
  addSqlCommand(program);
  addDescribeCommand(program);
  addWarp10Commands(program);
  addClusterCommands(program);
  return program;
}
