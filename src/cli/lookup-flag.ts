// --lookup, which adds the columns of a file without time to a command's input.
import type { Command } from "commander";
import { type DataFrame, type Series, SparkflintError } from "../client/index.js";
import { list } from "./flag-values.js";
import { UsageError } from "./messages.js";

export interface LookupFlags {
  readonly lookup?: string;
  readonly lookupKey?: string[];
}

export function withLookupFlags(command: Command): Command {
  return command
    .option("--lookup <file>", "Adds the columns of a table without time, which --where and --key can then use.")
    .option(
      "--lookup-key <columns>",
      "The columns by which its rows match. By default all that both files have.",
      list,
    );
}

/** The series with the columns of the file that --lookup names, if it names one. */
export async function lookedUp(
  series: Series,
  { lookup: file, lookupKey }: LookupFlags,
  readTable: (file: string) => Promise<DataFrame>,
): Promise<Series> {
  if (file === undefined) {
    if (lookupKey) throw new UsageError("--lookup-key needs a table. Name its file with --lookup.");
    return series;
  }
  const table = await readTable(file);
  const [ofSeries, ofTable] = await Promise.all([namesOf(series), namesOf(table)]);
  const shared = ofTable.filter((name) => findName(ofSeries, name) !== undefined);
  const key = lookupKey?.map((name) => findName(shared, name) ?? refuseKey(name, file, shared)) ?? shared;
  if (key.length === 0) {
    throw new SparkflintError(
      "UNKNOWN_COLUMN",
      `${file} has no column that the input has, so no row could match. Give one of ${listed(ofTable)} the name that it has in the input.`,
    );
  }
  const clashing = shared.filter((name) => !key.includes(name));
  if (!lookupKey && key.length > 1)
    console.error(`sparkflint: rows match those of ${file} by ${listed(key)}. To match by fewer, pass --lookup-key.`);
  if (clashing.length > 0)
    console.error(
      `sparkflint: the input has ${listed(clashing)} too, so the columns of ${file} get the prefix lookup_.`,
    );

  // The key's columns take the table's spelling for the join, and then their own again.
  const spellings = key
    .map((name) => [findName(ofSeries, name)!, name] as const)
    .filter(([own, theirs]) => own !== theirs);
  const options = { key, rightAlias: clashing.length > 0 ? "lookup" : undefined };
  if (spellings.length === 0) return series.lookup(table, options);
  return series
    .renameColumns(Object.fromEntries(spellings))
    .lookup(table, options)
    .renameColumns(Object.fromEntries(spellings.map(([own, theirs]) => [theirs, own])));
}

async function namesOf(dataset: Series | DataFrame): Promise<string[]> {
  return (await dataset.schema()).map(({ name }) => name);
}

/** The name itself, or else the only one that differs from it in case alone. */
function findName(names: readonly string[], name: string): string | undefined {
  if (names.includes(name)) return name;
  const alike = names.filter((other) => other.toLowerCase() === name.toLowerCase());
  return alike.length === 1 ? alike[0] : undefined;
}

function refuseKey(name: string, file: string, shared: readonly string[]): never {
  const cure = shared.length > 0 ? `Name one of ${listed(shared)}.` : "They have no column in common.";
  throw new SparkflintError(
    "UNKNOWN_COLUMN",
    `--lookup-key names ${listed([name])}, which is not in both the input and ${file}. ${cure}`,
  );
}

function listed(names: readonly string[]): string {
  return names.map((name) => JSON.stringify(name)).join(", ");
}
