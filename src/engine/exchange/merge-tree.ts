import { concatTables, type Table } from "../columns/table.js";
import { alignedRuns } from "../digests/aligned-runs.js";
import type { MergingDigest } from "../digests/digest.js";

/** Undefined stands for pieces that hold no row. */
type Merged = Table | undefined;

/** A segment tree over the digests of a route's pieces, built as it is used. Any interval takes O(log n) merges. */
export class MergeTree {
  private readonly runs = new Map<string, Merged>();
  private previous: { start: number; end: number; merged: Merged } | undefined;

  constructor(
    private readonly digest: MergingDigest,
    /** Called once for each piece, at most. */
    private readonly takePiece: (index: number) => Merged,
  ) {}

  /** The digest of the pieces [start, end). */
  between(start: number, end: number): Merged {
    const { previous } = this;
    // An interval that contains the previous one only adds to its answer. So all the prefixes take one merge each.
    const parts =
      previous && start <= previous.start && previous.end <= end
        ? [...this.runsIn(start, previous.start), previous.merged, ...this.runsIn(previous.end, end)]
        : this.runsIn(start, end);
    this.previous = { start, end, merged: this.merge(parts) };
    return this.previous.merged;
  }

  private runsIn(start: number, end: number): Merged[] {
    return alignedRuns(start, end).map(([first, size]) => this.run(first, size));
  }

  private run(start: number, size: number): Merged {
    const key = `${start}+${size}`;
    if (!this.runs.has(key)) {
      const half = size / 2;
      const merged =
        size === 1 ? this.takePiece(start) : this.merge([this.run(start, half), this.run(start + half, half)]);
      this.runs.set(key, merged);
    }
    return this.runs.get(key);
  }

  private merge(parts: readonly Merged[]): Merged {
    const present = parts.filter((part) => part !== undefined);
    return present.length > 1 ? this.digest.merge(concatTables(present)) : present[0];
  }
}
