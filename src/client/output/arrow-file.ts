import * as arrow from "apache-arrow";
import { batchFromTable, toArrowSchema } from "../../engine/arrow/export.js";
import { emptyTable, type Table } from "../../engine/columns/table.js";
import { type Schema, TIME_UNIT_KEY, WALL_CLOCK_KEY } from "../../engine/types/schema.js";
import type { Backend, Control } from "../backend/backend.js";
import type { TableNode } from "../backend/nodes.js";

/** Arrow's file format, which is also Feather's. Times of nanoseconds are timestamps, which every reader of it takes. */
export class ArrowFileEncoder {
  private readonly writer = new FileWriter();
  private readonly schema: arrow.Schema;
  private isEmpty = true;

  constructor(schema: Schema) {
    this.schema = withNanosTimestamps(toArrowSchema(schema));
  }

  /** The file's next bytes. */
  add(rows: Table): Uint8Array {
    this.isEmpty = false;
    this.writer.write(batchFromTable(rows, this.schema));
    return this.writer.takeBytes();
  }

  /** Its last bytes. */
  finish(): Uint8Array {
    if (this.isEmpty) this.writer.write(batchFromTable(emptyTable(this.schema.fields.length), this.schema));
    return this.writer.finish().takeBytes();
  }
}

/** A dataset's rows as the bytes of one file. */
export async function* arrowFile(
  { backend, table }: { readonly backend: Backend; readonly table: TableNode },
  control: Control,
): AsyncGenerator<Uint8Array> {
  let encoder: ArrowFileEncoder | undefined;
  for await (const { schema, rows } of backend.stream(table, control))
    yield (encoder ??= new ArrowFileEncoder(schema)).add(rows);
  yield encoder!.finish();
}

/** Each long that declares nanoseconds becomes a timestamp with the same values. */
export function withNanosTimestamps({ fields }: arrow.Schema): arrow.Schema {
  return new arrow.Schema(fields.map(asNanosTimestamp));
}

function asNanosTimestamp(field: arrow.Field<arrow.DataType>): arrow.Field {
  const { type, metadata } = field;
  if (arrow.DataType.isStruct(type))
    return field.clone({ type: new arrow.Struct(type.children.map(asNanosTimestamp)) });
  if (arrow.DataType.isList(type))
    return field.clone({ type: new arrow.List(asNanosTimestamp(type.valueField as arrow.Field<arrow.DataType>)) });
  if (!arrow.DataType.isInt(type) || metadata.get(TIME_UNIT_KEY) !== "ns") return field;
  return field.clone({ type: new arrow.TimestampNanosecond(metadata.get(WALL_CLOCK_KEY) === "true" ? null : "UTC") });
}

class FileWriter extends arrow.RecordBatchFileWriter {
  private readonly pieces: Uint8Array[] = [];

  takeBytes(): Uint8Array {
    return Buffer.concat(this.pieces.splice(0));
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
