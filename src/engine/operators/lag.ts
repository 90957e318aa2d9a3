import { groupRows } from "../columns/groups.js";
import { encodeKeys } from "../columns/keys.js";
import { sliceTable, tableOf } from "../columns/table.js";
import { invertPermutation, takeColumn } from "../columns/take.js";
import { fieldLike, columnIndices, inputColumn, keyColumns } from "../parameters/input-columns.js";
import { allColumns, defineOperator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { rowsWithin } from "../time/rows-in-span.js";
import { withoutClash } from "../types/schema.js";
import { RowFrame } from "../digests/row-frame.js";
import { byKey } from "./filters.js";

export const lag = defineOperator(
  {
    name: "lag",
    description: "Adds a column's value from an earlier or a later row of the same key.",
    inputs: ["series"],
    parameters: {
      column: p.required(p.columnName, "The column to take the value from."),
      n: p.required(p.wholeNumber(1 - 2 ** 31), "How many rows earlier, or if it is negative, later."),
      key: p.keyNames,
    },
  },
  ({ column, n, key: names }, input) => {
    const source = inputColumn(input, column, "lag");
    const key = keyColumns(input, names, "lag's key");
    // Only the frame's farthest row is used, so its middle needs no state.
    const frame = new RowFrame({ side: n < 0 ? "after" : "before", rows: Math.abs(n), key, parts: [] });
    const added = fieldLike(source, n < 0 ? `${column}_lead${-n}` : `${column}_lag${n}`);
    return {
      schema: withoutClash([...input, added], "lag", "Rename the other one first."),
      passThrough: allColumns(input),
      filters: [byKey(key)],
      reads: () => [[...columnIndices(key), source.index]],
      needs: (served) => [frame.needs(served)],
      run([rows], served) {
        const [start, end] = rowsWithin(rows!, served);
        const { ids, count } = encodeKeys([rows!], [key]);
        const { positions, starts } = groupRows(ids[0]!, count);
        const rowAt = invertPermutation(positions);
        const keysInSpan = ids[0]!.subarray(start, end);
        const distances = frame.lengths(keysInSpan, count).map((length) => Math.sign(n) * length);
        const sources = keysInSpan.map((id, index) => {
          const position = positions[start + index]! - distances[id]!;
          return position >= starts[id]! && position < starts[id + 1]! ? rowAt[position]! : -1;
        });
        return tableOf([...sliceTable(rows!, start, end).columns, takeColumn(rows!.columns[source.index]!, sources)]);
      },
    };
  },
);
