// Summaries of windows whose rows are revised from one probe to the next. Rows and probes are gathered by key.
import {
  type Aggregate,
  type EveryRowPart,
  finishResults,
  FIRST_FREE_SLOT,
  type States,
} from "../aggregation/aggregate.js";
import { uninitialized } from "../columns/arena.js";
import type { Column } from "../columns/column.js";
import { concatColumns } from "../columns/concat.js";
import { groupRows, type Groups } from "../columns/groups.js";
import { type Table, takeRows } from "../columns/table.js";
import { takeInts } from "../columns/take.js";
import { timesOf } from "../columns/times.js";
import { reportProgress } from "../warnings.js";
import { type Bounds, type GroupedTimes, timeBounds } from "../windows/bounds.js";
import { PositionSet } from "./position-set.js";
import { factsOf, type History, historyOf } from "./revisions.js";
import { wordsOf } from "./time-words.js";

/** The history of each key in turn, as positions among the gathered rows. */
export interface Revisions extends History {
  /** For each probe, how much of the history has happened by its time. */
  readonly happened: Int32Array;
}

export function revisionsByKey(
  { rows, keys }: { readonly rows: Table; readonly keys: Int32Array },
  known: BigInt64Array,
  { positions, starts }: Groups,
  probes: GroupedTimes,
): Revisions {
  const keyCount = starts.length - 1;
  const history = historyOf(factsOf(timesOf(rows), keys, keyCount), known);
  const places = groupRows(takeInts(keys, history.learned, true), keyCount).positions;
  const [learned, superseded] = [uninitialized(Int32Array, keys.length), uninitialized(Int32Array, keys.length)];
  const times = uninitialized(BigInt64Array, keys.length);
  for (let at = 0; at < places.length; at++) {
    const [place, row, earlier] = [places[at]!, history.learned[at]!, history.superseded[at]!];
    learned[place] = positions[row]!;
    superseded[place] = earlier < 0 ? -1 : positions[earlier]!;
    times[place] = known[row]!;
  }
  const { ends } = timeBounds(probes, { times: wordsOf(times), starts }, { before: 0n, after: 0n });
  return { learned, superseded, happened: ends };
}

/** For each probe, the summary of the current revisions within its bounds. */
export function summarizeKnown(aggregate: Aggregate, rows: Table, bounds: Bounds, revisions: Revisions): Column[] {
  const results = aggregate.parts.map((part) => {
    if ("over" in part) return overCurrentRows(part, rows, bounds, revisions);
    const states = part.open(rows, bounds.starts.length);
    const tree = new RevisedTree(states, rows.length);
    const { learned, superseded, happened } = revisions;
    for (let probe = 0, next = 0; probe < happened.length; probe++) {
      for (; next < happened[probe]!; next++) {
        if (superseded[next]! >= 0) tree.set(superseded[next]!, false);
        tree.set(learned[next]!, true);
      }
      states.emit(tree.stateOf(bounds.starts[probe]!, bounds.ends[probe]!), probe);
    }
    return states.results();
  });
  return finishResults(aggregate, results);
}

/** Tells whether any row within a probe's bounds was known by its time. It does its work only when first asked. */
export function holdsCurrentRows({ starts, ends }: Bounds, revisions: Revisions): (probe: number) => boolean {
  const { learned, happened } = revisions;
  function replay(): Uint8Array {
    // A row gives way only to a revision of its own time, so none needs to be taken out.
    const known = new PositionSet(learned.length);
    const holds = new Uint8Array(happened.length);
    for (let probe = 0, next = 0; probe < holds.length; probe++) {
      for (; next < happened[probe]!; next++) known.add(learned[next]!);
      const first = known.atOrAfter(starts[probe]!);
      if (first >= 0 && first < ends[probe]!) holds[probe] = 1;
    }
    return holds;
  }
  let replayed: Uint8Array | undefined;
  return (probe) => (replayed ??= replay())[probe] === 1;
}

const LEAF_ROWS = 8;
/** No node has the number 0, so its slot is free. */
const RESULT_SLOT = FIRST_FREE_SLOT;

/** A segment tree of the states of the current rows. A change only marks nodes, which are made again when they are asked for. */
class RevisedTree {
  private readonly isCurrent: Uint8Array;
  private readonly leaves: number;
  /** Node n has the children 2n and 2n + 1. Those of a fresh node are fresh. */
  private readonly isFresh: Uint8Array;

