// The forms in which people and programs write a time. Each has a name, by which `describe` tells of it.
import { FRACTION, LENIENT_OFFSET, MERIDIEM } from "./grammar.js";
import { MONTH_NAME } from "./month-names.js";

export interface Form {
  readonly name: string;
  readonly expression: RegExp;
}

// No two runs of spaces may meet in these forms: the search would try every way to share the spaces between them.
const WEEKDAY = String.raw`(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?`;
const DAY = String.raw`(?<day>\d\d?)(?:st|nd|rd|th)?`;
const MONTH = String.raw`${MONTH_NAME}\.?`;
const YEAR = String.raw`(?<year>\d{4}|\d\d)`;
const FULL_YEAR = String.raw`(?<year>\d{4})`;
const MINUTES_AND_SECONDS = String.raw`:(?<minute>\d\d)(?::(?<second>\d\d)(?:${FRACTION})?)?`;
const AM_OR_PM = String.raw`(?:\s*${MERIDIEM}(?:\. ?)?m\.?)?`;
/** The minutes may be left out only before am or pm. */
const CLOCK = String.raw`(?<hour>\d\d?)(?:${MINUTES_AND_SECONDS}|(?=\s*[ap](?:\. ?)?m))${AM_OR_PM}`;
const OFFSET = String.raw`\s*${LENIENT_OFFSET}?`;

const YEAR_FIRST = String.raw`${FULL_YEAR}(?<mark>[-/.])(?<month>\d\d?)\k<mark>(?<day>\d\d?)`; // 2024/01/13
const COMPACT_DATE = String.raw`(?<year>(?:1[89]|2[01])\d\d)(?<month>0[1-9]|1[0-2])(?<day>[0-3]\d)`; // 20240113
const WHOLE_DATES = [
  YEAR_FIRST,
  COMPACT_DATE,
  String.raw`(?<first>\d\d?)(?<mark>[-/.]) ?(?<next>\d\d?)\k<mark> ?${YEAR}`, // 13.01.2024, 1/13/24
  String.raw`${DAY}[-/. ]*${MONTH}[-/, ]*${YEAR}`, // 13-Jan-24
  String.raw`${MONTH}[-/ ]+${DAY}[-/, ]+${YEAR}`, // January 13th, 2024
  String.raw`${FULL_YEAR}[-/ ]${MONTH}[-/ ]${DAY}`, // 2024 Jan 13
];
const MONTHS = [String.raw`${MONTH}[- ]${FULL_YEAR}`, String.raw`${FULL_YEAR}-(?<month>\d\d)`]; // Jan 2024, 2024-01

/** 0930, 093000, 093000.25 and 093000250. */
const COMPACT_CLOCK = String.raw`(?<hour>\d\d)(?<minute>\d\d)(?:(?<second>\d\d)(?:(?:[.,]|(?=\d{3}$))(?<fraction>\d{1,9}))?)?`;

function clockWith(marks: string): string {
  return String.raw`(?<hour>\d\d?)(?<apart>${marks})(?<minute>\d\d)\k<apart>(?<second>\d\d)(?:${FRACTION})?${AM_OR_PM}`;
}

/** SQL Server and some loggers put a colon before the milliseconds. */
const CLOCK_WITH_MILLISECONDS = String.raw`(?<hour>\d\d?):(?<minute>\d\d):(?<second>\d\d):(?<fraction>\d{3})${AM_OR_PM}`;
const CLOCK_WITH_H = String.raw`(?<hour>\d\d?)h(?<minute>\d\d)`;
const UNIX_ENDING = String.raw` +${CLOCK}(?: +(?<zone>[a-z]{2,4}|GMT[+-]\d\d:\d\d|[+-]\d\d(?:\d\d)?))? +${FULL_YEAR}`;

function forms(name: string, ...sources: string[]): Form[] {
  return sources.map((source) => ({ name, expression: new RegExp(`^${source}$`, "i") }));
}

