import { local } from "sparkflint";
import { expect, test } from "vitest";
import { expectFailure } from "./support/assertions.js";

/** For each left key, the position of the right key that it matches. */
async function matches(leftType, leftKeys, rightType, rightKeys) {
  const session = local();
  const left = session.fromRows(
    leftKeys.map((k, i) => [1e6 + i, k]),
    { schema: `time long, k ${leftType}`, timeUnit: "s" },
  );
  const right = session.fromRows(
    rightKeys.map((k, i) => [i, k, i]),
    { schema: `time long, k ${rightType}, at int`, timeUnit: "s" },
  );
  return (await left.asofJoin(right, { key: "k" }).repartition(9).toArray()).map(({ at }) => at);
}

test.each([
  ["int", [1, -1, null, 7], "long", [-1n, null, 1n, 2n ** 32n + 7n], [2, 0, 1, null]],
  ["byte", [-1, 0, null], "byte", [0, -1], [1, 0, null]],
  ["double", [-0, NaN, 0.5, null], "float", [0.5, 0, NaN], [1, 2, 0, null]],
  ["long", [2n ** 53n + 1n, 2n ** 53n, 100n, 0n], "double", [2 ** 53, 100, 1, 0], [null, 0, 1, 3]],
  ["decimal(5,2)", ["1.50", "2", "15"], "decimal(10,1)", ["2.0", "1.5"], [1, 0, null]],
  ["int", [3, 0, null, -1], "double", [NaN, -0, 3.5, 3, null], [3, 1, 4, null]],
  ["decimal(38,18)", ["0.1", "0.100000000000000001", "7"], "double", [7, 0.1, NaN], [1, null, 0]],
  [
    "decimal(22,2)",
    [`${2n ** 53n + 1n}`, `${2n ** 53n}.01`, "5"],
    "long",
    [2n ** 53n, 5n, 2n ** 53n + 1n],
    [2, null, 1],
  ],
  ["decimal(38,0)", [`${10n ** 23n}`, `${BigInt(1e23)}`], "double", [Infinity, 1e23], [null, 1]],
  ["boolean", [true, false, null], "boolean", [false, null], [null, 0, 1]],
  ["string", ["a\0", "a", "", "1234567", "12345678"], "string", ["a", "12345678", "1234567"], [null, 0, null, 2, 1]],
  ["binary", [Uint8Array.of(0), Uint8Array.of()], "binary", [Uint8Array.of()], [null, 0]],
])("%s keys %o against %s", async (leftType, leftKeys, rightType, rightKeys, expected) => {
  expect(await matches(leftType, leftKeys, rightType, rightKeys)).toEqual(expected);
});

test("long keys whose hashes collide stay apart", async () => {
  // 200,000 strings hold a few pairs with one 32-bit hash.
  const keys = Array.from({ length: 200_000 }, (_, i) => `instrument ${(i * 2654435761) % 2 ** 32}`);
  expect((await matches("string", keys, "string", keys)).filter((at, i) => at !== i)).toEqual([]);
});

test("keys that cannot be compared are an error", async () => {
  await expectFailure(
    () => matches("string", ["1"], "int", [1]),
    "TYPE_MISMATCH",
    /string on the left side and int on the right/,
    /cast/,
  );
  await expectFailure(() => matches("array<int>", [[1]], "array<int>", [[1]]), "TYPE_MISMATCH", /array<int>/);
});
