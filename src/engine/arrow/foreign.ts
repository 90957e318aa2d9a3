// Arrow data from outside, in Spark's types. It goes by type ids and buffers alone, so any copy of Arrow may have made it.
import * as arrow from "apache-arrow";
import { quote, SparkflintError } from "../errors.js";
import { arrayOf, type DataType, field, type Field, mapOf, structOf } from "../types/data-type.js";
import { TIME_UNIT_KEY, WALL_CLOCK_KEY } from "../types/schema.js";
import { columnFromData } from "./import.js";
import { buildColumn } from "../values/build-column.js";
import { bytesColumn, type Column, isNullAt, listColumn, nullColumn, structColumn, viewOf } from "../columns/column.js";
import { concatColumns } from "../columns/concat.js";
import { copyColumn } from "../columns/copy.js";

/** By Arrow's `TimeUnit`: seconds, milliseconds, microseconds, nanoseconds. */
const NANOS_PER_UNIT = [1_000_000_000n, 1_000_000n, 1000n, 1n];

interface Adapted {
  readonly type: DataType;
  readonly column: Column;
  readonly metadata?: Field["metadata"];
}

/** A copy of an Arrow column, from the pieces of its vector. Types that Spark lacks are widened, so that no value changes. */
export function importColumn(source: arrow.Field, pieces: readonly arrow.Data[]): [Field, Column] {
  // A type that has no counterpart is refused before its buffers are read.
  adaptField(source, nullColumn(0));
  const column = concatColumns(pieces.map(columnFromData));
  return adaptField(source, copyColumn(column));
}

function adaptField(source: arrow.Field, data: Column): [Field, Column] {
  const { type, column, metadata } = adapt(source.type as arrow.DataType, data, source.name);
  const ours = [...source.metadata].filter(([key]) => key === TIME_UNIT_KEY || key === WALL_CLOCK_KEY);
  return [field(source.name, type, { ...Object.fromEntries(ours), ...metadata }), column];
}

function adapt(type: arrow.DataType, column: Column, name: string): Adapted {
  const same = (sparkType: DataType): Adapted => ({ type: sparkType, column });
  const rebuilt = <Value>(
    sparkType: DataType,
    values: ArrayLike<Value>,
    convert = (value: Value): unknown => value,
  ): Adapted => {
    const converted = Array.from(values, (value, row) => (isNullAt(column, row) ? null : convert(value)));
    return { type: sparkType, column: buildColumn(converted, sparkType, `The column ${quote(name)}`) };
  };
  const child = (of: arrow.DataType, index: number, data: Column): [Field, Column] =>
    adaptField(of.children[index]!, data.kind === "struct" ? data.children[index]! : data);
  const items = column.kind === "list" ? column.items : column;
  const withItems = (inner: Column): Column =>
    column.kind === "list" ? listColumn(column.offsets, inner, column.valid) : column;

  switch (type.typeId) {
    case arrow.Type.Null:
      return same("void");
    case arrow.Type.Bool:
      return same("boolean");
    case arrow.Type.Int: {
      const { bitWidth, isSigned, ArrayType } = type as arrow.Int;
      // An unsigned integer needs the next wider type.
      const types = ["byte", "short", "integer", "long", "decimal(20,0)"];
      const rank = Math.log2(bitWidth / 8);
      return isSigned
        ? same(types[rank]!)
        : rebuilt(types[rank + 1]!, viewOf(column, ArrayType as Uint32ArrayConstructor));
    }
    case arrow.Type.Float: {
      const { precision } = type as arrow.Float;
      if (precision === arrow.Precision.HALF)
        return rebuilt("float", viewOf(column, Uint16Array), (bits) => arrow.util.uint16ToFloat64(bits));
      return same(precision === arrow.Precision.SINGLE ? "float" : "double");
    }
    case arrow.Type.Decimal: {
      const { bitWidth, precision, scale } = type as arrow.Decimal;
      if (bitWidth === 128 && scale >= 0) return same(`decimal(${precision},${scale})`);
      break;
    }
    case arrow.Type.Utf8:
    case arrow.Type.LargeUtf8:
    case arrow.Type.Utf8View:
      return same("string");
    case arrow.Type.Binary:
    case arrow.Type.LargeBinary:
    case arrow.Type.BinaryView:
    case arrow.Type.FixedSizeBinary: {
      if (column.kind !== "fixed") return same("binary");
      const offsets = Int32Array.from({ length: column.length + 1 }, (_, row) => row * column.width);
      return { type: "binary", column: bytesColumn(offsets, column.bytes, column.valid) };
    }
    case arrow.Type.Date:
      if ((type as arrow.Date_).unit === arrow.DateUnit.DAY) return same("date");
      return rebuilt("date", viewOf(column, BigInt64Array), (millis) => millis * 1_000_000n);
    case arrow.Type.Timestamp:
    case arrow.Type.Duration: {
      const { unit, timezone } = type as arrow.Timestamp;
      const isDuration = type.typeId === arrow.Type.Duration;
      if (unit === arrow.TimeUnit.NANOSECOND) {
        if (isDuration) return same("long");
        const zoneless = timezone ? {} : { [WALL_CLOCK_KEY]: "true" };
        return { ...same("long"), metadata: { [TIME_UNIT_KEY]: "ns", ...zoneless } };
      }
      const instantType = timezone ? "timestamp" : "timestamp_ntz";
      const sparkType = isDuration ? "interval day to second" : instantType;
      return unit === arrow.TimeUnit.MICROSECOND
        ? same(sparkType)
        : rebuilt(sparkType, viewOf(column, BigInt64Array), (count) => count * NANOS_PER_UNIT[unit]!);
    }
    case arrow.Type.Interval: {
      const { unit } = type as arrow.Interval;
      if (unit !== arrow.IntervalUnit.DAY_TIME)
        return same(unit === arrow.IntervalUnit.YEAR_MONTH ? "interval year to month" : "interval");
      break;
    }
    case arrow.Type.Dictionary:
      return adapt((type as arrow.Dictionary<arrow.DataType>).dictionary, column, name);
    case arrow.Type.List:
    case arrow.Type.LargeList:
    case arrow.Type.FixedSizeList: {
      const [element, inner] = adaptField(type.children[0]!, items);
      return { type: arrayOf(element.type), column: withItems(inner) };
    }
    case arrow.Type.Map: {
      const entry = type.children[0]!.type as arrow.DataType;
      const [[key, keys], [value, values]] = [child(entry, 0, items), child(entry, 1, items)];
      return { type: mapOf(key.type, value.type), column: withItems(structColumn(items.length, [keys, values])) };
    }
    case arrow.Type.Struct: {
      const parts = type.children.map((_, index) => child(type, index, column));
      const children = parts.map(([, inner]) => inner);
      return {
        type: structOf(parts.map(([childField]) => childField)),
        column: column.kind === "struct" ? { ...column, children } : column,
      };
    }
    default:
  }
  throw new SparkflintError(
    "TYPE_MISMATCH",
    `Spark has no type like that of ${quote(name)} (${arrow.Type[type.typeId]}). Convert it, or leave it out.`,
  );
}
