import { uninitialized } from "../columns/arena.js";
import { type Column, fixedColumn, isNullAt, validityOf, viewOf } from "../columns/column.js";
import { scaledInteger } from "../columns/decimal.js";
import { shortestFloat } from "../columns/numbers.js";
import { WORD } from "../columns/word.js";
import { type Reader, valueReader } from "./read-values.js";
import { quote, SparkflintError } from "../errors.js";
import {
  type DataType,
  familyOf,
  type Field,
  isFloating,
  isIntegral,
  isNumeric,
  shapeOf,
  typeText,
} from "../types/data-type.js";
import { hasNanoseconds, type Schema, TIME_UNIT_KEY, WALL_CLOCK_KEY } from "../types/schema.js";
import { warn } from "../warnings.js";
import { msg, option, type Wording } from "../wording.js";
import { floorDivide, formatInstant, NANOS_PER_SECOND, SECONDS_PER_DAY } from "../time/calendar.js";
import { unitNanos } from "../time/duration.js";
import { hasSubMicroseconds, patternParser } from "../time/pattern.js";
import { EARLIEST, LATEST } from "../time/span.js";
import { parseInstant } from "../time/text.js";
import { EXCEL, excelParts } from "../time/excel.js";
import { instantFromParts, type WallClock } from "../time/grammar.js";
import { type LocalTimeOptions, LocalTimes } from "../time/local-times.js";
import { parseWritten } from "../time/written.js";
import { askForUnit, doubtAboutUnit, patternOfDigits } from "./numeric-times.js";
import { clockReadings, countsOf, type StoredTimes } from "./stored-times.js";
import { type Table, tableOf } from "../columns/table.js";

/** A number that may well be a date, as yyyyMMdd. */
const COMPACT_DATE = /^(19|20)\d\d[01]\d[0-3]\d$/;

/** Of each batch, this many numbers show whether they spell dates. */
const JUDGED_NUMBERS = 16;

export interface TimeOptions extends LocalTimeOptions {
  readonly timeUnit: bigint | typeof EXCEL | undefined;
  readonly dateFormat: string | undefined;
  readonly invalidTimes: "error" | "drop";
}

/** Turns a user's time column into nanoseconds. */
export interface TimeConverter {
  /** Whether the times can be finer than a timestamp. */
  readonly needsNanoseconds: boolean;
  /** Set where the column holds longs that ascend with their times. */
  readonly stored: StoredTimes | undefined;
  /** The result has nulls only where invalid times are to be dropped. */
  convert(column: Column): Column;
}

/** How one type of column is read. */
interface Reading {
  readonly needsNanoseconds: boolean;
  /** Gives undefined for a value that is no time. */
  reader(column: Column, clock: WallClock): Reader<bigint | undefined>;
  readonly stored?: StoredTimes | undefined;
  readonly cure?: Wording;
}

export function timeConverter(source: Field, options: TimeOptions): TimeConverter {
  const reading = chooseReading(source, options);
  const subject = subjectOf(source);
  const isCount = isIntegral(source.type) && typeof options.timeUnit === "bigint" && options.dateFormat === undefined;
  const fail = (problem: string, cure: Wording = "Correct it"): never => {
    throw new SparkflintError(
      "INVALID_TIME",
      msg`${subject} holds ${problem}. ${cure}, or pass ${option("invalidTimes", "drop")} to drop such rows.`,
    );
  };

  function refuseRow(column: Column, row: number, nanos: bigint | undefined): never {
    if (isNullAt(column, row)) return fail("a null", "Give every row a time");
    const value = quote(timeReader(column, source.type)(row));
    if (nanos === undefined) {
      const clock = new LocalTimes(options, subject);
      const refusal = clock.explain(() => reading.reader(column, clock)(row));
      return fail(`${value}, which ${refusal?.problem ?? "is no time"}`, refusal?.cure ?? reading.cure);
    }
    const isStoredTime = source.type === "date" || source.type === "timestamp" || source.type === "timestamp_ntz";
    return fail(
      `${isStoredTime ? formatInstant(nanos) : value}, which lies outside the years 1677 to 2262`,
      isNumeric(source.type) ? msg`Check ${option("timeUnit")}` : undefined,
    );
  }

  function convert(column: Column): Column {
    if (isCount && !(TIME_UNIT_KEY in source.metadata)) warnOfDigitDates(source, column);
    const quick = !validityOf(column)?.includes(0) && reading.stored?.convert(column);
    if (quick) return quick;
    const read = reading.reader(column, new LocalTimes(options, subject));
    const times = new BigInt64Array(column.length);
    let valid: Uint8Array | undefined;
    for (let row = 0; row < column.length; row++) {
      const nanos = isNullAt(column, row) ? undefined : read(row);
      if (nanos !== undefined && nanos >= EARLIEST && nanos <= LATEST) {
        if (!reading.needsNanoseconds && nanos % 1000n !== 0n)
          throw tooFine(source, nanos, timeReader(column, source.type)(row), options);
        times[row] = nanos;
      } else if (options.invalidTimes === "drop") {
        valid ??= new Uint8Array(column.length).fill(1);
        valid[row] = 0;
      } else {
        refuseRow(column, row, nanos);
      }
    }
    return fixedColumn(times, valid);
  }

  return { needsNanoseconds: reading.needsNanoseconds, stored: reading.stored, convert };
}

