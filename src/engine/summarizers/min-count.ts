import {
  type Aggregate,
  columnsRead,
  finishResults,
  type MergingPart,
  type RowTest,
} from "../aggregation/aggregate.js";
import { toDoubles } from "../columns/numbers.js";
import type { Table } from "../columns/table.js";
import { allRows, takeColumn } from "../columns/take.js";
import { CountStates } from "../statistics/count.js";
import type { Schema } from "../types/schema.js";
import { countingTest, FilteredStates } from "./where.js";

/** The aggregate with null results where fewer than `least` rows count. A row counts if it does for every part. */
export function withMinCount(aggregate: Aggregate, input: Schema, least: number): Aggregate {
  const counts = (rows: Table): RowTest => {
    const tests = aggregate.parts.map((part) => countingTest(part, input, rows));
    return tests.length === 1 ? tests[0]! : (row) => tests.every((passes) => passes(row));
  };
  const counter: MergingPart = {
    reads: columnsRead(aggregate),
    counts,
    open: (rows, outputs) => new FilteredStates(new CountStates(undefined, outputs), counts(rows)),
  };
  return {
    ...aggregate,
    parts: [...aggregate.parts, counter],
    identities() {
      const members = aggregate.identities?.() ?? [];
      return [...members, `minCount of ${members.length}`];
    },
    finish(results) {
      const counted = toDoubles(results.at(-1)![0]!, "long");
      const shown = allRows(counted.length).map((row) => (counted[row]! >= least ? row : -1));
      return finishResults(aggregate, results.slice(0, -1)).map((column) => takeColumn(column, shown));
    },
  };
}
