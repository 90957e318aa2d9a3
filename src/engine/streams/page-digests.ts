// The middle of a long window is many whole pages. A segment tree of their digests spares a step reading them.
import { decodeTable, encodePieces } from "../arrow/ipc.js";
import { concatTables, type Table } from "../columns/table.js";
import { alignedRuns } from "../digests/aligned-runs.js";
import type { MergingDigest } from "../digests/digest.js";
import { type DigestNote, readEntry, type Store } from "./manifest.js";
import type { Pages } from "./pages.js";

/** Digests of runs of pages, each made when it is first asked for. All can be made again, so they are only a cache. */
export class PageDigests {
  private readonly stored = new Map<string, DigestNote>();

  constructor(
    private readonly store: Store,
    private readonly name: string,
    private readonly pages: Pages,
    notes: readonly DigestNote[] = [],
  ) {
    for (const note of notes) this.stored.set(this.entryOf(note), note);
  }

  notes(): DigestNote[] {
    return [...this.stored.values()];
  }

  /** Digests that together stand for the pages with the ids [start, end). `number` tells one kind of digest from another. */
  between(digest: MergingDigest, number: number, start: number, end: number): Table[] {
    return alignedRuns(start, end).map(([first, size]) => this.ofRun(digest, number, first, size));
  }

  /** Forgets each digest that holds a page before this id. */
  dropBefore(id: number): void {
    for (const [entry, [, start]] of this.stored) {
      if (start >= id) continue;
      this.store.remove(entry);
      this.stored.delete(entry);
    }
  }

  private ofRun(digest: MergingDigest, number: number, start: number, size: number): Table {
    const entry = this.entryOf([number, start, size]);
    if (this.stored.has(entry)) return decodeTable(readEntry(this.store, entry));
    const { pages } = this;
    const half = size / 2;
    const rows =
      size === 1
        ? digest.reduce(pages.rowsOf(pages.all[start - pages.all[0]!.id]!))
        : merged(digest, [this.ofRun(digest, number, start, half), this.ofRun(digest, number, start + half, half)]);
    const pieces = encodePieces(rows);
    this.store.put(entry, pieces);
    this.stored.set(entry, [number, start, size, pieces.reduce((sum, { length }) => sum + length, 0)]);
    return rows;
  }

  private entryOf([number, start, size]: readonly number[]): string {
    return `${this.name}/${number!}/${start!}+${size!}`;
  }
}

/** One digest from those of adjacent spans. */
export function merged(digest: MergingDigest, digests: readonly Table[]): Table {
  const filled = digests.filter(({ length }) => length > 0);
  return filled.length > 1 ? digest.merge(concatTables(filled)) : (filled[0] ?? digests[0]!);
}
