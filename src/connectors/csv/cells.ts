// Cells as typed values. Most types have a quick way, from the bytes of the usual spelling, and a slow one for the others.
import { type Column, fixedColumn } from "../../engine/columns/column.js";
import { NANOS_PER_DAY } from "../../engine/time/calendar.js";
import { UTC, Zone } from "../../engine/time/zone.js";
import { familyOf } from "../../engine/types/data-type.js";
import { buildColumn } from "../../engine/values/build-column.js";
import { plainDouble, plainLong } from "../digits.js";
import { LONGEST_VALUE } from "./limits.js";
import type { CellRules, PlannedColumn, TimeForm } from "./plan.js";
import type { Records } from "./records.js";
import { BOOLEAN, NO_VALUE, numberText } from "./spellings.js";
import { textColumn } from "./text-cells.js";
import { storePlainIso, timeParser } from "./time-cells.js";

/** `cells` has each row's cell, or -1 where it has none. `reject` hears of a cell that does not parse, which is then null. */
export type ColumnParser = (records: Records, cells: Int32Array, reject: (row: number, text: string) => void) => Column;

/** Collects the values of one column. Both ways of storing one give false for a cell that they cannot read. */
interface ColumnBuilder {
  storeBytes(bytes: Buffer, start: number, end: number, row: number): boolean;
  storeText(text: string, row: number): boolean;
  finish(valid: Uint8Array | undefined): Column;
}

type BuilderFactory = (length: number) => ColumnBuilder;

export function columnParser(column: PlannedColumn, rules: CellRules): ColumnParser {
  if (familyOf(column.type) === "string") return (records, cells) => textColumn(records, cells, rules);
  const newBuilder = builderFactory(column, rules);
  // The quick way would take a word for null that is also a number, such as -9999, for a value.
  const triesBytes = !rules.nullWords.some((word) => /^[-\d]/.test(word));
  return (records, cells, reject) => {
    const { bytes, starts, ends } = records;
    const builder = newBuilder(cells.length);
    let valid: Uint8Array | undefined;
    for (let row = 0; row < cells.length; row++) {
      const cell = cells[row]!;
      if (cell >= 0 && starts[cell]! < ends[cell]!) {
        if (triesBytes && builder.storeBytes(bytes, starts[cell]!, ends[cell]!, row)) continue;
        const text = records.text(cell).trim();
        if (!NO_VALUE.test(text) && !rules.nullWords.includes(text)) {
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

function builderFactory(column: PlannedColumn, { timeZone }: CellRules): BuilderFactory {
  const { type, time } = column;
  if (time && type !== "date") return timeBuilders(column, time, type === "timestamp_ntz" ? UTC : new Zone(timeZone));
  if (type === "double" || type === "integer") return numberBuilders(column);
  return type === "long" ? longBuilders(column) : valueBuilders(column);
}

function numberBuilders({ type, decimal }: PlannedColumn): BuilderFactory {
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
      storeText: (text, row) => store(Number(numberText(text, decimal)), row),
      finish: (valid) => fixedColumn(isDouble ? values : new Int32Array(values), valid),
    };
  };
}

function longBuilders({ decimal }: PlannedColumn): BuilderFactory {
  return (length) => {
    const words = new Int32Array(2 * length);
    return {
      storeBytes: (bytes, start, end, row) => plainLong(bytes, start, end, words, row),
      storeText(text, row) {
        const digits = Buffer.from(numberText(text, decimal)?.replace(/\.0*$/, "") ?? "");
        return plainLong(digits, 0, digits.length, words, row);
      },
      finish: (valid) => fixedColumn(words, valid, 8),
    };
  };
}

/** For timestamps, which hold microseconds, and for longs of nanoseconds. */
function timeBuilders(column: PlannedColumn, time: TimeForm, zone: Zone): BuilderFactory {
  const parse = timeParser(column, zone);
  const inNanos = column.type === "long";
  const storedUnit = inNanos ? 1n : 1000n;
  const countsStoredUnit = time.unit !== undefined && BigInt(time.unit) === storedUnit;
  return (length) => {
    const values = new BigInt64Array(length);
    const words = new Int32Array(values.buffer);
    return {
      storeBytes(bytes, start, end, row) {
        if (time.dateFormat !== undefined) return false;
        if (storePlainIso(bytes, start, end, zone.isUtc, inNanos, words, row)) return true;
        return countsStoredUnit && plainLong(bytes, start, end, words, row);
      },
      storeText(text, row) {
        const nanos = parse(text);
        if (nanos === undefined || nanos % storedUnit !== 0n) return false;
        const count = nanos / storedUnit;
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
  const { type, decimal } = column;
  if (type === "boolean") return (text) => (BOOLEAN.test(text) ? text.toLowerCase() === "true" : undefined);
  if (type === "date") {
    const parse = timeParser(column, UTC);
    return (text) => {
      const nanos = parse(text);
      return nanos !== undefined && nanos % NANOS_PER_DAY === 0n ? nanos : undefined;
    };
  }
  // A decimal stays text, which keeps every digit.
  if (familyOf(type) === "decimal") return (text) => numberText(text, decimal);
  return (text) => {
    const number = numberText(text, decimal);
    return number === undefined ? undefined : Number(number);
  };
}
