import { uninitialized } from "../columns/arena.js";
import { fixedColumn } from "../columns/column.js";
import { groupRows } from "../columns/groups.js";
import { scatterRows, sliceTable, type Table, tableOf } from "../columns/table.js";
import { elapsed, timesOf, timeWordsOf, type TimeWords } from "../columns/times.js";
import { SparkflintError } from "../errors.js";
import { extentOfUnsorted } from "../time/rows-in-span.js";
import { countBefore, span, type Span } from "../time/span.js";
import type { Batch } from "./block.js";

/** With this many cells for each bucket, few cells have a bound inside them. */
const CELLS_PER_BUCKET = 32;

/**
 * Partitions a batch that is not empty at the ascending `bounds`. The function gives the rows between two of those
 * bounds, as a view. Equal times keep their order.
 */
export function splitByTime(
  { rows, isSorted }: Batch,
  surveyed: Span,
  bounds: readonly bigint[],
): (between: Span) => Table {
  const times = timesOf(rows);
  const extent = isSorted ? span(times[0]!, times.at(-1)! + 1n) : extentOfUnsorted(rows);
  checkWithin(surveyed, extent);
  // Rows that all lie in one bucket are as good as sorted.
  const isInOneBucket = countBefore(bounds, extent.begin + 1n) === countBefore(bounds, extent.end);
  const { arranged, starts } =
    isSorted || isInOneBucket
      ? { arranged: rows, starts: bounds.map((bound) => countBefore(times, bound)) }
      : scatterByBucket(rows, bounds);
  return ({ begin, end }) =>
    sliceTable(arranged, starts[countBefore(bounds, begin)]!, starts[countBefore(bounds, end)]!);
}

/** A row beyond the surveyed times would belong to no range, and be lost. */
function checkWithin(surveyed: Span, { begin, end }: Span): void {
  if (begin >= surveyed.begin && end <= surveyed.end) return;
  throw new SparkflintError(
    "INPUT_CHANGED",
    "An input gave other times when it was read again. Run the query once nothing is writing to it, or cache it first.",
  );
}

/** Bucket b holds the times from `bounds[b]` up to the next bound. Its rows begin at `starts[b]`. */
function scatterByBucket(rows: Table, bounds: readonly bigint[]): { arranged: Table; starts: Int32Array } {
  // The last bound lies past every row, and may not fit 64 bits.
  const begins = timeWordsOf(tableOf([fixedColumn(BigInt64Array.from(bounds.slice(0, -1)))]));
  const { positions, starts } = groupRows(findBuckets(timeWordsOf(rows), begins), bounds.length - 1);
  return { arranged: scatterRows(rows, positions), starts };
}

/**
 * For each time, the last of the ascending `begins` at or before it. A binary search over all of them would be slow,
 * so time is cut into cells of equal width, and a lookup table narrows the search to the buckets of the time's cell.
 */
function findBuckets(times: TimeWords, begins: TimeWords): Int32Array {
  const lastBucket = begins.length / 2 - 1;
  // For each cell, the last bucket that begins in an earlier cell.
  const cells = new Int32Array(CELLS_PER_BUCKET * (lastBucket + 1));
  const cellsPerNanosecond = (cells.length - 1) / Math.max(1, elapsed(begins, lastBucket, begins, 0));
  for (let bucket = 1; bucket <= lastBucket; bucket++) {
    const nextCell = Math.floor(elapsed(begins, bucket, begins, 0) * cellsPerNanosecond) + 1;
    if (nextCell < cells.length) cells[nextCell] = bucket;
  }
  for (let cell = 1; cell < cells.length; cell++) cells[cell] ||= cells[cell - 1]!;

  const buckets = uninitialized(Int32Array, times.length / 2);
  for (let row = 0; row < buckets.length; row++) {
    const cell = Math.min(cells.length - 1, Math.floor(elapsed(times, row, begins, 0) * cellsPerNanosecond));
    let low = cells[cell]!;
    let high = cell + 1 < cells.length ? cells[cell + 1]! : lastBucket;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (elapsed(times, row, begins, middle) >= 0) low = middle;
      else high = middle - 1;
    }
    buckets[row] = low;
  }
  return buckets;
}
