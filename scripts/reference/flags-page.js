// The text of docs/flags.md, from the commands that the program declares.
import { code, links, table } from "./markdown.js";

const HEAD = `# Commands and flags

<!-- Made from the declarations by: npm run reference -->

Each command's \`--help\` says the same. [The command line](command-line.md) explains files, engines and output.
`;

export function flagsPage({ commands }) {
  const common = commonFlags(commands);
  return [
    HEAD,
    links(commands.map((command) => command.name())),
    "## Common flags\n",
    flagTable(common),
    "## Commands\n",
    ...commands.map((command) => section(command, common)),
  ].join("\n");
}

function isSame(one, other) {
  return flagRow(one).join() === flagRow(other).join();
}

function has({ options }, flag) {
  return options.some((option) => isSame(option, flag));
}

/** Those that most commands take, with one meaning. */
function commonFlags(commands) {
  const flags = commands.flatMap(({ options }) => options);
  const distinct = new Map(flags.map((flag) => [flagRow(flag).join(), flag]));
  return [...distinct.values()].filter((flag) => commands.filter((one) => has(one, flag)).length > commands.length / 2);
}

function section(command, common) {
  const usage = `sparkflint ${command.name()} ${command.usage()}`;
  const operands = command.registeredArguments.filter(({ description }) => description);
  const sentences = [
    `${code(usage)}: ${sentence(command.description())}`,
    ...operands.map((operand) => `${code(operand.name())}: ${sentence(operand.description)}`),
    ...commonSentence(command, common),
  ];
  const own = command.options.filter((option) => !common.some((flag) => isSame(flag, option)));
  const example = exampleOf(command);
  return [
    `### ${command.name()}\n`,
    `${sentences.join(" ")}\n`,
    ...(example ? [`\`\`\`sh\n${example}\n\`\`\`\n`] : []),
    ...(own.length > 0 ? [flagTable(own)] : []),
  ].join("\n");
}

function sentence(text) {
  return text.replace(/\.?$/, ".");
}

function commonSentence(command, common) {
  const taken = common.filter((flag) => has(command, flag));
  const lacked = common.filter((flag) => !command.options.some(({ long }) => long === flag.long));
  const names = (flags) => flags.map(({ long }) => code(long)).join(", ");
  if (taken.length === 0) return [];
  if (taken.length < lacked.length) return [`Of the [common flags](#common-flags) it takes ${names(taken)}.`];
  return [`It takes the [common flags](#common-flags)${lacked.length > 0 ? `, except ${names(lacked)}` : ""}.`];
}

/** Commander keeps added text only as a listener, so this prints the help. */
function exampleOf(command) {
  let help = "";
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  return /^Examples?:\n((?: {2}.*\n)+)/m.exec(help)?.[1].replace(/^ {2}/gm, "").trimEnd();
}

function flagTable(flags) {
  return table(["Flag", "Meaning"], flags.map(flagRow));
}

function flagRow({ flags, description, mandatory, argChoices, defaultValue }) {
  const sentences = [description];
  if (argChoices) sentences.push(`One of ${argChoices.map(code).join(", ")}.`);
  if (typeof defaultValue === "string") sentences.push(`By default ${code(defaultValue)}.`);
  else if (mandatory) sentences.push("Required.");
  return [code(flags), sentences.join(" ")];
}
