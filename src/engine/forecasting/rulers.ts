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

interface DayInMonth {
  /** Since January 1970. */
  readonly month: number;
  readonly day: number;
  readonly isLast: boolean;
}

/** Numbers the months. Keys mostly share their dates, so it asks the calendar once for each. */
export class Months {
  private readonly known = new Map<number, DayInMonth>();

  /** Undefined unless all are month ends, or all are one day of the month, cut to fit. */
  ruler(days: Ruler): Ruler | undefined {
    const dates = days.marks.map((day) => this.known.get(day) ?? this.learn(day));
    const wanted = dates.every(({ isLast }) => isLast) ? 31 : dates.reduce((most, { day }) => Math.max(most, day), 1);
    if (!dates.every(({ day, isLast }) => day === wanted || isLast)) return undefined;
    return {
      marks: dates.map(({ month }) => month),
      timeOf(mark) {
        const years = Math.floor(mark / 12);
        const [year, month] = [1970 + years, 1 + mark - 12 * years];
        return days.timeOf(Math.min(epochDay(year, month, wanted), epochDay(year, month + 1, 0)));
      },
    };
  }

  private learn(days: number): DayInMonth {
    const { year, month, day } = civilDate(days);
    const date = { month: 12 * (year - 1970) + month - 1, day, isLast: civilDate(days + 1).day === 1 };
    this.known.set(days, date);
    return date;
  }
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
