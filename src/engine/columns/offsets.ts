import { SparkflintError } from "../errors.js";

const LARGEST_OFFSET = 2 ** 31 - 1;

/** Arrow's offsets have 32 bits; past that they would wrap around and point at other rows' values. */
export function checkOffset(total: number): void {
  if (total <= LARGEST_OFFSET) return;
  throw new SparkflintError(
    "TOO_LARGE",
    "One column holds more than 2 GB within one range of time. Use repartition(n) to make the ranges smaller.",
  );
}

/** Offsets that begin at 0; a copy only where they do not already. */
export function rebased(offsets: Int32Array): Int32Array {
  const first = offsets[0]!;
  if (first === 0) return offsets;
  const result = new Int32Array(offsets.length);
  for (let i = 0; i < result.length; i++) result[i] = offsets[i]! - first;
  return result;
}
