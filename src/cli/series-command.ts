// What the commands that read a series and give one have in common.
import type { Command } from "commander";
import type { Dataset } from "../client/index.js";
import { type CommandSession, type EngineFlags, openSession } from "./engine.js";
import { type InputFlags, type OutputFlags, withInputFlags, withOutputFlags } from "./flags.js";
import { example } from "./messages.js";
import { checkOutput, writeResult } from "./output.js";

export type SeriesFlags<More> = InputFlags & OutputFlags & More;

/** Adds the flags of input and output after the command's other flags, and an example. */
export function asSeriesCommand(command: Command, shown: string): Command {
  return withInputFlags(withOutputFlags(command)).addHelpText("after", example(shown));
}

export async function produce(
  flags: EngineFlags & OutputFlags,
  make: (session: CommandSession) => Promise<Dataset> | Dataset,
): Promise<void> {
  checkOutput(flags);
  await using session = await openSession(flags);
  await writeResult(await make(session), flags);
}
