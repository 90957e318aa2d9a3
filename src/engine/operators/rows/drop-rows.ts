import { uninitialized, zeros } from "../../columns/arena.js";
import { groupByKey, type Grouping } from "../../columns/groups.js";
import { presenceFlags } from "../../columns/numbers.js";
import { type Table, takeRows } from "../../columns/table.js";
import { selectionVector } from "../../columns/take.js";
import { timesOf } from "../../columns/times.js";
import { columnIndices, inputColumn, keyColumns } from "../../parameters/input-columns.js";
import * as p from "../../parameters/parameters.js";
import { fieldNames } from "../../types/schema.js";
import { byKey } from "../filters.js";
import { allColumns, defineOperator } from "../operator.js";

const DROP_DUPLICATES = {
  name: "dropDuplicates",
  description: "Keeps one row for each time and key, in its own place.",
  inputs: ["series"],
  parameters: {
    key: p.keyNames,
    keep: p.withDefault(p.oneOf("first", "last"), "first", "Which of the rows of one time and key remains."),
  },
};

export const dropDuplicates = defineOperator(DROP_DUPLICATES, (args, input) => {
  const key = keyColumns(input, args.key, "dropDuplicates' key");
  return {
    schema: input,
    filters: [byKey(key)],
    reads: (wanted) => [[...wanted, ...columnIndices(key)]],
    run([rows]) {
      const grouping = groupByKey(rows!, key, timesOf(rows!));
      return keeping(rows!, args.keep === "first" ? grouping.firstRows : lastRows(grouping));
    },
  };
});

/** In ascending order. */
function lastRows({ groupOfRow, firstRows }: Grouping): Int32Array {
  const isSeen = zeros(Uint8Array, firstRows.length);
  const rows = uninitialized(Int32Array, firstRows.length);
  for (let row = groupOfRow.length - 1, left = rows.length; row >= 0; row--) {
    if (isSeen[groupOfRow[row]!] === 1) continue;
    isSeen[groupOfRow[row]!] = 1;
    rows[--left] = row;
  }
  return rows;
}

const DROP_MISSING = {
  name: "dropMissing",
  description: "Leaves out the rows in which a value is null or NaN.",
  inputs: ["series"],
  parameters: { columns: p.optional(p.columnNames, "The columns to test. By default all.") },
};

export const dropMissing = defineOperator(DROP_MISSING, ({ columns }, input) => {
  const tested = (columns ?? fieldNames(input)).map((name) => inputColumn(input, name, "dropMissing"));
  return {
    schema: input,
    filters: [allColumns(input)],
    reads: (wanted) => [[...wanted, ...columnIndices(tested)]],
    run([rows]) {
      const isComplete = uninitialized(Uint8Array, rows!.length).fill(1);
      for (const { index, type } of tested) {
        const present = presenceFlags(rows!.columns[index]!, type);
        if (present) for (let row = 0; row < present.length; row++) if (present[row] === 0) isComplete[row] = 0;
      }
      return keeping(rows!, selectionVector(isComplete));
    },
  };
});

/** `kept` ascends, so where it is as long as the table, nothing need be copied. */
function keeping(rows: Table, kept: Int32Array): Table {
  return kept.length === rows.length ? rows : takeRows(rows, kept);
}
