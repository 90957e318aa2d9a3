import { uninitialized } from "./arena.js";
import { encodeKeys, type Key } from "./keys.js";
import type { Table } from "./table.js";

/** Where each row goes so that group g fills [starts[g], starts[g + 1]), with its rows in their first order. */
export interface Groups {
  readonly positions: Int32Array;
  readonly starts: Int32Array;
}

/** A counting sort of the rows by their ids, each of which lies in [0, count). */
export function groupRows(ids: Int32Array, count: number): Groups {
  const starts = new Int32Array(count + 1);
  for (let row = 0; row < ids.length; row++) starts[ids[row]! + 1]!++;
  for (let group = 0; group < count; group++) starts[group + 1]! += starts[group]!;
  const next = starts.slice(0, count);
  const positions = uninitialized(Int32Array, ids.length);
  for (let row = 0; row < ids.length; row++) positions[row] = next[ids[row]!]!++;
  return { positions, starts };
}

/** Rows divided into groups that are numbered in order of first appearance. */
export interface Grouping {
  readonly groupOfRow: Int32Array;
  readonly firstRows: Int32Array;
}

/** Groups by key, and by `labels`, which never decrease, where they are given. */
export function groupByKey(rows: Table, key: Key, labels?: BigInt64Array): Grouping {
  const { ids, count } = encodeKeys([rows], [key]);
  const groupOfKey = new Int32Array(count).fill(-1);
  const firstRows = uninitialized(Int32Array, rows.length);
  // Each row's key id is overwritten with its group.
  const groupOfRow = ids[0]!;
  let groups = 0;
  for (let row = 0, firstOfLabel = 0; row < groupOfRow.length; row++) {
    if (labels && row > 0 && labels[row]! !== labels[row - 1]!) firstOfLabel = groups;
    const id = groupOfRow[row]!;
    // The key is new, or its latest group belongs to an earlier label.
    if (groupOfKey[id]! < firstOfLabel) {
      groupOfKey[id] = groups;
      firstRows[groups++] = row;
    }
    groupOfRow[row] = groupOfKey[id]!;
  }
  return { groupOfRow, firstRows: firstRows.subarray(0, groups) };
}
