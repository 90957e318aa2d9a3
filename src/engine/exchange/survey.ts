import { releaseArrays } from "../columns/arena.js";
import { type Table, tableBytes, tableOf } from "../columns/table.js";
import type { Source } from "../plan/source.js";
import { ascending, countBefore, hull, NO_TIME, span, type Span } from "../time/span.js";
import { timesOf } from "../columns/times.js";
import { extentOf } from "../time/rows-in-span.js";

/** What one partition of a source holds. Times are decimal text, as JSON has no 64-bit integers. */
export interface PartitionSurvey {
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

export function surveyPartition(
  source: Source,
  read: readonly number[],
  batches: Iterable<Table>,
  partitions: number,
): PartitionSurvey {
  const least = Math.max(32, Math.min(1024, Math.ceil(SAMPLE_SIZE / partitions)));
  let [rows, rowsRead, bytes, stride] = [0, 0, 0, 1];
  let extent = NO_TIME;
  let sample: bigint[] = [];
  for (const batch of batches) {
    rowsRead += batch.length;
    bytes += tableBytes(batch);
    const kept = source.ingest(tableOf([batch.columns[0]!]), read);
    extent = hull([extent, extentOf(kept)]);
    const times = timesOf(kept);
    // The sample holds every stride-th row; halving it keeps it so.
    while (sample.length * stride < rows + kept.length) {
      sample.push(times[sample.length * stride - rows]!);
      if (sample.length < 2 * least) continue;
      sample = sample.filter((_, index) => index % 2 === 0);
      stride *= 2;
    }
    rows += kept.length;
    releaseArrays();
  }
  return {
    rows,
    rowBytes: bytes / Math.max(1, rowsRead),
    extent: [`${extent.begin}`, `${extent.end}`],
    sample: sample.map(String),
  };
}

export function extentOfSurvey({ partitions }: SourceSurvey): Span {
  return hull(partitions.map(({ extent }) => span(BigInt(extent[0]), BigInt(extent[1]))));
}

export interface WeightedTime {
  readonly time: bigint;
  readonly bytes: number;
}

export function weightedTimes({ partitions, rowBytes }: SourceSurvey): WeightedTime[] {
  return partitions.flatMap((partition) => {
    const bytes = (partition.rows * (rowBytes ?? partition.rowBytes)) / partition.sample.length;
    return partition.sample.map((time) => ({ time: BigInt(time), bytes }));
  });
}

/** How bytes are spread over time, by a sample. */
export class Density {
  private readonly times: bigint[];
  /** `before[i]` is the weight of the first i times. */
  private readonly before = [0];

  constructor(points: readonly WeightedTime[]) {
    const sorted = points.toSorted((a, b) => ascending(a.time, b.time));
    this.times = sorted.map(({ time }) => time);
    for (const { bytes } of sorted) this.before.push(this.before.at(-1)! + bytes);
  }

  get totalBytes(): number {
    return this.before.at(-1)!;
  }

  bytesIn({ begin, end }: Span): number {
    return this.before[countBefore(this.times, end)]! - this.before[countBefore(this.times, begin)]!;
  }

  /** At most `parts` − 1 distinct times, each past the first, that divide the bytes evenly. */
  quantiles(parts: number): bigint[] {
    const firsts = [...this.times.keys()].filter((index) => index === 0 || this.times[index]! > this.times[index - 1]!);
    const count = Math.min(parts, firsts.length);
    const cuts: bigint[] = [];
    for (let part = 1, at = 1; part < count; part++, at++) {
      const last = firsts.length - (count - part);
      while (at < last && this.before[firsts[at]!]! < (this.totalBytes * part) / count) at++;
      cuts.push(this.times[firsts[at]!]!);
    }
    return cuts;
  }
}
