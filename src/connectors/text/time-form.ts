// How the time column is written: the rules about its spelling, and about times that are numbers.
import { quote, SparkflintError } from "../../engine/errors.js";
import { NANOS_PER_SECOND } from "../../engine/time/calendar.js";
import { EXCEL } from "../../engine/time/excel.js";
import { hasSubMicroseconds, patternParts } from "../../engine/time/pattern.js";
import { writtenClock, writtenTime } from "../../engine/time/written.js";
import { type DataType, familyOf, isFloating, isNumeric, typeText } from "../../engine/types/data-type.js";
import { type Decimal, INTEGER, LONGEST_VALUE, numberText } from "../../engine/values/number-text.js";
import { areRounded, askForUnit, doubtAboutUnit, patternOfDigits, ROUNDED } from "../../engine/values/numeric-times.js";
import { msg, option } from "../../engine/wording.js";
import type { TimeColumns } from "./choose-columns.js";
import type { Findings } from "./findings.js";
import { type ColumnSample, inferDayFirst, isFinerThanMicroseconds, timeShare } from "./infer.js";
import type { TextArguments } from "./options.js";
import type { PlannedColumn, TimeForm } from "./plan.js";
import { doubtYearFirst, hasClocksAsOffsets } from "./two-readings.js";

/** What is known of the sample that the columns come from. */
export interface SampleFacts {
  readonly path: string;
  /** Undefined for JSON. */
  readonly delimiter: string | undefined;
  readonly hasEveryRow: boolean;
  readonly findings: Findings;
  /** The cells of the lines above the header. */
  readonly titles?: readonly string[];
}

/** This many cells show how a column is spelled. */
const JUDGED_CELLS = 200;
const HOUR_24 = /(^|[ T])24:00/;

export function isTemporal(type: DataType): boolean {
  return type === "date" || type === "timestamp" || type === "timestamp_ntz";
}

/** As Spark reads a time in JSON whose type a schema gives. For a timestamp, a number counts seconds. */
export function declaredJsonTime(type: DataType, isText = false): TimeForm {
  const unit = type === "timestamp" && !isText ? `${NANOS_PER_SECOND}` : undefined;
  return { unit, takesAnyIso: true, truncates: true };
}

/** A timestamp, or a long of nanoseconds where the times may be finer than that holds. */
export function timeColumnForm(
  { time: column, clock, clockForm }: TimeColumns,
  decimal: Decimal,
  args: TextArguments,
  facts: SampleFacts,
): Pick<PlannedColumn, "type" | "time"> {
  const { timeUnit, dateFormat } = args;
  checkIsFlat(column, facts.path);
  const isFineClock = clock !== undefined && (isFinerThanMicroseconds(clock) || clockForm?.unit === "1");
  const formOf = (isFine: boolean, time: TimeForm): Pick<PlannedColumn, "type" | "time"> => ({
    type: isFine || isFineClock || timeUnit === 1n ? "long" : "timestamp",
    time: { ...time, clock: clockForm },
  });
  if (dateFormat !== undefined) {
    if (!clock) checkPattern(column, dateFormat, args, facts);
    return formOf(hasSubMicroseconds(dateFormat), { dateFormat });
  }

  const type = column.declaredType ?? column.storedType ?? "string";
  if (facts.delimiter === undefined && isTemporal(type) && timeUnit === undefined) {
    const dayFirst = dayOrder(column, args, facts.path);
    return formOf(false, { ...declaredJsonTime(type, column.isMarkedText), dayFirst });
  }

  const numbers = column.cells.flatMap((cell) =>
    cell.length > LONGEST_VALUE ? [] : (numberText(cell, decimal) ?? []),
  );
  const unit = unitOfNumbers(column, numbers, args, facts);
  const mayHaveFractions = numbers.some((text) => !INTEGER.test(text)) || isFloating(type);
  const isFine = unit !== EXCEL && ((unit !== undefined && mayHaveFractions) || isFinerThanMicroseconds(column));
  const endsWithClock = hasClocksAsOffsets(column, facts.path, facts.findings);
  tellSpelling(column, clock, endsWithClock, facts.findings);
  if (args.dayFirst === undefined) doubtYearFirst(column, facts.path, facts.findings);
  const dayFirst = dayOrder(column, args, facts.path);
  return formOf(isFine, { unit, dayFirst, endsWithClock, takesAnyIso: facts.delimiter === undefined });
}

function subjectOf({ name }: ColumnSample, path: string): string {
  return `The time column ${quote(name)} of ${path}`;
}

