import { mean, tabulate } from "./samples.js";

/**
 * The indices of a classical decomposition, from the first value's on: the mean ratio to a centered moving average, or
 * the mean difference from it. They average 1, or 0. It takes two periods of values, with none missing.
 */
export function seasonalIndices(values: Float64Array, period: number, isMultiplicative: boolean): Float64Array {
  const half = Math.floor(period / 2);
  const sums = new Float64Array(period);
  const counts = new Float64Array(period);
  for (let at = half; at < values.length - half; at++) {
    // An even period takes one value more, and its two ends count half.
    let total = period % 2 === 0 ? -(values[at - half]! + values[at + half]!) / 2 : 0;
    for (let other = at - half; other <= at + half; other++) total += values[other]!;
    const trend = total / period;
    sums[at % period]! += isMultiplicative ? values[at]! / trend : values[at]! - trend;
    counts[at % period]!++;
  }
  const indices = tabulate(period, (season) => sums[season]! / counts[season]!);
  const center = mean(indices);
  return tabulate(period, (season) => (isMultiplicative ? indices[season]! / center : indices[season]! - center));
}

export function seasonallyAdjusted(
  values: Float64Array,
  indices: Float64Array,
  isMultiplicative: boolean,
): Float64Array {
  return tabulate(values.length, (at) => {
    const index = indices[at % indices.length]!;
    return isMultiplicative ? values[at]! / index : values[at]! - index;
  });
}
