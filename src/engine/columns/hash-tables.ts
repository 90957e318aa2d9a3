// Hash tables that give each distinct key a small number, its id.

const FIRST_CAPACITY = 256;
/** Up to this many buckets, a table fits the processor's cache. */
const SPARSE_CAPACITY = 1 << 14;
/** Beyond this many buckets most lookups miss the cache, and those of a block of rows are fetched ahead. */
const CACHED_CAPACITY = 1 << 16;
const BLOCK_ROWS = 256;
/** The longest string that fits in a pair of words, beside its length. */
const SHORT_STRING = 7;

/** Hashes two words. The multipliers are the golden ratio's, and those of MurmurHash3's finalizer. */
export function mix(low: number, high: number): number {
  const hash = Math.imul(low ^ Math.imul(high, 0x9e3779b1), 0x85ebca6b);
  const folded = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
  return folded ^ (folded >>> 16);
}

/** FNV-1a, mixed with the length. */
export function hashBytes(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at]!, 0x01000193);
  return mix(hash, end - start);
}

/** Numbers pairs of 32-bit words from 1, in order of first appearance. 0 is left for null. */
export class PairIds {
  /** One more than the largest id given out. */
  count = 1;
  /** Open addressing with linear probing. A bucket is three words: the id, which is 0 while it is free, then the pair. */
  private buckets = new Int32Array(3 * FIRST_CAPACITY);
  private mask = FIRST_CAPACITY - 1;
  /** Takes what is fetched ahead, or the compiler would drop those loads. */
  fetched = 0;

  idOf(low: number, high: number): number {
    const at = this.find(low, high);
    return this.buckets[at]! || this.add(at, low, high);
  }

  /** Whether the table has outgrown the processor's cache. */
  get isLarge(): boolean {
    return this.mask > CACHED_CAPACITY;
  }

  /**
   * Loads the first bucket of each pair. Nothing branches on them, so the processor waits for many such loads at once,
   * where a lookup would wait for each in turn.
   */
  prefetch(pairs: Int32Array, count: number): void {
    const { buckets, mask } = this;
    let any = 0;
    for (let i = 0; i < count; i++) any |= buckets[3 * (mix(pairs[2 * i]!, pairs[2 * i + 1]!) & mask)]!;
    this.fetched = any;
  }

  private add(at: number, low: number, high: number): number {
    const id = this.count++;
    this.put(at, id, low, high);
    // While the table fits the cache, empty buckets cost less than collisions do.
    const bucketsPerId = this.mask < SPARSE_CAPACITY ? 8 : 2;
    if (bucketsPerId * this.count > this.mask) this.grow();
    return id;
  }

  private find(low: number, high: number): number {
    const { buckets, mask } = this;
    for (let bucket = mix(low, high) & mask; ; bucket = (bucket + 1) & mask) {
      const at = 3 * bucket;
      if (buckets[at] === 0 || (buckets[at + 1] === low && buckets[at + 2] === high)) return at;
    }
  }

  private put(at: number, id: number, low: number, high: number): void {
    this.buckets[at] = id;
    this.buckets[at + 1] = low;
    this.buckets[at + 2] = high;
  }

  private grow(): void {
    const old = this.buckets;
    this.buckets = new Int32Array(2 * old.length);
    this.mask = 2 * this.mask + 1;
    for (let at = 0; at < old.length; at += 3) {
      if (old[at] !== 0) this.put(this.find(old[at + 1]!, old[at + 2]!), old[at]!, old[at + 1]!, old[at + 2]!);
    }
  }
}

/** Numbers byte strings from 1, in order of first appearance. 0 is left for null. */
export class BytesIds {
  private readonly pairs = new PairIds();
  /** Where each long string was first seen, by id. */
  private readonly buffers: Uint8Array[] = [];
  private readonly starts: number[] = [];
  private readonly lengths: number[] = [];

  get count(): number {
    return this.pairs.count;
  }

  /** Writes the id of each row that is not null. */
  encode(bytes: Uint8Array, offsets: Int32Array, valid: Uint8Array | undefined, ids: Int32Array): void {
    const { pairs } = this;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const block = new Int32Array(2 * BLOCK_ROWS);
    for (let first = 0; first < ids.length; first += BLOCK_ROWS) {
      const count = Math.min(BLOCK_ROWS, ids.length - first);
      writePairs(bytes, view, offsets, first, count, block);
      if (pairs.isLarge) pairs.prefetch(block, count);
      for (let i = 0, row = first; i < count; i++, row++) {
        if (valid && valid[row] === 0) continue;
        const low = block[2 * i]!;
        const high = block[2 * i + 1]!;
        ids[row] =
          high >= 0
            ? pairs.idOf(low, high)
            : this.longIdOf(low, bytes, offsets[row]!, offsets[row + 1]! - offsets[row]!);
      }
    }
  }

  /**
   * The first string with a hash is the pair (hash, -1), the next (hash, -2), and so on. A short string's second word
   * is never negative, so the two kinds stay apart.
   */
  private longIdOf(hash: number, bytes: Uint8Array, start: number, length: number): number {
    for (let collisions = -1; ; collisions--) {
      const fresh = this.pairs.count;
      const id = this.pairs.idOf(hash, collisions);
      if (id === fresh) this.remember(id, bytes, start, length);
      else if (!this.holds(id, bytes, start, length)) continue;
      return id;
    }
  }

  private remember(id: number, bytes: Uint8Array, start: number, length: number): void {
    // Filling the ids of short strings too keeps the arrays dense.
    while (this.buffers.length <= id) {
      this.buffers.push(bytes);
      this.starts.push(start);
      this.lengths.push(length);
    }
  }

  private holds(id: number, bytes: Uint8Array, start: number, length: number): boolean {
    if (this.lengths[id] !== length) return false;
    const known = this.buffers[id]!;
    const from = this.starts[id]!;
    for (let k = 0; k < length; k++) if (known[from + k] !== bytes[start + k]) return false;
    return true;
  }
}

/** A short string's pair is its bytes and its length. That of a long one is its hash and -1. */
function writePairs(
  bytes: Uint8Array,
  view: DataView,
  offsets: Int32Array,
  first: number,
  count: number,
  pairs: Int32Array,
): void {
  // From any later start, reading eight bytes would pass the end.
  const lastSafeStart = bytes.length - 8;
  for (let i = 0; i < count; i++) {
    const start = offsets[first + i]!;
    const length = offsets[first + i + 1]! - start;
    if (length > SHORT_STRING) {
      pairs[2 * i] = hashBytes(bytes, start, start + length);
      pairs[2 * i + 1] = -1;
    } else if (start <= lastSafeStart) writeShortPair(view, start, length, pairs, 2 * i);
    else writeShortPair(padded(bytes.subarray(start)), 0, length, pairs, 2 * i);
  }
}

/** This reads eight bytes, and masks those past the string's end. */
function writeShortPair(view: DataView, start: number, length: number, pairs: Int32Array, at: number): void {
  const low = view.getInt32(start, true);
  const high = length > 4 ? view.getInt32(start + 4, true) & ((1 << (8 * length - 32)) - 1) : 0;
  pairs[at] = length < 4 ? low & ((1 << (8 * length)) - 1) : low;
  pairs[at + 1] = high | (length << 24);
}

function padded(tail: Uint8Array): DataView {
  const bytes = new Uint8Array(8);
  bytes.set(tail);
  return new DataView(bytes.buffer);
}
