// The rule date-and-clock: a column of dates and a column of clocks are one time.
import { quote, quoteAll, SparkflintError } from "../../engine/errors.js";
import { EXCEL } from "../../engine/time/excel.js";
import { instantFromParts } from "../../engine/time/grammar.js";
import { patternHolds, patternParts } from "../../engine/time/pattern.js";
import { compactClock, writtenClock, writtenTime } from "../../engine/time/written.js";
import { UTC } from "../../engine/time/zone.js";
import { msg, option } from "../../engine/wording.js";
import type { Findings } from "./findings.js";
import { type ColumnSample, timeShare } from "./infer.js";
import type { TextArguments } from "./options.js";
import { isDateAlone } from "./time-cells.js";
import { namesClock, namesDate, namesHour, namesOtherClock } from "./time-names.js";

/** HH, HHmm, HHmmss and HHmmssSSS. */
const CLOCK_DIGITS = [2, 4, 6, 9];

export function holdsClocks(column: ColumnSample): boolean {
  return timeShare(column, writtenClock) > 0.5;
}

/** For a column whose cells are all clocks without colons: how many digits the longest form of them has. */
export function clockDigits({ cells }: ColumnSample): number | undefined {
  if (cells.length === 0 || !cells.every((cell) => /^\d{1,9}$/.test(cell))) return undefined;
  const digits = CLOCK_DIGITS.find((count) => cells.every(({ length }) => length <= count))!;
  const isClock = (cell: string): boolean => instantFromParts(compactClock(cell, digits)!, UTC) !== undefined;
  return cells.every(isClock) ? digits : undefined;
}

/** Other numbers may be valid clocks by chance, such as a few lengths of time. */
function holdsPlainDigitClocks(column: ColumnSample, { timeUnit }: TextArguments): boolean {
  const digits = timeUnit === undefined || timeUnit === EXCEL ? clockDigits(column) : undefined;
  if (digits === undefined || digits === 2) return false;
  const { cells } = column;
  const isPadded = cells.every(({ length }) => length === digits) && cells.some((cell) => cell.startsWith("0"));
  const isOnGrid = cells.some(({ length }) => length === digits) && cells.every((cell) => /[05]$/.test(cell));
  return isPadded || (isOnGrid && (digits > 4 || cells.every(({ length }) => length === 4)));
}

/** Whether it holds whole dates and nothing finer, as the user's options read it. */
export function holdsDates(column: ColumnSample, { dateFormat, timeUnit, timeColumn }: TextArguments): boolean {
  const isNamed = namesDate(column.name) || column.name === timeColumn;
  const isDate = (cell: string): boolean => {
    const time = writtenTime(cell);
    return time !== undefined && (time.day ?? time.dayAndMonth) !== undefined && isDateAlone(time);
  };
  if (dateFormat !== undefined) {
    const { date, clock } = patternHolds(dateFormat);
    const fitsAlone = timeShare(column, patternParts(dateFormat)) > 0.5;
    return date && (clock ? !fitsAlone && (isNamed || timeShare(column, isDate) > 0.5) : fitsAlone);
  }
  if (timeUnit === EXCEL && isNamed && timeShare(column, (cell) => /^\d{5}$/.test(cell)) > 0.5) return true;
  const hasClock = (cell: string): boolean => writtenTime(cell) !== undefined && !isDate(cell);
  return timeShare(column, isDate) > 0.5 && !column.cells.some(hasClock);
}

/** For a time column that holds only clocks: the column of their dates, if there is one. */
export function dateForClock(
  clock: ColumnSample,
  columns: readonly ColumnSample[],
  args: TextArguments,
  path: string,
): ColumnSample | undefined {
  const isPlain = holdsClocks(clock) || holdsPlainDigitClocks(clock, args);
  if (!isPlain && (args.timeUnit !== undefined || clockDigits(clock) === undefined)) return undefined;
  const dates = columns.filter((column) => column !== clock && holdsDates(column, args));
  const date = dates.length === 1 ? dates[0] : dates.find(({ name }) => /^\W*date\W*$/i.test(name));
  if (dates.length === 0 || (isPlain && date)) return date;
  if (!date)
    throw new SparkflintError(
      "UNKNOWN_COLUMN",
      msg`In ${path}, the column ${quote(clock.name)} holds clocks, and more than one holds dates. Set ${option("timeColumn")} to one of ${quoteAll(dates.map(({ name }) => name))}, and pass ${option("clockColumn", clock.name)}.`,
    );
  throw new SparkflintError(
    "TIME_UNIT_REQUIRED",
    msg`In ${path}, the column ${quote(clock.name)} holds numbers, such as ${clock.cells[0]!}. If they are the clock for the dates in ${quote(date.name)}, pass ${option("clockColumn", clock.name)}. A count needs a ${option("timeUnit")}.`,
  );
}

/** For a time column that holds only dates: the column of their clocks. One that may be it gets a warning. */
export function clockForDate(
  date: ColumnSample,
  columns: readonly ColumnSample[],
  args: TextArguments,
  path: string,
  findings: Findings,
): ColumnSample | undefined {
  const others = columns.filter((column) => column !== date && !namesOtherClock(column.name));
  const isNamed = ({ name }: ColumnSample): boolean => namesClock(name, date.name);
  const clocks = others.filter(
    (column) => holdsClocks(column) || (isNamed(column) && holdsPlainDigitClocks(column, args)),
  );
  const doubtful =
    clocks[0] ??
    others.find((column) => (isNamed(column) || namesHour(column.name)) && clockDigits(column) !== undefined);
  if (!doubtful || !holdsDates(date, args)) return undefined;

  const named = clocks.filter(isNamed);
  if (named.length === 1) return named[0];
  // Whatever its name, the next column is the clock where a date has several rows, or where nothing has a name.
  const next = columns[columns.indexOf(date) + 1];
  if (next && clocks.includes(next) && (date.hasRepeats || isNamed(next) || /^_c\d+$/.test(next.name))) return next;

  if (clocks.length > 0 || date.hasRepeats)
    findings.warn(
      "SUSPECT_TIME",
      msg`In ${path}, the time is the date in ${quote(date.name)} alone, though ${quote(doubtful.name)} may hold its clock. If so, pass ${option("clockColumn", doubtful.name)}; if not, ${option("clockColumn", "")}.`,
    );
  return undefined;
}
