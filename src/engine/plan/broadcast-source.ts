// A table without time, such as lookup's. Its rows all get one time, and every range that needs them gets them all.
import { zeros } from "../columns/arena.js";
import { fixedColumn, nullColumn } from "../columns/column.js";
import { tableOf } from "../columns/table.js";
import { ALL_TIME } from "../time/span.js";
import { nanosecondsField, type Schema } from "../types/schema.js";
import type { Source } from "./source.js";

/** The options of such a source in a plan. */
export const BROADCAST = { isBroadcast: true };

/** The series has a stand-in for `time`, and then all of the table's columns. */
export function broadcastSource(table: Schema): Source {
  const source: Source = {
    schema: [nanosecondsField("sparkflint no time"), ...table],
    stored: undefined,
    kept: ALL_TIME,
    roughBounds: null,
    // A survey counts rows by the first column that is read, so that one is always the same.
    reads: (wanted) => [...new Set([0, ...wanted.filter((index) => index > 0).map((index) => index - 1)])],
    tableColumn: (column) => column - 1,
    within: () => source,
    ingest: ({ length, columns }, read) =>
      tableOf([
        fixedColumn(zeros(BigInt64Array, length)),
        ...table.map((_, index) => columns[read.indexOf(index)] ?? nullColumn(length)),
      ]),
    sort: (rows) => rows,
  };
  return source;
}
