// Comparing values, and choosing between them.
import { uninitialized } from "../../columns/arena.js";
import { concatBytes } from "../../columns/concat.js";
import { checkOffset } from "../../columns/offsets.js";
import type { Scalar } from "../syntax/literals.js";
import { asBigints, type Integers } from "./integers.js";
import { doubles, isTexts, textAt, type Texts, type Values, type Vector } from "./vector.js";

/** What a comparison gives where its left side is less than, equal to and greater than its right. */
export type Verdicts = readonly [less: number, equal: number, greater: number];

/** In Spark's order: NaN equals itself and is the greatest, 0 equals −0, and text goes by its bytes. */
export function compare(a: Values, b: Values, verdicts: Verdicts): Float64Array {
  if (isTexts(a)) return compareTexts(a, b as Texts, verdicts);
  if (a instanceof Float64Array && b instanceof Float64Array) return compareDoubles(a, b, verdicts);
  return compareBigints(asBigints(a), asBigints(b as Integers), verdicts);
}

function compareDoubles(a: Float64Array, b: Float64Array, verdicts: Verdicts): Float64Array {
  const result = doubles(a.length);
  // A look-up, since a branch on the order of two values is often mispredicted.
  const byOrder = Float64Array.from(verdicts);
  for (let row = 0; row < result.length; row++) {
    const x = a[row]!;
    const y = b[row]!;
    result[row] = byOrder[x === x && y === y ? 1 + +(x > y) - +(x < y) : 1 + +(x !== x) - +(y !== y)]!;
  }
  return result;
}

function compareBigints(a: ArrayLike<bigint>, b: ArrayLike<bigint>, [less, equal, greater]: Verdicts): Float64Array {
  const result = doubles(a.length);
  for (let row = 0; row < result.length; row++)
    result[row] = a[row]! < b[row]! ? less : a[row]! > b[row]! ? greater : equal;
  return result;
}

function compareTexts(a: Texts, b: Texts, [less, equal, greater]: Verdicts): Float64Array {
  const result = doubles(a.starts.length);
  const [left, right] = [a.bytes, b.bytes];
  for (let row = 0; row < result.length; row++) {
    let i = a.starts[row]!;
    let j = b.starts[row]!;
    const longer = a.ends[row]! - i - (b.ends[row]! - j);
    const end = a.ends[row]! - Math.max(0, longer);
    for (; i < end && left[i] === right[j]; j++) i++;
    const order = i < end ? left[i]! - right[j]! : longer;
    result[row] = order < 0 ? less : order > 0 ? greater : equal;
  }
  return result;
}

/** Tells for each row whether its value is among these, with the equality of `compare`. */
export function membership(members: readonly Scalar[]): (values: Values) => Float64Array {
  const asGiven = new Set(members);
  // A bigint that a double rounds is too large to equal any integer that is held as a double.
  const asDoubles = new Set(members.map(Number));
  return (values) => {
    const result = doubles(isTexts(values) ? values.starts.length : values.length);
    const set: ReadonlySet<Scalar> = values instanceof Float64Array ? asDoubles : asGiven;
    for (let row = 0; row < result.length; row++)
      result[row] = Number(set.has(isTexts(values) ? textAt(values, row) : values[row]!));
    return result;
  };
}

/** `a` in the flagged rows, and `b` in the others. */
export function choose(flags: Uint8Array, a: Vector, b: Vector): Vector {
  const values = chooseValues(flags, a.values, b.values);
  if (!a.valid && !b.valid) return { values, valid: undefined };
  const valid = uninitialized(Uint8Array, flags.length);
  for (let row = 0; row < valid.length; row++) {
    const chosen = flags[row] === 1 ? a.valid : b.valid;
    valid[row] = chosen ? chosen[row]! : 1;
  }
  return { values, valid };
}

function chooseValues(flags: Uint8Array, a: Values, b: Values): Values {
  if (isTexts(a)) return chooseTexts(flags, a, b as Texts);
  if (a instanceof Float64Array && b instanceof Float64Array) {
    const result = doubles(flags.length);
    for (let row = 0; row < result.length; row++) result[row] = flags[row] === 1 ? a[row]! : b[row]!;
    return result;
  }
  const [x, y] = [asBigints(a), asBigints(b as Integers)];
  const areLongs = !Array.isArray(x) && !Array.isArray(y);
  const result = areLongs ? uninitialized(BigInt64Array, flags.length) : new Array<bigint>(flags.length);
  for (let row = 0; row < flags.length; row++) result[row] = flags[row] === 1 ? x[row]! : y[row]!;
  return result;
}

function chooseTexts(flags: Uint8Array, a: Texts, b: Texts): Texts {
  const shift = a.bytes === b.bytes ? 0 : a.bytes.length;
  checkOffset(shift + b.bytes.length);
  const [starts, ends] = [uninitialized(Int32Array, flags.length), uninitialized(Int32Array, flags.length)];
  for (let row = 0; row < flags.length; row++) {
    starts[row] = flags[row] === 1 ? a.starts[row]! : b.starts[row]! + shift;
    ends[row] = flags[row] === 1 ? a.ends[row]! : b.ends[row]! + shift;
  }
  return { bytes: shift === 0 ? b.bytes : concatBytes([a.bytes, b.bytes]), starts, ends };
}