function subjectOf({ name }: Field): string {
  return `The time column ${quote(name)}`;
}

/** Reads a fractional float as the decimal that was meant: 1.3, and not the 1.2999999523 that it is as a double. */
function timeReader(column: Column, type: DataType): Reader {
  const read = valueReader(column, type);
  if (type !== "float") return read;
  return (row) => {
    const value = read(row) as number;
    return Number.isInteger(value) ? value : shortestFloat(value);
  };
}

function chooseReading(source: Field, options: TimeOptions): Reading {
  const { type } = source;
  const { timeZone: zone, dateFormat } = options;
  const family = familyOf(type);
  if (family === "string" || family === "void" || (isIntegral(type) && dateFormat !== undefined))
    return textReading(source, options);
  if (isNumeric(type)) return numberReading(source, options);
  if (family === "timestamp") {
    const reader = converting(type, (nanos: bigint) => nanos);
    return { needsNanoseconds: false, stored: countsOf(1000n), reader };
  }
  if (family === "timestamp_ntz") {
    const reader = converting(type, inZone);
    return { needsNanoseconds: false, stored: readingsOn(1000n, options), reader };
  }
  if (family === "date") {
    const reader: Reading["reader"] = (column) => {
      const days = viewOf(column, Int32Array);
      return (row) => BigInt(zone.firstInstantFrom(days[row]! * SECONDS_PER_DAY)) * NANOS_PER_SECOND;
    };
    return { needsNanoseconds: false, reader };
  }
  throw new SparkflintError(
    "TYPE_MISMATCH",
    msg`The time column ${quote(source.name)} has the type ${typeText(type)}. Set ${option("timeColumn")} to a timestamp, a date, a number or text.`,
  );
}

/** A reader that passes each of a column's values through `convert`. */
function converting<Value>(
  type: DataType,
  convert: (value: Value, clock: WallClock) => bigint | undefined,
): Reading["reader"] {
  return (column, clock) => {
    const read = timeReader(column, type);
    return (row) => convert(read(row) as Value, clock);
  };
}

/** For text, and for whole numbers that a pattern reads as text. */
function textReading(source: Field, { timeUnit, dateFormat }: TimeOptions): Reading {
  if (dateFormat !== undefined) {
    const parse = patternParser(dateFormat);
    return {
      needsNanoseconds: timeUnit === 1n || hasSubMicroseconds(dateFormat),
      reader: converting(source.type, (value: string | number, clock) => parse(String(value), clock)),
      cure: msg`Check ${option("dateFormat")} (${quote(dateFormat)})`,
    };
  }
  const asNumber = (text: string, clock: WallClock): bigint | undefined => {
    if (timeUnit === undefined) return undefined;
    if (timeUnit === EXCEL) return fromSerial(text.trim(), clock);
    // The unit may have been given only to keep the digits of other rows.
    if (timeUnit === 1n && COMPACT_DATE.test(text)) warnOfCompactDate(source);
    return scaledInteger(text.trim(), timeUnit);
  };
  return {
    needsNanoseconds: timeUnit === 1n,
    reader: converting(
      source.type,
      (text: string, clock) => asNumber(text, clock) ?? parseInstant(text, clock) ?? parseWritten(text, clock),
    ),
    cure: msg`Pass its pattern as ${option("dateFormat")}`,
  };
}

/** A number as `valueReader` gives it: a decimal is text. */
type NumberValue = number | bigint | string;

