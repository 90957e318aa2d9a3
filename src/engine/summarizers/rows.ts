import { listColumn, structColumn } from "../columns/column.js";
import { tableBytes, tableOf, takeRows } from "../columns/table.js";
import { SparkflintError } from "../errors.js";
import { asTyped } from "../values/convert-times.js";
import { arrayOf, field, structOf } from "../types/data-type.js";
import type { Schema } from "../types/schema.js";
import type { EveryRowPart, Aggregate } from "../aggregation/aggregate.js";

const MOST_BYTES = 1 << 30;

/** The rows themselves, as an array of structs. */
export function wholeRows(name: string, input: Schema): Aggregate {
  const over: EveryRowPart["over"] = (rows, { starts, ends }) => {
    const inputRows = tableOf(rows.columns.slice(0, input.length));
    const total = ends.reduce((sum, end, i) => sum + end - starts[i]!, 0);
    if (total * tableBytes(inputRows) > MOST_BYTES * inputRows.length) {
      throw new SparkflintError(
        "TOO_LARGE",
        `The column "${name}" would hold ${total} rows within one range of time, over 1 GB. ` +
          "Summarize the rows instead, or make the ranges smaller with repartition(n).",
      );
    }
    const offsets = new Int32Array(starts.length + 1);
    const members = new Int32Array(total);
    let at = 0;
    for (let i = 0; i < starts.length; i++) {
      for (let row = starts[i]!; row < ends[i]!; row++) members[at++] = row;
      offsets[i + 1] = at;
    }
    return [listColumn(offsets, structColumn(total, takeRows(asTyped(inputRows, input), members).columns))];
  };
  return { fields: [field(name, arrayOf(structOf(input)))], parts: [{ reads: [...input.keys()], over }] };
}
