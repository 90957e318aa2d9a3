// What the exponential averages share.
import * as p from "../parameters/parameters.js";

export const ALPHA = p.withDefault(
  p.numberIn(0, 1),
  0.05,
  "The share of its weight that a value loses in each period, from 0 to 1.",
);

/** A value with no weight counts for nothing, even if it is infinite. */
export function weighted(weight: number, value: number): number {
  return weight === 0 ? 0 : weight * value;
}

/** The share of a value that is left after some periods. */
export function shareLeft(alpha: number, periods: number): number {
  return periods === 0 ? 1 : Math.exp(periods * Math.log1p(-alpha));
}

/** That share of `value`. An infinite value stays infinite, however the periods are added up. */
export function decayed(value: number, alpha: number, share: number): number {
  return Number.isFinite(value) || alpha === 1 ? weighted(share, value) : value;
}
