const FIRST_CAPACITY = 1024;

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
    const { slots } = this;
    const at = this.find(low, high);
    if (slots[at] !== 0) return slots[at]!;
    const id = this.count++;
    this.put(at, id, low, high);
    if (2 * this.count > this.mask) this.grow();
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

  idOf(bytes: Uint8Array, start: number, end: number): number {
    const length = end - start;
    if (length > 7) return this.longIdOf(bytes, start, length);
    // Seven bytes and their count fit in a pair, which then is the string.
    let low = 0;
    let high = length << 24;
    for (let k = 0; k < length; k++) {
      if (k < 4) low |= bytes[start + k]! << (8 * k);
      else high |= bytes[start + k]! << (8 * (k - 4));
    }
    return this.pairs.idOf(low, high);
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
