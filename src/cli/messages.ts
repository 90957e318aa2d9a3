import { type MessagePart, SparkflintError, type Warning } from "../client/index.js";
// eslint-disable-next-line no-restricted-imports -- Shared with the library's errors, and no part of the public API.
import { isSecretName, withoutSecrets } from "../engine/secrets.js";
import { asFlag, RIGHT_OPTIONS, rightName } from "./option-flags.js";

/** Text from a file could hold one that commands the terminal. */
const CONTROL_CHARACTER = /(?![\n\t])\p{Cc}/gu;

type Parts = readonly MessagePart[];

/** A mistake in the command line that only shows once it has been parsed. */
export class UsageError extends Error {}

export function example(commandLine: string): string {
  return `\nExample:\n  sparkflint ${commandLine}`;
}

/** A command is one action to its user, however many queries it runs. */
export function warningPrinter(respell = (parts: Parts) => parts): (warning: Warning) => void {
  const told = new Set<string>();
  return ({ code, message, parts = [message] }) => {
    if (!told.has(message))
      console.error(`sparkflint: warning ${code}: ${printable({ message, parts: respell(parts) })}`);
    told.add(message);
  };
}

/** With the options that the right file has of its own. */
export function forRightFile(parts: Parts): Parts {
  return parts.map((part) =>
    typeof part !== "string" && RIGHT_OPTIONS.includes(part.option)
      ? { ...part, option: rightName(part.option) }
      : part,
  );
}

/** The same, if the message names the right file, or a file in that folder. */
export function aboutFile(parts: Parts, rightPath: string | undefined): Parts {
  const namesIt = (part: MessagePart): boolean =>
    typeof part === "string" &&
    part
      .split(rightPath!)
      .slice(1)
      .some((after) => !/^\.?[\w-]/.test(after));
  return rightPath !== undefined && parts.some(namesIt) ? forRightFile(parts) : parts;
}

export function errorAboutFile(error: unknown, rightPath: string | undefined): unknown {
  if (!(error instanceof SparkflintError)) return error;
  const parts = aboutFile(error.parts, rightPath);
  if (parts === error.parts) return error;
  const lacksTime = error.code === "UNKNOWN_COLUMN" && error.message.includes("plainly a time");
  const hint = lacksTime ? [" A table without time is joined by --lookup, in any command."] : [];
  return new SparkflintError(error.code, { parts: [...parts, ...hint] }, error);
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
