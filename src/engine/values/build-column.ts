import { quote, SparkflintError } from "../errors.js";
import { floorDivide, NANOS_PER_DAY } from "../time/calendar.js";
import { parseInstant } from "../time/text.js";
import { UTC } from "../time/zone.js";
import { type DataType, type Field, shapeOf, typeText } from "../types/data-type.js";
import { bytesColumn, type Column, fixedColumn, listColumn, nullColumn, structColumn } from "../columns/column.js";
import { concatBytes } from "../columns/concat.js";
import { scaledInteger, writeDecimal } from "../columns/decimal.js";
import { checkOffset } from "../columns/offsets.js";
import { isA } from "../types/kinds.js";

const utf8 = new TextEncoder();

/** Checks a column's values before they are converted, and may replace them. It is also called for each nested column. */
export type Vetting = (values: readonly unknown[], type: DataType, subject: string) => readonly unknown[];

/**
 * A column from JavaScript values: the inverse of `valueReader`. A value that the type cannot hold is an error, in
 * which `subject` says whose value it is.
 */
export function buildColumn(given: readonly unknown[], type: DataType, subject: string, vet?: Vetting): Column {
  const values = vet ? vet(given, type, subject) : given;
  const valid =
    values.includes(null) || values.includes(undefined)
      ? Uint8Array.from(values, (v) => Number(!isAbsent(v)))
      : undefined;
  /** Converts each value that is present; `convert` gives undefined for one that does not fit. */
  const each = <T>(convert: (value: unknown) => T | undefined, absent: T): T[] =>
    Array.from(values, (value) => (isAbsent(value) ? absent : (convert(value) ?? misfit(value, type, subject))));

  const shape = shapeOf(type);
  switch (shape.family) {
    case "boolean":
      return fixedColumn(
        new Uint8Array(each((value) => (typeof value === "boolean" ? Number(value) : undefined), 0)),
        valid,
      );
    case "byte":
      return fixedColumn(new Int8Array(each((value) => smallInteger(value, 8), 0)), valid);
    case "short":
      return fixedColumn(new Int16Array(each((value) => smallInteger(value, 16), 0)), valid);
    case "integer":
    case "yearMonthInterval":
      return fixedColumn(new Int32Array(each((value) => smallInteger(value, 32), 0)), valid);
    case "long":
    case "timeOfDay":
      return fixedColumn(new BigInt64Array(each(long, 0n)), valid);
    case "float":
      return fixedColumn(new Float32Array(each(double, 0)), valid);
    case "double":
      return fixedColumn(new Float64Array(each(double, 0)), valid);
    case "date":
      return fixedColumn(new Int32Array(each(days, 0)), valid);
    case "timestamp":
    case "timestamp_ntz":
    case "dayTimeInterval":
      return fixedColumn(new BigInt64Array(each(microseconds, 0n)), valid);
    case "decimal": {
      const halves = new BigInt64Array(2 * values.length);
      each((value) => decimal(value, shape.precision, shape.scale), 0n).forEach((v, row) =>
        writeDecimal(halves, row, v),
      );
      return fixedColumn(halves, valid, 16);
    }
    case "string":
    case "binary": {
      const pieces = each(shape.family === "string" ? textBytes : binary, new Uint8Array());
      return bytesColumn(runningOffsets(pieces), concatBytes(pieces), valid);
    }
    case "array": {
      const lists = each(asList, []);
      return listColumn(runningOffsets(lists), buildColumn(lists.flat(), shape.element, subject, vet), valid);
    }
    case "map": {
      const maps = each(asEntries, []);
      const pairs = maps.flat();
      const side = (index: 0 | 1, sideType: DataType): Column =>
        buildColumn(
          pairs.map((pair) => pair[index]),
          sideType,
          subject,
          vet,
        );
      return listColumn(
        runningOffsets(maps),
        structColumn(pairs.length, [side(0, shape.key), side(1, shape.value)]),
        valid,
      );
    }
    case "struct":
      return structColumn(
        values.length,
        buildColumns(each(asRecord, {}), shape.fields, (name) => `${subject}, field ${quote(name)},`, vet),
        valid,
      );
    case "void":
    case "calendarInterval":
      // No value fits these types, so this refuses any that is present.
      each(() => undefined, 0);
      return nullColumn(values.length);
  }
}

