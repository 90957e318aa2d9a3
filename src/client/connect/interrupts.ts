const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const cancels = new Set<() => unknown>();

/**
 * While it is held, a signal that would end the process first calls `cancel`, so that no job runs on, and no partial
 * file stays, for a client that is gone. A program that handles the signal itself is not ending, and decides for itself.
 */
export function cancelOnInterrupt(cancel: () => unknown): Disposable {
  if (cancels.size === 0) for (const signal of SIGNALS) process.prependListener(signal, interrupted);
  cancels.add(cancel);
  return {
    [Symbol.dispose]() {
      if (cancels.delete(cancel) && cancels.size === 0) stopListening();
    },
  };
}

function stopListening(): void {
  for (const signal of SIGNALS) process.off(signal, interrupted);
}

function interrupted(signal: NodeJS.Signals): void {
  // Loaders such as tsx listen too, and hide their listeners from the count.
  if (process.listenerCount(signal) > 1) return;
  stopListening();
  ending = Promise.allSettled([...cancels].map(async (cancel) => await cancel())).then(
    () => new Promise(() => process.kill(process.pid, signal)),
  );
}

let ending: Promise<never> | undefined;

/** Never settles once the process is about to end: the program must not carry on, as if a query had merely failed. */
export async function unlessEnding(): Promise<void> {
  await ending;
}
