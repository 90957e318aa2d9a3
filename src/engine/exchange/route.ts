import { releaseArrays, uninitialized } from "../columns/arena.js";
import { fixedColumn } from "../columns/column.js";
import { groupRows } from "../columns/groups.js";
import { concatTables, sliceTable, type Table, tableBytes, tableOf, scatterRows } from "../columns/table.js";
import { SparkflintError } from "../errors.js";
import type { SourceNode } from "../plan/bind.js";
import { boundsOf, countBefore, type Span } from "../time/span.js";
import { elapsed, isAscending, timesOf, timeWordsOf, type TimeWords } from "../columns/times.js";
import { extentOf } from "../time/rows-in-span.js";
import { encodeBlock, type Output } from "./block.js";
import type { Demand } from "./job-plan.js";

/** Rows in disorder are gathered to this size before they are split, so that each range gets a block worth sending. */
const CHUNK_BYTES = 24 << 20;
const CELLS_IN_BUCKET = 32;

/** Splits one partition of a source into blocks for the ranges that need its rows. */
export function* routePartition(
  demand: Demand,
  node: SourceNode,
  origin: number,
  batches: Iterable<Table>,
): Generator<Output, void> {
  const extent = demand.reach.extentOf(node);
  const wanted = demand.spansOf(node);
  const bounds = boundsOf([extent, ...wanted.flat()]);
  let number = 0;
  for (const chunk of chunksOf(batches)) {
    const { rows, starts } = bucketByTime(extent, chunk, bounds);
    for (const [target, spans] of wanted.entries()) {
      for (const { begin, end } of spans) {
        const block = sliceTable(rows, starts[countBefore(bounds, begin)]!, starts[countBefore(bounds, end)]!);
        if (block.length > 0)
          yield { target, bytes: encodeBlock({ channel: node.id, slot: 0, origin, number: number++ }, block) };
      }
    }
  }
}

/** The rows of a batch that lie within the spans. A range that reads for itself may get others too. */
export function rowsInSpans(extent: Span, spans: readonly Span[], batch: Table): Table[] {
  if (batch.length === 0) return [];
  const bounds = boundsOf([extent, ...spans]);
  const { rows, starts } = bucketByTime(extent, batch, bounds);
  return spans.map(({ begin, end }) =>
    sliceTable(rows, starts[countBefore(bounds, begin)]!, starts[countBefore(bounds, end)]!),
  );
}

function* chunksOf(batches: Iterable<Table>): Generator<Table> {
  let pending: Table[] = [];
  let bytes = 0;
  for (const batch of batches) {
    if (batch.length === 0) continue;
    pending.push(batch);
    bytes += tableBytes(batch);
    if (bytes < CHUNK_BYTES && (pending.length > 1 || !isAscending(batch))) continue;
    const chunk = concatTables(pending);
    [pending, bytes] = [[], 0];
    yield chunk;
    releaseArrays();
  }
  if (pending.length > 0) yield concatTables(pending);
}

/** A row beyond the surveyed times would belong to no range, and be lost. */
function checkWithin(surveyed: Span, { begin, end }: Span): void {
  if (begin >= surveyed.begin && end <= surveyed.end) return;
  throw new SparkflintError(
    "INPUT_CHANGED",
    "An input gave other times when it was read again. Run the query once nothing is writing to it, or cache it first.",
  );
}

/** The rows arranged so that those from `bounds[b]` on begin at `starts[b]`. Equal times keep their order. */
function bucketByTime(
  surveyed: Span,
  chunk: Table,
  bounds: readonly bigint[],
): { rows: Table; starts: ArrayLike<number> } {
  const [times, isSorted] = [timesOf(chunk), isAscending(chunk)];
  checkWithin(surveyed, isSorted ? { begin: times[0]!, end: times.at(-1)! + 1n } : extentOf(chunk));
  if (isSorted) return { rows: chunk, starts: bounds.map((bound) => countBefore(times, bound)) };
  // The last bound lies past every row, and may not fit 64 bits.
  const begins = timeWordsOf(tableOf([fixedColumn(BigInt64Array.from(bounds.slice(0, -1)))]));
  const { positions, starts } = groupRows(bucketsOf(timeWordsOf(chunk), begins), bounds.length - 1);
  return { rows: scatterRows(chunk, positions), starts };
}

/** For each time, the last of the ascending `begins` at or before it. */
function bucketsOf(times: TimeWords, begins: TimeWords): Int32Array {
  const last = begins.length / 2 - 1;
  // Even cells of time, each with a bucket at or before all of its times, leave a step or so to take.
  const cells = new Int32Array(CELLS_IN_BUCKET * (last + 1));
  const scale = (cells.length - 1) / Math.max(1, elapsed(begins, last, begins, 0));
  for (let bucket = 1; bucket <= last; bucket++) {
    const cell = Math.floor(elapsed(begins, bucket, begins, 0) * scale) + 1;
    if (cell < cells.length) cells[cell] = bucket;
  }
  for (let cell = 1; cell < cells.length; cell++) cells[cell] ||= cells[cell - 1]!;

  const buckets = uninitialized(Int32Array, times.length / 2);
  for (let row = 0; row < buckets.length; row++) {
    const cell = Math.min(cells.length - 1, Math.floor(elapsed(times, row, begins, 0) * scale));
    let low = cells[cell]!;
    for (let high = cell + 1 < cells.length ? cells[cell + 1]! : last; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (elapsed(times, row, begins, middle) >= 0) low = middle;
      else high = middle - 1;
    }
    buckets[row] = low;
  }
  return buckets;
}
