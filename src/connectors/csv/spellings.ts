// How people write numbers, missing values and times.
import type { TimeParts } from "../../engine/time/text.js";
import { LONGEST_VALUE } from "./limits.js";

export type Decimal = "." | ",";

/** Missing in any column, unless the option `nullValue` says otherwise. */
export const NULL_WORDS = ["NA", "N/A", "n/a", "#N/A", "null", "NULL", "NaN", "nan"];
/** Missing in a column that is not text. */
export const NO_VALUE = /^(|#?n\/?a|nan|nat|null|none|<na>|\\N|[-–—])$/i;
/** A spreadsheet would run text that starts so. An apostrophe before it, or before a word for null, makes it plain text. */
export const NEEDS_ESCAPE = new RegExp(`^'*(?:[=+\\-@\\t\\r]|(?:${NULL_WORDS.join("|")})$)`);
/** May be read as a number, a time or a boolean. Leading zeros alone keep digits text. */
export const LOOKS_TYPED = /^(?!0\d+$)(?:[-+−(]?[\d.,]|(?:[-+]?inf(?:inity)?|true|false)$)/i;
/** Text that reads back the same only in quotes. Java's patterns accept it too. */
export const NEEDS_QUOTES = new RegExp(`${LOOKS_TYPED.source}|${NO_VALUE.source}|^[\\x00- ]|[\\x00- ]$`, "i");

const NUMBER_FORMS = {
  ".": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:([,'’\s])\d{3})(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i,
  ",": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:([.'’\s])\d{3})(?:\1\d{3})*)(?:,\d*)?|,\d+)(?:e[+-]?\d+)?$/i,
};

/** The number as JavaScript writes it; undefined for text that is none. */
export function numberText(cell: string, decimal: Decimal): string | undefined {
  if ((decimal === "." ? /^-?\d+(\.\d+)?$/ : /^-?\d+$/).test(cell)) return cell;
  if (cell.length > LONGEST_VALUE) return undefined;
  const text = cell
    .replace(/^−/, "-")
    // As accountants write what is negative.
    .replace(/^\((\d.*)\)$|^(\d.*)-$/, "-$1$2");
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith("-") ? "-Infinity" : "Infinity";
  if (!NUMBER_FORMS[decimal].test(text)) return undefined;
  return text.replace(decimal === "." ? /^\+|[,'’\s]/g : /^\+|[.'’\s]/g, "").replace(",", ".");
}

/** The parts of a time. Where the text does not tell the day from the month, they are in `pair`, as they stand. */
export interface WrittenTime extends TimeParts {
  pair?: readonly [string, string];
  /** Its three short numbers could also begin with the year. */
  mayStartWithYear?: boolean;
}

const MONTHS = "january february march april may june july august september october november december".split(" ");
// No two runs of spaces may meet in these forms: the search would try every way to share the spaces between them.
const CLOCK = String.raw`(?<hour>\d\d?)(?::(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d{1,9})0*)?)?|(?=\s*[ap]))(?:\s*(?<half>[ap])\.?m\.?)?`;
const OFFSET = String.raw`(?<offset>Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?)`;
const [DAY, NAME, YEAR] = [
  String.raw`(?<day>\d\d?)(?:st|nd|rd|th)?`,
  String.raw`(?<name>[a-z]{3,9})\.?`,
  String.raw`(?<year>\d{4}|\d\d)`,
];
const FORMS = [
  String.raw`(?<year>\d{4})(?<mark>[-/.])(?<month>\d\d?)\k<mark>(?<day>\d\d?)`,
  String.raw`(?<year>(?:1[89]|2[01])\d\d)(?<month>0[1-9]|1[0-2])(?<day>[0-3]\d)`,
  String.raw`(?<first>\d\d?)(?<mark>[-/.]) ?(?<other>\d\d?)\k<mark> ?${YEAR}`,
  String.raw`${DAY}[-/. ]*${NAME}[-/, ]*${YEAR}`,
  String.raw`${NAME}[-/ ]+${DAY}[-/, ]+${YEAR}`,
  String.raw`(?<year>\d{4})[-/ ]${NAME}[-/ ]${DAY}`,
  String.raw`${NAME}[- ](?<year>\d{4})`,
  String.raw`(?<year>\d{4})-(?<month>\d\d)`,
].map(
  (date) =>
    new RegExp(
      String.raw`^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?${date}(?:(?:T|_|,?\s+(?:at )?)${CLOCK}\s*${OFFSET}?)?$`,
      "i",
    ),
);

/** Undefined for text that has the form of no time. */
export function writtenTime(text: string): WrittenTime | undefined {
  if (text.length > LONGEST_VALUE) return undefined;
  for (const form of FORMS) {
    const groups = form.exec(text)?.groups;
    if (!groups) continue;
    const { name, half, first, other, mark, year } = groups;
    const parts: WrittenTime = { ...groups };
    if (name) {
      const month = MONTHS.findIndex((full) => full.startsWith(name.toLowerCase())) + 1;
      if (month === 0) return undefined;
      parts.month = String(month);
    }
    if (year!.length === 2) parts.year = (Number(year) < 69 ? "20" : "19") + year!;
    if (first) {
      parts.pair = [first, other!];
      parts.mayStartWithYear =
        year!.length === 2 && mark !== "." && first.length === 2 && Number(other) <= 12 && Number(year) <= 31;
    }
    const hour = Number(groups.hour);
    if (half) parts.hour = String(hour >= 1 && hour <= 12 ? (hour % 12) + (/p/i.test(half) ? 12 : 0) : NaN);
    return parts;
  }
  return undefined;
}
