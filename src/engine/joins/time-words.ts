import type { TimeWords } from "../columns/times.js";

/** Both are views of the same memory. */
export function wordsOf({ buffer, byteOffset, length }: BigInt64Array): TimeWords {
  return new Int32Array(buffer, byteOffset, 2 * length);
}

export function timesIn({ buffer, byteOffset, length }: TimeWords): BigInt64Array {
  return new BigInt64Array(buffer, byteOffset, length / 2);
}
