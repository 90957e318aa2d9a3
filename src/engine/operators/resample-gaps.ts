import { encodeKeys, type Key, type KeyIds } from "../columns/keys.js";
import { tableOf } from "../columns/table.js";
import { allRows, takeColumn } from "../columns/take.js";
import { timesOf } from "../columns/times.js";
import type { Need } from "../digests/digest.js";
import { edgeRows } from "../digests/edge-rows.js";
import { rowsAround, withAllAround } from "../digests/nearest-rows.js";
import { Cells, pointsUpTo, type Runs } from "../grids/cells.js";
import { keyEnds } from "../grids/key-ends.js";
import { columnIndices } from "../parameters/input-columns.js";
import { boundariesIn, type Buckets } from "../time/buckets.js";
import { extentOf, rowsWithin } from "../time/rows-in-span.js";
import { intersect, type Span } from "../time/span.js";
import type { Schema } from "../types/schema.js";
import { byKey } from "./filters.js";
import { checkGridOfKeys, gridSize } from "./grid-options.js";
import type { Operator } from "./operator.js";

/** Adds a row of nulls for each empty bucket: between two rows of a key, or between any two rows for `everyKey`. */
export function withGaps(schema: Schema, key: Key, buckets: Buckets, everyKey: boolean, maxRows: number): Operator {
  // Each key's first and last row tell the size of the whole grid, and are also the nearest ones beyond a span.
  const ends = edgeRows("both", key, 1);
  const needs = everyKey ? (served: Span): Need[] => withAllAround([{ span: served }], ends) : rowsAround(key);
  return {
    schema,
    // A key that a filter would drop may hold the series' first or last bucket.
    filters: everyKey ? [] : [byKey(key)],
    reads: (wanted) => [[...wanted, ...columnIndices(key)]],
    generated: gridSize("resample", buckets, maxRows),
    needs: (served) => [needs(served)],
    run([rows], served) {
      const [keys, extent] = [encodeKeys([rows!], [key]), extentOf(rows!)];
      const lastRows = everyKey ? keyEnds(keys).lastRows.sort() : undefined;
      // `gaps: true` was released with a limit on one key's grid, and keeps it.
      if (lastRows)
        checkGridOfKeys("resample", buckets, maxRows, { count: lastRows.length, extent, spanOf: () => extent });

      const grid = boundariesIn(buckets, intersect(served, extent));
      const runs = runsOfRows(timesOf(rows!), keys, grid, lastRows);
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
 * Each row brings the buckets after its key's previous row, up to and with its own. Where every key gets every bucket,
 * `lastRows` has each key's last row, and one more run for each follows, with the buckets after that row.
 */
function runsOfRows(times: BigInt64Array, keys: KeyIds, grid: BigInt64Array, lastRows: Int32Array | undefined): Runs {
  const length = times.length + (lastRows?.length ?? 0);
  const [owners, from, to] = [allRows(length), new Int32Array(length), new Int32Array(length).fill(grid.length)];
  to.set(pointsUpTo(times, grid));

  const passed = new Int32Array(keys.count).fill(lastRows ? 0 : -1);
  keys.ids[0]!.forEach((id, row) => {
    const isOnGrid = grid[to[row]! - 1] === times[row];
    from[row] = passed[id]! >= 0 ? passed[id]! : to[row]! - Number(isOnGrid);
    passed[id] = to[row]!;
  });
  lastRows?.forEach((row, at) => {
    owners[times.length + at] = row;
    from[times.length + at] = to[row]!;
  });
  return { owners, from, to };
}
