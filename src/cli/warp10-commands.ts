import type { Command } from "commander";
import { catalog, type ReadWarp10Options, type WriteWarp10Options } from "../client/index.js";
import {
  type InputFlags,
  type OutputFlags,
  type SessionFlags,
  withEscapeFlag,
  withInputFlags,
  withOutputFlags,
  withSessionFlags,
} from "./flags.js";
import { openSession, readSeries } from "./input.js";
import { example } from "./messages.js";
import { type FlagChanges, optionsFromFlags, declaredParameters, withOptionFlags } from "./option-flags.js";
import { ProgressBar } from "./progress.js";
import { produce } from "./series-command.js";

const READ_PARAMETERS = declaredParameters("readWarp10");
/** Reading the file has made a series already, so the options for that do not apply again. */
const WRITE_PARAMETERS = declaredParameters("writeWarp10").filter(
  ({ name }) => !catalog.sourceParameters.some((parameter) => parameter.name === name),
);

function tokenIn(variable: string): Record<string, FlagChanges> {
  return { tokenEnv: { fallback: variable, doc: "The environment variable that holds the token." } };
}

export function addWarp10Commands(program: Command): void {
  const read = program.command("read-warp10 <selector>").description("Fetch points from Warp 10");
  withOptionFlags(read, READ_PARAMETERS, tokenIn("WARP10_READ_TOKEN"));
  withSessionFlags(withEscapeFlag(withOutputFlags(read)))
    .addHelpText(
      "after",
      example("read-warp10 'price{sym~A|B}' --url http://localhost:8080 --key sym --output prices.parquet"),
    )
    .action((selector: string, flags: SessionFlags & OutputFlags) => {
      const options = optionsFromFlags<ReadWarp10Options>(READ_PARAMETERS, flags);
      return produce(flags, ({ spark }) => spark.readWarp10({ ...options, selector }));
    });

  const write = program
    .command("write-warp10 <file>")
    .description("Write a file's rows to Warp 10, with --key as their labels");
  withInputFlags(withOptionFlags(write, WRITE_PARAMETERS, tokenIn("WARP10_WRITE_TOKEN")))
    .addHelpText(
      "after",
      example("write-warp10 trades.csv --url http://localhost:8080 --class price --value-column price --key symbol"),
    )
    .action(async (file: string, flags: InputFlags) => {
      await using session = await openSession(flags);
      using progress = new ProgressBar();
      const series = await readSeries(session, file, flags);
      const options = optionsFromFlags<WriteWarp10Options>(WRITE_PARAMETERS, flags);
      const { points } = await series.writeWarp10({ ...options, onProgress: progress.onProgress });
      progress[Symbol.dispose]();
      console.error(`sparkflint: wrote ${points} points.`);
    });
}
