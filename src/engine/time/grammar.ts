// The parts of which every written date is made, and what they mean. Three readers put them together:
//
//   text.ts       ISO 8601
//   pattern.ts    a Java pattern that the user gives
//   written.ts    whatever people and programs write, with no pattern given
//
// Where the readers differ, both rules stand here side by side. Each expression is matched without regard to case, and
// names its groups after the members of `TimeParts`.
import { epochDay, NANOS_PER_DAY, NANOS_PER_SECOND, SECONDS_PER_DAY } from "./calendar.js";
import { monthNumber } from "./month-names.js";
import { parseOffset } from "./zone.js";

/** The parts of a time, as digits. What is left out takes its lowest value. */
export interface TimeParts {
  year?: string | undefined;
  month?: string | undefined;
  day?: string | undefined;
  hour?: string | undefined;
  minute?: string | undefined;
  second?: string | undefined;
  fraction?: string | undefined;
  offset?: string | undefined;
  /** Letters or a name. An offset wins over it. */
  zone?: string | undefined;
  /** Days to add to the date, as for the hour 24. */
  laterDays?: string | undefined;
}

/** Turns the readings of a clock into instants, all in seconds since 1970. A `Zone` is one. */
export interface WallClock {
  instantAt(wall: number): number | undefined;
  firstInstantFrom(wall: number): number;
  /** For a reading in the zone that its own text names. */
  instantIn?(wall: number, zone: string): number | undefined;
}

/** Parts as they were written, of which some may be words. */
export interface WrittenParts extends TimeParts {
  monthName?: string | undefined;
  /** `a` or `p`, where `hour` is of a 12-hour clock. */
  meridiem?: string | undefined;
  quarter?: string | undefined;
  half?: string | undefined;
  /** Of ISO 8601, whose weeks begin on Monday, which is the `weekday` 1. */
  week?: string | undefined;
  weekday?: string | undefined;
  dayOfYear?: string | undefined;
}

export const FRACTION_DIGITS = String.raw`(?<fraction>\d{1,9})`;
/** Zeros past the nanoseconds lose nothing, so they may follow. */
export const FRACTION = `[.,]${FRACTION_DIGITS}0*`;
/** The start of a fraction with more digits than a timestamp holds. */
export const SUB_MICROSECOND_FRACTION = String.raw`[.,]\d{7}`;

export const MERIDIEM = "(?<meridiem>[ap])";

const UTC_NAME = "Z|UTC|GMT";
const OFFSET_MINUTES = String.raw`(?::?\d\d)?`;
/** `Z`, `+05`, `+0530` or `+05:30`. ISO 8601 gives the hours two digits. */
export const ISO_OFFSET = String.raw`(?<offset>${UTC_NAME}|[+-]\d\d${OFFSET_MINUTES})`;
/** Those, and also `+5` and `GMT+5:30`, as people and Java write them. */
export const LENIENT_OFFSET = String.raw`(?<offset>${UTC_NAME}|(?:UTC|GMT)?[+-]\d\d?${OFFSET_MINUTES})`;
/** For an offset that is thrown away, and so need not be a valid one. */
export const UNCHECKED_OFFSET = String.raw`(?:${UTC_NAME}|[+-][\d:]+)`;

/** A two-digit year is one of the hundred that begin with this one. So 99 is 2099 by one rule, and 1999 by the other. */
export const FIRST_TWO_DIGIT_YEAR = {
  /** `yy` means what it does in Java, and so in Spark. */
  inPattern: 2000,
  /** With no pattern, as in POSIX's `strptime`. */
  detected: 1969,
} as const;

type FirstYear = (typeof FIRST_TWO_DIGIT_YEAR)[keyof typeof FIRST_TWO_DIGIT_YEAR];

/** Turns words, short years, periods and other clocks into plain numbers. One that means nothing becomes NaN. */
export function resolveParts(written: WrittenParts, firstYear: FirstYear): TimeParts {
  const { day, minute, second, fraction, offset, zone, monthName, meridiem, quarter, half, week, dayOfYear } = written;
  let { year, month, hour } = written;
  let laterDays: string | undefined;
  if (year?.length === 2) year = String(fullYear(Number(year), firstYear));
  if (monthName) month = String(monthNumber(monthName) ?? NaN);
  if (quarter) month ??= String(3 * Number(quarter) - 2);
  if (half) month = String(6 * Number(half) - 5);
  if (week) laterDays = String(daysToWeek(Number(year), Number(week)) + Number(written.weekday ?? 1) - 1);
  if (dayOfYear) laterDays = String(daysToDay(Number(year), Number(dayOfYear)));
  if (meridiem) hour = String(hourOfDay(Number(hour), meridiem));
  // 24:00 ends its day. 24:30 is the next day to some programs and the same day to others, so it stays invalid.
  if (hour === "24" && ![minute, second, fraction].some((part) => Number(part ?? 0) > 0)) {
    hour = "0";
    laterDays = String(Number(laterDays ?? 0) + 1);
  }
  return { year, month, day, hour, minute, second, fraction, offset, zone, laterDays };
}

