// For a command that reads a left and a right file.
import type { Command } from "commander";
import type { Series } from "../client/index.js";
import type { CommandSession, EngineFlags } from "./engine.js";
import { list } from "./flag-values.js";
import { type InputFlags, withDayOrder } from "./flags.js";
import { inputFile, readSeries } from "./input.js";
import { declaredParameters, flagName, RIGHT_OPTIONS, rightName, withOptionFlags } from "./option-flags.js";
import { fitSharedFlags } from "./shared-flags.js";

export function withRightFlags(command: Command): Command {
  const parameters = declaredParameters("readCsv").filter(({ name }) => RIGHT_OPTIONS.includes(name));
  const renamed = parameters.map(({ default: _, ...parameter }) => ({
    ...parameter,
    name: rightName(parameter.name),
    doc: `The right file's own ${flagName(parameter.name)}.`,
  }));
  const changes = {
    rightDayFirst: { conflicts: ["rightMonthFirst"] },
    rightHeader: { doc: "The right file has a header, despite --no-header." },
  };
  return withOptionFlags(command, renamed, changes)
    .option("--no-right-header", "The right file has no header.")
    .option("--right-month-first", "The right file's own --month-first.")
    .option(
      "--right-columns <columns>",
      "Keeps only these of the right. --columns and --where are for the left.",
      list,
    );
}

/** A flag holds for both files where it fits them, unless the right has its own. */
export async function readBoth(
  session: CommandSession,
  leftFile: string,
  rightFile: string,
  given: InputFlags & EngineFlags,
): Promise<[left: Series, right: Series]> {
  const all: Record<string, unknown> = { ...given };
  const ofRight = [...RIGHT_OPTIONS, "monthFirst", "columns"].map((name) => [name, all[rightName(name)]] as const);
  const rightOwn = withDayOrder(
    Object.fromEntries(ofRight.filter(([, value]) => value !== undefined)) as Partial<InputFlags>,
  );
  const flags = withDayOrder(given);
  // A unit and a pattern are two answers to one question, so the right's own replaces either.
  const hasOwnForm = (rightOwn.timeUnit ?? rightOwn.dateFormat) !== undefined;
  const form = hasOwnForm ? { timeUnit: undefined, dateFormat: undefined } : {};
  // A match may lie outside --begin and --end.
  const leftOnly = {
    columns: undefined,
    where: undefined,
    begin: undefined,
    end: undefined,
    lookup: undefined,
    lookupKey: undefined,
  };
  const own = [...Object.keys(form), ...Object.keys(rightOwn)];

  const [leftPath, rightPath] = [(await inputFile(session, leftFile)).path, (await inputFile(session, rightFile)).path];
  if (given.choice && leftPath !== rightPath) given.choice.rightPath = rightPath;
  const [leftFlags, rightFlags] = await fitSharedFlags(session, [
    { file: leftFile, flags, own },
    { file: rightFile, flags: { ...flags, ...leftOnly, ...form, ...rightOwn }, own, isRight: true },
  ]);
  return [await readSeries(session, leftFile, leftFlags!), await readSeries(session, rightFile, rightFlags!)];
}
