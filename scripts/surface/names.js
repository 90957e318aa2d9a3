// The public surface outside TypeScript, one fact to a line, as a built package shows it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

/** Such a line is a demand on the user. It may go, and only a new command may bring one. */
const REQUIRES = " requires ";

export async function namesOf(root) {
  const load = (path) => import(pathToFileURL(join(root, "dist", path)).href);
  const lines = [
    ...(await load("engine/errors.js")).ERROR_CODES.map((code) => `error ${code}`),
    ...(await load("engine/warnings.js")).WARNING_CODES.map((code) => `warning ${code}`),
    ...Object.keys(JSON.parse(readFileSync(join(root, "spark-conf/settings.json"), "utf8"))).map(
      (key) => `setting ${key}`,
    ),
    ...commandLines((await load("cli/program.js")).createProgram(), "command sparkflint"),
    ...(await sqlLines(load)),
    ...(await summarizerLines(load)),
  ];
  return [...new Set(lines)].sort();
}

/** One line for each promise that `current` breaks. */
export function brokenNames(promised, current) {
  const isNewDemand = (line) =>
    line.includes(REQUIRES) && !promised.includes(line) && promised.includes(line.split(REQUIRES)[0]);
  return [
    ...promised
      .filter((line) => !line.includes(REQUIRES) && !current.includes(line))
      .map((line) => `${line} is removed`),
    ...current.filter(isNewDemand).map((line) => `${line}, which it did not`),
  ];
}

function commandLines(command, owner) {
  const positional = command.registeredArguments.flatMap(({ required, variadic }, index) => [
    `${owner} argument ${index + 1}`,
    ...(variadic ? [`${owner} argument ${index + 1} and more`] : []),
    ...(required ? [`${owner}${REQUIRES}argument ${index + 1}`] : []),
  ]);
  const flags = command.options.flatMap(({ long, short, required, mandatory, argChoices = [] }) => [
    `${owner} ${long}${required ? " <value>" : ""}`,
    ...(short ? [`${owner} ${short} is ${long}`] : []),
    ...argChoices.map((choice) => `${owner} ${long} ${choice}`),
    ...(mandatory ? [`${owner}${REQUIRES}${long}`] : []),
  ]);
  const below = command.commands.flatMap((one) =>
    [one.name(), ...one.aliases()].flatMap((name) => commandLines(one, `${owner} ${name}`)),
  );
  return [owner, ...positional, ...flags, ...below];
}

async function sqlLines(load) {
  const { snakeCase } = await load("engine/sql/names.js");
  const { planOfCall } = await load("engine/sql/call.js");
  const { SOURCE_PARAMETERS } = await load("engine/plan/source.js");
  const functions = [
    ...(await load("engine/sql/catalog.js")).sqlFunctions(),
    ...(await load("connectors/index.js")).connectorFunctions(),
  ];
  return functions.flatMap(({ name, positional, operator, connector }) => {
    const { parameters } = operator ?? connector;
    const inputs = operator?.inputs.length ?? connector.inputs;
    // An operator's function also takes the options of its sources, and lists them all as it refuses another.
    const call = { function: name, args: [{ name: "?", value: 0 }], schemas: Array(inputs).fill([]) };
    const named = operator
      ? /It takes (.*)\./.exec(refusalOf(() => planOfCall(call)))[1].split(", ")
      : Object.keys(parameters).map(snakeCase);
    const parsers = Object.entries({ ...(operator && SOURCE_PARAMETERS), ...parameters });
    const choices = (option) => choicesOf(parsers.find(([own]) => snakeCase(own) === option)?.[1]);
    return [
      `sql ${name}(${[...Array(inputs).fill("TABLE"), ...positional.map(snakeCase)].join(", ")})`,
      ...named.flatMap((option) => ["", ...choices(option)].map((choice) => `sql ${name} ${option} =>${choice}`)),
    ];
  });
}

/** As SQL and the command line write them, where an argument goes by its position or its name. */
async function summarizerLines(load) {
  const { SUMMARIZERS } = await load("engine/summarizers/index.js");
  const { parseSummarizers } = await load("engine/sql/summarizer-text.js");
  return SUMMARIZERS.filter(({ name }) => !refusalOf(() => parseSummarizers(`${name}()`))).flatMap(
    ({ name, parameters }) =>
      Object.entries(parameters).flatMap(([option, parse], index) =>
        ["", ...choicesOf(parse)].map((choice) => `summarizer ${name} argument ${index + 1}: ${option} =>${choice}`),
      ),
  );
}

/** A parameter that takes one of a few words lists them as it refuses another. */
function choicesOf(parse) {
  const [, listed = ""] = /one of (".*")/.exec(refusalOf(() => parse?.parse("?", ""))) ?? [];
  return Array.from(listed.matchAll(/"(.*?)"/g), ([, word]) => ` '${word}'`);
}

function refusalOf(action) {
  try {
    action();
    return "";
  } catch (error) {
    return error.message;
  }
}
