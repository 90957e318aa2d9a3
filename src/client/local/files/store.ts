// Where the blocks of a query wait: in memory up to a limit, and then in a temporary file that has no name.
import { closeSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { openUnnamed, readInto } from "../../../connectors/unnamed-file.js";
import { SparkflintError } from "../../../engine/errors.js";

/** Bytes, or their place in a store's file. Any thread can read it. */
export type Block = Uint8Array | { readonly descriptor: number; readonly start: number; readonly length: number };

/** Plain data over shared memory, so that every thread can add to it. */
export interface Store {
  readonly memoryBytes: number;
  readonly counters: BigInt64Array;
}

const enum Counter {
  offeredBytes,
  fileBytes,
  /** Plus one, so that 0 means no file. */
  descriptor,
  holders,
  all,
}

/** The caller holds it, and must release it. */
export function newStore(memoryBytes: number): Store {
  const counters = new BigInt64Array(new SharedArrayBuffer(Counter.all * BigInt64Array.BYTES_PER_ELEMENT));
  return holdStore({ memoryBytes, counters });
}

export function holdStore(store: Store): Store {
  store.counters[Counter.holders]!++;
  return store;
}

/** The last holder closes the file. No task that uses the store may still run. */
export function releaseStore({ counters }: Store): void {
  if (--counters[Counter.holders]! === 0n && counters[Counter.descriptor]! > 0n)
    closeSync(Number(counters[Counter.descriptor]) - 1);
}

/** A thread's files close when it ends, so the owner calls this before another thread adds to the store. */
export function openStoreFile({ counters }: Store): number {
  if (counters[Counter.descriptor] === 0n) counters[Counter.descriptor] = BigInt(spilling(openUnnamed) + 1);
  return Number(counters[Counter.descriptor]) - 1;
}

export function keepBlock(store: Store, bytes: Uint8Array): Block {
  const { length } = bytes;
  const take = (counter: Counter): number => Number(Atomics.add(store.counters, counter, BigInt(length)));
  if (take(Counter.offeredBytes) + length <= store.memoryBytes) return bytes;
  const [descriptor, start] = [openStoreFile(store), take(Counter.fileBytes)];
  spilling(() => {
    for (let at = 0; at < length;) at += writeSync(descriptor, bytes, at, length - at, start + at);
  });
  return { descriptor, start, length };
}

export function blockBytes(block: Block): Uint8Array {
  return "descriptor" in block ? readInto(new Uint8Array(block.length), block.descriptor, block.start) : block;
}

function spilling<Result>(step: () => Result): Result {
  try {
    return step();
  } catch (cause) {
    throw new SparkflintError(
      "TOO_LARGE",
      `The rows do not fit in memory, and cannot be kept in ${tmpdir()} (${(cause as NodeJS.ErrnoException).code}). ` +
        "Set TMPDIR to a folder with room, or run the query on Spark.",
      { cause },
    );
  }
}
