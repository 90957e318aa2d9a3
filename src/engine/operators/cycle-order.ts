// `mapSeries` and the models take the rows of a cycle apart, by key. These columns put their results back into the cycle's order.
import { type Column, fixedColumn, viewOf } from "../columns/column.js";
import type { Table } from "../columns/table.js";
import { timeOrder } from "../columns/sort.js";
import { elapsed, timeWordsOf } from "../columns/times.js";

/** An integer wide enough for a time followed by a place in its cycle. */
export const ORIGIN_TYPE = "decimal(38,0)";

/** For each row, how many of its time come before it. A range holds whole cycles. */
export function placesInCycles(rows: Table): Column {
  const times = timeWordsOf(rows);
  const places = new Int32Array(rows.length);
  for (let row = 1; row < places.length; row++)
    if (elapsed(times, row, times, row - 1) === 0) places[row] = places[row - 1]! + 1;
  return fixedColumn(places);
}

/** For a result with times of its own: the time and the place of the row of `series` that each row stands for. */
export function originsOf(result: Table, series: Table, places: Column): Column {
  return originsAt(series, places, sourceRows(result, series));
}

/** The time and the place of each of these rows. */
export function originsAt(series: Table, places: Column, sources: Int32Array): Column {
  const [times, placeOf] = [timeWordsOf(series), viewOf(places, Int32Array)];
  const words = new Int32Array(4 * sources.length);
  sources.forEach((source, row) => {
    const [low, high] = [times[2 * source]!, times[2 * source + 1]!];
    words[4 * row] = placeOf[source]!;
    words[4 * row + 1] = low;
    words[4 * row + 2] = high;
    words[4 * row + 3] = high >> 31;
  });
  return fixedColumn(words, undefined, 16);
}

/**
 * With as many rows as the series, they pair off in time order. Otherwise a row stands for the next of its own time,
 * or else for the last before it, or else for the first.
 */
function sourceRows(result: Table, series: Table): Int32Array {
  const [made, given] = [timeWordsOf(result), timeWordsOf(series)];
  const sources = new Int32Array(result.length);
  if (result.length === 0) return sources;
  let passed = 0;
  timeOrder(made).forEach((row, rank) => {
    while (passed < series.length && elapsed(given, passed, made, row) < 0) passed++;
    if (passed < series.length && elapsed(given, passed, made, row) === 0) passed++;
    sources[row] = result.length === series.length ? rank : Math.max(0, passed - 1);
  });
  return sources;
}
