import gammainc from "@stdlib/math-base-special-gammainc";

/** The chance that a χ² variable exceeds the statistic. */
export function chiSquaredTail(statistic: number, degrees: number): number {
  return degrees > 0 ? gammainc(statistic / 2, degrees / 2, true, true) : NaN;
}

export function normalCdf(z: number): number {
  const tail = chiSquaredTail(z * z, 1) / 2;
  return z < 0 ? tail : 1 - tail;
}

/** The z for which a standard normal variable lies within ±z with this chance, in percent. By bisection. */
export function normalBound(percent: number): number {
  let [low, high] = [0, 10];
  for (let round = 0; round < 60; round++) {
    const middle = (low + high) / 2;
    if (chiSquaredTail(middle * middle, 1) > (100 - percent) / 100) low = middle;
    else high = middle;
  }
  return high;
}
