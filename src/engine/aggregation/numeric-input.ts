import { exceedsDoubles, type Limbs, toLimbs } from "../arithmetic/limbs.js";
import type { Column } from "../columns/column.js";
import { toDoubles } from "../columns/numbers.js";
import type { Table } from "../columns/table.js";
import { columnIndices, numericColumn } from "../parameters/input-columns.js";
import * as p from "../parameters/parameters.js";
import { type DataType, field, isFloating } from "../types/data-type.js";
import type { Schema } from "../types/schema.js";
import type { MergingPart, States, Aggregate } from "./aggregate.js";

/** The usual parameter of a statistic. */
export const NUMBERS = p.required(p.columnName, "A column of numbers.");

/**
 * A numeric column, in the form that a statistic asks for. States travel between tasks, so their layout may depend on
 * the column's type, and never on its values.
 */
export class NumericInput {
  constructor(
    private readonly column: Column,
    private readonly type: DataType,
  ) {}

  /** True of integers and decimals. */
  get isExact(): boolean {
    return !isFloating(this.type);
  }

  /** The nearest doubles, with NaN for the missing. */
  doubles(): Float64Array {
    return toDoubles(this.column, this.type);
  }

  limbs(): Limbs {
    return toLimbs(this.column, this.type);
  }

  pivots(): PivotValues {
    return { doubles: this.doubles(), limbs: exceedsDoubles(this.type) ? this.limbs() : undefined };
  }
}

/**
 * The input of a statistic that subtracts one value, the pivot, from the others. Longs and decimals also come as limbs,
 * so that the subtraction happens before any rounding.
 */
export interface PivotValues {
  readonly doubles: Float64Array;
  readonly limbs: Limbs | undefined;
}

export function numericPart(
  input: Schema,
  names: readonly string[],
  role: string,
  open: (values: NumericInput[], outputs: number, rows: Table) => States,
): MergingPart {
  const columns = names.map((name) => numericColumn(input, name, role));
  return {
    reads: columnIndices(columns),
    open: (rows, outputs) =>
      open(
        columns.map(({ index, type }) => new NumericInput(rows.columns[index]!, type)),
        outputs,
        rows,
      ),
  };
}

/** The aggregate that makes the double `<column>_<name>` from one numeric column. */
export function oneColumnAggregate(
  input: Schema,
  column: string,
  name: string,
  open: (values: NumericInput, outputs: number, rows: Table) => States,
): Aggregate {
  return {
    fields: [field(`${column}_${name}`, "double")],
    parts: [numericPart(input, [column], name, ([values], outputs, rows) => open(values!, outputs, rows))],
  };
}
