// Unless spark.sql.caseSensitive is set, SQL finds a column in any case. The engine's names are exact, so a call's
// names are spelled as its tables spell them before it is planned.
import { quoteAll } from "../errors.js";
import { isRecord, type Arguments } from "../parameters/parameters.js";
import { fieldNames, repeatedNames, type Schema } from "../types/schema.js";
import { warn } from "../warnings.js";

/** The arguments, of operators, summarizers and connectors, that name columns of an input. */
export const COLUMN_ARGUMENTS = [
  ...["key", "column", "columns", "others", "timeColumn", "sequence", "classColumn", "valueColumn"],
  ...["x", "y", "xs", "weight", "price", "volume"],
];
/** Those that are maps whose keys do. */
export const BY_COLUMN_ARGUMENTS = ["names", "types"];

/** An exact match wins. A name that matches several, or none, stays as it is, for the operator to refuse. */
export function spelledAsIn(names: readonly string[], name: string): string {
  const alike = names.filter((candidate) => candidate.toLowerCase() === name.toLowerCase());
  return alike.length === 1 ? alike[0]! : name;
}

export function withNamesOf(schema: Schema, args: Arguments): Arguments {
  const names = fieldNames(schema);
  const column = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(column) : typeof value === "string" ? spelledAsIn(names, value) : value;
  const summarizer = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(summarizer);
    return isRecord(value) && isRecord(value.args) ? { ...value, args: withNamesOf(schema, value.args) } : value;
  };
  const byColumn = (map: Arguments): Arguments => {
    const entries = Object.entries(map).map(([name, value]) => [spelledAsIn(names, name), value] as const);
    // Two keys for one column must not become one.
    return repeatedNames(entries.map(([name]) => name)).length > 0 ? map : Object.fromEntries(entries);
  };
  const respelled = (name: string, value: unknown): unknown => {
    if (name === "summarizers") return summarizer(value);
    if (BY_COLUMN_ARGUMENTS.includes(name) && isRecord(value)) return byColumn(value);
    return COLUMN_ARGUMENTS.includes(name) ? column(value) : value;
  };
  return Object.fromEntries(Object.entries(args).map(([name, value]) => [name, respelled(name, value)]));
}

/** The second table, with the columns that it shares with the first spelled as they are there. */
export function withSharedNames(first: Schema, second: Schema, shared: readonly string[]): Schema {
  const [own, other] = [fieldNames(first), fieldNames(second)];
  const renamed = new Map(shared.map((name) => [spelledAsIn(other, name), spelledAsIn(own, name)]));
  return second.map((column) => {
    const name = renamed.get(column.name);
    return name === undefined || other.includes(name) ? column : { ...column, name };
  });
}

export function warnOfAlikeNames(called: string, result: Schema, hasAliases: boolean): void {
  const names = fieldNames(result);
  const repeated = repeatedNames(names.map((name) => name.toLowerCase()));
  if (repeated.length === 0) return;
  const alike = names.filter((name) => repeated.includes(name.toLowerCase()));
  const cure = hasAliases ? "Pass left_alias or right_alias, or rename one" : "Rename one";
  warn(
    "AMBIGUOUS_NAME",
    `${called} gives the columns ${quoteAll(alike)}, which Spark cannot tell apart by name. ${cure} in its TABLE(...).`,
  );
}
