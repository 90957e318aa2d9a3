import { invalid } from "../plan/parameters.js";
import type { Plan } from "../plan/plan.js";
import { namesOf, type Schema } from "../types/schema.js";
import { sqlFunctions, WINDOW_ARGUMENTS } from "./catalog.js";
import { snakeCase, spelledAs } from "./names.js";
import { parseSummarizers } from "./summarizer-text.js";

/** A table function's call, with its constant arguments as JSON. A positional one has no name. */
export interface SqlCall {
  readonly function: string;
  readonly args: readonly { readonly name: string | null; readonly value: unknown }[];
  readonly schemas: readonly Schema[];
}

/** How the time column is read. */
const TIME_ARGUMENTS = ["timeColumn", "timeUnit", "dateFormat"];
const SOURCE_ARGUMENTS = [...TIME_ARGUMENTS, "timeZone", "begin", "end", "sequence", "invalidTimes"];

/** The plan that the TypeScript call of the same name would make. */
export function planOfCall({ function: called, args, schemas }: SqlCall): Plan {
  const { operator, positional } = sqlFunctions().find(({ name }) => name === called)!;
  if (schemas.length !== operator.inputs)
    throw invalid(`${called} takes ${operator.inputs} TABLE(...) arguments, but got ${schemas.length}.`);
  const own = Object.keys(operator.parameters).flatMap((name) => (name === "window" ? WINDOW_ARGUMENTS : [name]));
  const known = [...own, ...(schemas.length > 0 ? SOURCE_ARGUMENTS : [])];

  const given = namedArguments({ function: called, args }, positional, known);
  const picked = (names: readonly string[]): Record<string, unknown> =>
    Object.fromEntries([...given].filter(([name]) => names.includes(name)));

  const callArgs = picked(Object.keys(operator.parameters));
  if ("window" in operator.parameters) {
    callArgs.window = picked(WINDOW_ARGUMENTS);
    if (!WINDOW_ARGUMENTS.some((name) => given.has(name)))
      throw invalid(`${called} needs a window: past =>, future =>, both, past_rows => or future_rows =>.`);
  }
  // Of two tables only one may have the named column, as when the other is the result of another of these functions.
  const appliesTo = (schema: Schema, option: string): boolean => {
    const has = (candidate: Schema): boolean => namesOf(candidate).includes(given.get(option) as string);
    return has(schema) || !schemas.some(has);
  };
  const sources = schemas.map((schema, input) => {
    const names = SOURCE_ARGUMENTS.filter((name) =>
      TIME_ARGUMENTS.includes(name) ? appliesTo(schema, "timeColumn") : name !== "sequence" || appliesTo(schema, name),
    );
    return { kind: "source", input, options: picked(names) } as const;
  });
  return [...sources, { kind: "call", operator: operator.name, args: callArgs, inputs: [...schemas.keys()] }];
}

/** A call's arguments under their names in TypeScript. */
export function namedArguments(
  { function: called, args }: Omit<SqlCall, "schemas">,
  positional: readonly string[],
  known: readonly string[],
): Map<string, unknown> {
  const given = new Map<string, unknown>();
  const unclaimed = [...positional];
  for (const { name: written, value } of args) {
    const name = written === null ? unclaimed.shift() : spelledAs(written, known);
    if (name === undefined)
      throw invalid(`${called} has too many positional arguments. Name the options, as in key => 'symbol'.`);
    if (!known.includes(name))
      throw invalid(`${called} has no option "${name}". It takes ${[...new Set(known)].map(snakeCase).join(", ")}.`);
    if (given.has(name)) throw invalid(`${called} got ${snakeCase(name)} twice. Give it once.`);
    given.set(name, fromText(name, value));
  }
  return given;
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
