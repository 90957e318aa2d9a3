// From the values of a file's leaves, as their physical types hold them, to a table's types.
import {
  bytesColumn,
  type Column,
  fixedColumn,
  type FixedColumn,
  isNullAt,
  listColumn,
  nullColumn,
  structColumn,
  validityOf,
  viewOf,
} from "../../../engine/columns/column.js";
import { quote, SparkflintError } from "../../../engine/errors.js";
import { epochDay, SECONDS_PER_DAY } from "../../../engine/time/calendar.js";
import { type DataType, field, isIntegral, shapeOf, typeText } from "../../../engine/types/data-type.js";
import { castColumn } from "../../../engine/values/cast.js";
import { msg, option } from "../../../engine/wording.js";
import { needsSpark } from "../files/needs-spark.js";
import { type Bounds, unreadableFile } from "./footer.js";
import { findNamed, type Leaf, storageOf, type Stored } from "./stored-types.js";

export const KEEP_DIGITS = "To keep them, save the times as Parquet's TIMESTAMP(NANOS).";

const JULIAN_DAY_OF_EPOCH = 2_440_588;
const MICROS_PER_DAY = BigInt(SECONDS_PER_DAY) * 1_000_000n;
const MOST_MILLIS = (2n ** 63n - 1n) / 1000n;
/** Before these, the two calendars or the old tables of zones differ. */
const FIRST_GREGORIAN_DAY = epochDay(1582, 10, 15);
const FIRST_PLAIN_MICROS = BigInt(epochDay(1900, 1, 1)) * MICROS_PER_DAY;
const BITS: Readonly<Record<string, bigint>> = { byte: 8n, short: 16n, integer: 32n, long: 64n };
const DECIMAL_BYTES = 16;

/** The column that is converted. */
export interface Subject {
  readonly path: string;
  readonly name: string;
  readonly isJulian: boolean;
  /** Whether an INT96 with digits past the microsecond is an error. */
  readonly wantsNanoseconds: boolean;
}

/** How a leaf's values become those of a type: as they are, by a cast that holds them all, or by one within bounds. */
export function conversionOf({ type: from, stamp }: Leaf, to: DataType): "none" | "cast" | Bounds | undefined {
  if (from === undefined) return undefined;
  if (storageOf(from) === storageOf(to)) return "none";
  // A schema may ask for the stored numbers.
  if ((from === "date" && to === "integer") || (stamp?.form === "annotated" && to === "long")) return "none";
  if (stamp) return undefined;
  if (to === "double") return ["byte", "short", "integer", "float"].includes(from as string) ? "cast" : undefined;
  if (from === "date") return to === "timestamp_ntz" ? "cast" : undefined;

  const [source, target] = [shapeOf(from), shapeOf(to)];
  if (target.family === "decimal" && target.scale > 0) {
    const digits = source.family === "decimal" ? source : { precision: from === "long" ? 20 : 10, scale: 0 };
    const fits = target.scale >= digits.scale && target.precision - target.scale >= digits.precision - digits.scale;
    return fits && (source.family === "decimal" || isIntegral(from)) ? "cast" : undefined;
  }
  const [held, allowed] = [wholeBounds(from), wholeBounds(to)];
  return held && allowed && (held[1] <= allowed[1] ? "cast" : allowed);
}

function wholeBounds(type: DataType): Bounds | undefined {
  const shape = shapeOf(type);
  if (shape.family === "decimal" && shape.scale === 0) {
    const most = 10n ** BigInt(shape.precision) - 1n;
    return [-most, most];
  }
  const bits = BITS[shape.family];
  return bits === undefined ? undefined : [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n];
}

/** The files have been checked, so only a column of nulls may be of another kind than the type. */
export function convertColumn(column: Column, stored: Stored, type: DataType, subject: Subject): Column {
  const shape = shapeOf(type);
  if (column.kind === "nulls") return column;
  if (stored.kind === "leaf") {
    const conversion = conversionOf(stored, type);
    if (conversion) {
      const natural = naturalValues(column, stored, type, subject);
      return conversion === "none" ? natural : castColumn(natural, field(subject.name, stored.type!), type);
    }
  } else if (stored.kind === "struct" && shape.family === "struct" && column.kind === "struct") {
    const children = shape.fields.map((inner) => {
      const found = findNamed(stored.fields, inner.name);
      if (!found) return nullColumn(column.length);
      return convertColumn(column.children[stored.fields.indexOf(found)]!, found.stored, inner.type, subject);
    });
    return structColumn(column.length, children, column.valid);
  } else if (stored.kind === "list" && shape.family === "array" && column.kind === "list") {
    return listColumn(
      column.offsets,
      convertColumn(column.items, stored.element, shape.element, subject),
      column.valid,
    );
  } else if (stored.kind === "map" && shape.family === "map" && column.kind === "list") {
    const { items } = column;
    if (items.kind !== "struct") return column;
    const keys = convertColumn(items.children[0]!, stored.key, shape.key, subject);
    const values = convertColumn(items.children[1]!, stored.value, shape.value, subject);
    return listColumn(column.offsets, structColumn(items.length, [keys, values]), column.valid);
  }
  if (validityOf(column)?.includes(1) === false) return nullColumn(column.length);
  throw new SparkflintError(
    "TYPE_MISMATCH",
    `The column ${quote(subject.name)} of ${subject.path} does not hold ${typeText(type)}. Read each kind of file as a series of its own.`,
  );
}

