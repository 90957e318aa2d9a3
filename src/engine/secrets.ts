// Keeps tokens and passwords out of what we print.

const HIDDEN = "…";
const SECRET_NAME = /token|secret|passw|authorization|credential|(api|access).?key/i;

export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}

/** Text without what looks like a secret. In a URL of Connect's, any parameter may be one. */
export function withoutSecrets(text: string): string {
  return text
    .replace(/\bsc:\/[^\s"'`]+/gi, (url) => url.replace(/(?<!use_ssl)=[^;]+/g, `=${HIDDEN}`))
    .replace(/([;?&][\w.-]{1,100}=)[^;&\s"'`]+/g, (all, name: string) => (isSecretName(name) ? name + HIDDEN : all))
    .replace(/(:\/\/[^\s/:@]{1,100}:)[^\s/@]{1,2000}@/g, `$1${HIDDEN}@`)
    .replace(/[\w.-]{80,}/g, (word) => (isRandomText(word) ? HIDDEN : word));
}

/** As Warp 10's tokens are, which may be given in the wrong place. A long name has more separators. */
function isRandomText(word: string): boolean {
  const separators = word.replace(/[^_.-]/g, "").length;
  return separators < word.length / 10 && [/[a-z]/, /[A-Z]/, /\d/].every((kind) => kind.test(word));
}

/** What to print for the member of an object. */
export function shownAs(name: string, value: unknown): unknown {
  return isSecretName(name) || name === "headers" ? HIDDEN : value;
}

/** Text without this secret, wherever it is not just a part of a longer word. */
export function without(secret: string, text: string): string {
  const literal = secret.replace(/\W/g, "\\$&");
  return secret === "" ? text : text.replace(new RegExp(`(?<![a-z\\d])${literal}(?![a-z\\d])`, "g"), HIDDEN);
}

/** Makes `inspect` and `JSON.stringify` show `standIn` for an object that holds a secret. */
export function printedAs<Holder extends object>(holder: Holder, standIn: unknown): Holder {
  const method = { value: () => standIn };
  return Object.defineProperties(holder, { toJSON: method, [Symbol.for("nodejs.util.inspect.custom")]: method });
}
