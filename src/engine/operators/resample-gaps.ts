import { encodeKeys, type Key } from "../columns/keys.js";
import { type Table, tableOf } from "../columns/table.js";
import { allRows, takeColumn } from "../columns/take.js";
import { timesOf } from "../columns/times.js";
import { rowsAround } from "../digests/nearest-rows.js";
import { Cells, pointsUpTo, type Runs } from "../grids/cells.js";
import { keyEnds } from "../grids/key-ends.js";
import { columnIndices } from "../parameters/input-columns.js";
import { boundariesIn, type Buckets } from "../time/buckets.js";
import { extentOf, rowsWithin } from "../time/rows-in-span.js";
import { intersect } from "../time/span.js";
import type { Schema } from "../types/schema.js";
import { byKey } from "./filters.js";
import { gridSize } from "./grid-options.js";
import type { Operator } from "./operator.js";

/** Adds a row of nulls for each empty bucket: between two rows of a key, or between any two rows for `everyKey`. */
export function withGaps(schema: Schema, key: Key, buckets: Buckets, everyKey: boolean, maxRows: number): Operator {
  const needs = rowsAround(key);
  return {
    schema,
    // A key that a filter would drop may hold the series' first or last bucket.
    filters: everyKey ? [] : [byKey(key)],
    reads: (wanted) => [[...wanted, ...columnIndices(key)]],
    generated: gridSize("resample", buckets, maxRows),
    needs: (served) => [needs(served)],
    run([rows], served) {
      const grid = boundariesIn(buckets, intersect(served, extentOf(rows!)));
      const runs = runsOfRows(rows!, key, grid, everyKey);
      const cells = new Cells(grid, runs, "resample");
      const sources = new Int32Array(cells.length).fill(-1);
      const [start, end] = rowsWithin(rows!, served);
      for (let row = start; row < end; row++) sources[cells.cellAt(row, runs.to[row]! - 1)] = row;
      const results = rows!.columns.slice(1 + key.length).map((column) => takeColumn(column, sources));
      return tableOf([...cells.labels(rows!, key), ...results]);
    },
  };
}

/**
 * Each row brings the buckets after its key's previous row, up to and with its own. For `everyKey`, one more run for
 * each key follows, with the buckets after its last row.
 */
function runsOfRows(rows: Table, key: Key, grid: BigInt64Array, everyKey: boolean): Runs {
  const times = timesOf(rows);
  const keys = encodeKeys([rows], [key]);
  const lastRows = everyKey ? keyEnds(keys).lastRows.sort() : new Int32Array();
  const length = rows.length + lastRows.length;
  const [owners, from, to] = [allRows(length), new Int32Array(length), new Int32Array(length).fill(grid.length)];
  to.set(pointsUpTo(times, grid));

  const passed = new Int32Array(keys.count).fill(everyKey ? 0 : -1);
  keys.ids[0]!.forEach((id, row) => {
    const isOnGrid = grid[to[row]! - 1] === times[row];
    from[row] = passed[id]! >= 0 ? passed[id]! : to[row]! - Number(isOnGrid);
    passed[id] = to[row]!;
  });
  owners.set(lastRows, rows.length);
  from.set(
    lastRows.map((row) => to[row]!),
    rows.length,
  );
  return { owners, from, to };
}
