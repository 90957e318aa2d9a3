import type { Column } from "../columns/column.js";
import { groupRows, type Groups } from "../columns/groups.js";
import { encodeKeys } from "../columns/keys.js";
import { onlyColumns, scatterRows, sliceTable, type Table, tableOf } from "../columns/table.js";
import { takeColumn } from "../columns/take.js";
import { indicesOf, keyOf } from "../parameters/input-columns.js";
import { type Operator, passedOn } from "./operator.js";
import { stateDigest } from "../aggregation/carried.js";
import { PREFIX_CURE } from "../summarizers/combinators.js";
import { type Context, gathered, summarizeBounds, summarizeRunning } from "../aggregation/contexts.js";
import { columnsRead, type Aggregate } from "../aggregation/aggregate.js";
import { withAllBeyond } from "../digests/edge-rows.js";
import { timeWordsOf } from "../columns/times.js";
import { rowsWithin } from "../time/rows-in-span.js";
import { type Schema, withoutClash } from "../types/schema.js";
import { type Bounds, rowBounds, timeBounds } from "../windows/bounds.js";
import { windowNeeds } from "../digests/window-needs.js";
import { window, type Window } from "../windows/window.js";

/** Rows with their keys' groups. Probes are the rows that get a result, items those that are summarized. */
interface Grouped {
  readonly rows: Table;
  readonly groups: Groups;
}

export const EVERY_EARLIER_ROW: Window = { kind: "pastRows", name: "running", rows: Infinity };

export function overOwnRows(
  name: string,
  input: Schema,
  summarizer: Aggregate,
  keyNames: readonly string[],
  window: Window,
): Operator {
  const key = keyOf(input, keyNames, `${name}'s key`);
  const context = { summarizer, key, width: input.length };
  const digest = stateDigest(summarizer, key, input.length);

  const needs = window === EVERY_EARLIER_ROW ? withAllBeyond("before", digest) : windowNeeds(window, key, digest);
  return {
    schema: withoutClash([...input, ...summarizer.fields], name, PREFIX_CURE),
    reads: (wanted) => [[...passedOn(wanted, input), ...indicesOf(key), ...columnsRead(summarizer)]],
    needs: (own) => [needs(own)],
    run([rows], own) {
      const [start, end] = rowsWithin(rows!, own);
      if (window === EVERY_EARLIER_ROW && digest)
        return tableOf([
          ...sliceTable(rows!, start, end).columns.slice(0, input.length),
          ...summarizeRunning(context, rows!, start),
        ]);
      const { ids, count } = encodeKeys([rows!], [key]);
      const items = { rows: rows!, groups: groupRows(ids[0]!, count) };
      const probes = { rows: sliceTable(rows!, start, end), groups: groupRows(ids[0]!.subarray(start, end), count) };
      const results = summarizeAt(context, window, probes, items, items.groups.positions.subarray(start, end));
      return tableOf([...probes.rows.columns.slice(0, input.length), ...results]);
    },
  };
}

/** `selves` is each probe's own position among the items, where it is one of them. */
export function summarizeAt(
  context: Context,
  window: Window,
  probes: Grouped,
  items: Grouped,
  selves?: Int32Array,
): Column[] {
  const { positions, starts } = probes.groups;
  const rows = gathered(context, items.rows, items.groups);
  const byTime = (before: bigint, after: bigint): Bounds => {
    const times = timeWordsOf(scatterRows(onlyColumns(probes.rows, [0]), positions));
    return timeBounds({ times, starts }, { times: timeWordsOf(rows), starts: items.groups.starts }, { before, after });
  };
  let bounds: Bounds;
  if (window.kind === "time") {
    bounds = byTime(window.before, window.after);
  } else {
    // A past window ends, and a future one starts, at the probe itself or else at the items of its time.
    const isPast = window.kind === "pastRows";
    const anchors = selves ? new Int32Array(selves.length) : byTime(0n, 0n)[isPast ? "ends" : "starts"];
    if (selves) for (let row = 0; row < selves.length; row++) anchors[positions[row]!] = selves[row]! + Number(isPast);
    bounds = rowBounds(anchors, starts, items.groups.starts, isPast ? window.rows : 0, isPast ? 0 : window.rows);
  }
  return summarizeBounds(context, rows, bounds).map((column) => takeColumn(column, positions));
}
