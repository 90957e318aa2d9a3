// Exact arithmetic, for every type that is stored as an integer. It runs on doubles while those are exact, as they are
// for most data and for timestamps, and else on bigints. Nothing here overflows: the caller checks its type's range.
import { uninitialized } from "../../columns/arena.js";
import { WORD } from "../../columns/word.js";

/** As doubles only where every row, also a null one, is an integer of `isSmall`'s size. A zero may be −0. */
export type Integers = Float64Array | BigInt64Array | bigint[];

/** Half of what a double holds, so that a quotient never rounds up to the next integer. */
const SMALL = 2 ** 52;

export function isSmall(values: Float64Array): boolean {
  for (let row = 0; row < values.length; row++) if (!(Math.abs(values[row]!) <= SMALL)) return false;
  return true;
}

export function isSmallBigint(value: bigint): boolean {
  return value <= SMALL && value >= -SMALL;
}

export function asBigints(values: Integers): BigInt64Array | bigint[] {
  if (!(values instanceof Float64Array)) return values;
  const longs = uninitialized(BigInt64Array, values.length);
  const words = new Int32Array(longs.buffer, longs.byteOffset, 2 * longs.length);
  for (let row = 0; row < values.length; row++) {
    words[2 * row] = values[row]!;
    words[2 * row + 1] = Math.floor(values[row]! / WORD);
  }
  return longs;
}

/** The nearest doubles, with no −0. */
export function asDoubles(values: Integers): Float64Array {
  const result = uninitialized(Float64Array, values.length);
  if (values instanceof Float64Array) for (let row = 0; row < result.length; row++) result[row] = values[row]! + 0;
  else for (let row = 0; row < result.length; row++) result[row] = Number(values[row]);
  return result;
}

export type DoubleLoop = (a: Float64Array, b: Float64Array, result: Float64Array) => void;

// Each has a loop of its own, since a call for each row would cost more than the arithmetic.
export const addDoubles: DoubleLoop = (a, b, result) => {
  for (let row = 0; row < result.length; row++) result[row] = a[row]! + b[row]!;
};

export const subtractDoubles: DoubleLoop = (a, b, result) => {
  for (let row = 0; row < result.length; row++) result[row] = a[row]! - b[row]!;
};

export const multiplyDoubles: DoubleLoop = (a, b, result) => {
  for (let row = 0; row < result.length; row++) result[row] = a[row]! * b[row]!;
};

export type IntegerKernel = (a: Integers, b: Integers) => Integers;

function exactly(onDoubles: DoubleLoop, onBigints: (a: bigint, b: bigint) => bigint): IntegerKernel {
  return (a, b) => {
    if (a instanceof Float64Array && b instanceof Float64Array) {
      const result = uninitialized(Float64Array, a.length);
      onDoubles(a, b, result);
      if (isSmall(result)) return result;
    }
    return mapBigints(asBigints(a), asBigints(b), onBigints);
  };
}

/** Longs are stored at once, since a list of live bigints is costly to collect. */
function mapBigints(a: ArrayLike<bigint>, b: ArrayLike<bigint>, map: (a: bigint, b: bigint) => bigint): Integers {
  const longs = uninitialized(BigInt64Array, a.length);
  for (let row = 0; row < longs.length; row++) {
    const value = map(a[row]!, b[row]!);
    longs[row] = value;
    if (longs[row] !== value) return Array.from(a, (left, at) => map(left, b[at]!));
  }
  const words = new Int32Array(longs.buffer, longs.byteOffset, 2 * longs.length);
  const result = uninitialized(Float64Array, longs.length);
  for (let row = 0; row < result.length; row++) result[row] = words[2 * row + 1]! * WORD + (words[2 * row]! >>> 0);
  return isSmall(result) ? result : longs;
}

export const add = exactly(addDoubles, (a, b) => a + b);
export const subtract = exactly(subtractDoubles, (a, b) => a - b);
export const multiply = exactly(multiplyDoubles, (a, b) => a * b);

/** With the dividend's sign. By zero it is 0. */
export const remainder = exactly(
  (a, b, result) => {
    for (let row = 0; row < result.length; row++)
      result[row] = b[row] === 0 ? 0 : a[row]! - Math.trunc(a[row]! / b[row]!) * b[row]!;
  },
  (a, b) => (b === 0n ? 0n : a % b),
);

/** `down` is towards zero, and `halfUp` takes a half away from it. */
export type Rounding = "down" | "floor" | "ceiling" | "halfUp";

/** By zero it is 0. */
export function quotient(rounding: Rounding): IntegerKernel {
  const [isFloor, isCeiling, isHalfUp] = [rounding === "floor", rounding === "ceiling", rounding === "halfUp"];
  /** What to add to a quotient that was cut towards zero, and that left a remainder. */
  const step = (isNegative: boolean, isHalfOrMore: boolean): number =>
    (isHalfUp ? isHalfOrMore : isNegative ? isFloor : isCeiling) ? (isNegative ? -1 : 1) : 0;
  const size = (value: bigint): bigint => (value < 0n ? -value : value);
  return exactly(
    (a, b, result) => {
      for (let row = 0; row < result.length; row++) {
        const exact = b[row] === 0 ? 0 : a[row]! / b[row]!;
        const whole = Math.trunc(exact);
        const left = Math.abs(a[row]! - whole * b[row]!);
        result[row] = exact === whole ? whole : whole + step(exact < 0, 2 * left >= Math.abs(b[row]!));
      }
    },
    (a, b) => {
      if (b === 0n) return 0n;
      const whole = a / b;
      const isNegative = a < 0n !== b < 0n;
      if (!isHalfUp && step(isNegative, false) === 0) return whole;
      const left = a - whole * b;
      return left === 0n ? whole : whole + BigInt(step(isNegative, 2n * size(left) >= size(b)));
    },
  );
}

/** Calls `visit` with each row whose value lies outside [least, most]. */
export function eachOutside(values: Integers, least: bigint, most: bigint, visit: (row: number) => void): void {
  if (values instanceof Float64Array) {
    const [low, high] = [Number(least), Number(most)];
    if (low <= -SMALL && high >= SMALL) return;
    for (let row = 0; row < values.length; row++) if (values[row]! < low || values[row]! > high) visit(row);
  } else if (Array.isArray(values) || least > -(2n ** 63n) || most < 2n ** 63n - 1n) {
    for (let row = 0; row < values.length; row++) if (values[row]! < least || values[row]! > most) visit(row);
  }
}
