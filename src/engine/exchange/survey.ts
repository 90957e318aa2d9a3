// The first pass over a table that has no usable page statistics: where its times lie, and how many bytes they hold.
import { releaseArrays } from "../columns/arena.js";
import { type Table, tableBytes, tableOf } from "../columns/table.js";
import type { Source } from "../plan/source.js";
import { hull, NO_TIME, span, type Span } from "../time/span.js";
import { timesOf } from "../columns/times.js";
import { extentOf } from "../time/rows-in-span.js";
import { type DroppedShare, DroppedTimes } from "../values/dropped-times.js";
import type { WeightedTime } from "./density.js";

/** What one partition of a source holds. Times are decimal text, as JSON has no 64-bit integers. */
export interface PartitionSurvey extends DroppedShare {
  readonly rows: number;
  readonly rowBytes: number;
  readonly extent: readonly [begin: string, end: string];
  /** The times of evenly spaced rows. */
  readonly sample: readonly string[];
}

export interface SourceSurvey {
  readonly partitions: readonly PartitionSurvey[];
  /** Given where the partitions were surveyed by their time column alone. */
  readonly rowBytes?: number | null;
}

/** The sample of a whole source stays near this size, however many partitions it has. */
const SAMPLE_SIZE = 16_384;
const LEAST_PER_PARTITION = 32;
const MOST_PER_PARTITION = 1024;

/** `batches` hold the table's columns `read`, and are one of its `partitions`. */
export function surveyPartition(
  source: Source,
  read: readonly number[],
  batches: Iterable<Table>,
  partitions: number,
): PartitionSurvey {
  const share = Math.ceil(SAMPLE_SIZE / partitions);
  const sample = new EvenSample(Math.max(LEAST_PER_PARTITION, Math.min(MOST_PER_PARTITION, share)));
  let extent = NO_TIME;
  let rowsRead = 0;
  let bytesRead = 0;
  const dropped = new DroppedTimes();
  for (const batch of batches) {
    rowsRead += batch.length;
    bytesRead += tableBytes(batch);
    const kept = source.ingest(tableOf([batch.columns[0]!]), read, dropped);
    extent = hull([extent, extentOf(kept)]);
    sample.add(timesOf(kept));
    releaseArrays();
  }
  return {
    ...dropped.tell(),
    rows: sample.seen,
    rowBytes: bytesRead / Math.max(1, rowsRead),
    extent: [`${extent.begin}`, `${extent.end}`],
    sample: sample.times.map(String),
  };
}

/** Every stride-th time of a stream of unknown length. At twice its `size` it drops every other, and doubles the stride. */
class EvenSample {
  times: bigint[] = [];
  seen = 0;
  private stride = 1;

  constructor(private readonly size: number) {}

  add(batch: BigInt64Array): void {
    while (this.times.length * this.stride < this.seen + batch.length) {
      this.times.push(batch[this.times.length * this.stride - this.seen]!);
      if (this.times.length < 2 * this.size) continue;
      this.times = this.times.filter((_, index) => index % 2 === 0);
      this.stride *= 2;
    }
    this.seen += batch.length;
  }
}

export function extentOfSurvey({ partitions }: SourceSurvey): Span {
  return hull(partitions.map(({ extent }) => span(BigInt(extent[0]), BigInt(extent[1]))));
}

export function weightedTimes({ partitions, rowBytes }: SourceSurvey): WeightedTime[] {
  return partitions.flatMap((partition) => {
    const bytes = (partition.rows * (rowBytes ?? partition.rowBytes)) / partition.sample.length;
    return partition.sample.map((time) => ({ time: BigInt(time), bytes }));
  });
}
