// The public surface outside TypeScript, one fact to a line, as a built package shows it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

/** Such a line is a demand on the user. It may go, and only a new command may bring one. */
const REQUIRES = " requires ";

export async function namesOf(root) {
  const load = (path) => import(pathToFileURL(join(root, "dist", path)).href);
  const { catalog } = await load("client/index.js");
  const { snakeCase } = await load("engine/sql/spelling.js");
  const lines = [
    ...(await load("engine/errors.js")).ERROR_CODES.map((code) => `error ${code}`),
    ...(await load("engine/warnings.js")).WARNING_CODES.map((code) => `warning ${code}`),
    ...Object.keys(JSON.parse(readFileSync(join(root, "spark-conf/settings.json"), "utf8"))).map(
      (key) => `setting ${key}`,
    ),
    ...commandLines((await load("cli/program.js")).createProgram(), "command sparkflint"),
    ...sqlLines(catalog, snakeCase),
    ...summarizerLines(catalog),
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

function sqlLines({ operators, readers, actions, sourceParameters }, snakeCase) {
  const functions = [...operators, ...readers, ...actions].filter(({ sql }) => sql);
  return functions.flatMap(({ inputs, parameters, sql }) => {
    const choices = (option) =>
      [...parameters, ...sourceParameters].find(({ name }) => snakeCase(name) === option)?.choices;
    return [
      `sql ${sql.name}(${[...inputs.map(() => "TABLE"), ...sql.positional].join(", ")})`,
      ...sql.named.flatMap((option) => withChoices(`sql ${sql.name} ${option} =>`, choices(option))),
    ];
  });
}

/** As SQL and the command line write them, where an argument goes by its position or its name. */
function summarizerLines({ summarizers }) {
  return summarizers
    .filter(({ hasText }) => hasText)
    .flatMap((summarizer) =>
      summarizer.parameters.flatMap(({ name, choices }, index) =>
        withChoices(`summarizer ${summarizer.name} argument ${index + 1}: ${name} =>`, choices),
      ),
    );
}

function withChoices(line, choices = []) {
  return [line, ...choices.map((choice) => `${line} '${choice}'`)];
}
