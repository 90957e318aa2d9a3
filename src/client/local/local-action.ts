import { setMaxListeners } from "node:events";
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { type Reporter, type Warning, WarningTally } from "../../engine/warnings.js";
import type { Control } from "../backend/backend.js";
import { spelledOut, type WarningHandler } from "../backend/warnings.js";
import { openStoreFile } from "./files/store.js";
import type { Limits } from "./limits.js";
import { TaskRunner } from "./tasks/task-runner.js";
import type { Task, TaskResult } from "./tasks/task.js";
import { type Answer, fromFailure } from "./tasks/thread-messages.js";
import type { ThreadPool } from "./tasks/thread-pool.js";

/** Work in the calling thread pauses this often. */
const PAUSE_MILLIS = 50;
/** For each thread, the tasks that are started before their results are wanted. */
const TASKS_AHEAD = 2;

/** What the actions of one session share. */
export interface LocalSession {
  readonly limits: Limits;
  readonly threads: ThreadPool;
  readonly onWarning: WarningHandler;
  /** Throws once the session is closed. */
  checkOpen(): void;
}

/** One action of a local session. It runs tasks, counts them, and tells its warnings as it ends. */
export class LocalAction implements Reporter {
  private readonly warnings = new WarningTally();
  private readonly tasks = { completedTasks: 0, totalTasks: 0 };
  private readonly runner = new TaskRunner();
  private lastPause = 0;

  constructor(
    readonly session: LocalSession,
    private readonly control: Control,
  ) {}

  /** For a query that is a part of this action. */
  get innerControl(): Control {
    return { signal: this.control?.signal, onWarning: this.control?.onWarning };
  }

  warn(warning: Warning): void {
    this.warnings.add(warning);
  }

  /** Nothing here times a computation out. */
  progress(): void {}

  /** Throws once the action is aborted, or its session closed. */
  checkWanted(): void {
    this.control?.signal?.throwIfAborted();
    this.session.checkOpen();
  }

  /** Lets timers and signals in, and then throws if the action is no longer wanted. */
  async pause(afterMillis = PAUSE_MILLIS): Promise<void> {
    if (performance.now() - this.lastPause < afterMillis) return;
    await yieldToEventLoop();
    this.lastPause = performance.now();
    this.checkWanted();
  }

  /** The tasks' results, in order, computed hardly faster than they are read. When it ends, no task runs on. */
  async *run(tasks: readonly Task[], isLarge: boolean): AsyncGenerator<TaskResult> {
    this.count(0, tasks.length);
    for await (const result of isLarge && this.session.threads.isUsable ? this.inThreads(tasks) : this.here(tasks)) {
      this.checkWanted();
      this.count(1, 0);
      yield result;
    }
  }

  end(): void {
    const onWarning = this.control?.onWarning ?? this.session.onWarning;
    for (const warning of this.warnings.take()) onWarning(spelledOut(warning));
  }

  private count(completed: number, added: number): void {
    this.tasks.completedTasks += completed;
    this.tasks.totalTasks += added;
    this.control?.onProgress?.({ ...this.tasks });
  }

  private async *here(tasks: readonly Task[]): AsyncGenerator<TaskResult> {
    for (const task of tasks) {
      await this.pause(0);
      yield await this.runner.run(task, this, () => this.pause());
    }
  }

  private async *inThreads(tasks: readonly Task[]): AsyncGenerator<TaskResult> {
    const { threads } = this.session;
    const [stop, signal] = [new AbortController(), this.control?.signal];
    const onAbort = (): void => stop.abort(signal!.reason);
    const running: Promise<Answer>[] = [];
    this.checkWanted();
    setMaxListeners(0, stop.signal);
    signal?.addEventListener("abort", onAbort);
    try {
      for (let next = 0; next < tasks.length || running.length > 0;) {
        for (; next < tasks.length && running.length < TASKS_AHEAD * threads.size; next++) {
          const { sink } = tasks[next]!;
          if ("store" in sink && sink.store) openStoreFile(sink.store);
          running.push(threads.run(tasks[next]!, stop.signal));
          // Its failure is heard when its turn comes.
          running.at(-1)!.catch(() => undefined);
        }
        const answer = await running.shift()!;
        for (const warning of answer.warnings) this.warn(warning);
        if ("failure" in answer) throw fromFailure(answer.failure);
        yield answer.result;
      }
    } finally {
      signal?.removeEventListener("abort", onAbort);
      stop.abort();
      await Promise.allSettled(running);
    }
  }
}
