// The ways to count one key's times: in months, in days or in business days. Each keeps the local time of day.
import { civilDate, epochDay, floorDivide, NANOS_PER_DAY, weekdayOf } from "../time/calendar.js";
import type { LocalClock } from "../time/local-clock.js";
import { countBefore } from "../time/span.js";

export interface Ruler {
  /** For each row, its whole number of units. They ascend. */
  readonly marks: readonly number[];
  timeOf(mark: number): bigint;
}

const FRIDAY = 5;
/** 1970-01-01 was three days after a Monday. */
const SINCE_MONDAY = 3;

/** Undefined unless the times have one time of day, and dates that differ. */
export function dayRuler(times: BigInt64Array, clock: LocalClock): Ruler | undefined {
  const days: number[] = [];
  const clockTimes: bigint[] = [];
  for (const time of times) {
    const reading = clock.readingAt(time);
    const day = floorDivide(reading, NANOS_PER_DAY);
    if (days.at(-1)! >= Number(day)) return undefined;
    days.push(Number(day));
    clockTimes.push(reading - day * NANOS_PER_DAY);
  }
  const readingOn = (day: number, clockTime: bigint): bigint => BigInt(day) * NANOS_PER_DAY + clockTime;
  // The first row may itself stand in for a time that was skipped.
  const shared = clockTimes
    .slice(0, 2)
    .find((wanted) =>
      clockTimes.every(
        (own, row) => own === wanted || standsForSkipped(times[row]!, readingOn(days[row]!, wanted), clock),
      ),
    );
  return shared === undefined
    ? undefined
    : { marks: days, timeOf: (day) => clock.firstInstantFrom(readingOn(day, shared)) };
}

/** Programs put a reading that the clock skips at the end of the gap, or where the old offset would. */
function standsForSkipped(time: bigint, reading: bigint, clock: LocalClock): boolean {
  const afterGap = clock.firstInstantFrom(reading);
  if (clock.readingAt(afterGap) === reading) return false;
  return time === afterGap || time === reading - (clock.readingAt(afterGap - 1n) - (afterGap - 1n));
}

/** Undefined unless all are month ends, or all are one day of the month, cut to fit. */
export function monthRuler(days: Ruler): Ruler | undefined {
  const dates = days.marks.map(civilDate);
  const isMonthEnd = (day: number): boolean => civilDate(day + 1).day === 1;
  const wanted = days.marks.every(isMonthEnd) ? 31 : dates.reduce((most, { day }) => Math.max(most, day), 1);
  if (!dates.every(({ day }, row) => day === wanted || isMonthEnd(days.marks[row]!))) return undefined;
  return {
    marks: dates.map(({ year, month }) => 12 * (year - 1970) + month - 1),
    timeOf: (month) => days.timeOf(Math.min(epochDay(1970, month + 1, wanted), epochDay(1970, month + 2, 0))),
  };
}

function isWeekday(day: number): boolean {
  return weekdayOf(day) <= FRIDAY;
}

/** Whether the days span a weekend, and avoid every one. */
export function skipsWeekends({ marks }: Ruler): boolean {
  return marks.every(isWeekday) && weekdayOf(marks[0]!) + marks.at(-1)! - marks[0]! > FRIDAY;
}

/** Numbers the days from Monday to Friday that are no holidays. */
export class BusinessDays {
  /** Their numbers among all weekdays, ascending. */
  private readonly holidays: readonly number[];

  constructor(holidays: readonly number[]) {
    this.holidays = [...new Set(holidays.filter(isWeekday).map(weekdayNumber))].sort((a, b) => a - b);
  }

  /** Undefined unless each of the days is one. */
  ruler(days: Ruler): Ruler | undefined {
    const { holidays } = this;
    const marks: number[] = [];
    for (const day of days.marks) {
      const number = weekdayNumber(day);
      const passed = countBefore(holidays, number);
      if (!isWeekday(day) || holidays[passed] === number) return undefined;
      marks.push(number - passed);
    }
    return { marks, timeOf: (mark) => days.timeOf(this.dayOf(mark)) };
  }

  private dayOf(mark: number): number {
    const number = this.holidays.reduce((reached, holiday) => (holiday <= reached ? reached + 1 : reached), mark);
    const weeks = Math.floor(number / 5);
    return number + 2 * weeks - SINCE_MONDAY;
  }
}

function weekdayNumber(day: number): number {
  return day + SINCE_MONDAY - 2 * Math.floor((day + SINCE_MONDAY) / 7);
}
