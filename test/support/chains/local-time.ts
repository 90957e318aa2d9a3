// Local clocks and the boundaries of buckets, the slow way: by reading the clock at every quarter of an hour.
import fc from "fast-check";
import { nanoseconds, positiveTicks, type TimeScale } from "./choices.js";
import { durationText } from "./code.js";
import { floorTo } from "./slow-series.js";

const QUARTER = 900_000_000_000n;
export const DAY = 96n * QUARTER;

/** Its ticks lie on quarters of an hour, as do its zone's offsets and changes. */
interface ZonedScale extends TimeScale {
  readonly zone: string;
}

function around(zone: string, change: string, quarters = 1n): ZonedScale {
  const step = quarters * QUARTER;
  return { zone, step, origin: BigInt(Date.parse(change)) * 1_000_000n - 64n * step, timeType: "timestamp" };
}

/** Clocks that go forward and back: by an hour, by half an hour, over midnight, and by a whole day. */
export const zonedScale = fc.constantFrom<TimeScale>(
  around("America/New_York", "2024-03-10T07:00Z"),
  around("America/New_York", "2024-11-03T06:00Z"),
  around("Australia/Lord_Howe", "2024-04-06T15:00Z"),
  around("Australia/Lord_Howe", "2024-10-05T15:30Z"),
  around("America/Sao_Paulo", "2018-11-04T03:00Z"),
  around("America/Sao_Paulo", "2018-02-18T02:00Z"),
  around("Asia/Kathmandu", "1985-12-31T18:30Z"),
  around("Pacific/Apia", "2011-12-30T10:00Z", 4n),
  around("Europe/London", "2024-03-31T01:00Z", 12n),
);

export function zoneOf(scale: TimeScale): string | undefined {
  return (scale as Partial<ZonedScale>).zone;
}

const formats = new Map<string, Intl.DateTimeFormat>();
const readings = new Map<string, bigint>();

/** What the zone's clock shows, in nanoseconds since it showed 1970. */
export function readingAt(time: bigint, timeZone: string | undefined): bigint {
  if (timeZone === undefined) return time;
  const second = floorTo(time, 1_000_000_000n);
  const name = `${timeZone} ${second}`;
  if (!readings.has(name)) {
    // Swedish dates are ISO 8601.
    if (!formats.has(timeZone))
      formats.set(timeZone, new Intl.DateTimeFormat("sv", { timeZone, dateStyle: "short", timeStyle: "medium" }));
    const shown = formats.get(timeZone)!.format(Number(second / 1_000_000n));
    readings.set(name, BigInt(Date.parse(`${shown.replace(" ", "T")}Z`)) * 1_000_000n);
  }
  return readings.get(name)! + (time - second);
}

/** A reading, as the UTC fields of a Date. */
export function dateOf(reading: bigint): Date {
  return new Date(Number(floorTo(reading, 1_000_000n) / 1_000_000n));
}

export function firstInstantShowing(reading: bigint, zone: string | undefined): bigint {
  if (zone === undefined) return reading;
  let time = reading - DAY;
  while (readingAt(time, zone) < reading) time += QUARTER;
  return time;
}

export interface SlowGrid {
  readonly frequency: string;
  readonly options: object;
  /** No bucket is longer by much. */
  readonly length: bigint;
  /** The last boundary at or before a time, and the first after it. */
  floor(time: bigint): bigint;
  next(time: bigint): bigint;
}

const ON_THE_CLOCK = { "30min": 2n, "1h": 4n, "90min": 6n, "2h": 8n, "6h": 24n, "12h": 48n };
const ELAPSED = { "105min": 7n, "24h": 96n };
const IN_DAYS = { "1d": 96n, "2d": 192n, "1w": 672n };
const QUARTERS_IN: Record<string, bigint> = { ...ON_THE_CLOCK, ...ELAPSED, ...IN_DAYS };

export const gridChoice = fc.record({
  ticks: positiveTicks,
  frequency: fc.constantFrom(...Object.keys(QUARTERS_IN)),
  offset: fc.constantFrom(0, 0, 1, 2, 6, 10, -3, -28, 68),
  weekStart: fc.integer({ min: 1, max: 7 }),
  align: fc.constantFrom(undefined, undefined, undefined, "elapsed"),
});
type GridChoice = typeof gridChoice extends fc.Arbitrary<infer Choice> ? Choice : never;

function elapsedGrid(length: bigint, origin: bigint): Omit<SlowGrid, "frequency" | "options"> {
  const floor = (time: bigint): bigint => floorTo(time - origin, length) + origin;
  return { length, floor, next: (time) => floor(time) + length };
}

export function slowGrid({ ticks, frequency, weekStart, align, ...chosen }: GridChoice, scale: TimeScale): SlowGrid {
  const timeZone = zoneOf(scale);
  if (timeZone === undefined) {
    const [length, offset] = [nanoseconds(ticks, scale), nanoseconds(chosen.offset, scale)];
    return { ...elapsedGrid(length, offset), frequency: `${length}ns`, options: { offset: durationText(offset) } };
  }
  const [length, offset] = [QUARTERS_IN[frequency]! * QUARTER, BigInt(chosen.offset) * QUARTER];
  const isWeekly = frequency === "1w";
  const options = { timeZone, offset: durationText(offset), align, weekStart: isWeekly ? weekStart : undefined };
  if (frequency in ELAPSED || (frequency in ON_THE_CLOCK && align === "elapsed"))
    return { ...elapsedGrid(length, firstInstantShowing(0n, timeZone) + offset), frequency, options };

  // 1970-01-05 was a Monday.
  const origin = offset + (isWeekly ? BigInt(3 + weekStart) * DAY : 0n);
  const isBoundary = (time: bigint): boolean => {
    const now = readingAt(time, timeZone);
    const latest = floorTo(now - origin, length) + origin;
    const isNewSince = (quarters: number): boolean => readingAt(time - BigInt(quarters) * QUARTER, timeZone) < latest;
    // No clock here goes back by more than an hour.
    return frequency in IN_DAYS ? [1, 2, 3, 4, 5].every(isNewSince) : latest === now || isNewSince(1);
  };
  const walk = (from: bigint, step: bigint): bigint => (isBoundary(from) ? from : walk(from + step, step));
  return {
    frequency,
    options,
    length,
    floor: (time) => walk(floorTo(time, QUARTER), -QUARTER),
    next: (time) => walk(floorTo(time, QUARTER) + QUARTER, QUARTER),
  };
}

/** The boundaries from one time to another, both included. */
export function boundariesFrom(grid: SlowGrid, first: bigint, last: bigint): bigint[] {
  const boundaries: bigint[] = [];
  for (let time = grid.next(first - 1n); time <= last; time = grid.next(time)) boundaries.push(time);
  return boundaries;
}
