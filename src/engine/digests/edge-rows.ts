import { zeros } from "../columns/arena.js";
import { encodeKeys, type Key, type KeyIds } from "../columns/keys.js";
import { type Table, takeRows } from "../columns/table.js";
import { selectionVector } from "../columns/take.js";
import { elapsed, timeWordsOf } from "../columns/times.js";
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
  function keepEdge(rows: Table): Table {
    const keys = encodeKeys([rows], [key]);
    const kept = zeros(Uint8Array, rows.length);
    for (const members of new Set(rowSets(rows))) {
      const flagged = flagEdge(kept, keys, members, count, edge === "last" ? -1 : 1);
      // The other edge has as many rows, so the walk from there can stop early.
      if (edge === "both") flagEdge(kept, keys, members, count, -1, flagged);
    }
    return takeRows(rows, selectionVector(kept));
  }

  /** Rows of a key's outermost time all stay, since their order is not known yet. */
  function atEdgeTime(rows: Table): Int32Array {
    const keys = encodeKeys([rows], [key]);
    const ids = keys.ids[0]!;
    const times = timeWordsOf(rows);
    const kept = zeros(Uint8Array, rows.length);
    const sign = edge === "first" ? -1 : 1;
    for (const members of new Set(rowSets(rows))) {
      const outermost = new Int32Array(keys.count).fill(-1);
      for (let row = 0; row < rows.length; row++) {
        if (members && members[row] === 0) continue;
        const best = outermost[ids[row]!]!;
        if (best < 0 || sign * elapsed(times, row, times, best) > 0) outermost[ids[row]!] = row;
      }
      for (let row = 0; row < rows.length; row++) {
        const best = outermost[ids[row]!]!;
        if (best >= 0 && times[2 * row] === times[2 * best] && times[2 * row + 1] === times[2 * best + 1])
          kept[row] = 1;
      }
    }
    return selectionVector(kept);
  }

  return {
    key,
    reduce: keepEdge,
    merge: keepEdge,
    shortlist: count === 1 ? atEdgeTime : undefined,
    folding: edge === "last" ? { fold: keepEdge } : undefined,
  };
}

/** Walks in one direction, flags the first `count` members of each key, and tells how many those are. */
function flagEdge(
  kept: Uint8Array,
  keys: KeyIds,
  members: Uint8Array | undefined,
  count: number,
  step: 1 | -1,
  most = kept.length,
): number {
  const ids = keys.ids[0]!;
  const found = new Int32Array(keys.count);
  let flagged = 0;
  for (let row = step > 0 ? 0 : ids.length - 1; row >= 0 && row < ids.length; row += step) {
    const id = ids[row]!;
    if (found[id]! >= count || (members && members[row] === 0)) continue;
    found[id]!++;
    kept[row] = 1;
    if (++flagged === most) break;
  }
  return flagged;
}
