// Times as a spreadsheet stores them: days since its epoch, on a clock with no zone.
import { SECONDS_PER_DAY, NANOS_PER_MILLI } from "./calendar.js";
import { partsOfClock, type TimeParts } from "./grammar.js";

/** The value of `timeUnit` for these. */
export const EXCEL = "excel";

/** Excel takes 1900 for a leap year, so this day never was, and those before it are counted from a day later. */
const FALSE_LEAP_DAY = 60;
/** The day after 9999-12-31. */
const END_OF_SERIALS = 2_958_466;
/** With this many decimals, the last is less than a second. */
const SECOND_DECIMALS = 5;
const MILLIS_PER_DAY = 1000 * SECONDS_PER_DAY;

/** `number` is as JavaScript writes it. Undefined for one that is no date. */
export function excelParts(number: string): TimeParts | undefined {
  const serial = Number(number);
  if (!(serial >= 1 && serial < END_OF_SERIALS) || Math.floor(serial) === FALSE_LEAP_DAY) return undefined;
  const total = milliseconds(number);
  const days = Math.floor(total / MILLIS_PER_DAY);
  const millis = total - days * MILLIS_PER_DAY;
  const date = { year: "1899", month: "12", day: serial < FALSE_LEAP_DAY ? "31" : "30", laterDays: `${days}` };
  return millis === 0 ? date : { ...date, ...partsOfClock(BigInt(millis) * NANOS_PER_MILLI) };
}

/** For a clock as a fraction of a day. */
export function excelClock(number: string): TimeParts | undefined {
  return Math.abs(Number(number)) <= 1 ? partsOfClock(BigInt(milliseconds(number)) * NANOS_PER_MILLI) : undefined;
}

/**
 * Excel keeps milliseconds. It saves 09:30 as .39583, which is 0.288 s less, so a whole second is taken where the
 * digits are that second, rounded.
 */
function milliseconds(number: string): number {
  const serial = Number(number);
  const decimals = /\.(\d+)$/.exec(number)?.[1]?.length ?? 0;
  const seconds = Math.round(serial * SECONDS_PER_DAY);
  const isRoundedSecond =
    decimals >= SECOND_DECIMALS && Math.abs(seconds / SECONDS_PER_DAY - serial) <= 0.5 / 10 ** decimals;
  return isRoundedSecond ? 1000 * seconds : Math.round(serial * MILLIS_PER_DAY);
}
