import { SparkflintError } from "sparkflint";
import { expect } from "vitest";

/** `actual` with every number that is close to its counterpart replaced by it, so that a diff shows real differences. */
function snapped(actual, expected, rtol) {
  if (typeof actual === "number" && typeof expected === "number") {
    return Number.isFinite(expected) && Math.abs(actual - expected) <= rtol * Math.abs(expected) + 1e-12
      ? expected
      : actual;
  }
  if (Array.isArray(actual) && Array.isArray(expected))
    return actual.map((item, i) => snapped(item, expected[i], rtol));
  if (actual?.constructor !== Object || expected?.constructor !== Object) return actual;
  return Object.fromEntries(
    Object.entries(actual).map(([name, value]) => [name, snapped(value, expected[name], rtol)]),
  );
}

export function expectClose(actual, expected, rtol = 1e-9, message = undefined) {
  expect(snapped(actual, expected, rtol), message).toEqual(expected);
}

/** Runs `action`, which must fail with one of our errors whose message matches every pattern and has no JVM stack. */
export async function expectFailure(action, code, ...patterns) {
  const error = await (async () => action())().then(
    () => expect.unreachable(`expected ${code}`),
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(SparkflintError);
  expect(error.code, error.message).toBe(code);
  for (const pattern of patterns) expect(error.message).toMatch(pattern);
  expect(error.message).not.toMatch(/\tat |\.scala:\d|\.java:\d/);
  return error;
}
