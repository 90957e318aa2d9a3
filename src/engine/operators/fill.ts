import { partWay, partWayBetweenRows } from "../arithmetic/interpolation.js";
import { exceedsDoubles, toLimbs } from "../arithmetic/limbs.js";
import { buildColumn } from "../values/build-column.js";
import type { Column } from "../columns/column.js";
import { concatColumns } from "../columns/concat.js";
import { encodeKeys, type KeyIds } from "../columns/keys.js";
import { doubleColumn, toDoubles, presenceFlags } from "../columns/numbers.js";
import { sliceTable, type Table, tableOf } from "../columns/table.js";
import { allRows, takeColumn } from "../columns/take.js";
import { quote } from "../errors.js";
import { anyValue } from "../parameters/functions.js";
import {
  columnIndices,
  inputColumn,
  type InputColumn,
  keyColumns,
  numericColumn,
} from "../parameters/input-columns.js";
import { allColumns, defineOperator, type Operator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { toDistance, elapsed, excess, timeWordsOf, type TimeWords } from "../columns/times.js";
import { rowsWithin } from "../time/rows-in-span.js";
import { type DataType, field } from "../types/data-type.js";
import type { Schema } from "../types/schema.js";
import { needsAround } from "../digests/nearest-rows.js";
import { dropDistant, keepNearer } from "./asof-match.js";
import { changeableColumn } from "./columns.js";
import { msg, option } from "../wording.js";
import { byKey } from "./filters.js";

type Fill = p.Parsed<typeof FILL.parameters>;

/** The direction in which each method looks for a known value. */
const LOOKS = { forward: "backward", backward: "forward", linear: "nearest", nearest: "nearest" } as const;

const FILL = {
  name: "fill",
  description: "Replaces null and NaN.",
  inputs: ["series"],
  parameters: {
    columns: p.required(p.columnNames, "The columns to fill."),
    method: p.required(
      p.oneOf("forward", "backward", "linear", "nearest", "value"),
      "Where a missing value comes from. `forward` carries the last known one on.",
    ),
    value: p.optional(anyValue, "The value for the method `value`."),
    maxGap: p.optional(
      p.duration,
      "How far a value may reach; for `linear`, how far apart the two known points may be.",
    ),
    key: p.keyNames,
  },
};

export const fill = defineOperator(FILL, (args, input) => {
  const { method } = args;
  if ((method === "value") !== (args.value !== undefined) || (method === "value" && args.maxGap !== undefined)) {
    throw p.invalid(
      msg`fill takes the option ${option("value")} with the method "value", and ${option("maxGap")} with the others. Give one of those pairs.`,
    );
  }
  for (const name of args.columns) changeableColumn(input, name, "fill");
  const columns = args.columns.map((name) => (method === "linear" ? numericColumn : inputColumn)(input, name, "fill"));
  const key = keyColumns(input, args.key, "fill's key");
  if (method === "value") return withValue(input, columns, args.value!());

  const presentRows = (rows: Table): (Uint8Array | undefined)[] =>
    columns.map(({ index, type }) => presenceFlags(rows.columns[index]!, type));
  const needs = needsAround({ direction: LOOKS[method], tolerance: args.maxGap }, key, presentRows);
  return {
    schema: input.map((column) =>
      args.columns.includes(column.name)
        ? field(column.name, method === "linear" ? "double" : column.type, column.metadata)
        : column,
    ),
    passThrough: allColumns(input, columnIndices(columns)),
    filters: [byKey(key.filter(({ index }) => !columnIndices(columns).includes(index)))],
    reads: (wanted) => [[...wanted, ...columnIndices(key)]],
    needs: (served) => [needs(served)],
    run([rows], served) {
      const keys = encodeKeys([rows!], [key]);
      const filled = [...rows!.columns];
      presentRows(rows!).forEach((present, at) => {
        const { index, type } = columns[at]!;
        const [before, after] = [nearestKnown(keys, present, 1), nearestKnown(keys, present, -1)];
        const times = timeWordsOf(rows!);
        filled[index] =
          method === "linear"
            ? doubleColumn(interpolated(filled[index]!, type, times, before, after, args))
            : takeColumn(filled[index]!, chosenRows(times, before, after, args));
      });
      return sliceTable(tableOf(filled), ...rowsWithin(rows!, served));
    },
  };
});

function withValue(input: Schema, columns: readonly InputColumn[], value: unknown): Operator {
  const constants = new Map(
    columns.map(({ index, type, name }) => [index, buildColumn([value], type, `For fill's value, ${quote(name)}`)]),
  );
  const filled = (column: Column, index: number): Column => {
    const present = constants.has(index) ? presenceFlags(column, input[index]!.type) : undefined;
    if (!present) return column;
    return takeColumn(
      concatColumns([column, constants.get(index)!]),
      allRows(column.length).map((row) => (present[row] ? row : column.length)),
    );
  };
  const unchanged = allColumns(input, columnIndices(columns));
  return {
    schema: input,
    passThrough: unchanged,
    filters: [unchanged],
    reads: (wanted) => [wanted],
    run: ([rows]) => tableOf(rows!.columns.map(filled)),
  };
}

/** For each row, the last row of its key with a value, itself included, when walking in one direction; or -1. */
function nearestKnown({ ids: [ids], count }: KeyIds, present: Uint8Array | undefined, step: 1 | -1): Int32Array {
  const [latest, known] = [new Int32Array(count).fill(-1), new Int32Array(ids!.length)];
  for (let row = step > 0 ? 0 : known.length - 1; row >= 0 && row < known.length; row += step) {
    if (!present || present[row] !== 0) latest[ids![row]!] = row;
    known[row] = latest[ids![row]!]!;
  }
  return known;
}

function chosenRows(times: TimeWords, before: Int32Array, after: Int32Array, { method, maxGap }: Fill): Int32Array {
  if (maxGap !== undefined) {
    dropDistant(times, times, before, 1, toDistance(maxGap));
    dropDistant(times, times, after, -1, toDistance(maxGap));
  }
  return method === "nearest" ? keepNearer(times, times, before, after) : method === "forward" ? before : after;
}

function interpolated(
  column: Column,
  type: DataType,
  times: TimeWords,
  before: Int32Array,
  after: Int32Array,
  { maxGap }: Fill,
): Float64Array {
  const limit = maxGap === undefined ? undefined : toDistance(maxGap);
  const values = toDoubles(column, type);
  const limbs = exceedsDoubles(type) ? toLimbs(column, type) : undefined;
  return values.map((value, row) => {
    const [a, b] = [before[row]!, after[row]!];
    if (a === row || a < 0 || b < 0 || (limit && excess(times, b, times, a, limit) > 0)) return value;
    const [passed, whole] = [elapsed(times, row, times, a), elapsed(times, b, times, a)];
    if (passed === 0 || passed === whole) return values[passed === 0 ? a : b]!;
    if (limbs) return partWayBetweenRows(limbs, a, b, passed, whole);
    // Multiplying first keeps round numbers round, but can overflow.
    const risen = ((values[b]! - values[a]!) * passed) / whole;
    return Number.isFinite(risen) ? values[a]! + risen : partWay(values[a]!, values[b]!, passed / whole);
  });
}
