// The common kinds of parameter. Other folders import this file as `p`.
import { quote, quoteAll } from "../errors.js";
import type { DataType, Field } from "../types/data-type.js";
import { parseFields, parseType } from "../types/ddl.js";
import { repeatedNames } from "../types/schema.js";
import { msg } from "../wording.js";
import {
  invalid,
  isRecord,
  parameter,
  type Parameter,
  type Parameters,
  type Parse,
  parseArguments,
  type Parsed,
  refuse,
  withDefault,
} from "./parameter.js";

export * from "./parameter.js";
export * from "./times.js";

export const text = parameter("text", (value, role) =>
  typeof value === "string" ? value : refuse(value, role, "text"),
);

export const flag = parameter("boolean", (value, role) =>
  typeof value === "boolean" ? value : refuse(value, role, "true or false"),
);

/** A column of the input. */
export const columnName = parameter("column", (value, role) =>
  typeof value === "string" ? value : refuse(value, role, "a column name"),
);

/** A column of the result. */
export const newColumnName: Parameter<string> = { ...columnName, type: "name" };

/** A name or a list of names, each at most once. */
export const columnNames: Parameter<string[]> = {
  ...columnName,
  shape: "list",
  parse(value, role) {
    const names = asList(value).map((name) => columnName.parse(name, role));
    const repeated = repeatedNames(names);
    if (repeated.length > 0) throw invalid(msg`${role} names ${quoteAll(repeated)} twice. Name each column once.`);
    return names;
  },
};

export const keyNames = withDefault(
  columnNames,
  [],
  "The columns whose values tell one series from another. Null keys form a group of their own.",
);

export const dataType: Parameter<DataType> = parameter("dataType", (value, role) => parseType(text.parse(value, role)));

export const schema: Parameter<readonly Field[]> = parameter("schema", (value, role) =>
  parseFields(text.parse(value, role)),
);

export function wholeNumber(least: number, most = 2 ** 31 - 1): Parameter<number> {
  return parameter("integer", (value, role) =>
    typeof value === "number" && Number.isInteger(value) && value >= least && value <= most
      ? value
      : refuse(value, role, `a whole number from ${least} to ${most}`),
  );
}

export const finiteNumber = parameter("number", (value, role) =>
  typeof value === "number" && Number.isFinite(value) ? value : refuse(value, role, "a finite number"),
);

export function numberIn(least: number, most: number): Parameter<number> {
  return parameter("number", (value, role) =>
    typeof value === "number" && value >= least && value <= most
      ? value
      : refuse(value, role, `a number from ${least} to ${most}`),
  );
}

export function oneOf<const Choice extends string>(...choices: Choice[]): Parameter<Choice> {
  const parse: Parse<Choice> = (value, role) =>
    choices.find((choice) => choice === value) ?? refuse(value, role, `one of ${quoteAll(choices)}`);
  return { ...parameter("text", parse), choices };
}

/** One item, or a list of one or more. */
export function listOf<Item>(item: Parameter<Item>): Parameter<Item[]> {
  const items = anyListOf(item);
  const parse: Parse<Item[]> = (value, role) =>
    asList(value).length > 0 ? items.parse(value, role) : refuse(value, role, "a list that is not empty");
  return { ...items, parse };
}

/** The same, where the list may be empty. */
export function anyListOf<Item>(item: Parameter<Item>): Parameter<Item[]> {
  return { ...item, shape: "list", parse: (value, role) => asList(value).map((one) => item.parse(one, role)) };
}

function asList(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [value];
}

/** An object whose keys are columns of the input. */
export function byColumn<Value>(member: Parameter<Value>): Parameter<Map<string, Value>> {
  return { ...byName(member), shape: "byColumn" };
}

/** An object whose keys are other names, such as those of new columns. */
export function byName<Value>(member: Parameter<Value>): Parameter<Map<string, Value>> {
  const parse: Parse<Map<string, Value>> = (value, role) => {
    if (!isRecord(value)) return refuse(value, role, "an object with column names as its keys");
    const entries = Object.entries(value);
    return new Map(entries.map(([name, inner]) => [name, member.parse(inner, msg`${role} ${quote(name)}`)]));
  };
  return { ...member, shape: "map", parse };
}

/** An object with these members. `expected` describes it in an error. */
export function objectOf<Fields extends Parameters>(fields: Fields, expected: string): Parameter<Parsed<Fields>> {
  const parse: Parse<Parsed<Fields>> = (value, role) =>
    isRecord(value) ? parseArguments(fields, value, role, String) : refuse(value, role, expected);
  return { ...parameter("object", parse), fields };
}
