import * as arrow from "apache-arrow";
import { strideForType } from "apache-arrow/type";
import { type DataType, type Field, shapeOf } from "../types/data-type.js";
import {
  type BytesColumn,
  type Column,
  type FixedColumn,
  type ListColumn,
  nullColumn,
  usedBytes,
  usedItems,
  validityOf,
} from "../columns/column.js";
import { rebased } from "../columns/offsets.js";
import type { Table } from "../columns/table.js";

export function toArrowSchema(fields: readonly Field[]): arrow.Schema {
  return new arrow.Schema(fields.map(arrowFieldOf));
}

/** A schema that describes only the layout of a table's columns, for bytes that no one but a worker reads. */
export function layoutSchemaOf(table: Table): arrow.Schema {
  return new arrow.Schema(table.columns.map(layoutFieldOf));
}

/** The table as an Arrow batch. Values are views; validity and booleans are copied. */
export function batchFromTable(table: Table, schema: arrow.Schema): arrow.RecordBatch {
  const children = schema.fields.map((field, index) => dataOf(table.columns[index]!, field.type as arrow.DataType));
  const type = new arrow.Struct(schema.fields);
  return new arrow.RecordBatch(schema, arrow.makeData({ type, length: table.length, nullCount: 0, children }));
}

function arrowFieldOf({ name, type, metadata }: Field): arrow.Field {
  const texts = Object.entries(metadata).filter((entry): entry is [string, string] => typeof entry[1] === "string");
  return new arrow.Field(name, arrowTypeOf(type), true, new Map(texts));
}

export function arrowTypeOf(type: DataType): arrow.DataType {
  const shape = shapeOf(type);
  switch (shape.family) {
    case "boolean":
      return new arrow.Bool();
    case "byte":
      return new arrow.Int8();
    case "short":
      return new arrow.Int16();
    case "integer":
      return new arrow.Int32();
    case "long":
      return new arrow.Int64();
    case "float":
      return new arrow.Float32();
    case "double":
      return new arrow.Float64();
    case "decimal":
      return new arrow.Decimal(shape.scale, shape.precision, 128);
    case "date":
      return new arrow.DateDay();
    case "timestamp":
      return new arrow.TimestampMicrosecond("UTC");
    case "timestamp_ntz":
      return new arrow.TimestampMicrosecond();
    case "timeOfDay":
      return new arrow.TimeNanosecond();
    case "dayTimeInterval":
      return new arrow.DurationMicrosecond();
    case "yearMonthInterval":
      return new arrow.IntervalYearMonth();
    case "calendarInterval":
      return new arrow.IntervalMonthDayNano();
    case "string":
      return new arrow.Utf8();
    case "binary":
      return new arrow.Binary();
    case "void":
      return new arrow.Null();
    case "array":
      return new arrow.List(new arrow.Field("element", arrowTypeOf(shape.element), true));
    case "map": {
      const key = new arrow.Field("key", arrowTypeOf(shape.key), false);
      const value = new arrow.Field("value", arrowTypeOf(shape.value), true);
      return new arrow.Map_(
        new arrow.Field(
          "entries",
          new arrow.Struct<{ key: arrow.DataType; value: arrow.DataType }>([key, value]),
          false,
        ),
      );
    }
    case "struct":
      return new arrow.Struct(shape.fields.map(arrowFieldOf));
  }
}

function layoutFieldOf(column: Column, index: number): arrow.Field {
  return new arrow.Field(String(index), layoutTypeOf(column), true);
}

function layoutTypeOf(column: Column): arrow.DataType {
  switch (column.kind) {
    case "fixed":
      return new arrow.FixedSizeBinary(column.width);
    case "bytes":
      // Codes are worth their entries only where there are many more rows.
      return column.dictionary && 4 * column.dictionary.entries.length < column.length
        ? new arrow.Dictionary(new arrow.Binary(), new arrow.Int32())
        : new arrow.Binary();
    case "list":
      return new arrow.List(layoutFieldOf(column.items, 0));
    case "struct":
      return new arrow.Struct(column.children.map(layoutFieldOf));
    case "nulls":
      return new arrow.Null();
  }
}

function dataOf(column: Column, type: arrow.DataType): arrow.Data {
  const { length } = column;
  const absent = column.kind === "nulls";
  const valid = validityOf(column);
  const nullBitmap = valid && packBits(valid);
  const make = (offsets?: Int32Array, values?: ArrayBufferView, children?: arrow.Data[]): arrow.Data =>
    new arrow.Data(type, 0, length, valid ? -1 : 0, [offsets, values, nullBitmap] as never, children);
  const offsets = (): Int32Array => (absent ? new Int32Array(length + 1) : rebased((column as ListColumn).offsets));
  const childType = (index: number): arrow.DataType => type.children[index]!.type as arrow.DataType;

  switch (type.typeId) {
    case arrow.Type.Null:
      return arrow.makeData({ type: type as arrow.Null, length });
    case arrow.Type.Bool:
      return make(undefined, packBits(absent ? valid! : (column as FixedColumn).bytes));
    case arrow.Type.Utf8:
    case arrow.Type.Binary:
      return make(offsets(), absent ? new Uint8Array() : usedBytes(column as BytesColumn));
    case arrow.Type.Dictionary: {
      const { codes, entries } = (column as BytesColumn).dictionary!;
      const data = make(undefined, codes);
      data.dictionary = new arrow.Vector([dataOf(entries, new arrow.Binary())]);
      return data;
    }
    case arrow.Type.List:
    case arrow.Type.Map:
      return make(offsets(), undefined, [
        dataOf(absent ? nullColumn(0) : usedItems(column as ListColumn), childType(0)),
      ]);
    case arrow.Type.Struct: {
      const child = (index: number): Column => (column.kind === "struct" ? column.children[index]! : column);
      return make(
        undefined,
        undefined,
        type.children.map((_, index) => dataOf(child(index), childType(index))),
      );
    }
    default: {
      const View = type.ArrayType as Int32ArrayConstructor;
      const size = length * strideForType(type);
      if (absent) return make(undefined, new View(size));
      const { bytes } = column as FixedColumn;
      return make(undefined, new View(bytes.buffer, bytes.byteOffset, size));
    }
  }
}

function packBits(flags: Uint8Array): Uint8Array {
  const bits = new Uint8Array(((flags.length + 63) >> 6) << 3);
  const view = new DataView(flags.buffer, flags.byteOffset, flags.length);
  // The product gathers the low bits of four bytes in its top four.
  const nibble = (at: number): number => Math.imul(view.getInt32(at, true), 0x10204080) >>> 28;
  let row = 0;
  for (; row + 8 <= flags.length; row += 8) bits[row >> 3] = nibble(row) | (nibble(row + 4) << 4);
  for (; row < flags.length; row++) bits[row >> 3]! |= flags[row]! << (row & 7);
  return bits;
}
