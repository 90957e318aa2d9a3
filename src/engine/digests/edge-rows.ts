import { zeros } from "../columns/arena.js";
import { encodeKeys, type Key } from "../columns/keys.js";
import { type Table, takeRows } from "../columns/table.js";
import { selectionVector } from "../columns/take.js";
import { ALL_TIME, span, type Span } from "../time/span.js";
import type { Digest, Need } from "./digest.js";

/** Sets of rows, as flags, in each of which the edge is wanted. Undefined is the set of all rows. */
export type RowSets = (rows: Table) => readonly (Uint8Array | undefined)[];

/** The digest that keeps the first or the last `count` rows of each key. */
export function edgeRows(edge: "first" | "last", key: Key, count = 1, setsOf: RowSets = () => [undefined]): Digest {
  function keepEdge(rows: Table): Table {
    const keys = encodeKeys([rows], [key]);
    const ids = keys.ids[0]!;
    const kept = zeros(Uint8Array, rows.length);
    const step = edge === "first" ? 1 : -1;
    for (const members of new Set(setsOf(rows))) {
      const found = new Int32Array(keys.count);
      for (let row = step > 0 ? 0 : rows.length - 1; row >= 0 && row < rows.length; row += step) {
        if ((!members || members[row] !== 0) && found[ids[row]!]!++ < count) kept[row] = 1;
      }
    }
    return takeRows(rows, selectionVector(kept));
  }
  return { key, reduce: keepEdge, merge: keepEdge };
}

/** A span's rows, and all that lies on one side of it: as its digest, or without one as every row. */
export function withAllBeyond(side: "before" | "after", digest: Digest | undefined): (own: Span) => Need[] {
  return (own) =>
    side === "before"
      ? [{ span: span(ALL_TIME.begin, own.begin), digest }, { span: own }]
      : [{ span: own }, { span: span(own.end, ALL_TIME.end), digest }];
}

/** A span's rows, and the nearest `count` rows of each key on one side of it. */
export function rowsBeyond(side: "before" | "after", key: Key, count: number): (own: Span) => Need[] {
  return withAllBeyond(side, edgeRows(side === "before" ? "last" : "first", key, count));
}

/** A span's rows, and the nearest row of each key on both sides of it. */
export function rowsAround(key: Key): (own: Span) => Need[] {
  const [before, after] = [rowsBeyond("before", key, 1), rowsBeyond("after", key, 1)];
  return (own) => [...before(own), after(own).at(-1)!];
}
