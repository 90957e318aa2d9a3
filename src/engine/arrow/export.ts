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
  return new arrow.Schema(fields.map(toArrowField));
}

/** A schema that describes only the layout of a table's columns, for bytes that no one but a worker reads. */
export function layoutSchema(table: Table): arrow.Schema {
  return new arrow.Schema(table.columns.map(layoutField));
}

/** The table as an Arrow batch. Values are views; validity and booleans are copied. */
export function batchFromTable(table: Table, schema: arrow.Schema): arrow.RecordBatch {
  const children = schema.fields.map((field, index) =>
    toArrowData(table.columns[index]!, field.type as arrow.DataType),
  );
  const type = new arrow.Struct(schema.fields);
  return new arrow.RecordBatch(schema, arrow.makeData({ type, length: table.length, nullCount: 0, children }));
}

function toArrowField({ name, type, metadata }: Field): arrow.Field {
  const texts = Object.entries(metadata).filter((entry): entry is [string, string] => typeof entry[1] === "string");
  return new arrow.Field(name, toArrowType(type), true, new Map(texts));
}

function toArrowType(type: DataType): arrow.DataType {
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
      return new arrow.List(new arrow.Field("element", toArrowType(shape.element), true));
    case "map": {
      const key = new arrow.Field("key", toArrowType(shape.key), false);
      const value = new arrow.Field("value", toArrowType(shape.value), true);
      return new arrow.Map_(
        new arrow.Field(
          "entries",
          new arrow.Struct<{ key: arrow.DataType; value: arrow.DataType }>([key, value]),
          false,
        ),
      );
    }
    case "struct":
      return new arrow.Struct(shape.fields.map(toArrowField));
  }
}

function layoutField(column: Column, index: number): arrow.Field {
  return new arrow.Field(String(index), layoutType(column), true);
}

function layoutType(column: Column): arrow.DataType {
  switch (column.kind) {
    case "fixed":
      return new arrow.FixedSizeBinary(column.width);
    case "bytes":
      // A dictionary is worth sending only where there are many more rows than entries.
      return column.dictionary && 4 * column.dictionary.entries.length < column.length
        ? new arrow.Dictionary(new arrow.Binary(), new arrow.Int32())
        : new arrow.Binary();
    case "list":
      return new arrow.List(layoutField(column.items, 0));
    case "struct":
      return new arrow.Struct(column.children.map(layoutField));
    case "nulls":
      return new arrow.Null();
  }
}

function toArrowData(column: Column, type: arrow.DataType): arrow.Data {
  const { length } = column;
  const allNull = column.kind === "nulls";
  const valid = validityOf(column);
  const nullBitmap = valid && packBits(valid);
  const make = (offsets?: Int32Array, values?: ArrayBufferView, children?: arrow.Data[]): arrow.Data =>
    new arrow.Data(type, 0, length, valid ? -1 : 0, [offsets, values, nullBitmap] as never, children);
  const offsets = (): Int32Array => (allNull ? new Int32Array(length + 1) : rebased((column as ListColumn).offsets));
  const childType = (index: number): arrow.DataType => type.children[index]!.type as arrow.DataType;

  switch (type.typeId) {
    case arrow.Type.Null:
      return arrow.makeData({ type: type as arrow.Null, length });
    case arrow.Type.Bool:
      return make(undefined, packBits(allNull ? valid! : (column as FixedColumn).bytes));
    case arrow.Type.Utf8:
    case arrow.Type.Binary:
      return make(offsets(), allNull ? new Uint8Array() : usedBytes(column as BytesColumn));
    case arrow.Type.Dictionary: {
      const { indices, entries } = (column as BytesColumn).dictionary!;
      const data = make(undefined, indices);
      data.dictionary = new arrow.Vector([toArrowData(entries, new arrow.Binary())]);
      return data;
    }
    case arrow.Type.List:
    case arrow.Type.Map:
      return make(offsets(), undefined, [
        toArrowData(allNull ? nullColumn(0) : usedItems(column as ListColumn), childType(0)),
      ]);
    case arrow.Type.Struct: {
      const child = (index: number): Column => (column.kind === "struct" ? column.children[index]! : column);
      return make(
        undefined,
        undefined,
        type.children.map((_, index) => toArrowData(child(index), childType(index))),
      );
    }
    default: {
      const View = type.ArrayType as Int32ArrayConstructor;
      const size = length * strideForType(type);
      if (allNull) return make(undefined, new View(size));
      const { bytes } = column as FixedColumn;
      return make(undefined, new View(bytes.buffer, bytes.byteOffset, size));
    }
  }
}

/** A byte for each row becomes Arrow's bitmap, padded to 64 bits. */
function packBits(flags: Uint8Array): Uint8Array {
  const bits = new Uint8Array(((flags.length + 63) >> 6) << 3);
  const view = new DataView(flags.buffer, flags.byteOffset, flags.length);
  // The multiplication moves the lowest bit of each of four bytes into the product's top four bits.
  const nibble = (at: number): number => Math.imul(view.getInt32(at, true), 0x10204080) >>> 28;
  let row = 0;
  for (; row + 8 <= flags.length; row += 8) bits[row >> 3] = nibble(row) | (nibble(row + 4) << 4);
  for (; row < flags.length; row++) bits[row >> 3]! |= flags[row]! << (row & 7);
  return bits;
}
