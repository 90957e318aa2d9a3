// The way of a source's rows to the ranges that need them. A batch's order is checked once, where it enters.
import { releaseArrays } from "../columns/arena.js";
import { concatTables, type Table, tableBytes } from "../columns/table.js";
import { isAscending, timesOf } from "../columns/times.js";
import type { SourceNode } from "../plan/graph.js";
import { boundsOf, type Span } from "../time/span.js";
import { type Batch, encodeBlock, type Output } from "./block.js";
import type { JobPlan } from "./job-plan.js";
import { splitByTime } from "./split-by-time.js";

/** Rows in disorder are gathered to this size before they are split, so that each range gets a block worth sending. */
const GATHERED_BYTES = 24 << 20;

/** In a task of the route stage: splits one partition of a source into blocks for the ranges. */
export function* routePartition(
  plan: JobPlan,
  node: SourceNode,
  partition: number,
  tables: Iterable<Table>,
): Generator<Output, void> {
  const extent = plan.extents.extent(node);
  const spansByRange = plan.spansInAnyPass(node);
  const bounds = boundsOf([extent, ...spansByRange.flat()]);
  let index = 0;
  for (const batch of gatherUnsorted(tables)) {
    const rowsIn = splitByTime(batch, extent, bounds);
    for (const [target, spans] of spansByRange.entries()) {
      for (const span of spans) {
        const rows = rowsIn(span);
        if (rows.length === 0) continue;
        const label = { channel: node.input, sender: partition, index: index++, isSorted: batch.isSorted };
        yield { target, bytes: encodeBlock(label, rows) };
      }
    }
  }
}

/** A sorted batch goes on at once, since it falls into few ranges. From the first unsorted one, batches are gathered. */
function* gatherUnsorted(tables: Iterable<Table>): Generator<Batch> {
  let pending: Table[] = [];
  let bytes = 0;
  for (const rows of tables) {
    if (rows.length === 0) continue;
    if (pending.length === 0 && isAscending(rows)) {
      yield { rows, isSorted: true };
    } else {
      pending.push(rows);
      bytes += tableBytes(rows);
      if (bytes < GATHERED_BYTES) continue;
      yield { rows: concatTables(pending), isSorted: false };
      pending = [];
      bytes = 0;
    }
    releaseArrays();
  }
  if (pending.length > 0) yield { rows: concatTables(pending), isSorted: false };
}

/** In a range that reads for itself: the rows within its spans. It reads whole pages, which may hold others too. */
export function keepSpans(rows: Table, extent: Span, spans: readonly Span[]): Batch[] {
  if (rows.length === 0) return [];
  const isSorted = isAscending(rows);
  const rowsIn = splitByTime({ rows, isSorted }, extent, boundsOf([extent, ...spans]));
  return spans.map((span) => ({ rows: rowsIn(span), isSorted }));
}

/** In a range: a source's batches, in source order, as one series. Of sorted batches only the seams are checked. */
export function joinBatches({ source }: SourceNode, batches: readonly Batch[]): Table {
  const filled = batches.filter(({ rows }) => rows.length > 0);
  const follows = ({ rows }: Batch, at: number): boolean =>
    at === 0 || timesOf(filled[at - 1]!.rows).at(-1)! <= timesOf(rows)[0]!;
  const inTimeOrder = filled.every((batch, at) => batch.isSorted && follows(batch, at));
  const tables = filled.map(({ rows }) => rows);
  return source.sort(concatTables(tables, source.schema.length), inTimeOrder);
}
