// How SQL writes our names and values.
import type { OptionMention } from "../wording.js";

export function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
}

export function sqlFunctionName(name: string): string {
  return `flint_${snakeCase(name)}`;
}

/** The one of `known` that a name from SQL means, whatever its letter case and underscores; else the name itself. */
export function spelledAs(name: string, known: readonly string[]): string {
  const plain = (text: string): string => text.replaceAll("_", "").toLowerCase();
  return known.find((candidate) => plain(candidate) === plain(name)) ?? name;
}

/** A JSON value as a constant of Spark SQL. */
export function sqlLiteral(value: unknown): string {
  if (typeof value === "string") return `'${value.replace(/['\\]/g, "\\$&")}'`;
  if (Array.isArray(value)) return `array(${value.map(sqlLiteral).join(", ")})`;
  if (typeof value === "object" && value !== null)
    return `map(${Object.entries(value).flat().map(sqlLiteral).join(", ")})`;
  return String(value);
}

/** The spelling of the options that an error or a warning mentions. */
export function inSql({ option, value, or = [], call }: OptionMention): string {
  if (value === undefined) return snakeCase(option);
  const values = [value, ...or].map(sqlLiteral).join(" or ");
  return call === undefined ? `${snakeCase(option)} => ${values}` : `${sqlFunctionName(call)}(TABLE(…), ${values})`;
}
