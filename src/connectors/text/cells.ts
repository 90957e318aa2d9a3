// Cells as typed values. Most types have a quick way, from the bytes of the usual spelling, and a slow one for the others.
import { type Column, fixedColumn } from "../../engine/columns/column.js";
import { floorDivide, NANOS_PER_DAY } from "../../engine/time/calendar.js";
import type { LocalTimes } from "../../engine/time/local-times.js";
import { UTC } from "../../engine/time/zone.js";
import { familyOf } from "../../engine/types/data-type.js";
import { buildColumn } from "../../engine/values/build-column.js";
import { decoratedNumberText, NO_AMOUNT } from "../../engine/values/decorated-numbers.js";
import { LONGEST_VALUE, numberText } from "../../engine/values/number-text.js";
import { plainDouble, plainLong } from "../digits.js";
import { storePlainIso } from "./iso-cells.js";
import type { CellRules, PlannedColumn, TimeForm } from "./plan.js";
import { BOOLEAN, isMissing } from "./spellings.js";
import { timeParser } from "./time-cells.js";

/** Pieces of text. Cell i is bytes[starts[i], ends[i]), before any unescaping. */
export interface Cells {
  /** Without them, only the slow way is taken. */
  readonly bytes: Buffer | undefined;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  text(cell: number): string;
}

/** Hears of a cell that does not parse, which is then null. */
export type Reject = (row: number, text: string) => void;

/** `cells` has each row's cell, or -1 where it has none. */
export type ColumnParser<Store extends Cells = Cells> = (store: Store, cells: Int32Array, reject: Reject) => Column;

export function cellsOfTexts(texts: readonly string[]): Cells {
  const ends = Int32Array.from(texts, ({ length }) => length);
  return { bytes: undefined, starts: new Int32Array(texts.length), ends, text: (cell) => texts[cell]! };
}

/** Collects the values of one column. Both ways of storing one give false for a cell that they cannot read. */
interface ColumnBuilder {
  storeBytes(bytes: Buffer, start: number, end: number, row: number): boolean;
  storeText(text: string, row: number): boolean;
  finish(valid: Uint8Array | undefined): Column;
}

type BuilderFactory = (length: number) => ColumnBuilder;

/** For numbers, times and booleans. `clock` reads the times that name no zone. */
export function scalarParser(column: PlannedColumn, { nullWords }: CellRules, clock: LocalTimes): ColumnParser {
  const newBuilder = builderFactory(column, clock);
  const missing = column.sign === undefined ? nullWords : [...nullWords, NO_AMOUNT];
  // The quick way would take a word for null that is also a number, such as -9999, for a value.
  const triesBytes = !nullWords.some((word) => /^[-\d]/.test(word)) && column.sign === undefined;
  return (store, cells, reject) => {
    const { starts, ends } = store;
    const bytes = triesBytes ? store.bytes : undefined;
    const builder = newBuilder(cells.length);
    let valid: Uint8Array | undefined;
    for (let row = 0; row < cells.length; row++) {
      const cell = cells[row]!;
      if (cell >= 0 && starts[cell]! < ends[cell]!) {
        if (bytes !== undefined && builder.storeBytes(bytes, starts[cell]!, ends[cell]!, row)) continue;
        const text = store.text(cell).trim();
        if (!isMissing(text, missing)) {
          if (text.length <= LONGEST_VALUE && builder.storeText(text, row)) continue;
          reject(row, text);
        }
      }
      valid ??= new Uint8Array(cells.length).fill(1);
      valid[row] = 0;
    }
    return builder.finish(valid);
  };
}

function builderFactory(column: PlannedColumn, clock: LocalTimes): BuilderFactory {
  const { type, time } = column;
  if (time && type !== "date") return timeBuilders(column, time, type === "timestamp_ntz" ? UTC : clock);
  if (type === "double" || type === "integer") return numberBuilders(column);
  if (type === "boolean") return booleanBuilder;
  return type === "long" ? longBuilders(column) : valueBuilders(column);
}

function numberIn(text: string, { sign, decimal }: PlannedColumn): string | undefined {
  return sign === undefined ? numberText(text, decimal) : decoratedNumberText(text, sign, decimal);
}

