import { defineAggregate, type StateCodec } from "../aggregation/aggregate.js";
import { storedList, storedMember } from "../aggregation/stored-members.js";
import { TallyStates } from "../aggregation/tally-states.js";
import { type Column, listColumn, type ListColumn } from "../columns/column.js";
import { concatColumns } from "../columns/concat.js";
import { encodeKeys, type KeyIds } from "../columns/keys.js";
import { longColumn, presenceFlags } from "../columns/numbers.js";
import { tableOf } from "../columns/table.js";
import { takeColumn } from "../columns/take.js";
import { keyColumns } from "../parameters/input-columns.js";
import * as p from "../parameters/parameters.js";
import { arrayOf, type DataType, field } from "../types/data-type.js";
import { buildColumn } from "../values/build-column.js";
import { valueReader } from "../values/read-values.js";

/** Numbers the values of columns of one type, as keys are. A further column leaves the numbers of the others alone. */
class Numbering {
  private readonly columns: Column[] = [];
  private numbers!: KeyIds;
  /** All the columns as one, and for each number a row of it with that value. */
  private examples: { values: Column; rows: Int32Array } | undefined;

  constructor(private readonly type: DataType) {}

  numbersOf(column: Column): Int32Array {
    const { columns, type } = this;
    if (!columns.includes(column)) {
      columns.push(column);
      this.examples = undefined;
      this.numbers = encodeKeys(
        columns.map((one) => tableOf([one])),
        columns.map(() => [{ index: 0, type }]),
      );
    }
    return this.numbers.ids[columns.indexOf(column)]!;
  }

  valuesOf(numbers: Int32Array): Column {
    const { values, rows } = (this.examples ??= this.findExamples());
    return takeColumn(
      values,
      numbers.map((number) => rows[number]!),
    );
  }

  private findExamples(): { values: Column; rows: Int32Array } {
    const rows = new Int32Array(this.numbers.count);
    let row = 0;
    for (const ids of this.numbers.ids) for (let at = 0; at < ids.length; at++) rows[ids[at]!] = row++;
    return { values: concatColumns(this.columns), rows };
  }
}

/** The tallies hold the values' numbers. A state travels as the list of its values, each of which then counts once. */
class DistinctStates extends TallyStates {
  private readonly numbering: Numbering;
  private readonly output: Float64Array;

  constructor(
    column: Column,
    private readonly type: DataType,
    outputs: number,
  ) {
    const numbering = new Numbering(type);
    const keys = new Float64Array(numbering.numbersOf(column));
    const present = presenceFlags(column, type);
    if (present) for (let row = 0; row < keys.length; row++) if (present[row] === 0) keys[row] = NaN;
    super(keys);
    this.numbering = numbering;
    this.output = new Float64Array(outputs).fill(NaN);
  }

  emit(slot: number, output: number): void {
    this.output[output] = this.tallies.distinct(slot);
  }

  results(): Column[] {
    return [longColumn(this.output)];
  }

  save(slots: Int32Array): Column {
    const offsets = this.listOffsets(slots, 1);
    const numbers = new Int32Array(offsets[slots.length]!);
    let at = 0;
    for (const slot of slots) this.tallies.forEach(slot, (number) => (numbers[at++] = number));
    return listColumn(offsets, this.numbering.valuesOf(numbers));
  }

  load(slot: number, saved: Column, row: number): void {
    const { offsets, items } = saved as ListColumn;
    const numbers = this.numbering.numbersOf(items);
    this.clear(slot);
    for (let at = offsets[row]!; at < offsets[row + 1]!; at++) this.tallies.change(slot, numbers[at]!, 1);
  }

  codec(): StateCodec {
    const type = arrayOf(this.type);
    return {
      toStored(saved) {
        const read = valueReader(saved, type);
        return Array.from({ length: saved.length }, (_, row) => ({ values: read(row) }));
      },
      fromStored: (states) =>
        buildColumn(
          states.map((state) => storedList(storedMember(state, "values"))),
          type,
          "A state to resume",
        ),
    };
  }
}

export const countDistinct = defineAggregate(
  {
    name: "countDistinct",
    description:
      "The exact number of distinct values that are neither null nor NaN, as the long `<column>_countDistinct`.",
    parameters: { column: p.required(p.columnName, "A column of any type that a key may have.") },
  },
  ({ column }, input) => {
    const { index, type } = keyColumns(input, [column], "countDistinct's column")[0]!;
    return {
      fields: [field(`${column}_countDistinct`, "long")],
      parts: [{ reads: [index], open: ({ columns }, outputs) => new DistinctStates(columns[index]!, type, outputs) }],
    };
  },
);
