// Times in a Java pattern, such as `dd.MM.yyyy HH:mm`.
import { quote, SparkflintError } from "../errors.js";
import { msg, option } from "../wording.js";
import {
  FIRST_TWO_DIGIT_YEAR,
  FRACTION_DIGITS,
  instantFromParts,
  LENIENT_OFFSET,
  MERIDIEM,
  resolveParts,
  type TimeParts,
  type WallClock,
  type WrittenParts,
} from "./grammar.js";
import { MONTH_NAME } from "./month-names.js";
import { ZONE } from "./written-forms.js";
import { startOfInterval, unwrapped } from "./written.js";

/** A run of one letter, text in quotes, a run of spaces, or any other character. */
const TOKEN = /([A-Za-z])\1*|'((?:[^']|'')*)'| +|[^]/g;
/** Such as `Central European Standard Time`. It is read only beside an offset. */
const LONG_ZONE_NAME = "[a-z][a-z. ]{1,60}";
/** The pattern of an interval, whose second half has the same year or hour as its first. */
const BOTH_ENDS = /^(.*([yH]).*?)(?: - | – | 'to' )(.*\2.*)$/;

/** Compiles a pattern to a parser that gives undefined for other text. */
export function patternParser(pattern: string): (text: string, clock: WallClock) => bigint | undefined {
  const partsOf = patternParts(pattern);
  return (text, clock) => {
    const parts = partsOf(text);
    return parts && instantFromParts(parts, clock);
  };
}

/** The same, up to the parts. Of an interval whose ends have the pattern, it gives the start. */
export function patternParts(pattern: string): (text: string) => TimeParts | undefined {
  const expression = compile(BOTH_ENDS.exec(pattern)?.[1] ?? pattern);
  const match = (text: string): TimeParts | undefined => {
    const groups = expression.exec(text)?.groups;
    return groups && resolveParts(writtenParts(groups), FIRST_TWO_DIGIT_YEAR.inPattern);
  };
  return (text) => {
    const trimmed = text.trim();
    return match(trimmed) ?? match(unwrapped(trimmed).bare) ?? startOfInterval(trimmed, match);
  };
}

/** Which halves of a time the pattern has. */
export function patternHolds(pattern: string): { date: boolean; clock: boolean } {
  const letters = pattern.replace(/'[^']*'/g, "");
  return { date: /[yuYMLdD]/.test(letters), clock: /[Hh]/.test(letters) };
}

/** Whether the pattern has more decimals than a timestamp holds. */
export function hasSubMicroseconds(pattern: string): boolean {
  return /S{7}/.test(pattern);
}

function compile(pattern: string): RegExp {
  const source = pattern.replace(TOKEN, (token, letter?: string, quoted?: string) => {
    if (letter) return letterExpression(letter, token.length) ?? refuse(pattern, `has the unknown letter ${letter}`);
    // Programs pad a day of one digit with a further space, and put one that does not break before AM.
    if (token.startsWith(" ")) return `[ \u00a0\u202f]{${token.length},${token.length + 1}}`;
    if (token === "[") return "(?:";
    if (token === "]") return ")?";
    // Two apostrophes stand for one, within quotes and outside them.
    const literal = quoted === undefined ? token : quoted.replaceAll("''", "'") || "'";
    return literal.replace(/[^\w\s]/g, "\\$&");
  });
  const has = (group: string): boolean => source.includes(`(?<${group}>`);
  if (has("clockHour") !== has("meridiem"))
    refuse(pattern, "needs hh and a together, for a 12-hour clock; HH is the 24-hour clock");
  if (has("minute") && !has("hour") && !has("clockHour"))
    refuse(pattern, "has minutes (mm) but no hours; months are MM");
  if (has("weekYear") !== has("week") || (has("weekday") && !has("week")))
    refuse(pattern, "needs YYYY and ww together, for an ISO week; the year of a date is yyyy");
  if (has("dayOfYear") && (has("month") || has("monthName")))
    refuse(pattern, "has the day of the year (D) and a month; the day of the month is dd");
  try {
    return new RegExp(`^${source}$`, "i");
  } catch {
    return refuse(pattern, "repeats a field or leaves a bracket open");
  }
}

/** The expression for a run of one pattern letter. */
function letterExpression(letter: string, count: number): string | undefined {
  const digits = (group: string): string => String.raw`(?<${group}>\d${count === 1 ? "{1,2}" : "{2}"})`;
  switch (letter) {
    case "y":
    case "u":
      return count === 2 ? digits("shortYear") : String.raw`(?<year>\d{4})`;
    case "M":
    case "L":
      return count > 2 ? MONTH_NAME : digits("month");
    case "d":
      return digits("day");
    case "D":
      return String.raw`(?<dayOfYear>\d{${Math.min(count, 3)},3})`;
    case "Q":
    case "q":
      return `${["", "0"][count - 1] ?? "Q"}(?<quarter>[1-4])`;
    case "Y":
      return String.raw`(?<weekYear>\d{4})`;
    case "w":
      return digits("week");
    case "e":
      return "(?<weekday>[1-7])";
    case "H":
      return digits("hour");
    case "h":
      return digits("clockHour");
    case "m":
      return digits("minute");
    case "s":
      return digits("second");
    case "S":
      return FRACTION_DIGITS;
    case "a":
      return String.raw`${MERIDIEM}\.?\s?m\.?`;
    case "E":
      return "[a-z]{3,9}";
    case "X":
    case "x":
    case "Z":
    case "O":
      return LENIENT_OFFSET;
    case "z":
    case "V":
      return `(?<zone>(?:UTC|GMT)?[+-][\\d:]{1,5}|${ZONE}${count > 3 ? `|${LONG_ZONE_NAME}` : ""})`;
    default:
      return undefined;
  }
}

/** `yy` and `hh` have separate groups, since a pattern may also have `yyyy` or `HH`. They win over those. */
function writtenParts(groups: Record<string, string | undefined>): WrittenParts {
  const parts: WrittenParts = groups;
  parts.year = groups.shortYear ?? groups.weekYear ?? groups.year;
  // Either of hh and a may be in an optional section. An hour without its a is before noon.
  parts.meridiem = groups.clockHour && (groups.meridiem ?? "a");
  if (groups.clockHour) parts.hour = groups.clockHour;
  return parts;
}

function refuse(pattern: string, reason: string): never {
  throw new SparkflintError(
    "INVALID_ARGUMENT",
    msg`The ${option("dateFormat")} ${quote(pattern)} ${reason}. Build it from yyyy, MM, MMM, dd, HH, hh, mm, ss, S, a, E, Q, D, XXX, z and VV, with other letters in quotes, as in "yyyy-MM-dd'T'HH:mm:ss".`,
  );
}
