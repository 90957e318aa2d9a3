// The area under a series, in value × nanoseconds, as sums of products.
import { DoubleDouble } from "../arithmetic/double-double.js";
import { addProduct, mergeSums, PRODUCT_SUM_SIZE } from "../arithmetic/product-sum.js";
import { doubleColumn } from "../columns/numbers.js";
import type { Table } from "../columns/table.js";
import { elapsed, timeWordsOf, type TimeWords } from "../columns/times.js";
import { Carried, type Stretches } from "./stretches.js";

export const AREA_SIZE = PRODUCT_SUM_SIZE;

export class Areas implements Stretches {
  readonly points: Uint8Array | undefined;
  private readonly times: TimeWords;
  private readonly carried: Carried;
  private readonly weight = new DoubleDouble();
  private readonly pair = new Float64Array(2 * AREA_SIZE);

  constructor(
    rows: Table,
    width: number,
    /** NaN where a value is missing. */
    private readonly values: Float64Array,
    /** Whether a value runs to the next one in a straight line. Otherwise it holds until then. */
    private readonly isLinear: boolean,
  ) {
    this.points = doubleColumn(values).valid;
    this.times = timeWordsOf(rows);
    this.carried = new Carried(rows, width);
  }

  extend(sums: Float64Array, at: number, from: number, to: number): void {
    if (this.carried.has(to)) return this.addCarried(sums, at, to);
    const length = elapsed(this.times, to, this.times, from);
    // A value that is held for no time adds nothing, even if it is infinite.
    if (length === 0) return;
    if (!this.isLinear) return addProduct(sums, at, this.values[from]!, 0, length, 0);
    addProduct(sums, at, this.values[from]!, 0, length / 2, 0);
    addProduct(sums, at, this.values[to]!, 0, length / 2, 0);
  }

  /** Adds the part of a stretch that lies between `edges[edge]` and the next edge. It must be of some length. */
  addPart(sums: Float64Array, at: number, from: number, to: number, edges: TimeWords, edge: number): void {
    const { times, values } = this;
    const length = overlap(times, from, to, edges, edge);
    if (!this.isLinear) return addProduct(sums, at, values[from]!, 0, length, 0);
    // The area is the length times the value at the part's middle, so the two values share the length between them.
    const skipped = Math.max(0, elapsed(edges, edge, times, from));
    const whole = elapsed(times, to, times, from);
    const weight = this.weight
      .set(skipped, length / 2)
      .multiply(length, 0)
      .divide(whole, 0);
    addProduct(sums, at, values[to]!, 0, weight.high, weight.low);
    weight.add(-length, 0);
    addProduct(sums, at, values[from]!, 0, -weight.high, -weight.low);
  }

  private addCarried(sums: Float64Array, at: number, row: number): void {
    const { pair } = this;
    pair.set(sums.subarray(at, at + AREA_SIZE));
    pair.set(this.carried.states.subarray(AREA_SIZE * row, AREA_SIZE * (row + 1)), AREA_SIZE);
    mergeSums(pair, 0, 0, AREA_SIZE);
    sums.set(pair.subarray(0, AREA_SIZE), at);
  }
}

/** The nanoseconds that lie both between two rows, and between an edge and the next. It is 0 or less where none do. */
export function overlap(times: TimeWords, from: number, to: number, edges: TimeWords, edge: number): number {
  // Each length is taken from its own two ends: a difference of two long ones would lose a short one.
  return Math.min(
    elapsed(times, to, times, from),
    elapsed(times, to, edges, edge),
    elapsed(edges, edge + 1, times, from),
    elapsed(edges, edge + 1, edges, edge),
  );
}
