import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import fc from "fast-check";

function wholeNumberIn(variable: string, otherwise: number): number {
  const text = process.env[variable];
  if (text === undefined) return otherwise;
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`${variable} must be a whole number above 0, and is "${text}".`);
  return Number(text);
}

const SEED = wholeNumberIn("PROPERTY_SEED", 1);
/** Multiplies every property's number of runs. */
const EFFORT = wholeNumberIn("PROPERTY_EFFORT", 1);

/** A test's time limit in milliseconds, with room to shrink a failure. */
export const PROPERTY_TIMEOUT = 300_000 * EFFORT;

/** Checks a property on `runs` seeded cases. A failure is shrunk. Tests that share an arbitrary differ by `salt`. */
export async function holds<Values>(
  property: fc.IPropertyWithHooks<Values> | fc.IAsyncPropertyWithHooks<Values>,
  runs: number,
  salt = 0,
): Promise<void> {
  // Vitest gives up on a worker that does not answer for a minute.
  await yieldToEventLoop();
  if (property.isAsync()) property.beforeEach(() => yieldToEventLoop());
  await fc.assert(property, { seed: 1000 * SEED + salt, numRuns: runs * EFFORT, includeErrorInReport: true });
}
