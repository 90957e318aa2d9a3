import { expect, test } from "vitest";
import { timeOrder } from "../src/engine/columns/sort.js";
import { seeded } from "./support/random.js";

const wide = (random) => BigInt.asIntN(64, (BigInt(random.below(2 ** 32)) << 32n) | BigInt(random.below(2 ** 32)));

test.each([
  ["the whole range", wide],
  ["few distinct times", (random) => BigInt(random.below(5) - 2)],
  ["clusters far apart", (random) => BigInt(random.below(3) - 1) * 2n ** 62n + BigInt(random.below(3000))],
  ["every magnitude", (random) => wide(random) >> BigInt(random.below(64))],
])("sorting is stable over %s", (_, timeOf) => {
  for (const length of [0, 1, 2, 30, 255, 256, 20_000]) {
    const random = seeded(length);
    const times = BigInt64Array.from({ length }, () => timeOf(random));
    const expected = [...times.keys()].sort((a, b) => (times[a] < times[b] ? -1 : times[a] > times[b] ? 1 : 0));
    expect([...timeOrder(new Int32Array(times.buffer))]).toEqual(expected);
  }
});
