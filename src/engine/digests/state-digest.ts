import type { Aggregate, MergingPart } from "../aggregation/aggregate.js";
import { foldGroups } from "../aggregation/carried.js";
import type { Context } from "../aggregation/contexts.js";
import { groupByKey } from "../columns/groups.js";
import { onlyColumns, type Table, tableOf, takeRows } from "../columns/table.js";
import { takeColumn } from "../columns/take.js";
import { columnIndices } from "../parameters/input-columns.js";
import type { MergingDigest } from "./digest.js";

/** Undefined where a part needs every row. */
export function mergingParts({ parts }: Aggregate): readonly MergingPart[] | undefined {
  return parts.every((part): part is MergingPart => "open" in part) ? parts : undefined;
}

/**
 * The digest with one row for each key. It has the time of the key's first row and its columns `kept`, and then a
 * column with the state of each part. Undefined where a part needs every row.
 */
export function stateDigest(
  { aggregate, key, width }: Context,
  kept: readonly number[] = [],
): MergingDigest | undefined {
  const parts = mergingParts(aggregate);
  if (!parts) return undefined;
  const labels = [0, ...columnIndices(key), ...kept];
  const fold = (rows: Table): Table => {
    const grouping = groupByKey(rows, key);
    const saved = parts.map((part, index) => {
      const states = part.open(rows, 0);
      return states.save(foldGroups(states, grouping, rows.columns[width + index]));
    });
    const firsts = takeRows(onlyColumns(rows, labels), grouping.firstRows).columns.slice(0, width);
    const exchangeColumns = rows.columns.slice(width + parts.length);
    return tableOf([...firsts, ...saved, ...exchangeColumns.map((column) => takeColumn(column, grouping.firstRows))]);
  };
  return { key, reduce: fold, merge: fold, folding: { fold, states: { aggregate, key, width } } };
}