/** What a person or a spreadsheet writes. Nothing else looks like these, so they show which column is the time. */
export const PLAIN_FORMS = forms(
  "plain",
  ...[...WHOLE_DATES, ...MONTHS].map(
    (date) => String.raw`${WEEKDAY}${date}(?:(?:T|_|,?\s+(?:at )?)${CLOCK}${OFFSET})?`,
  ),
);

export const OTHER_FORMS: readonly Form[] = [
  // 2024.01.22D09:30:00.123000000, 2024.01m
  ...forms("kdb+", `${YEAR_FIRST}D${CLOCK}`, String.raw`${FULL_YEAR}\.(?<month>\d\d)m`),
  // 20240122-09:30:00.123
  ...forms("FIX", `${COMPACT_DATE}-${CLOCK}${OFFSET}`),
  // 22/Jan/2024:09:30:00 +0100
  ...forms("web log", `${DAY}[-/]${MONTH}[-/]${FULL_YEAR}:${CLOCK}${OFFSET}`),
  // 22JAN24:09:30:00
  ...forms("SAS", `${DAY}${MONTH_NAME}${YEAR}:${CLOCK}`),
  // Mon Jan 22 09:30:00 CET 2024
  ...forms("Unix date", `${WEEKDAY}${MONTH} +${DAY}${UNIX_ENDING}`, `${WEEKDAY}${DAY} ${MONTH}${UNIX_ENDING}`),
  // 20240122 093000, 20240122;093000, 20240122:0930, 20240122093000Z
  ...forms(
    "clock without colons",
    `${COMPACT_DATE}[-_:; T]${COMPACT_CLOCK}${OFFSET}`,
    `${COMPACT_DATE}${COMPACT_CLOCK} ?${LENIENT_OFFSET}`,
    `${YEAR_FIRST}[_; T]${COMPACT_CLOCK}${OFFSET}`,
  ),
  // 22-JAN-24 09.30.00.123456 AM, 2024-01-22-09.30.00, 2024-01-22_09-30-00
  ...forms("clock with dots or dashes", ...WHOLE_DATES.map((date) => `${date}[-_ T]${clockWith("[-.]")}${OFFSET}`)),
  // 2024-01-22;09:30, 2024/01/22-09:30:00. With no seconds, what follows a dash may be an offset.
  ...forms(
    "other mark before the clock",
    ...WHOLE_DATES.map((date) => String.raw`${date}(?:; ?|-(?=\d\d:\d\d:))${CLOCK}${OFFSET}`),
  ),
  // 22/01/2024 09h30
  ...forms("clock with an h", ...WHOLE_DATES.map((date) => `${date} ${CLOCK_WITH_H}`)),
  ...forms("colon before milliseconds", ...WHOLE_DATES.map((date) => `${date} +${CLOCK_WITH_MILLISECONDS}`)),
  // 2024:01:22 09:30:00
  ...forms("Exif", String.raw`${FULL_YEAR}:(?<month>\d\d):(?<day>\d\d) ${CLOCK}${OFFSET}`),
  ...forms(
    "East Asian date",
    String.raw`${FULL_YEAR}[年년] ?(?<month>\d\d?)[月월](?: ?(?<day>\d\d?)[日일](?: ?${CLOCK})?)?`,
  ),
  // 2024-Q2, Q2 2024, 2Q24. Nordic offices write K, and French ones T.
  ...forms(
    "quarter",
    `${FULL_YEAR}[-/:._ ]?(?:[QKT]|Qtr ?|Quarter )(?<quarter>[1-4])`,
    `${FULL_YEAR}[-/. ](?<quarter>[1-4])(?:Q|/4)`,
    `(?:[KT]|Qtr ?|Quarter )(?<quarter>[1-4])[-/ ]${FULL_YEAR}`,
    `Q(?<quarter>[1-4])[-/' ]?${YEAR}`,
    `(?<quarter>[1-4])Q[-/' ]?${YEAR}`,
  ),
  // 2024-S2, 2024H2
  ...forms("half year", `${FULL_YEAR}[- ]?[HS](?<half>[12])`, `[HS](?<half>[12])[-/ ]${FULL_YEAR}`),
  // 2024M01, 2024M01D22, 2024 JAN, 01/2024
  ...forms(
    "month",
    String.raw`${FULL_YEAR}[- ]?M(?<month>\d\d?)(?:D(?<day>\d\d))?`,
    `${FULL_YEAR}[-/ ]?${MONTH}`,
    `${MONTH}/?${FULL_YEAR}`,
    String.raw`${FULL_YEAR}/(?<month>\d\d)`,
    String.raw`(?<month>\d\d?)[-/]${FULL_YEAR}`,
  ),
  // 2024-W04, 2024-W04-1
  ...forms("ISO week", String.raw`${FULL_YEAR}[- ]?W(?<week>\d\d|\d$)(?:-?(?<weekday>[1-7]))?`),
  // 2024-022
  ...forms("day of the year", String.raw`${FULL_YEAR}-(?<dayOfYear>\d{3})(?:[T ]${CLOCK}${OFFSET})?`),
];

