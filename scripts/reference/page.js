// The text of docs/reference.md.
import { code, links, table } from "./markdown.js";
import { typeScriptSections } from "./typescript-only.js";

const TYPES = {
  boolean: "true or false",
  integer: "whole number",
  durationOrZero: "duration",
  instant: "time",
  timeZone: "time zone",
  timeUnit: "unit of time",
  dataType: "type",
  typedFunction: "type and function",
};

const HEAD = `# Reference

<!-- Made from the declarations by: npm run reference -->

Every [operator](#operators), [summarizer](#summarizers), [model](#models), [reader](#readers) and [action](#actions),
with its parameters and its SQL function, and then what is [only in TypeScript](#only-in-typescript) or
[only in SQL](#only-in-sql). Editors show the same text on hover, and scripts can read it [as data](catalog.md).
[Flags](flags.md) and [settings](settings.md) have pages of their own.

Names are as TypeScript spells them. \`timeUnit\` is \`time_unit\` in [SQL](sql.md) and \`--time-unit\` on the
[command line](command-line.md), and both write \`autoEts()\` as \`auto_ets()\`. A list may be given as its only item.
`;

const ONLY_IN_SQL = `## Only in SQL

### flint_timestamp

\`flint_timestamp(time)\` makes a timestamp of a long of nanoseconds, rounded down to microseconds. A timestamp stays as it
is. [Expressions](expressions.md) can use it too.
`;

export function referencePage({ operators, summarizers, models, readers, actions, sourceParameters }) {
  const part = (title, introduction, entries) => [
    `## ${title}\n\n${introduction}\n`,
    links(namesOf(entries).sort()),
    ...entries.map((entry) => section(entry, sourceParameters)),
  ];
  return [
    HEAD,
    ...part(
      "Operators",
      "[The guide](operators.md) has an example of each. Each runs on [a stream](streams.md), unless it says otherwise.",
      operators,
    ),
    ...part("Summarizers", "[The guide](summarizers.md) has their columns and formulas.", summarizers),
    ...part("Models", "[The guide](forecasting.md) says how to choose one.", models),
    ...part("Readers", "[The guide](data.md) says how they read times and values.", readers),
    "### Options of a source\n",
    parameterTable(sourceParameters),
    ...part("Actions", "These also take [the options of every action](#other-methods-of-a-series).", actions),
    "## Only in TypeScript\n",
    ...typeScriptSections(namesOf([...operators, ...readers, ...actions])),
    ONLY_IN_SQL,
  ].join("\n");
}

function namesOf(entries) {
  return entries.map(({ name }) => name);
}

function section({ name, description, inputs, parameters, sql, streamLimit }, sourceParameters) {
  const isSource = sourceParameters.every((one) => parameters.some(({ name }) => name === one.name));
  const listed = parameters.filter((one) => !isSource || !sourceParameters.some(({ name }) => name === one.name));
  const sentences = [description];
  if (isSource) sentences.push("It takes the [options of a source](#options-of-a-source).");
  if (sql) {
    const signature = [...inputs.map((input) => `TABLE(${input})`), ...sql.positional].join(", ");
    sentences.push(`In SQL: \`${sql.name}(${signature})\`.`);
  }
  if (streamLimit) {
    const { when, reason, cure } = streamLimit;
    sentences.push(`**Not on a stream${when ? ` ${when}` : ""}.** ${reason} ${cure}`);
  }
  return `### ${name}\n\n${sentences.join(" ")}\n${listed.length > 0 ? `\n${parameterTable(listed)}` : ""}`;
}

function parameterTable(parameters) {
  const rows = parameters.flatMap((parameter) => [
    row(parameter.name, parameter),
    ...(parameter.fields ?? []).map((field) => row(`${parameter.name}.${field.name}`, field)),
  ]);
  return table(["Parameter", "Takes", "Default", "Meaning"], rows);
}

function row(name, parameter) {
  const fallback = "default" in parameter ? [parameter.default].flat().map(code).join(", ") : "";
  return [code(name), takes(parameter), parameter.required ? "required" : fallback, parameter.doc];
}

function takes({ type, shape, choices }) {
  const values = type === "boolean" ? choices && ["true", "false", ...choices] : choices;
  const one = values?.map(code).join(", ") ?? TYPES[type] ?? type;
  return { one, list: `list of ${one}`, map: `${one} by name`, byColumn: `${one} by column` }[shape];
}
