// Where SQL text reads a series' time on a clock or a calendar, and so depends on the zone of SQL.
import { withoutOffset } from "../time/text.js";
import { TIME } from "../types/schema.js";
import type { Expression } from "./syntax/expression.js";
import { timeOfText } from "./syntax/literals.js";
import { argumentsOf, nodesOf, parse, type Syntax } from "./syntax/parser.js";
import { DATE_FIELDS } from "./times.js";

const ON_THE_CLOCK = [...Object.keys(DATE_FIELDS), "hour", "date", "to_date", "date_trunc", "date_format"];
const CASTS_ON_THE_CLOCK = ["date", "timestamp_ntz"];
const COMPARISONS = ["=", "!=", "<", "<=", ">", ">=", "BETWEEN", "IN"];

/** The text of the first such part. It knows no types, so it finds only what is done right on the time. */
export function partInZone(expression: Expression): string | undefined {
  const readsZone = (node: Syntax): boolean => {
    if (!argumentsOf(node).some(isTime)) return false;
    if (node.kind === "cast") return CASTS_ON_THE_CLOCK.includes(node.type);
    if (node.kind !== "call") return false;
    if (COMPARISONS.includes(node.name)) return node.args.some((operand) => isLocalTime(textOf(operand, expression)));
    return ON_THE_CLOCK.includes(node.name);
  };
  const part = [...nodesOf(parse(expression.text))].find(readsZone);
  return part && expression.text.slice(part.start, part.end);
}

function isTime(node: Syntax): boolean {
  if (node.kind === "call") return node.name === "flint_timestamp" && node.args.some(isTime);
  return node.kind === "column" && node.name.toLowerCase() === TIME;
}

/** A parameter's text, or what a literal such as `DATE '2024-01-02'` has in quotes. */
function textOf(node: Syntax, { text, values }: Expression): string | undefined {
  if (node.kind === "literal") return /['"](.*)['"]$/.exec(text.slice(node.start, node.end))?.[1];
  const value = node.kind === "parameter" ? values[node.index] : undefined;
  return value?.type === "string" ? value.text : undefined;
}

function isLocalTime(text: string | undefined): boolean {
  return text !== undefined && timeOfText(text, "timestamp") !== undefined && withoutOffset(text) === text;
}
