import { partWay, partWayBetweenRows } from "../arithmetic/interpolation.js";
import { exceedsDoubles, Limbs, toLimbs } from "../arithmetic/limbs.js";
import { javaText } from "../values/cast.js";
import type { Column } from "../columns/column.js";
import { doubleColumn, toDoubles } from "../columns/numbers.js";
import { allRows } from "../columns/take.js";
import { numericColumn } from "../parameters/input-columns.js";
import * as p from "../parameters/parameters.js";
import { field } from "../types/data-type.js";
import type { Schema } from "../types/schema.js";
import type { Bounds } from "../windows/bounds.js";
import { NUMBERS } from "../aggregation/numeric-input.js";
import { defineAggregate, type EveryRowPart } from "../aggregation/aggregate.js";

/** A result from the two values around its position, and its share of the way between them. */
type Between = (low: number, high: number, share: number) => number;

/**
 * The values of a sliding window, which finds its k-th smallest in logarithmic time. It counts them by their rank among
 * all candidates, in the tree of Fenwick, "A new data structure for cumulative frequency tables" (1994).
 */
class RankedWindow {
  size = 0;
  private readonly sorted: Float64Array;
  private readonly counts: Int32Array;

  constructor(candidates: Float64Array) {
    this.sorted = candidates.filter((value) => !Number.isNaN(value)).sort();
    this.counts = new Int32Array(this.sorted.length + 1);
  }

  /** Adds a candidate to the window, or removes it. */
  change(value: number, by: 1 | -1): void {
    if (Number.isNaN(value)) return;
    const { sorted, counts } = this;
    let rank = 0;
    for (let high = sorted.length; rank < high;) {
      const middle = (rank + high) >> 1;
      if (sorted[middle]! < value) rank = middle + 1;
      else high = middle;
    }
    for (let node = rank + 1; node < counts.length; node += node & -node) counts[node]! += by;
    this.size += by;
  }

  /** The k-th smallest, from 0. */
  at(k: number): number {
    const { counts } = this;
    let rank = 0;
    for (let step = 1 << (31 - Math.clz32(counts.length)); step > 0; step >>= 1) {
      if (rank + step >= counts.length || counts[rank + step]! > k) continue;
      rank += step;
      k -= counts[rank]!;
    }
    // Adding 0 turns -0 into 0.
    return this.sorted[rank]! + 0;
  }

  /** Linear between the two nearest ranks, as in R and numpy: type 7 of Hyndman and Fan (1996). */
  quantile(probability: number, between: Between): number {
    if (this.size === 0) return NaN;
    const position = (this.size - 1) * probability;
    const share = position - Math.floor(position);
    const low = this.at(Math.floor(position));
    const high = share === 0 ? low : this.at(Math.ceil(position));
    return between(low, high, share);
  }
}

function quantilesOver(
  values: Float64Array,
  { starts, ends }: Bounds,
  probabilities: readonly number[],
  between: Between,
): Column[] {
  const results = probabilities.map(() => new Float64Array(starts.length));
  // Each chain of overlapping windows gets a new tree, which keeps the trees small.
  for (let first = 0, next = 1; first < starts.length; first = next++) {
    while (next < starts.length && starts[next]! < ends[next - 1]!) next++;
    const window = new RankedWindow(values.subarray(starts[first], ends[next - 1]));
    for (let i = first, start = starts[i]!, end = start; i < next; i++) {
      while (end < ends[i]!) window.change(values[end++]!, 1);
      while (start < starts[i]!) window.change(values[start++]!, -1);
      for (let k = 0; k < results.length; k++) results[k]![i] = window.quantile(probabilities[k]!, between);
    }
  }
  return results.map(doubleColumn);
}

const betweenDoubles: Between = (low, high, share) => (low === high ? low : partWay(low, high, share));

/** Longs and decimals are ranked and interpolated before they are rounded. */
function exactQuantiles(values: Limbs, bounds: Bounds, probabilities: readonly number[]): Column[] {
  const { low, upper, scale } = values;
  if (!upper) {
    const pair = new Limbs(new Float64Array(2), undefined, scale);
    return quantilesOver(low, bounds, probabilities, (from, to, share) => {
      pair.low[0] = from;
      pair.low[1] = to;
      return partWayBetweenRows(pair, 0, 1, share, 1);
    });
  }
  // These values fit no double, so the tree holds their ranks.
  const rows = allRows(low.length).filter((row) => !Number.isNaN(low[row]));
  rows.sort((a, b) => upper[2 * a + 1]! - upper[2 * b + 1]! + (upper[2 * a]! - upper[2 * b]!) + (low[a]! - low[b]!));
  const ranks = new Float64Array(low.length).fill(NaN);
  rows.forEach((row, rank) => (ranks[row] = rank));
  return quantilesOver(ranks, bounds, probabilities, (from, to, share) =>
    partWayBetweenRows(values, rows[from]!, rows[to]!, share, 1),
  );
}

function quantilePart(input: Schema, column: string, role: string, probabilities: readonly number[]): EveryRowPart {
  const { index, type } = numericColumn(input, column, role);
  return {
    reads: [index],
    over: ({ columns }, bounds) =>
      exceedsDoubles(type)
        ? exactQuantiles(toLimbs(columns[index]!, type), bounds, probabilities)
        : quantilesOver(toDoubles(columns[index]!, type), bounds, probabilities, betweenDoubles),
  };
}

export const quantile = defineAggregate(
  {
    name: "quantile",
    description:
      "Exact quantiles, linear between ranks. Each is named as Java prints its probability: `<column>_0.5quantile`, " +
      "`<column>_1.0quantile`.",
    parameters: { column: NUMBERS, ps: p.required(p.listOf(p.numberIn(0, 1)), "The probabilities, each from 0 to 1.") },
  },
  ({ column, ps }, input) => ({
    fields: ps.map((probability) => field(`${column}_${javaText(probability)}quantile`, "double")),
    parts: [quantilePart(input, column, "quantile", ps)],
  }),
);

export const median = defineAggregate(
  {
    name: "median",
    description: "The exact median, as `<column>_median`.",
    parameters: { column: NUMBERS },
  },
  ({ column }, input) => ({
    fields: [field(`${column}_median`, "double")],
    parts: [quantilePart(input, column, "median", [0.5])],
  }),
);
