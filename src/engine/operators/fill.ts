import { buildColumn } from "../values/build-column.js";
import type { Column } from "../columns/column.js";
import { concatColumns } from "../columns/concat.js";
import { encodeKeys, type KeyIds } from "../columns/keys.js";
import { presenceFlags } from "../columns/numbers.js";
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
import { timeWordsOf } from "../columns/times.js";
import { rowsWithin } from "../time/rows-in-span.js";
import { field } from "../types/data-type.js";
import type { Schema } from "../types/schema.js";
import { needsAround } from "../digests/nearest-rows.js";
import { valuesBetween } from "./between-known.js";
import { bySpline } from "./fill-spline.js";
import { changeableColumn } from "./columns.js";
import { msg, option } from "../wording.js";
import { byKey } from "./filters.js";
import { searchesAhead } from "./stream-limits.js";

/** The direction in which each method looks for a known value. */
const LOOKS = { forward: "backward", backward: "forward", linear: "nearest", nearest: "nearest" } as const;

const FILL = {
  name: "fill",
  description: "Replaces null and NaN.",
  inputs: ["series"],
  streamLimit: {
    ...searchesAhead("with a method that looks ahead", "maxGap"),
    cure: msg`Set ${option("maxGap")}. A spline needs every row, whatever that is.`,
  },
  parameters: {
    columns: p.required(p.columnNames, "The columns to fill."),
    method: p.required(
      p.oneOf("forward", "backward", "linear", "nearest", "value", "spline"),
      "Where a missing value comes from. `forward` carries the last known one on, and `spline` is the natural cubic " +
        "through all the known ones.",
    ),
    value: p.optional(anyValue, "The value for the method `value`."),
    maxGap: p.optional(
      p.duration,
      "How far a value may reach; for `linear` and `spline`, how far apart the two known points may be.",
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
  const isNumeric = method === "linear" || method === "spline";
  const columns = args.columns.map((name) => (isNumeric ? numericColumn : inputColumn)(input, name, "fill"));
  const key = keyColumns(input, args.key, "fill's key");
  if (method === "value") return withValue(input, columns, args.value!());
  if (method === "spline") return bySpline(input, args);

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
        const neighbours = { wanted: times, known: times, before, after };
        filled[index] = valuesBetween(filled[index]!, type, neighbours, method, args.maxGap);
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
