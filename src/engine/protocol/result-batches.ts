import { toArrowSchema } from "../arrow/export.js";
import { encodePieces } from "../arrow/ipc.js";
import { type Table, tablePieces } from "../columns/table.js";
import type { Output } from "../exchange/block.js";
import type { Schema } from "../types/schema.js";
import { asTyped } from "../values/convert-times.js";

const RESULT_BATCH_BYTES = 2 << 20;
/** Each column of a batch has a fixed cost, so a wide table's batches are larger. */
const RESULT_COLUMN_BYTES = 32 << 10;

/** A series as the Arrow batches that a driver reads. */
export function* resultBatches(rows: Table, schema: Schema, target: number): Generator<Output, void> {
  const arrowSchema = toArrowSchema(schema);
  for (const piece of tablePieces(rows, Math.max(RESULT_BATCH_BYTES, schema.length * RESULT_COLUMN_BYTES)))
    yield { target, bytes: encodePieces(asTyped(piece, schema), arrowSchema) };
}
