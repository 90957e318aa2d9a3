import fc from "fast-check";

/** Longs of every magnitude. */
export const anyLong: fc.Arbitrary<bigint> = fc
  .tuple(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(0n, 63n))
  .map(([long, shift]) => long >> shift);
