import { uninitialized } from "../columns/arena.js";
import { type Column, viewOf } from "../columns/column.js";
import { toDoubles } from "../columns/numbers.js";
import { WORD } from "../columns/word.js";
import { type DataType, shapeOf } from "../types/data-type.js";
import { DoubleDouble } from "./double-double.js";

/** One value's limbs within a flat state. */
export const enum Limb {
  LOW = 0,
  MIDDLE = 1,
  HIGH = 2,
}
/** The doubles that one value takes in a state. */
export const LIMBS = 3;
/** The middle limb is a multiple of this, and the high one of its square. */
export const LIMB_BASE = 2 ** 48;
/** A value below this lies in the low limb alone. Any two low limbs add and subtract exactly. */
export const LOW_LIMIT = 2 ** 52;

/**
 * A numeric column with nothing rounded: each value is the sum of three doubles, its limbs, over 10^scale. Those of
 * longs and decimals are whole numbers. A value of any other type is its low limb.
 */
export class Limbs {
  /** 10^scale. */
  readonly unit: DoubleDouble;
  private readonly scratch = new DoubleDouble();

  constructor(
    /** NaN where the value is missing. */
    readonly low: Float64Array,
    /** The middle and the high limb of each row, side by side. Absent where all are 0. */
    readonly upper: Float64Array | undefined,
    readonly scale: number,
  ) {
    this.unit = DoubleDouble.powerOfTen(scale);
  }

  copyTo(state: Float64Array, at: number, row: number): void {
    const { upper } = this;
    state[at + Limb.LOW] = this.low[row]!;
    state[at + Limb.MIDDLE] = upper ? upper[2 * row]! : 0;
    state[at + Limb.HIGH] = upper ? upper[2 * row + 1]! : 0;
  }

  /** One value of a state less another, subtracted before it is rounded. */
  difference(state: Float64Array, at: number, less: number): number {
    const ofUpper =
      state[at + Limb.HIGH]! - state[less + Limb.HIGH]! + (state[at + Limb.MIDDLE]! - state[less + Limb.MIDDLE]!);
    return (ofUpper + (state[at + Limb.LOW]! - state[less + Limb.LOW]!)) / this.unit.high;
  }

  /** A row's value × 10^scale, to 106 bits. Its high part is NaN where the value is missing. */
  unscaled(row: number, into: DoubleDouble): DoubleDouble {
    const { upper } = this;
    if (upper) return sumOfLimbs(this.low[row]!, upper[2 * row]!, upper[2 * row + 1]!, into);
    into.high = this.low[row]!;
    into.low = 0;
    return into;
  }

  /** The value with the limbs at `at`, less `nearest`, which is its nearest double. */
  remainder(state: Float64Array, at: number, nearest: number): number {
    const { scratch, unit } = this;
    const { high, low } = scratch.set(nearest, 0).multiply(unit.high, unit.low);
    scratch.set(state[at + Limb.HIGH]!, -high);
    scratch.add(state[at + Limb.MIDDLE]!, 0);
    scratch.add(state[at + Limb.LOW]!, -low);
    return scratch.high / unit.high;
  }

  /** With the sign changed in the rows where `signs` is negative. */
  negatedWhere(signs: Float64Array): Limbs {
    if (!hasNegative(signs)) return this;
    return new Limbs(
      this.low.map((limb, row) => (signs[row]! < 0 ? -limb : limb)),
      this.upper?.map((limb, at) => (signs[at >> 1]! < 0 ? -limb : limb)),
      this.scale,
    );
  }
}

export function hasNegative(values: Float64Array): boolean {
  for (let row = 0; row < values.length; row++) if (values[row]! < 0) return true;
  return false;
}

export function sumOfLimbs(low: number, middle: number, high: number, into: DoubleDouble): DoubleDouble {
  return high === 0 ? into.set(middle, low) : into.set(high, middle).add(low, 0);
}

export function copyLimbs(state: Float64Array, to: number, from: number): void {
  state[to + Limb.LOW] = state[from + Limb.LOW]!;
  state[to + Limb.MIDDLE] = state[from + Limb.MIDDLE]!;
  state[to + Limb.HIGH] = state[from + Limb.HIGH]!;
}

/** Whether the type has values that no double is equal to. */
export function exceedsDoubles(type: DataType): boolean {
  return type === "long" || shapeOf(type).family === "decimal";
}

export function toLimbs(column: Column, type: DataType): Limbs {
  const shape = shapeOf(type);
  const scale = shape.family === "decimal" ? shape.scale : 0;
  if (column.kind === "nulls" || !exceedsDoubles(type)) return new Limbs(toDoubles(column, type), undefined, scale);
  const { valid, length } = column;
  const words = viewOf(column, Int32Array);
  const isLong = type === "long";
  const low = uninitialized(Float64Array, length);
  let upper: Float64Array | undefined;
  for (let row = 0; row < length; row++) {
    if (valid && valid[row] === 0) {
      low[row] = NaN;
      continue;
    }
    // The four 32-bit words of a 128-bit integer, lowest first. A long's upper two repeat its sign.
    const at = isLong ? 2 * row : 4 * row;
    const first = words[at]! >>> 0;
    const second = words[at + 1]!;
    const sign = second >> 31;
    const third = isLong ? sign : words[at + 2]!;
    const fourth = isLong ? sign : words[at + 3]!;
    const value = second * WORD + first;
    if (third === sign && fourth === sign && Math.abs(value) < LOW_LIMIT) {
      low[row] = value;
      continue;
    }
    // The limbs take bits 0 to 47, 48 to 95, and the rest. The highest limb in use carries the sign.
    upper ??= uninitialized(Float64Array, 2 * length).fill(0);
    const fitsMiddle = fourth === third >> 31;
    low[row] = (second & 0xffff) * WORD + first;
    upper[2 * row] = ((fitsMiddle ? third : third >>> 0) * 2 ** 16 + (second >>> 16)) * LIMB_BASE;
    upper[2 * row + 1] = fitsMiddle ? 0 : fourth * LIMB_BASE * LIMB_BASE;
  }
  return new Limbs(low, upper, scale);
}
