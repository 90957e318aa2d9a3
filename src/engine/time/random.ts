import { mix } from "../columns/hash-tables.js";
import { WORD } from "../columns/word.js";

/** Numbers in [0, 1) that depend only on the seed and on a place in the series, so that any task can repeat them. */
export function randomAt(seed: number, place: bigint): () => number {
  const stream = mix(seed | 0, Math.floor(seed / WORD));
  const [low, high] = [mix(Number(BigInt.asIntN(32, place)), stream), mix(Number(place >> 32n), ~stream)];
  let drawn = 0;
  const word = (): number => mix(mix(low, ++drawn), high) >>> 0;
  return () => (word() * 2 ** 21 + (word() >>> 11)) / 2 ** 53;
}