/** JSON may have a list for each column, in place of an object for each row. */
function checkIsFlat(column: ColumnSample, path: string): void {
  const { storedType = "string" } = column;
  if (familyOf(storedType) !== "array" && familyOf(storedType) !== "struct") return;
  throw new SparkflintError(
    "TYPE_MISMATCH",
    `${subjectOf(column, path)} has the type ${typeText(storedType)}. Give each row an object of its own, with its time as text or a number, as jq can.`,
  );
}

/** A unit is for counts. Digits that are all dates, as 20240116 is, are none, unless the user gives them a number's type. */
function unitOfNumbers(
  column: ColumnSample,
  numbers: readonly string[],
  { timeUnit }: TextArguments,
  { path, delimiter, findings }: SampleFacts,
): string | undefined {
  const subject = subjectOf(column, path);
  if (2 * numbers.length <= column.cells.length) return timeUnit?.toString();
  if (timeUnit === undefined) {
    const isYearsAsText =
      delimiter === undefined && column.isMarkedText && numbers.every((text) => /^\d{4}$/.test(text));
    return timeShare(column) > 0.5 || isYearsAsText ? undefined : askForUnit(subject, numbers);
  }
  if (areRounded(numbers))
    findings.warn("PRECISION_LOST", `${subject} holds numbers such as ${numbers[0]!}. ${ROUNDED}.`);
  const pattern = patternOfDigits(numbers);
  if (pattern === undefined || (column.declaredType && isNumeric(column.declaredType))) return timeUnit.toString();
  if (pattern !== "yyyyMMdd" || timeShare(column) < 1) {
    findings.warn("SUSPECT_TIME", doubtAboutUnit(subject, pattern));
    return timeUnit.toString();
  }
  findings.fire("digits-as-dates", `${quote(column.cells[0])} is a date, and takes no unit`);
  findings.warn(
    "IGNORED_OPTION",
    msg`${subject} holds dates, such as ${numbers[0]!}, to which ${option("timeUnit")} does not apply. If they are counts, pass ${option("types", { [column.name]: "long" })}.`,
  );
  return undefined;
}

/** A pattern that fits no cell was likely meant for another file. */
function checkPattern(
  column: ColumnSample,
  pattern: string,
  { invalidTimes, invalidCells }: TextArguments,
  facts: SampleFacts,
): void {
  const { cells } = column;
  if (cells.length === 0 || invalidTimes === "drop" || invalidCells === "drop") return;
  if (cells.some(patternParts(pattern))) return;
  throw new SparkflintError(
    "INVALID_TIME",
    msg`${subjectOf(column, facts.path)} holds text such as ${quote(cells[0])}, and none in the pattern ${quote(pattern)}. Correct ${option("dateFormat")}, or leave it out.`,
  );
}

/** So was an order of day and month that only the other order's dates speak against. */
function dayOrder(
  column: ColumnSample,
  { dayFirst, invalidTimes, invalidCells }: TextArguments,
  path: string,
): boolean | undefined {
  if (dayFirst === undefined) return inferDayFirst(column, path);
  if (invalidTimes === "drop" || invalidCells === "drop") return dayFirst;
  const proving = (first: boolean): string | undefined =>
    column.cells.find((cell) => Number(writtenTime(cell)?.dayAndMonth?.[first ? 0 : 1]) > 12);
  const against = proving(!dayFirst);
  if (against === undefined || proving(dayFirst) !== undefined) return dayFirst;
  throw new SparkflintError(
    "INVALID_TIME",
    msg`${subjectOf(column, path)} has the ${dayFirst ? "month" : "day"} first, as in ${quote(against)}. Pass ${option("dayFirst", !dayFirst)}.`,
  );
}

function tellSpelling(
  column: ColumnSample,
  clock: ColumnSample | undefined,
  endsWithClock: boolean,
  findings: Findings,
): void {
  const { cells } = clock ?? column;
  const times = cells.slice(0, JUDGED_CELLS).flatMap((cell) => (clock ? writtenClock(cell) : writtenTime(cell)) ?? []);
  const forms = new Set(times.flatMap((time) => time.forms));
  if (forms.delete("interval") || endsWithClock) findings.fire("interval", "each time is the start of its interval");
  const spellings = [...forms].filter((form) => form !== "plain" && form !== "clock");
  if (spellings.length > 0) findings.fire("time-spelling", spellings.join(", "));
  if (cells.some((cell) => HOUR_24.test(cell))) findings.fire("hour-24", "24:00 is the start of the next day");
}
