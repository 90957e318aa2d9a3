import { parse } from "node:path";
import type { Command } from "commander";
import type { AsofOptions, JoinOptions, Series } from "../client/index.js";
import { list } from "./flag-values.js";
import { readSeries } from "./input.js";
import { optionsFromFlags, declaredParameters, withOptionFlags } from "./option-flags.js";
import { asSeriesCommand, produce, type SeriesFlags } from "./series-command.js";

interface RightFileFlags {
  rightTimeColumn?: string;
  rightTimeUnit?: string;
  rightColumns?: string[];
}

const PARAMETERS = declaredParameters("asofJoin");

export function addAsofCommand(program: Command): void {
  const command = program
    .command("asof <left> <right>")
    .summary("Add to each left row the nearest right row in time")
    .description(
      "Add to each left row the nearest right row in time. Without an alias, a right column whose name the left has " +
        "too gets the right file's name as a prefix.",
    );
  withOptionFlags(command, PARAMETERS)
    .option("--right-time-column <column>", "The right file's, where it differs from --time-column.")
    .option("--right-time-unit <unit>", "The right file's, where it differs from --time-unit.")
    .option(
      "--right-columns <columns>",
      "Keeps only these of the right. --columns and --where are for the left.",
      list,
    );
  asSeriesCommand(command, "asof trades.csv quotes.csv --key symbol --tolerance 5s").action(asof);
}

function asof(leftFile: string, rightFile: string, flags: SeriesFlags<RightFileFlags>): Promise<void> {
  const options = optionsFromFlags<JoinOptions & AsofOptions>(PARAMETERS, flags);
  const rightFlags = {
    ...flags,
    timeColumn: flags.rightTimeColumn ?? flags.timeColumn,
    timeUnit: flags.rightTimeUnit ?? flags.timeUnit,
    columns: flags.rightColumns,
    where: undefined,
    // A match may lie outside --begin and --end.
    begin: undefined,
    end: undefined,
  };
  return produce(flags, async (session) => {
    const left = await readSeries(session, leftFile, flags);
    let right = await readSeries(session, rightFile, rightFlags);
    if (options.leftAlias === undefined && options.rightAlias === undefined)
      right = await withNamesApart(left, right, flags.key ?? [], parse(rightFile).name.replace(/\..*/, ""));
    return left.asofJoin(right, options);
  });
}

async function withNamesApart(left: Series, right: Series, key: readonly string[], prefix: string): Promise<Series> {
  const [leftColumns, rightColumns] = await Promise.all([left.schema(), right.schema()]);
  const shared = rightColumns
    .slice(1)
    .map(({ name }) => name)
    .filter((name) => !key.includes(name) && leftColumns.some((column) => column.name === name));
  if (shared.length === 0) return right;
  console.error(
    `sparkflint: both files have ${shared.map((name) => JSON.stringify(name)).join(", ")}. The right file's get the prefix ${prefix}_; to match rows by one, name it in --key.`,
  );
  return right.renameColumns(Object.fromEntries(shared.map((name) => [name, `${prefix}_${name}`])));
}
