// What the commands that join a left and a right file have in common.
import { parse } from "node:path";
import type { Command } from "commander";
import type { JoinOptions, Series } from "../client/index.js";
import { declaredParameters, optionsFromFlags, withOptionFlags } from "./option-flags.js";
import { asSeriesCommand, produce, type SeriesFlags } from "./series-command.js";
import { readBoth, withRightFlags } from "./two-files.js";

interface JoinCommand<Options> {
  readonly name: string;
  readonly operator: string;
  readonly summary: string;
  readonly example: string;
  /** The option that names a column of the right file. */
  readonly rightColumn: keyof Options & string;
  join(left: Series, right: Series, options: Options): Series;
}

export function addJoinCommand<Options extends JoinOptions>(program: Command, declared: JoinCommand<Options>): void {
  const { name, summary, rightColumn } = declared;
  const parameters = declaredParameters(declared.operator);
  const command = program
    .command(`${name} <left> <right>`)
    .summary(summary)
    .description(
      `${summary}. Without an alias, a right column whose name the left has too gets the right file's name as a ` +
        "prefix. A flag about reading holds for each file that it fits.",
    );
  asSeriesCommand(withOptionFlags(command, parameters), declared.example);
  withRightFlags(command).action((leftFile: string, rightFile: string, flags: SeriesFlags<unknown>) => {
    const options = optionsFromFlags<Options>(parameters, flags);
    return produce(flags, async (session) => {
      // Where --right-end is the join's own flag, it does not also bound the right file's times.
      const [left, right] = await readBoth(session, leftFile, rightFile, { ...flags, [rightColumn]: undefined });
      const hasAlias = options.leftAlias !== undefined || options.rightAlias !== undefined;
      const renames = hasAlias ? [] : await namesApart(left, right, flags.key ?? [], rightFile);
      if (renames.length === 0) return declared.join(left, right, options);
      const renamed = renames.find(([before]) => before === options[rightColumn])?.[1] ?? options[rightColumn];
      return declared.join(left, right.renameColumns(Object.fromEntries(renames)), {
        ...options,
        [rightColumn]: renamed,
      });
    });
  });
}

/** New names for the right columns that the left has too. */
async function namesApart(
  left: Series,
  right: Series,
  key: readonly string[],
  rightFile: string,
): Promise<[string, string][]> {
  const prefix = parse(rightFile).name.replace(/\..*/, "");
  const [leftColumns, rightColumns] = await Promise.all([left.schema(), right.schema()]);
  const shared = rightColumns
    .slice(1)
    .map(({ name }) => name)
    .filter((name) => !key.includes(name) && leftColumns.some((column) => column.name === name));
  if (shared.length > 0) {
    console.error(
      `sparkflint: both files have ${shared.map((name) => JSON.stringify(name)).join(", ")}. The right file's get the prefix ${prefix}_; to match rows by one, name it in --key.`,
    );
  }
  return shared.map((name) => [name, `${prefix}_${name}`]);
}
