// A choice is plain data that fits any input, so that steps can be dropped and simplified while a failure shrinks.
import fc from "fast-check";
import { call, durationText } from "./code.js";
import type { Column, SlowSeries } from "./slow-series.js";

/** A source's rows lie on the ticks 0 to 99. */
export const TICKS = 100;

export interface TimeScale {
  /** The time of tick 0. */
  readonly origin: bigint;
  /** The nanoseconds between two ticks. */
  readonly step: bigint;
  readonly timeType: "long" | "timestamp";
  /** The times are so near the ends of a long that no operator may move them. */
  readonly atLimit?: boolean;
}

/** Around 1970, beyond 2^53, as timestamps, and at both ends of a long. */
export const timeScale: fc.Arbitrary<TimeScale> = fc.oneof(
  {
    weight: 5,
    arbitrary: fc.constantFrom<TimeScale>(
      { origin: 0n, step: 1n, timeType: "long" },
      { origin: -40n, step: 1n, timeType: "long" },
      { origin: 1_700_000_000_000_000_000n, step: 1_000_000_007n, timeType: "long" },
      { origin: -70_000_000_000n, step: 1_000_000_000n, timeType: "timestamp" },
    ),
  },
  {
    weight: 1,
    arbitrary: fc.constantFrom<TimeScale>(
      { origin: -(2n ** 63n), step: 2n ** 56n + 1n, timeType: "long", atLimit: true },
      { origin: 2n ** 63n - 100n, step: 1n, timeType: "long", atLimit: true },
    ),
  },
);

/** Lengths in ticks, from much shorter than a range to longer than the data. */
export const timeOf = (at: number, scale: TimeScale): bigint => scale.origin + nanoseconds(at, scale);

export const positiveTicks = fc.constantFrom(1, 2, 3, 7, 15, 40, 70, 127);
export const ticks = fc.oneof({ weight: 1, arbitrary: fc.constant(0) }, { weight: 7, arbitrary: positiveTicks });
export const optionalTicks = fc.option(ticks, { nil: undefined, freq: 3 });

export function nanoseconds(length: number, scale: TimeScale): bigint;
export function nanoseconds(length: number | undefined, scale: TimeScale): bigint | undefined;
export function nanoseconds(length: number | undefined, { step }: TimeScale): bigint | undefined {
  return length === undefined ? undefined : BigInt(length) * step;
}

/** A place in a list. Those below 0 count from the end, where the latest results are. */
export const place = fc.constantFrom(0, 1, 2, 3, 4, 5, -1, -1, -1, -2, -3);

export function pick<Item>(items: readonly Item[], chosen: number): Item | undefined {
  return items.at(chosen % items.length);
}

export function pickSeveral<Item>(items: readonly Item[], chosen: readonly number[]): Item[] {
  return items.length === 0 ? [] : [...new Set(chosen.map((one) => pick(items, one)!))];
}

const LATEST = "the latest column that can be a key";

export const keyChoice = fc.constantFrom<string[]>([], [], ["k"], ["k"], ["life"], ["k", "life"], ["tag"], [LATEST]);

/** Those of the chosen columns that every input has. */
export function keyFor(chosen: readonly string[], ...inputs: SlowSeries[]): string[] {
  const kind = ({ type }: Column): string => (type === "long" ? "int" : type);
  const usable = inputs[0]!.columns
    .filter((column) => ["string", "int"].includes(kind(column)))
    .filter((column) =>
      inputs.every(({ columns }) =>
        columns.some((other) => other.name === column.name && kind(other) === kind(column)),
      ),
    )
    .map(({ name }) => name);
  return chosen.includes(LATEST) ? usable.slice(-1) : chosen.filter((name) => usable.includes(name));
}

type Closed = "both" | "left" | "right" | "none" | undefined;

const closed = fc.constantFrom<Closed>(undefined, undefined, "both", "left", "right", "none");

export type WindowChoice =
  | { kind: "inPast" | "inFuture"; length: number; closed?: Closed }
  | { kind: "around"; before: number; after: number; closed?: Closed }
  | { kind: "pastRows" | "futureRows"; count: number };

export const windowChoice: fc.Arbitrary<WindowChoice> = fc.oneof(
  { weight: 3, arbitrary: fc.record({ kind: fc.constantFrom("inPast", "inFuture"), length: ticks, closed }) },
  { weight: 1, arbitrary: fc.record({ kind: fc.constant("around"), before: ticks, after: ticks, closed }) },
  {
    weight: 3,
    arbitrary: fc.record({
      kind: fc.constantFrom("pastRows", "futureRows"),
      count: fc.constantFrom(1, 2, 3, 8, 20, 45, 90, 500),
    }),
  },
);

export function windowCode(window: WindowChoice, scale: TimeScale): string {
  const text = (length: number): string => durationText(nanoseconds(length, scale))!;
  if ("count" in window) return call("w", window.kind, window.count);
  const options = window.closed ? [{ closed: window.closed }] : [];
  if ("length" in window) return call("w", window.kind, text(window.length), ...options);
  return call("w", "around", text(window.before), text(window.after), ...options);
}
