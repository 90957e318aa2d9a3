import { defineAggregate } from "../aggregation/aggregate.js";
import { NumericStates } from "../aggregation/numeric-states.js";
import type { Column } from "../columns/column.js";
import { longColumn, presenceFlags } from "../columns/numbers.js";
import { inputColumn } from "../parameters/input-columns.js";
import * as p from "../parameters/parameters.js";
import { field } from "../types/data-type.js";
import { TIME } from "../types/schema.js";
import { doubleAt, type StoredMembers } from "../aggregation/stored-members.js";

/** A state is one double, the count. */
export class CountStates extends NumericStates {
  constructor(
    private readonly present: Uint8Array | undefined,
    outputs: number,
  ) {
    super(1, outputs);
  }

  add(slot: number, row: number): void {
    this.state[slot]! += this.present ? this.present[row]! : 1;
  }

  merge(target: number, earlier: number, later: number): void {
    this.state[target] = this.state[earlier]! + this.state[later]!;
  }

  emit(slot: number, output: number): void {
    this.output[output] = this.state[slot]!;
  }

  override results(): Column[] {
    return [longColumn(this.output)];
  }

  protected override members(): StoredMembers {
    return { count: doubleAt(0) };
  }
}

export const count = defineAggregate(
  {
    name: "count",
    description:
      "The number of rows, as the long `count`. For a column other than the time, the number of rows where it is " +
      "neither null nor NaN, as `<column>_count`.",
    parameters: { column: p.withDefault(p.columnName, TIME, "A column of any type.") },
  },
  ({ column }, input) => {
    const { index, type } = inputColumn(input, column, "count");
    return {
      fields: [field(index === 0 ? "count" : `${column}_count`, "long")],
      parts: [
        {
          reads: [index],
          open: (rows, outputs) => new CountStates(presenceFlags(rows.columns[index]!, type), outputs),
        },
      ],
    };
  },
);
