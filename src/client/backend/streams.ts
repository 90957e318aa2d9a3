// What a backend is told of a streaming query, and what it tells of one.
import type { Warning } from "../../engine/warnings.js";
import { inputsOf } from "./labels.js";
import type { AnyNode, TextOptions } from "./nodes.js";
import { type Arguments, invalid } from "../../engine/parameters/parameters.js";

export interface StreamTarget {
  readonly format: string;
  readonly path: string | undefined;
  readonly table: string | undefined;
  readonly checkpoint: string;
  readonly partitionBy: readonly string[];
  readonly name: string | undefined;
  /** Milliseconds from one batch to the next. Without it, each follows the last at once. */
  readonly trigger: number | "availableNow" | undefined;
  readonly steps: StepOptions;
  /** Set where each row is to become a message of JSON. */
  readonly messages: { readonly key: string | undefined } | undefined;
  readonly options: TextOptions;
}

/** What every step of a query is given, as the user wrote it. */
export interface StepOptions {
  readonly buckets: number;
  readonly maxLag: unknown;
}

/** How far a streaming query has come. The counts are totals since its checkpoint began. */
export interface StreamProgress {
  /** The number of the last batch. Until this run has finished one it is undefined, and the counts are 0. */
  readonly batch: number | undefined;
  /** In nanoseconds. A row before it is late. It is undefined until every input has had a row. */
  readonly watermark: bigint | undefined;
  /** All rows of the result before this time have been written. Later ones are held back. */
  readonly finalUntil: bigint | undefined;
  /** Of several streams, the one that is furthest behind: its path or its topic. */
  readonly waitingFor: string | undefined;
  /** All rows that have come, dropped ones too. */
  readonly inputRows: number;
  /** Dropped, since an earlier batch's watermark had passed them. */
  readonly lateRows: number;
  /** Dropped for lying more than `maxAhead` in the future. */
  readonly aheadRows: number;
  /** Dropped under `invalidTimes` or `invalidMessages`. */
  readonly invalidRows: number;
  /** What the checkpoint holds for the next batch, before compression. */
  readonly stateBytes: number;
}

/** A query on the server. Each wait rejects with the query's failure. */
export interface RunningStream {
  readonly id: string;
  /** The batches that the server remembers, oldest first, each with what it has warned of. */
  recentBatches(): Promise<readonly { readonly progress: StreamProgress; readonly warnings: readonly Warning[] }[]>;
  /** Whether it has ended within that time. */
  waitForEnd(millis: number): Promise<boolean>;
  waitForData(signal: AbortSignal | undefined): Promise<void>;
  stop(): Promise<void>;
}

/** Whether any node under this one, or itself, passes the test. */
function hasNode(root: AnyNode, test: (node: AnyNode) => boolean): boolean {
  const found = new Set([root]);
  for (const node of found) {
    if (test(node)) return true;
    for (const input of inputsOf(node)) found.add(input);
  }
  return false;
}

/** Whether it comes from `readStream`. */
export function readsStream(root: AnyNode): boolean {
  return hasNode(root, ({ kind }) => kind === "stream");
}

/** Only Spark knows whether SQL or a table of its catalog is a stream. */
export function mayReadStream(root: AnyNode): boolean {
  return hasNode(root, (node) => node.kind === "stream" || node.kind === "table" || "text" in node);
}

export function refuseStream(table: AnyNode): void {
  if (!readsStream(table)) return;
  throw invalid(
    "A stream has no end, so it cannot be collected, counted, cached or written as a batch. Start it with writeStream.",
  );
}

/** A source's options, with those of the query. */
export function withSteps(options: Arguments, steps: StepOptions | undefined): Arguments {
  return steps ? { ...options, stream: { ...(options.stream as Arguments | undefined), ...steps } } : options;
}
