// The values of an expression while it is computed, and the way from and to columns.
import { uninitialized, zeros } from "../../columns/arena.js";
import { bytesColumn, type Column, fixedColumn, nullColumn, validityOf, viewOf } from "../../columns/column.js";
import { readDecimal, writeDecimal } from "../../columns/decimal.js";
import { toDoubles } from "../../columns/numbers.js";
import { checkOffset } from "../../columns/offsets.js";
import { familyOf, isFloating } from "../../types/data-type.js";
import type { Scalar } from "../syntax/literals.js";
import { asBigints, type Integers, isSmall, isSmallBigint } from "./integers.js";

/** Row i is `bytes[starts[i]..ends[i])`. Rows may share bytes, so dictionaries, constants and substrings copy none. */
export interface Texts {
  readonly bytes: Uint8Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/** Floating-point numbers and booleans are doubles. All else but text is `Integers`: see `Scalar`. */
export type Values = Float64Array | Integers | Texts;

/** A byte for each row, 1 or 0. Absent, it stands for 1 in every row. */
export type Flags = Uint8Array | undefined;

/** No kernel changes an operand, which may be a view of a column. A null row holds any value of the right form. */
export interface Vector {
  readonly values: Values;
  readonly valid: Flags;
}

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export function isTexts(values: Values): values is Texts {
  return "starts" in values;
}

export function doubles(length: number): Float64Array {
  return uninitialized(Float64Array, length);
}

/** Several times as fast as a typed array's own `map`. */
export function mapDoubles(values: Float64Array, map: (value: number) => number): Float64Array {
  const result = doubles(values.length);
  for (let row = 0; row < result.length; row++) result[row] = map(values[row]!);
  return result;
}

export function both(a: Flags, b: Flags): Flags {
  if (!a || !b || a === b) return a ?? b;
  const flags = uninitialized(Uint8Array, a.length);
  for (let row = 0; row < flags.length; row++) flags[row] = a[row]! & b[row]!;
  return flags;
}

export function inverted(flags: Uint8Array): Uint8Array {
  const result = uninitialized(Uint8Array, flags.length);
  for (let row = 0; row < flags.length; row++) result[row] = flags[row]! ^ 1;
  return result;
}

/** The rows in which a boolean is this, and not null. */
export function rowsThatAre(truth: boolean, vector: Vector): Uint8Array {
  const values = vector.values as Float64Array;
  const flags = uninitialized(Uint8Array, values.length);
  const flip = truth ? 0 : 1;
  for (let row = 0; row < flags.length; row++) flags[row] = values[row]! ^ flip;
  return both(flags, vector.valid)!;
}

export function repeated(value: Scalar, length: number): Values {
  if (typeof value === "string") {
    const bytes = encoder.encode(value);
    return { bytes, starts: zeros(Int32Array, length), ends: uninitialized(Int32Array, length).fill(bytes.length) };
  }
  if (typeof value === "number" || isSmallBigint(value)) return doubles(length).fill(Number(value));
  if (BigInt.asIntN(64, value) === value) return uninitialized(BigInt64Array, length).fill(value);
  return new Array<bigint>(length).fill(value);
}

export function nulls(type: string, length: number): Vector {
  return { values: repeated(type === "string" ? "" : 0, length), valid: zeros(Uint8Array, length) };
}

export function textAt({ bytes, starts, ends }: Texts, row: number): string {
  return decoder.decode(bytes.subarray(starts[row], ends[row]));
}

export function scalarAt(values: Values, type: string, row: number): Scalar {
  if (isTexts(values)) return textAt(values, row);
  return isFloating(type) || type === "boolean" ? values[row]! : BigInt(values[row]!);
}

/** The inverse of `scalarAt`. */
export function valuesOf(scalars: readonly Scalar[], type: string): Values {
  if (type !== "string") {
    const fitsDoubles = scalars.every((value) => typeof value !== "bigint" || isSmallBigint(value));
    return fitsDoubles ? Float64Array.from(scalars, Number) : scalars.map(BigInt);
  }
  const texts = scalars as readonly string[];
  // A UTF-16 code unit takes three bytes at most.
  const bytes = new Uint8Array(texts.reduce((sum, text) => sum + 3 * text.length, 0));
  const offsets = new Int32Array(texts.length + 1);
  texts.forEach((text, row) => {
    const end = offsets[row]! + encoder.encodeInto(text, bytes.subarray(offsets[row])).written;
    checkOffset(end);
    offsets[row + 1] = end;
  });
  return textsBetween(offsets, bytes);
}

export function textsBetween(offsets: Int32Array, bytes: Uint8Array): Texts {
  return { bytes, starts: offsets.subarray(0, -1), ends: offsets.subarray(1) };
}

export function vectorOf(column: Column, type: string): Vector {
  if (column.kind === "nulls") return nulls(type, column.length);
  return { values: storedValues(column, type), valid: validityOf(column) };
}

function storedValues(column: Column, type: string): Values {
  if (column.kind === "bytes") {
    if (!column.dictionary) return textsBetween(column.offsets, column.bytes);
    const { indices, entries } = column.dictionary;
    const { offsets, bytes } = entries;
    const [starts, ends] = [uninitialized(Int32Array, indices.length), uninitialized(Int32Array, indices.length)];
    for (let row = 0; row < indices.length; row++) {
      starts[row] = offsets[indices[row]!]!;
      ends[row] = offsets[indices[row]! + 1]!;
    }
    return { bytes, starts, ends };
  }
  const withoutNulls = { ...column, valid: undefined };
  if (isFloating(type)) return toDoubles(withoutNulls, type);
  if (type === "boolean") return toDoubles(withoutNulls, "byte");
  const stored = storageOf(type);
  const numbers = toDoubles(withoutNulls, stored);
  if (isSmall(numbers)) return numbers;
  const longs = viewOf(column, BigInt64Array);
  return stored === "long" ? longs : Array.from(numbers, (_, row) => readDecimal(longs, row));
}

/** The type of integer that holds the values of an exact type. */
export function storageOf(type: string): string {
  if (type === "date") return "integer";
  if (familyOf(type) === "decimal") return "decimal(38,0)";
  return type === "byte" || type === "short" || type === "integer" ? type : "long";
}

export function columnOf({ values, valid }: Vector, type: string): Column {
  if (isTexts(values)) return textColumn(values, valid);
  if (type === "void") return nullColumn(values.length);
  if (type === "double") return fixedColumn(values as Float64Array, valid);
  if (type === "float") return fixedColumn(new Float32Array(values as Float64Array), valid);
  const stored = type === "boolean" ? "byte" : storageOf(type);
  if (stored === "long") {
    const longs = asBigints(values);
    return fixedColumn(Array.isArray(longs) ? BigInt64Array.from(longs) : longs, valid);
  }
  if (familyOf(stored) === "decimal") return fixedColumn(decimalHalves(asBigints(values)), valid, 16);
  const Kind = stored === "byte" ? Int8Array : stored === "short" ? Int16Array : Int32Array;
  return fixedColumn(new Kind(values instanceof Float64Array ? values : Array.from(values, Number)), valid);
}

function decimalHalves(values: BigInt64Array | bigint[]): BigInt64Array {
  const halves = uninitialized(BigInt64Array, 2 * values.length);
  if (Array.isArray(values)) {
    values.forEach((value, row) => writeDecimal(halves, row, value));
    return halves;
  }
  for (let row = 0; row < values.length; row++) {
    halves[2 * row] = values[row]!;
    halves[2 * row + 1] = values[row]! < 0n ? -1n : 0n;
  }
  return halves;
}

function textColumn(texts: Texts, valid: Flags): Column {
  const { offsets, bytes } = joinTexts([texts], valid);
  return bytesColumn(offsets, bytes, valid);
}

/** For each row, the parts one after the other. A row that is not flagged is empty. */
export function joinTexts(parts: readonly Texts[], flags: Flags): { offsets: Int32Array; bytes: Uint8Array } {
  const { length } = parts[0]!.starts;
  const offsets = zeros(Int32Array, length + 1);
  let total = 0;
  for (let row = 0; row < length; row++) {
    if (!flags || flags[row] === 1) for (const { starts, ends } of parts) total += ends[row]! - starts[row]!;
    offsets[row + 1] = total;
  }
  checkOffset(total);
  const joined = uninitialized(Uint8Array, total);
  for (let row = 0, to = 0; row < length; row++) {
    if (flags && flags[row] === 0) continue;
    for (const { bytes, starts, ends } of parts)
      for (let from = starts[row]!, end = ends[row]!; from < end; from++) joined[to++] = bytes[from]!;
  }
  return { offsets, bytes: joined };
}
