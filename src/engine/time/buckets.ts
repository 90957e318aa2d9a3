import { type Parameter, positiveDuration } from "../plan/parameters.js";
import { civilDate, epochDay, floorDivide, NANOS_PER_SECOND, SECONDS_PER_DAY } from "./calendar.js";
import type { Zone } from "./zone.js";

/** A numbered division of time: bucket i is [startOf(i), startOf(i + 1)). A day that a zone skips is an empty one. */
export interface Buckets {
  indexOf(time: bigint): bigint;
  startOf(index: bigint): bigint;
}

/** Each calendar unit in days or in months. */
const CALENDAR_UNITS: readonly (readonly [RegExp, "days" | "weeks" | "months", number])[] = [
  [/^(\d+)(?:d|days?)$|^P(\d+)D$/, "days", 1],
  [/^(\d+)(?:w|weeks?)$|^P(\d+)W$/, "weeks", 7],
  [/^(\d+)(?:mo|months?)$|^P(\d+)M$/, "months", 1],
  [/^(\d+)(?:q|quarters?)$/, "months", 3],
  [/^(\d+)(?:y|years?)$|^P(\d+)Y$/, "months", 12],
];

/** 1970-01-01 was a Thursday. */
const FIRST_MONDAY = -3;
const MOST_UNITS = 100_000;

/** Whole days and longer follow a zone's calendar; anything else is elapsed time. Both count from its 1970-01-01. */
export const frequency: Parameter<(zone: Zone) => Buckets> = (value, role) => {
  for (const [form, unit, size] of CALENDAR_UNITS) {
    const match = typeof value === "string" ? form.exec(value.replace(/\s/g, "")) : null;
    const step = Number(match?.[1] ?? match?.[2]) * size;
    if (!(step >= 1 && step <= MOST_UNITS)) continue;
    if (unit === "months")
      return (zone) =>
        calendarBuckets(
          zone,
          (index) => epochDay(1970, 1 + index * step, 1),
          (day) => monthOf(day) / step,
        );
    const origin = unit === "weeks" ? FIRST_MONDAY : 0;
    return (zone) =>
      calendarBuckets(
        zone,
        (index) => origin + index * step,
        (day) => (day - origin) / step,
      );
  }
  const step = positiveDuration(value, role);
  return (zone) => {
    const origin = BigInt(zone.firstInstantFrom(0)) * NANOS_PER_SECOND;
    return { indexOf: (time) => floorDivide(time - origin, step), startOf: (index) => origin + index * step };
  };
};

function monthOf(day: number): number {
  const { year, month } = civilDate(day);
  return (year - 1970) * 12 + month - 1;
}

function calendarBuckets(
  zone: Zone,
  firstDayOf: (index: number) => number,
  positionOf: (day: number) => number,
): Buckets {
  const startOf = (index: bigint): bigint =>
    BigInt(zone.firstInstantFrom(firstDayOf(Number(index)) * SECONDS_PER_DAY)) * NANOS_PER_SECOND;
  return {
    startOf,
    indexOf(time) {
      const second = Number(floorDivide(time, NANOS_PER_SECOND));
      const index = BigInt(Math.floor(positionOf(Math.floor((second + zone.offsetAt(second)) / SECONDS_PER_DAY))));
      // Clocks that go back over midnight show the old day again, within the new day's bucket.
      return startOf(index + 1n) <= time ? index + 1n : index;
    },
  };
}
