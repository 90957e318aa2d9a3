import { invalid, type Parameter } from "../parameters/parameters.js";
import type { Schema } from "../types/schema.js";
import { parseModels } from "./model-text.js";
import { snakeCase, spelledAs } from "./spelling.js";
import { parseSummarizers } from "./summarizer-text.js";
import type { Signature } from "./catalog.js";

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

/** A call's arguments, under their names in TypeScript. */
export type GivenArguments = ReadonlyMap<string, SqlArgument>;

/** Matches a call to its function's signature. `inputs` is how many tables that takes. */
export function namedArguments(call: SqlCall, { parameters, positional }: Signature, inputs: number): GivenArguments {
  const called = call.function;
  if (call.schemas.length !== inputs)
    throw invalid(`${called} takes ${inputs} TABLE(...) arguments, but got ${call.schemas.length}.`);
  const known = Object.keys(parameters);
  const given = new Map<string, SqlArgument>();
  // A list of columns that is optional, as dropMissing's is, still comes first.
  const unclaimed = positional.length === 0 && known[0] === "columns" ? ["columns"] : [...positional];
  for (const argument of call.args) {
    const name = argument.name === null ? unclaimed.shift() : spelledAs(argument.name, known);
    if (name === undefined)
      throw invalid(`${called} has too many positional arguments. Name the options, as in key => 'symbol'.`);
    if (!known.includes(name))
      throw invalid(`${called} has no option "${name}". It takes ${known.map(snakeCase).join(", ")}.`);
    if (given.has(name)) throw invalid(`${called} got ${snakeCase(name)} twice. Give it once.`);
    const isOneName = name === "column" && isColumnOf(call, argument.value);
    given.set(name, isOneName ? argument : { ...argument, value: fromText(parameters[name]!, argument.value) });
  }
  return given;
}

/** A `column` that takes a list too is not split where the whole text, commas and all, is a name. */
function isColumnOf({ schemas, session }: SqlCall, value: unknown): boolean {
  const folded = (name: string): string => (session.isCaseSensitive ? name : name.toLowerCase());
  return typeof value === "string" && schemas.flat().some(({ name }) => folded(name) === folded(value));
}

/** The values of those among `names` that were given. */
export function givenValues(given: GivenArguments, names: readonly string[]): Record<string, unknown> {
  return Object.fromEntries(
    [...given].filter(([name]) => names.includes(name)).map(([name, { value }]) => [name, value]),
  );
}

/** Summarizers and models are written as text, and names may be, with commas between them. */
function fromText({ type, shape }: Parameter<unknown>, value: unknown): unknown {
  if (typeof value !== "string") return value;
  if (type === "summarizer") return parseSummarizers(value);
  if (type === "model") return parseModels(value);
  if (shape !== "list" || (type !== "column" && type !== "name")) return value;
  return value
    .split(",")
    .map((name) => name.trim())
    .filter(Boolean);
}
