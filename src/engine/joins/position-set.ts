/**
 * A set of the numbers below a size, which finds a number's neighbours in a few steps. It is a bitset, above which each
 * further level has a bit for every word that is not zero.
 */
export class PositionSet {
  private readonly levels: Int32Array[] = [];

  constructor(size: number) {
    let words = size;
    do {
      words = (words + 31) >>> 5;
      this.levels.push(new Int32Array(words));
    } while (words > 1);
  }

  add(position: number): void {
    for (let level = 0, at = position; level < this.levels.length; level++, at >>= 5) {
      const words = this.levels[level]!;
      const before = words[at >> 5]!;
      words[at >> 5] = before | (1 << (at & 31));
      if (before !== 0) return;
    }
  }

  delete(position: number): void {
    for (let level = 0, at = position; level < this.levels.length; level++, at >>= 5) {
      if ((this.levels[level]![at >> 5]! &= ~(1 << (at & 31))) !== 0) return;
    }
  }

  /** The greatest member up to `position`, or -1. */
  atOrBefore(position: number): number {
    const { levels } = this;
    for (let level = 0, at = position; level < levels.length && at >= 0; level++, at = (at >> 5) - 1) {
      const bits = levels[level]![at >> 5]! << (31 - (at & 31));
      if (bits === 0) continue;
      at -= Math.clz32(bits);
      while (level > 0) at = 32 * at + 31 - Math.clz32(levels[--level]![at]!);
      return at;
    }
    return -1;
  }

  /** The least member from `position` on, or -1. */
  atOrAfter(position: number): number {
    const { levels } = this;
    for (let level = 0, at = position; level < levels.length; level++, at = (at >> 5) + 1) {
      if (at >> 5 >= levels[level]!.length) break;
      const bits = levels[level]![at >> 5]! >> (at & 31);
      if (bits === 0) continue;
      at += lowestBit(bits);
      while (level > 0) at = 32 * at + lowestBit(levels[--level]![at]!);
      return at;
    }
    return -1;
  }
}

function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}
