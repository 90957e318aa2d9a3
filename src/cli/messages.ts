import type { Warning } from "../client/index.js";
// eslint-disable-next-line no-restricted-imports -- Shared with the library's errors, and no part of the public API.
import { isSecretName, withoutSecrets } from "../engine/secrets.js";
import { asFlag } from "./option-flags.js";

/** Text from a file could hold one that commands the terminal. */
const CONTROL_CHARACTER = /(?![\n\t])\p{Cc}/gu;

/** A mistake in the command line that only shows once it has been parsed. */
export class UsageError extends Error {}

export function example(commandLine: string): string {
  return `\nExample:\n  sparkflint ${commandLine}`;
}

/** A command is one action to its user, however many queries it runs. */
export function warningPrinter(): (warning: Warning) => void {
  const told = new Set<string>();
  return (warning) => {
    if (!told.has(warning.message)) console.error(`sparkflint: warning ${warning.code}: ${printable(warning)}`);
    told.add(warning.message);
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

/** An error or a warning for a terminal, with the options that it mentions spelled as flags. */
export function printable({ message, parts = [message] }: Pick<Warning, "message" | "parts">): string {
  const text = parts.map((part) => (typeof part === "string" ? part : asFlag(part))).join("");
  return withoutSecrets(text).replace(CONTROL_CHARACTER, "?");
}
