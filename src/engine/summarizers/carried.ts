import { type Column, isNullAt } from "../columns/column.js";
import { encodeKeys, type Key } from "../columns/keys.js";
import { onlyColumns, type Table, tableOf, takeRows } from "../columns/table.js";
import { allRows } from "../columns/take.js";
import { indicesOf } from "../plan/inputs.js";
import type { Digest } from "../plan/operator.js";
import type { States, Summarizer } from "./summarizer.js";

/** Slot 0 is where a carried state is unpacked. */
const UNPACKED = 0;
export const FIRST_FREE_SLOT = 1;

/** Adds rows to states, where a row with a value in `carried` stands for all the rows behind that state. */
export function adderOf(states: States, carried: Column | undefined): Pick<States, "add"> {
  if (!carried || carried.kind === "nulls") return states;
  return {
    add(slot, row) {
      if (isNullAt(carried, row)) return states.add(slot, row);
      states.load(UNPACKED, carried, row);
      states.merge(slot, slot, UNPACKED);
    },
  };
}

/** Rows divided into groups that are numbered in order of first appearance. */
export interface Grouping {
  readonly groupOfRow: Int32Array;
  readonly firstRows: Int32Array;
}

export function groupByKey(rows: Table, key: Key): Grouping {
  const { ids, count } = encodeKeys([rows], [key]);
  const groupOfKey = new Int32Array(count).fill(-1);
  const firstRows: number[] = [];
  const groupOfRow = ids[0]!;
  for (let row = 0; row < groupOfRow.length; row++) {
    const id = groupOfRow[row]!;
    if (groupOfKey[id]! < 0) groupOfKey[id] = firstRows.push(row) - 1;
    groupOfRow[row] = groupOfKey[id]!;
  }
  return { groupOfRow, firstRows: Int32Array.from(firstRows) };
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

/** The digest with one row for each key, which carries each summarizer's state in a column past the input's `width`. */
export function stateDigest(parts: readonly Summarizer[], key: Key, width: number): Digest {
  function fold(rows: Table): Table {
    const grouping = groupByKey(rows, key);
    const saved = parts.map((part, index) => {
      const states = part.open(rows, 0);
      return states.save(foldGroups(states, grouping, rows.columns[width + index]));
    });
    const labels = takeRows(onlyColumns(rows, [0, ...indicesOf(key)]), grouping.firstRows);
    return tableOf([...labels.columns.slice(0, width), ...saved]);
  }
  return { key, reduce: fold, merge: fold };
}
