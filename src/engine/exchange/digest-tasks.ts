import { fixedColumn } from "../columns/column.js";
import { groupRows } from "../columns/groups.js";
import { hashKeys } from "../columns/keys.js";
import { concatTables, scatterRows, sliceTable, type Table, tableOf } from "../columns/table.js";
import { allRows } from "../columns/take.js";
import { ascending, countBefore, widthOf } from "../time/span.js";
import { sliceSpan } from "../time/rows-in-span.js";
import { encodeBlock, type Inbox, type Output } from "./block.js";
import { type Carry, hullOfPieces } from "./job-plan.js";
import type { RangeRunner } from "./task-runner.js";

/** In a range: digests its pieces, and divides the digests by key among the tasks that merge them. */
export function* digestPieces(
  carry: Carry,
  runner: RangeRunner,
  range: number,
  mergers: number,
): Generator<Output, void> {
  const { channel, digest, input } = carry;
  const pieces = carry.piecesByRange.get(range);
  if (!pieces) return;
  const rows = runner.rowsOf(input, hullOfPieces(pieces));
  for (const { slot, span } of pieces) {
    const within = sliceSpan(rows, span);
    if (within.length === 0) continue;
    const reduced = digest.reduce(within);
    // The rank restores the order of equal times, which lie in one piece, once their keys have gone separate ways.
    const { positions, starts } = groupRows(hashKeys(reduced, digest.key, mergers), mergers);
    const shares = scatterRows(tableOf([...reduced.columns, fixedColumn(allRows(reduced.length))]), positions);
    for (let target = 0; target < mergers; target++) {
      const share = sliceTable(shares, starts[target]!, starts[target + 1]!);
      if (share.length > 0) yield { target, bytes: encodeBlock({ channel, slot, origin: range, number: 0 }, share) };
    }
  }
}

/** For one share of the keys: merges the pieces of each gap, and sends the result to the ranges that need it. */
export function* mergePieces(carry: Carry, inbox: Inbox, origin: number): Generator<Output, void> {
  const tree = new MergeTree(carry, inbox);
  const begins = carry.pieces.map(({ span }) => span.begin);
  const shortestFirst = [...carry.gaps.values()].sort((a, b) => ascending(widthOf(a.span), widthOf(b.span)));
  for (const { slot, span, ranges } of shortestFirst) {
    const merged = tree.between(countBefore(begins, span.begin), countBefore(begins, span.end));
    if (!merged) continue;
    const bytes = encodeBlock({ channel: carry.channel, slot, origin, number: 0 }, merged);
    for (const target of ranges) yield { target, bytes };
  }
}

/** Keeps the digests of aligned runs of 1, 2, 4… pieces, so that any run takes a logarithmic number of merges. */
class MergeTree {
  private readonly runs = new Map<string, Table | undefined>();
  private last: { start: number; end: number; merged: Table | undefined } | undefined;

  constructor(
    private readonly carry: Carry,
    private readonly inbox: Inbox,
  ) {}

  /** A run that holds the last one, as each range's whole past does, builds on that. */
  between(start: number, end: number): Table | undefined {
    const { last } = this;
    const parts =
      last && start <= last.start && last.end <= end
        ? [...this.runsIn(start, last.start), last.merged, ...this.runsIn(last.end, end)]
        : this.runsIn(start, end);
    this.last = { start, end, merged: this.merge(parts) };
    return this.last.merged;
  }

  private runsIn(start: number, end: number): (Table | undefined)[] {
    const parts: (Table | undefined)[] = [];
    while (start < end) {
      let size = 1;
      while (start % (2 * size) === 0 && start + 2 * size <= end) size *= 2;
      parts.push(this.run(start, size));
      start += size;
    }
    return parts;
  }

  private run(start: number, size: number): Table | undefined {
    const key = `${start}+${size}`;
    if (!this.runs.has(key)) {
      const half = size / 2;
      const parts =
        size === 1 ? this.inbox.take(this.carry.channel, start) : [this.run(start, half), this.run(start + half, half)];
      this.runs.set(key, this.merge(parts));
    }
    return this.runs.get(key);
  }

  private merge(parts: readonly (Table | undefined)[]): Table | undefined {
    const present = parts.filter((part) => part !== undefined);
    return present.length > 1 ? this.carry.digest.merge(concatTables(present)) : present[0];
  }
}
