// The rule date-and-clock: a column of dates and a column of clocks are one time.
import { quote, quoteAll, SparkflintError } from "../../engine/errors.js";
import { EXCEL } from "../../engine/time/excel.js";
import { patternHolds, patternParts } from "../../engine/time/pattern.js";
import { writtenTime } from "../../engine/time/written.js";
import { msg, option, type Wording } from "../../engine/wording.js";
import {
  clockDigits,
  givenClockUnit,
  holdsClocks,
  likelyClockUnit,
  numberOf,
  signOfDigitClocks,
} from "./clock-cells.js";
import type { Findings } from "./findings.js";
import { type ColumnSample, timeShare } from "./infer.js";
import type { TextArguments } from "./options.js";
import type { ClockForm } from "./plan.js";
import { isDateAlone } from "./time-cells.js";
import { namesClock, namesDate, namesOtherClock, namesTimeOfDay, TIME_NAME, wordsOf } from "./time-names.js";

/** How the column `clock` is read, which is one of the `columns`. */
export function clockForm(clock: ColumnSample, columns: readonly ColumnSample[], args: TextArguments): ClockForm {
  const unit = givenClockUnit(clock, args)?.toString();
  if (unit !== undefined) return { source: clock.source, unit };
  const next = columns[columns.indexOf(clock) + 1];
  const hasMeridiem = next !== undefined && next.cells.length > 0 && next.cells.every((cell) => /^[ap]m$/i.test(cell));
  const lacksMeridiem = holdsClocks(clock) && !clock.cells.some((cell) => /m$/i.test(cell));
  return {
    source: clock.source,
    digits: clockDigits(clock),
    meridiem: hasMeridiem && lacksMeridiem ? next.source : undefined,
  };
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
  findings: Findings,
): ColumnSample | undefined {
  const isCount = args.timeUnit !== undefined && args.timeUnit !== EXCEL;
  const sign = signOfDigitClocks(clock);
  const isPlain =
    holdsClocks(clock) ||
    givenClockUnit(clock, args) !== undefined ||
    (isCount ? sign === "padded" : sign !== undefined);
  if (!isPlain && (clockDigits(clock) ?? likelyClockUnit(clock)) === undefined) return undefined;
  const mayBeItsDate = (column: ColumnSample): boolean => column !== clock && (isPlain || namesDate(column.name));
  const dates = columns.filter((column) => mayBeItsDate(column) && holdsDates(column, args));
  if (dates.length === 0 || (!isPlain && args.dateFormat === undefined && holdsDates(clock, args))) return undefined;
  const date = dates.length === 1 ? dates[0] : dateNamedFor(clock, dates);
  if (isPlain && date) return date;
  if (isPlain)
    throw new SparkflintError(
      "UNKNOWN_COLUMN",
      msg`In ${path}, the column ${quote(clock.name)} holds clocks, and more than one holds dates. Set ${option("timeColumn")} to one of ${quoteAll(dates.map(({ name }) => name))}, and pass ${option("clockColumn", clock.name)}.`,
    );
  const doubt = msg`In ${path}, the column ${quote(clock.name)} holds numbers, such as ${clock.cells[0]!}. If they are the clock for the dates in ${quote((date ?? dates[0]!).name)}, ${wayToClock(clock)}`;
  if (args.timeUnit === undefined)
    throw new SparkflintError("TIME_UNIT_REQUIRED", msg`${doubt}. A count since 1970 needs a ${option("timeUnit")}.`);
  if (isCount) findings.warn("SUSPECT_TIME", msg`${doubt}; if they count from 1970, ${option("clockColumn", "")}.`);
  return undefined;
}

/** `Date GMT` for `Time GMT`, or else `Date`. */
function dateNamedFor(clock: ColumnSample, dates: readonly ColumnSample[]): ColumnSample | undefined {
  const alike = clock.name.replace(/time/i, "date").toLowerCase();
  return dates.find(({ name }) => name.toLowerCase() === alike) ?? dates.find(({ name }) => /^\W*date\W*$/i.test(name));
}

/** Numbers may spell a clock, or count from midnight. */
function wayToClock(clock: ColumnSample): Wording {
  const [digits, unit] = [clockDigits(clock), likelyClockUnit(clock)];
  const pass = msg`pass ${option("clockColumn", clock.name)}`;
  if (unit === undefined || digits === 2) return pass;
  return digits === undefined
    ? msg`${pass} and their unit, such as ${option("clockUnit", unit)}`
    : msg`${pass}, with a ${option("clockUnit")} if they count from midnight`;
}

/** Text with a date and a clock, or a number that is too large for a count since midnight. */
function isFullTime(cell: string): boolean {
  return writtenTime(cell)?.hour !== undefined || /^\d{10,19}(\.\d+)?$/.test(cell);
}

/** A date shows itself more plainly than a time in a program's own spelling does, and so is the one that is detected. */
export function doubtDateAlone(
  date: ColumnSample,
  columns: readonly ColumnSample[],
  args: TextArguments,
  path: string,
  findings: Findings,
): void {
  const full = columns.find(
    (column) =>
      column !== date &&
      timeShare(column, isFullTime) > 0.5 &&
      (numberOf(column.cells[0]!) === undefined || wordsOf(column.name).some((word) => TIME_NAME.test(word))),
  );
  if (!full || !holdsDates(date, args)) return;
  findings.warn(
    "SUSPECT_TIME",
    msg`In ${path}, the time is the date in ${quote(date.name)} alone, though ${quote(full.name)} holds times with a clock. Choose one with ${option("timeColumn", full.name, date.name)}.`,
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
  const holdsNumberClocks = (column: ColumnSample): boolean =>
    (givenClockUnit(column, args) ?? signOfDigitClocks(column)) !== undefined;
  const clocks = others.filter((column) => holdsClocks(column) || (isNamed(column) && holdsNumberClocks(column)));
  // Its name is enough for a doubt, since there is no end to the ways of writing a clock.
  const mayBeClock = (column: ColumnSample): boolean =>
    namesTimeOfDay(column.name, date.name)
      ? timeShare(column, (cell) => /\d/.test(cell) && !isFullTime(cell)) > 0.5
      : isNamed(column) && clockDigits(column) !== undefined;
  const doubtful = clocks.find(isNamed) ?? clocks[0] ?? others.find(mayBeClock);
  if (!doubtful || !holdsDates(date, args)) return undefined;

  const named = clocks.filter(isNamed);
  if (named.length === 1) return named[0];
  // Whatever its name, the next column is the clock where a date has several rows, or where nothing has a name.
  const next = columns[columns.indexOf(date) + 1];
  if (next && clocks.includes(next) && (date.hasRepeats || isNamed(next) || /^_c\d+$/.test(next.name))) return next;

  if (clocks.length > 0 || date.hasRepeats)
    findings.warn(
      "SUSPECT_TIME",
      msg`In ${path}, the time is the date in ${quote(date.name)} alone, though ${quote(doubtful.name)} may hold its clock. If so, ${wayToClock(doubtful)}; if not, ${option("clockColumn", "")}.`,
    );
  return undefined;
}
