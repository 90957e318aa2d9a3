import { parse } from "node:path";
import type { Command } from "commander";
import type { AsofOptions, JoinOptions, Series } from "../client/index.js";
import { optionsFromFlags, declaredParameters, withOptionFlags } from "./option-flags.js";
import { asSeriesCommand, produce, type SeriesFlags } from "./series-command.js";
import { readBoth, withRightFlags } from "./two-files.js";

const PARAMETERS = declaredParameters("asofJoin");

export function addAsofCommand(program: Command): void {
  const command = program
    .command("asof <left> <right>")
    .summary("Add to each left row the nearest right row in time")
    .description(
      "Add to each left row the nearest right row in time. Without an alias, a right column whose name the left has " +
        "too gets the right file's name as a prefix. A flag about reading holds for each file that it fits.",
    );
  asSeriesCommand(withOptionFlags(command, PARAMETERS), "asof trades.csv quotes.csv --key symbol --tolerance 5s");
  withRightFlags(command).action(asof);
}

function asof(leftFile: string, rightFile: string, flags: SeriesFlags<unknown>): Promise<void> {
  const options = optionsFromFlags<JoinOptions & AsofOptions>(PARAMETERS, flags);
  return produce(flags, async (session) => {
    const [left, right] = await readBoth(session, leftFile, rightFile, flags);
    if (options.leftAlias !== undefined || options.rightAlias !== undefined) return left.asofJoin(right, options);
    const prefix = parse(rightFile).name.replace(/\..*/, "");
    return left.asofJoin(await withNamesApart(left, right, flags.key ?? [], prefix), options);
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
