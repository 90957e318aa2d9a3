/**
 * Aborts as soon as one of several signals does: the caller's, or the session's as it closes. Unlike `AbortSignal.any`,
 * it leaves nothing on a long-lived source once it is disposed of.
 */
export class Cancellation implements Disposable {
  private readonly controller = new AbortController();
  private readonly sources: readonly AbortSignal[];

  constructor(...sources: (AbortSignal | undefined)[]) {
    this.sources = sources.filter((source) => source !== undefined);
    this.follow();
    for (const source of this.sources) source.addEventListener("abort", this.follow);
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  /** Ends whatever still waits on the signal. */
  cancel(): void {
    this[Symbol.dispose]();
    this.controller.abort();
  }

  [Symbol.dispose](): void {
    for (const source of this.sources) source.removeEventListener("abort", this.follow);
  }

  private readonly follow = (): void => {
    const aborted = this.sources.find((source) => source.aborted);
    if (aborted) this.controller.abort(aborted.reason);
  };
}
