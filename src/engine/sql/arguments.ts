import { invalid } from "../parameters/parameters.js";
import type { Schema } from "../types/schema.js";
import { snakeCase, spelledAs } from "./names.js";
import { parseSummarizers } from "./summarizer-text.js";

/** A constant, as JSON. A positional one has no name. */
export interface SqlArgument {
  readonly name: string | null;
  readonly value: unknown;
  /** Of a DATE or TIMESTAMP_NTZ: the instant that it is in the session's zone. */
  readonly asInstant?: string;
  /** Of a TIMESTAMP: what the session's clock then reads. */
  readonly asWallClock?: string;
}

/** The settings of the Spark session that bear on a call. */
export interface SqlSession {
  /** `spark.sql.session.timeZone`. */
  readonly timeZone: string;
  /** `spark.flint.timeZone`, which is empty where it is unset. */
  readonly flintTimeZone: string;
  readonly isCaseSensitive: boolean;
}

/** A table function's call. */
export interface SqlCall {
  readonly function: string;
  readonly args: readonly SqlArgument[];
  readonly session: SqlSession;
  readonly schemas: readonly Schema[];
}

/** A call's arguments under their names in TypeScript. */
export function namedArguments(
  { function: called, args }: Pick<SqlCall, "function" | "args">,
  positional: readonly string[],
  known: readonly string[],
): Map<string, SqlArgument> {
  const given = new Map<string, SqlArgument>();
  const unclaimed = [...positional];
  for (const argument of args) {
    const name = argument.name === null ? unclaimed.shift() : spelledAs(argument.name, known);
    if (name === undefined)
      throw invalid(`${called} has too many positional arguments. Name the options, as in key => 'symbol'.`);
    if (!known.includes(name))
      throw invalid(`${called} has no option "${name}". It takes ${[...new Set(known)].map(snakeCase).join(", ")}.`);
    if (given.has(name)) throw invalid(`${called} got ${snakeCase(name)} twice. Give it once.`);
    given.set(name, { ...argument, value: fromText(name, argument.value) });
  }
  return given;
}

/** The values of those among `names` that were given. */
export function valuesOf(given: ReadonlyMap<string, SqlArgument>, names: readonly string[]): Record<string, unknown> {
  return Object.fromEntries(
    [...given].filter(([name]) => names.includes(name)).map(([name, { value }]) => [name, value]),
  );
}

function fromText(name: string, value: unknown): unknown {
  if (typeof value !== "string") return value;
  if (name === "summarizers") return parseSummarizers(value);
  return name === "key" || name === "columns"
    ? value
        .split(",")
        .map((column) => column.trim())
        .filter(Boolean)
    : value;
}
