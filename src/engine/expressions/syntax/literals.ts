// Constants in the text, with the types that Spark gives them.
import { NANOS_PER_DAY } from "../../time/calendar.js";
import { parseInstant } from "../../time/text.js";
import { UTC } from "../../time/zone.js";
import { type Cursor, keywordOf, type Token, tokenize, UnknownSyntax } from "./tokens.js";

/**
 * A value of any type. Floating-point numbers are numbers, and so are booleans, as 0 and 1. Integers, the unscaled
 * values of decimals, days and microseconds are bigints.
 */
export type Scalar = number | bigint | string;

export interface Literal {
  readonly type: string;
  readonly value: Scalar | null;
}

/** Stands for any day-time interval whose fields may be fewer than all. It is never the type of a result. */
export const SOME_INTERVAL = "interval second";

export const MOST_DIGITS = 38;

export const INTEGER_BITS: Readonly<Record<string, number>> = { byte: 8, short: 16, integer: 32, long: 64 };

const SUFFIXES: Readonly<Record<string, string>> = { Y: "byte", S: "short", L: "long", F: "float", D: "double" };

export function numberLiteral(token: Token, isNegative: boolean): Literal {
  const [, digits = "", exponent = "", suffix = ""] = /^([\d.]+)(E[+-]?\d+)?(.*)$/.exec(keywordOf(token))!;
  const signed = isNegative ? `-${digits}` : digits;
  const named = SUFFIXES[suffix];
  if (named === "float" || named === "double" || (exponent && !suffix)) {
    const value = named === "float" ? Math.fround(Number(signed + exponent)) : Number(signed + exponent);
    if (Number.isFinite(value)) return { type: named ?? "double", value };
  } else if (!exponent) {
    const value = BigInt(signed.replace(".", ""));
    const scale = digits.split(".")[1]?.length;
    const integers = scale !== undefined || suffix === "BD" ? [] : named ? [named] : ["integer", "long"];
    const type = integers.find((integer) => BigInt.asIntN(INTEGER_BITS[integer]!, value) === value);
    if (type) return { type, value };
    const precision = Math.max(digitCount(value), scale ?? 0);
    if (!named && precision <= MOST_DIGITS) return { type: `decimal(${precision},${scale ?? 0})`, value };
  }
  throw new UnknownSyntax(token);
}

export function digitCount(value: bigint): number {
  return String(value < 0n ? -value : value).length;
}

/** For LIKE, Spark keeps the backslash before its two wildcards. */
const ESCAPES: Readonly<Record<string, string>> = { b: "\b", n: "\n", r: "\r", t: "\t", "%": "\\%", _: "\\_" };

export function stringValue(token: Token): string {
  // Characters by their numbers are left to Spark.
  return token.text.slice(1, -1).replace(/\\([^])/g, (_, escaped: string) => {
    if (/[\duUZ]/.test(escaped)) throw new UnknownSyntax(token);
    return ESCAPES[escaped] ?? escaped;
  });
}

/** The forms of ISO 8601 that Spark reads too. It takes an offset only after the seconds. */
const COMMON_TIME = /^(\d{4}(?:-\d\d?){0,2})$|^(\d{4}-\d\d?-\d\d?)([ T][012]?\d:\d\d(?::[0-5]\d(?:\.\d{1,9})?)?)(.*)$/;
const COMMON_OFFSET = /^(Z|[+-](0\d|1[0-7]):[0-5]\d)$/;

/** Text as a date, a timestamp in UTC or one without zone; undefined for any but the common forms. */
export function timeOfText(text: string, type: string): bigint | undefined {
  const [, dateAlone, date = dateAlone, clock = "", offset = ""] = COMMON_TIME.exec(text.trim()) ?? [];
  if (date === undefined || /^.2[4-9]/.test(clock)) return undefined;
  if (offset && !(COMMON_OFFSET.test(offset) && clock.split(":").length === 3)) return undefined;
  const whole = type === "date" ? date : date + clock.replace(/(\.\d{6})\d+/, "$1");
  const nanos = parseInstant(type === "timestamp" ? whole + offset : whole, UTC);
  return nanos === undefined ? undefined : nanos / (type === "date" ? NANOS_PER_DAY : 1000n);
}

export const MICROS_IN = {
  MICROSECOND: 1n,
  MILLISECOND: 1000n,
  SECOND: 1_000_000n,
  MINUTE: 60_000_000n,
  HOUR: 3_600_000_000n,
  DAY: 86_400_000_000n,
  WEEK: 604_800_000_000n,
} as const;

/** What follows INTERVAL, as in `5 MINUTES`, `'5' MINUTE` or `'1 hour 30 minutes'`. Undefined where nothing such does. */
export function intervalLiteral(cursor: Cursor): Literal | undefined {
  const first = cursor.peek();
  const [micros, used] = amountsAndUnits(cursor.tokens, cursor.position);
  if (used > 0) {
    cursor.position += used;
    return checkedInterval(micros, first);
  }
  if (first?.kind !== "string") return undefined;
  const inner = tokenize(stringValue(cursor.next()));
  const [innerMicros, innerUsed] = amountsAndUnits(inner, 0);
  if (innerUsed === 0 || innerUsed < inner.length) throw new UnknownSyntax(first);
  return checkedInterval(innerMicros, first);
}

function checkedInterval(micros: bigint, token: Token | undefined): Literal {
  if (BigInt.asIntN(64, micros) !== micros) throw new UnknownSyntax(token);
  return { type: SOME_INTERVAL, value: micros };
}

/** Their sum, and how many tokens they are. */
function amountsAndUnits(tokens: readonly Token[], from: number): [micros: bigint, used: number] {
  let micros = 0n;
  for (let at = from; ;) {
    const sign = ["-", "+"].find((symbol) => symbol === keywordOf(tokens[at]));
    const amountAt = sign ? at + 1 : at;
    const [, amount] = /^'?(-?\d{1,9})'?$/.exec(keywordOf(tokens[amountAt])) ?? [];
    const unit = keywordOf(tokens[amountAt + 1]).replace(/S$/, "");
    if (amount === undefined || !Object.hasOwn(MICROS_IN, unit)) return [micros, at - from];
    micros += (sign === "-" ? -1n : 1n) * BigInt(amount) * MICROS_IN[unit as keyof typeof MICROS_IN];
    at = amountAt + 2;
  }
}
