// Spark's rules for types under ANSI, as its AnsiTypeCoercion and DecimalPrecision have them.
import { familyOf, isFloating, isIntegral, isNumeric, shapeOf, typeText } from "../types/data-type.js";
import { storageOf } from "./kernels/vector.js";
import { digitCount, INTEGER_BITS, MOST_DIGITS } from "./syntax/literals.js";
import { type Term, UnsupportedTypes } from "./term.js";

export const INTERVAL = "interval day to second";

export interface Digits {
  readonly precision: number;
  readonly scale: number;
}

/** The precision of the decimal that each integer becomes, from the narrowest to the widest. */
const INTEGER_DIGITS: Readonly<Record<string, number>> = { byte: 3, short: 5, integer: 10, long: 20 };
const TIME_TYPES = ["date", "timestamp_ntz", "timestamp"];
/** A result with too many digits keeps at least this many decimals. */
export const LEAST_SCALE = 6;

export const isDecimal = (type: string): boolean => familyOf(type) === "decimal";
export const isInterval = (type: string): boolean => familyOf(type) === "dayTimeInterval";
export const isTime = (type: string): boolean => TIME_TYPES.includes(type);

/** Of a decimal or an integer. */
export function digitsOf(type: string): Digits {
  const shape = shapeOf(type);
  return shape.family === "decimal" ? shape : { precision: INTEGER_DIGITS[type]!, scale: 0 };
}

/** The same for an operand beside a decimal, where a literal has no more digits than it takes. */
export function operandDigits({ type, isLiteral, constant }: Term): Digits {
  const isNarrowed = isLiteral === true && isIntegral(type) && type !== "byte";
  return isNarrowed ? { precision: digitCount(constant!.value as bigint), scale: 0 } : digitsOf(type);
}

/** Where the digits are too many, decimals give way to those before the point, down to `leastScale`. */
export function decimalType({ precision, scale }: Digits, leastScale = 0): string {
  if (precision <= MOST_DIGITS) return `decimal(${precision},${scale})`;
  return `decimal(${MOST_DIGITS},${Math.max(scale - (precision - MOST_DIGITS), Math.min(scale, leastScale))})`;
}

/** Enough for the values of both. */
export function widerDigits(a: Digits, b: Digits): Digits {
  const scale = Math.max(a.scale, b.scale);
  return { precision: Math.max(a.precision - a.scale, b.precision - b.scale) + scale, scale };
}

/** The least and the greatest integer that an exact type stores. */
export function rangeOf(type: string): [least: bigint, most: bigint] {
  if (isDecimal(type)) {
    const most = 10n ** BigInt(digitsOf(type).precision) - 1n;
    return [-most, most];
  }
  const half = 2n ** BigInt(INTEGER_BITS[storageOf(type)]! - 1);
  return [-half, half - 1n];
}

function widerType(a: string, b: string, readsText: boolean): string | undefined {
  if (a === b || b === "void") return a;
  if (a === "void") return b;
  if (isNumeric(a) && isNumeric(b)) {
    // Also a float and an int meet as doubles, so that neither loses digits.
    if (isFloating(a) || isFloating(b)) return "double";
    if (isIntegral(a) && isIntegral(b)) return INTEGER_DIGITS[a]! > INTEGER_DIGITS[b]! ? a : b;
    return decimalType(widerDigits(digitsOf(a), digitsOf(b)));
  }
  if (isTime(a) && isTime(b)) return TIME_TYPES.findLast((type) => type === a || type === b);
  if (isInterval(a) && isInterval(b)) return b === INTERVAL ? b : a;
  const other = a === "string" ? b : b === "string" ? a : undefined;
  if (!readsText || other === undefined || isInterval(other)) return undefined;
  return isIntegral(other) ? "long" : isNumeric(other) ? "double" : other;
}

/** The type that all of them are cast to. With `readsText`, text beside another type is parsed as that. */
export function commonType(terms: readonly Term[], readsText = true): string {
  return terms.reduce((common, { type }) => widerType(common, type, readsText) ?? refuseTypes(terms), "void");
}

export function refuseTypes(terms: readonly Term[]): never {
  const types = [...new Set(terms.map(({ type }) => (isInterval(type) ? "interval" : typeText(type))))];
  throw new UnsupportedTypes(`for ${types.join(" and ")}`);
}
