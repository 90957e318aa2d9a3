import { quote, SparkflintError } from "../errors.js";
import { floorDivide, formatInstant, NANOS_PER_DAY, NANOS_PER_SECOND } from "../time/calendar.js";
import { parseInstant, withoutOffset } from "../time/text.js";
import { UTC } from "../time/zone.js";
import {
  type DataType,
  familyOf,
  field,
  type Field,
  isFloating,
  isIntegral,
  isNumeric,
  typeText,
} from "../types/data-type.js";
import { buildColumn } from "./build-column.js";
import { type Column, fixedColumn } from "../columns/column.js";
import { scaledInteger } from "../columns/decimal.js";
import { toDoubles, shortestFloat } from "../columns/numbers.js";
import { decoratedDoubles, decorationOf } from "./decorated-numbers.js";
import { valueReader } from "./read-values.js";

/** A value as `valueReader` gives it. */
type Scalar = number | bigint | string | boolean;

/** Gives undefined for a value that has no counterpart. */
type Conversion = (value: Scalar) => unknown;

const TRUTHS = new Map([
  ...["t", "true", "y", "yes", "1"].map((word) => [word, true] as const),
  ...["f", "false", "n", "no", "0"].map((word) => [word, false] as const),
]);

export function isCastable(from: DataType, to: DataType): boolean {
  return from === "void" || sharesBytes(from, to) || findConversion(from, to) !== undefined;
}

/** Converts as Spark's ANSI cast does in UTC: a value that does not parse or fit is an error, never a null. */
export function castColumn(column: Column, from: Field, to: DataType): Column {
  if (column.kind === "nulls" || sharesBytes(from.type, to)) return column;
  if (isNumeric(to) && decorationOf(from))
    return castColumn(decoratedDoubles(column, from), field(from.name, "double"), to);
  if (to === "double" && isNumeric(from.type)) return fixedColumn(toDoubles(column, from.type), column.valid);
  const convert = findConversion(from.type, to)!;
  const read = valueReader(column, from.type);
  const values = Array.from({ length: column.length }, (_, row) => {
    const value = read(row) as Scalar | null;
    return value === null ? null : (convert(value) ?? misfit(value, from.name, to));
  });
  return buildColumn(values, to, `After cast, ${quote(from.name)}`);
}

function misfit(value: Scalar, name: string, to: DataType): never {
  throw new SparkflintError(
    "INVALID_VALUE",
    `cast cannot turn ${quote(value)} in ${quote(name)} into ${typeText(to)}. Correct the value, or filter out its row first.`,
  );
}

function sharesBytes(from: DataType, to: DataType): boolean {
  return [from, to].every((type) => familyOf(type) === "string" || type === "binary");
}

function isTemporal(type: DataType): boolean {
  return type === "date" || type === "timestamp" || type === "timestamp_ntz";
}

function findConversion(from: DataType, to: DataType): Conversion | undefined {
  if (familyOf(from) === "string") return fromText(to);
  if (to === "string") return toText(from);
  if (isTemporal(from) && isTemporal(to)) {
    return (value) => truncated(typeof value === "string" ? parseInstant(value, UTC) : (value as bigint), to);
  }
  if (from === "timestamp" && isNumeric(to)) {
    return (nanos) => (isIntegral(to) ? floorDivide(nanos as bigint, NANOS_PER_SECOND) : fromText(to)!(`${nanos}e-9`));
  }
  if (isNumeric(from) && to === "timestamp") return secondsToTimestamp;
  if (!isNumeric(from) && from !== "boolean") return undefined;
  if (to === "boolean") return (value) => Number(value) !== 0;
  if (isFloating(to)) return Number;
  if (isIntegral(to)) return wholePart;
  return isNumeric(to) ? (value) => (typeof value === "boolean" ? Number(value) : value) : undefined;
}

/** Nanoseconds, cut towards zero to whole microseconds. */
function secondsToTimestamp(seconds: Scalar): bigint | undefined {
  if (typeof seconds === "number") {
    const micros = wholePart(seconds * 1e6);
    return micros === undefined ? undefined : micros * 1000n;
  }
  // Scaled by all the 38 digits that a decimal may have, so that nothing is rounded before it is cut.
  const scale = 10n ** 38n;
  return (scaledInteger(`${seconds}`, 1_000_000n * scale)! / scale) * 1000n;
}

function wholePart(value: Scalar): bigint | undefined {
  if (typeof value === "number") return Number.isFinite(value) ? BigInt(Math.trunc(value)) : undefined;
  return BigInt(typeof value === "string" ? value.split(".")[0]! : value);
}

function truncated(nanos: bigint | undefined, to: DataType): bigint | undefined {
  const step = to === "date" ? NANOS_PER_DAY : 1000n;
  return nanos === undefined ? undefined : floorDivide(nanos, step) * step;
}

export function fromText(to: DataType): Conversion | undefined {
  const trimmed =
    (convert: (text: string) => unknown): Conversion =>
    (value) =>
      convert((value as string).trim());
  if (to === "boolean") return trimmed((text) => TRUTHS.get(text.toLowerCase()));
  if (isIntegral(to)) return trimmed((text) => (/^[+-]?\d+$/.test(text) ? BigInt(text) : undefined));
  if (isFloating(to)) return trimmed(parseDouble);
  if (isNumeric(to)) return trimmed((text) => text);
  if (!isTemporal(to)) return undefined;
  // A date and a timestamp without zone keep what the clock showed.
  return trimmed((text) => truncated(parseInstant(to === "timestamp" ? text : withoutOffset(text), UTC), to));
}

function parseDouble(text: string): number | undefined {
  if (/^nan$/i.test(text)) return NaN;
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : undefined;
}

function toText(from: DataType): Conversion | undefined {
  if (from === "double") return (value) => javaText(value as number);
  if (from === "float") return (value) => javaText(shortestFloat(value as number));
  if (from === "timestamp" || from === "timestamp_ntz") return (value) => formatInstant(value as bigint);
  return isNumeric(from) || from === "boolean" || from === "date" ? String : undefined;
}

/** A double as Java prints it: `1.0`, `0.001`, `1.0E-4`. */
export function javaText(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  const size = Math.abs(value);
  const plain = size === 0 || (size >= 1e-3 && size < 1e7);
  const [digits = "", exponent] = (plain ? String(size) : size.toExponential()).split("e");
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  return `${sign}${digits}${digits.includes(".") ? "" : ".0"}${plain ? "" : `E${Number(exponent)}`}`;
}
