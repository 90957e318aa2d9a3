/** value × 2^exponent, in two steps, as the power alone may not be a double. */
export function scaled(value: number, exponent: number): number {
  if (exponent === 0 || value === 0 || !Number.isFinite(value)) return value;
  const half = Math.trunc(exponent / 2);
  return value * 2 ** half * 2 ** (exponent - half);
}

/** The power of two that is nearest to a value's size; 0 for 0 and for what is not finite. */
export function exponentOf(value: number): number {
  const exponent = Math.round(Math.log2(Math.abs(value)));
  return Number.isFinite(exponent) ? exponent : 0;
}
