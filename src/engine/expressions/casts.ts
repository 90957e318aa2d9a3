// CAST under ANSI, in UTC.
import { decimalText, scaledInteger } from "../columns/decimal.js";
import { shortestFloat } from "../columns/numbers.js";
import { quote } from "../errors.js";
import { formatDate, formatInstant } from "../time/calendar.js";
import { isFloating, isIntegral, isNumeric, typeText } from "../types/data-type.js";
import { fromText, javaText } from "../values/cast.js";
import {
  asDoubles,
  eachOutside,
  type Integers,
  isSmall,
  multiply,
  quotient,
  type Rounding,
} from "./kernels/integers.js";
import { compare } from "./kernels/order.js";
import { repeated, scalarAt, type Values, valuesOf, mapDoubles } from "./kernels/vector.js";
import { MICROS_IN, type Scalar, timeOfText } from "./syntax/literals.js";
import {
  constant,
  type ErrorClass,
  isNull,
  type Outcome,
  retyped,
  strict,
  type Term,
  Unsupported,
  UnsupportedTypes,
} from "./term.js";
import { digitsOf, isDecimal, isInterval, isTime, rangeOf } from "./types.js";

/** The digits of a decimal that every double keeps. */
const DOUBLE_DIGITS = 15;
/** Powers of ten up to this are exact doubles. */
const EXACT_POWER = 22;

export const integersOf = (value: bigint, length: number): Integers => repeated(value, length) as Integers;

/** Unscaled values with `by` more decimals, or with fewer. */
export function rescaled(values: Integers, by: number, rounding: Rounding = "halfUp"): Integers {
  if (by === 0) return values;
  return (by > 0 ? multiply : quotient(rounding))(values, integersOf(10n ** BigInt(Math.abs(by)), values.length));
}

export function failOverflow(outcome: Outcome, row: number, type: string, errorClass: ErrorClass): void {
  const problem = `overflows its type, ${typeText(type)},`;
  const cure = "Cast to a wider type, such as double.";
  outcome.fail(row, isDecimal(type) ? "NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION" : errorClass, problem, cure);
}

/** With `isTry`, what does not parse or fit is null. */
export function cast(term: Term, to: string, isTry = false): Term {
  const from = term.type;
  if (from === to || (isInterval(from) && isInterval(to))) return retyped(term, to);
  if (isNull(term) && from === "void") return constant(to, null);
  const converted = from === "string" ? parsed(term, to, isTry) : to === "string" ? printed(term) : undefined;
  const result = converted ?? (isTime(from) ? fromTime(term, to) : fromNumber(term, to, isTry));
  if (result) return result;
  throw new UnsupportedTypes(`from ${typeText(from)} to ${typeText(to)}`);
}

function fromNumber(term: Term, to: string, isTry: boolean): Term | undefined {
  const from = term.type === "boolean" ? "byte" : term.type;
  if (!isNumeric(from)) return undefined;
  if (to === "boolean")
    return strict<[Values]>(to, [term], ([values], { length }) => compare(values, repeated(0, length), [1, 0, 1]));
  if (!isNumeric(to)) return undefined;
  if (isFloating(to)) return toFloating(term, from, to);
  if (isFloating(from)) return floatingToExact(term, to, isTry);

  const [source, target] = [digitsOf(from), digitsOf(to)];
  // Rounding up may take one more digit. An integer type holds only some numbers of its full length.
  const carry = Number(target.scale < source.scale || (isIntegral(to) && isDecimal(from)));
  const spare = target.precision - target.scale - (source.precision - source.scale) - carry;
  const canFail = spare < (to === "long" && isDecimal(from) ? 1 : 0);
  const kernel = ([values]: [Integers], outcome: Outcome): Integers => {
    const result = rescaled(values, target.scale - source.scale, isDecimal(to) ? "halfUp" : "down");
    if (canFail) eachOutside(result, ...rangeOf(to), (row) => misfit(outcome, row, to, isTry));
    return result;
  };
  // Spark takes a long decimal to a narrow integer through a double.
  const mayDiffer = isDecimal(from) && isIntegral(to) && to !== "long" && source.precision > DOUBLE_DIGITS;
  return strict(to, [term], kernel, { canFail: canFail && !isTry, mayDiffer });
}

