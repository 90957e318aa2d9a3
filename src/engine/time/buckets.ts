import type { Wording } from "../wording.js";
import { civilDate, epochDay, floorDivide, floorModulo, NANOS_PER_DAY, THURSDAY } from "./calendar.js";
import {
  invalidDuration,
  NANOS_PER_WEEK,
  PARTS_PER_MONTH,
  type Period,
  meaningsOfCapitalM,
  readPeriod,
} from "./duration.js";
import { LocalClock } from "./local-clock.js";
import { isEmpty, smaller, type Span } from "./span.js";
import type { Zone } from "./zone.js";

/** A division of time by boundaries. A bucket runs from one boundary to the next, and is never of zero length. */
export interface Buckets {
  /** The last boundary at or before a time. */
  floor(time: bigint): bigint;
  /** The first boundary after a time. */
  next(time: bigint): bigint;
  /** How many boundaries a span holds, leaving aside those that a clock change adds or takes away. */
  countIn(within: Span): bigint;
  /** Whether a boundary can be finer than a timestamp. */
  readonly needsNanoseconds: boolean;
  /** Whether `weekStart` has a say in it. */
  readonly isWeekly?: boolean;
}

/** Where the boundaries of a frequency fall. */
export interface Alignment {
  readonly timeZone: Zone;
  readonly offset?: bigint;
  /** 1 is Monday. */
  readonly weekStart?: number | undefined;
  readonly align?: "clock" | "elapsed";
}

export type Frequency = (alignment: Alignment) => Buckets;

const MOST_MONTHS = 100_000n;

/** The first boundary at or after a time. */
export function ceiling(buckets: Buckets, time: bigint): bigint {
  return buckets.next(time - 1n);
}

export function boundariesIn(buckets: Buckets, within: Span): BigInt64Array {
  const boundaries: bigint[] = [];
  if (!isEmpty(within))
    for (let time = ceiling(buckets, within.begin); time < within.end; time = buckets.next(time)) boundaries.push(time);
  return BigInt64Array.from(boundaries);
}

/** Buckets of whole months follow a zone's calendar, counted from its January 1970. */
export function bucketsOfMonths(monthParts: bigint): Frequency {
  const months = Number(monthParts / PARTS_PER_MONTH);
  return (alignment) =>
    calendarBuckets(
      alignment,
      (index) => epochDay(1970, 1 + index * months, 1),
      (day) => monthsSince1970(day) / months,
    );
}

/**
 * `unit` is the shortest that the step was written in. Days and weeks follow a zone's calendar, and a shorter step that
 * divides a day follows its clock. Anything else is elapsed time. All count from the zone's 1970-01-01.
 */
export function bucketsOfStep(step: bigint, unit: bigint): Frequency {
  if (unit >= NANOS_PER_DAY && step % NANOS_PER_DAY === 0n)
    return bucketsOfDays(Number(step / NANOS_PER_DAY), unit === NANOS_PER_WEEK && step % NANOS_PER_WEEK === 0n);
  const dividesDay = step < NANOS_PER_DAY && NANOS_PER_DAY % step === 0n;
  return ({ timeZone, offset = 0n, align }) => {
    const clock = new LocalClock(timeZone);
    // A clock that never changes counts elapsed time, which is quicker.
    if (dividesDay && align !== "elapsed" && !timeZone.isFixed) return clockBuckets(clock, step, offset);
    return elapsedBuckets(step, clock.firstInstantFrom(0n) + offset);
  };
}

/** A duration, or a whole number of months. */
export function parseFrequency(text: string, role: Wording): Period {
  const period = readPeriod(text);
  if (!period) {
    const either = meaningsOfCapitalM(text);
    const cure = either
      ? `Write ${either.minutes} for minutes, or ${either.months} for months.`
      : 'Write a number and a unit in lower case, as in "500ms", "30s", "15min", "1h30m", "1d", "1w", "1month", "1quarter" or "1year".';
    throw invalidDuration(text, role, `, which is no frequency. ${cure}`);
  }
  const { isNegative, nanos, monthParts } = period;
  const isWholeMonths = !isNegative && nanos === 0n && monthParts % PARTS_PER_MONTH === 0n;
  if (monthParts === 0n || (isWholeMonths && monthParts <= MOST_MONTHS * PARTS_PER_MONTH)) return period;
  throw invalidDuration(
    text,
    role,
    `. Give a whole number of months from 1 to ${MOST_MONTHS} with no shorter unit, as in "18month", or days, as in "45d".`,
  );
}

