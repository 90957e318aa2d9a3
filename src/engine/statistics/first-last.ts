import { type Column, isNullAt, structColumn, type StructColumn } from "../columns/column.js";
import { concatColumns } from "../columns/concat.js";
import { presenceFlags } from "../columns/numbers.js";
import { takeColumn } from "../columns/take.js";
import { fieldLike, inputColumn, type InputColumn } from "../parameters/input-columns.js";
import * as p from "../parameters/parameters.js";
import type { DataType } from "../types/data-type.js";
import { NumericStates } from "../aggregation/numeric-states.js";
import {
  defineAggregate,
  type MergingPart,
  type AggregateDefinition,
  type StateCodec,
} from "../aggregation/aggregate.js";
import { storedMember } from "../aggregation/stored-members.js";
import { buildColumn } from "../values/build-column.js";
import { valueReader } from "../values/read-values.js";

type End = "first" | "last";

/**
 * The value may be of any type, so a state only points to it: it is 0 when empty, else 1 + the value's row. The rows of
 * loaded states are numbered after those of the column.
 */
class EndStates extends NumericStates {
  private readonly present: Uint8Array | undefined;
  private readonly chosen: Int32Array;
  private loaded: Column | undefined;

  constructor(
    private readonly column: Column,
    private readonly type: DataType,
    outputs: number,
    private readonly end: End,
  ) {
    super(1, 0);
    this.present = presenceFlags(column, type);
    this.chosen = new Int32Array(outputs).fill(-1);
  }

  add(slot: number, row: number): void {
    if (this.present?.[row] !== 0 && (this.end === "last" || this.state[slot] === 0)) this.state[slot] = row + 1;
  }

  merge(target: number, earlier: number, later: number): void {
    const a = this.state[earlier]!;
    const b = this.state[later]!;
    this.state[target] = this.end === "first" ? a || b : b || a;
  }

  emit(slot: number, output: number): void {
    this.chosen[output] = this.state[slot]! - 1;
  }

  override results(): Column[] {
    return [this.valuesAt(this.chosen)];
  }

  /** The values are wrapped in a struct, because a null there would mean that the row carries no state. */
  override save(slots: Int32Array): Column {
    return structColumn(slots.length, [this.valuesAt(slots.map((slot) => this.state[slot]! - 1))]);
  }

  override load(slot: number, saved: Column, row: number): void {
    this.loaded = (saved as StructColumn).children[0]!;
    this.state[slot] = isNullAt(this.loaded, row) ? 0 : this.column.length + row + 1;
  }

  override codec(): StateCodec {
    const { type } = this;
    return {
      toStored(saved) {
        const read = valueReader((saved as StructColumn).children[0]!, type);
        return Array.from({ length: saved.length }, (_, row) => ({ value: read(row) }));
      },
      fromStored(states) {
        const values = states.map((state) => storedMember(state, "value"));
        return structColumn(states.length, [buildColumn(values, type, "A state to resume")]);
      },
    };
  }

  private valuesAt(places: Int32Array): Column {
    return takeColumn(this.loaded ? concatColumns([this.column, this.loaded]) : this.column, places);
  }
}

export function endPart({ index, type }: InputColumn, end: End): MergingPart {
  return { reads: [index], open: ({ columns }, outputs) => new EndStates(columns[index]!, type, outputs, end) };
}

function defineEnd(end: End): AggregateDefinition {
  const declaration = {
    name: end,
    description: `The ${end} value that is neither null nor NaN, as \`<column>_${end}\`. It keeps the column's type.`,
    parameters: { column: p.required(p.columnName, "A column of any type.") },
  };
  return defineAggregate(declaration, ({ column }, input) => {
    const source = inputColumn(input, column, end);
    return { fields: [fieldLike(source, `${column}_${end}`)], parts: [endPart(source, end)] };
  });
}

export const first = defineEnd("first");
export const last = defineEnd("last");
