import { type Column, columnBytes, nullColumn, sliceColumn } from "./column.js";
import { concatColumns } from "./concat.js";
import { scatterColumn } from "./scatter.js";
import { hasNullIndex, invertPermutation, takeColumn } from "./take.js";

/** Columns of one length. In a series the first holds the times, in nanoseconds, whatever type the schema shows. */
export interface Table {
  readonly length: number;
  readonly columns: readonly Column[];
}

export function tableOf(columns: readonly Column[]): Table {
  return { length: columns[0]!.length, columns };
}

export function emptyTable(width: number): Table {
  return { length: 0, columns: Array.from({ length: width }, () => nullColumn(0)) };
}

/** Rows [start, end), as a view. */
export function sliceTable(table: Table, start: number, end: number): Table {
  return { length: end - start, columns: table.columns.map((column) => sliceColumn(column, start, end)) };
}

/** Copies the given rows, in the given order. */
export function takeRows(table: Table, rows: Int32Array): Table {
  const noNullIndex = !hasNullIndex(rows);
  return { length: rows.length, columns: table.columns.map((column) => takeColumn(column, rows, noNullIndex)) };
}

/** Copies row i to `positions[i]`. */
export function scatterRows(table: Table, positions: Int32Array): Table {
  let inverse: Int32Array | undefined;
  const getInverse = (): Int32Array => (inverse ??= invertPermutation(positions));
  return { length: table.length, columns: table.columns.map((column) => scatterColumn(column, positions, getInverse)) };
}

export function pickColumns(table: Table, indices: readonly number[]): Column[] {
  return indices.map((index) => table.columns[index]!);
}

/** The table with nulls in place of every column but the given ones, so that moving rows costs less. */
export function onlyColumns(table: Table, indices: readonly number[]): Table {
  const columns = table.columns.map((column, index) => (indices.includes(index) ? column : nullColumn(table.length)));
  return { length: table.length, columns };
}

/** Copies tables into one, at least `width` columns wide. A table that lacks the last columns has nulls there. */
export function concatTables(tables: readonly Table[], width = 0): Table {
  const columnCount = tables.reduce((most, table) => Math.max(most, table.columns.length), width);
  const filled = tables.filter((table) => table.length > 0);
  const columns = Array.from({ length: columnCount }, (_, index) =>
    concatColumns(filled.map((table) => table.columns[index] ?? nullColumn(table.length))),
  );
  return { length: filled.reduce((sum, table) => sum + table.length, 0), columns };
}

export function tableBytes(table: Table): number {
  return table.columns.reduce((sum, column) => sum + columnBytes(column), 0);
}

/** Views of the table that each hold about `bytes` at most. */
export function* tablePieces(table: Table, bytes: number): Generator<Table> {
  const rows = Math.max(1, Math.floor((table.length * bytes) / Math.max(1, tableBytes(table))));
  for (let start = 0; start < table.length; start += rows) {
    yield sliceTable(table, start, Math.min(table.length, start + rows));
  }
}
