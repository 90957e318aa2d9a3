// The ways in which every operator runs an aggregate: over groups of rows, over windows, and running.
import { type Column, fixedColumn } from "../columns/column.js";
import { groupRows, type Grouping, type Groups, groupByKey } from "../columns/groups.js";
import { encodeKeys, type Key } from "../columns/keys.js";
import { onlyColumns, pickColumns, scatterRows, type Table, tableOf } from "../columns/table.js";
import { takeColumn } from "../columns/take.js";
import { columnIndices } from "../parameters/input-columns.js";
import type { Bounds } from "../windows/bounds.js";
import { slide } from "./slide.js";
import { adderOf, foldGroups } from "./carried.js";
import { finishResults, FIRST_FREE_SLOT, type MergingPart, columnsRead, type Aggregate } from "./aggregate.js";

/** An aggregate with what it is grouped by. Columns of its rows past `width` hold carried states, one for each part. */
export interface Context {
  readonly aggregate: Aggregate;
  readonly key: Key;
  readonly width: number;
}

/** The columns that the aggregate reads, with each group's rows together. */
export function gathered({ aggregate, width }: Context, rows: Table, { positions }: Groups): Table {
  return scatterRows(
    onlyColumns(rows, [0, ...columnsRead(aggregate), ...[...rows.columns.keys()].slice(width)]),
    positions,
  );
}

/** The summary of each window of gathered rows. */
export function summarizeBounds({ aggregate, width }: Context, rows: Table, bounds: Bounds): Column[] {
  const results = aggregate.parts.map((part, index) => {
    if ("over" in part) return part.over(rows, bounds);
    const states = part.open(rows, bounds.starts.length);
    slide(states, bounds, rows.columns[width + index]);
    return states.results();
  });
  return finishResults(aggregate, results);
}

/** For each row from `start` on, the summary of it and the earlier rows of its key. Every part must merge. */
export function summarizeRunning({ aggregate, key, width }: Context, rows: Table, start: number): Column[] {
  const { ids, count } = encodeKeys([rows], [key]);
  const keys = ids[0]!;
  const results = aggregate.parts.map((part, index) => {
    const states = (part as MergingPart).open(rows, rows.length - start);
    states.reserve(FIRST_FREE_SLOT + count);
    const carrying = adderOf(states, rows.columns[width + index]);
    for (let row = 0; row < start; row++) carrying.add(FIRST_FREE_SLOT + keys[row]!, row);
    for (let row = start; row < keys.length; row++) {
      states.add(FIRST_FREE_SLOT + keys[row]!, row);
      states.emit(FIRST_FREE_SLOT + keys[row]!, row - start);
    }
    return states.results();
  });
  return finishResults(aggregate, results);
}

/** A row of label, key and summary for each label and key, in order of first appearance. Labels never decrease. */
export function summarizeGroups(context: Context, rows: Table, labels: BigInt64Array): Table {
  const grouping = groupByKey(rows, context.key, labels);
  const heads = [fixedColumn(labels), ...pickColumns(rows, columnIndices(context.key))].map((column) =>
    takeColumn(column, grouping.firstRows),
  );
  return tableOf([...heads, ...summarizeGrouping(context, rows, grouping)]);
}

/** The summary of each group. */
export function summarizeGrouping(context: Context, rows: Table, grouping: Grouping): Column[] {
  const { aggregate, width } = context;
  const count = grouping.firstRows.length;
  let together: [Table, Bounds] | undefined;
  const gather = (): [Table, Bounds] => {
    const groups = groupRows(grouping.groupOfRow, count);
    return [
      gathered(context, rows, groups),
      { starts: groups.starts.subarray(0, count), ends: groups.starts.subarray(1) },
    ];
  };
  const results = aggregate.parts.map((part, index) => {
    if ("over" in part) return part.over(...(together ??= gather()));
    const states = part.open(rows, count);
    foldGroups(states, grouping, rows.columns[width + index]).forEach((slot, group) => states.emit(slot, group));
    return states.results();
  });
  return finishResults(aggregate, results);
}