function numberReading(source: Field, options: TimeOptions): Reading {
  const { type } = source;
  const { timeZone: zone } = options;
  const unit = numberUnit(source, options);
  if (unit === undefined) {
    // The error waits for a value, from which it can propose a unit.
    const refuse = (value: NumberValue): undefined =>
      Number.isFinite(Number(value)) ? askForUnit(subjectOf(source), [String(value)]) : undefined;
    return { needsNanoseconds: true, reader: converting(type, refuse) };
  }
  if (unit === EXCEL) return { needsNanoseconds: false, reader: converting(type, fromSerial) };
  const needsZone = source.metadata[WALL_CLOCK_KEY] === "true" && !zone.isUtc;
  const shape = shapeOf(type);
  const stepsPerUnit = shape.family === "decimal" ? 10n ** BigInt(shape.scale) : 1n;
  const stepIsWholeMicroseconds = !isFloating(type) && unit % (1000n * stepsPerUnit) === 0n;
  return {
    needsNanoseconds: !stepIsWholeMicroseconds,
    stored: type !== "long" ? undefined : needsZone ? readingsOn(unit, options) : countsOf(unit),
    reader: converting(type, (value: NumberValue, clock) => {
      // A fractional double counts as its shortest decimal, which is what its writer meant.
      const isInteger = typeof value === "bigint" || Number.isInteger(value);
      const nanos = isInteger ? BigInt(value) * unit : scaledInteger(String(value), unit);
      return needsZone && nanos !== undefined ? inZone(nanos, clock) : nanos;
    }),
  };
}

/** The unit that the column declares, or else the one that the user gave. */
function numberUnit(source: Field, { timeUnit }: TimeOptions): TimeOptions["timeUnit"] {
  const declaredName = source.metadata[TIME_UNIT_KEY];
  const declared = source.type === "long" && typeof declaredName === "string" ? unitNanos(declaredName) : undefined;
  if (declared === undefined || timeUnit === undefined || declared === timeUnit) return declared ?? timeUnit;
  throw new SparkflintError(
    "INVALID_ARGUMENT",
    msg`The time column ${quote(source.name)} declares its unit as ${quote(declaredName)}, but ${option("timeUnit")} says otherwise. Leave ${option("timeUnit")} out.`,
  );
}

function fromSerial(value: NumberValue, clock: WallClock): bigint | undefined {
  const parts = excelParts(String(value));
  return parts && instantFromParts(parts, clock);
}

function inZone(wall: bigint, clock: WallClock): bigint | undefined {
  const seconds = floorDivide(wall, NANOS_PER_SECOND);
  const instant = clock.instantAt(Number(seconds));
  return instant === undefined ? undefined : wall + (BigInt(instant) - seconds) * NANOS_PER_SECOND;
}

/** Undefined where a choice of the user's would let a later reading have an earlier time, or none. */
function readingsOn(unit: bigint, options: TimeOptions): StoredTimes | undefined {
  const { timeZone, repeatedTimes, skippedTimes, invalidTimes } = options;
  if (timeZone.isUtc) return countsOf(unit);
  const ascends = repeatedTimes !== "later" && skippedTimes !== "shift" && invalidTimes === "error";
  return ascends ? clockReadings(unit, timeZone) : undefined;
}

function warnOfDigitDates(source: Field, column: Column): void {
  const read = valueReader(column, source.type);
  const numbers = Array.from({ length: Math.min(column.length, JUDGED_NUMBERS) }, (_, row) => String(read(row)));
  const pattern = patternOfDigits(numbers);
  // A count of six digits is common, and fits yyyyMM too often.
  if (pattern && pattern !== "yyyyMM") warn("SUSPECT_TIME", doubtAboutUnit(subjectOf(source), pattern));
}

function warnOfCompactDate(source: Field): void {
  warn(
    "SUSPECT_TIME",
    `The time column ${quote(source.name)} holds text that looks like a date of the form yyyyMMdd, but with the unit ` +
      "ns it counts nanoseconds since 1970. If it is a date, write it as yyyy-MM-dd.",
  );
}

function tooFine(source: Field, nanos: bigint, value: unknown, { dateFormat }: TimeOptions): SparkflintError {
  // Another timeUnit would move a time that is written as a number.
  const isNumber = dateFormat === undefined && scaledInteger(String(value).trim(), 1n) !== undefined;
  const cure = isNumber ? "Give the column the type decimal(38,18)" : msg`Pass ${option("timeUnit", "ns")}`;
  return new SparkflintError(
    "INVALID_TIME",
    msg`The time column ${quote(source.name)} holds ${formatInstant(nanos)}, which is finer than a timestamp's microseconds. ${cure} to keep every digit.`,
  );
}

/** A series with its times in the type that its schema shows. */
export function asTyped(series: Table, schema: Schema): Table {
  const [times, ...others] = series.columns;
  return hasNanoseconds(schema) ? series : tableOf([toMicroseconds(times!), ...others]);
}

/** Long division of each pair of words by 1000, with no bigint. Every time must be a whole number of microseconds. */
function toMicroseconds(times: Column): Column {
  const words = viewOf(times, Int32Array, 8);
  const result = uninitialized(Int32Array, words.length);
  for (let at = 0; at < words.length; at += 2) {
    const high = Math.floor(words[at + 1]! / 1000);
    result[at] = Math.floor(((words[at + 1]! - high * 1000) * WORD + (words[at]! >>> 0)) / 1000);
    result[at + 1] = high;
  }
  return fixedColumn(result, undefined, 8);
}
