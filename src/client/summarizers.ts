import type { Like } from "./row-types.js";
import { Summarizer } from "./summarizer.js";

type Of<X extends string, Suffix extends string, Value = number | null> = Summarizer<
  Record<`${X}_${Suffix}`, Value>,
  X
>;

export interface SpreadOptions {
  /** The divisor is n − ddof. */
  readonly ddof?: number;
}

/** Counts every row, as `count`; with a column, the rows where it is neither null nor NaN, as `<x>_count`. */
export function count(column?: "time"): Summarizer<{ count: bigint }, never>;
export function count<const X extends string>(column: X): Of<X, "count", bigint>;
export function count(column?: string): Summarizer {
  return new Summarizer({ name: "count", args: { column } });
}

/** A compensated sum; 0 for no rows. */
export function sum<const X extends string>(column: X): Of<X, "sum"> {
  return new Summarizer({ name: "sum", args: { column } });
}

export function mean<const X extends string>(column: X): Of<X, "mean"> {
  return new Summarizer({ name: "mean", args: { column } });
}

/** Keeps the column's type. */
export function min<const X extends string>(column: X): Of<X, "min", Like<X>> {
  return new Summarizer({ name: "min", args: { column } });
}

/** Keeps the column's type. */
export function max<const X extends string>(column: X): Of<X, "max", Like<X>> {
  return new Summarizer({ name: "max", args: { column } });
}

/** Divides by n − 1 unless `ddof` says otherwise. */
export function variance<const X extends string>(column: X, options?: SpreadOptions): Of<X, "variance"> {
  return new Summarizer({ name: "variance", args: { ...options, column } });
}

/** The root of `variance`. */
export function stddev<const X extends string>(column: X, options?: SpreadOptions): Of<X, "stddev"> {
  return new Summarizer({ name: "stddev", args: { ...options, column } });
}
