const FIRST_CAPACITY = 256;
const SPARSE_CAPACITY = 1 << 14;

export function mix(low: number, high: number): number {
  const hash = Math.imul(low ^ Math.imul(high, 0x9e3779b1), 0x85ebca6b);
  const folded = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
  return folded ^ (folded >>> 16);
}

export function hashBytes(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at]!, 0x01000193);
  return mix(hash, end - start);
}

/** Numbers pairs of 32-bit words from 1, in order of first appearance. 0 is left for null. */
export class PairDictionary {
  /** One more than the largest id given out. */
  count = 1;
  /** Three words a slot: the id, then the pair. */
  private slots = new Int32Array(3 * FIRST_CAPACITY);
  private mask = FIRST_CAPACITY - 1;

  idOf(low: number, high: number): number {
    const at = this.find(low, high);
    return this.slots[at]! || this.add(at, low, high);
  }

  private add(at: number, low: number, high: number): number {
    const id = this.count++;
    this.put(at, id, low, high);
    // Collisions cost more than room, until the table outgrows the processor's cache.
    if ((this.mask < SPARSE_CAPACITY ? 8 : 2) * this.count > this.mask) this.grow();
    return id;
  }

  private find(low: number, high: number): number {
    const { slots, mask } = this;
    for (let slot = mix(low, high) & mask; ; slot = (slot + 1) & mask) {
      const at = 3 * slot;
      if (slots[at] === 0 || (slots[at + 1] === low && slots[at + 2] === high)) return at;
    }
  }

  private put(at: number, id: number, low: number, high: number): void {
    this.slots[at] = id;
    this.slots[at + 1] = low;
    this.slots[at + 2] = high;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    this.mask = 2 * this.mask + 1;
    for (let at = 0; at < old.length; at += 3) {
      if (old[at] !== 0) this.put(this.find(old[at + 1]!, old[at + 2]!), old[at]!, old[at + 1]!, old[at + 2]!);
    }
  }
}

/** Numbers byte strings from 1, in order of first appearance. 0 is left for null. */
export class BytesDictionary {
  private readonly pairs = new PairDictionary();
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
    const lastWhole = bytes.length - 8;
    for (let row = 0; row < ids.length; row++) {
      if (valid && valid[row] === 0) continue;
      const start = offsets[row]!;
      const length = offsets[row + 1]! - start;
      if (length > 7) ids[row] = this.longIdOf(bytes, start, length);
      else if (start <= lastWhole) ids[row] = shortIdOf(pairs, view, start, length);
      else ids[row] = shortIdOf(pairs, padded(bytes.subarray(start)), 0, length);
    }
  }

  /** The pair is the hash and a negative count of the other strings with that hash which came first. */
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

/** Seven bytes and their count fit in a pair, which then is the string. It reads eight bytes, and masks the rest. */
function shortIdOf(pairs: PairDictionary, view: DataView, start: number, length: number): number {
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
