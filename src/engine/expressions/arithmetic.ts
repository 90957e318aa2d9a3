// The arithmetic operators. An overflow and a division by zero are errors, as under ANSI.
import { isFloating, isIntegral, isNumeric } from "../types/data-type.js";
import { cast, failOverflow, integersOf, rescaled } from "./casts.js";
import * as exact from "./kernels/integers.js";
import type { DoubleLoop, IntegerKernel, Integers } from "./kernels/integers.js";
import { doubles, mapDoubles } from "./kernels/vector.js";
import { SOME_INTERVAL } from "./syntax/literals.js";
import { type Outcome, retyped, strict, type Term } from "./term.js";
import {
  commonType,
  decimalType,
  type Digits,
  INTERVAL,
  isDecimal,
  isInterval,
  isTime,
  LEAST_SCALE,
  operandDigits,
  rangeOf,
  refuseTypes,
  digitsOf,
  widerDigits,
} from "./types.js";

/** The result, unless a row of it is beyond its type. */
export function inRange(result: Integers, type: string, outcome: Outcome): Integers {
  const errorClass = type === "byte" || type === "short" ? "BINARY_ARITHMETIC_OVERFLOW" : "ARITHMETIC_OVERFLOW";
  exact.eachOutside(result, ...rangeOf(type), (row) => failOverflow(outcome, row, type, errorClass));
  return result;
}

/** The two as numbers of one type; but beside a decimal, another decimal or an integer stays as it is. */
function numbers(left: Term, right: Term): [Term, Term, type: string] {
  const type = commonType([left, right]);
  if (!isNumeric(type)) refuseTypes([left, right]);
  const convert = (term: Term): Term => (isDecimal(type) && term.type !== "void" ? term : cast(term, type));
  return [convert(left), convert(right), type];
}

function onDoubles(loop: DoubleLoop, type: string, a: Float64Array, b: Float64Array): Float64Array {
  const result = doubles(a.length);
  loop(a, b, result);
  return type === "float" ? mapDoubles(result, Math.fround) : result;
}

function onIntegers(kernel: IntegerKernel, type: string, left: Term, right: Term): Term {
  const checked = ([a, b]: [Integers, Integers], outcome: Outcome): Integers => inRange(kernel(a, b), type, outcome);
  return strict(type, [left, right], checked, { canFail: true });
}

/** `compute` gives unscaled values with the scale of `digits`, which are all that the result could need. */
function onDecimals(digits: Digits, operands: [Term, Term], compute: IntegerKernel): Term {
  const type = decimalType(digits, LEAST_SCALE);
  const { precision, scale } = digitsOf(type);
  const kernel = ([a, b]: [Integers, Integers], outcome: Outcome): Integers =>
    inRange(rescaled(compute(a, b), scale - digits.scale), type, outcome);
  return strict(type, operands, kernel, { canFail: precision < digits.precision });
}

/** A kernel for decimals, which are first brought to the larger of their scales. */
function aligned(kernel: IntegerKernel, a: Digits, b: Digits): IntegerKernel {
  const scale = Math.max(a.scale, b.scale);
  return (left, right) => kernel(rescaled(left, scale - a.scale), rescaled(right, scale - b.scale));
}

/** A sum, a difference or a product of numbers. */
function combined(loop: DoubleLoop, kernel: IntegerKernel, given: readonly [Term, Term]): Term {
  const [left, right, type] = numbers(...given);
  if (isFloating(type))
    return strict<[Float64Array, Float64Array]>(type, [left, right], ([a, b]) => onDoubles(loop, type, a, b));
  if (!isDecimal(type)) return onIntegers(kernel, type, left, right);
  const [a, b] = [operandDigits(left), operandDigits(right)];
  if (kernel === exact.multiply)
    return onDecimals({ precision: a.precision + b.precision + 1, scale: a.scale + b.scale }, [left, right], kernel);
  const { precision, scale } = widerDigits(a, b);
  return onDecimals({ precision: precision + 1, scale }, [left, right], aligned(kernel, a, b));
}

const isTimestamp = ({ type }: Term): boolean => isTime(type) && type !== "date";

/** A timestamp or an interval, with an interval added or taken away. */
function shifted(kernel: IntegerKernel, left: Term, right: Term): Term | undefined {
  if (!isInterval(right.type)) return undefined;
  if (isTimestamp(left)) return onIntegers(kernel, left.type, left, right);
  return isInterval(left.type) ? onIntegers(kernel, commonType([left, right]), left, right) : undefined;
}

export function plus(left: Term, right: Term): Term {
  const time = shifted(exact.add, left, right) ?? shifted(exact.add, right, left);
  return time ?? combined(exact.addDoubles, exact.add, [left, right]);
}

export function minus(left: Term, right: Term): Term {
  if (!isTime(left.type) || !isTime(right.type))
    return shifted(exact.subtract, left, right) ?? combined(exact.subtractDoubles, exact.subtract, [left, right]);
  const type = isTimestamp(left) || isTimestamp(right) ? INTERVAL : SOME_INTERVAL;
  return onIntegers(exact.subtract, type, cast(left, "timestamp"), cast(right, "timestamp"));
}

export function times(left: Term, right: Term): Term {
  return combined(exact.multiplyDoubles, exact.multiply, [left, right]);
}

