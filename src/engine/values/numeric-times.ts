// What times that are numbers may mean, and the advice that follows from it.
import { scaledInteger } from "../columns/decimal.js";
import { SparkflintError } from "../errors.js";
import { formatInstant } from "../time/calendar.js";
import { unitNanos } from "../time/duration.js";
import { EXCEL, excelParts } from "../time/excel.js";
import { instantFromParts } from "../time/grammar.js";
import { patternParts } from "../time/pattern.js";
import { UTC } from "../time/zone.js";
import { msg, option, type Wording } from "../wording.js";

interface DigitPattern {
  readonly pattern: string;
  readonly digits: RegExp;
  /** A count would seldom have these digits by chance. */
  readonly isTelling: boolean;
}

/** From 2027 on, seconds since 1970 begin with 18, so long numbers count as dates only in these centuries. */
const RECENT = "(19|20)";
const ANY_CENTURY = "(1[7-9]|2[01])";

const DIGIT_PATTERNS = (
  [
    ["yyyyMMdd", String.raw`${ANY_CENTURY}\d{6}`, true],
    ["yyyyMM", String.raw`${ANY_CENTURY}\d{4}`, true],
    ["yyyyMMddHH", String.raw`${RECENT}\d{8}`, true],
    ["yyyyMMddHHmm", String.raw`${RECENT}\d{10}`, true],
    ["yyyyMMddHHmmss", String.raw`${RECENT}\d{12}`, true],
    ["yyyyMMddHHmmssSSS", String.raw`${RECENT}\d{15}`, true],
    ["yyyyMMddHHmmssSSSSSS", String.raw`${RECENT}\d{18}`, true],
    ["yyyyMMddHHmmssSSSSSSSSS", String.raw`${RECENT}\d{21}`, true],
    ["yyyyMMddHHmmss[.SSS]", String.raw`${RECENT}\d{12}\.\d{1,6}`, true],
    ["yyyy", String.raw`${ANY_CENTURY}\d\d`, false],
    ["yyyyDDD", String.raw`${RECENT}\d{5}`, false],
    ["ddMMyyyy", String.raw`\d{4}${RECENT}\d\d`, false],
    ["MMddyyyy", String.raw`\d{4}${RECENT}\d\d`, false],
    ["yyMMdd", String.raw`\d{6}`, false],
    ["ddMMyy", String.raw`\d{6}`, false],
    ["MMddyy", String.raw`\d{6}`, false],
    ["MMyyyy", String.raw`\d\d${RECENT}\d\d`, false],
    // Seconds since 1970 have ten digits too, and begin with a 1 until 2033.
    ["yyMMddHHmm", String.raw`[02-9]\d{9}`, false],
    ["yyMMddHHmmss", String.raw`\d{12}`, false],
    ["ddMMyyyyHHmm", String.raw`\d{4}${RECENT}\d{6}`, false],
    ["MMddyyyyHHmm", String.raw`\d{4}${RECENT}\d{6}`, false],
    ["ddMMyyyyHHmmss", String.raw`\d{4}${RECENT}\d{8}`, false],
    ["MMddyyyyHHmmss", String.raw`\d{4}${RECENT}\d{8}`, false],
    ["yyyy.MM", String.raw`${ANY_CENTURY}\d\d\.\d\d`, false],
    ["MM.yyyy", String.raw`\d\d\.${RECENT}\d\d`, false],
  ] as const
).map(([pattern, digits, isTelling]): DigitPattern => ({ pattern, digits: new RegExp(`^${digits}$`), isTelling }));

/** The share of the numbers that must fit a pattern. Fama and French put some years under their months. */
const MOST = 0.8;
/** From these sizes on, a count in the unit is a time after 1973. */
const LEAST_IN_UNIT = Object.entries({ ns: 1e17, us: 1e14, ms: 1e11, s: 1e8 });
/** The years 1954 to 2119. */
const LIKELY_SERIALS = { least: 20_000, most: 80_000 };
const UNITS = "ns, us, ms, s, min, h and d";

function fittingPatterns(numbers: readonly string[]): DigitPattern[] {
  return DIGIT_PATTERNS.filter(({ pattern, digits }) => {
    const candidates = numbers.filter((number) => digits.test(number));
    if (candidates.length === 0 || candidates.length < MOST * numbers.length) return false;
    const partsOf = patternParts(pattern);
    const dates = candidates.filter((number) => instantFromParts(partsOf(number)!, UTC) !== undefined);
    return dates.length >= MOST * numbers.length;
  });
}

/** The pattern of the dates that these numbers plainly spell, such as `yyyyMMddHHmm`. */
export function patternOfDigits(numbers: readonly string[]): string | undefined {
  return fittingPatterns(numbers).find(({ isTelling }) => isTelling)?.pattern;
}

/** Whether it may well be a spreadsheet's count of days. */
export function isLikelySerial(number: string): boolean {
  return Number(number) > LIKELY_SERIALS.least && Number(number) < LIKELY_SERIALS.most;
}

/** Excel saves a long number as it shows it: 1.70592E+12. */
export function areRounded(numbers: readonly string[]): boolean {
  return numbers.length > 0 && numbers.every((number) => /^\d(\.\d{1,5})?E\+\d\d$/.test(number));
}

export const ROUNDED =
  "A spreadsheet has rounded them to six digits: give the column a format that shows all, and save it again";

/** For numbers that the user gave a unit, though they spell dates. */
export function doubtAboutUnit(subject: string, pattern: string): Wording {
  return msg`${subject} holds digits that spell dates, but ${option("timeUnit")} makes them a count since 1970. If they are dates, pass ${option("dateFormat", pattern)} in its place.`;
}

/** Throws the error for numbers with no unit. `subject` names their column. */
export function askForUnit(subject: string, numbers: readonly string[]): never {
  // A series may start at 0, which tells nothing.
  const largest = numbers.reduce((a, b) => (Math.abs(Number(b)) > Math.abs(Number(a)) ? b : a));
  const advice = areRounded(numbers)
    ? msg`${ROUNDED}. If they are counts, and near enough, pass their ${option("timeUnit")}`
    : (adviceForDigits(numbers) ?? adviceForCount(largest));
  throw new SparkflintError("TIME_UNIT_REQUIRED", msg`${subject} holds numbers, such as ${largest}. ${advice}.`);
}

function adviceForDigits(numbers: readonly string[]): Wording | undefined {
  const fitting = fittingPatterns(numbers);
  const telling = fitting.find(({ isTelling }) => isTelling);
  if (telling) return msg`They spell dates: pass ${option("dateFormat", telling.pattern)}`;
  const [first, ...others] = fitting.map(({ pattern }) => pattern);
  if (first === undefined) return undefined;
  return msg`If they spell dates, pass ${option("dateFormat", first, ...others)}. A count needs a ${option("timeUnit")}`;
}

function adviceForCount(number: string): Wording {
  const size = Math.abs(Number(number));
  if (isLikelySerial(number)) {
    const time = formatInstant(instantFromParts(excelParts(number)!, UTC)!);
    return msg`Pass ${option("timeUnit", EXCEL)} if it is a spreadsheet's count of days and means ${time}, or else one of ${UNITS}`;
  }
  const unit = LEAST_IN_UNIT.find(([, least]) => size >= least)?.[0];
  const nanos = unit === undefined ? undefined : scaledInteger(number, unitNanos(unit)!);
  if (nanos === undefined) return msg`Pass their unit as ${option("timeUnit")}: one of ${UNITS}`;
  return msg`Pass ${option("timeUnit", unit)} if it means ${formatInstant(nanos)} UTC, or else another of ${UNITS}`;
}
