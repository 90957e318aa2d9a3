// Autoregressive polynomials, 1 − a₁B − a₂B² − …, held as their coefficients a. One is stationary exactly where its
// partial autocorrelations lie within (−1, 1): Barndorff-Nielsen and Schou (1973). Each function works in place.

/** One step of Durbin and Levinson: `coefficients[from + order]` is a partial autocorrelation, and joins those before it. */
export function stepUp(coefficients: Float64Array, order: number, from = 0): void {
  const partial = coefficients[from + order]!;
  if (partial === 0) return;
  for (let low = from, high = from + order - 1; low <= high; low++, high--) {
    const a = coefficients[low]!;
    const b = coefficients[high]!;
    coefficients[low] = a - partial * b;
    coefficients[high] = b - partial * a;
  }
}

/** Turns the first `order` coefficients into partial autocorrelations. False if they are not stationary. */
export function toPartials(coefficients: Float64Array, order: number): boolean {
  for (let last = order - 1; last >= 0; last--) {
    const partial = coefficients[last]!;
    if (!(Math.abs(partial) < 1)) return false;
    if (partial === 0) continue;
    const factor = 1 / (1 - partial * partial);
    for (let low = 0, high = last - 1; low <= high; low++, high--) {
      const a = coefficients[low]!;
      const b = coefficients[high]!;
      coefficients[low] = (a + partial * b) * factor;
      coefficients[high] = (b + partial * a) * factor;
    }
  }
  return true;
}

/** Whether every root's modulus exceeds `radius`. It leaves the coefficients alone. */
export function hasRootsBeyond(coefficients: Float64Array, radius: number): boolean {
  return toPartials(
    coefficients.map((coefficient, at) => coefficient * radius ** (at + 1)),
    coefficients.length,
  );
}

/** The coefficients of the product of 1 − B^lag over these lags. */
export function differencing(lags: readonly number[]): Float64Array {
  const product = new Float64Array(1 + lags.reduce((sum, lag) => sum + lag, 0));
  product[0] = 1;
  for (const lag of lags)
    for (let power = product.length - 1; power >= lag; power--) product[power]! -= product[power - lag]!;
  return product.slice(1).map((coefficient) => -coefficient);
}
