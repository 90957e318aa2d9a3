import { type BoundCall, rowBlamer } from "../boundary/failed-row.js";
import { functionRowReader, type Row } from "../boundary/rows.js";
import type { Table } from "../columns/table.js";
import type { Schema } from "../types/schema.js";
import type { Computation } from "./operator.js";

/** A function may look at any column, and may keep variables from one row to the next. */
export function readingAll(input: Schema): Pick<Computation, "reads" | "isOpaque"> {
  return { reads: () => [[...input.keys()]], isOpaque: true };
}

export type RowMapper = <Result>(rows: Table, visit: (row: Row) => Result) => Result[];

/** Gives a way to call `visit` with a new object for each row. */
export function rowMapper(input: Schema, role: string, call: BoundCall): RowMapper {
  const blame = rowBlamer(input, call);
  return <Result>(rows: Table, visit: (row: Row) => Result): Result[] => {
    const read = functionRowReader(rows, input, role);
    const results: Result[] = [];
    try {
      for (let row = 0; row < rows.length; row++) results.push(visit(read(row)));
    } catch (error) {
      throw blame(error, rows, results.length);
    }
    return results;
  };
}
