// Times as people and spreadsheets write them, where no pattern is given.
import {
  FIRST_TWO_DIGIT_YEAR,
  FRACTION,
  LENIENT_OFFSET,
  MERIDIEM,
  MONTH_NAME,
  monthNumber,
  resolveParts,
  type TimeParts,
} from "../../engine/time/grammar.js";
import { LONGEST_VALUE } from "./limits.js";

export interface WrittenTime extends TimeParts {
  /** The day and the month as they were written, where the form does not tell which is which. */
  dayAndMonth?: readonly [first: string, second: string];
  /** It has three short numbers, as `13/01/24` does, of which the first could also be the year. */
  mayStartWithYear?: boolean;
}

// No two runs of spaces may meet in these forms: the search would try every way to share the spaces between them.
const WEEKDAY = String.raw`(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +`;
const DAY = String.raw`(?<day>\d\d?)(?:st|nd|rd|th)?`;
const MONTH = String.raw`${MONTH_NAME}\.?`;
const YEAR = String.raw`(?<year>\d{4}|\d\d)`;
const MINUTES_AND_SECONDS = String.raw`:(?<minute>\d\d)(?::(?<second>\d\d)(?:${FRACTION})?)?`;
/** The minutes may be left out only before am or pm. */
const CLOCK = String.raw`(?<hour>\d\d?)(?:${MINUTES_AND_SECONDS}|(?=\s*[ap]))(?:\s*${MERIDIEM}\.?m\.?)?`;
const TIME_OF_DAY = String.raw`(?:T|_|,?\s+(?:at )?)${CLOCK}\s*${LENIENT_OFFSET}?`;

const DATES = [
  String.raw`(?<year>\d{4})(?<mark>[-/.])(?<month>\d\d?)\k<mark>(?<day>\d\d?)`, // 2024/01/13
  String.raw`(?<year>(?:1[89]|2[01])\d\d)(?<month>0[1-9]|1[0-2])(?<day>[0-3]\d)`, // 20240113
  String.raw`(?<first>\d\d?)(?<mark>[-/.]) ?(?<next>\d\d?)\k<mark> ?${YEAR}`, // 13.01.2024, 1/13/24
  String.raw`${DAY}[-/. ]*${MONTH}[-/, ]*${YEAR}`, // 13-Jan-24
  String.raw`${MONTH}[-/ ]+${DAY}[-/, ]+${YEAR}`, // January 13th, 2024
  String.raw`(?<year>\d{4})[-/ ]${MONTH}[-/ ]${DAY}`, // 2024 Jan 13
  String.raw`${MONTH}[- ](?<year>\d{4})`, // Jan 2024
  String.raw`(?<year>\d{4})-(?<month>\d\d)`, // 2024-01
];
const FORMS = DATES.map((date) => new RegExp(`^(?:${WEEKDAY})?${date}(?:${TIME_OF_DAY})?$`, "i"));

/** The start of ISO 8601. Of its clocks, the forms above leave out those with no colons, such as `T220500`. */
export const ISO_START = /^\d{4}-?\d\d-?\d\dT/;

/** Undefined for text that has the form of no time. The parts may still name none, as February 30 does. */
export function writtenTime(text: string): WrittenTime | undefined {
  if (text.length > LONGEST_VALUE) return undefined;
  for (const form of FORMS) {
    const groups = form.exec(text)?.groups;
    if (groups) return fromGroups(groups);
  }
  return undefined;
}

function fromGroups(groups: Readonly<Record<string, string | undefined>>): WrittenTime | undefined {
  const { monthName, first, next, mark, year } = groups;
  if (monthName && monthNumber(monthName) === undefined) return undefined;
  const time: WrittenTime = resolveParts(groups, FIRST_TWO_DIGIT_YEAR.detected);
  if (first) {
    time.dayAndMonth = [first, next!];
    // With dots, the year is taken to come last.
    time.mayStartWithYear =
      mark !== "." && first.length === 2 && Number(next) <= 12 && year!.length === 2 && Number(year) <= 31;
  }
  return time;
}
