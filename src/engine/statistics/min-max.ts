import { type Column, fixedColumn, isNullAt, viewOf } from "../columns/column.js";
import { doubleColumn, toDoubles } from "../columns/numbers.js";
import { fieldLike, type InputColumn, orderedColumn } from "../parameters/input-columns.js";
import * as p from "../parameters/parameters.js";
import { type DataType, type Family, familyOf } from "../types/data-type.js";
import { NumericStates } from "../aggregation/numeric-states.js";
import { defineAggregate, type MergingPart, type AggregateDefinition } from "../aggregation/aggregate.js";
import {
  doubleAt,
  orNull,
  storedInteger,
  type StoredMember,
  type StoredMembers,
} from "../aggregation/stored-members.js";

const NARROW_ARRAYS = new Map<
  DataType,
  new (values: Float64Array) => Float32Array | Int32Array | Int16Array | Int8Array
>([
  ["float", Float32Array],
  ["integer", Int32Array],
  ["short", Int16Array],
  ["byte", Int8Array],
]);

/** The ordered types that a double would round, with the 32-bit words of each value. */
const WORDS_OF_WIDE_FAMILIES: Partial<Record<Family, number>> = {
  long: 2,
  timestamp: 2,
  timestamp_ntz: 2,
  timeOfDay: 2,
  dayTimeInterval: 2,
  decimal: 4,
};

const enum At {
  /** 1 once the state has a value. */
  FILLED = 0,
  VALUE = 1,
  SIZE = 2,
}

/** For the types that a double holds exactly. */
class ExtremeStates extends NumericStates {
  private readonly values: Float64Array;

  constructor(
    column: Column,
    private readonly type: DataType,
    outputs: number,
    private readonly sign: number,
  ) {
    super(At.SIZE, outputs);
    this.values = toDoubles(column, type);
  }

  add(slot: number, row: number): void {
    const value = this.values[row]!;
    if (Number.isNaN(value) || (this.state[At.SIZE * slot + At.FILLED] !== 0 && !this.beats(value, slot))) return;
    this.state[At.SIZE * slot + At.FILLED] = 1;
    this.state[At.SIZE * slot + At.VALUE] = value;
  }

  merge(target: number, earlier: number, later: number): void {
    const { state } = this;
    const laterWins =
      state[At.SIZE * earlier + At.FILLED] === 0 ||
      (state[At.SIZE * later + At.FILLED] !== 0 && this.beats(state[At.SIZE * later + At.VALUE]!, earlier));
    this.copy(target, laterWins ? later : earlier);
  }

  private beats(value: number, slot: number): boolean {
    return this.sign * value > this.sign * this.state[At.SIZE * slot + At.VALUE]!;
  }

  emit(slot: number, output: number): void {
    this.output[output] = this.state[At.SIZE * slot + At.FILLED] === 0 ? NaN : this.state[At.SIZE * slot + At.VALUE]!;
  }

  override results(): Column[] {
    const doubles = doubleColumn(this.output);
    const Narrow = NARROW_ARRAYS.get(this.type);
    return [Narrow ? fixedColumn(new Narrow(this.output), doubles.valid) : doubles];
  }

  protected override members(): StoredMembers {
    return { value: orNull(At.FILLED, doubleAt(At.VALUE)) };
  }
}

/** For 64-bit integers and decimals, which a double would round. From VALUE on lie its 32-bit words, lowest first. */
class WideExtremeStates extends NumericStates {
  private readonly words: Int32Array;
  private readonly chosen: Int32Array;
  private readonly valid: Uint8Array;

  constructor(
    private readonly column: Column,
    private readonly width: number,
    outputs: number,
    private readonly sign: number,
  ) {
    super(At.VALUE + width, 0);
    this.words = viewOf(column, Int32Array, 4 * width);
    this.chosen = new Int32Array(outputs * width);
    this.valid = new Uint8Array(outputs);
  }

  add(slot: number, row: number): void {
    const { state, width, words } = this;
    const at = slot * this.size;
    if (isNullAt(this.column, row) || (state[at + At.FILLED] !== 0 && !this.beats(words, row * width, slot))) return;
    state[at + At.FILLED] = 1;
    for (let k = 0; k < width; k++) state[at + At.VALUE + k] = words[row * width + k]!;
  }

  merge(target: number, earlier: number, later: number): void {
    const { state, size } = this;
    const laterWins =
      state[earlier * size + At.FILLED] === 0 ||
      (state[later * size + At.FILLED] !== 0 && this.beats(state, later * size + At.VALUE, earlier));
    this.copy(target, laterWins ? later : earlier);
  }

  private beats(words: Int32Array | Float64Array, from: number, slot: number): boolean {
    const { state, width } = this;
    const at = slot * this.size + At.VALUE;
    // Only the highest word has a sign.
    let order = words[from + width - 1]! - state[at + width - 1]!;
    for (let k = width - 2; order === 0 && k >= 0; k--) order = (words[from + k]! >>> 0) - (state[at + k]! >>> 0);
    return this.sign * order > 0;
  }

  emit(slot: number, output: number): void {
    const { state, width } = this;
    const at = slot * this.size;
    this.valid[output] = state[at + At.FILLED]!;
    for (let k = 0; k < width; k++) this.chosen[output * width + k] = state[at + At.VALUE + k]!;
  }

  override results(): Column[] {
    return [fixedColumn(this.chosen, this.valid, 4 * this.width)];
  }

  protected override members(): StoredMembers {
    const { width } = this;
    const words: StoredMember = {
      get: (state, at) =>
        BigInt.asIntN(
          32 * width,
          state
            .subarray(at + At.VALUE, at + At.VALUE + width)
            .reduceRight((higher, word) => (higher << 32n) | BigInt(word >>> 0), 0n),
        ),
      set(state, at, stored) {
        for (let k = 0; k < width; k++)
          state[at + At.VALUE + k] = Number(BigInt.asIntN(32, storedInteger(stored) >> BigInt(32 * k)));
      },
    };
    return { value: orNull(At.FILLED, words) };
  }
}

/** The least value for the sign -1, the greatest for 1. */
export function extremePart({ index, type }: InputColumn, sign: 1 | -1): MergingPart {
  const family = familyOf(type);
  const words = WORDS_OF_WIDE_FAMILIES[family];
  const storedAs = family === "date" || family === "yearMonthInterval" ? "integer" : type;
  return {
    reads: [index],
    open: ({ columns }, outputs) =>
      words
        ? new WideExtremeStates(columns[index]!, words, outputs, sign)
        : new ExtremeStates(columns[index]!, storedAs, outputs, sign),
  };
}

export const ORDERED_VALUES = p.required(p.columnName, "A column of numbers, dates, timestamps or intervals.");

function defineExtreme(name: string, description: string, sign: 1 | -1): AggregateDefinition {
  return defineAggregate({ name, description, parameters: { column: ORDERED_VALUES } }, ({ column }, input) => {
    const source = orderedColumn(input, column, name);
    return { fields: [fieldLike(source, `${column}_${name}`)], parts: [extremePart(source, sign)] };
  });
}

export const min = defineExtreme("min", "The least value, as `<column>_min`. It keeps the column's type.", -1);
export const max = defineExtreme("max", "The greatest value, as `<column>_max`. It keeps the column's type.", 1);
