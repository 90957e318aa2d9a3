// A Date stands for a time, and a time may be a timestamp or a long of nanoseconds. SQL compares neither with the other,
// so each parameter takes the type of what it meets. So does the text of a date that is compared with `time`.
import { SparkflintError } from "../errors.js";
import { EARLIEST, larger, LATEST, smaller } from "../time/span.js";
import { type Schema, TIME } from "../types/schema.js";
import { Binder } from "./bind.js";
import { COMPARISONS } from "./logic.js";
import { type Edit, edited, type Expression, type ParameterValue } from "./syntax/expression.js";
import type { Place } from "./syntax/tokens.js";
import { nodesOf, type Syntax } from "./syntax/parser.js";

const COMPARING = [...Object.keys(COMPARISONS), "<=>", "BETWEEN", "IN", "array_contains"];
const MIXING = ["-", "CASE", "if", "coalesce", "nvl", "ifnull", "nullif", "greatest", "least"];

function hasType(value: ParameterValue | undefined, type: ParameterValue["type"]): boolean {
  return value?.type === "list" ? value.items.some((item) => hasType(item, type)) : value?.type === type;
}

/** A timestamp would drop the digits past the sixth, so text that has them stays an error. */
const TIME_TEXT = /^\d{4}-\d\d-\d\d(?!.*\.\d{7})/;

function isTimeText(value: ParameterValue | undefined): boolean {
  return value?.type === "string" && TIME_TEXT.test(value.text);
}

/** Whether `withTimesFor` could change it. */
export function mayHoldTimes({ text, values }: Expression): boolean {
  if (/\btime\b/i.test(text) && (/['"]\d{4}-/.test(text) || values.some(isTimeText))) return true;
  return values.some((value) => hasType(value, "time") || hasType(value, "long"));
}

/** A Date beyond a long's years compares as the nearest long does. */
function asNanoseconds(value: ParameterValue): ParameterValue {
  if (value.type === "list") return { ...value, items: value.items.map(asNanoseconds) };
  if (value.type !== "time") return value;
  return { type: "long", text: String(larger(EARLIEST, smaller(LATEST, BigInt(value.text)))) };
}

function around({ start, end }: Place, before: string, after: string): Edit[] {
  return [
    { start, end: start, text: before },
    { start: end, end, text: after },
  ];
}

/**
 * The expression with each Date that meets a long as nanoseconds, and each bigint that is compared with a timestamp as
 * one. It may be any SQL: what the evaluator lacks only leaves some types unknown.
 */
export function withTimesFor(schema: Schema, expression: Expression): Expression {
  if (!mayHoldTimes(expression)) return expression;
  const values = [...expression.values];
  const binder = new Binder({ ...expression, values }, schema, "");
  const isTimeLong = schema.some(({ name, type }) => name === TIME && type === "long");
  if (binder.syntax.kind === "unknown")
    return { ...expression, values: isTimeLong ? values.map(asNanoseconds) : values };

  const typeOf = (syntax: Syntax): string | undefined => {
    try {
      const { type, columns } = binder.bind(syntax);
      // What is counted from a timestamp, as by `unix_millis`, is no number of nanoseconds.
      const isCount = columns.some((column) => schema[column]!.type === "timestamp");
      return type === "long" && isCount ? undefined : type;
    } catch (error) {
      if (error instanceof SparkflintError) return undefined;
      throw error;
    }
  };
  const holdsDate = (syntax: Syntax): boolean =>
    [...nodesOf(syntax)].some((node) => node.kind === "parameter" && hasType(values[node.index], "time"));
  const spellsTime = (syntax: Syntax): boolean =>
    syntax.kind === "parameter"
      ? isTimeText(values[syntax.index])
      : syntax.kind === "literal" && syntax.type === "string" && TIME_TEXT.test(String(syntax.value));

  const edits: Edit[] = [];
  // From the inside out, so that a part has its final type when the one around it asks.
  for (const node of [...nodesOf(binder.syntax)].reverse()) {
    if (node.kind !== "call" || ![...COMPARING, ...MIXING].includes(node.name)) continue;
    const isComparison = COMPARING.includes(node.name);
    const types = node.args.map((arg) => (arg.kind === "parameter" ? undefined : typeOf(arg)));
    const meetsLong = types.includes("long");
    const meetsLongTime =
      isTimeLong && node.args.some((arg) => arg.kind === "column" && arg.name.toLowerCase() === TIME);
    node.args.forEach((arg, at) => {
      const value = arg.kind === "parameter" ? values[arg.index] : undefined;
      if (meetsLongTime && isComparison && spellsTime(arg)) {
        edits.push(...around(arg, "(unix_micros(CAST(", " AS timestamp)) * 1000)"));
      } else if (arg.kind !== "parameter" || !value) {
        if (meetsLong && isComparison && types[at] === "timestamp" && holdsDate(arg))
          edits.push(...around(arg, "(unix_micros(", ") * 1000)"));
      } else if (meetsLong && node.name === "-") {
        if (value.type === "time") edits.push(...around(arg, "(unix_micros(", ") * 1000)"));
      } else if (meetsLong) {
        values[arg.index] = asNanoseconds(value);
      } else if (isComparison && types.includes("timestamp") && value.type === "long") {
        // One that is finer than a timestamp stays a long, which is then refused.
        if (BigInt(value.text) % 1000n !== 0n) return;
        values[arg.index] = { type: "long", text: String(BigInt(value.text) / 1000n) };
        edits.push(...around(arg, "timestamp_micros(", ")"));
      }
    });
  }
  return { text: edited(expression.text, edits), values };
}
