import { DROPPED_FOR } from "../../engine/streams/manifest.js";
import { warning, type Warning, type WarningCode } from "../../engine/warnings.js";
import type { RunningStream, StreamProgress } from "../backend/streams.js";
import { onceEach, spelledOut, type WarningHandler } from "../backend/warnings.js";
import { actionControl } from "./options.js";

/** How often a query that nobody asks is looked at for dropped rows and other warnings. */
const WATCH_MILLIS = 5000;

const NO_BATCH_YET: StreamProgress = {
  ...{ batch: undefined, watermark: undefined, finalUntil: undefined, waitingFor: undefined },
  ...{ inputRows: 0, lateRows: 0, aheadRows: 0, invalidRows: 0, stateBytes: 0 },
};

/** A streaming query that runs on the server. It keeps this process alive until it ends, and ends with its session. */
export class StreamingQuery implements AsyncDisposable {
  readonly #running: RunningStream;
  readonly #onWarning: WarningHandler;
  readonly #onceEach: WarningHandler;
  readonly #ended: Promise<void>;
  #progress = NO_BATCH_YET;
  #hasEnded = false;
  /** Whether a caller will hear of a failure. */
  #listeners = 0;

  /** @internal */
  constructor(running: RunningStream, onWarning: WarningHandler, signal: AbortSignal | undefined) {
    this.#running = running;
    this.#onWarning = onWarning;
    this.#onceEach = onceEach(onWarning);
    this.#ended = this.#watch(signal);
    this.#ended.catch((error: unknown) => {
      const isExpected = signal?.aborted === true || (error as { code?: unknown }).code === "SESSION_CLOSED";
      if (this.#listeners === 0 && !isExpected)
        this.#warn("QUERY_FAILED", `A streaming query has failed. ${String(error)}`);
    });
  }

  /** Spark's id of the query, which stays the same for a checkpoint. */
  get id(): string {
    return this.#running.id;
  }

  /** How far it has come, as of its last batch. */
  async progress(): Promise<StreamProgress> {
    if (!this.#hasEnded) await this.#refresh();
    return this.#progress;
  }

  /** Waits until the sources have nothing that it has not read, and rejects if it fails. A source that never pauses never gets there. */
  async caughtUp(options?: {
    /** Aborting it ends the wait, and leaves the query running. */
    readonly signal?: AbortSignal;
  }): Promise<void> {
    const signal = actionControl(options, "caughtUp")?.signal;
    this.#listeners++;
    if (this.#hasEnded) return this.#ended;
    try {
      await this.#running.waitForData(signal);
    } catch (error) {
      if (signal?.aborted) this.#listeners--;
      throw error;
    }
    this.#listeners--;
    await this.#refresh();
  }

  /** Waits for its end, and rejects if it fails. */
  done(): Promise<void> {
    this.#listeners++;
    return this.#ended;
  }

  /** Stops it. A batch that was under way runs again at the next start. Safe to call twice. */
  async stop(): Promise<void> {
    if (!this.#hasEnded) await this.#running.stop();
    await this.#ended.catch(() => undefined);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }

  async #watch(signal: AbortSignal | undefined): Promise<void> {
    const stop = (): void => void this.#running.stop().catch(() => undefined);
    if (signal?.aborted) stop();
    signal?.addEventListener("abort", stop);
    try {
      while (!(await this.#running.waitForEnd(WATCH_MILLIS))) await this.#refresh();
    } finally {
      signal?.removeEventListener("abort", stop);
      // Its failure matters more than its last counts.
      await this.#refresh().catch(() => undefined);
      this.#hasEnded = true;
    }
    signal?.throwIfAborted();
  }

  async #refresh(): Promise<void> {
    const batches = await this.#running.recentBatches();
    const before = this.#progress;
    const unheard = batches.filter(({ progress }) => progress.batch! > (before.batch ?? -1));
    this.#progress = unheard.at(-1)?.progress ?? before;
    for (const told of unheard.flatMap(({ warnings }) => warnings)) this.#onceEach(spelledOut(told));
    for (const [name, reason] of DROPPED_FOR) {
      const count = this.#progress[name];
      if (count > before[name]) this.#warn("ROWS_DROPPED", `Dropped from the stream for ${reason}, in all`, { count });
    }
  }

  #warn(code: WarningCode, message: string, more: Partial<Warning> = {}): void {
    this.#onWarning(spelledOut({ ...warning(code, message), ...more }));
  }
}
