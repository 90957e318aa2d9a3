// The rows that an operator makes up on a grid: one for each key and each point of time at which that key has one.
import { uninitialized } from "../columns/arena.js";
import { type Column, fixedColumn } from "../columns/column.js";
import { groupRows } from "../columns/groups.js";
import type { Key } from "../columns/keys.js";
import type { Table } from "../columns/table.js";
import { takeColumn } from "../columns/take.js";
import { SparkflintError } from "../errors.js";

/** The ranges allow for one key's grid. Many keys multiply it, and this is what one worker can still hold. */
const MOST_ROWS_IN_RANGE = 20_000_000;

/** Run i has the points [from[i], to[i]) of the grid, and the key of the input's row `owners[i]`. */
export interface Runs {
  readonly owners: Int32Array;
  readonly from: Int32Array;
  readonly to: Int32Array;
}

/** The cells of some runs, numbered in time order. Those of one time are in the order of their runs. */
export class Cells {
  readonly length: number;
  readonly times: BigInt64Array;
  /** For each cell, a row of the input that has its key. */
  readonly owners: Int32Array;
  /** The cells, run by run. */
  private readonly byRun: Int32Array;
  /** For each run, where in `byRun` it would have the grid's point 0. */
  private readonly origins: Int32Array;

  constructor(grid: BigInt64Array, { owners, from, to }: Runs, operator: string) {
    this.length = to.reduce((sum, end, run) => sum + end - from[run]!, 0);
    if (this.length > MOST_ROWS_IN_RANGE) {
      throw new SparkflintError(
        "TOO_LARGE",
        `${operator}'s grid has ${this.length} rows within one range of time, over the limit of ${MOST_ROWS_IN_RANGE}. ` +
          "Make the ranges smaller with repartition(n), or choose a longer frequency.",
      );
    }
    this.origins = new Int32Array(owners.length);
    const points = uninitialized(Int32Array, this.length);
    for (let run = 0, at = 0; run < owners.length; run++) {
      this.origins[run] = at - from[run]!;
      for (let point = from[run]!; point < to[run]!; point++) points[at++] = point;
    }
    const { positions, starts } = groupRows(points, grid.length);
    this.byRun = positions;
    this.owners = uninitialized(Int32Array, this.length);
    for (let run = 0; run < owners.length; run++)
      for (let point = from[run]!; point < to[run]!; point++) this.owners[this.cellAt(run, point)] = owners[run]!;
    this.times = uninitialized(BigInt64Array, this.length);
    for (let point = 0; point < grid.length; point++)
      for (let cell = starts[point]!; cell < starts[point + 1]!; cell++) this.times[cell] = grid[point]!;
  }

  cellAt(run: number, point: number): number {
    return this.byRun[this.origins[run]! + point]!;
  }

  /** The result's first columns: the time and the key. */
  labels(rows: Table, key: Key): Column[] {
    return [fixedColumn(this.times), ...key.map(({ index }) => takeColumn(rows.columns[index]!, this.owners, true))];
  }
}

/** For each of the ascending times, how many points of the grid lie at or before it. */
export function pointsUpTo(times: BigInt64Array, grid: BigInt64Array): Int32Array {
  const counts = uninitialized(Int32Array, times.length);
  for (let row = 0, passed = 0; row < times.length; row++) {
    while (passed < grid.length && grid[passed]! <= times[row]!) passed++;
    counts[row] = passed;
  }
  return counts;
}
