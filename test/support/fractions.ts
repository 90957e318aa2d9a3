// Slow and obvious arithmetic on fractions, as [numerator, denominator].

export function fractionOf(value) {
  if (typeof value === "bigint") return [value, 1n];
  if (typeof value === "string")
    return [BigInt(value.replace(".", "")), 10n ** BigInt(value.split(".")[1]?.length ?? 0)];
  let denominator = 1n;
  for (; !Number.isInteger(value); value *= 2) denominator *= 2n;
  return [BigInt(value), denominator];
}

export const times = ([a, b], [c, d]) => [a * c, b * d];
export const over = (x, [c, d]) => times(x, c < 0n ? [-d, -c] : [d, c]);
export const minus = (x, [c, d]) => plus(x, [-c, d]);
export const total = (terms) => terms.reduce(plus, [0n, 1n]);

export function plus([a, b], [c, d]) {
  if (b % d === 0n) return [a + c * (b / d), b];
  return d % b === 0n ? [a * (d / b) + c, d] : [a * d + c * b, b * d];
}

const DIGITS = 420;

/** The nearest double, by way of decimal text that is far longer than any tie. Null for a division by 0. */
export function nearest([a, b]) {
  return b === 0n ? null : Number(`${(a * 10n ** BigInt(DIGITS)) / b}e-${DIGITS}`);
}

/** The double nearest to the square root. */
export function nearestRoot([a, b]) {
  if (b === 0n) return null;
  const square = (a * 10n ** BigInt(2 * DIGITS)) / b;
  let root = 1n << BigInt(2 * square.toString(16).length);
  while (root * root > square) root = (root + square / root) / 2n;
  return Number(`${root}e-${DIGITS}`);
}
