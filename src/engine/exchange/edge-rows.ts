import { encodeKeys, type Key } from "../columns/keys.js";
import { type Table, takeRows } from "../columns/table.js";
import { rowsWhere } from "../columns/take.js";
import type { Digest } from "../plan/operator.js";

/** Sets of rows, as flags, in each of which the edge is wanted. Undefined is the set of all rows. */
export type RowSets = (rows: Table) => readonly (Uint8Array | undefined)[];

/** The digest that keeps the first or the last `count` rows of each key. */
export function edgeRows(edge: "first" | "last", key: Key, count = 1, setsOf: RowSets = () => [undefined]): Digest {
  function keepEdge(rows: Table): Table {
    const keys = encodeKeys([rows], [key]);
    const ids = keys.ids[0]!;
    const kept = new Uint8Array(rows.length);
    const step = edge === "first" ? 1 : -1;
    for (const members of new Set(setsOf(rows))) {
      const found = new Int32Array(keys.count);
      for (let row = step > 0 ? 0 : rows.length - 1; row >= 0 && row < rows.length; row += step) {
        if ((!members || members[row] !== 0) && found[ids[row]!]!++ < count) kept[row] = 1;
      }
    }
    return takeRows(rows, rowsWhere(kept));
  }
  return { key, reduce: keepEdge, merge: keepEdge };
}
