// The first or the last n rows. A range counts the rows that lie nearer to that end, and keeps what is left of n.
import { fixedColumn, isNullAt, viewOf } from "../../columns/column.js";
import { sliceTable, type Table, tableOf } from "../../columns/table.js";
import type { MergingDigest } from "../../digests/digest.js";
import * as p from "../../parameters/parameters.js";
import { ALL_TIME, NO_TIME, span } from "../../time/span.js";
import { defineOperator, type OperatorDefinition } from "../operator.js";
import { field } from "../../types/data-type.js";
import { NEEDS_THE_END } from "../stream-limits.js";

export const rowCount = p.required(p.wholeNumber(0, Number.MAX_SAFE_INTEGER), "The most rows to keep.");

/** One row with the number of rows, in the column that follows the input's `width`. */
function countDigest(width: number): MergingDigest {
  const count = (rows: Table): Table =>
    tableOf(sliceTable(rows, 0, 1).columns.toSpliced(width, 1, fixedColumn(Float64Array.of(countIn(rows, width)))));
  return { key: [], reduce: count, merge: count, folding: { fold: count, added: [field("count", "double")] } };
}

/** A row with no count stands for itself. */
function countIn(rows: Table, width: number): number {
  const counts = rows.columns[width];
  if (!counts) return rows.length;
  return viewOf(counts, Float64Array).reduce((sum, count, row) => sum + (isNullAt(counts, row) ? 1 : count), 0);
}

function defineLimit(name: string, fromEnd: boolean): OperatorDefinition {
  const declaration = {
    name,
    description: `Keeps the ${fromEnd ? "last" : "first"} rows.`,
    inputs: ["series"],
    parameters: { n: rowCount },
    ...(fromEnd && { streamLimit: NEEDS_THE_END }),
  };
  return defineOperator(declaration, ({ n }, input) => {
    const digest = countDigest(input.length);
    return {
      schema: input,
      // The second reading only counts, and so takes no column.
      inputs: [0, 0],
      reads: (wanted) => [wanted, []],
      rowLimit: { count: n, fromEnd },
      extent: ([extent]) => (n === 0 ? NO_TIME : extent!),
      needs: (served) => [
        [{ span: served }],
        [{ span: fromEnd ? span(served.end, ALL_TIME.end) : span(ALL_TIME.begin, served.begin), digest }],
      ],
      run([rows, nearer]) {
        const { length } = rows!;
        const kept = Math.min(length, Math.max(0, n - countIn(nearer!, input.length)));
        return fromEnd ? sliceTable(rows!, length - kept, length) : sliceTable(rows!, 0, kept);
      },
    };
  });
}

export const limit = defineLimit("limit", false);
export const tail = defineLimit("tail", true);
