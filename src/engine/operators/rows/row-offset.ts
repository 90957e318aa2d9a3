import { uninitialized } from "../../columns/arena.js";
import type { Column } from "../../columns/column.js";
import { groupRows } from "../../columns/groups.js";
import { encodeKeys, type Key } from "../../columns/keys.js";
import { sliceTable, type Table, tableOf } from "../../columns/table.js";
import { invertPermutation } from "../../columns/take.js";
import { RowFrame } from "../../digests/row-frame.js";
import { columnIndices, type InputColumn } from "../../parameters/input-columns.js";
import { rowsWithin } from "../../time/rows-in-span.js";
import type { Computation } from "../operator.js";

/** Makes a value for each row from `start` on. `others` has the row that lies n away from each of them, or -1. */
export type FromOtherRow = (column: Column, source: InputColumn, others: Int32Array, start: number) => Column;

/** The work of an operator that appends a column for each of `sources`, from the key's row that lies `n` earlier. */
export function withRowOffset(
  width: number,
  sources: readonly InputColumn[],
  key: Key,
  n: number,
  compute: FromOtherRow,
): Pick<Computation, "reads" | "needs" | "run"> {
  // Only the frame's farthest row is used, so its middle needs no state.
  const frame = new RowFrame({ side: n < 0 ? "after" : "before", rows: Math.abs(n), key, parts: [] });
  return {
    reads: (wanted) => [columnIndices([...key, ...sources.filter((_, at) => wanted.includes(width + at))])],
    needs: (served) => [frame.needs(served)],
    run([rows], served) {
      const [start, end] = rowsWithin(rows!, served);
      const others = n === 1 ? previousRows(rows!, key).subarray(start, end) : farthestRows(rows!, frame, start, end);
      const added = sources.map((source) => compute(rows!.columns[source.index]!, source, others, start));
      return tableOf([...sliceTable(rows!, start, end).columns.slice(0, width), ...added]);
    },
  };
}

/** The usual case takes one pass, in the rows' own order. */
function previousRows(rows: Table, key: Key): Int32Array {
  const { ids, count } = encodeKeys([rows], [key]);
  const keys = ids[0]!;
  const latest = new Int32Array(count).fill(-1);
  const previous = uninitialized(Int32Array, keys.length);
  for (let row = 0; row < keys.length; row++) {
    previous[row] = latest[keys[row]!]!;
    latest[keys[row]!] = row;
  }
  return previous;
}

/** For each row of [start, end), the row at the far edge of its frame, or -1. */
function farthestRows(rows: Table, frame: RowFrame, start: number, end: number): Int32Array {
  const { ids, count } = encodeKeys([rows], [frame.options.key]);
  const keys = ids[0]!;
  const { positions, starts } = groupRows(keys, count);
  const rowAt = invertPermutation(positions);
  const lengths = frame.lengths(keys.subarray(start, end), count);
  const direction = frame.options.side === "before" ? -1 : 1;
  const farthest = uninitialized(Int32Array, end - start);
  for (let row = start; row < end; row++) {
    const id = keys[row]!;
    const position = positions[row]! + direction * lengths[id]!;
    farthest[row - start] = position >= starts[id]! && position < starts[id + 1]! ? rowAt[position]! : -1;
  }
  return farthest;
}
