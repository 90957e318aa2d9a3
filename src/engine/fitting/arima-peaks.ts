// The likelihood of a moving average often has several peaks: where a root of it nearly cancels an autoregressive one,
// and on the unit circle. See Wheeler and Ionides, "Likelihood based inference for ARMA models" (2023).
import { type ArmaOrders, coefficientCount } from "./arma.js";
import { filled, tabulate } from "./samples.js";
import type { Peak, Search } from "./search.js";

const STARTS_PER_COEFFICIENT = 4;
const MOST_SCATTERED = 24;

/** Climbs from starts all over the space of an `ArimaLikelihood`, and gives the highest peak. */
export function searchWidely(search: Search, orders: ArmaOrders): Peak {
  const { p, q, P, Q } = orders;
  const size = coefficientCount(orders);
  const best = search.from([filled(size, 0)]);
  if (q + Q === 0) return best;

  const changed = (point: Float64Array, values: readonly (readonly [at: number, value: number])[]): Float64Array => {
    const start = point.slice();
    for (const [at, value] of values) start[at] = value;
    return start;
  };
  const nearCircle = [
    ...(q > 0
      ? [0.95, -0.95].map((root) =>
          changed(
            filled(size, 0),
            p > 0
              ? [
                  [0, 0.9 * root],
                  [p, root],
                ]
              : [[p, root]],
          ),
        )
      : []),
    ...(Q > 0
      ? [
          changed(
            best.point,
            P > 0
              ? [
                  [p + q, 0.9],
                  [p + q + P, 0.95],
                ]
              : [[p + q, 0.95]],
          ),
        ]
      : []),
  ];
  const { point } = search.from([
    ...nearCircle,
    ...scattered(size, Math.min(STARTS_PER_COEFFICIENT * (size - 1), MOST_SCATTERED)),
  ]);
  return search.from([awayFromCircle(point)]);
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
