import { availableParallelism, totalmem } from "node:os";

/** How much of this machine a local session takes. */
export interface Limits {
  readonly threads: number;
  /** The input that one range holds, and that one task reads. */
  readonly rangeBytes: number;
  /** Less input than this is not worth starting threads for. */
  readonly threadBytes: number;
  /** The most that one task takes of files, where a range cannot be made smaller. */
  readonly mostBytes: number;
  /** What a query keeps in memory between its stages. The rest waits in a temporary file. */
  readonly queryBytes: number;
  /** The same for a cached table. */
  readonly cacheBytes: number;
}

/** A thread needs about half of this. */
const MEMORY_PER_THREAD = 1 << 30;
/** A task needs about this many times its input. */
const TASK_OVERHEAD = 4;

export function machineLimits(askedThreads?: number): Limits {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const threads = askedThreads ?? Math.max(1, Math.min(availableParallelism(), Math.floor(memory / MEMORY_PER_THREAD)));
  return {
    threads,
    rangeBytes: 16 << 20,
    threadBytes: 24 << 20,
    mostBytes: Math.floor(memory / TASK_OVERHEAD / threads),
    queryBytes: 64 << 20,
    cacheBytes: 256 << 20,
  };
}
