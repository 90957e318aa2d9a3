// The steps of SQL text behind `filter` and `addColumns`.
import { quote } from "../../engine/errors.js";
import { missingPart } from "../../engine/expressions/bind.js";
import type { Expression } from "../../engine/expressions/syntax/expression.js";
import { partInZone } from "../../engine/expressions/zone-use.js";
import * as p from "../../engine/parameters/parameters.js";
import type { Backend } from "../backend/backend.js";
import { unknownOptions } from "./ignored.js";
import { parameterNames, type SqlParameters, withParameters } from "./sql-parameters.js";

const UTC_NAMES = /^((Etc\/)?(UTC|GMT)|Z|\+00:00)$/;

/** The texts with their parameters, and what the call ignores of those. In `local()` they must be such as it evaluates. */
export function expressionsOf(
  backend: Backend,
  owner: string,
  texts: readonly string[],
  given: unknown,
): { expressions: Expression[]; ignored: string[] } {
  const params = Array.isArray(given) || p.isRecord(given) ? (given as SqlParameters) : undefined;
  const { expressions, isUsed } = withParameters(texts, params, owner);
  for (const { text } of expressions) {
    const part = missingPart(text);
    if (part) backend.spark(part);
  }
  const ignored = expressions.flatMap((expression) => ignoredZone(backend, owner, expression));
  if (params === undefined && given !== undefined && given !== null)
    ignored.push(`${owner} ignores parameters that are neither a list nor an object.`);
  else if (!isUsed) ignored.push(`${owner} ignores parameters for which its text has no ? or :name.`);
  return { expressions, ignored };
}

/** SQL has a zone of its own, which one who has set the session's does not expect. */
function ignoredZone({ timeZone, sqlTimeZone = "UTC" }: Backend, owner: string, expression: Expression): string[] {
  const isSame = timeZone === sqlTimeZone || [timeZone ?? "UTC", sqlTimeZone].every((zone) => UTC_NAMES.test(zone));
  const part = isSame ? undefined : partInZone(expression);
  if (part === undefined) return [];
  return [
    `${owner} ignores the session's timeZone, and reads ${quote(part)} in ${sqlTimeZone}. Use between, betweenTimes or ` +
      `addTimeParts, write a time with its offset, or take from_utc_timestamp(time, '${timeZone}').`,
  ];
}

/** What the evaluator can read has none, whatever its strings and names hold. */
export function mayHoldSubquery(text: string): boolean {
  return /\b(select|table|values)\b/i.test(text) && missingPart(text) !== undefined;
}

export interface AddColumnsOptions {
  /** Gives null where a function reads a column that is null or NaN. */
  readonly skipNulls?: boolean;
  /** The parameters of the SQL text. Named ones may also stand beside `skipNulls`. */
  readonly params?: SqlParameters;
  readonly [parameter: string]: unknown;
}

/** Takes `addColumns`' second argument apart. A name that the text has as a parameter is one. */
export function addedTexts(
  backend: Backend,
  texts: Readonly<Record<string, string>>,
  given: unknown,
): { skipNulls: boolean | undefined; expressions: Record<string, Expression>; ignored: string[] } {
  const names = parameterNames(Object.values(texts));
  const options = p.isRecord(given) ? given : {};
  const option = (name: string): unknown => (names.includes(name) ? undefined : options[name]);
  const inline = names.length > 0 && p.isRecord(given) ? given : undefined;
  const params = p.isRecord(given) ? (option("params") ?? inline) : given;
  const { expressions, ignored } = expressionsOf(backend, "addColumns", Object.values(texts), params);
  return {
    skipNulls: option("skipNulls") as boolean | undefined,
    expressions: Object.fromEntries(Object.keys(texts).map((name, at) => [name, expressions[at]!])),
    ignored: [...ignored, ...unknownOptions("addColumns", options, ["skipNulls", "params", ...names])],
  };
}
