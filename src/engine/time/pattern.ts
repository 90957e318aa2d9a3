// Times in a Java pattern, such as `dd.MM.yyyy HH:mm`.
import { quote, SparkflintError } from "../errors.js";
import { msg, option } from "../wording.js";
import {
  FIRST_TWO_DIGIT_YEAR,
  FRACTION_DIGITS,
  instantFromParts,
  LENIENT_OFFSET,
  MERIDIEM,
  MONTH_NAME,
  resolveParts,
  type WrittenParts,
} from "./grammar.js";
import type { Zone } from "./zone.js";

/** A run of one letter, text in quotes, or any other character. */
const TOKEN = /([A-Za-z])\1*|'((?:[^']|'')*)'|[^]/g;

/** Compiles a pattern to a parser that gives undefined for other text. */
export function patternParser(pattern: string): (text: string, zone: Zone) => bigint | undefined {
  const expression = compile(pattern);
  return (text, zone) => {
    const groups = expression.exec(text.trim())?.groups;
    return groups && instantFromParts(resolveParts(writtenParts(groups), FIRST_TWO_DIGIT_YEAR.inPattern), zone);
  };
}

/** Whether the pattern has more decimals than a timestamp holds. */
export function hasSubMicroseconds(pattern: string): boolean {
  return /S{7}/.test(pattern);
}

function compile(pattern: string): RegExp {
  const source = pattern.replace(TOKEN, (token, letter?: string, quoted?: string) => {
    if (letter) return letterExpression(letter, token.length) ?? refuse(pattern, `has the unknown letter ${letter}`);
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
      return `${MERIDIEM}m`;
    case "E":
      return "[a-z]{3,9}";
    case "X":
    case "x":
    case "Z":
    case "z":
      return LENIENT_OFFSET;
    default:
      return undefined;
  }
}

/** `yy` and `hh` have separate groups, since a pattern may also have `yyyy` or `HH`. They win over those. */
function writtenParts(groups: Record<string, string | undefined>): WrittenParts {
  const parts: WrittenParts = groups;
  if (groups.shortYear) parts.year = groups.shortYear;
  // Either of hh and a may be in an optional section. An hour without its a is before noon.
  parts.meridiem = groups.clockHour && (groups.meridiem ?? "a");
  if (groups.clockHour) parts.hour = groups.clockHour;
  return parts;
}

function refuse(pattern: string, reason: string): never {
  throw new SparkflintError(
    "INVALID_ARGUMENT",
    msg`The ${option("dateFormat")} ${quote(pattern)} ${reason}. Build it from yyyy, MM, MMM, dd, HH, hh, mm, ss, S, a, E and XXX, with other letters in quotes, as in "yyyy-MM-dd'T'HH:mm:ss".`,
  );
}
