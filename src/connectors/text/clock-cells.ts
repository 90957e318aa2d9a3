// What a column's cells must be like to be clocks, and how they are then read.
import { scaledInteger } from "../../engine/columns/decimal.js";
import { NANOS_PER_DAY } from "../../engine/time/calendar.js";
import { EXCEL, excelClock } from "../../engine/time/excel.js";
import { instantFromParts, partsOfClock, type TimeParts } from "../../engine/time/grammar.js";
import { ON_NO_DATE } from "../../engine/time/written-forms.js";
import { compactClock, writtenClock } from "../../engine/time/written.js";
import { UTC } from "../../engine/time/zone.js";
import { type Decimal, numberText } from "../../engine/values/number-text.js";
import { type ColumnSample, timeShare } from "./infer.js";
import type { TextArguments } from "./options.js";
import type { ClockForm } from "./plan.js";
import { namesClock } from "./time-names.js";

/** HH, HHmm, HHmmss and HHmmssSSS. */
const CLOCK_DIGITS = [2, 4, 6, 9];
/** As in the Nordic countries: 09.30. */
const DOTTED = /^\d\d?\.\d\d$/;
/** The units of a count since midnight, and how many of each a day has. In finer ones it looks like an epoch. */
const IN_A_DAY = Object.entries({ d: 1, h: 24, s: 86_400, ms: 86_400_000 });

export function holdsClocks(column: ColumnSample): boolean {
  if (timeShare(column, writtenClock) <= 0.5) return false;
  // Under another name, 1900-01-01 00:00 stands for a missing time.
  return !writtenClock(column.cells[0]!)?.forms.includes(ON_NO_DATE) || namesClock(column.name, "");
}

function bareDigits({ cells }: ColumnSample): readonly string[] {
  return cells.every((cell) => DOTTED.test(cell)) ? cells.map((cell) => cell.replace(".", "")) : cells;
}

/** For a column whose cells are all clocks without colons: how many digits the longest form of them has. */
export function clockDigits(column: ColumnSample): number | undefined {
  const cells = bareDigits(column);
  if (cells.length === 0 || !cells.every((cell) => /^\d{1,9}$/.test(cell))) return undefined;
  const digits = CLOCK_DIGITS.find((count) => cells.every(({ length }) => length <= count))!;
  const isClock = (cell: string): boolean => instantFromParts(compactClock(cell, digits)!, UTC) !== undefined;
  return cells.every(isClock) ? digits : undefined;
}

/**
 * Numbers may be valid clocks by chance, such as a few lengths of time. But no count has leading zeros, and few are all
 * on a grid of five.
 */
export function signOfDigitClocks(column: ColumnSample): "padded" | "on a grid" | undefined {
  const digits = clockDigits(column);
  if (digits === undefined || digits === 2) return undefined;
  const cells = bareDigits(column);
  const hasAllDigits = ({ length }: string): boolean => length === digits;
  if (cells.every(hasAllDigits) && cells.some((cell) => cell.startsWith("0"))) return "padded";
  const isOnGrid = cells.some(hasAllDigits) && column.cells.every((cell) => /^\d*[05]$/.test(cell));
  return isOnGrid && (digits > 4 || cells.every(hasAllDigits)) ? "on a grid" : undefined;
}

export function numberOf(cell: string, decimal: Decimal = "."): string | undefined {
  return numberText(cell, decimal) ?? numberText(cell, decimal === "." ? "," : ".");
}

/** The largest unit in which its cells are all numbers within one day. */
export function likelyClockUnit({ cells }: ColumnSample): string | undefined {
  const isWithin = (most: number, cell: string): boolean =>
    Number(numberOf(cell)) >= 0 && Number(numberOf(cell)) <= most;
  return cells.length === 0 ? undefined : IN_A_DAY.find(([, most]) => cells.every((cell) => isWithin(most, cell)))?.[0];
}

/** In nanoseconds, where the options say that the column counts from midnight. */
export function givenClockUnit(column: ColumnSample, { clockUnit, timeUnit }: TextArguments): bigint | undefined {
  if (clockUnit !== undefined) return timeShare(column, (cell) => numberOf(cell)) > 0.5 ? clockUnit : undefined;
  return timeUnit === EXCEL && likelyClockUnit(column) === "d" ? NANOS_PER_DAY : undefined;
}

/** The reader gives undefined for text that is no clock. */
export function clockReader({ digits, unit }: ClockForm, decimal: Decimal): (text: string) => TimeParts | undefined {
  if (unit !== undefined) {
    const nanosInUnit = BigInt(unit);
    return (text) => {
      const number = numberOf(text, decimal);
      if (number === undefined) return undefined;
      return nanosInUnit === NANOS_PER_DAY
        ? excelClock(number)
        : partsOfClock(scaledInteger(number, nanosInUnit) ?? -1n);
    };
  }
  if (digits === undefined) return writtenClock;
  return (text) => compactClock(digits === 4 && DOTTED.test(text) ? text.replace(".", "") : text, digits);
}
