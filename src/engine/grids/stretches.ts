// A stretch is the way from one known value of a key to the next. The area under a series and the equations of a spline
// are both made of stretches, and in both a few numbers can stand for any number of neighbouring ones.
import { zeros } from "../columns/arena.js";
import { type Column, fixedColumn, nullColumn, validityOf, viewOf } from "../columns/column.js";
import { encodeKeys, type Key, type KeyIds } from "../columns/keys.js";
import { type Table, takeRows } from "../columns/table.js";
import { takeColumn } from "../columns/take.js";
import type { MergingDigest } from "../digests/digest.js";
import { keyEnds } from "./key-ends.js";

/** The stretches of one table. */
export interface Stretches {
  /** Flags the rows at which stretches begin and end; absent where all do. */
  readonly points: Uint8Array | undefined;
  /** Extends the state at `at` by the stretch between two rows. A state of zeros holds no stretch. */
  extend(states: Float64Array, at: number, from: number, to: number): void;
}

/** The states that rows of a digest carry, each for the way from the previous point of its key. */
export class Carried {
  private readonly flags: Uint8Array | undefined;
  readonly states: Float64Array;

  /** The input has `width` columns, and the states follow them. */
  constructor(rows: Table, width: number) {
    const column = rows.columns[width] ?? nullColumn(rows.length);
    const isAbsent = column.kind === "nulls";
    this.flags = isAbsent ? undefined : (validityOf(column) ?? new Uint8Array(rows.length).fill(1));
    this.states = isAbsent ? new Float64Array() : viewOf(column, Float64Array);
  }

  has(row: number): boolean {
    return this.flags !== undefined && this.flags[row] !== 0;
  }
}

/** The digest that keeps each key's first and last point. The last carries the `size` numbers that stand for all between. */
export function stretchDigest(
  key: Key,
  width: number,
  size: number,
  open: (rows: Table, keys: KeyIds) => Stretches,
): MergingDigest {
  function fold(rows: Table): Table {
    const keys = encodeKeys([rows], [key]);
    const stretches = open(rows, keys);
    const { points } = stretches;
    const { numbers, firstRows, lastRows } = keyEnds(keys, points);
    const states = zeros(Float64Array, size * firstRows.length);
    const [ids, previous] = [keys.ids[0]!, firstRows.slice()];
    for (let row = 0; row < ids.length; row++) {
      if (points && points[row] === 0) continue;
      const number = numbers[ids[row]!]!;
      if (previous[number] !== row) stretches.extend(states, size * number, previous[number]!, row);
      previous[number] = row;
    }

    const kept = keptRows(firstRows, lastRows);
    const stateOfRow = kept.map((row) => (firstRows[numbers[ids[row]!]!] === row ? -1 : numbers[ids[row]!]!));
    const carried: Column = takeColumn(fixedColumn(states, undefined, 8 * size), stateOfRow);
    const { columns, length } = takeRows(rows, kept);
    // The exchange's column, if it is there, follows the states.
    return { length, columns: [...columns.slice(0, width), carried, ...columns.slice(width + 1)] };
  }
  return { key, reduce: fold, merge: fold };
}

/** In time order, each once. */
function keptRows(firstRows: Int32Array, lastRows: Int32Array): Int32Array {
  const others = lastRows.filter((row, number) => row !== firstRows[number]);
  const rows = new Int32Array(firstRows.length + others.length);
  rows.set(firstRows);
  rows.set(others, firstRows.length);
  return rows.sort();
}
