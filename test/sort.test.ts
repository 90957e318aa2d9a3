import fc from "fast-check";
import { expect, test } from "vitest";
import { timeOrder } from "../src/engine/columns/sort.js";
import { anyLong } from "./support/longs.js";
import { holds, PROPERTY_TIMEOUT } from "./support/seeded.js";

test.each([
  ["the whole range", fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
  ["few distinct times", fc.bigInt(-2n, 2n)],
  [
    "clusters far apart",
    fc.tuple(fc.bigInt(-1n, 1n), fc.bigInt(0n, 3000n)).map(([far, near]) => far * 2n ** 62n + near),
  ],
  ["every magnitude", anyLong],
])("sorting is stable over %s", { timeout: PROPERTY_TIMEOUT }, async (_, time) => {
  const expectSorted = (times: bigint[]): void => {
    const expected = [...times.keys()].sort((a, b) => Number(times[a] - times[b]));
    expect([...timeOrder(new Int32Array(BigInt64Array.from(times).buffer))]).toEqual(expected);
  };
  await holds(fc.property(fc.array(time, { maxLength: 600, size: "max" }), expectSorted), 20);
  // Either side of where the method changes, and a size that is too slow to shrink.
  for (const length of [0, 1, 255, 256, 20_000])
    expectSorted(fc.sample(fc.noBias(time), { seed: length, numRuns: length }));
});
