// Cells as typed values. Each type has a quick way for the usual spelling, and a slow one for all the others.
import { buildColumn } from "../../engine/values/build-column.js";
import { bytesColumn, type Column, fixedColumn } from "../../engine/columns/column.js";
import { scaledInteger } from "../../engine/columns/decimal.js";
import { NANOS_PER_DAY } from "../../engine/time/calendar.js";
import { instantFromParts, wallSeconds } from "../../engine/time/grammar.js";
import { patternParser } from "../../engine/time/pattern.js";
import { parseInstant } from "../../engine/time/text.js";
import { UTC, Zone } from "../../engine/time/zone.js";
import { type DataType, familyOf } from "../../engine/types/data-type.js";
import { plainDouble, plainLong, storeLong } from "../digits.js";
import type { TimeForm } from "./infer.js";
import { LONGEST_VALUE } from "./limits.js";
import { isEscapedCell } from "./quoting.js";
import type { Records } from "./records.js";
import { type Decimal, NO_VALUE, numberText } from "./spellings.js";
import { ISO_START, writtenTime } from "./written-times.js";

export interface ColumnForm {
  readonly name: string;
  readonly type: DataType;
  readonly decimal: Decimal;
  /** Set for times, also where they are a long of nanoseconds. */
  readonly time?: TimeForm | undefined;
}

export interface CellRules {
  readonly timeZone: string;
  readonly nullWords: readonly string[];
  /** Text loses the spaces around it, unless it is in quotes. */
  readonly trims: boolean;
  /** A word for null is text if it is in quotes. */
  readonly quotesMarkText: boolean;
  readonly unescapes: boolean;
}

/** `cells` has each row's cell, or -1. `reject` hears of a cell that does not parse, which is then null. */
export type ColumnParser = (records: Records, cells: Int32Array, reject: (row: number, text: string) => void) => Column;

interface Storage {
  /** False for a spelling that it leaves to `slow`. */
  quick(bytes: Buffer, start: number, end: number, row: number): boolean;
  slow(text: string, row: number): boolean;
  column(valid: Uint8Array | undefined): Column;
}

export function columnParser(form: ColumnForm, rules: CellRules): ColumnParser {
  if (familyOf(form.type) === "string") return (records, cells) => textColumn(records, cells, rules);
  const makeStorage = storageOf(form, new Zone(rules.timeZone));
  // A word for null that is also a number, such as -9999, must be seen first.
  const isQuick = !rules.nullWords.some((word) => /^[-\d]/.test(word));
  return (records, cells, reject) => {
    const { bytes, starts, ends } = records;
    const storage = makeStorage(cells.length);
    let valid: Uint8Array | undefined;
    for (let row = 0; row < cells.length; row++) {
      const cell = cells[row]!;
      if (cell >= 0 && starts[cell]! < ends[cell]!) {
        if (isQuick && storage.quick(bytes, starts[cell]!, ends[cell]!, row)) continue;
        const text = records.text(cell).trim();
        const isMissing = NO_VALUE.test(text) || rules.nullWords.includes(text);
        if (!isMissing && text.length <= LONGEST_VALUE && storage.slow(text, row)) continue;
        if (!isMissing) reject(row, text);
      }
      (valid ??= new Uint8Array(cells.length).fill(1))[row] = 0;
    }
    return storage.column(valid);
  };
}

function storageOf(form: ColumnForm, zone: Zone): (length: number) => Storage {
  const { type, decimal, time } = form;
  const point = decimal.charCodeAt(0);
  if (time && type !== "date") return timeStorage(form, time, type === "timestamp_ntz" ? UTC : zone);
  if (type === "double" || type === "integer") {
    return (length) => {
      const values = new Float64Array(length);
      const store = (value: number, row: number): boolean => (
        (values[row] = value),
        type === "double" ? !Number.isNaN(value) : (value | 0) === value
      );
      return {
        quick: (bytes, start, end, row) => store(plainDouble(bytes, start, end, point), row),
        slow: (text, row) => store(Number(numberText(text, decimal)), row),
        column: (valid) => fixedColumn(type === "double" ? values : new Int32Array(values), valid),
      };
    };
  }
  if (type === "long") {
    return (length) => {
      const words = new Int32Array(2 * length);
      return {
        quick: (bytes, start, end, row) => plainLong(bytes, start, end, words, row),
        slow(text, row) {
          const digits = Buffer.from(numberText(text, decimal)?.replace(/\.0*$/, "") ?? "");
          return plainLong(digits, 0, digits.length, words, row);
        },
        column: (valid) => fixedColumn(words, valid, 8),
      };
    };
  }
  return (length) => {
    const values = new Array<unknown>(length).fill(null);
    const convert = rareValueOf(form);
    return {
      quick: () => false,
      slow: (text, row) => (values[row] = convert(text) ?? null) !== null,
      column: () => buildColumn(values, type, `The column "${form.name}"`),
    };
  };
}

function rareValueOf(form: ColumnForm): (text: string) => unknown {
  const { type, decimal, time } = form;
  if (type === "boolean") return (text) => (/^(true|false)$/i.test(text) ? text.length === 4 : undefined);
  if (time) {
    const parse = timeParser(form, time, UTC);
    return (text) => [parse(text)].find((nanos) => nanos !== undefined && nanos % NANOS_PER_DAY === 0n);
  }
  return (text) => {
    const number = numberText(text, decimal);
    return number === undefined || familyOf(type) === "decimal" ? number : Number(number);
  };
}

