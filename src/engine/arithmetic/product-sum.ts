import { accumulate, DoubleDouble, productError } from "./double-double.js";
import { exponentOf, scaled } from "./exponents.js";

/**
 * A sum of products takes three doubles of a state: (high + low) × 2^exponent. So it keeps 106 bits, and neither
 * overflows nor underflows on the way. All zeros is 0.
 */
export const PRODUCT_SUM_SIZE = 3;
const [LOW, EXPONENT] = [1, 2];

/** Terms within this power of two, either way, need no exponent. */
const REACH = 900;
const [LEAST, MOST] = [2 ** -REACH, 2 ** REACH];

function isInReach(value: number): boolean {
  const size = Math.abs(value);
  return size > LEAST && size < MOST;
}

/** Adds (x + xLow) × (y + yLow). */
export function addProduct(sums: Float64Array, at: number, x: number, xLow: number, y: number, yLow: number): void {
  const product = x * y;
  const error = productError(x, y, product) + (x * yLow + xLow * y);
  if (isInReach(product) && !Number.isNaN(error) && sums[at + EXPONENT] === 0) accumulate(sums, at, product, error);
  else if (!Number.isFinite(x) || !Number.isFinite(y)) sums[at]! += product;
  else if (x !== 0 && y !== 0) addScaledProduct(sums, at, x, xLow, y, yLow);
}

const term = new DoubleDouble();

function addScaledProduct(sums: Float64Array, at: number, x: number, xLow: number, y: number, yLow: number): void {
  const ofX = exponentOf(x);
  const ofProduct = ofX + exponentOf(y);
  const exponent = Math.abs(ofProduct) > REACH ? ofProduct - REACH : 0;
  term.set(scaled(x, -ofX), scaled(xLow, -ofX)).multiply(scaled(y, ofX - exponent), scaled(yLow, ofX - exponent));
  addScaled(sums, at, at, term.high, term.low, exponent);
}

/** `to` may be `a` or `b`. */
export function mergeSums(sums: Float64Array, to: number, a: number, b: number): void {
  const high = sums[b]!;
  const low = sums[b + LOW]!;
  const exponent = sums[b + EXPONENT]!;
  if (exponent !== sums[a + EXPONENT]) return addScaled(sums, to, a, high, low, exponent);
  sums[to] = sums[a]!;
  sums[to + LOW] = sums[a + LOW]!;
  sums[to + EXPONENT] = exponent;
  accumulate(sums, to, high, low);
}

function addScaled(sums: Float64Array, to: number, from: number, high: number, low: number, exponent: number): void {
  const own = sums[from + EXPONENT]!;
  // A sum of 0 has no size, and so no say in the exponent.
  const joint = sums[from]! + sums[from + LOW]! === 0 ? exponent : high + low === 0 ? own : Math.max(own, exponent);
  term.read(sums, from);
  sums[to] = Number.isFinite(sums[from]) ? scaled(term.high, own - joint) : sums[from]!;
  sums[to + LOW] = scaled(term.low, own - joint);
  sums[to + EXPONENT] = joint;
  if (high + low !== 0) accumulate(sums, to, scaled(high, exponent - joint), scaled(low, exponent - joint));
}

/** The double nearest to the sum ÷ (divisor × 2^exponent). */
export function quotientOf(sums: Float64Array, at: number, divisor: DoubleDouble, exponent = 0): number {
  if (!Number.isFinite(sums[at])) return sums[at]! / divisor.high;
  const shift = sums[at + EXPONENT]! - exponent;
  term.read(sums, at);
  if (term.high === 0) return 0;
  if (shift === 0 && isInReach(term.high / divisor.high)) return term.divide(divisor.high, divisor.low).high;
  const [above, below] = [exponentOf(term.high), exponentOf(divisor.high)];
  term.set(scaled(term.high, -above), scaled(term.low, -above));
  return scaled(term.divide(scaled(divisor.high, -below), scaled(divisor.low, -below)).high, shift + above - below);
}

const denominator = new DoubleDouble();

/** The double nearest to one sum ÷ (another × unit); NaN where the other is 0. */
export function ratioOf(sums: Float64Array, at: number, over: number, unit: DoubleDouble): number {
  if (denominator.read(sums, over).high === 0) return NaN;
  if (unit.high === 1) return quotientOf(sums, at, denominator, sums[over + EXPONENT]);
  // A unit is below 2^127, for which this makes room.
  const room = Math.abs(denominator.high) > MOST / 2 ** 127 ? 127 : 0;
  denominator.multiply(scaled(unit.high, -room), scaled(unit.low, -room));
  return quotientOf(sums, at, denominator, sums[over + EXPONENT]! + room);
}
