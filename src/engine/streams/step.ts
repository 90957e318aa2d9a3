// One batch of one bucket: it takes the new blocks and the state, and gives the rows that have become final.
import { sortByTime } from "../columns/sort.js";
import { concatTables, type Table } from "../columns/table.js";
import { SparkflintError } from "../errors.js";
import { Inbox } from "../exchange/block.js";
import type { SourceNode } from "../plan/graph.js";
import { sliceSpan } from "../time/rows-in-span.js";
import { ALL_TIME, span } from "../time/span.js";
import { WarningTally, warnWithCount } from "../warnings.js";
import { checkFingerprint } from "./fingerprint.js";
import type { Flow } from "./history.js";
import type { Input } from "./inputs.js";
import {
  type Counts,
  type InputNotes,
  type Manifest,
  NO_COUNTS,
  readManifest,
  sizeOf,
  type Store,
  writeManifest,
} from "./manifest.js";
import { OperatorRun } from "./operators.js";
import { arrowFormat, PAGE_BYTES, Pages } from "./pages.js";
import { overhearing, type StepReport } from "./report.js";
import { asNote, type PartitionNote } from "./route.js";
import type { StreamPlan } from "./stream-plan.js";
import { advance, type InputClock, NOT_STARTED, withSighting } from "./watermark.js";

export interface StepTask {
  /** What the batch's partitions have routed to the bucket, in any order. */
  readonly blocks: readonly Uint8Array[];
  readonly store: Store;
  /** Differs whenever the worker's code or the query does. */
  readonly build: string;
  /** The most that it may hold of blocks and state together. */
  readonly mostBytes: number;
  readonly pageBytes?: number;
}

export interface StepResult {
  readonly rows: Table;
  readonly report: StepReport;
}

export function runStep(plan: StreamPlan, task: StepTask): StepResult {
  const { build, pageBytes = PAGE_BYTES } = task;
  const store = withinLimit(task);
  const stored = readManifest(store);
  if (stored) checkFingerprint(stored, plan.fingerprint);

  const notes = task.blocks.map(asNote);
  const inbox = new Inbox(
    task.blocks.filter((_, at) => !notes[at]),
    Infinity,
  );
  const counts = { ...(stored?.counts ?? NO_COUNTS) };
  const warnings = new WarningTally();
  const before = plan.inputs.map((_, at) => clockIn(stored?.inputs[at]));
  const sighted = hear(
    plan,
    notes.filter((note) => note !== undefined),
    before,
    counts,
    warnings,
  );
  const { watermark, clocks, waitingFor } = advance(
    plan.inputs,
    sighted,
    BigInt(stored?.watermark ?? ALL_TIME.begin),
    plan.maxLag,
  );

  const sources = new Map<SourceNode, Flow>();
  const inputs = plan.inputs.map((input, at): InputNotes | null => {
    const rows = concatTables(
      inbox.takeAll(at).map(({ rows }) => rows),
      input.ingested.length,
    );
    if (!input.clock) {
      sources.set(input.node, { rows: input.source.sort(rows, false), until: ALL_TIME.end });
      return null;
    }
    const waiting = new Pages(store, `input/${at}`, arrowFormat(input.ingested), stored?.inputs[at]?.pages);
    const { watermark, complete, until } = clocks[at]!;
    const timely = sliceSpan(sortByTime(rows), span(before[at]!.until, ALL_TIME.end));
    counts.lateRows += rows.length - timely.length;
    warnWithCount("ROWS_DROPPED", `Dropped from the stream ${input.name} for coming late`, rows.length - timely.length);
    sources.set(input.node, release(input, waiting, timely, until, pageBytes));
    return { watermark: String(watermark), complete: String(complete), until: String(until), pages: waiting.notes() };
  });

  const state = { store, operators: stored?.operators ?? {}, isSameBuild: stored?.build === build, pageBytes };
  const run = new OperatorRun(plan, state, sources);
  const { rows, until } = overhearing(warnings, () => run.result());
  const manifest = { ...plan.fingerprint, counts, watermark: String(watermark), inputs, operators: run.notes, build };
  const hasStarted = watermark > ALL_TIME.begin;
  const report = {
    ...counts,
    watermark: hasStarted ? String(watermark) : null,
    finalUntil: hasStarted ? String(until) : null,
    waitingFor: waitingFor ?? null,
    stateBytes: writeManifest(store, manifest) + listedBytes(manifest),
    warnings: warnings.take(),
  };
  return { rows, report };
}

function clockIn(notes: InputNotes | null | undefined): InputClock {
  if (!notes) return NOT_STARTED;
  return { watermark: BigInt(notes.watermark), complete: BigInt(notes.complete), until: BigInt(notes.until) };
}

/** Adds what the partitions have counted and warned of, and gives the clocks after what they have seen. */
function hear(
  plan: StreamPlan,
  notes: readonly PartitionNote[],
  before: readonly InputClock[],
  counts: Counts,
  warnings: WarningTally,
): InputClock[] {
  const clocks = [...before];
  for (const note of notes) {
    const input = plan.inputs[note.input]!;
    if (input.clock) clocks[note.input] = withSighting(clocks[note.input]!, input, note);
    for (const name of ["inputRows", "aheadRows", "invalidRows"] as const) counts[name] += note.counts?.[name] ?? 0;
    for (const warning of note.warnings ?? []) warnings.add(warning);
    warnWithCount(
      "ROWS_DROPPED",
      `Dropped from the stream ${input.name} for lying too far ahead`,
      note.counts?.aheadRows ?? 0,
    );
    warnWithCount(
      "ROWS_DROPPED",
      `Dropped from the stream ${input.name} for being invalid`,
      note.counts?.invalidRows ?? 0,
    );
  }
  return clocks;
}

/** The rows before `until`, of those that waited and of the new ones. The others go on waiting. */
function release({ source, ingested }: Input, waiting: Pages, timely: Table, until: bigint, pageBytes: number): Flow {
  const due = [...waiting.takeBefore(until), sliceSpan(timely, span(ALL_TIME.begin, until))];
  waiting.append(sliceSpan(timely, span(until, ALL_TIME.end)), pageBytes);
  // The sort is stable, so equal times stay in the order of their arrival.
  return { rows: source.sort(concatTables(due, ingested.length), false), until };
}

function listedBytes({ inputs, operators }: Manifest): number {
  const histories = Object.values(operators).flatMap((operator) => operator.inputs);
  const lists = [
    ...inputs.map((input) => input?.pages),
    ...histories.flatMap(({ past, pages, digests }) => [past, pages, digests]),
  ];
  return lists.reduce((sum, notes) => sum + sizeOf(notes), 0);
}

function withinLimit({ store, blocks, mostBytes }: StepTask): Store {
  let held = 0;
  const hold = (bytes: Uint8Array | undefined): Uint8Array | undefined => {
    held += bytes?.length ?? 0;
    if (held > mostBytes) throw tooLargeStep(mostBytes);
    return bytes;
  };
  blocks.forEach(hold);
  return {
    get: (name) => hold(store.get(name)),
    put: (name, pieces) => store.put(name, pieces),
    remove: (name) => store.remove(name),
  };
}

export function tooLargeStep(mostBytes: number): SparkflintError {
  return new SparkflintError(
    "TOO_LARGE",
    `One bucket of the stream would need more than ${Math.round(mostBytes / 2 ** 20)} MB at once, for its new rows and ` +
      "the state that they touch. Raise spark.flint.worker.maxInput and the executors' memory, and start it again. To need " +
      "less, limit the batches with the source's maxFilesPerTrigger or maxOffsetsPerTrigger, or start anew with more buckets.",
  );
}
