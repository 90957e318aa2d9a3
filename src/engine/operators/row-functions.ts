import { rowReader } from "../values/read-values.js";
import type { Table } from "../columns/table.js";
import type { Computation } from "./operator.js";
import { withNanosecondTime, type Schema } from "../types/schema.js";
export type Row = Record<string, unknown>;

/** A function may look at any column, and may keep variables from one row to the next. */
export function readingAll(input: Schema): Pick<Computation, "reads" | "isOpaque"> {
  return { reads: () => [[...input.keys()]], isOpaque: true };
}

/** Calls `visit` with a new object for each row. */
export function mapRows<Result>(rows: Table, input: Schema, visit: (row: Row) => Result): Result[] {
  const read = rowReader(rows.columns, withNanosecondTime(input));
  return Array.from({ length: rows.length }, (_, row) => visit(read(row)));
}
