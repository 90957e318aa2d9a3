// The likelihood of a moving average often has several peaks: where a root of it nearly cancels an autoregressive one,
// and on the unit circle. See Wheeler and Ionides, "Likelihood based inference for ARMA models" (2023).
import { type ArmaOrders, coefficientCount } from "./arma.js";
import { filled, tabulate } from "./samples.js";
import type { Peak, Search } from "./search.js";

const STARTS_PER_COEFFICIENT = 4;
const MOST_SCATTERED = 24;
/** Pairs of roots start at the multiples of π over this, among which are those of a monthly season. */
const ANGLES = 12;

/** Climbs from starts all over the space of an `ArimaLikelihood`, and gives the highest peak. */
export function searchWidely(search: Search, orders: ArmaOrders): Peak {
  const size = coefficientCount(orders);
  const first = search.from([filled(size, 0)]);
  if (orders.q + orders.Q === 0) return first;
  const count = Math.min(STARTS_PER_COEFFICIENT * (size - 1), MOST_SCATTERED);
  const { point } = search.from([...nearCircle(first.point, orders), ...scattered(size, count)]);
  return search.from([awayFromCircle(point)]);
}

/** Starts whose moving average has roots near the unit circle, beside autoregressive ones. The rest is as in `point`. */
function nearCircle(point: Float64Array, { p, q, P, Q }: ArmaOrders): Float64Array[] {
  const withRoots = (from: number, arOrder: number, maOrder: number, partials: readonly number[]): Float64Array => {
    const start = point.slice().fill(0, from, from + arOrder + maOrder);
    start.set(partials, from + arOrder);
    // The last partial autocorrelation sets how near the roots are to the circle.
    if (arOrder >= partials.length) start.set(partials.with(-1, 0.9 * partials.at(-1)!), from);
    return start;
  };
  const real = [[0.95], [-0.95]];
  const complex = Array.from({ length: ANGLES - 1 }, (_, at) => [Math.cos((Math.PI * (at + 1)) / ANGLES), -0.95]);
  return [
    ...[...real, ...complex].filter(({ length }) => length <= q).map((partials) => withRoots(0, p, q, partials)),
    ...(Q > 0 ? real.map((partials) => withRoots(p + q, P, Q, partials)) : []),
  ];
}

/** The likelihood is level across the unit circle, so a climb that lands on it stays, even in a dip. */
export function awayFromCircle(point: Float64Array): Float64Array {
  return point.map((partial) => Math.max(-0.9, Math.min(0.9, partial)));
}

/** Points that fill the space evenly, with no random numbers: multiples of the powers of a generalized golden ratio. */
function scattered(size: number, count: number): Float64Array[] {
  let ratio = 2;
  for (let round = 0; round < 30; round++) ratio = (1 + ratio) ** (1 / (size + 1));
  // The cosine favours the ends, where peaks are narrow.
  return Array.from({ length: count }, (_, index) =>
    tabulate(size, (at) => 0.97 * Math.cos(Math.PI * ((0.5 + (index + 1) / ratio ** (at + 1)) % 1))),
  );
}
