import type { Key } from "../columns/keys.js";
import { rowsBeyond } from "./edge-rows.js";
import { shifted, span, type Span, widthOf } from "../time/span.js";
import type { WindowSpan, Window } from "../windows/window.js";
import type { Digest, Need } from "./digest.js";

/** A window up to this many times as long as a span takes a plain margin, which spares a pass over the ranges. */
const LONGEST_MARGIN = 2n;

/** What the windows of a span's rows cover. Without a digest of states, that is every row. */
export function windowNeeds(window: Window, key: Key, states: Digest | undefined): (own: Span) => Need[] {
  if (window.kind === "time") return (own) => timeWindowNeeds(own, window, states);
  return rowsBeyond(window.kind === "pastRows" ? "before" : "after", key, window.rows);
}

/**
 * The far edge of a long window sweeps over a span as wide as the own one; what lies between the two is inside every
 * one of the windows, so its state is enough.
 */
function timeWindowNeeds(own: Span, { before, after }: WindowSpan, digest: Digest | undefined): Need[] {
  const isLong = (reach: bigint): boolean => digest !== undefined && reach > LONGEST_MARGIN * widthOf(own);
  const [trailing, leading] = [shifted(own, -before), shifted(own, after)];
  return [
    ...(isLong(before) ? [{ span: trailing }, { span: span(trailing.end, own.begin), digest }] : []),
    { span: span(isLong(before) ? own.begin : trailing.begin, isLong(after) ? own.end : leading.end) },
    ...(isLong(after) ? [{ span: span(own.end, leading.begin), digest }, { span: leading }] : []),
  ];
}
