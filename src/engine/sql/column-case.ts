// Unless spark.sql.caseSensitive is set, SQL finds a column in any case. The engine's names are exact, so a call's
// names are spelled as its tables spell them before it is planned.
import { quoteAll } from "../errors.js";
import { MODELS } from "../models/index.js";
import {
  type Arguments,
  type Declaration,
  isRecord,
  type Parameter,
  type Parameters,
} from "../parameters/parameters.js";
import { fieldNames, repeatedNames, type Schema } from "../types/schema.js";
import { warn } from "../warnings.js";
import { SUMMARIZERS } from "../summarizers/index.js";

/** An exact match wins. A name that matches several, or none, stays as it is, for the operator to refuse. */
export function spelledAsIn(names: readonly string[], name: string): string {
  const alike = names.filter((candidate) => candidate.toLowerCase() === name.toLowerCase());
  return alike.length === 1 ? alike[0]! : name;
}

/** The arguments, with each name of a column spelled as the schema spells it. */
export function respelledColumns(schema: Schema, parameters: Parameters, args: Arguments): Arguments {
  const names = fieldNames(schema);
  const column = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(column);
    return typeof value === "string" ? spelledAsIn(names, value) : value;
  };
  const call = (spec: unknown, known: readonly Declaration[]): unknown => {
    if (Array.isArray(spec)) return spec.map((member) => call(member, known));
    if (!isRecord(spec) || !isRecord(spec.args)) return spec;
    const declared = known.find(({ name }) => name === spec.name)?.parameters ?? {};
    return { ...spec, args: respelledColumns(schema, declared, spec.args) };
  };
  const byColumn = (map: Arguments): Arguments => {
    const entries = Object.entries(map).map(([name, value]) => [spelledAsIn(names, name), value] as const);
    // Two keys for one column must not become one.
    return repeatedNames(entries.map(([name]) => name)).length > 0 ? map : Object.fromEntries(entries);
  };
  const respelled = (parameter: Parameter<unknown> | undefined, value: unknown): unknown => {
    if (parameter?.type === "summarizer") return call(value, SUMMARIZERS);
    if (parameter?.type === "model") return call(value, MODELS);
    if (parameter?.shape === "byColumn" && isRecord(value)) return byColumn(value);
    return parameter?.type === "column" ? column(value) : value;
  };
  return Object.fromEntries(Object.entries(args).map(([name, value]) => [name, respelled(parameters[name], value)]));
}

/** The second table, with the columns that it shares with the first spelled as they are there. */
export function withSharedNames(first: Schema, second: Schema, shared: readonly string[]): Schema {
  const [firstNames, secondNames] = [fieldNames(first), fieldNames(second)];
  const renamed = new Map(shared.map((name) => [spelledAsIn(secondNames, name), spelledAsIn(firstNames, name)]));
  return second.map((column) => {
    const name = renamed.get(column.name);
    return name === undefined || secondNames.includes(name) ? column : { ...column, name };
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
