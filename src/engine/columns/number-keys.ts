import { type DataType, shapeOf } from "../types/data-type.js";
import { uninitialized } from "./arena.js";
import { type Column, fixedColumn, viewOf } from "./column.js";
import { readDecimal, scaledInteger } from "./decimal.js";
import { toDoubles } from "./numbers.js";

/** A decimal of up to 15 digits is the shortest decimal of its nearest double, so that double can stand for it. */
const SHORT = 1e15;
const MOST_SCALE = 38;
/** The high word of a real NaN. */
const NOT_A_NUMBER = 0x7ff80000;
/** The high word of a NaN whose low word is the id of a number that no double equals. */
const NO_DOUBLE = 0x7ff90000;

/**
 * Gives numbers of unlike types 8 bytes each, which are equal exactly where the numbers are. A fractional double counts
 * as its shortest decimal. A number that is a double has that double's bytes, and the others are numbered inside a NaN.
 */
export class NumberKeys {
  /** By the number × 10^38, in hexadecimal: V8 hashes only the lowest word of a bigint. */
  private readonly ids = new Map<string, number>();

  encode(column: Column, type: DataType): Column {
    const shape = shapeOf(type);
    const scale = shape.family === "decimal" ? shape.scale : 0;
    const unit = 10n ** BigInt(scale);
    const toMostScale = 10n ** BigInt(MOST_SCALE - scale);
    const halves = type === "long" || shape.family === "decimal" ? viewOf(column, BigInt64Array) : undefined;
    const shortBelow = SHORT / Number(unit);
    const doubles = toDoubles(column, type);
    const keys = fixedColumn(uninitialized(Float64Array, column.length), column.valid);
    const [values, words] = [viewOf(keys, Float64Array), viewOf(keys, Int32Array)];
    const writeNaN = (row: number, kind: number, id: number): void => {
      words[2 * row] = id;
      words[2 * row + 1] = kind;
    };
    for (let row = 0; row < values.length; row++) {
      const value = doubles[row]!;
      // Adding 0 turns -0 into 0.
      values[row] = value + 0;
      if (Number.isNaN(value)) writeNaN(row, NOT_A_NUMBER, 0);
      // Only a long or a decimal of many digits can differ from its double. A null is NaN here, and is skipped too.
      if (!halves || !(Math.abs(value) >= shortBelow)) continue;
      const unscaled = type === "long" ? halves[row]! : readDecimal(halves, row);
      const ofDouble = Number.isInteger(value) ? BigInt(value) * unit : scaledInteger(String(value), unit);
      if (ofDouble !== unscaled) writeNaN(row, NO_DOUBLE, this.idOf((unscaled * toMostScale).toString(16)));
    }
    return keys;
  }

  private idOf(number: string): number {
    if (!this.ids.has(number)) this.ids.set(number, this.ids.size);
    return this.ids.get(number)!;
  }
}
