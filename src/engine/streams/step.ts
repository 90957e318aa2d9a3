// One batch of one bucket: it takes the new blocks and the state, and gives the rows that have become final.
import type { Table } from "../columns/table.js";
import { SparkflintError } from "../errors.js";
import { ALL_TIME } from "../time/span.js";
import { WarningTally } from "../warnings.js";
import { receive } from "./arrivals.js";
import { checkFingerprint } from "./fingerprint.js";
import { type Manifest, readManifest, sizeOf, type Store, writeManifest } from "./manifest.js";
import { OperatorRun } from "./operators.js";
import { PAGE_BYTES } from "./pages.js";
import { overhearing, type StepReport } from "./report.js";
import type { StreamPlan } from "./stream-plan.js";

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

  const warnings = new WarningTally();
  const arrivals = receive(plan, { blocks: task.blocks, store, stored, pageBytes }, warnings);
  const { sources, counts, watermark, waitingFor, inputs } = arrivals;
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
