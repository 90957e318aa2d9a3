// From SQL text and the parameters of a call to expressions. The values are copied, and never become text.
import { quote } from "../../engine/errors.js";
import { missingPart } from "../../engine/expressions/bind.js";
import { type Edit, edited, type Expression, type ParameterValue } from "../../engine/expressions/syntax/expression.js";
import { keywordOf, type Place, tokenize } from "../../engine/expressions/syntax/tokens.js";
import * as p from "../../engine/parameters/parameters.js";
import { isA } from "../../engine/types/kinds.js";
import { instantOf, isAbsent } from "../../engine/values/build-column.js";
import { didYouMean } from "../../engine/nearest-name.js";

/** A list fills each `?` in turn, and an object each `:name`. */
export type SqlParameters = readonly unknown[] | Readonly<Record<string, unknown>>;

/**
 * Says which part of a SQL expression `local()` cannot evaluate, if any. Types that it cannot combine show only with the
 * columns: there `schema()` rejects with the code `NEEDS_SPARK`.
 */
export function needsSpark(expression: string): string | undefined {
  return missingPart(p.text.parse(expression, "needsSpark's expression"))?.replace(/(, if it is right)?,$/, "");
}

interface Marker extends Place {
  /** Of a `:name`. */
  readonly name?: string;
  /** It is all that the parentheses of an IN hold. */
  readonly isWholeList: boolean;
}

function markersIn(text: string): Marker[] {
  const tokens = tokenize(text);
  return tokens.flatMap((token, at): Marker[] => {
    const [before, after] = [tokens[at - 1], tokens[at + 1]];
    // A colon right after a name is that of a struct's field, or of a path into a variant.
    const followsName = before?.end === token.start && /[\w`)\]]$/.test(before.text);
    const isNamed = token.text === ":" && !followsName && after?.kind === "word";
    if (!isNamed && token.kind !== "marker") return [];
    const around = [tokens[at - 2], before, tokens[isNamed ? at + 2 : at + 1]].map(keywordOf).join(" ");
    const place = { start: token.start, end: token.end, isWholeList: around === "IN ( )" };
    return [isNamed ? { ...place, end: after.end, name: after.text } : place];
  });
}

/** The names that the texts take values by. */
export function parameterNames(texts: readonly string[]): string[] {
  return texts.flatMap((text) => markersIn(text).flatMap(({ name }) => name ?? []));
}

/** The expressions of one call, which share its parameters. `isUsed` is false where a value is left over. */
export function withParameters(
  texts: readonly string[],
  params: SqlParameters | undefined,
  owner: string,
): { expressions: Expression[]; isUsed: boolean } {
  let position = 0;
  const valueFor = ({ name }: Marker): ParameterValue => {
    const role = `${owner}'s parameter ${name ?? ++position}`;
    if (name === undefined && Array.isArray(params) && position <= params.length)
      return parameterValue(params[position - 1], role);
    if (name !== undefined && p.isRecord(params) && Object.hasOwn(params, name))
      return parameterValue(params[name], role);
    const guess = name !== undefined && p.isRecord(params) ? didYouMean(name, Object.keys(params)) : "";
    throw p.invalid(`${role} has no value. Give a list with one for each ?, or an object for each :name.${guess}`);
  };

  const expressions = texts.map((text): Expression => {
    // Without parameters, a colon may be SQL's own.
    const markers = markersIn(text).filter(({ name }) => name === undefined || params !== undefined);
    const values: ParameterValue[] = [];
    const edits = markers.map((marker): Edit => {
      const value = valueFor(marker);
      const items = marker.isWholeList && value.type === "list" ? value.items : [value];
      if (items.length === 0)
        throw p.invalid(
          `${owner} got an empty list for IN, in ${quote(text)}. Write array_contains(?, …) to allow one.`,
        );
      for (const item of items) values.push(item);
      return { ...marker, text: items.map(() => "?").join(", ") };
    });
    return { text: edited(text, edits), values };
  });
  // One object may serve several calls, so only one of which nothing is used is likely a slip.
  const isUsed = Array.isArray(params)
    ? position === params.length
    : expressions.some(({ values }) => values.length > 0) || Object.keys(params ?? {}).length === 0;
  return { expressions, isUsed };
}

/** With the types that `sql()` gives its parameters. */
function parameterValue(value: unknown, role: string): ParameterValue {
  if (isAbsent(value)) return { type: "void" };
  if (Array.isArray(value)) return { type: "list", items: Array.from(value, (item) => parameterValue(item, role)) };
  if (typeof value === "string") return { type: "string", text: value };
  if (typeof value === "boolean") return { type: "boolean", text: String(value) };
  if (typeof value === "number")
    return { type: Object.is(value | 0, value) ? "integer" : "double", text: Object.is(value, -0) ? "-0" : `${value}` };
  if (typeof value === "bigint" && BigInt.asIntN(64, value) === value) return { type: "long", text: String(value) };
  if (isA(value, "Uint8Array")) return { type: "binary", text: Buffer.from(value).toString("hex") };
  const nanos = isA(value, "Date") ? instantOf(value) : undefined;
  if (nanos !== undefined) return { type: "time", text: String(nanos) };
  return p.refuse(value, role, "text, a number, a 64-bit bigint, a boolean, a Date, bytes, null or a list of those");
}
