// The way of a batch's rows to their buckets. Each partition ends with a note to every bucket, so all advance together.
import { releaseArrays, zeros } from "../columns/arena.js";
import { groupRows } from "../columns/groups.js";
import { scatterRows, sliceTable, type Table, takeRows } from "../columns/table.js";
import { selectionVector } from "../columns/take.js";
import { timesOf } from "../columns/times.js";
import { encodeBlock, type Output } from "../exchange/block.js";
import { extentOf } from "../time/rows-in-span.js";
import { ALL_TIME, intersect, larger, span, type Span } from "../time/span.js";
import { type Warning, WarningTally } from "../warnings.js";
import { bucketsOf } from "./bucket-hash.js";
import { type Counts, NO_COUNTS } from "./manifest.js";
import { overhearing } from "./report.js";
import type { StreamPlan } from "./stream-plan.js";
import type { Sighting } from "./watermark.js";
import { NANOS_PER_MILLI } from "../time/calendar.js";

export interface PartitionNote extends Sighting {
  readonly input: number;
  /** Only the first bucket gets these two, so that they count once. */
  readonly counts?: Counts;
  readonly warnings?: readonly Warning[];
}

/** A block begins with the number of its input, so this tells a note from one. The note follows, as JSON. */
const NOTE_MARK = Uint8Array.of(0xff, 0xff, 0xff, 0xff);

export function asNote(bytes: Uint8Array): PartitionNote | undefined {
  if (!NOTE_MARK.every((byte, at) => bytes[at] === byte)) return undefined;
  return JSON.parse(new TextDecoder().decode(bytes.subarray(NOTE_MARK.length))) as PartitionNote;
}

export interface RouteTask {
  readonly input: number;
  readonly partition: number;
  /** The batch's timestamp, from Spark's offset log. */
  readonly batchMillis: number;
  /** Batches of the table. After them may come the report of the step that made them. */
  readonly batches: Iterable<Table | NonNullable<Sighting["earlierStep"]>>;
}

/** Each output's target is a bucket. */
export function* routeStream(plan: StreamPlan, task: RouteTask): Generator<Output, void> {
  const { source, reads, kept, clock, options } = plan.inputs[task.input]!;
  const isOutside = typeof clock === "object";
  const horizon = BigInt(task.batchMillis) * NANOS_PER_MILLI + options.maxAhead;
  const believable = isOutside ? intersect(ALL_TIME, span(ALL_TIME.begin, horizon + 1n)) : ALL_TIME;
  const counts = { ...NO_COUNTS };
  const warnings = new WarningTally();
  let latest: bigint | undefined;
  let earlierStep: Sighting["earlierStep"];
  let index = 0;
  for (const batch of task.batches) {
    if (!("columns" in batch)) {
      earlierStep = batch;
      continue;
    }
    const ingested = overhearing(warnings, () => source.ingest(batch, reads));
    const rows = rowsIn(ingested, believable);
    if (isOutside) {
      counts.inputRows += batch.length;
      counts.invalidRows += batch.length - ingested.length;
      counts.aheadRows += ingested.length - rows.length;
    }
    if (rows.length > 0) latest = larger(latest ?? ALL_TIME.begin, extentOf(rows).end - 1n);
    const label = { channel: task.input, sender: task.partition, index: index++ };
    for (const [target, share] of sharesOf(plan, task.input, rowsIn(rows, kept)).entries())
      if (share.length > 0) yield { target, bytes: encodeBlock(label, share) };
    releaseArrays();
  }
  const note: PartitionNote = { input: task.input, latest: latest?.toString(), earlierStep };
  for (let target = 0; target < plan.buckets; target++) {
    const text = JSON.stringify(target === 0 ? { ...note, counts, warnings: warnings.take() } : note);
    yield { target, bytes: [NOTE_MARK, new TextEncoder().encode(text)] };
  }
}

/** The rows of each bucket. A table without time goes whole to all of them. */
function sharesOf({ buckets, keys }: StreamPlan, input: number, rows: Table): Table[] {
  if (keys[input]!.length === 0) return Array.from({ length: buckets }, () => rows);
  const { positions, starts } = groupRows(bucketsOf(rows, keys[input]!, buckets), buckets);
  const byBucket = scatterRows(rows, positions);
  return Array.from({ length: buckets }, (_, bucket) => sliceTable(byBucket, starts[bucket]!, starts[bucket + 1]!));
}

/** Of rows in any order. */
function rowsIn(rows: Table, { begin, end }: Span): Table {
  const extent = extentOf(rows);
  if (rows.length === 0 || (extent.begin >= begin && extent.end <= end)) return rows;
  const times = timesOf(rows);
  const flags = zeros(Uint8Array, rows.length);
  for (let row = 0; row < flags.length; row++) if (times[row]! >= begin && times[row]! < end) flags[row] = 1;
  return takeRows(rows, selectionVector(flags));
}