/** The values in the leaf's own type. `wanted` may ask for a timestamp's stored numbers instead. */
function naturalValues(column: Column, leaf: Leaf, wanted: DataType, subject: Subject): Column {
  if (column.kind !== "fixed") return column;
  const { type, stamp, isUnsigned } = leaf;
  const { valid, length, width } = column;
  if (type === "byte") return fixedColumn(new Int8Array(viewOf(column, Int32Array)), valid);
  if (type === "short") return fixedColumn(new Int16Array(viewOf(column, Int32Array)), valid);
  if (isUnsigned && type !== "integer") return zeroExtended(column);
  if (type === "binary") {
    const offsets = Int32Array.from({ length: length + 1 }, (_, row) => row * width);
    return bytesColumn(offsets, column.bytes, valid);
  }
  if (shapeOf(type!).family === "decimal" && width !== DECIMAL_BYTES)
    throw unreadableFile(subject.path, `the decimals of ${quote(subject.name)} have more than 128 bits`);
  const isMillis = stamp?.unit === "ms" && stamp.form === "annotated" && wanted !== "long";
  const values = stamp?.form === "int96" ? fromInt96(column, subject) : isMillis ? fromMillis(column, subject) : column;
  if (subject.isJulian) refuseEarlyDates(values, type!, subject);
  return values;
}

/** Each value in twice its width. */
function zeroExtended(column: FixedColumn): Column {
  const [words, count] = [viewOf(column, Int32Array), column.width / Int32Array.BYTES_PER_ELEMENT];
  const wide = new Int32Array(2 * words.length);
  for (let at = 0; at < words.length; at++) wide[2 * at - (at % count)] = words[at]!;
  return fixedColumn(wide, column.valid, 2 * column.width);
}

function fromMillis(column: Column, { name, path }: Subject): Column {
  const millis = viewOf(column, BigInt64Array);
  const micros = new BigInt64Array(millis.length);
  for (let row = 0; row < millis.length; row++) {
    if ((millis[row]! > MOST_MILLIS || millis[row]! < -MOST_MILLIS) && !isNullAt(column, row))
      throw new SparkflintError(
        "INVALID_TIME",
        `The column ${quote(name)} of ${path} holds ${millis[row]} ms, which no timestamp can. Read it as a long, with a schema.`,
      );
    micros[row] = millis[row]! * 1000n;
  }
  return fixedColumn(micros, column.valid);
}

/** An INT96 is the nanoseconds of the day, and then the Julian day. */
function fromInt96(column: FixedColumn, { name, path, wantsNanoseconds }: Subject): Column {
  const words = viewOf(column, Uint32Array);
  const micros = new BigInt64Array(column.length);
  for (let row = 0; row < micros.length; row++) {
    if (isNullAt(column, row)) continue;
    const nanos = words[3 * row]! + (words[3 * row + 1]! | 0) * 2 ** 32;
    if (wantsNanoseconds && nanos % 1000 !== 0)
      throw new SparkflintError(
        "TYPE_MISMATCH",
        msg`The column ${quote(name)} of ${path} is INT96, and has digits past the microsecond, which are dropped. ${KEEP_DIGITS} Or leave ${option("timeUnit")} out.`,
      );
    micros[row] =
      BigInt((words[3 * row + 2]! | 0) - JULIAN_DAY_OF_EPOCH) * MICROS_PER_DAY + BigInt(Math.floor(nanos / 1000));
  }
  return fixedColumn(micros, column.valid);
}

function refuseEarlyDates(column: Column, type: DataType, { name, path }: Subject): void {
  const hasEarly =
    type === "date"
      ? viewOf(column, Int32Array).some((day, row) => day < FIRST_GREGORIAN_DAY && !isNullAt(column, row))
      : type === "timestamp" &&
        viewOf(column, BigInt64Array).some((time, row) => time < FIRST_PLAIN_MICROS && !isNullAt(column, row));
  if (hasEarly) throw needsSpark(`The Julian calendar of the early dates in ${quote(name)} of ${path}`);
}
