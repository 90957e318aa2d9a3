import type { Wording } from "../wording.js";
import { civilDate, epochDay, floorDivide, NANOS_PER_DAY, NANOS_PER_SECOND, SECONDS_PER_DAY } from "./calendar.js";
import {
  invalidDuration,
  NANOS_PER_WEEK,
  PARTS_PER_MONTH,
  type Period,
  meaningsOfCapitalM,
  readPeriod,
} from "./duration.js";
import type { Zone } from "./zone.js";

/** A numbered division of time: bucket i is [startOf(i), startOf(i + 1)). A day that a zone skips is an empty one. */
export interface Buckets {
  indexOf(time: bigint): bigint;
  startOf(index: bigint): bigint;
}

/** 1970-01-01 was a Thursday. */
const FIRST_MONDAY = -3;
const MOST_MONTHS = 100_000n;

/** Buckets of whole months follow a zone's calendar, counted from its January 1970. */
export function bucketsOfMonths(monthParts: bigint): (zone: Zone) => Buckets {
  const months = Number(monthParts / PARTS_PER_MONTH);
  return (zone) =>
    calendarBuckets(
      zone,
      (index) => epochDay(1970, 1 + index * months, 1),
      (day) => monthsSince1970(day) / months,
    );
}

/**
 * `unit` is the shortest that the step was written in. Days and weeks follow a zone's calendar; anything else is elapsed
 * time. Both count from the zone's 1970-01-01.
 */
export function bucketsOfStep(step: bigint, unit: bigint): (zone: Zone) => Buckets {
  if (unit >= NANOS_PER_DAY && step % NANOS_PER_DAY === 0n) {
    const days = Number(step / NANOS_PER_DAY);
    const origin = unit === NANOS_PER_WEEK && step % NANOS_PER_WEEK === 0n ? FIRST_MONDAY : 0;
    return (zone) =>
      calendarBuckets(
        zone,
        (index) => origin + index * days,
        (day) => (day - origin) / days,
      );
  }
  return (zone) => {
    const origin = BigInt(zone.firstInstantFrom(0)) * NANOS_PER_SECOND;
    return { indexOf: (time) => floorDivide(time - origin, step), startOf: (index) => origin + index * step };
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

/** Days are counted from 1970-01-01. `bucketOfDay` may give a fraction, which is rounded down. */
function calendarBuckets(
  zone: Zone,
  firstDay: (index: number) => number,
  bucketOfDay: (day: number) => number,
): Buckets {
  const startOf = (index: bigint): bigint =>
    BigInt(zone.firstInstantFrom(firstDay(Number(index)) * SECONDS_PER_DAY)) * NANOS_PER_SECOND;
  return {
    startOf,
    indexOf(time) {
      const second = Number(floorDivide(time, NANOS_PER_SECOND));
      const localDay = Math.floor((second + zone.offsetAt(second)) / SECONDS_PER_DAY);
      const index = BigInt(Math.floor(bucketOfDay(localDay)));
      // Clocks that go back over midnight show the old day again, within the new day's bucket.
      return startOf(index + 1n) <= time ? index + 1n : index;
    },
  };
}