/** The clock that shows so many nanoseconds after midnight. Undefined past the next midnight. */
export function partsOfClock(nanos: bigint): TimeParts | undefined {
  if (nanos < 0n || nanos > NANOS_PER_DAY) return undefined;
  if (nanos === NANOS_PER_DAY) return { hour: "0", laterDays: "1" };
  const seconds = Number(nanos / NANOS_PER_SECOND);
  return {
    hour: `${Math.floor(seconds / 3600)}`,
    minute: `${Math.floor(seconds / 60) % 60}`,
    second: `${seconds % 60}`,
    fraction: `${nanos % NANOS_PER_SECOND}`.padStart(9, "0"),
  };
}

/** From January 1 to the Monday of an ISO week. A week belongs to the year of its Thursday. */
function daysToWeek(year: number, week: number): number {
  // 1970-01-01 was a Thursday.
  const toFirstThursday = ((-epochDay(year, 1, 1) % 7) + 7) % 7;
  return daysToDay(year, toFirstThursday + 7 * (week - 1) + 1) - 3;
}

function daysToDay(year: number, dayOfYear: number): number {
  return dayOfYear >= 1 && epochDay(year, 1, dayOfYear) < epochDay(year + 1, 1, 1) ? dayOfYear - 1 : NaN;
}

function fullYear(lastDigits: number, firstYear: number): number {
  const inSameCentury = firstYear - (firstYear % 100) + lastDigits;
  return inSameCentury < firstYear ? inSameCentury + 100 : inSameCentury;
}

function hourOfDay(hour: number, meridiem: string): number {
  if (!(hour >= 1 && hour <= 12)) return NaN;
  return (hour % 12) + (meridiem.toLowerCase() === "p" ? 12 : 0);
}

/** The seconds from 1970-01-01 00:00 to this reading of a clock. NaN for one that no clock shows, such as February 30. */
export function wallSeconds(
  year: number,
  month: number,
  day: number,
  hour: number,
  minute: number,
  second: number,
): number {
  if (!(month >= 1 && month <= 12 && day >= 1 && hour <= 23 && minute <= 59 && second <= 59)) return NaN;
  const days = epochDay(year, month, day);
  if (day > 28 && days >= epochDay(year, month + 1, 1)) return NaN;
  return days * SECONDS_PER_DAY + hour * 3600 + minute * 60 + second;
}

/** Nanoseconds. Undefined where the parts name no time: February 30, or a time that the zone's clocks skip. */
export function instantFromParts(parts: TimeParts, clock: WallClock): bigint | undefined {
  const reading = wallSeconds(
    Number(parts.year ?? 1970),
    Number(parts.month ?? 1),
    Number(parts.day ?? 1),
    Number(parts.hour ?? 0),
    Number(parts.minute ?? 0),
    Number(parts.second ?? 0),
  );
  const wall = reading + Number(parts.laterDays ?? 0) * SECONDS_PER_DAY;
  const seconds = Number.isNaN(wall) ? undefined : secondsSinceEpoch(wall, parts, clock);
  if (seconds === undefined) return undefined;
  const nanos = parts.fraction ? BigInt(parts.fraction.padEnd(9, "0")) : 0n;
  return BigInt(seconds) * NANOS_PER_SECOND + nanos;
}

function secondsSinceEpoch(wall: number, { offset, zone, hour }: TimeParts, clock: WallClock): number | undefined {
  const written = offset ?? zone;
  if (written !== undefined) {
    const east = parseOffset(written);
    if (east !== undefined) return wall - east;
    return offset === undefined ? clock.instantIn?.(wall, written) : undefined;
  }
  // A date alone means the start of that day, also where the zone's clocks skip its midnight.
  return hour === undefined ? clock.firstInstantFrom(wall) : clock.instantAt(wall);
}
