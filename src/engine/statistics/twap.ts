import { DoubleDouble } from "../arithmetic/double-double.js";
import type { Limbs } from "../arithmetic/limbs.js";
import { addProduct, mergeSums, PRODUCT_SUM_SIZE, quotientOf } from "../arithmetic/product-sum.js";
import type { Table } from "../columns/table.js";
import { WORD } from "../columns/word.js";
import * as p from "../parameters/parameters.js";
import { timeWordsOf, type TimeWords } from "../columns/times.js";
import { oneColumnAggregate } from "../aggregation/numeric-input.js";
import { NumericStates } from "../aggregation/numeric-states.js";
import { defineAggregate } from "../aggregation/aggregate.js";

/** After the count, two doubles each: the first time, the last time, and the last value. Then Σ value × nanoseconds. */
const [BEGIN, END, VALUE, AREA] = [1, 3, 5, 7];
const SIZE = AREA + PRODUCT_SUM_SIZE;

class TwapStates extends NumericStates {
  private readonly times: TimeWords;
  private readonly value = new DoubleDouble();
  private readonly length = new DoubleDouble();

  constructor(
    private readonly values: Limbs,
    outputs: number,
    rows: Table,
  ) {
    super(SIZE, outputs);
    this.times = timeWordsOf(rows);
  }

  add(slot: number, row: number): void {
    const value = this.values.unscaled(row, this.value);
    if (Number.isNaN(value.high)) return;
    const { state, times } = this;
    const at = SIZE * slot;
    const high = times[2 * row + 1]! * WORD;
    const low = times[2 * row]! >>> 0;
    if (state[at]!++ === 0) {
      state[at + BEGIN] = high;
      state[at + BEGIN + 1] = low;
    } else {
      this.hold(at, at, high, low);
    }
    state[at + END] = high;
    state[at + END + 1] = low;
    state[at + VALUE] = value.high;
    state[at + VALUE + 1] = value.low;
  }

  /** Adds the last value of `from`, held until a time. One that is held for no time adds nothing, even if infinite. */
  private hold(to: number, from: number, high: number, low: number): void {
    const { state } = this;
    const length = this.length.set(high - state[from + END]!, low - state[from + END + 1]!);
    if (length.high !== 0)
      addProduct(state, to + AREA, state[from + VALUE]!, state[from + VALUE + 1]!, length.high, length.low);
  }

  merge(target: number, earlier: number, later: number): void {
    const { state } = this;
    const to = SIZE * target;
    const a = SIZE * earlier;
    const b = SIZE * later;
    if (state[a] === 0 || state[b] === 0) return this.copy(target, state[a] === 0 ? later : earlier);
    mergeSums(state, to + AREA, a + AREA, b + AREA);
    this.hold(to, a, state[b + BEGIN]!, state[b + BEGIN + 1]!);
    for (let k = BEGIN; k < END; k++) state[to + k] = state[a + k]!;
    for (let k = END; k < AREA; k++) state[to + k] = state[b + k]!;
    state[to] = state[a]! + state[b]!;
  }

  emit(slot: number, output: number): void {
    const { state, length } = this;
    const { unit } = this.values;
    const at = SIZE * slot;
    if (state[at] === 0) return;
    length.set(state[at + END]! - state[at + BEGIN]!, state[at + END + 1]! - state[at + BEGIN + 1]!);
    if (length.high !== 0)
      this.output[output] = quotientOf(
        state,
        at + AREA,
        unit.high === 1 ? length : length.multiply(unit.high, unit.low),
      );
    else if (unit.high === 1) this.output[output] = state[at + VALUE]!;
    else this.output[output] = this.value.read(state, at + VALUE).divide(unit.high, unit.low).high;
  }
}

export const twap = defineAggregate(
  { name: "twap", description: "", parameters: { column: p.columnName } },
  ({ column }, input) =>
    oneColumnAggregate(input, column, "twap", (values, outputs, rows) => new TwapStates(values.limbs(), outputs, rows)),
);
