/** A small seeded generator (a Weyl sequence through a 32-bit mixer). */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const next = () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
  const below = (limit) => Math.floor(next() * limit);
  return { next, below, pick: (choices) => choices[below(choices.length)] };
}

/** Where a test's times begin and how far apart they lie: around 1970, beyond 2^53, and at both ends of the range. */
export const TIME_SCALES = [
  { origin: -20n, step: 1n },
  { origin: 1_700_000_000_000_000_000n, step: 1_000_000_007n },
  { origin: -(2n ** 63n), step: 2n ** 56n + 1n },
  { origin: 2n ** 63n - 100n, step: 1n },
];

const KEYS = ["a", "b", "", null, "a key longer than seven bytes", "a key longer than seven bytez"];

export const RANDOM_SCHEMA = "time long, k string, id int, x double, y double";

/** Rows in no order, with ties, null keys and missing values; at times within a narrow band, to leave ranges empty. */
export function randomRows(random, { origin, step }, most = 40) {
  const spread = random.pick([1, 4, 30, 100]);
  const first = random.below(101 - spread);
  const keys = KEYS.slice(random.below(3), 3 + random.below(4));
  const value = () => (random.next() < 0.2 ? random.pick([null, NaN]) : Math.round(random.next() * 2000 - 1000) / 10);
  return Array.from({ length: random.pick([0, 1, 5, most, most]) }, (_, id) => ({
    time: origin + step * BigInt(first + random.below(spread)),
    k: random.pick(keys),
    id,
    x: value(),
    y: value(),
  }));
}

export function randomDuration(random, { step }) {
  return step * BigInt(random.pick([0, 1, 2, 7, 25, 99]));
}

export const PARTITION_COUNTS = [1, 2, 3, 7, 100];
