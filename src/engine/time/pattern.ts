import { quote, SparkflintError } from "../errors.js";
import { instantFromParts, type TimeParts } from "./text.js";
import type { Zone } from "./zone.js";

const MONTHS = "january february march april may june july august september october november december".split(" ");
const OFFSET = String.raw`(?<offset>Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?)`;

/** The expression for a run of one pattern letter. */
function letterExpression(letter: string, count: number): string | undefined {
  const digits = (name: string): string => String.raw`(?<${name}>\d${count === 1 ? "{1,2}" : "{2}"})`;
  switch (letter) {
    case "y":
    case "u":
      return count === 2 ? digits("shortYear") : String.raw`(?<year>\d{4})`;
    case "M":
    case "L":
      return count > 2 ? "(?<monthName>[a-z]{3,9})" : digits("month");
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
      return String.raw`(?<fraction>\d{1,9})`;
    case "a":
      return "(?<half>[ap]m)";
    case "E":
      return "[a-z]{3,9}";
    case "X":
    case "x":
    case "Z":
    case "z":
      return OFFSET;
    default:
      return undefined;
  }
}

/** Compiles a Java date pattern, such as `dd.MM.yyyy HH:mm`, to a parser that gives undefined for other text. */
export function patternParser(pattern: string): (text: string, zone: Zone) => bigint | undefined {
  const refuse = (reason: string): never => {
    throw new SparkflintError(
      "INVALID_ARGUMENT",
      `The dateFormat ${quote(pattern)} ${reason}. Build it from yyyy, MM, MMM, dd, HH, hh, mm, ss, S, a, E and XXX, ` +
        `with other letters in quotes, as in "yyyy-MM-dd'T'HH:mm:ss".`,
    );
  };
  const source = pattern.replace(/([A-Za-z])\1*|'((?:[^']|'')*)'|[^]/g, (token, letter?: string, quoted?: string) => {
    if (letter) return letterExpression(letter, token.length) ?? refuse(`has the unknown letter ${letter}`);
    if (token === "[" || token === "]") return token === "[" ? "(?:" : ")?";
    const literal = quoted === undefined ? token : quoted.replaceAll("''", "'") || "'";
    return literal.replace(/[^\w\s]/g, "\\$&");
  });
  const has = (name: string): boolean => source.includes(`(?<${name}>`);
  if (has("clockHour") !== has("half")) refuse("needs hh and a together, for a 12-hour clock; HH is the 24-hour clock");
  if (has("minute") && !has("hour") && !has("clockHour")) refuse("has minutes (mm) but no hours; months are MM");

  let expression: RegExp;
  try {
    expression = new RegExp(`^${source}$`, "i");
  } catch {
    return refuse("repeats a field or leaves a bracket open");
  }
  return (text, zone) => {
    const groups = expression.exec(text.trim())?.groups;
    return groups && instantFromParts(numericParts(groups), zone);
  };
}

function numericParts(groups: Record<string, string | undefined>): TimeParts {
  const parts: TimeParts = groups;
  const { shortYear, monthName, clockHour, half } = groups;
  if (shortYear) parts.year = `20${shortYear}`;
  if (monthName) parts.month = String(MONTHS.findIndex((name) => name.startsWith(monthName.toLowerCase())) + 1);
  if (clockHour) {
    const hour = Number(clockHour);
    parts.hour = String(hour >= 1 && hour <= 12 ? (hour % 12) + (half?.toLowerCase() === "pm" ? 12 : 0) : NaN);
  }
  return parts;
}
