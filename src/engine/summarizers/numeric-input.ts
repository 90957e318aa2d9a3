import { doublesOf } from "../columns/numbers.js";
import type { Table } from "../columns/table.js";
import { indicesOf, numericColumn } from "../plan/inputs.js";
import { field } from "../types/data-type.js";
import type { Schema } from "../types/schema.js";
import type { MergingPart, States, Summarizer } from "./summarizer.js";

/** A part over numeric columns, which it gets as doubles with NaN for the missing. */
export function numericPart(
  input: Schema,
  names: readonly string[],
  role: string,
  open: (values: Float64Array[], outputs: number, rows: Table) => States,
): MergingPart {
  const columns = names.map((name) => numericColumn(input, name, role));
  return {
    reads: indicesOf(columns),
    open: (rows, outputs) =>
      open(
        columns.map(({ index, type }) => doublesOf(rows.columns[index]!, type)),
        outputs,
        rows,
      ),
  };
}

/** The summarizer that makes the double `<column>_<name>` from one numeric column. */
export function ofOneColumn(
  input: Schema,
  column: string,
  name: string,
  open: (values: Float64Array, outputs: number, rows: Table) => States,
): Summarizer {
  return {
    fields: [field(`${column}_${name}`, "double")],
    parts: [numericPart(input, [column], name, ([values], outputs, rows) => open(values!, outputs, rows))],
  };
}
