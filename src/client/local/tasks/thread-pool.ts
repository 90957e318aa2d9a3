import { existsSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { SparkflintError } from "../../../engine/errors.js";
import { sessionClosed } from "../../backend/backend.js";
import { packageFile } from "../../package-files.js";
import type { Task } from "./task.js";
import { type Answer, fromFailure, toFailure } from "./thread-messages.js";

const THREAD_PROGRAM = "dist/client/local/tasks/thread.js";
/** A thread that has had no task for this long ends, which frees its memory. */
const IDLE_MILLIS = 10_000;

/** A session's worker threads. Each starts when a task needs it, and an idle one keeps no process alive. */
export class ThreadPool {
  private readonly idle = new Map<Worker, NodeJS.Timeout>();
  private readonly busy = new Set<Worker>();
  /** The tasks that wait for a thread, first come first. */
  private readonly waiting = new Set<() => void>();
  private taken = 0;
  private isClosed = false;

  constructor(readonly size: number) {}

  /** False also in a program that was bundled without this package's files. */
  get isUsable(): boolean {
    return this.size > 1 && existsSync(packageFile(THREAD_PROGRAM));
  }

  /** Once it has settled, also by the signal, no thread is running the task. */
  async run(task: Task, signal: AbortSignal): Promise<Answer> {
    await this.takeTurn(signal);
    try {
      signal.throwIfAborted();
      if (this.isClosed) throw sessionClosed();
      return await this.runOn(this.takeThread(), task, signal);
    } finally {
      const [next] = this.waiting;
      if (next) next();
      else this.taken--;
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.idle.keys(), ...this.busy].map((thread) => this.end(thread)));
  }

  private takeTurn(signal: AbortSignal): Promise<void> {
    if (this.taken < this.size) return Promise.resolve(void this.taken++);
    return new Promise((resolve, reject) => {
      const settle = (outcome: () => void): void => {
        this.waiting.delete(onTurn);
        signal.removeEventListener("abort", onAbort);
        outcome();
      };
      const onTurn = (): void => settle(resolve);
      const onAbort = (): void => settle(() => reject(signal.reason as Error));
      this.waiting.add(onTurn);
      signal.addEventListener("abort", onAbort);
    });
  }

  private takeThread(): Worker {
    const [thread = this.startThread()] = this.idle.keys();
    clearTimeout(this.idle.get(thread));
    this.idle.delete(thread);
    this.busy.add(thread);
    thread.ref();
    return thread;
  }

  private startThread(): Worker {
    // The process's own flags, such as --eval or a loader, are not for this program.
    const thread = new Worker(packageFile(THREAD_PROGRAM), { execArgv: [] });
    // A timer of a user's function may fail, or exit, between two tasks.
    const forget = (): void => void this.end(thread);
    return thread.on("error", forget).on("exit", forget);
  }

  private async runOn(thread: Worker, task: Task, signal: AbortSignal): Promise<Answer> {
    let stopListening = (): void => undefined;
    try {
      const answer = await new Promise<Answer>((resolve, reject) => {
        const onError = (error: Error): void => reject(threadError(error));
        const onExit = (status: number): void =>
          reject(this.isClosed ? sessionClosed() : threadError(`It exited with the status ${status}.`));
        const onAbort = (): void => reject(signal.reason as Error);
        thread.on("message", resolve).on("error", onError).on("exit", onExit);
        signal.addEventListener("abort", onAbort);
        stopListening = () => {
          thread.off("message", resolve).off("error", onError).off("exit", onExit);
          signal.removeEventListener("abort", onAbort);
        };
        thread.postMessage(task);
      });
      // A failed task may have left the thread's WebAssembly in any state.
      if ("failure" in answer) await this.end(thread);
      else this.rest(thread);
      return answer;
    } catch (error) {
      await this.end(thread);
      throw error;
    } finally {
      stopListening();
    }
  }

  private rest(thread: Worker): void {
    // It was ended while its answer was on the way.
    if (!this.busy.delete(thread)) return;
    this.idle.set(thread, setTimeout(() => void this.end(thread), IDLE_MILLIS).unref());
    thread.unref();
  }

  private async end(thread: Worker): Promise<void> {
    clearTimeout(this.idle.get(thread));
    this.idle.delete(thread);
    this.busy.delete(thread);
    thread.ref();
    await thread.terminate();
  }
}

function threadError(error: Error | string): SparkflintError {
  if ((error as NodeJS.ErrnoException).code !== "ERR_WORKER_OUT_OF_MEMORY") return fromFailure(toFailure(error));
  return new SparkflintError(
    "TOO_LARGE",
    "A worker thread has run out of memory. Keep less in your functions, or run the query on Spark.",
  );
}
