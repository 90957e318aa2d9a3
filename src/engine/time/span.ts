import { SparkflintError } from "../errors.js";
import { msg, option } from "../wording.js";

/** The times from `begin` up to, but without, `end`, in nanoseconds. The bounds may lie beyond 64 bits. */
export interface Span {
  readonly begin: bigint;
  readonly end: bigint;
}

export const EARLIEST = -(2n ** 63n);
export const LATEST = 2n ** 63n - 1n;
export const ALL_TIME: Span = { begin: EARLIEST, end: LATEST + 1n };
export const NO_TIME: Span = { begin: 0n, end: 0n };

export function span(begin: bigint, end: bigint): Span {
  return { begin, end };
}

export function isEmpty({ begin, end }: Span): boolean {
  return end <= begin;
}

export function widthOf({ begin, end }: Span): bigint {
  return end - begin;
}

export function smaller(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

export function larger(a: bigint, b: bigint): bigint {
  return a > b ? a : b;
}

export function ascending(a: bigint, b: bigint): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function intersect(a: Span, b: Span): Span {
  return span(larger(a.begin, b.begin), smaller(a.end, b.end));
}

export function shifted({ begin, end }: Span, by: bigint): Span {
  return span(begin + by, end + by);
}

/** The smallest span that holds all of them. */
export function hull(spans: readonly Span[]): Span {
  const filled = spans.filter((one) => !isEmpty(one));
  return filled.length === 0 ? NO_TIME : filled.reduce((a, b) => span(smaller(a.begin, b.begin), larger(a.end, b.end)));
}

/** The same times as spans that ascend and do not touch. */
export function union(spans: readonly Span[]): Span[] {
  const result: Span[] = [];
  for (const next of spans.filter((one) => !isEmpty(one)).sort((a, b) => ascending(a.begin, b.begin))) {
    const last = result.at(-1);
    if (last && next.begin <= last.end) result[result.length - 1] = span(last.begin, larger(last.end, next.end));
    else result.push(next);
  }
  return result;
}

/** Every bound of the spans, once, in ascending order. */
export function boundsOf(spans: readonly Span[]): bigint[] {
  return [...new Set(spans.flatMap(({ begin, end }) => [begin, end]))].sort(ascending);
}

/** How many of the ascending `times` lie before `time`. */
export function countBefore<Time extends bigint | number>(times: ArrayLike<Time>, time: Time): number {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (times[middle]! < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The span, unless an operator has moved times out of what 64 bits hold. */
export function checkedExtent(extent: Span, operator: string): Span {
  if (isEmpty(extent) || (extent.begin >= ALL_TIME.begin && extent.end <= ALL_TIME.end)) return extent;
  throw new SparkflintError(
    "INVALID_TIME",
    msg`${operator} would give times outside the years 1677 to 2262. Leave those rows out with ${option("begin")} and ${option("end")}.`,
  );
}
