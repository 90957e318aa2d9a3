// Hash tables that give each distinct key a small number, its id.

const FIRST_CAPACITY = 256;
/** Up to this many buckets, a table fits the processor's cache. */
const SPARSE_CAPACITY = 1 << 14;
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

  idOf(low: number, high: number): number {
    const at = this.find(low, high);
    return this.buckets[at]! || this.add(at, low, high);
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
    // From any later start, reading eight bytes would pass the end.
    const lastSafeStart = bytes.length - 8;
    for (let row = 0; row < ids.length; row++) {
      if (valid && valid[row] === 0) continue;
      const start = offsets[row]!;
      const length = offsets[row + 1]! - start;
      if (length > SHORT_STRING) ids[row] = this.longIdOf(bytes, start, length);
      else if (start <= lastSafeStart) ids[row] = shortIdOf(pairs, view, start, length);
      else ids[row] = shortIdOf(pairs, padded(bytes.subarray(start)), 0, length);
    }
  }

  /**
   * The first string with a hash is the pair (hash, -1), the next (hash, -2), and so on. A short string's second word
   * is never negative, so the two kinds stay apart.
   */
  private longIdOf(bytes: Uint8Array, start: number, length: number): number {
    const hash = hashBytes(bytes, start, start + length);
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

/** A short string's pair is its bytes and its length. This reads eight bytes, and masks those past the string's end. */
function shortIdOf(pairs: PairIds, view: DataView, start: number, length: number): number {
  if (length < 4) return pairs.idOf(view.getInt32(start, true) & ((1 << (8 * length)) - 1), length << 24);
  return pairs.idOf(
    view.getInt32(start, true),
    (view.getInt32(start + 4, true) & ((1 << (8 * length - 32)) - 1)) | (length << 24),
  );
}

function padded(tail: Uint8Array): DataView {
  const bytes = new Uint8Array(8);
  bytes.set(tail);
  return new DataView(bytes.buffer);
}
