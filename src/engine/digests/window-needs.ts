import { larger, shifted, span, type Span, widthOf } from "../time/span.js";
import type { WindowSpan } from "../windows/window.js";
import type { Digest, Need } from "./digest.js";

/** A window up to this many times as long as a span takes a plain margin, which spares a pass over the ranges. */
const LONGEST_MARGIN = 2n;

/**
 * What the time windows of a span's rows cover. The far edge of a long window sweeps over a span as wide as the served
 * one. What lies between the two is inside every one of the windows, so its digest of `states` is enough.
 */
export function timeWindowNeeds(served: Span, window: WindowSpan, states: Digest | undefined): Need[] {
  // The span's own rows come along, even where an open end leaves each out of its window.
  const [before, after] = [larger(window.before, 0n), larger(window.after, 0n)];
  const isLong = (length: bigint): boolean => states !== undefined && length > LONGEST_MARGIN * widthOf(served);
  const trailing = shifted(served, -before);
  const leading = shifted(served, after);
  return [
    ...(isLong(before) ? [{ span: trailing }, { span: span(trailing.end, served.begin), digest: states }] : []),
    { span: span(isLong(before) ? served.begin : trailing.begin, isLong(after) ? served.end : leading.end) },
    ...(isLong(after) ? [{ span: span(served.end, leading.begin), digest: states }, { span: leading }] : []),
  ];
}