function misfit(outcome: Outcome, row: number, to: string, isTry: boolean): void {
  if (isTry) outcome.setNull(row);
  else failOverflow(outcome, row, to, "CAST_OVERFLOW");
}

function toFloating(term: Term, from: string, to: string): Term {
  const scale = isFloating(from) ? undefined : digitsOf(from).scale;
  const kernel = ([values]: [Integers]): Float64Array => {
    const numbers = scale === undefined ? (values as Float64Array) : nearestDoubles(values, scale);
    return to === "float" ? mapDoubles(numbers, Math.fround) : numbers;
  };
  // By way of a double, these would be rounded twice.
  return strict(to, [term], kernel, { mayDiffer: to === "float" && (from === "long" || isDecimal(from)) });
}

function nearestDoubles(unscaled: Integers, scale: number): Float64Array {
  const result = asDoubles(unscaled);
  if (scale === 0) return result;
  const divisor = Number(`1e${scale}`);
  const isOneRounding = unscaled instanceof Float64Array && scale <= EXACT_POWER;
  for (let row = 0; row < result.length; row++)
    result[row] = isOneRounding ? result[row]! / divisor : Number(`${unscaled[row]}e-${scale}`);
  return result;
}

/** Doubles as longs, the way Java casts them: cut towards zero, with NaN as 0 and the nearest long for what is beyond. */
export function wholeParts(values: Float64Array): Integers {
  const whole = mapDoubles(values, (value) => Math.trunc(value) || 0);
  if (isSmall(whole)) return whole;
  const [least, most] = rangeOf("long");
  return Array.from(whole, (value) => (value <= least ? least : value >= most ? most : BigInt(value)));
}

function floatingToExact(term: Term, to: string, isTry: boolean): Term {
  const [least, most] = rangeOf(to);
  if (isIntegral(to)) {
    // As a double the greatest long is 2^63, which Spark lets pass.
    const [low, high] = [Number(least) - 1, Number(most) + 1];
    const fits = (value: number): boolean => (to === "long" ? Math.abs(value) <= high : value > low && value < high);
    const kernel = ([values]: [Float64Array], outcome: Outcome): Integers => {
      for (let row = 0; row < values.length; row++) if (!fits(values[row]!)) misfit(outcome, row, to, isTry);
      return wholeParts(values);
    };
    return strict(to, [term], kernel, { canFail: !isTry });
  }
  const factor = 10n ** BigInt(digitsOf(to).scale);
  const convert = (value: Scalar, row: number, outcome: Outcome): Scalar | undefined => {
    const unscaled = scaledInteger(String(value), factor);
    if (unscaled === undefined || (unscaled >= least && unscaled <= most)) return unscaled;
    return void misfit(outcome, row, to, isTry);
  };
  // Spark rounds the digits that Java prints, and before Java 19 those are not always the fewest.
  return byRow(term, to, convert, { canFail: !isTry, mayDiffer: true });
}

/** For what has no kernel. Where `convert` gives undefined, the row is null. */
export function byRow(
  term: Term,
  to: string,
  convert: (value: Scalar, row: number, outcome: Outcome) => Scalar | undefined,
  traits: Parameters<typeof strict>[3] = {},
): Term {
  const filler = to === "string" ? "" : 0;
  const kernel = ([values]: [Values], outcome: Outcome): Values => {
    const results = Array.from({ length: outcome.length }, (_, row) => {
      if (!outcome.counts(row)) return filler;
      const result = convert(scalarAt(values, term.type, row), row, outcome);
      if (result === undefined) outcome.setNull(row);
      return result ?? filler;
    });
    return valuesOf(results, to);
  };
  return strict(to, [term], kernel, traits);
}

/** Integers divided by a constant, and floored. */
export function floored(term: Term, by: bigint, type: string): Term {
  const divide = quotient("floor");
  const timeStep = term.timeStep === undefined ? undefined : term.timeStep * by;
  return strict<[Integers]>(type, [term], ([values]) => divide(values, integersOf(by, values.length)), { timeStep });
}

