// V8 collects its whole heap after every 64 MB of new buffers, which is about once for each range. So the large arrays
// of a task are cut from one buffer, which the next task uses again.
import type { ViewConstructor } from "./column.js";

type ArrayKind<View> = ViewConstructor<View> & (new (length: number) => View);

const MOST_BYTES = 96 << 20;
const ALIGNMENT = 8;

let current: Arena | undefined;

export class Arena {
  private buffer = new ArrayBuffer(0);
  private used = 0;
  /** Also what did not fit. */
  private wanted = 0;

  /** Runs a task that keeps no array past its end. What it yields is valid until the next is asked for. */
  *run<Item>(task: Iterable<Item>): Generator<Item, void> {
    const steps = task[Symbol.iterator]();
    this.reset();
    for (let step = within(this, steps); !step.done; step = within(this, steps)) yield step.value;
  }

  reset(): void {
    if (this.buffer.byteLength < Math.min(this.wanted, MOST_BYTES))
      this.buffer = new ArrayBuffer(Math.min(2 * this.wanted, MOST_BYTES));
    this.used = this.wanted = 0;
  }

  cut<View>(Kind: ArrayKind<View>, length: number): View | undefined {
    const bytes = Math.ceil((length * Kind.BYTES_PER_ELEMENT) / ALIGNMENT) * ALIGNMENT;
    this.wanted += bytes;
    if (this.used + bytes > this.buffer.byteLength) return undefined;
    this.used += bytes;
    return new Kind(this.buffer, this.used - bytes, length);
  }
}

function within<Item>(arena: Arena, steps: Iterator<Item>): IteratorResult<Item> {
  current = arena;
  try {
    return steps.next();
  } finally {
    current = undefined;
  }
}

/** An array that holds anything at first: the caller writes every element. */
export function uninitialized<View>(Kind: ArrayKind<View>, length: number): View {
  return current?.cut(Kind, length) ?? new Kind(length);
}

export function zeros<View extends ArrayBufferView>(Kind: ArrayKind<View>, length: number): View {
  const view = current?.cut(Kind, length);
  if (view) new Uint8Array(view.buffer, view.byteOffset, view.byteLength).fill(0);
  return view ?? new Kind(length);
}

/** For a task that streams: it is done with every array so far, its input's too. */
export function releaseArrays(): void {
  current?.reset();
}
