import type { Column } from "../columns/column.js";
import { doubleColumn, doublesOf, longColumn, presenceOf } from "../columns/numbers.js";
import { inputColumn } from "../plan/inputs.js";
import * as p from "../plan/parameters.js";
import { field } from "../types/data-type.js";
import { type Schema, TIME } from "../types/schema.js";
import { NumericStates } from "./numeric-states.js";
import { numericPart, ofOneColumn } from "./numeric-input.js";
import { defineSummarizer, type MergingPart } from "./summarizer.js";

class CountStates extends NumericStates {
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
}

/** What rounding took from `sum`, which is a + b (Knuth's two-sum). */
function lostInSum(a: number, b: number, sum: number): number {
  const ofB = sum - a;
  return a - (sum - ofB) + (b - ofB);
}

/** The count, the sum, and what rounding has taken from the sum. */
export class SumStates extends NumericStates {
  constructor(
    private readonly values: Float64Array,
    outputs: number,
    private readonly finish: (sum: number, count: number) => number,
    /** Tells a missing row from a term that is NaN, such as 0 × Infinity. */
    private readonly isMissing?: (row: number) => boolean,
  ) {
    super(3, outputs);
  }

  add(slot: number, row: number): void {
    const value = this.values[row]!;
    if (Number.isNaN(value) && (!this.isMissing || this.isMissing(row))) return;
    const { state } = this;
    const at = 3 * slot;
    const sum = state[at + 1]! + value;
    state[at]! += 1;
    state[at + 2]! += lostInSum(state[at + 1]!, value, sum);
    state[at + 1] = sum;
  }

  merge(target: number, earlier: number, later: number): void {
    const { state } = this;
    const a = 3 * earlier;
    const b = 3 * later;
    const sum = state[a + 1]! + state[b + 1]!;
    state[3 * target + 2] = state[a + 2]! + state[b + 2]! + lostInSum(state[a + 1]!, state[b + 1]!, sum);
    state[3 * target + 1] = sum;
    state[3 * target] = state[a]! + state[b]!;
  }

  emit(slot: number, output: number): void {
    const { state } = this;
    const sum = state[3 * slot + 1]!;
    this.output[output] = this.finish(Number.isFinite(sum) ? sum + state[3 * slot + 2]! : sum, state[3 * slot]!);
  }
}

export const total = (sum: number): number => sum;
const average = (sum: number, count: number): number => sum / count;

export const count = defineSummarizer("count", { column: p.withDefault(p.columnName, TIME) }, ({ column }, input) => {
  const { index, type } = inputColumn(input, column, "count");
  return {
    fields: [field(index === 0 ? "count" : `${column}_count`, "long")],
    parts: [
      { reads: [index], open: (rows, outputs) => new CountStates(presenceOf(rows.columns[index]!, type), outputs) },
    ],
  };
});

export const sum = defineSummarizer("sum", { column: p.columnName }, ({ column }, input) =>
  ofOneColumn(input, column, "sum", (values, outputs) => new SumStates(values, outputs, total)),
);

export const mean = defineSummarizer("mean", { column: p.columnName }, ({ column }, input) =>
  ofOneColumn(input, column, "mean", (values, outputs) => new SumStates(values, outputs, average)),
);

export const nthMoment = defineSummarizer(
  "nthMoment",
  { column: p.columnName, k: p.wholeNumber(0) },
  ({ column, k }, input) =>
    ofOneColumn(
      input,
      column,
      `${k}thMoment`,
      (values, outputs) =>
        new SumStates(
          values.map((x) => (Number.isNaN(x) ? x : x ** k)),
          outputs,
          average,
        ),
    ),
);

/** The sum of a term of two columns, over the rows that have both. */
function sumOfPairs(
  input: Schema,
  names: [string, string],
  role: string,
  term: (x: number, y: number) => number,
): MergingPart {
  return numericPart(input, names, role, ([x, y], outputs) => {
    const terms = x!.map((value, row) => (Number.isNaN(value) || Number.isNaN(y![row]) ? NaN : term(value, y![row]!)));
    return new SumStates(terms, outputs, total, (row) => Number.isNaN(x![row]) || Number.isNaN(y![row]));
  });
}

export const dotProduct = defineSummarizer("dotProduct", { x: p.columnName, y: p.columnName }, ({ x, y }, input) => ({
  fields: [field(`${x}_${y}_dotProduct`, "double")],
  parts: [sumOfPairs(input, [x, y], "dotProduct", (a, b) => a * b)],
}));

export const vwap = defineSummarizer(
  "vwap",
  { price: p.columnName, volume: p.columnName },
  ({ price, volume }, input) => ({
    fields: [field(`${price}_vwap`, "double")],
    parts: [(a: number, b: number) => a * b, (_: number, b: number) => b].map((term) =>
      sumOfPairs(input, [price, volume], "vwap", term),
    ),
    finish(results) {
      const [turnover, volumes] = results.map(([column]) => doublesOf(column!, "double"));
      return [doubleColumn(volumes!.map((traded, row) => (traded === 0 ? NaN : turnover![row]! / traded)))];
    },
  }),
);