/** Integers times a constant. Only `canFail` makes it check the range of the type. */
export function multiplied(term: Term, by: bigint, type: string, canFail = false): Term {
  const kernel = ([values]: [Integers], outcome: Outcome): Integers => {
    const result = multiply(values, integersOf(by, values.length));
    if (canFail)
      eachOutside(result, ...rangeOf(type), (row) => failOverflow(outcome, row, type, "ARITHMETIC_OVERFLOW"));
    return result;
  };
  return strict(type, [term], kernel, { canFail });
}

function fromTime(term: Term, to: string): Term | undefined {
  if (term.type === "date") return isTime(to) ? multiplied(term, MICROS_IN.DAY, to) : undefined;
  if (isTime(to)) return to === "date" ? floored(term, MICROS_IN.DAY, to) : retyped(term, to);
  if (term.type !== "timestamp") return undefined;
  if (to === "long") return floored(term, MICROS_IN.SECOND, to);
  if (to !== "double") return undefined;
  return strict<[Integers]>(to, [term], ([micros]) => mapDoubles(asDoubles(micros), (value) => value / 1e6));
}

function printed(term: Term): Term | undefined {
  const { type } = term;
  const print = (text: (value: Scalar) => string): Term => byRow(term, "string", text, { mayDiffer: isFloating(type) });
  if (type === "double") return print((value) => javaText(value as number));
  if (type === "float") return print((value) => javaText(shortestFloat(value as number)));
  if (type === "boolean") return print((value) => String(value === 1));
  if (type === "date") return print((days) => formatDate(Number(days)));
  if (isTime(type)) return print((micros) => formatInstant((micros as bigint) * 1000n));
  if (!isNumeric(type)) return undefined;
  const { scale } = digitsOf(type);
  return print((unscaled) => decimalText(unscaled as bigint, scale));
}

/** Spark reads more spellings than this does, such as `1.5d`. So on Spark only a constant that parses here is used. */
function parsed(term: Term, to: string, isTry: boolean): Term | undefined {
  const read = textReader(to);
  if (!read) return undefined;
  const given = term.constant?.value;
  if (typeof given === "string" && isTime(to) && read(given) === undefined)
    throw new Unsupported(`for the time ${quote(given)}, which is not written like "2024-01-31 09:30:00"`);
  const convert = (text: Scalar, row: number, outcome: Outcome): Scalar | undefined => {
    const value = read(text as string);
    if (value !== undefined || isTry || !outcome.counts(row)) return value;
    const isTimeText = to === "long" && timeOfText(text as string, "timestamp") !== undefined;
    const otherwise = isTimeText ? NANOSECONDS_CURE : "Correct the value, or use try_cast, which gives null.";
    const cure = (isNumeric(to) && term.asNumbers) || otherwise;
    return void outcome.fail(row, "CAST_INVALID_INPUT", `cannot read ${quote(text)} as ${typeText(to)}`, cure);
  };
  const isPlain = typeof given === "string" && /^[ -~]*$/.test(given) && to !== "float" && read(given) !== undefined;
  return byRow(term, to, convert, { canFail: !isTry, mayDiffer: !isPlain });
}

export const NANOSECONDS_CURE = "If that is a long of nanoseconds, make a timestamp of it with flint_timestamp(…).";

function textReader(to: string): ((text: string) => Scalar | undefined) | undefined {
  if (isTime(to)) return (text) => timeOfText(text, to);
  if (!isNumeric(to) && to !== "boolean") return undefined;
  const read = fromText(to)!;
  if (to === "boolean" || isFloating(to)) {
    const round = to === "float" ? Math.fround : Number;
    return (text) => {
      const value = read(text);
      return value === undefined ? undefined : round(Number(value));
    };
  }
  const [[least, most], factor] = [rangeOf(to), 10n ** BigInt(digitsOf(to).scale)];
  return (text) => {
    const value = isDecimal(to) ? scaledInteger(text.trim(), factor) : (read(text) as bigint | undefined);
    return value !== undefined && value >= least && value <= most ? value : undefined;
  };
}
