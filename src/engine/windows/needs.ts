import type { Digest, Need } from "../plan/operator.js";
import { shifted, span, type Span, widthOf } from "../time/span.js";
import type { TimeWindow } from "./window.js";

/** A window up to this many times as long as a span takes a plain margin, which spares a pass over the ranges. */
const LONGEST_MARGIN = 2n;

/**
 * What the windows of a span's rows cover. The far edge of a long window sweeps over a span as wide as the own one;
 * what lies between the two is inside every one of the windows, so its state is enough.
 */
export function timeWindowNeeds(own: Span, { before, after }: TimeWindow, digest: Digest): Need[] {
  const isLong = (reach: bigint): boolean => reach > LONGEST_MARGIN * widthOf(own);
  const [trailing, leading] = [shifted(own, -before), shifted(own, after)];
  return [
    ...(isLong(before) ? [{ span: trailing }, { span: span(trailing.end, own.begin), digest }] : []),
    { span: span(isLong(before) ? own.begin : trailing.begin, isLong(after) ? own.end : leading.end) },
    ...(isLong(after) ? [{ span: span(own.end, leading.begin), digest }, { span: leading }] : []),
  ];
}
