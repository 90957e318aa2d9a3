import { closeSync, writeSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { openUnnamed, readInto } from "../../connectors/unnamed-file.js";

export interface Codec<Item> {
  /** Roughly, in bytes. */
  sizeOf(item: Item): number;
  encode(item: Item): Uint8Array;
  decode(bytes: Uint8Array): Item;
}

const LONGEST_TURN_MILLIS = 200;
const LIMITS = { memory: 16 << 20, file: 4 * 2 ** 30 };

/**
 * Takes items as fast as they come, however slowly they are read: a server drops a result that nobody fetches. What
 * waits is in memory, then in a temporary file. Where that is full too, or cannot be written, the source waits.
 *
 * A reader that leaves early must stop the source itself.
 */
export async function* readAhead<Item>(
  source: AsyncIterable<Item>,
  codec: Codec<Item>,
  limits = LIMITS,
): AsyncGenerator<Item> {
  using spill = new SpillFile(limits.file);
  const queue: (() => Item)[] = [];
  const [arrived, taken] = [new Bell(), new Bell()];
  let [held, isRead, hasEnded] = [0, true, false];
  let turnBegan = performance.now();

  const inMemory = (item: Item): (() => Item) => {
    const size = codec.sizeOf(item);
    held += size;
    return () => {
      held -= size;
      return item;
    };
  };
  const pump = async (): Promise<void> => {
    for await (const item of source) {
      if (!isRead) return;
      const stored = held >= limits.memory ? spill.append(codec.encode(item)) : undefined;
      while (!stored && held >= limits.memory && isRead) await taken.next();
      queue.push(stored ? () => codec.decode(stored()) : inMemory(item));
      arrived.ring();
    }
  };
  const pumped = pump().finally(() => {
    hasEnded = true;
    arrived.ring();
  });
  // A failure is thrown in its place, after the items before it.
  pumped.catch(() => undefined);

  try {
    while (queue.length > 0 || !hasEnded) {
      if (queue.length === 0) {
        await arrived.next();
        turnBegan = performance.now();
        continue;
      }
      // A reader that only computes would otherwise keep the source from its socket.
      if (!hasEnded && performance.now() - turnBegan > LONGEST_TURN_MILLIS) {
        await nextTurn();
        turnBegan = performance.now();
      }
      const item = queue.shift()!();
      taken.ring();
      yield item;
    }
    await pumped;
  } finally {
    isRead = false;
    taken.ring();
  }
}

/** Wakes one waiter. */
class Bell {
  ring: () => void = () => undefined;

  next(): Promise<void> {
    return new Promise((resolve) => (this.ring = resolve));
  }
}

class SpillFile implements Disposable {
  private descriptor: number | undefined;
  private size = 0;

  constructor(private room: number) {}

  /** Gives the way to read the bytes back, or undefined if they cannot be stored. */
  append(bytes: Uint8Array): (() => Uint8Array) | undefined {
    const [start, length] = [this.size, bytes.length];
    if (start + length > this.room) return undefined;
    try {
      const descriptor = (this.descriptor ??= openUnnamed());
      for (let done = 0; done < length;) done += writeSync(descriptor, bytes, done, length - done, start + done);
      this.size += length;
      return () => readInto(new Uint8Array(length), descriptor, start);
    } catch {
      this.room = 0;
      return undefined;
    }
  }

  [Symbol.dispose](): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
  }
}
