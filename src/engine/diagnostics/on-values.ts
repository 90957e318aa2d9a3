// What the statistical tests share. Each needs all its rows in order, and skips those in which a value is missing.
import type { Aggregate } from "../aggregation/aggregate.js";
import { toDoubles } from "../columns/numbers.js";
import { normalized } from "../fitting/samples.js";
import { columnIndices, numericColumn } from "../parameters/input-columns.js";
import * as p from "../parameters/parameters.js";
import { field, type Field } from "../types/data-type.js";
import type { Schema } from "../types/schema.js";
import { buildColumn } from "../values/build-column.js";
import { reportProgress } from "../warnings.js";

const MOST_LAGS = 10_000;

export function lagCount(least: number): p.Parameter<number> {
  return p.wholeNumber(least, MOST_LAGS);
}

/** A value for each field, with NaN for one that is undefined; or nothing, where all are. */
type Results = readonly (number | Float64Array)[] | undefined;

/** `<column>_<test>` and `<column>_<test>PValue`. */
export function testFields(column: string, test: string): Field[] {
  return [field(`${column}_${test}`, "double"), field(`${column}_${test}PValue`, "double")];
}

/** No result depends on the columns' units, so `compute` gets them rescaled. An infinity makes every result null. */
export function onValues(
  input: Schema,
  role: string,
  names: readonly string[],
  fields: readonly Field[],
  compute: (...columns: Float64Array[]) => Results,
): Aggregate {
  const columns = names.map((name) => numericColumn(input, name, role));
  const resultsOf = (all: readonly Float64Array[]): Results => {
    reportProgress();
    const isWhole = (_: number, row: number): boolean => all.every((values) => !Number.isNaN(values[row]));
    const kept = all.some((values) => values.includes(NaN)) ? all.map((values) => values.filter(isWhole)) : all;
    if (kept[0]!.length === 0 || kept.some((values) => values.includes(Infinity) || values.includes(-Infinity)))
      return undefined;
    return compute(...kept.map(normalized));
  };
  return {
    fields,
    parts: [
      {
        reads: columnIndices(columns),
        over(rows, { starts, ends }) {
          const all = columns.map(({ index, type }) => toDoubles(rows.columns[index]!, type));
          const results = Array.from(starts, (start, at) =>
            resultsOf(all.map((values) => values.subarray(start, ends[at]))),
          );
          return fields.map(({ name, type }, at) =>
            buildColumn(
              results.map((result) => nullIfUndefined(result?.[at] ?? NaN)),
              type,
              name,
            ),
          );
        },
      },
    ],
  };
}

function nullIfUndefined(value: number | Float64Array): unknown {
  if (typeof value !== "number") return Array.from(value, nullIfUndefined);
  return Number.isFinite(value) ? value : null;
}

export function isConstant(values: Float64Array): boolean {
  return values.every((value) => value === values[0]);
}
