const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Listens for the signals that end a process, while there is something to cancel first. */
class Interrupts {
  private readonly cancels = new Set<() => unknown>();
  /** Set once a signal has come. It never settles, as the process ends. */
  ending: Promise<never> | undefined;

  hold(cancel: () => unknown): Disposable {
    if (this.cancels.size === 0) for (const signal of SIGNALS) process.prependListener(signal, this.onSignal);
    this.cancels.add(cancel);
    return {
      [Symbol.dispose]: () => {
        if (this.cancels.delete(cancel) && this.cancels.size === 0) this.stopListening();
      },
    };
  }

  private stopListening(): void {
    for (const signal of SIGNALS) process.off(signal, this.onSignal);
  }

  private readonly onSignal = (signal: NodeJS.Signals): void => {
    // Loaders such as tsx listen too, and hide their listeners from the count.
    if (process.listenerCount(signal) > 1) return;
    this.stopListening();
    const cancelled = Promise.allSettled([...this.cancels].map(async (cancel) => await cancel()));
    this.ending = cancelled.then(() => new Promise(() => process.kill(process.pid, signal)));
  };
}

/** One for the process, as the signals are the process's. A second listener would look like the program's own. */
const interrupts = new Interrupts();

/**
 * While it is held, a signal that would end the process first calls `cancel`, so that no job runs on, and no partial
 * file stays, for a client that is gone. A program that handles the signal itself is not ending, and decides for itself.
 */
export function cancelOnInterrupt(cancel: () => unknown): Disposable {
  return interrupts.hold(cancel);
}

/** Never settles once the process is about to end: the program must not carry on, as if a query had merely failed. */
export async function unlessEnding(): Promise<void> {
  await interrupts.ending;
}
