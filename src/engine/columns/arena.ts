// V8 collects its whole heap after every 64 MB of new buffers, which is about once for each range. So the large arrays
// of a task are cut from one buffer, the arena, which the next task uses again.
//
// The rule: no array from `uninitialized` or `zeros` may outlive its task, or a call of `releaseArrays`. What must last
// longer is copied, with `copyTable`. The tests overwrite the buffer at each reset, so that a breach gives wrong values.
import type { ViewConstructor } from "./column.js";

type ArrayKind<View> = ViewConstructor<View> & (new (length: number) => View);

const MOST_BYTES = 320 << 20;
const ALIGNMENT = 8;

/**
 * The arena of the task that is running. It is a scoped context and not an argument, because nearly every kernel
 * allocates. Only `stepWithin` sets it, for one synchronous step of a task; elsewhere arrays are ordinary ones.
 */
// eslint-disable-next-line no-restricted-syntax -- Scoped to one step of a task.
let current: Arena | undefined;

export class Arena {
  private buffer = new ArrayBuffer(0);
  private used = 0;
  /** The bytes asked for since the last reset, also those that did not fit. */
  private wanted = 0;

  /** Runs a task that keeps no array past its end. What it yields is valid until the next is asked for. */
  *run<Item>(task: Iterable<Item>): Generator<Item, void> {
    const steps = task[Symbol.iterator]();
    this.reset();
    for (let step = stepWithin(this, steps); !step.done; step = stepWithin(this, steps)) yield step.value;
  }

  /** Frees every array, and grows the buffer if the last task wanted more. */
  reset(): void {
    if (this.buffer.byteLength < Math.min(this.wanted, MOST_BYTES))
      this.buffer = new ArrayBuffer(Math.min(2 * this.wanted, MOST_BYTES));
    this.used = this.wanted = 0;
  }

  /** The next free bytes as an array; undefined where it does not fit. */
  cut<View>(Kind: ArrayKind<View>, length: number): View | undefined {
    const bytes = Math.ceil((length * Kind.BYTES_PER_ELEMENT) / ALIGNMENT) * ALIGNMENT;
    this.wanted += bytes;
    if (this.used + bytes > this.buffer.byteLength) return undefined;
    this.used += bytes;
    return new Kind(this.buffer, this.used - bytes, length);
  }
}

function stepWithin<Item>(arena: Arena, steps: Iterator<Item>): IteratorResult<Item> {
  current = arena;
  try {
    return steps.next();
  } finally {
    current = undefined;
  }
}

/** An array with arbitrary contents. The caller must write every element. */
export function uninitialized<View>(Kind: ArrayKind<View>, length: number): View {
  return current?.cut(Kind, length) ?? new Kind(length);
}

export function zeros<View extends ArrayBufferView>(Kind: ArrayKind<View>, length: number): View {
  const view = current?.cut(Kind, length);
  if (view) new Uint8Array(view.buffer, view.byteOffset, view.byteLength).fill(0);
  return view ?? new Kind(length);
}

/** Frees every array of the running task, those of its input too. A streaming task calls it between batches. */
export function releaseArrays(): void {
  current?.reset();
}
