// What a batch brings to a bucket. Notes move the watermark, late rows are dropped, and the others wait until it passes them.
import { sortByTime } from "../columns/sort.js";
import { concatTables, type Table } from "../columns/table.js";
import { Inbox } from "../exchange/block.js";
import type { SourceNode } from "../plan/graph.js";
import { sliceSpan } from "../time/rows-in-span.js";
import { ALL_TIME, span } from "../time/span.js";
import { type WarningTally, warnWithCount } from "../warnings.js";
import type { Flow } from "./history.js";
import type { Input } from "./inputs.js";
import { type Counts, DROPPED_FOR, type InputNotes, type Manifest, NO_COUNTS, type Store } from "./manifest.js";
import { arrowFormat, Pages } from "./pages.js";
import { asNote } from "./route.js";
import type { StreamPlan } from "./stream-plan.js";
import { advance, type InputClock, NOT_STARTED, withSighting } from "./watermark.js";

interface Batch {
  readonly blocks: readonly Uint8Array[];
  readonly store: Store;
  readonly stored: Manifest | undefined;
  readonly pageBytes: number;
}

export interface Arrivals extends Pick<Manifest, "counts" | "inputs"> {
  /** The whole of each static table, and the rows of each stream that have become final. */
  readonly sources: ReadonlyMap<SourceNode, Flow>;
  readonly watermark: bigint;
  readonly waitingFor: string | undefined;
}

export function receive(
  plan: StreamPlan,
  { blocks, store, stored, pageBytes }: Batch,
  warnings: WarningTally,
): Arrivals {
  const counts = { ...(stored?.counts ?? NO_COUNTS) };
  const before = plan.inputs.map((_, at) => clockIn(stored?.inputs[at]));
  const sighted = [...before];
  const rowBlocks: Uint8Array[] = [];
  for (const block of blocks) {
    const note = asNote(block);
    if (!note) {
      rowBlocks.push(block);
      continue;
    }
    const input = plan.inputs[note.input]!;
    if (input.clock) sighted[note.input] = withSighting(sighted[note.input]!, input, note);
    if (note.counts) addCounts(counts, note.counts, input);
    for (const warning of note.warnings ?? []) warnings.add(warning);
  }
  const lastWatermark = BigInt(stored?.watermark ?? ALL_TIME.begin);
  const { watermark, clocks, waitingFor } = advance(plan.inputs, sighted, lastWatermark, plan.maxLag);

  const inbox = new Inbox(rowBlocks, Infinity);
  const sources = new Map<SourceNode, Flow>();
  const inputs = plan.inputs.map((input, at): InputNotes | null => {
    const tables = inbox.takeAll(at).map(({ rows }) => rows);
    const rows = concatTables(tables, input.ingested.length);
    if (!input.clock) {
      sources.set(input.node, { rows: input.source.sort(rows, false), until: ALL_TIME.end });
      return null;
    }
    const waiting = new Pages(store, `input/${at}`, arrowFormat(input.ingested), stored?.inputs[at]?.pages);
    const { watermark: own, complete, until } = clocks[at]!;
    const timely = sliceSpan(sortByTime(rows), span(before[at]!.until, ALL_TIME.end));
    addCounts(counts, { ...NO_COUNTS, lateRows: rows.length - timely.length }, input);
    sources.set(input.node, release(input, waiting, timely, until, pageBytes));
    return { watermark: String(own), complete: String(complete), until: String(until), pages: waiting.notes() };
  });
  return { sources, counts, watermark, waitingFor, inputs };
}

function clockIn(notes: InputNotes | null | undefined): InputClock {
  if (!notes) return NOT_STARTED;
  return { watermark: BigInt(notes.watermark), complete: BigInt(notes.complete), until: BigInt(notes.until) };
}

/** Dropped rows also go to the executor's log, for those who ask for no progress. */
function addCounts(totals: Counts, added: Counts, { name }: Input): void {
  totals.inputRows += added.inputRows;
  for (const [count, reason] of DROPPED_FOR) {
    totals[count] += added[count];
    warnWithCount("ROWS_DROPPED", `Dropped from the stream ${name} for ${reason}`, added[count]);
  }
}

/** The rows before `until`, of those that waited and of the new ones. The others go on waiting. */
function release({ source, ingested }: Input, waiting: Pages, timely: Table, until: bigint, pageBytes: number): Flow {
  const due = [...waiting.takeBefore(until), sliceSpan(timely, span(ALL_TIME.begin, until))];
  waiting.append(sliceSpan(timely, span(until, ALL_TIME.end)), pageBytes);
  // The sort is stable, so equal times stay in the order of their arrival.
  return { rows: source.sort(concatTables(due, ingested.length), false), until };
}
