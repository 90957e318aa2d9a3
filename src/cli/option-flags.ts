// The flags that stand for the library's options. They are made from its catalog.
import { type Command, Option } from "commander";
import { catalog, type CatalogParameter, type OptionMention } from "../client/index.js";
import { list, number, pairs, repeated } from "./flag-values.js";

const WITHOUT_FLAG = new Set([
  // Every user of the machine could read a token on a command line.
  ...["token", "tokenSecret"],
  // A command takes these by position, or from --output and --overwrite.
  ...["paths", "selector", "path", "format", "mode"],
  // Of no use to a single command.
  ...["isSorted", "expand"],
]);

/** Of two files, the right has each of these as `--right-…` too. */
export const RIGHT_OPTIONS = [
  ...["timeColumn", "clockColumn", "timeUnit", "dateFormat", "dayFirst", "timeZone", "repeatedTimes", "skippedTimes"],
  ...["invalidTimes", "begin", "end", "sequence", "delimiter", "decimal", "encoding", "header", "skipLines"],
  ...["nullValue", "schema", "types", "invalidCells", "clockUnit"],
];

const SHORT_FLAGS: Readonly<Record<string, string>> = { key: "-k", summarizers: "-s", frequency: "-f", method: "-m" };

const PLACEHOLDERS: Partial<Record<CatalogParameter["type"], string>> = {
  integer: "number",
  durationOrZero: "duration",
  frequency: "duration",
  instant: "time",
  timeZone: "zone",
  timeUnit: "unit",
  dataType: "type",
  schema: "ddl",
  summarizer: "text",
};

/** How a command's flag differs from its parameter. */
export interface FlagChanges extends Partial<Pick<CatalogParameter, "doc" | "required">> {
  /** A value that the command passes where the flag is not given. */
  readonly fallback?: string;
  /** The flags that may not be given with it, in camel case. */
  readonly conflicts?: string[];
}

/** The parameters of an operator, a reader or an action. */
export function declaredParameters(name: string): readonly CatalogParameter[] {
  return [...catalog.operators, ...catalog.readers, ...catalog.actions].find((entry) => entry.name === name)!
    .parameters;
}

/** Gives each parameter a flag. One that the command has already, such as --key, serves both. */
export function withOptionFlags(
  command: Command,
  parameters: readonly CatalogParameter[],
  changes: Readonly<Record<string, FlagChanges>> = {},
): Command {
  for (const parameter of parameters.filter(({ name }) => !WITHOUT_FLAG.has(name))) {
    if (parameter.fields) {
      withOptionFlags(command, parameter.fields, changes);
      continue;
    }
    const option = toFlag({ ...parameter, ...changes[parameter.name] });
    if (!command.options.some(({ long }) => long === option.long)) command.addOption(option);
  }
  return command;
}

export function withOptionFlag(command: Command, owner: string, option: string): Command {
  return withOptionFlags(
    command,
    declaredParameters(owner).filter(({ name }) => name === option),
  );
}

/** The values of these parameters' flags, as options. The library checks them. */
export function optionsFromFlags<Options>(parameters: readonly CatalogParameter[], flags: object): Options {
  const names = parameters.map(({ name }) => name);
  return Object.fromEntries(Object.entries(flags).filter(([name]) => names.includes(name))) as Options;
}

function toFlag(parameter: CatalogParameter & FlagChanges): Option {
  const { name, type, shape, choices, required, fallback, conflicts = [] } = parameter;
  if (type === "boolean") return toSwitch(parameter).conflicts(conflicts);
  const word = choices ? "choice" : (PLACEHOLDERS[type] ?? type);
  const isNames = shape === "list" && (type === "column" || type === "name");
  const isMap = shape === "map" || shape === "byColumn";
  const isRepeated = isMap || (shape === "list" && !isNames && type !== "summarizer");
  const placeholder = isNames ? `${word}s` : isMap ? `name=${word}` : word;

  const sentences = [parameter.doc];
  if ("default" in parameter) sentences.push(`By default ${[parameter.default].flat().join(", ")}.`);
  if (isRepeated) sentences.push("May be repeated.");
  const names = [SHORT_FLAGS[name], flagName(name)].filter(Boolean).join(", ");
  const option = new Option(`${names} <${placeholder}>`, sentences.join(" "));
  option.makeOptionMandatory(required).conflicts(conflicts);
  if (fallback !== undefined) option.default(fallback);

  if (isNames) return option.argParser(list);
  if (isMap) return option.argParser(pairs);
  if (isRepeated) return option.argParser(repeated);
  if (type === "integer" || type === "number") return option.argParser(number);
  return choices ? option.choices(choices) : option;
}

function toSwitch({ name, doc, default: fallback }: CatalogParameter): Option {
  if (fallback !== true) return new Option(flagName(name), doc);
  return new Option(negatedFlagName(name), `${doc} True unless this flag is given.`);
}

export function rightName(option: string): string {
  return `right${option[0]!.toUpperCase()}${option.slice(1)}`;
}

export function flagName(option: string): string {
  return option === "summarizers" ? "--summarize" : `--${kebabCase(option)}`;
}

function negatedFlagName(option: string): string {
  const name = kebabCase(option);
  return name.endsWith("day-first") ? `--${name.replace("day", "month")}` : `--no-${name}`;
}

function kebabCase(name: string): string {
  return name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}

/** An option that an error or a warning mentions, as the command line spells it. */
export function asFlag({ option, value, or = [] }: OptionMention): string {
  const name = WITHOUT_FLAG.has(option) ? option : flagName(option);
  if (value === undefined) return name;
  if (option === "mode" && value === "overwrite") return "--overwrite";
  if (typeof value === "boolean") return [value, ...or].map((on) => (on ? name : negatedFlagName(option))).join(" or ");
  if (typeof value !== "object")
    return `${name} ${[value, ...or].map((one) => shellWord(typeof one === "object" ? JSON.stringify(one) : String(one))).join(" or ")}`;
  return Object.entries(value)
    .map(([key, member]) => `${name} ${inShellQuotes(`${key}=${member}`)}`)
    .join(" ");
}

/** So that it can be pasted. Punctuation alone gets quotes, to stand out from the sentence. */
function shellWord(text: string): string {
  return /^\w([\w/:+-]*\w)?$/.test(text) ? text : inShellQuotes(text);
}

/** Within double quotes, a shell would still act on some characters. */
function inShellQuotes(text: string): string {
  return /["$`\\!]/.test(text) ? `'${text.replaceAll("'", String.raw`'\''`)}'` : `"${text}"`;
}