export function timeParser(
  { decimal }: Pick<ColumnForm, "decimal">,
  { dayFirst, dateFormat, unit }: TimeForm,
  zone: Zone,
): (text: string) => bigint | undefined {
  const byPattern = dateFormat === undefined ? undefined : patternParser(dateFormat);
  return (text) => {
    if (byPattern) return byPattern(text, zone);
    const number = unit === undefined ? undefined : numberText(text, decimal);
    if (number !== undefined) return scaledInteger(number, BigInt(unit!));
    const parts = writtenTime(text);
    if (!parts) return ISO_START.test(text) ? parseInstant(text, zone) : undefined;
    if (parts.dayAndMonth) {
      const [first, second] = parts.dayAndMonth;
      if (dayFirst === undefined && Number(first) !== Number(second)) return undefined;
      [parts.day, parts.month] = dayFirst ? [first, second] : [second, first];
    }
    return instantFromParts(parts, zone);
  };
}

function timeStorage(form: ColumnForm, time: TimeForm, zone: Zone): (length: number) => Storage {
  const parse = timeParser(form, time, zone);
  const step = form.type === "long" ? 1n : 1000n;
  const isCounted = time.unit !== undefined && BigInt(time.unit) === step;
  return (length) => {
    const values = new BigInt64Array(length);
    const words = new Int32Array(values.buffer);
    return {
      quick: (bytes, start, end, row) =>
        time.dateFormat === undefined &&
        (plainIso(bytes, start, end, zone.isUtc, step === 1n, words, row) ||
          (isCounted && plainLong(bytes, start, end, words, row))),
      slow(text, row) {
        const nanos = parse(text);
        return nanos !== undefined && nanos % step === 0n && (values[row] = nanos / step) === values[row];
      },
      column: (valid) => fixedColumn(values, valid),
    };
  };
}

/** Stores `2024-01-31 09:30:00[.fraction][Z]`, as micro- or nanoseconds. False for any other text. */
function plainIso(
  bytes: Buffer,
  start: number,
  end: number,
  isUtc: boolean,
  inNanos: boolean,
  words: Int32Array,
  row: number,
): boolean {
  const last = bytes[end - 1] === 90 ? end - 1 : end;
  const decimals = last - start - 20;
  if (
    (last === end && !isUtc) ||
    decimals < -1 ||
    decimals > (inNanos ? 9 : 6) ||
    (decimals >= 0 && bytes[start + 19] !== 46)
  )
    return false;
  const isMarked =
    bytes[start + 4] === 45 && bytes[start + 7] === 45 && bytes[start + 13] === 58 && bytes[start + 16] === 58;
  if (!isMarked || (bytes[start + 10] !== 32 && bytes[start + 10] !== 84)) return false;
  const year = digitsAt(bytes, start, 4);
  const month = digitsAt(bytes, start + 5, 2);
  const day = digitsAt(bytes, start + 8, 2);
  const hour = digitsAt(bytes, start + 11, 2);
  const minute = digitsAt(bytes, start + 14, 2);
  const second = digitsAt(bytes, start + 17, 2);
  const nanos = decimals > 0 ? digitsAt(bytes, start + 20, decimals) * NANOS_IN_LAST[decimals]! : 0;
  const seconds = wallSeconds(year, month, day, hour, minute, second);
  if (Number.isNaN(seconds + nanos)) return false;
  return inNanos
    ? storeLong(1000 * seconds, 1e6, nanos, words, row)
    : storeLong(seconds, 1e6, nanos / 1000, words, row);
}

const NANOS_IN_LAST = [0, 1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 100, 10, 1];

function digitsAt(bytes: Buffer, start: number, count: number): number {
  let value = 0;
  for (let at = start; at < start + count; at++) {
    const digit = bytes[at]! - 48;
    if (digit < 0 || digit > 9) return NaN;
    value = 10 * value + digit;
  }
  return value;
}

function textColumn(
  records: Records,
  cells: Int32Array,
  { nullWords, trims, quotesMarkText, unescapes }: CellRules,
): Column {
  const { bytes, starts, ends, quoting } = records;
  const mayBeNull = new Uint8Array(256);
  for (const word of nullWords) mayBeNull[Buffer.from(word)[0] ?? 0] = 1;
  const out = new Uint8Array(cells.reduce((sum, cell) => (cell < 0 ? sum : sum + ends[cell]! - starts[cell]!), 0));
  const offsets = new Int32Array(cells.length + 1);
  let valid: Uint8Array | undefined;
  for (let row = 0, used = 0; row < cells.length; offsets[++row] = used) {
    const cell = cells[row]!;
    let start = cell < 0 ? 0 : starts[cell]!;
    let end = cell < 0 ? 0 : ends[cell]!;
    const quotes = cell < 0 ? 0 : quoting[cell]!;
    if (trims && quotes === 0) {
      while (start < end && bytes[start]! <= 32) start++;
      while (start < end && bytes[end - 1]! <= 32) end--;
    }
    const isMissing =
      start === end || (mayBeNull[bytes[start]!] === 1 && nullWords.includes(bytes.toString("utf8", start, end)));
    if (isMissing && !(quotes > 0 && quotesMarkText)) {
      (valid ??= new Uint8Array(cells.length).fill(1))[row] = 0;
      continue;
    }
    if (unescapes && bytes[start] === 39 && isEscapedCell(bytes.toString("utf8", start, end))) start++;
    for (let at = start; at < end; at++) if ((out[used++] = bytes[at]!) === 34 && quotes === 2) at++;
  }
  return bytesColumn(offsets, out, valid);
}
