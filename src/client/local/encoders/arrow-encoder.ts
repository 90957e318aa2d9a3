import * as arrow from "apache-arrow";
import { batchFromTable, toArrowSchema } from "../../../engine/arrow/export.js";
import { emptyTable } from "../../../engine/columns/table.js";
import { type Schema, TIME_UNIT_KEY, WALL_CLOCK_KEY } from "../../../engine/types/schema.js";
import type { ByteSink, Encoder } from "./encoder.js";

/** Arrow's file format, which is also Feather's. Times of nanoseconds are timestamps, which every reader of it takes. */
export function arrowEncoder(schema: Schema, sink: ByteSink): Encoder {
  const arrowSchema = withNanosTimestamps(toArrowSchema(schema));
  const writer = new FileWriter(sink);
  let isEmpty = true;
  return {
    add(rows) {
      isEmpty = false;
      writer.write(batchFromTable(rows, arrowSchema));
      writer.flush();
    },
    finish() {
      if (isEmpty) writer.write(batchFromTable(emptyTable(schema.length), arrowSchema));
      writer.finish();
      writer.flush();
    },
  };
}

/** Each long that declares nanoseconds becomes a timestamp with the same values. */
export function withNanosTimestamps({ fields }: arrow.Schema): arrow.Schema {
  return new arrow.Schema(fields.map(asNanosTimestamp));
}

function asNanosTimestamp(field: arrow.Field<arrow.DataType>): arrow.Field {
  const { type, metadata } = field;
  if (arrow.DataType.isStruct(type))
    return field.clone({ type: new arrow.Struct(type.children.map(asNanosTimestamp)) });
  if (arrow.DataType.isList(type)) return field.clone({ type: new arrow.List(asNanosTimestamp(type.valueField)) });
  if (!arrow.DataType.isInt(type) || metadata.get(TIME_UNIT_KEY) !== "ns") return field;
  return field.clone({ type: new arrow.TimestampNanosecond(metadata.get(WALL_CLOCK_KEY) === "true" ? null : "UTC") });
}

class FileWriter extends arrow.RecordBatchFileWriter {
  private pieces: Uint8Array[] = [];

  constructor(private readonly sink: ByteSink) {
    super();
  }

  flush(): void {
    this.sink(Buffer.concat(this.pieces));
    this.pieces = [];
  }

  protected override _write(piece: ArrayBufferView): this {
    this.pieces.push(new Uint8Array(piece.buffer, piece.byteOffset, piece.byteLength));
    this._position += piece.byteLength;
    return this;
  }

  /** The format has the schema at the start too, for those who read from there. The library leaves that out. */
  protected override _writeSchema(schema: arrow.Schema): this {
    return super._writeSchema(schema)._writeMessage(arrow.Message.from(schema));
  }
}