export function buildColumns(
  rows: readonly Readonly<Record<string, unknown>>[],
  fields: readonly Field[],
  subject: (name: string) => string,
  vet?: Vetting,
): Column[] {
  return fields.map(({ name, type }) =>
    buildColumn(
      rows.map((row) => ownValue(row, name)),
      type,
      subject(name),
      vet,
    ),
  );
}

/** A row's value, where a column named like `constructor` finds nothing that the row merely inherits. */
export function ownValue(row: Readonly<Record<string, unknown>>, name: string): unknown {
  return name in Object.prototype && !Object.hasOwn(row, name) ? undefined : row[name];
}

export function isAbsent(value: unknown): value is null | undefined {
  return value === null || value === undefined;
}

export function misfit(value: unknown, type: DataType, subject: string): never {
  throw new SparkflintError(
    "INVALID_VALUE",
    `${subject} has the type ${typeText(type)}, which cannot hold ${quote(value)}. ${cureFor(value, type)}`,
  );
}

function cureFor(value: unknown, type: DataType): string {
  if (type === "long" && Number.isInteger(value)) return "A number beyond 2^53 may be rounded already: give a bigint.";
  if ((type === "timestamp" || type === "timestamp_ntz") && (typeof value === "number" || typeof value === "bigint"))
    return "Give a Date, or a bigint of nanoseconds that is a whole number of microseconds.";
  return "Change the value or the type.";
}

function runningOffsets(pieces: readonly { length: number }[]): Int32Array {
  const offsets = new Int32Array(pieces.length + 1);
  let total = 0;
  pieces.forEach(({ length }, row) => {
    total += length;
    offsets[row + 1] = total;
  });
  checkOffset(total);
  return offsets;
}

function long(value: unknown): bigint | undefined {
  if (typeof value === "bigint") return BigInt.asIntN(64, value) === value ? value : undefined;
  return Number.isSafeInteger(value) ? BigInt(value as number) : undefined;
}

function smallInteger(value: unknown, bits: number): number | undefined {
  const number = double(value);
  const limit = 2 ** (bits - 1);
  return number !== undefined && Number.isInteger(number) && number >= -limit && number < limit ? number : undefined;
}

function double(value: unknown): number | undefined {
  if (typeof value === "number") return value;
  const exact = typeof value === "bigint" && Number.isFinite(Number(value)) && BigInt(Number(value)) === value;
  return exact ? Number(value) : undefined;
}

/** Nanoseconds from a bigint of them, a Date or ISO text. */
export function instantOf(value: unknown): bigint | undefined {
  if (typeof value === "bigint") return value;
  if (typeof value === "string") return parseInstant(value, UTC);
  return isA(value, "Date") && !Number.isNaN(value.getTime()) ? BigInt(value.getTime()) * 1_000_000n : undefined;
}

function microseconds(value: unknown): bigint | undefined {
  const nanos = instantOf(value);
  return nanos !== undefined && nanos % 1000n === 0n ? long(nanos / 1000n) : undefined;
}

function days(value: unknown): number | undefined {
  const nanos = instantOf(value);
  return nanos !== undefined && nanos % NANOS_PER_DAY === 0n
    ? smallInteger(floorDivide(nanos, NANOS_PER_DAY), 32)
    : undefined;
}

function decimal(value: unknown, precision: number, scale: number): bigint | undefined {
  if (typeof value !== "string" && typeof value !== "number" && typeof value !== "bigint") return undefined;
  const unscaled = scaledInteger(String(value), 10n ** BigInt(scale));
  const limit = 10n ** BigInt(precision);
  return unscaled !== undefined && unscaled > -limit && unscaled < limit ? unscaled : undefined;
}

function textBytes(value: unknown): Uint8Array | undefined {
  return typeof value === "string" ? utf8.encode(value) : undefined;
}

function binary(value: unknown): Uint8Array | undefined {
  return isA(value, "Uint8Array") ? value : undefined;
}

export function asList(value: unknown): unknown[] | undefined {
  const listLike = Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
  return listLike ? Array.from(value as ArrayLike<unknown>) : undefined;
}

export function asRecord(value: unknown): Record<string, unknown> | undefined {
  return typeof value === "object" && !(Symbol.iterator in value!) ? (value as Record<string, unknown>) : undefined;
}

export function asEntries(value: unknown): (readonly [unknown, unknown])[] | undefined {
  const pairs = isA(value, "Map") ? [...value] : asRecord(value) && Object.entries(value!);
  return pairs?.some(([key]) => isAbsent(key)) ? undefined : pairs;
}
