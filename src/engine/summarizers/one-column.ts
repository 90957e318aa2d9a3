import { doublesOf } from "../columns/numbers.js";
import { numericColumn } from "../plan/inputs.js";
import { field } from "../types/data-type.js";
import type { Schema } from "../types/schema.js";
import type { States, Summarizer } from "./summarizer.js";

/** The summarizer that makes the double `<column>_<name>` from one numeric column, in which NaN marks the missing. */
export function ofOneColumn(
  input: Schema,
  column: string,
  name: string,
  open: (values: Float64Array, outputs: number) => States,
): Summarizer {
  const { index, type } = numericColumn(input, column, name);
  return {
    fields: [field(`${column}_${name}`, "double")],
    reads: [index],
    open: (rows, outputs) => open(doublesOf(rows.columns[index]!, type), outputs),
  };
}
