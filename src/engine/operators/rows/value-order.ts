import { uninitialized } from "../../columns/arena.js";
import type { Column } from "../../columns/column.js";
import { rowComparator } from "../../columns/compare.js";
import { toDoubles } from "../../columns/numbers.js";
import { type DataType, familyOf, isNumeric } from "../../types/data-type.js";
import { exceedsDoubles } from "../../arithmetic/limbs.js";

/** Up to this many rows, an insertion sort is the quickest. */
const SHORT_RUN = 12;

/** Orders the rows of a column of numbers or times by their values, exactly. 0 and −0 are equal. */
export class ValueOrder {
  /** The nearest doubles, negated where the order descends, with NaN for the missing. */
  readonly keys: Float64Array;
  /** Parts the values that share their nearest double. */
  private readonly exact: ((a: number, b: number) => number) | undefined;
  private spare: Int32Array = new Int32Array(0);

  constructor(column: Column, type: DataType, descending: boolean) {
    const stored = storedType(type);
    const doubles = toDoubles(column, stored);
    this.keys = descending ? negated(doubles) : doubles;
    const ascending = exceedsDoubles(stored) ? rowComparator(column, stored) : undefined;
    this.exact = ascending && descending ? (a, b) => ascending(b, a) : ascending;
  }

  /** Whether row a comes strictly before row b. Neither may be missing. */
  precedes(a: number, b: number): boolean {
    const x = this.keys[a]!;
    const y = this.keys[b]!;
    return x < y || (x === y && this.exact !== undefined && this.exact(a, b) < 0);
  }

  /** Sorts rows[start..end) in place, by merging. Equal values keep their order. */
  sort(rows: Int32Array, start: number, end: number): void {
    if (end - start <= SHORT_RUN) return this.insertionSort(rows, start, end);
    if (this.spare.length < end - start) this.spare = new Int32Array(2 * (end - start));
    const middle = (start + end) >>> 1;
    this.sort(rows, start, middle);
    this.sort(rows, middle, end);
    if (this.precedes(rows[middle]!, rows[middle - 1]!)) this.merge(rows, start, middle, end);
  }

  private insertionSort(rows: Int32Array, start: number, end: number): void {
    for (let next = start + 1; next < end; next++) {
      const row = rows[next]!;
      let to = next;
      for (; to > start && this.precedes(row, rows[to - 1]!); to--) rows[to] = rows[to - 1]!;
      rows[to] = row;
    }
  }

  /** The first half moves aside. What remains of the second when the first is used up is in its place already. */
  private merge(rows: Int32Array, start: number, middle: number, end: number): void {
    const { spare } = this;
    const length = middle - start;
    for (let at = 0; at < length; at++) spare[at] = rows[start + at]!;
    for (let first = 0, second = middle, to = start; first < length; to++)
      rows[to] = second < end && this.precedes(rows[second]!, spare[first]!) ? rows[second++]! : spare[first++]!;
  }
}

/** Dates, times and intervals are ordered as the integers that they are stored as. */
function storedType(type: DataType): DataType {
  if (isNumeric(type)) return type;
  return ["date", "yearMonthInterval"].includes(familyOf(type)) ? "integer" : "long";
}

function negated(values: Float64Array): Float64Array {
  const result = uninitialized(Float64Array, values.length);
  for (let row = 0; row < values.length; row++) result[row] = -values[row]!;
  return result;
}
