// The TypeScript types of all declared parameters, as the text of src/client/series/parameter-types.ts.

const TYPES = {
  text: "string",
  boolean: "boolean",
  integer: "number",
  number: "number",
  column: "string",
  name: "string",
  duration: "string",
  durationOrZero: "string | 0",
  frequency: "string",
  instant: "Instant",
  timeZone: "string",
  timeUnit: "TimeUnit",
  dataType: "string",
  schema: "string",
  window: "Window",
  summarizer: "AnySummarizer",
  model: "Model",
  series: "Series",
  function: "AnyFunction",
  typedFunction: "readonly [type: string, compute: AnyFunction]",
  value: "unknown",
};

const HEAD = `// Made from the declarations by \`npm run reference\`. The public option types are built on these.
import type { Model } from "./model.js";
import type { OneOrMany } from "./row-types.js";
import type { Series } from "./series.js";
import type { AnySummarizer } from "./summarizer.js";
import type { Window } from "./windows.js";

export type TimeUnit = "ns" | "us" | "ms" | "s" | "min" | "h" | "d" | (string & {});

/** Text such as \`2024-01-31 09:30\`, a Date, or a bigint of nanoseconds. */
export type Instant = string | Date | bigint;

type AnyFunction = (...args: never[]) => unknown;
`;

export function parameterTypes({ operators, summarizers, models, readers, actions, sourceParameters }) {
  const entries = [...operators, ...summarizers, ...models, ...readers, ...actions];
  return [
    HEAD,
    `export interface SourceArguments ${members(sourceParameters)}\n`,
    ...entries.map((entry) => declaration(entry, sourceParameters)),
    `export interface OperatorArguments ${byName(operators)}\n`,
    `export interface SummarizerArguments ${byName(summarizers)}\n`,
  ].join("\n");
}

function byName(entries) {
  return `{\n${entries.map(({ name }) => `${name}: ${interfaceName(name)};`).join("\n")}\n}`;
}

function interfaceName(name) {
  return `${name[0].toUpperCase()}${name.slice(1)}Arguments`;
}

/** A reader inherits the parameters of a source, and repeats only those that it declares otherwise. */
function declaration({ name, parameters }, sourceParameters) {
  const isSource = sourceParameters.every((one) => parameters.some(({ name }) => name === one.name));
  const inherited = isSource ? sourceParameters.map((one) => JSON.stringify(one)) : [];
  const listed = parameters.filter((one) => !inherited.includes(JSON.stringify(one)));
  if (listed.length === 0)
    return `export type ${interfaceName(name)} = ${isSource ? "SourceArguments" : "Record<never, never>"};\n`;
  return `export interface ${interfaceName(name)} ${isSource ? "extends SourceArguments" : ""} ${members(listed)}\n`;
}

function members(parameters) {
  const lines = parameters.map((parameter) => {
    const fallback = "default" in parameter ? ` By default \`${JSON.stringify(parameter.default)}\`.` : "";
    const optional = parameter.required ? "" : "?";
    return `/** ${parameter.doc}${fallback} */\nreadonly ${parameter.name}${optional}: ${typeText(parameter)};`;
  });
  return `{\n${lines.join("\n")}\n}`;
}

function typeText({ type, shape, choices, fields }) {
  const values = type === "boolean" ? choices && [true, false, ...choices] : choices;
  const words = values?.map((choice) => JSON.stringify(choice)).join(" | ");
  const one = words ?? (type === "object" ? members(fields) : TYPES[type]);
  if (one === undefined) throw new Error(`Add the type ${type} to TYPES in scripts/reference/types.js.`);
  if (shape === "one") return one;
  return shape === "list" ? `OneOrMany<${one}>` : `Readonly<Record<string, ${one}>>`;
}
