import { encodeKeys } from "../columns/keys.js";
import { presenceFlags } from "../columns/numbers.js";
import { type Table, tableOf } from "../columns/table.js";
import { takeInts } from "../columns/take.js";
import { elapsed, timesOf, timeWordsOf } from "../columns/times.js";
import { edgeRows } from "../digests/edge-rows.js";
import { withAllAround } from "../digests/nearest-rows.js";
import { Cells } from "../grids/cells.js";
import { keyEnds } from "../grids/key-ends.js";
import { columnIndices, fieldLike, inputColumn, keyColumns, numericColumn } from "../parameters/input-columns.js";
import * as p from "../parameters/parameters.js";
import { boundariesIn } from "../time/buckets.js";
import { extentOf } from "../time/rows-in-span.js";
import { countBefore, intersect, span, type Span } from "../time/span.js";
import { field } from "../types/data-type.js";
import { matchRows, type Side } from "./asof-match.js";
import { type Method, type Neighbours, valuesBetween } from "./between-known.js";
import { maxRows } from "./generated-rows.js";
import { ALIGNMENT, bucketsFor, bucketZone, checkGridOfKeys, onGrid } from "./grid-options.js";
import { defineOperator } from "./operator.js";
import { NEEDS_THE_LAST_ROW } from "./stream-limits.js";

const REGRID = {
  name: "regrid",
  description: "The values of columns at each boundary of a grid, from each key's first row to its last.",
  inputs: ["series"],
  streamLimit: NEEDS_THE_LAST_ROW,
  parameters: {
    frequency: p.required(p.frequency, "The step of the grid, such as `10s`, `1day` or `1month`."),
    columns: p.required(p.columnNames, "The columns to put on the grid."),
    method: p.required(
      p.oneOf("forward", "backward", "nearest", "linear"),
      "Where a value comes from if none is known at the boundary itself. `forward` carries the last known one on.",
    ),
    maxGap: p.optional(
      p.duration,
      "How far a value may reach; for `linear`, how far apart the two known points may be.",
    ),
    key: p.keyNames,
    timeZone: bucketZone,
    ...ALIGNMENT,
    maxRows: { ...maxRows, doc: "The most boundaries that the grid may span, and the most rows for all keys." },
  },
};

export const regrid = defineOperator(REGRID, (args, input) => {
  const { method } = args;
  const buckets = bucketsFor("regrid", args);
  const key = keyColumns(input, args.key, "regrid's key");
  const columns = args.columns.map((name) =>
    (method === "linear" ? numericColumn : inputColumn)(input, name, "regrid"),
  );
  const results = columns.map((column) =>
    method === "linear" ? field(column.name, "double") : fieldLike(column, column.name),
  );
  const knownRows = (rows: Table): (Uint8Array | undefined)[] =>
    columns.map(({ index, type }) => presenceFlags(rows.columns[index]!, type));
  // One digest serves both sides, so the rows are digested once. A key's first row also gives its place in a cycle.
  const digest = edgeRows("both", key, 1, (rows) => [undefined, ...knownRows(rows)]);
  return {
    ...onGrid("regrid", input, key, results, buckets, args.maxRows),
    reads: (wanted) => [columnIndices([...key, ...columns.filter((_, at) => wanted.includes(1 + key.length + at))])],
    needs: (served) => [withAllAround([{ span: served }], digest)],
    run([rows], served) {
      const [times, extent] = [timesOf(rows!), extentOf(rows!)];
      const keys = encodeKeys([rows!], [key]);
      const { firstRows, lastRows } = keyEnds(keys);
      const spanOf = (at: number): Span => span(times[firstRows[at]!]!, times[lastRows[at]!]! + 1n);
      checkGridOfKeys("regrid", buckets, args.maxRows, { count: firstRows.length, extent, spanOf });

      const grid = boundariesIn(buckets, intersect(served, extent));
      const from = firstRows.map((row) => countBefore(grid, times[row]!));
      const to = lastRows.map((row) => countBefore(grid, times[row]! + 1n));
      const cells = new Cells(grid, { owners: firstRows, from, to }, "regrid");
      const labels = cells.labels(rows!, key);

      const wanted = { times: timeWordsOf(tableOf(labels)), keys: takeInts(keys.ids[0]!, cells.owners, true) };
      const known = { times: timeWordsOf(rows!), keys: keys.ids[0]! };
      const values = knownRows(rows!).map((present, at) => {
        const { index, type } = columns[at]!;
        const neighbours = neighboursOf(wanted, known, keys.count, present, method);
        return valuesBetween(rows!.columns[index]!, type, neighbours, method, args.maxGap);
      });
      return tableOf([...labels, ...values]);
    },
  };
});

/** A known value at the very time, the last of equals, is the neighbour on both sides. */
function neighboursOf(
  wanted: Side,
  known: Side,
  keyCount: number,
  present: Uint8Array | undefined,
  method: Method,
): Neighbours {
  const match = (direction: "backward" | "forward"): Int32Array =>
    matchRows(wanted, known, keyCount, { direction, strict: false, tolerance: undefined }, present);
  const before = match("backward");
  // Carrying a value on never looks ahead.
  const after = method === "forward" ? new Int32Array(before.length).fill(-1) : match("forward");
  for (let at = 0; at < before.length; at++)
    if (before[at]! >= 0 && elapsed(wanted.times, at, known.times, before[at]!) === 0) after[at] = before[at]!;
  return { wanted: wanted.times, known: known.times, before, after };
}
