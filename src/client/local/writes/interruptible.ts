import type { Control } from "../../backend/backend.js";
import { cancelOnInterrupt, unlessEnding } from "../../connect/interrupts.js";

/** Runs a write that a signal to the process aborts. The process ends once the write has removed its files. */
export async function interruptibly<Result>(
  control: Control,
  write: (control: Control) => Promise<Result>,
): Promise<Result> {
  const [stop, signal] = [new AbortController(), control?.signal];
  const onAbort = (): void => stop.abort(signal!.reason);
  signal?.throwIfAborted();
  signal?.addEventListener("abort", onAbort);
  const interrupt = cancelOnInterrupt(() => {
    stop.abort();
    return running;
  });
  const running = write({ ...control, signal: stop.signal });
  try {
    return await running;
  } finally {
    signal?.removeEventListener("abort", onAbort);
    interrupt[Symbol.dispose]();
    await unlessEnding();
  }
}
