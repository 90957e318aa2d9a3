import { DoubleDouble, Half } from "../arithmetic/double-double.js";
import type { Limbs } from "../arithmetic/limbs.js";
import { addProduct, mergeSums, PRODUCT_SUM_SIZE, divideSum } from "../arithmetic/product-sum.js";
import type { Table } from "../columns/table.js";
import { WORD } from "../columns/word.js";
import { timeWordsOf, type TimeWords } from "../columns/times.js";
import { NUMBERS, oneColumnAggregate } from "../aggregation/numeric-input.js";
import { NumericStates } from "../aggregation/numeric-states.js";
import { defineAggregate } from "../aggregation/aggregate.js";
import { doubleAt, pairAt, productSumAt, timeAt, type StoredMembers } from "../aggregation/stored-members.js";

/** BEGIN, END and VALUE are double-doubles. */
const enum At {
  COUNT = 0,
  /** The time of the first row. */
  BEGIN = 1,
  /** The time of the last row. */
  END = 3,
  /** The value of the last row. */
  VALUE = 5,
  /** Σ value × nanoseconds, as a sum of products. */
  AREA = 7,
}
const SIZE = At.AREA + PRODUCT_SUM_SIZE;

/** The area under the steps that the values make, over the time from the first row to the last. */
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
    state[at + At.COUNT]! += 1;
    if (state[at + At.COUNT] === 1) {
      state[at + At.BEGIN + Half.HIGH] = high;
      state[at + At.BEGIN + Half.LOW] = low;
    } else {
      this.hold(at, at, high, low);
    }
    state[at + At.END + Half.HIGH] = high;
    state[at + At.END + Half.LOW] = low;
    state[at + At.VALUE + Half.HIGH] = value.high;
    state[at + At.VALUE + Half.LOW] = value.low;
  }

  /** Adds the last value of `from`, held until a time. One that is held for no time adds nothing, even if infinite. */
  private hold(to: number, from: number, high: number, low: number): void {
    const { state } = this;
    const length = this.length.set(high - state[from + At.END + Half.HIGH]!, low - state[from + At.END + Half.LOW]!);
    if (length.high !== 0)
      addProduct(
        state,
        to + At.AREA,
        state[from + At.VALUE + Half.HIGH]!,
        state[from + At.VALUE + Half.LOW]!,
        length.high,
        length.low,
      );
  }

  merge(target: number, earlier: number, later: number): void {
    const { state } = this;
    const to = SIZE * target;
    const a = SIZE * earlier;
    const b = SIZE * later;
    if (state[a + At.COUNT] === 0 || state[b + At.COUNT] === 0)
      return this.copy(target, state[a + At.COUNT] === 0 ? later : earlier);
    mergeSums(state, to + At.AREA, a + At.AREA, b + At.AREA);
    this.hold(to, a, state[b + At.BEGIN + Half.HIGH]!, state[b + At.BEGIN + Half.LOW]!);
    for (let k = At.BEGIN; k < At.END; k++) state[to + k] = state[a + k]!;
    for (let k = At.END; k < At.AREA; k++) state[to + k] = state[b + k]!;
    state[to + At.COUNT] = state[a + At.COUNT]! + state[b + At.COUNT]!;
  }

  emit(slot: number, output: number): void {
    const { state, length } = this;
    const { unit } = this.values;
    const at = SIZE * slot;
    if (state[at + At.COUNT] === 0) return;
    length.set(
      state[at + At.END + Half.HIGH]! - state[at + At.BEGIN + Half.HIGH]!,
      state[at + At.END + Half.LOW]! - state[at + At.BEGIN + Half.LOW]!,
    );
    if (length.high !== 0) {
      if (unit.high !== 1) length.multiply(unit.high, unit.low);
      this.output[output] = divideSum(state, at + At.AREA, length);
    } else if (unit.high === 1) {
      this.output[output] = state[at + At.VALUE + Half.HIGH]!;
    } else {
      this.output[output] = this.value.read(state, at + At.VALUE).divide(unit.high, unit.low).high;
    }
  }

  protected override members(): StoredMembers {
    return {
      count: doubleAt(At.COUNT),
      begin: timeAt(At.BEGIN + Half.HIGH, At.BEGIN + Half.LOW, WORD),
      end: timeAt(At.END + Half.HIGH, At.END + Half.LOW, WORD),
      value: pairAt(At.VALUE),
      area: productSumAt(At.AREA),
    };
  }
}

export const twap = defineAggregate(
  {
    name: "twap",
    description:
      "The mean over time from the first row to the last, where each value holds until the next row, as " +
      "`<column>_twap`. If all rows have one time, it is the last value.",
    parameters: { column: NUMBERS },
  },
  ({ column }, input) =>
    oneColumnAggregate(input, column, "twap", (values, outputs, rows) => new TwapStates(values.limbs(), outputs, rows)),
);
