// Sums of products in twice the precision: Dot2 of Ogita, Rump and Oishi, "Accurate sum and dot product" (2005).
import { accumulate, DoubleDouble, productError } from "./double-double.js";
import { exponentOf, scaled } from "./exponents.js";

/**
 * A sum of products takes three doubles of a state: (high + low) × 2^exponent. So it keeps 106 bits, and neither
 * overflows nor underflows on the way. All zeros is 0.
 */
export const PRODUCT_SUM_SIZE = 3;

const enum At {
  HIGH = 0,
  LOW = 1,
  EXPONENT = 2,
}

/** Terms between 2^-900 and 2^900 need no exponent: neither their sum nor their rounding errors leave a double's range. */
const SAFE_EXPONENT = 900;
const LEAST = 2 ** -SAFE_EXPONENT;
const MOST = 2 ** SAFE_EXPONENT;

// Scratch space, so that a call allocates nothing. Each call writes them before it reads them.
const term = new DoubleDouble();
const denominator = new DoubleDouble();

function isSafe(value: number): boolean {
  const size = Math.abs(value);
  return size > LEAST && size < MOST;
}

/** Adds (x + xLow) × (y + yLow). */
export function addProduct(sums: Float64Array, at: number, x: number, xLow: number, y: number, yLow: number): void {
  const product = x * y;
  const error = productError(x, y, product) + (x * yLow + xLow * y);
  if (isSafe(product) && !Number.isNaN(error) && sums[at + At.EXPONENT] === 0) accumulate(sums, at, product, error);
  else if (!Number.isFinite(x) || !Number.isFinite(y)) sums[at + At.HIGH]! += product;
  else if (x !== 0 && y !== 0) addScaledProduct(sums, at, x, xLow, y, yLow);
}

function addScaledProduct(sums: Float64Array, at: number, x: number, xLow: number, y: number, yLow: number): void {
  const ofX = exponentOf(x);
  const ofProduct = ofX + exponentOf(y);
  const exponent = Math.abs(ofProduct) > SAFE_EXPONENT ? ofProduct - SAFE_EXPONENT : 0;
  term.set(scaled(x, -ofX), scaled(xLow, -ofX)).multiply(scaled(y, ofX - exponent), scaled(yLow, ofX - exponent));
  addScaled(sums, at, at, term.high, term.low, exponent);
}

/** `to` may be `a` or `b`. */
export function mergeSums(sums: Float64Array, to: number, a: number, b: number): void {
  const high = sums[b + At.HIGH]!;
  const low = sums[b + At.LOW]!;
  const exponent = sums[b + At.EXPONENT]!;
  if (exponent !== sums[a + At.EXPONENT]) return addScaled(sums, to, a, high, low, exponent);
  sums[to + At.HIGH] = sums[a + At.HIGH]!;
  sums[to + At.LOW] = sums[a + At.LOW]!;
  sums[to + At.EXPONENT] = exponent;
  accumulate(sums, to, high, low);
}

/** Writes to `to` the sum at `from`, plus (high + low) × 2^exponent. */
function addScaled(sums: Float64Array, to: number, from: number, high: number, low: number, exponent: number): void {
  const fromExponent = sums[from + At.EXPONENT]!;
  // The larger exponent wins, but that of a sum of 0 means nothing.
  let joint = Math.max(fromExponent, exponent);
  if (sums[from + At.HIGH]! + sums[from + At.LOW]! === 0) joint = exponent;
  else if (high + low === 0) joint = fromExponent;
  term.read(sums, from);
  sums[to + At.HIGH] = Number.isFinite(sums[from + At.HIGH])
    ? scaled(term.high, fromExponent - joint)
    : sums[from + At.HIGH]!;
  sums[to + At.LOW] = scaled(term.low, fromExponent - joint);
  sums[to + At.EXPONENT] = joint;
  if (high + low !== 0) accumulate(sums, to, scaled(high, exponent - joint), scaled(low, exponent - joint));
}

/** The double nearest to the sum ÷ (divisor × 2^exponent). */
export function divideSum(sums: Float64Array, at: number, divisor: DoubleDouble, exponent = 0): number {
  if (!Number.isFinite(sums[at + At.HIGH])) return sums[at + At.HIGH]! / divisor.high;
  const shift = sums[at + At.EXPONENT]! - exponent;
  term.read(sums, at);
  if (term.high === 0) return 0;
  if (shift === 0 && isSafe(term.high / divisor.high)) return term.divide(divisor.high, divisor.low).high;
  // Both are brought near 1 for the division.
  const above = exponentOf(term.high);
  const below = exponentOf(divisor.high);
  term.set(scaled(term.high, -above), scaled(term.low, -above));
  return scaled(term.divide(scaled(divisor.high, -below), scaled(divisor.low, -below)).high, shift + above - below);
}

/** The double nearest to one sum ÷ (another × unit); NaN where the other is 0. */
export function divideSums(sums: Float64Array, at: number, over: number, unit: DoubleDouble): number {
  if (denominator.read(sums, over).high === 0) return NaN;
  if (unit.high === 1) return divideSum(sums, at, denominator, sums[over + At.EXPONENT]);
  // A unit is below 2^127. Where multiplying by it could overflow, that much moves into the exponent.
  const room = Math.abs(denominator.high) > MOST / 2 ** 127 ? 127 : 0;
  denominator.multiply(scaled(unit.high, -room), scaled(unit.low, -room));
  return divideSum(sums, at, denominator, sums[over + At.EXPONENT]! + room);
}
