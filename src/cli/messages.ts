import type { Warning } from "../client/index.js";
// eslint-disable-next-line no-restricted-imports -- Shared with the library's errors, and no part of the public API.
import { isSecretName, withoutSecrets } from "../engine/secrets.js";

/** A mistake in the command line that only shows once it has been parsed. */
export class UsageError extends Error {}

export function example(commandLine: string): string {
  return `\nExample:\n  sparkflint ${commandLine}`;
}

/** A command is one action to its user, however many queries it runs. */
export function warningPrinter(): (warning: Warning) => void {
  const told = new Set<string>();
  return ({ code, message }) => {
    if (!told.has(message)) console.error(`sparkflint: warning ${code}: ${inFlags(message)}`);
    told.add(message);
  };
}

/** Commander repeats the word that it refuses, which may be a token or hold one. */
export function withoutRefusedSecrets(message: string): string {
  return withoutSecrets(message)
    .replace(/(unknown (?:option|command) ')(.*)'/s, (_, start: string, word: string) => {
      const [name = ""] = /^(-\w|--[a-z\d-]{1,30}|[a-z][a-z\d-]{0,20}$)/i.exec(word) ?? [];
      return `${start}${name}${name === word ? "" : "…"}'`;
    })
    .replace(/argument '(.*)' is invalid/s, (all, word: string) =>
      isSecretName(word) || /[\w.-]{24}/.test(word) ? "argument is invalid" : all,
    );
}

const OPTIONS =
  "timeColumn|timeUnit|timeZone|dateFormat|dayFirst|invalidTimes|invalidCells|nullValue|skipLines|multiLine|leftAlias|rightAlias|" +
  "maxGap|rightTime|skipNulls|valueType|valueColumn|classColumn|serverUnit|tokenEnv";

/** The library's message, with its options spelled as flags. Text in quotes is the user's, and stays. */
export function inFlags(message: string): string {
  const kebab = (name: string): string => `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
  const option = new RegExp(
    String.raw`"(?:[^"\\]|\\.)*"|(?<![\w/.-])(?:(${OPTIONS})\b(?::(?= ))?|(decimal|encoding|keep):(?= ")|(?<=in )(types)\b)`,
    "g",
  );
  return withoutSecrets(message)
    .replace(/mode: "overwrite"( or "append")?/, "--overwrite")
    .replace(/cast\(\{ "((?:[^"\\]|\\.)*)": "([^"]+)" \}\)/, '--types "$1=$2"')
    .replace("header: false", "--no-header")
    .replace("multiLine: true", "multiLine")
    .replace("dayFirst: true or false", "--day-first or --month-first")
    .replace(option, (text, ...names: (string | undefined)[]) => {
      const name = names[0] ?? names[1] ?? names[2];
      return name ? kebab(name) : text;
    })
    .replace(/(?![\n\t])\p{Cc}/gu, "?");
}