function monthsSince1970(day: number): number {
  const { year, month } = civilDate(day);
  return (year - 1970) * 12 + month - 1;
}

function bucketsOfDays(days: number, isWeekly: boolean): Frequency {
  return (alignment) => {
    const origin = isWeekly ? -((THURSDAY - (alignment.weekStart ?? 1) + 7) % 7) : 0;
    const buckets = calendarBuckets(
      alignment,
      (index) => origin + index * days,
      (day) => (day - origin) / days,
    );
    return { ...buckets, isWeekly };
  };
}

function elapsedBuckets(step: bigint, origin: bigint): Buckets {
  const floor = (time: bigint): bigint => time - floorModulo(time - origin, step);
  return {
    floor,
    next: (time) => floor(time) + step,
    countIn: ({ begin, end }) => (floor(end - 1n) - floor(begin - 1n)) / step,
    needsNanoseconds: step % 1000n !== 0n || origin % 1000n !== 0n,
  };
}

/** A boundary wherever the clock reads `offset` plus a multiple of the step, or jumps over such a reading. */
function clockBuckets(clock: LocalClock, step: bigint, offset: bigint): Buckets {
  const readings = elapsedBuckets(step, offset);
  /** How long ago the clock read a boundary, if it has not changed since. */
  const sinceBoundary = (time: bigint): bigint => floorModulo(clock.readingAt(time) - offset, step);

  function startsBucket(change: bigint): boolean {
    const [left, reached] = [clock.readingAt(change - 1n) + 1n, clock.readingAt(change)];
    return readings.floor(reached) >= smaller(left, reached);
  }

  function floor(time: bigint): bigint {
    const unchanged = time - sinceBoundary(time);
    const change = clock.changesIn(unchanged, time).at(-1);
    if (change === undefined) return unchanged;
    return startsBucket(change) ? change : floor(change - 1n);
  }

  function next(time: bigint): bigint {
    const unchanged = time - sinceBoundary(time) + step;
    const [change] = clock.changesIn(time, unchanged);
    if (change === undefined) return unchanged;
    return startsBucket(change) ? change : next(change);
  }

  return {
    floor,
    next,
    countIn: ({ begin, end }) =>
      readings.countIn({ begin: clock.readingAt(begin), end: clock.readingAt(begin) + end - begin }),
    needsNanoseconds: readings.needsNanoseconds,
  };
}

/** Days are counted from 1970-01-01. `bucketOfDay` may give a fraction, which is rounded down. */
function calendarBuckets(
  { timeZone, offset = 0n }: Alignment,
  firstDay: (index: number) => number,
  bucketOfDay: (day: number) => number,
): Buckets {
  const clock = new LocalClock(timeZone);
  const startOf = (index: number): bigint => clock.firstInstantFrom(BigInt(firstDay(index)) * NANOS_PER_DAY + offset);
  /** The last bucket that starts at or before a time. That of a day which the zone skips is never the last. */
  function indexOf(time: bigint): number {
    const index = Math.floor(bucketOfDay(Number(floorDivide(clock.readingAt(time) - offset, NANOS_PER_DAY))));
    // Clocks that go back over a boundary show the old day again, within the new day's bucket.
    return startOf(index + 1) <= time ? index + 1 : index;
  }
  return {
    floor: (time) => startOf(indexOf(time)),
    next: (time) => startOf(indexOf(time) + 1),
    countIn: ({ begin, end }) => BigInt(indexOf(end - 1n) - indexOf(begin - 1n)),
    needsNanoseconds: offset % 1000n !== 0n,
  };
}
