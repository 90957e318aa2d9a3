import { quote, SparkflintError } from "../errors.js";
import { isSecretName } from "../secrets.js";
import { joined, msg, option, spell, type Wording } from "../wording.js";

/** What one value of a parameter is. Each interface maps these to types of its own. */
export type TypeName =
  | "text"
  | "boolean"
  | "integer"
  | "number"
  /** The name of a column of the input. */
  | "column"
  /** The name of something else, such as a new column. */
  | "name"
  | "duration"
  /** A duration, or the number 0. */
  | "durationOrZero"
  /** A duration, or a number of months, quarters or years. */
  | "frequency"
  | "instant"
  | "timeZone"
  | "timeUnit"
  /** A type, in Spark's DDL. */
  | "dataType"
  /** Columns with their types, in Spark's DDL. */
  | "schema"
  | "window"
  | "summarizer"
  | "model"
  /** Another series of the same session. */
  | "series"
  | "function"
  /** A type and the function that gives a value of it. */
  | "typedFunction"
  /** Any value that a column can hold. */
  | "value"
  /** An object with the members that `fields` declares. */
  | "object";

/** A list may be given as its only item. The keys of `byColumn` are columns of the input, those of `map` any text. */
export type Shape = "one" | "list" | "map" | "byColumn";

/** Checks one argument. `role` names it in an error, as in `leftJoin's tolerance`. */
export type Parse<Value> = (value: unknown, role: Wording) => Value;

/** All that validation, SQL, the command line, the TypeScript types and the reference know of a parameter. */
export interface Parameter<Value> {
  readonly parse: Parse<Value>;
  readonly type: TypeName;
  readonly shape: Shape;
  readonly required: boolean;
  /** As a user would give it. A default that depends on the data is told in `doc` instead. */
  readonly default?: unknown;
  readonly choices?: readonly string[];
  readonly fields?: Parameters;
  /** Sentences that hold in every interface. They do not repeat the default or list the choices. */
  readonly doc?: string | undefined;
  /** Only our own code sets it, so no interface shows it. */
  readonly internal?: boolean;
}

export type Parameters = Readonly<Record<string, Parameter<unknown>>>;

export type Parsed<Declared extends Parameters> = {
  readonly [Name in keyof Declared]: ReturnType<Declared[Name]["parse"]>;
};

/** Named arguments, as JSON. */
export type Arguments = Readonly<Record<string, unknown>>;

/** What operators, summarizers and connectors all declare. */
export interface Declaration<Declared extends Parameters = Parameters> {
  readonly name: string;
  /** One or two sentences that hold in every interface. */
  readonly description: string;
  /** Positional arguments follow this order, so a new parameter goes last. */
  readonly parameters: Declared;
  /** Only our own code calls it, so no interface shows it. */
  readonly internal?: boolean;
}

/** Whether SQL and the command line have it. Neither can write a function. */
export function hasTextForm({ internal, parameters }: Declaration): boolean {
  return !internal && !Object.values(parameters).some(({ type }) => type === "function" || type === "typedFunction");
}

/** A required parameter that takes one value. */
export function parameter<Value>(type: TypeName, parse: Parse<Value>): Parameter<Value> {
  return { parse, type, shape: "one", required: true };
}

export function required<Value>(base: Parameter<Value>, doc: string): Parameter<Value> {
  return { ...base, doc };
}

export function optional<Value>(base: Parameter<Value>, doc = base.doc): Parameter<Value | undefined> {
  const parse: Parse<Value | undefined> = (value, role) =>
    value === undefined || value === null ? undefined : base.parse(value, role);
  return { ...base, parse, required: false, doc };
}

export function withDefault<Value>(base: Parameter<Value>, fallback: unknown, doc = base.doc): Parameter<Value> {
  const parse: Parse<Value> = (value, role) => base.parse(value ?? fallback, role);
  return { ...base, parse, required: false, default: fallback, doc };
}

export function internal<Value>(base: Parameter<Value>): Parameter<Value> {
  return { ...base, internal: true };
}

/** That empty text, an empty list or an empty map is the default goes without saying. */
export function isWorthTelling(fallback: unknown): boolean {
  if (typeof fallback === "object" && fallback !== null) return Object.keys(fallback).length > 0;
  return fallback !== undefined && fallback !== "";
}

/** The parameters that users may give. */
export function publicParameters(declared: Parameters): [name: string, Parameter<unknown>][] {
  return Object.entries(declared).filter(([, { internal }]) => !internal);
}

/**
 * Checks named arguments. An unknown name is an error: a misspelt option must not give a quietly different result.
 * `mention` words a parameter's name in errors.
 */
export function parseArguments<Declared extends Parameters>(
  declared: Declared,
  args: Arguments,
  owner: Wording,
  mention: (name: string) => Wording = option,
): Parsed<Declared> {
  const unknown = Object.keys(args).find((name) => !Object.hasOwn(declared, name) && args[name] !== undefined);
  if (unknown !== undefined) {
    const known = publicParameters(declared).map(([name]) => mention(name));
    throw invalid(
      msg`${owner} has no option ${quote(unknown)}. It takes ${known.length > 0 ? joined(known, ", ") : "none"}.`,
    );
  }
  const parsed = Object.entries(declared).map(([name, { parse }]) => [
    name,
    parse(args[name], msg`${owner}'s ${mention(name)}`),
  ]);
  return Object.fromEntries(parsed) as Parsed<Declared>;
}

export function invalid(message: Wording): SparkflintError {
  return new SparkflintError("INVALID_ARGUMENT", message);
}

export function refuse(value: unknown, role: Wording, expected: string): never {
  // What is in quotes is the name of a column, not of an option.
  const shown = isSecretName(spell(role).replace(/".*"/s, "")) ? "of the wrong kind" : asRefused(value);
  throw invalid(msg`${role} is ${value === undefined ? "missing" : shown}. Give ${expected}.`);
}

/** Plainly quoted, the bigint 2 would look like the number that is asked for, and an invalid Date like null. */
function asRefused(value: unknown): string {
  if (typeof value === "bigint") return `the bigint ${quote(value)}`;
  return value instanceof Date && Number.isNaN(value.getTime()) ? "an invalid Date" : quote(value);
}

export function isRecord(value: unknown): value is Arguments {
  return typeof value === "object" && value !== null && !(Symbol.iterator in value);
}
