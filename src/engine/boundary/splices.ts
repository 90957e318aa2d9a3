// `splice` changes a list and gives another, of what it has removed. For a summarizer whose state is that list, the
// result looks just like a new state.

interface Splice {
  readonly lengthBefore: number;
  readonly removed: unknown[];
  readonly inserts: boolean;
}

let latest: Splice | undefined;

function notedSplice(this: unknown[], ...args: [start: number, count: number, ...items: unknown[]]): unknown[] {
  const lengthBefore = this.length;
  const removed = Array.prototype.splice.apply(this, args) as unknown[];
  latest = { lengthBefore, removed, inserts: args.length > 2 };
  return removed;
}

/** Gives the list a hidden `splice` of its own, which no copy of it has. */
export function watchSplices(list: unknown[]): void {
  if (list.splice !== notedSplice && Object.isExtensible(list))
    Object.defineProperty(list, "splice", { value: notedSplice });
}

/**
 * Whether a function's result is what it has spliced out of a watched list to be rid of it; undefined where the result
 * is no splice's. `length` is the list's before the call. A function that appends and then splices out the larger
 * part, as in `list.splice(-10)`, may mean to keep that part.
 */
export function isDiscarded(result: unknown[], list: readonly unknown[], length: number): boolean | undefined {
  if (latest?.removed !== result) return undefined;
  return latest.inserts || latest.lengthBefore === length || result.length === 0 || result.length < list.length;
}
