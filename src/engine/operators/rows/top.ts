import { uninitialized } from "../../columns/arena.js";
import { sortByTimeThen } from "../../columns/sort.js";
import { type Table, takeRows } from "../../columns/table.js";
import type { FrameDigest } from "../../digests/digest.js";
import { orderedColumn } from "../../parameters/input-columns.js";
import * as p from "../../parameters/parameters.js";
import { sliceSpan } from "../../time/rows-in-span.js";
import { ALL_TIME, NO_TIME } from "../../time/span.js";
import { defineOperator } from "../operator.js";
import { rowCount } from "./limit.js";
import { ValueOrder } from "./value-order.js";
import { NEEDS_THE_END } from "../stream-limits.js";

const TOP = {
  name: "top",
  description:
    "Keeps the rows with the greatest known values, and at a tie the earlier. They stay in time order, with the best " +
    "first within a time.",
  inputs: ["series"],
  streamLimit: NEEDS_THE_END,
  parameters: {
    n: rowCount,
    column: p.required(p.columnName, "A column of numbers, dates, timestamps or intervals."),
    ascending: p.withDefault(p.flag, false, "Keeps the least values instead."),
  },
};

/** Each piece sends its best n rows. A merger chooses among them, and sends each range its own. */
export const top = defineOperator(TOP, ({ n, column, ascending }, input) => {
  const { index, type } = orderedColumn(input, column, "top");
  const orderOf = (rows: Table): ValueOrder => new ValueOrder(rows.columns[index]!, type, !ascending);
  const keepBest = (rows: Table): Table => takeRows(rows, leadingRows(orderOf(rows), n));
  const digest: FrameDigest = {
    key: [],
    reduce: keepBest,
    open(candidates) {
      const best = keepBest(candidates);
      return (served) => sliceSpan(best, served);
    },
  };
  return {
    schema: input,
    reads: (wanted) => [[...wanted, index]],
    extent: ([extent]) => (n === 0 ? NO_TIME : extent!),
    needs: () => [[{ span: ALL_TIME, digest }]],
    run([rows]) {
      const order = orderOf(rows!);
      return sortByTimeThen(rows!, (a, b) => Number(order.precedes(b, a)) - Number(order.precedes(a, b)));
    },
  };
});

/** Room for this many candidates beyond 2n keeps a small n from being sorted too often. */
const SPARE_CANDIDATES = 1024;

/** The numbers of the first n rows in the order, ascending. Whenever the candidates fill their room, the best n stay. */
function leadingRows(order: ValueOrder, n: number): Int32Array {
  const { keys } = order;
  const candidates = uninitialized(Int32Array, Math.min(keys.length, 2 * n + SPARE_CANDIDATES));
  let count = 0;
  /** Once n rows are known to be at least as good as this one, a later row must be better. */
  let worst = -1;
  for (let row = 0; row < keys.length; row++) {
    if (Number.isNaN(keys[row]) || (worst >= 0 && !order.precedes(row, worst))) continue;
    if (count === candidates.length) {
      order.sort(candidates, 0, count);
      count = n;
      worst = candidates[n - 1]!;
    }
    candidates[count++] = row;
  }
  if (count > n) order.sort(candidates, 0, count);
  return candidates.subarray(0, Math.min(count, n)).sort();
}
