import type { Key } from "../columns/keys.js";
import { ALL_TIME, span, type Span, widthOf } from "../time/span.js";
import type { Digest, Need } from "./digest.js";
import { edgeRows, type RowSets } from "./edge-rows.js";

/** Where a row looks for the nearest row of its key. */
export interface Search {
  readonly direction: "backward" | "forward" | "nearest";
  readonly tolerance?: bigint | undefined;
}

/**
 * What it takes to find the nearest rows for those of a span. A short tolerance takes a margin; a long one takes only
 * each key's nearest row beyond the span. A key with no row within the tolerance is not sent at all.
 */
export function needsAround(
  { direction, tolerance }: Search,
  key: Key,
  eligibleRows?: RowSets,
): (served: Span) => Need[] {
  const last = edgeRows("last", key, 1, eligibleRows);
  const first = edgeRows("first", key, 1, eligibleRows);
  const distance = tolerance ?? widthOf(ALL_TIME);
  return (served) => {
    const begin = direction === "forward" ? served.begin : served.begin - distance;
    const end = direction === "backward" ? served.end : served.end + distance;
    if (distance <= widthOf(served)) return [{ span: span(begin, end) }];
    return [
      { span: span(begin, served.begin), digest: last },
      { span: served },
      { span: span(served.end, end), digest: first },
    ];
  };
}

/** A span's rows, and the nearest row of each key on both sides of it, however far. */
export function rowsAround(key: Key): (served: Span) => Need[] {
  return needsAround({ direction: "nearest" }, key);
}

/** Adds the digests of all that lies before and after some needs, which cover one span between them. */
export function withAllAround(needs: readonly Need[], digest: Digest): Need[] {
  return [
    { span: span(ALL_TIME.begin, needs[0]!.span.begin), digest },
    ...needs,
    { span: span(needs.at(-1)!.span.end, ALL_TIME.end), digest },
  ];
}
