import { timeOrder } from "../columns/sort.js";
import { countBefore, EARLIEST, larger, type Span } from "../time/span.js";
import { wordsOf } from "./time-words.js";

/** Closed intervals of time, by their first instants, under a segment tree of their greatest last instants. */
export class IntervalIndex {
  private readonly order: Int32Array;
  private readonly firsts: BigInt64Array;
  private readonly leaves: number;
  /** Node n has the children 2n and 2n + 1. */
  private readonly reach: BigInt64Array;

  constructor(firsts: BigInt64Array, lasts: BigInt64Array) {
    this.order = timeOrder(wordsOf(firsts));
    this.firsts = new BigInt64Array(firsts.length);
    this.leaves = 2 ** Math.ceil(Math.log2(Math.max(1, firsts.length)));
    const reach = (this.reach = new BigInt64Array(2 * this.leaves).fill(EARLIEST));
    this.order.forEach((interval, at) => {
      this.firsts[at] = firsts[interval]!;
      reach[this.leaves + at] = lasts[interval]!;
    });
    for (let node = this.leaves - 1; node > 0; node--) reach[node] = larger(reach[2 * node]!, reach[2 * node + 1]!);
  }

  /** The intervals that begin before the span ends, and last until it has begun, in ascending order. */
  meeting({ begin, end }: Span): Int32Array {
    const begun = countBefore(this.firsts, end);
    const found: number[] = [];
    const visit = (node: number, start: number, size: number): void => {
      if (start >= begun || this.reach[node]! < begin) return;
      if (size === 1) return void found.push(this.order[start]!);
      visit(2 * node, start, size / 2);
      visit(2 * node + 1, start + size / 2, size / 2);
    };
    visit(1, 0, this.leaves);
    return Int32Array.from(found).sort();
  }
}