function booleanBuilder(length: number): ColumnBuilder {
  const values = new Uint8Array(length);
  return {
    storeBytes(bytes, start, end, row) {
      values[row] = Number(spells(bytes, start, end, "true"));
      return values[row] === 1 || spells(bytes, start, end, "false");
    },
    storeText(text, row) {
      values[row] = Number(text.toLowerCase() === "true");
      return BOOLEAN.test(text);
    },
    finish: (valid) => fixedColumn(values, valid),
  };
}

function spells(bytes: Buffer, start: number, end: number, word: string): boolean {
  if (end - start !== word.length) return false;
  for (let at = 0; at < word.length; at++) if (bytes[start + at] !== word.charCodeAt(at)) return false;
  return true;
}

function numberBuilders(column: PlannedColumn): BuilderFactory {
  const { type, decimal } = column;
  const point = decimal.charCodeAt(0);
  const isDouble = type === "double";
  return (length) => {
    const values = new Float64Array(length);
    const store = (value: number, row: number): boolean => {
      values[row] = value;
      return isDouble ? !Number.isNaN(value) : (value | 0) === value;
    };
    return {
      storeBytes: (bytes, start, end, row) => store(plainDouble(bytes, start, end, point), row),
      storeText: (text, row) => store(Number(numberIn(text, column)), row),
      finish: (valid) => fixedColumn(isDouble ? values : new Int32Array(values), valid),
    };
  };
}

function longBuilders(column: PlannedColumn): BuilderFactory {
  return (length) => {
    const words = new Int32Array(2 * length);
    return {
      storeBytes: (bytes, start, end, row) => plainLong(bytes, start, end, words, row),
      storeText(text, row) {
        const digits = Buffer.from(numberIn(text, column)?.replace(/\.0*$/, "") ?? "");
        return plainLong(digits, 0, digits.length, words, row);
      },
      finish: (valid) => fixedColumn(words, valid, 8),
    };
  };
}

/** For timestamps, which hold microseconds, and for longs of nanoseconds. */
function timeBuilders(column: PlannedColumn, time: TimeForm, clock: LocalTimes | typeof UTC): BuilderFactory {
  const parse = timeParser(column, clock);
  const inNanos = column.type === "long";
  const storedUnit = inNanos ? 1n : 1000n;
  const countsStoredUnit = time.unit === String(storedUnit);
  return (length) => {
    const values = new BigInt64Array(length);
    const words = new Int32Array(values.buffer);
    return {
      storeBytes(bytes, start, end, row) {
        if (time.dateFormat !== undefined) return false;
        if (storePlainIso(bytes, start, end, clock, inNanos, words, row)) return true;
        return countsStoredUnit && plainLong(bytes, start, end, words, row);
      },
      storeText(text, row) {
        const nanos = parse(text);
        if (nanos === undefined || (nanos % storedUnit !== 0n && !time.truncates)) return false;
        const count = floorDivide(nanos, storedUnit);
        values[row] = count;
        // The array wraps a count that is past 64 bits.
        return values[row] === count;
      },
      finish: (valid) => fixedColumn(values, valid),
    };
  };
}

/** For the rarer types, which have no quick way and go through JavaScript's values. */
function valueBuilders(column: PlannedColumn): BuilderFactory {
  const parse = valueParser(column);
  return (length) => {
    const values = new Array<unknown>(length).fill(null);
    return {
      storeBytes: () => false,
      storeText(text, row) {
        values[row] = parse(text) ?? null;
        return values[row] !== null;
      },
      finish: () => buildColumn(values, column.type, `The column "${column.name}"`),
    };
  };
}

/** The parser gives undefined for text that is no value of the type. */
function valueParser(column: PlannedColumn): (text: string) => unknown {
  const { type, time } = column;
  if (type === "date") {
    const parse = timeParser(column, UTC);
    return (text) => {
      const nanos = parse(time?.truncates ? text.replace(/^(\d{4}-\d\d?-\d\d?)[T ].*/, "$1") : text);
      return nanos !== undefined && nanos % NANOS_PER_DAY === 0n ? nanos : undefined;
    };
  }
  // A decimal stays text, which keeps every digit.
  if (familyOf(type) === "decimal") return (text) => numberIn(text, column);
  return (text) => {
    const number = numberIn(text, column);
    return number === undefined ? undefined : Number(number);
  };
}
