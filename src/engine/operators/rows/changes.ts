// How much a value has changed since an earlier row of its key.
import { LIMBS, type Limbs, toLimbs } from "../../arithmetic/limbs.js";
import { uninitialized } from "../../columns/arena.js";
import { type Column, nullColumn } from "../../columns/column.js";
import { encodeKeys, type KeyIds } from "../../columns/keys.js";
import { doubleColumn, presenceFlags, toDoubles } from "../../columns/numbers.js";
import { sliceTable, type Table, tableOf } from "../../columns/table.js";
import { elapsed, timeWordsOf } from "../../columns/times.js";
import { needsAround } from "../../digests/nearest-rows.js";
import { columnIndices, type InputColumn, keyColumns, numericColumn } from "../../parameters/input-columns.js";
import * as p from "../../parameters/parameters.js";
import { rowsWithin } from "../../time/rows-in-span.js";
import { type DataType, field } from "../../types/data-type.js";
import { defineOperator, type OperatorDefinition } from "../operator.js";
import { appendingByKey } from "./keyed-columns.js";
import { withRowOffset } from "./row-offset.js";

const columns = p.required(p.columnNames, "The columns of numbers.");

/** The change of each row from `start` on since its row in `earlier`, with NaN where there is none. */
type Change = (column: Column, type: DataType, earlier: Int32Array, start: number) => Float64Array;

function defineChange(name: string, formula: string, change: Change): OperatorDefinition {
  const declaration = {
    name,
    description: `Adds \`<column>_${name}\`: ${formula}. It is null where that is not a finite number.`,
    inputs: ["series"],
    parameters: {
      columns,
      n: p.withDefault(p.wholeNumber(1), 1, "How many rows of the key earlier. Rows with missing values count."),
      key: p.keyNames,
    },
  };
  return defineOperator(declaration, (args, input) => {
    const sources = args.columns.map((column) => numericColumn(input, column, name));
    const key = keyColumns(input, args.key, `${name}'s key`);
    const added = args.columns.map((column) => field(`${column}_${name}`, "double"));
    return {
      ...appendingByKey(name, input, key, added),
      ...withRowOffset(input.length, sources, key, args.n, (column, { type }, earlier, start) =>
        column.kind === "nulls" ? nullColumn(earlier.length) : finiteColumn(change(column, type, earlier, start)),
      ),
    };
  });
}

export const diff = defineChange("diff", "the value less that of an earlier row of its key", differences);

export const pctChange = defineChange(
  "pctChange",
  "the value over that of an earlier row of its key, less 1",
  (...args) => {
    const changes = ratios(...args);
    for (let row = 0; row < changes.length; row++) changes[row]! -= 1;
    return changes;
  },
);

export const logReturn = defineChange(
  "logReturn",
  "the natural logarithm of the value over that of an earlier row of its key",
  (...args) => {
    const changes = ratios(...args);
    for (let row = 0; row < changes.length; row++) changes[row] = Math.log(changes[row]!);
    return changes;
  },
);

/** Longs and decimals are subtracted before they are rounded. */
function differences(column: Column, type: DataType, earlier: Int32Array, start: number): Float64Array {
  const values = toLimbs(column, type);
  const pair = new Float64Array(2 * LIMBS);
  const result = uninitialized(Float64Array, earlier.length);
  for (let at = 0; at < earlier.length; at++)
    result[at] = earlier[at]! < 0 ? NaN : subtractRows(values, start + at, earlier[at]!, pair);
  return result;
}

/** `pair` is room for the two values. */
function subtractRows(values: Limbs, row: number, less: number, pair: Float64Array): number {
  if (!values.upper) return (values.low[row]! - values.low[less]!) / values.unit.high;
  values.copyTo(pair, 0, row);
  values.copyTo(pair, LIMBS, less);
  return values.difference(pair, 0, LIMBS);
}

function ratios(column: Column, type: DataType, earlier: Int32Array, start: number): Float64Array {
  const values = toDoubles(column, type);
  const result = uninitialized(Float64Array, earlier.length);
  for (let at = 0; at < earlier.length; at++)
    result[at] = earlier[at]! < 0 ? NaN : values[start + at]! / values[earlier[at]!]!;
  return result;
}

/** A view of `values`, in which what is not finite becomes null. */
function finiteColumn(values: Float64Array): Column {
  for (let row = 0; row < values.length; row++) if (Math.abs(values[row]!) === Infinity) values[row] = NaN;
  return doubleColumn(values);
}

const INCREASE = {
  name: "increase",
  description:
    "For counters. Adds `<column>_increase` since the key's previous known value, or after a fall the value itself, " +
    "and `<column>_rate`, the increase per second.",
  inputs: ["series"],
  parameters: { columns, key: p.keyNames },
};

export const increase = defineOperator(INCREASE, (args, input) => {
  const sources = args.columns.map((column) => numericColumn(input, column, "increase"));
  const key = keyColumns(input, args.key, "increase's key");
  const added = args.columns.flatMap((name) => [field(`${name}_increase`, "double"), field(`${name}_rate`, "double")]);
  const needs = needsAround({ direction: "backward" }, key, (rows) =>
    sources.map(({ index, type }) => presenceFlags(rows.columns[index]!, type)),
  );
  return {
    ...appendingByKey("increase", input, key, added),
    reads(wanted) {
      const wantedSources = wanted.flatMap((index) => sources[(index - input.length) >> 1] ?? []);
      return [columnIndices([...key, ...wantedSources])];
    },
    needs: (served) => [needs(served)],
    run([rows], served) {
      const keys = encodeKeys([rows!], [key]);
      const results = sources.flatMap((source) => increaseAndRate(rows!, source, keys));
      return sliceTable(tableOf([...rows!.columns, ...results]), ...rowsWithin(rows!, served));
    },
  };
});

function increaseAndRate(rows: Table, { index, type }: InputColumn, { ids, count }: KeyIds): Column[] {
  const [column, keys, times] = [rows.columns[index]!, ids[0]!, timeWordsOf(rows)];
  const values = toDoubles(column, type);
  const latestKnown = new Int32Array(count).fill(-1);
  const earlier = uninitialized(Int32Array, rows.length);
  for (let row = 0; row < earlier.length; row++) {
    earlier[row] = latestKnown[keys[row]!]!;
    if (!Number.isNaN(values[row])) latestKnown[keys[row]!] = row;
  }
  const increases = differences(column, type, earlier, 0);
  const rates = uninitialized(Float64Array, rows.length);
  for (let row = 0; row < earlier.length; row++) {
    if (increases[row]! < 0) increases[row] = values[row]!;
    rates[row] = earlier[row]! < 0 ? NaN : increases[row]! / (elapsed(times, row, times, earlier[row]!) / 1e9);
  }
  return [finiteColumn(increases), finiteColumn(rates)];
}
