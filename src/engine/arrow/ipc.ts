import { RecordBatchReader, RecordBatchStreamWriter, type Schema } from "apache-arrow";
import { batchFromTable, layoutSchema } from "./export.js";
import { tableFromBatch } from "./import.js";
import { concatTables, type Table } from "../columns/table.js";
import { concatBytes } from "../columns/concat.js";

/** The table as an Arrow IPC stream of one batch. */
export function encodeTable(table: Table, schema?: Schema): Uint8Array {
  return concatBytes(encodePieces(table, schema));
}

/** The same stream in pieces, most of them views of the table. */
export function encodePieces(table: Table, schema: Schema = layoutSchema(table)): Uint8Array[] {
  const writer = new PieceWriter();
  writer.write(batchFromTable(table, schema));
  writer.finish();
  return writer.pieces;
}

/** Arrow's writer hands out its pieces only joined, or asynchronously. */
class PieceWriter extends RecordBatchStreamWriter {
  readonly pieces: Uint8Array[] = [];

  protected override _write(piece: ArrayBufferView): this {
    this.pieces.push(new Uint8Array(piece.buffer, piece.byteOffset, piece.byteLength));
    this._position += piece.byteLength;
    return this;
  }
}

/** The rows of an Arrow IPC stream. Where it holds one batch, the values are views of `bytes`. */
export function decodeTable(bytes: Uint8Array): Table {
  const tables = RecordBatchReader.from(bytes).readAll().map(tableFromBatch);
  return tables.length === 1 ? tables[0]! : concatTables(tables);
}
