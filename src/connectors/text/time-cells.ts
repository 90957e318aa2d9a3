// Cells as times.
import { scaledInteger } from "../../engine/columns/decimal.js";
import { EXCEL, excelParts } from "../../engine/time/excel.js";
import { instantFromParts, type TimeParts, type WallClock } from "../../engine/time/grammar.js";
import { patternHolds, patternParts } from "../../engine/time/pattern.js";
import { parseInstant } from "../../engine/time/text.js";
import { inOrder, writtenTime } from "../../engine/time/written.js";
import { parseOffset } from "../../engine/time/zone.js";
import { numberText } from "../../engine/values/number-text.js";
import { clockReader } from "./clock-cells.js";
import { ISO_START } from "./infer.js";
import type { PlannedColumn } from "./plan.js";

/** It stands between a date and a clock that come from two columns. */
export const BEFORE_CLOCK = "\t";
export const CLOCK_AS_OFFSET = /(?<= (\d\d):(\d\d))-(\d\d):(\d\d)$/;

type PartsReader = (text: string) => TimeParts | undefined;
type TimeColumn = Pick<PlannedColumn, "decimal" | "time">;

/** The parser gives nanoseconds, or undefined for text that is no time. */
export function timeParser(column: TimeColumn, clock: WallClock): (text: string) => bigint | undefined {
  const { decimal, time = {} } = column;
  const { unit, dateFormat, takesAnyIso } = time;
  const partsOf = time.clock ? withClock(partsReader(column), column) : partsReader(column);
  const nanosInUnit = unit === undefined || unit === EXCEL ? undefined : BigInt(unit);
  return (text) => {
    const number = nanosInUnit === undefined ? undefined : numberText(text, decimal);
    if (number !== undefined) return scaledInteger(number, nanosInUnit!);
    const parts = partsOf(text);
    if (parts) return instantFromParts(parts, clock);
    return dateFormat === undefined && (takesAnyIso || ISO_START.test(text)) ? parseInstant(text, clock) : undefined;
  };
}

function partsReader({ decimal, time = {} }: TimeColumn): PartsReader {
  const { dayFirst, dateFormat, unit, endsWithClock } = time;
  if (dateFormat !== undefined) return patternParts(dateFormat);
  return (text) => {
    const serial = unit === EXCEL ? numberText(text, decimal) : undefined;
    if (serial !== undefined) return excelParts(serial);
    return inOrder(writtenTime(endsWithClock ? text.replace(CLOCK_AS_OFFSET, "") : text), dayFirst);
  };
}

/** A pattern that has a clock is for both columns, with a space between them. */
function withClock(partsOf: PartsReader, { decimal, time: { dateFormat, clock } = {} }: TimeColumn): PartsReader {
  if (dateFormat !== undefined && patternHolds(dateFormat).clock)
    return (text) => partsOf(text.replace(BEFORE_CLOCK, " "));
  const clockOf = clockReader(clock!, decimal);
  // Many rows in turn have the same date.
  let last: { text: string; date: TimeParts | undefined } | undefined;
  return (text) => {
    const at = text.indexOf(BEFORE_CLOCK);
    if (at < 0) return undefined;
    const [dateText, clockText] = [text.slice(0, at), text.slice(at + 1)];
    if (last?.text !== dateText) last = { text: dateText, date: partsOf(dateText) };
    const { date } = last;
    const time = clockOf(clockText);
    if (!date || !time || !isDateAlone(date)) return undefined;
    time.year = date.year;
    time.month = date.month;
    time.day = date.day;
    if (date.laterDays !== undefined) time.laterDays = String(Number(date.laterDays) + Number(time.laterDays ?? 0));
    return time;
  };
}

/** A spreadsheet may write a date with midnight after it, and a database with midnight in UTC. */
export function isDateAlone({ hour, minute, second, fraction, offset, zone }: TimeParts): boolean {
  const hasNoZone = zone === undefined && (offset === undefined || parseOffset(offset) === 0);
  return hasNoZone && [hour, minute, second, fraction].every((part) => Number(part ?? 0) === 0);
}
