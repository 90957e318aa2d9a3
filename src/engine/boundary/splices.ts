// `splice` changes a list and gives another, of what it has removed. For a summarizer whose state is that list, the
// result looks just like a new state.

interface Splice {
  readonly lengthBefore: number;
  readonly removed: unknown[];
  readonly inserts: boolean;
}

type SpliceArguments = [start: number, count: number, ...items: unknown[]];

/** Gives the lists that one function updates a hidden `splice`, which no copy of them has, and remembers its last call. */
export class SpliceWatcher {
  private latest: Splice | undefined;
  private readonly splice = notingSplice((splice) => {
    this.latest = splice;
  });

  /** A list passes between `add` and `merge`, and reports to whichever watched it last. */
  watch(list: unknown[]): void {
    if (list.splice === this.splice || !Object.isExtensible(list)) return;
    Object.defineProperty(list, "splice", { value: this.splice, configurable: true });
  }

  /**
   * Whether a function's result is what it has spliced out of a watched list to be rid of it; undefined where the
   * result is no splice's. `length` is the list's before the call. A function that appends and then splices out the
   * larger part, as in `list.splice(-10)`, may mean to keep that part.
   */
  isDiscarded(result: unknown[], list: readonly unknown[], length: number): boolean | undefined {
    const { latest } = this;
    if (latest?.removed !== result) return undefined;
    return latest.inserts || latest.lengthBefore === length || result.length === 0 || result.length < list.length;
  }
}

function notingSplice(note: (splice: Splice) => void): (this: unknown[], ...args: SpliceArguments) => unknown[] {
  return function (...args) {
    const lengthBefore = this.length;
    const removed = Array.prototype.splice.apply(this, args) as unknown[];
    note({ lengthBefore, removed, inserts: args.length > 2 });
    return removed;
  };
}
