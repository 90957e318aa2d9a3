// The column that a digest's rows have on their way: their row numbers, which restore the order of equal times.
import { fixedColumn, viewOf } from "../columns/column.js";
import { sortByTimeThen } from "../columns/sort.js";
import { type Table, tableOf } from "../columns/table.js";
import { allRows } from "../columns/take.js";

export function withRowNumbers(rows: Table): Table {
  return tableOf([...rows.columns, fixedColumn(allRows(rows.length))]);
}

/** In time order, then in that of the numbers, and without them. */
export function inNumberedOrder(numbered: Table): Table {
  const numbers = viewOf(numbered.columns.at(-1)!, Int32Array);
  return sortByTimeThen(tableOf(numbered.columns.slice(0, -1)), (a, b) => numbers[a]! - numbers[b]!);
}
