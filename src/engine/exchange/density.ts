import { ascending, countBefore, type Span } from "../time/span.js";

/** A sampled time, with the bytes of the rows that it stands for. */
export interface WeightedTime {
  readonly time: bigint;
  readonly bytes: number;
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
    // Equal times cannot be parted, so only the first of each is a candidate.
    const candidates = [...this.times.keys()].filter((at) => at === 0 || this.times[at]! > this.times[at - 1]!);
    const count = Math.min(parts, candidates.length);
    const cuts: bigint[] = [];
    let next = 1;
    for (let part = 1; part < count; part++) {
      const target = (this.totalBytes * part) / count;
      // A candidate must remain for each later cut.
      const latest = candidates.length - (count - part);
      while (next < latest && this.before[candidates[next]!]! < target) next++;
      cuts.push(this.times[candidates[next]!]!);
      next++;
    }
    return cuts;
  }
}
