import { uninitialized } from "./arena.js";
import { type DataType, isFloating, shapeOf } from "../types/data-type.js";
import { type Column, fixedColumn, validityOf, viewOf } from "./column.js";
import { decimalText, readDecimal } from "./decimal.js";
import { WORD } from "./word.js";

/** Powers of ten up to this are exact doubles, so that one division rounds correctly. */
const EXACT_POWER = 22;

/** A numeric column as doubles, with NaN for null. A view where that is what it holds, else a copy. */
export function toDoubles(column: Column, type: DataType): Float64Array {
  if (column.kind === "nulls") return new Float64Array(column.length).fill(NaN);
  const { valid } = column;
  if (type === "double" && !valid) return viewOf(column, Float64Array);
  const values = copyAsDoubles(column, type);
  if (valid) for (let row = 0; row < values.length; row++) if (valid[row] === 0) values[row] = NaN;
  return values;
}

function copyAsDoubles(column: Column, type: DataType): Float64Array {
  const shape = shapeOf(type);
  switch (shape.family) {
    case "double":
      return viewOf(column, Float64Array).slice();
    case "float":
      return new Float64Array(viewOf(column, Float32Array));
    case "byte":
      return new Float64Array(viewOf(column, Int8Array));
    case "short":
      return new Float64Array(viewOf(column, Int16Array));
    case "integer":
      return new Float64Array(viewOf(column, Int32Array));
    case "decimal":
      return decimalsAsDoubles(column, shape.scale);
    default: {
      // A 64-bit integer.
      const words = viewOf(column, Int32Array);
      const values = uninitialized(Float64Array, column.length);
      for (let row = 0; row < values.length; row++) values[row] = words[2 * row + 1]! * WORD + (words[2 * row]! >>> 0);
      return values;
    }
  }
}

function decimalsAsDoubles(column: Column, scale: number): Float64Array {
  const words = viewOf(column, Int32Array);
  const halves = viewOf(column, BigInt64Array);
  const values = uninitialized(Float64Array, column.length);
  const divisor = Number(`1e${scale}`);
  for (let row = 0; row < values.length; row++) {
    const high = words[4 * row + 1]!;
    const unscaled = high * WORD + (words[4 * row]! >>> 0);
    const fits64 = words[4 * row + 2] === high >> 31 && words[4 * row + 3] === high >> 31;
    values[row] =
      fits64 && scale <= EXACT_POWER && Number.isSafeInteger(unscaled)
        ? unscaled / divisor
        : Number(decimalText(readDecimal(halves, row), scale));
  }
  return values;
}

/** Below this a float has fewer digits. */
const LEAST_NORMAL_FLOAT = 2 ** -126;

/** The double for the shortest decimal that reads back as this float. */
export function shortestFloat(value: number): number {
  if (value === 0) return value;
  // Every decimal of up to 6 digits comes back from a float, so a shorter one is found at 6 too.
  for (let digits = Math.abs(value) < LEAST_NORMAL_FLOAT ? 1 : 6; digits < 9; digits++) {
    const shorter = Number(value.toPrecision(digits));
    if (Math.fround(shorter) === value) return shorter;
  }
  return Number(value.toPrecision(9));
}

/** A column of doubles in which NaN becomes null. A view of `values`. */
export function doubleColumn(values: Float64Array): Column {
  let valid: Uint8Array | undefined;
  for (let row = 0; row < values.length; row++) {
    if (!Number.isNaN(values[row])) continue;
    valid ??= uninitialized(Uint8Array, values.length).fill(1);
    valid[row] = 0;
  }
  return fixedColumn(values, valid);
}

/** A column of longs from whole numbers; NaN becomes null. */
export function longColumn(values: Float64Array): Column {
  const words = uninitialized(Int32Array, 2 * values.length);
  for (let row = 0; row < values.length; row++) {
    words[2 * row] = values[row]!;
    words[2 * row + 1] = Math.floor(values[row]! / WORD);
  }
  return fixedColumn(words, doubleColumn(values).valid, 8);
}

/** 1 for each row that is neither null nor NaN; absent where every row is. */
export function presenceFlags(column: Column, type: DataType): Uint8Array | undefined {
  return isFloating(type) ? doubleColumn(toDoubles(column, type)).valid : validityOf(column);
}
