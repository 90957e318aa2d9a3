import { encodeKeys, type KeyIds } from "../columns/keys.js";
import { doubleColumn, toDoubles } from "../columns/numbers.js";
import { sliceTable, type Table, tableOf } from "../columns/table.js";
import { timeWordsOf } from "../columns/times.js";
import { withAllAround } from "../digests/nearest-rows.js";
import { EQUATIONS_SIZE, onSpline, Spline } from "../grids/spline.js";
import { stretchDigest } from "../grids/stretches.js";
import { columnIndices, keyColumns, numericColumn } from "../parameters/input-columns.js";
import { rowsWithin } from "../time/rows-in-span.js";
import { field } from "../types/data-type.js";
import type { Schema } from "../types/schema.js";
import { matchRows } from "./asof-match.js";
import { type Curve, interpolated } from "./between-known.js";
import { byKey } from "./filters.js";
import { allColumns, type Operator } from "./operator.js";

interface SplineOptions {
  readonly columns: readonly string[];
  readonly key: readonly string[];
  readonly maxGap: bigint | undefined;
}

/** One operator for each column, since each has knots of its own. Their digests are all made in one pass. */
export function bySpline(input: Schema, options: SplineOptions): Operator[] {
  // A column of the key goes last, so that the others are grouped by its values as they came.
  const isKey = (name: string): number => Number(options.key.includes(name));
  // The first changes nothing, and is the result where there are no columns.
  const operators: Operator[] = [{ schema: input, passThrough: [...input.keys()] }];
  for (const name of options.columns.toSorted((a, b) => isKey(a) - isKey(b)))
    operators.push(splineOfColumn(operators.at(-1)!.schema, name, options));
  return operators;
}

function splineOfColumn(input: Schema, name: string, { key: keyNames, maxGap }: SplineOptions): Operator {
  const { index, type, metadata } = numericColumn(input, name, "fill");
  const key = keyColumns(input, keyNames, "fill's key");
  const valuesOf = (rows: Table): Float64Array => toDoubles(rows.columns[index]!, type);
  const digest = stretchDigest(
    key,
    input.length,
    EQUATIONS_SIZE,
    (rows, keys) => new Spline(rows, input.length, keys, valuesOf(rows)),
  );
  return {
    schema: input.with(index, field(name, "double", metadata)),
    passThrough: allColumns(input, [index]),
    filters: [byKey(key.filter((column) => column.index !== index))],
    reads: () => [[...columnIndices(key), index]],
    needs: (served) => [withAllAround([{ span: served }], digest)],
    run([rows], served) {
      const values = filled(rows!, input.length, encodeKeys([rows!], [key]), valuesOf(rows!), maxGap);
      const columns = rows!.columns.slice(0, input.length).with(index, doubleColumn(values));
      return sliceTable(tableOf(columns), ...rowsWithin(rows!, served));
    },
  };
}

function filled(rows: Table, width: number, keys: KeyIds, values: Float64Array, maxGap?: bigint): Float64Array {
  const spline = new Spline(rows, width, keys, values);
  const slopes = spline.slopes();
  const side = { times: timeWordsOf(rows), keys: keys.ids[0]! };
  const knots = (direction: "backward" | "forward"): Int32Array =>
    matchRows(side, side, keys.count, { direction, strict: false, tolerance: undefined }, spline.points);
  const neighbours = { wanted: side.times, known: side.times, before: knots("backward"), after: knots("forward") };
  const curve: Curve = (a, b, passed, whole) => onSpline(values, slopes, a, b, passed, whole);
  const results = interpolated(values, neighbours, curve, maxGap);
  // A known value stays, also where a later one of its time is the knot.
  for (let row = 0; row < values.length; row++) if (!Number.isNaN(values[row])) results[row] = values[row]!;
  return results;
}
