// The text of docs/reference.md.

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

Every [operator](#operators), [summarizer](#summarizers), [model](#models) and [reader](#readers), with its parameters.
Names are as TypeScript spells them: \`timeUnit\` is \`time_unit\` in [SQL](sql.md), and \`--time-unit\` on the
[command line](command-line.md). A list may be given as its only item. Scripts can read all of this
[as data](catalog.md).
`;

export function referencePage({ operators, summarizers, models, readers, actions, sourceParameters }) {
  const sections = (entries) => entries.map((entry) => section(entry, sourceParameters));
  return [
    HEAD,
    "## Operators\n\n[The guide](operators.md) has an example of each.\n",
    ...sections(operators),
    "## Summarizers\n\n[The guide](summarizers.md) has their columns and formulas.\n",
    ...sections(summarizers),
    "## Models\n\n[The guide](forecasting.md) says how to choose one.\n",
    ...sections(models),
    "## Readers\n\n### Options of a source\n",
    table(sourceParameters),
    ...sections(readers),
    "## Actions\n\nThese and [the other actions](data.md#actions) also take `signal`, `onProgress` and `onWarning`.\n",
    ...sections(actions),
  ].join("\n");
}

function section({ name, description, inputs, parameters, sql }, sourceParameters) {
  const isSource = sourceParameters.every((one) => parameters.some(({ name }) => name === one.name));
  const listed = parameters.filter((one) => !isSource || !sourceParameters.some(({ name }) => name === one.name));
  const sentences = [description];
  if (isSource) sentences.push("It takes the [options of a source](#options-of-a-source).");
  if (sql) {
    const signature = [...inputs.map((input) => `TABLE(${input})`), ...sql.positional].join(", ");
    sentences.push(`In SQL: \`${sql.name}(${signature})\`.`);
  }
  return `### ${name}\n\n${sentences.join(" ")}\n${listed.length > 0 ? `\n${table(listed)}` : ""}`;
}

function table(parameters) {
  const rows = parameters.flatMap((parameter) => [
    row(parameter.name, parameter),
    ...(parameter.fields ?? []).map((field) => row(`${parameter.name}.${field.name}`, field)),
  ]);
  return `| Parameter | Takes | Default | Meaning |\n| --- | --- | --- | --- |\n${rows.join("\n")}\n`;
}

function row(name, parameter) {
  const fallback = "default" in parameter ? [parameter.default].flat().map(code).join(", ") : "";
  const cells = [code(name), takes(parameter), parameter.required ? "required" : fallback, parameter.doc];
  return `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
}

function takes({ type, shape, choices }) {
  const values = type === "boolean" ? choices && ["true", "false", ...choices] : choices;
  const one = values?.map(code).join(", ") ?? TYPES[type] ?? type;
  return { one, list: `list of ${one}`, map: `${one} by name`, byColumn: `${one} by column` }[shape];
}

function code(value) {
  return `\`${value}\``;
}
