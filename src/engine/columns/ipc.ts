import { RecordBatchReader, RecordBatchStreamWriter, type Schema } from "apache-arrow";
import { batchFromTable, layoutSchemaOf } from "./arrow-export.js";
import { tableFromBatch } from "./arrow-import.js";
import { concatTables, type Table } from "./table.js";

/** The table as an Arrow IPC stream of one batch. */
export function encodeTable(table: Table, schema: Schema = layoutSchemaOf(table)): Uint8Array {
  const writer = new RecordBatchStreamWriter();
  writer.write(batchFromTable(table, schema));
  return writer.finish().toUint8Array(true);
}

/** The rows of an Arrow IPC stream. Where it holds one batch, the values are views of `bytes`. */
export function decodeTable(bytes: Uint8Array): Table {
  const tables = RecordBatchReader.from(bytes).readAll().map(tableFromBatch);
  return tables.length === 1 ? tables[0]! : concatTables(tables);
}