  constructor(
    private readonly states: States,
    rows: number,
  ) {
    this.isCurrent = new Uint8Array(rows);
    this.leaves = 2 ** Math.ceil(Math.log2(Math.max(1, rows / LEAF_ROWS)));
    this.isFresh = new Uint8Array(2 * this.leaves);
    states.reserve(FIRST_FREE_SLOT + 2 * this.leaves);
  }

  set(position: number, isCurrent: boolean): void {
    this.isCurrent[position] = Number(isCurrent);
    for (let node = this.leaves + Math.floor(position / LEAF_ROWS); this.isFresh[node] === 1; node >>= 1)
      this.isFresh[node] = 0;
  }

  /** The slot with the state of the current rows in [start, end), until the next call. */
  stateOf(start: number, end: number): number {
    const [firstLeaf, endLeaf] = [Math.ceil(start / LEAF_ROWS), Math.floor(end / LEAF_ROWS)];
    this.states.clear(RESULT_SLOT);
    if (firstLeaf >= endLeaf) {
      this.addRows(RESULT_SLOT, start, end);
      return RESULT_SLOT;
    }
    this.addRows(RESULT_SLOT, start, firstLeaf * LEAF_ROWS);
    for (let leaf = firstLeaf; leaf < endLeaf;) {
      let [node, size] = [this.leaves + leaf, 1];
      for (; node % 2 === 0 && leaf + 2 * size <= endLeaf; size *= 2) node >>= 1;
      this.states.merge(RESULT_SLOT, RESULT_SLOT, this.slotOf(node));
      leaf += size;
    }
    this.addRows(RESULT_SLOT, endLeaf * LEAF_ROWS, end);
    return RESULT_SLOT;
  }

  private slotOf(node: number): number {
    const slot = FIRST_FREE_SLOT + node;
    if (this.isFresh[node] === 1) return slot;
    if (node < this.leaves) {
      this.states.merge(slot, this.slotOf(2 * node), this.slotOf(2 * node + 1));
    } else {
      const start = (node - this.leaves) * LEAF_ROWS;
      this.states.clear(slot);
      this.addRows(slot, start, start + LEAF_ROWS);
    }
    this.isFresh[node] = 1;
    return slot;
  }

  private addRows(slot: number, start: number, end: number): void {
    for (let position = start; position < end; position++)
      if (this.isCurrent[position] === 1) this.states.add(slot, position);
  }
}

/** Copies of rows are summarized, and dropped, once this many have left the window. */
const BATCH_ROWS = 1 << 18;

/** Copies the current rows into a run that the windows slide along. A change within the window starts a new run. */
function overCurrentRows(part: EveryRowPart, rows: Table, { starts, ends }: Bounds, revisions: Revisions): Column[] {
  const { learned, superseded, happened } = revisions;
  const current = new PositionSet(rows.length);
  const inCopies = { starts: new Int32Array(starts.length), ends: new Int32Array(starts.length) };
  const batches: Column[][] = [];
  let [probe, next] = [0, 0];
  do {
    const firstProbe = probe;
    const copies: number[] = [];
    for (let from = 0; probe < starts.length && from < BATCH_ROWS; probe++) {
      const [start, lastCopied] = [starts[probe]!, copies.at(-1) ?? -1];
      const isCopied = (position: number): boolean => position >= start && position <= lastCopied;
      for (; next < happened[probe]!; next++) {
        if (superseded[next]! >= 0) current.delete(superseded[next]!);
        current.add(learned[next]!);
        if (isCopied(superseded[next]!) || isCopied(learned[next]!)) from = copies.length;
      }
      while (from < copies.length && copies[from]! < start) from++;
      let position = current.atOrAfter(from < copies.length ? lastCopied + 1 : start);
      for (; position >= 0 && position < ends[probe]!; position = current.atOrAfter(position + 1))
        copies.push(position);
      inCopies.starts[probe] = from;
      inCopies.ends[probe] = copies.length;
    }
    const bounds = {
      starts: inCopies.starts.subarray(firstProbe, probe),
      ends: inCopies.ends.subarray(firstProbe, probe),
    };
    batches.push(part.over(takeRows(rows, Int32Array.from(copies)), bounds));
    reportProgress();
  } while (probe < starts.length);
  return batches[0]!.map((_, column) => concatColumns(batches.map((batch) => batch[column]!)));
}
