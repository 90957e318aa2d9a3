import { formatDate } from "../time/calendar.js";
import { type DataType, type Field, shapeOf } from "../types/data-type.js";
import { type BytesColumn, type Column, type ListColumn, type StructColumn, viewOf } from "../columns/column.js";
import { decimalText, readDecimal } from "../columns/decimal.js";

export type Reader<Value = unknown> = (row: number) => Value;

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** Reads a column as the JavaScript values that users see. Nothing is rounded. */
export function valueReader(column: Column, type: DataType): Reader {
  if (column.kind === "nulls") return () => null;
  const read = presentValueReader(column, type);
  const { valid } = column;
  return valid ? (row) => (valid[row] === 0 ? null : read(row)) : read;
}

/** Reads rows as plain objects. */
export function rowReader(columns: readonly Column[], fields: readonly Field[]): Reader<Record<string, unknown>> {
  const readers = fields.map(({ type }, index) => valueReader(columns[index]!, type));
  // Copying a template keeps a column named __proto__ an ordinary property.
  const template = Object.fromEntries<unknown>(fields.map(({ name }) => [name, null]));
  return (row) => {
    const record = { ...template };
    for (let index = 0; index < readers.length; index++) record[fields[index]!.name] = readers[index]!(row);
    return record;
  };
}

export function textReader(column: Column): Reader<string> {
  const { offsets, bytes } = column as BytesColumn;
  return (row) => utf8.decode(bytes.subarray(offsets[row], offsets[row + 1]));
}

function presentValueReader(column: Column, type: DataType): Reader {
  const shape = shapeOf(type);
  switch (shape.family) {
    case "boolean":
      return mapped(viewOf(column, Uint8Array), (value) => value !== 0);
    case "byte":
      return direct(viewOf(column, Int8Array));
    case "short":
      return direct(viewOf(column, Int16Array));
    case "integer":
    case "yearMonthInterval":
      return direct(viewOf(column, Int32Array));
    case "long":
    case "timeOfDay":
      return direct(viewOf(column, BigInt64Array));
    case "float":
      return direct(viewOf(column, Float32Array));
    case "double":
      return direct(viewOf(column, Float64Array));
    case "date":
      return mapped(viewOf(column, Int32Array), formatDate);
    case "timestamp":
    case "timestamp_ntz":
    case "dayTimeInterval":
      return mapped(viewOf(column, BigInt64Array), (microseconds) => microseconds * 1000n);
    case "decimal": {
      const halves = viewOf(column, BigInt64Array);
      return (row) => decimalText(readDecimal(halves, row), shape.scale);
    }
    case "calendarInterval": {
      const [words, halves] = [viewOf(column, Int32Array), viewOf(column, BigInt64Array)];
      return (row) => ({ months: words[4 * row], days: words[4 * row + 1], nanoseconds: halves[2 * row + 1] });
    }
    case "string":
      return textReader(column);
    case "binary": {
      const { offsets, bytes } = column as BytesColumn;
      return (row) => new Uint8Array(bytes.subarray(offsets[row], offsets[row + 1]));
    }
    case "void":
      return () => null;
    case "array":
      return listReader(column, valueReader((column as ListColumn).items, shape.element));
    case "map": {
      const { items } = column as ListColumn;
      const [keys = items, values = items] = items.kind === "struct" ? items.children : [];
      const [key, value] = [valueReader(keys, shape.key), valueReader(values, shape.value)];
      const entries = listReader(column, (item) => [key(item), value(item)] as const);
      return (row) => new Map(entries(row));
    }
    case "struct":
      return rowReader((column as StructColumn).children, shape.fields);
  }
}

function direct(values: ArrayLike<unknown>): Reader {
  return (row) => values[row];
}

function mapped<Stored>(values: ArrayLike<Stored>, convert: (value: Stored) => unknown): Reader {
  return (row) => convert(values[row]!);
}

function listReader<Item>(column: Column, item: Reader<Item>): Reader<Item[]> {
  const { offsets } = column as ListColumn;
  return (row) => {
    const items: Item[] = [];
    for (let at = offsets[row]!; at < offsets[row + 1]!; at++) items.push(item(at));
    return items;
  };
}
