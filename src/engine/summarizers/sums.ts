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

/** Huge values are summed apart, scaled down, so that no partial sum overflows where the whole does not. */
const [HUGE, SCALE] = [1e280, 2 ** 80];

/** The count; then, for the ordinary values and for the huge ones, the sum and what rounding has taken from it. */
export class SumStates extends NumericStates {
  constructor(
    private readonly values: Float64Array,
    outputs: number,
    private readonly result: "sum" | "mean",
    /** Tells a missing row from a term that is NaN, such as 0 × Infinity. */
    private readonly isMissing?: (row: number) => boolean,
  ) {
    super(5, outputs);
  }

  add(slot: number, row: number): void {
    const value = this.values[row]!;
    if (Number.isNaN(value) && (!this.isMissing || this.isMissing(row))) return;
    const { state } = this;
    const isOrdinary = Math.abs(value) < HUGE;
    const at = 5 * slot + (isOrdinary ? 1 : 3);
    const term = isOrdinary ? value : value / SCALE;
    const sum = state[at]! + term;
    state[5 * slot]! += 1;
    state[at + 1]! += lostInSum(state[at]!, term, sum);
    state[at] = sum;
  }

  merge(target: number, earlier: number, later: number): void {
    const { state } = this;
    for (let k = 1; k < 5; k += 2) {
      const a = 5 * earlier + k;
      const b = 5 * later + k;
      const sum = state[a]! + state[b]!;
      state[5 * target + k + 1] = state[a + 1]! + state[b + 1]! + lostInSum(state[a]!, state[b]!, sum);
      state[5 * target + k] = sum;
    }
    state[5 * target] = state[5 * earlier]! + state[5 * later]!;
  }

  emit(slot: number, output: number): void {
    const { state } = this;
    const at = 5 * slot;
    const divisor = this.result === "mean" ? state[at]! : 1;
    const huge = Number.isFinite(state[at + 3]) ? state[at + 3]! + state[at + 4]! : state[at + 3]!;
    this.output[output] = (huge / divisor) * SCALE + (state[at + 1]! + state[at + 2]!) / divisor;
  }
}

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
  ofOneColumn(input, column, "sum", (values, outputs) => new SumStates(values, outputs, "sum")),
);

export const mean = defineSummarizer("mean", { column: p.columnName }, ({ column }, input) =>
  ofOneColumn(input, column, "mean", (values, outputs) => new SumStates(values, outputs, "mean")),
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
          "mean",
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
    return new SumStates(terms, outputs, "sum", (row) => Number.isNaN(x![row]) || Number.isNaN(y![row]));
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
