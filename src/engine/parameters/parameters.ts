import { quote, quoteAll, SparkflintError } from "../errors.js";
import { isSecretName } from "../secrets.js";
import { parseDuration } from "../time/duration.js";
import { Zone } from "../time/zone.js";
import { repeatedNames } from "../types/schema.js";
import { ALL_TIME, type Span } from "../time/span.js";
import { parseInstant } from "../time/text.js";
import type { DataType } from "../types/data-type.js";
import { parseType } from "../types/ddl.js";

/** Checks one argument. `role` names it in an error, as in `leftJoin's tolerance`. */
export type Parameter<Value> = (value: unknown, role: string) => Value;

export type Parameters = Readonly<Record<string, Parameter<unknown>>>;

export type Parsed<Declared extends Parameters> = { readonly [Name in keyof Declared]: ReturnType<Declared[Name]> };

/** Checks named arguments. An unknown name is an error: a misspelt option must not give a quietly different result. */
export function parseArguments<Declared extends Parameters>(
  declared: Declared,
  args: Arguments,
  owner: string,
): Parsed<Declared> {
  const unknown = Object.keys(args).find((name) => !Object.hasOwn(declared, name) && args[name] !== undefined);
  if (unknown !== undefined) {
    const known = Object.keys(declared);
    throw invalid(
      `${owner} has no option ${quote(unknown)}. It takes ${known.length > 0 ? known.join(", ") : "none"}.`,
    );
  }
  const parsed = Object.entries(declared).map(([name, parse]) => [name, parse(args[name], `${owner}'s ${name}`)]);
  return Object.fromEntries(parsed) as Parsed<Declared>;
}

export function invalid(message: string): SparkflintError {
  return new SparkflintError("INVALID_ARGUMENT", message);
}

export function refuse(value: unknown, role: string, expected: string): never {
  // What is in quotes is the name of a column, not of an option.
  const shown = isSecretName(role.replace(/".*"/s, "")) ? "of the wrong kind" : quote(value);
  throw invalid(`${role} is ${value === undefined ? "missing" : shown}. Give ${expected}.`);
}

export function optional<Value>(parse: Parameter<Value>): Parameter<Value | undefined> {
  return (value, role) => (value === undefined || value === null ? undefined : parse(value, role));
}

export function withDefault<Value>(parse: Parameter<Value>, fallback: unknown): Parameter<Value> {
  return (value, role) => parse(value ?? fallback, role);
}

export const text: Parameter<string> = (value, role) =>
  typeof value === "string" ? value : refuse(value, role, "text");

export const flag: Parameter<boolean> = (value, role) =>
  typeof value === "boolean" ? value : refuse(value, role, "true or false");

export const columnName: Parameter<string> = (value, role) =>
  typeof value === "string" ? value : refuse(value, role, "a column name");

/** A name or a list of names, each at most once. */
export const columnNames: Parameter<string[]> = (value, role) => {
  const names = (Array.isArray(value) ? (value as unknown[]) : [value]).map((name) => columnName(name, role));
  const repeated = repeatedNames(names);
  if (repeated.length > 0) throw invalid(`${role} names ${quoteAll(repeated)} twice. Name each column once.`);
  return names;
};

export const keyNames = withDefault(columnNames, []);

export function wholeNumber(least: number, most = 2 ** 31 - 1): Parameter<number> {
  return (value, role) =>
    typeof value === "number" && Number.isInteger(value) && value >= least && value <= most
      ? value
      : refuse(value, role, `a whole number from ${least} to ${most}`);
}

export function oneOf<const Choice extends string>(...choices: Choice[]): Parameter<Choice> {
  return (value, role) =>
    choices.find((choice) => choice === value) ?? refuse(value, role, `one of ${quoteAll(choices)}`);
}

export function isRecord(value: unknown): value is Arguments {
  return typeof value === "object" && value !== null && !(Symbol.iterator in value);
}

/** An object whose keys are column names. */
export function byColumn<Value>(parse: Parameter<Value>): Parameter<Map<string, Value>> {
  return (value, role) => {
    if (!isRecord(value)) return refuse(value, role, "an object with column names as its keys");
    return new Map(Object.entries(value).map(([name, inner]) => [name, parse(inner, `${role} ${quote(name)}`)]));
  };
}

/** Nanoseconds. Zero alone needs no unit. */
export const duration: Parameter<bigint> = (value, role) => {
  if (value === 0) return 0n;
  if (typeof value === "string") return parseDuration(value, role);
  throw new SparkflintError("INVALID_DURATION", `${role} is ${quote(value)}. Give text with a unit, such as "5s".`);
};

export const timeZone: Parameter<Zone> = (value, role) => new Zone(text(value ?? "UTC", role));

/** [begin, end) from the two options' text; one that is absent sets no bound. */
export function spanBetween(
  options: { begin: string | undefined; end: string | undefined; timeZone: Zone },
  owner: string,
): Span {
  const [begin, end] = (["begin", "end"] as const).map((name) => {
    const given = options[name];
    if (given === undefined) return ALL_TIME[name];
    return (
      parseInstant(given, options.timeZone) ?? refuse(given, `${owner}'s ${name}`, 'a time such as "2024-01-31 09:30"')
    );
  }) as [bigint, bigint];
  if (end < begin) throw invalid(`${owner}'s end lies before its begin. Swap them.`);
  return { begin, end };
}

export const positiveDuration: Parameter<bigint> = (value, role) => {
  const nanos = duration(value, role);
  if (nanos > 0n) return nanos;
  throw new SparkflintError("INVALID_DURATION", `${role} is ${quote(value)}. Give a duration of 1ns or more.`);
};

export function numberIn(least: number, most: number): Parameter<number> {
  return (value, role) =>
    typeof value === "number" && value >= least && value <= most
      ? value
      : refuse(value, role, `a number from ${least} to ${most}`);
}

export function listOf<Item>(parse: Parameter<Item>): Parameter<Item[]> {
  return (value, role) => {
    const items: unknown[] = Array.isArray(value) ? value : [value];
    return items.length > 0 ? items.map((item) => parse(item, role)) : refuse(value, role, "a list that is not empty");
  };
}

export const dataType: Parameter<DataType> = (value, role) => parseType(text(value, role));

/** Named arguments, as JSON. */
export type Arguments = Readonly<Record<string, unknown>>;
