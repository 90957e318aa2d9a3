import { sliceTable, type Table } from "../columns/table.js";
import { isAscending, timesOf } from "../columns/times.js";
import { countBefore, NO_TIME, span, type Span } from "./span.js";

/** The span from the earliest row to just past the latest, in any order of rows. */
export function extentOf(series: Table): Span {
  const times = timesOf(series);
  if (times.length === 0) return NO_TIME;
  return isAscending(series) ? span(times[0]!, times.at(-1)! + 1n) : extentOfUnsorted(series);
}

/** The same for rows that are known to be there, and in no order. */
export function extentOfUnsorted(series: Table): Span {
  const times = timesOf(series);
  const ends = BigInt64Array.of(times[0]!, times[0]!);
  for (let row = 1; row < times.length; row++) {
    if (times[row]! > ends[1]!) ends[1] = times[row]!;
    else if (times[row]! < ends[0]!) ends[0] = times[row]!;
  }
  return span(ends[0]!, ends[1]! + 1n);
}

/** The first row of a sorted series within the span, and the first after it. */
export function rowsWithin(series: Table, { begin, end }: Span): [start: number, end: number] {
  const times = timesOf(series);
  const start = countBefore(times, begin);
  return [start, Math.max(start, countBefore(times, end))];
}

/** The rows of a sorted series within the span, as a view. */
export function sliceSpan(series: Table, within: Span): Table {
  return sliceTable(series, ...rowsWithin(series, within));
}