interface Division {
  readonly type: string;
  readonly compute: IntegerKernel;
  readonly canOverflow?: boolean;
  /** Null in place of an error. */
  readonly isTry?: boolean;
}

/** Spark evaluates the divisor first. A null divided by zero is null. */
function dividing(left: Term, right: Term, { type, compute, canOverflow = false, isTry = false }: Division): Term {
  const cure = "Use try_divide, which gives null, or guard it: CASE WHEN divisor <> 0 THEN … END.";
  const kernel = ([divisors, dividends]: [Integers, Integers], outcome: Outcome): Integers => {
    const zero = divisors instanceof Float64Array ? 0 : 0n;
    for (let row = 0; row < divisors.length; row++) {
      if (divisors[row] !== zero) continue;
      if (isTry) outcome.setNull(row);
      else outcome.fail(row, "DIVIDE_BY_ZERO", "is a division by zero", cure);
    }
    const result = compute(dividends, divisors);
    if (canOverflow && isTry) exact.eachOutside(result, ...rangeOf(type), (row) => outcome.setNull(row));
    return canOverflow ? inRange(result, type, outcome) : result;
  };
  const mayBeZero = !right.constant || Number(right.constant.value) === 0;
  return strict(type, [right, left], kernel, { canFail: !isTry && (mayBeZero || canOverflow) });
}

const divideDoubles: DoubleLoop = (a, b, result) => {
  for (let row = 0; row < result.length; row++) result[row] = a[row]! / b[row]!;
};

const remainderOfDoubles: DoubleLoop = (a, b, result) => {
  for (let row = 0; row < result.length; row++) result[row] = a[row]! % b[row]!;
};

function floatingKernel(loop: DoubleLoop, type: string): IntegerKernel {
  return (a, b) => onDoubles(loop, type, a as Float64Array, b as Float64Array);
}

/** Decimals give a decimal, and all other numbers a double. */
export function divided(dividend: Term, divisor: Term, isTry = false): Term {
  const [left, right, common] = numbers(dividend, divisor);
  if (!isDecimal(common) || dividend.type === "void") {
    const compute = floatingKernel(divideDoubles, "double");
    return dividing(cast(left, "double"), cast(right, "double"), { type: "double", compute, isTry });
  }
  const [a, b] = [operandDigits(left), operandDigits(right)];
  const fullScale = Math.max(LEAST_SCALE, a.scale + b.precision + 1);
  const precision = a.precision - a.scale + b.scale + fullScale;
  const type = decimalType({ precision, scale: fullScale }, LEAST_SCALE);
  const shift = digitsOf(type).scale - a.scale + b.scale;
  const divide = exact.quotient("halfUp");
  const compute: IntegerKernel = (x, y) => divide(rescaled(x, Math.max(0, shift)), rescaled(y, Math.max(0, -shift)));
  return dividing(left, right, { type, compute, canOverflow: digitsOf(type).precision < precision, isTry });
}

export function remainder(dividend: Term, divisor: Term): Term {
  const [left, right, type] = numbers(dividend, divisor);
  if (isFloating(type)) return dividing(left, right, { type, compute: floatingKernel(remainderOfDoubles, type) });
  if (isIntegral(type)) return dividing(left, right, { type, compute: exact.remainder });
  const [a, b] = [operandDigits(left), operandDigits(right)];
  const scale = Math.max(a.scale, b.scale);
  const precision = Math.min(a.precision - a.scale, b.precision - b.scale) + scale;
  return dividing(left, right, { type: decimalType({ precision, scale }), compute: aligned(exact.remainder, a, b) });
}

/** DIV. */
export function wholeQuotient(left: Term, right: Term): Term {
  if (!isIntegral(left.type) || !isIntegral(right.type)) refuseTypes([left, right]);
  const canOverflow = left.type === "long" && (right.constant?.value ?? -1n) === -1n;
  return dividing(left, right, { type: "long", compute: exact.quotient("down"), canOverflow });
}

/** Gives each value the sign that `signs` chooses. */
function withSign(term: Term, ofDouble: (value: number) => number, signs: (values: Integers) => Integers): Term {
  const { type } = term;
  if (isFloating(type)) return strict<[Float64Array]>(type, [term], ([values]) => mapDoubles(values, ofDouble));
  if (!isNumeric(type) && !isInterval(type)) refuseTypes([term]);
  const kernel = ([values]: [Integers], outcome: Outcome): Integers => {
    const result = exact.multiply(values, signs(values));
    exact.eachOutside(result, ...rangeOf(type), (row) => failOverflow(outcome, row, type, "ARITHMETIC_OVERFLOW"));
    return result;
  };
  return strict(type, [term], kernel, { canFail: !isDecimal(type) });
}

export function negated(term: Term): Term {
  const signs = ({ length }: Integers): Integers => integersOf(-1n, length);
  return withSign(term, (value) => -value, signs);
}

export function absolute(term: Term): Term {
  return withSign(term, Math.abs, (values) => mapDoubles(exact.asDoubles(values), Math.sign));
}

export function positive(term: Term): Term {
  return isNumeric(term.type) ? retyped(term, term.type) : refuseTypes([term]);
}
