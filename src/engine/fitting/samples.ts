// Arithmetic on the values of one series. NaN is a missing value, which only the functions that say so accept.

/** Errors below this share of the values are rounding. */
const NEGLIGIBLE = 1e-10;

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at]! * b[at]!;
  return sum;
}

/** With the first `count` of the others. Four sums at a time take hardly longer than one, as none waits for another. */
export function dotWithEach(
  values: Float64Array,
  others: readonly Float64Array[],
  count: number,
  results: Float64Array,
): void {
  let next = 0;
  for (; next + 4 <= count; next += 4) {
    const a = others[next]!;
    const b = others[next + 1]!;
    const c = others[next + 2]!;
    const d = others[next + 3]!;
    let withA = 0;
    let withB = 0;
    let withC = 0;
    let withD = 0;
    for (let at = 0; at < values.length; at++) {
      const value = values[at]!;
      withA += value * a[at]!;
      withB += value * b[at]!;
      withC += value * c[at]!;
      withD += value * d[at]!;
    }
    results[next] = withA;
    results[next + 1] = withB;
    results[next + 2] = withC;
    results[next + 3] = withD;
  }
  for (; next < count; next++) results[next] = dot(values, others[next]!);
}

export function mean(values: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at]!;
  return sum / values.length;
}

/** Of the values that are present. They are scaled first, so that no square overflows or underflows. */
export function rootMeanSquare(values: Float64Array): number {
  let largest = 0;
  for (let at = 0; at < values.length; at++) if (Math.abs(values[at]!) > largest) largest = Math.abs(values[at]!);
  let sum = 0;
  let count = 0;
  for (let at = 0; at < values.length; at++) {
    const value = values[at]!;
    if (Number.isNaN(value)) continue;
    count++;
    if (value !== 0) sum += (value / largest) * (value / largest);
  }
  return largest * Math.sqrt(sum / count);
}

/** Whether errors are only the rounding of these values. Both may have missing ones. */
export function areNegligible(errors: Float64Array, values: Float64Array): boolean {
  return rootMeanSquare(errors) <= NEGLIGIBLE * rootMeanSquare(values);
}

export function tabulate(length: number, valueAt: (index: number) => number): Float64Array {
  const values = new Float64Array(length);
  for (let at = 0; at < length; at++) values[at] = valueAt(at);
  return values;
}

export function filled(length: number, value: number): Float64Array {
  return new Float64Array(length).fill(value);
}

/** a − b, which is missing where either is. */
export function minus(a: Float64Array, b: Float64Array): Float64Array {
  const result = new Float64Array(a.length);
  for (let at = 0; at < a.length; at++) result[at] = a[at]! - b[at]!;
  return result;
}

/** (value − center) / unit. Missing values stay so. */
export function rescaled(values: Float64Array, center: number, unit: number): Float64Array {
  const result = new Float64Array(values.length);
  for (let at = 0; at < values.length; at++) result[at] = (values[at]! - center) / unit;
  return result;
}

export function centered(values: Float64Array): Float64Array {
  return rescaled(values, mean(values), 1);
}

/** Scaled to a root mean square of 1, unless all are 0. Missing values stay so. */
export function normalized(values: Float64Array): Float64Array {
  return rescaled(values, 0, rootMeanSquare(values) || 1);
}

export function withoutMissing(values: Float64Array): Float64Array {
  return values.includes(NaN) ? values.filter((value) => !Number.isNaN(value)) : values;
}

/** With straight lines across the missing values. The first and the last must be present. */
export function interpolated(values: Float64Array): Float64Array {
  if (!values.includes(NaN)) return values;
  const result = values.slice();
  for (let known = 0, at = 1; at < values.length; at++) {
    if (Number.isNaN(values[at])) continue;
    const slope = (values[at]! - values[known]!) / (at - known);
    for (let gap = known + 1; gap < at; gap++) result[gap] = values[known]! + slope * (gap - known);
    known = at;
  }
  return result;
}

/** Each value less the one `lag` steps before it. */
export function differenced(values: Float64Array, lag = 1): Float64Array {
  return minus(values.subarray(lag), values);
}

/** The slope of the least-squares line through the values, per step. */
export function slopeOf(values: Float64Array): number {
  const { length } = values;
  const center = mean(values);
  let sum = 0;
  for (let at = 0; at < length; at++) sum += (at - (length - 1) / 2) * (values[at]! - center);
  return sum / ((length * (length * length - 1)) / 12);
}

/** For the lags from 0 to `lags`, about the mean and with the divisor n. */
export function autocorrelations(values: Float64Array, lags: number): Float64Array {
  const deviations = normalized(centered(values));
  const squares = dot(deviations, deviations);
  return tabulate(lags + 1, (lag) => dot(deviations.subarray(lag), deviations) / squares);
}

/** Σ ln|value|. It multiplies for as long as it can, since a logarithm costs more than a step of most filters. */
export function sumOfLogs(values: Float64Array): number {
  let sum = 0;
  let product = 1;
  for (let at = 0; at < values.length; at++) {
    product *= Math.abs(values[at]!);
    if (product < 1e100 && product > 1e-100) continue;
    sum += Math.log(product);
    product = 1;
  }
  return sum + Math.log(product);
}
