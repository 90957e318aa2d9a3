import { unfilled } from "./arena.js";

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
  const positions = unfilled(Int32Array, ids.length);
  for (let row = 0; row < ids.length; row++) positions[row] = next[ids[row]!]!++;
  return { positions, starts };
}
