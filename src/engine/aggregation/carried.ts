import { type Column, isNullAt } from "../columns/column.js";
import type { Key } from "../columns/keys.js";
import { onlyColumns, type Table, tableOf, takeRows } from "../columns/table.js";
import { allRows, takeColumn } from "../columns/take.js";
import { indicesOf } from "../parameters/input-columns.js";
import {
  FIRST_FREE_SLOT,
  type MergingPart,
  columnsRead,
  SCRATCH_SLOT,
  type States,
  type Aggregate,
} from "./aggregate.js";
import { type Grouping, groupByKey } from "../columns/groups.js";
import type { Digest } from "../digests/digest.js";

/** Adds rows to states, where a row with a value in `carried` stands for all the rows behind that state. */
export function adderOf(states: States, carried: Column | undefined): Pick<States, "add"> {
  if (!carried || carried.kind === "nulls") return states;
  return {
    add(slot, row) {
      if (isNullAt(carried, row)) return states.add(slot, row);
      states.load(SCRATCH_SLOT, carried, row);
      states.merge(slot, slot, SCRATCH_SLOT);
    },
  };
}

/** The state of each group, in the slots that it returns. */
export function foldGroups(
  states: States,
  { groupOfRow, firstRows }: Grouping,
  carried: Column | undefined,
): Int32Array {
  states.reserve(FIRST_FREE_SLOT + firstRows.length);
  const adder = adderOf(states, carried);
  for (let row = 0; row < groupOfRow.length; row++) adder.add(FIRST_FREE_SLOT + groupOfRow[row]!, row);
  return allRows(FIRST_FREE_SLOT + firstRows.length).subarray(FIRST_FREE_SLOT);
}

/**
 * The digest with one row for each key, which carries each part's state in a column past the input's `width`, and
 * keeps the columns `kept`. Undefined where a part needs every row.
 */
export function stateDigest(
  summarizer: Aggregate,
  key: Key,
  width: number,
  kept: readonly number[] = [],
): Digest | undefined {
  const { parts } = summarizer;
  if (!parts.every((part): part is MergingPart => "open" in part)) return undefined;
  const labelled = [0, ...indicesOf(key), ...kept];
  const fold = (rows: Table): Table => {
    const grouping = groupByKey(rows, key);
    const saved = parts.map((part, index) => {
      const states = part.open(rows, 0);
      return states.save(foldGroups(states, grouping, rows.columns[width + index]));
    });
    const labels = takeRows(onlyColumns(rows, labelled), grouping.firstRows);
    const further = rows.columns.slice(width + parts.length).map((column) => takeColumn(column, grouping.firstRows));
    return tableOf([...labels.columns.slice(0, width), ...saved, ...further]);
  };
  return { key, reads: [...labelled, ...columnsRead(summarizer)], reduce: fold, merge: fold };
}
