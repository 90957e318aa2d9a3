import { scaledInteger } from "../columns/decimal.js";
import { quote, SparkflintError } from "../errors.js";
import { NANOS_PER_DAY, NANOS_PER_SECOND } from "./calendar.js";
import { LATEST } from "./span.js";
import { msg, type Wording } from "../wording.js";

export const NANOS_PER_WEEK = 7n * NANOS_PER_DAY;

function bySpelling(units: readonly (readonly [size: bigint, names: string])[]): Map<string, bigint> {
  return new Map(units.flatMap(([size, names]) => names.split(" ").map((name) => [name, size] as const)));
}

const NANOS_IN = bySpelling([
  [1n, "ns nano nanos nanosecond nanoseconds"],
  [1000n, "us µs μs micro micros microsecond microseconds"],
  [1_000_000n, "ms milli millis millisecond milliseconds"],
  [NANOS_PER_SECOND, "s sec secs second seconds"],
  [60n * NANOS_PER_SECOND, "m min mins minute minutes"],
  [3600n * NANOS_PER_SECOND, "h H hr hrs hour hours"],
  [NANOS_PER_DAY, "d D day days"],
  [NANOS_PER_WEEK, "w W week weeks"],
]);

const MONTHS_IN = bySpelling([
  [1n, "mo month months"],
  [3n, "q quarter quarters"],
  [12n, "y year years"],
]);

/** Months are counted in billionths, so that `1.5y` is exact and `1.5mo` is seen to be no whole number of them. */
export const PARTS_PER_MONTH = 10n ** 9n;

const TERM = /(\d+(?:\.\d*)?|\.\d+)([eE][+-]?\d{1,3})?([a-zA-Zµμ]+)/gy;
const isoPart = (letter: string): string => String.raw`(?:(\d+(?:[.,]\d+)?)${letter})?`;
const ISO = new RegExp(`^P${[..."YMWD"].map(isoPart).join("")}(?:T(?=.)${[..."HMS"].map(isoPart).join("")})?$`, "i");
const ISO_UNITS = ["y", "mo", "w", "d", "h", "m", "s"];
const LONGEST_TEXT = 200;

/** The nanoseconds in a unit such as `ms`, `seconds` or Flint's `SECONDS`. */
export function unitNanos(name: string): bigint | undefined {
  // Case matters in short names: M may as well mean months.
  return NANOS_IN.get(name.length > 3 ? name.toLowerCase() : name);
}

/** What a text such as `1h30m`, `1.5y` or `PT5M` says. Durations and frequencies share this one reading. */
export interface Period {
  readonly isNegative: boolean;
  readonly nanos: bigint;
  readonly monthParts: bigint;
  /** The nanoseconds in the shortest unit that adds to `nanos`. */
  readonly shortestUnit: bigint | undefined;
}

export function readPeriod(text: string): Period | undefined {
  const [, sign, body = ""] = /^([+-]?)(.*)$/.exec(text.replace(/\s/g, ""))!;
  const sums = body.length <= LONGEST_TEXT ? (sumOfTerms(body) ?? sumOfTerms(isoAsTerms(body))) : undefined;
  return sums && { ...sums, isNegative: sign === "-" };
}

/** For text with the unit `M`, which some tools read as minutes and others as months: both ways to say it. */
export function meaningsOfCapitalM(text: string): { minutes: string; months: string } | undefined {
  const count = /^\s*(\d{1,9})\s*M\s*$/.exec(text)?.[1];
  return count === undefined ? undefined : { minutes: quote(`${count}min`), months: quote(`${count}month`) };
}

export function invalidDuration(text: string, role: Wording, problemAndCure: string): SparkflintError {
  return new SparkflintError("INVALID_DURATION", msg`${role} is ${quote(text)}${problemAndCure}`);
}

/** Nanoseconds from `5s`, `1.5 hours`, `1h30m` or `PT5M`, with an optional sign. `role` names the option. */
export function parseSignedDuration(text: string, role: Wording): bigint {
  const period = readPeriod(text);
  if (period?.monthParts !== 0n) throw invalidDuration(text, role, `, which is no duration${adviceFor(text)}`);
  if (period.nanos > LATEST) throw invalidDuration(text, role, ". Give a duration under 292 years.");
  return period.isNegative ? -period.nanos : period.nanos;
}

function adviceFor(text: string): string {
  const either = meaningsOfCapitalM(text);
  if (either) {
    return (
      `. Write ${either.minutes} for minutes. Months have no fixed length: ` +
      `resample takes ${either.months}, but here write days, as in "30d".`
    );
  }
  return readPeriod(text.toLowerCase())?.monthParts
    ? ': months and years have no fixed length. Write days, as in "30d" or "365d".'
    : '. Write a number and a unit (ns, us, ms, s, min, h, d, w), as in "500ms", "1h30m" or "PT5M".';
}

export function parseDuration(text: string, role: Wording): bigint {
  const nanos = parseSignedDuration(text, role);
  if (nanos >= 0n) return nanos;
  throw invalidDuration(text, role, ", which is negative. Give 0s or more.");
}

/** Undefined unless the text is nothing but terms, such as `1h` and `30m`. */
function sumOfTerms(text: string): Omit<Period, "isNegative"> | undefined {
  let nanos = 0n;
  let monthParts = 0n;
  let read = 0;
  let shortestUnit: bigint | undefined;
  for (const [term, digits, exponent = "", name] of text.matchAll(TERM)) {
    const [unit, months] = [NANOS_IN.get(name!), MONTHS_IN.get(name!)];
    if (unit !== undefined) {
      const length = scaledInteger(digits! + exponent, unit)!;
      if (length > 0n && (shortestUnit === undefined || unit < shortestUnit)) shortestUnit = unit;
      nanos += length;
    } else if (months !== undefined) {
      monthParts += scaledInteger(digits! + exponent, months * PARTS_PER_MONTH)!;
    } else {
      return undefined;
    }
    read += term.length;
  }
  return read > 0 && read === text.length ? { nanos, monthParts, shortestUnit } : undefined;
}

/** `PT1H30M` as `1h30m`. Empty for other text. */
function isoAsTerms(text: string): string {
  const numbers: (string | undefined)[] = ISO.exec(text)?.slice(1) ?? [];
  return numbers.map((number, index) => (number ? number.replace(",", ".") + ISO_UNITS[index]! : "")).join("");
}
