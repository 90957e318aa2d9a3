import { tabulate } from "../fitting/samples.js";

/** How many powers of time each trend takes. */
export const TREND_TERMS = { none: 0, constant: 1, linear: 2, quadratic: 3 };

export type Trend = keyof typeof TREND_TERMS;

/** Those powers, of a time that runs from −1 to 1. */
export function trendColumns(trend: Trend, length: number): Float64Array[] {
  return Array.from({ length: TREND_TERMS[trend] }, (_, power) =>
    tabulate(length, (at) => ((2 * at) / length - 1) ** power),
  );
}
