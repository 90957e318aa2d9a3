import { zeros } from "../columns/arena.js";
import { encodeKeys, type Key } from "../columns/keys.js";
import { type Table, takeRows } from "../columns/table.js";
import { selectionVector } from "../columns/take.js";
import type { MergingDigest } from "./digest.js";

/** Sets of rows, as flags, in each of which the edge is wanted. Undefined is the set of all rows. */
export type RowSets = (rows: Table) => readonly (Uint8Array | undefined)[];

/** The digest that keeps the first `count` rows of each key, the last, or both. */
export function edgeRows(
  edge: "first" | "last" | "both",
  key: Key,
  count: number,
  rowSets: RowSets = () => [undefined],
): MergingDigest {
  const steps = { first: [1], last: [-1], both: [1, -1] }[edge];
  function keepEdge(rows: Table): Table {
    const keys = encodeKeys([rows], [key]);
    const ids = keys.ids[0]!;
    const kept = zeros(Uint8Array, rows.length);
    for (const members of new Set(rowSets(rows))) {
      for (const step of steps) {
        const found = new Int32Array(keys.count);
        for (let row = step > 0 ? 0 : rows.length - 1; row >= 0 && row < rows.length; row += step) {
          const id = ids[row]!;
          if (found[id]! >= count || (members && members[row] === 0)) continue;
          found[id]!++;
          kept[row] = 1;
        }
      }
    }
    return takeRows(rows, selectionVector(kept));
  }
  return { key, reduce: keepEdge, merge: keepEdge };
}