/** The day on which Excel, Access, SQL Server and pandas put a clock that has no date. */
const NO_DATE = String.raw`(?:1899-12-3[01]|1900-01-01|12/3[01]/1899|3[01][./]12[./]1899|0?[01][./]0?[01][./]1900)`;
export const ON_NO_DATE = "clock on a stand-in date";

/** A clock with no date. kdb+ and pandas write it as a length of time since midnight. */
export const CLOCK_FORMS = [
  ...forms(
    "clock",
    `(?:0D|0 days )?${CLOCK}(?: Uhr| ?h|${OFFSET})`,
    clockWith("[.]"),
    CLOCK_WITH_MILLISECONDS,
    CLOCK_WITH_H,
  ),
  ...forms(ON_NO_DATE, `${NO_DATE}[ T]${CLOCK}`),
];

export const COMPACT_CLOCK_FORMS = forms("clock without colons", COMPACT_CLOCK);

interface Wrapping extends Form {
  /** From the expression's groups. By default the first of them. */
  readonly bare?: (first: string, second: string) => string;
}

/** What programs put around a time, or write in a way of their own. */
export const WRAPPINGS: readonly Wrapping[] = [
  { name: "brackets", expression: /^\[(.*)\]$/ },
  { name: "Go", expression: /() m=[+-][\d.]+$/ },
  { name: "JavaScript", expression: /(GMT[+-]\d{4}) \((?:[^()]|\([^()]*\))+\)$/ },
  { name: "Kibana", expression: /( )@ / },
  {
    // Its milliseconds are since 1970 in UTC, whatever offset follows them.
    name: ".NET",
    expression: /^\/Date\((-?\d{1,14})(?:[+-]\d{4})?\)\/$/,
    bare: (millis) => new Date(Number(millis)).toISOString(),
  },
  {
    name: "East Asian clock",
    expression: /(上午|午前|오전|下午|午後|오후) ?([\d:]+)$/,
    bare: (half, clock) => `${clock} ${/上|前|전/.test(half) ? "AM" : "PM"}`,
  },
];

/** An offset, letters or a name, as a regular expression. */
export const ZONE = [
  String.raw`(?:UTC|GMT)[+-]\d\d?(?::?\d\d)?`,
  String.raw`(?![ap]m )(?:[a-z]+ ){1,3}time`,
  String.raw`[a-z][a-z\d]*(?:/[\w+-]+){0,2}`,
  String.raw`[+-]\d\d(?:\d\d)?`,
].join("|");
/** A zone at the end of a time, also in brackets. */
export const ZONE_AT_END = new RegExp(
  String.raw`^(?<time>.*?\d.*?)(?: +|(?<=\d)(?=[a-z]{3,4}$)| ?[[(])(?<zone>${ZONE})[\])]?$`,
  "i",
);
