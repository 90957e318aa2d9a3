import { uninitialized, zeros } from "./arena.js";
import {
  bytesColumn,
  type BytesColumn,
  type Column,
  fixedColumn,
  type FixedColumn,
  listColumn,
  type ListColumn,
  nullColumn,
  structColumn,
  viewOf,
} from "./column.js";
import { checkOffset } from "./offsets.js";
import { dictionaryColumn } from "./dictionary-encoded.js";

/** Copies the given rows, in the given order. The null index, -1, gives a null. */
export function takeColumn(column: Column, rows: Int32Array, noNullIndex = !hasNullIndex(rows)): Column {
  if (column.kind === "nulls" || column.length === 0) return nullColumn(rows.length);
  const valid = noNullIndex && !column.valid ? undefined : takeValidity(column.valid, rows);
  switch (column.kind) {
    case "fixed":
      return fixedColumn(takeFixed(column, rows, noNullIndex), valid, column.width);
    case "bytes":
      return column.dictionary
        ? dictionaryColumn(takeInts(column.dictionary.indices, rows, noNullIndex), column.dictionary.entries, valid)
        : takeBytes(column, rows, valid);
    case "list":
      return takeLists(column, rows, valid);
    case "struct": {
      // The children of a null struct are never read, but some, such as a map's keys, must not be null. They get row 0.
      const present = valid ? rows.map((row) => Math.max(row, 0)) : rows;
      const children = column.children.map((child) => takeColumn(child, present));
      return structColumn(rows.length, children, valid);
    }
  }
}

/** Whether any row is -1. This is several times quicker than `includes`. */
export function hasNullIndex(rows: Int32Array): boolean {
  let signs = 0;
  for (let i = 0; i < rows.length; i++) signs |= rows[i]!;
  return signs < 0;
}

function takeValidity(valid: Uint8Array | undefined, rows: Int32Array): Uint8Array {
  const result = zeros(Uint8Array, rows.length);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i]!;
    if (row >= 0) result[i] = valid ? valid[row]! : 1;
  }
  return result;
}

// Values move as integers, never as doubles, which may change the bits of a long that looks like a NaN.
function takeFixed(
  column: FixedColumn,
  rows: Int32Array,
  noNullIndex: boolean,
): BigInt64Array | Int32Array | Uint8Array {
  const { width, bytes } = column;
  if (width === 8) return takeLongs(viewOf(column, BigInt64Array), rows, noNullIndex);
  if (width === 4) return takeInts(viewOf(column, Int32Array), rows, noNullIndex);
  if (width === 16) return takeLongPairs(viewOf(column, BigInt64Array), rows, noNullIndex);
  if (width === 1) return takeSingleBytes(bytes, rows);
  if (width % 4 === 0) return takeWords(viewOf(column, Int32Array), width / 4, rows);
  const result = zeros(Uint8Array, rows.length * width);
  for (let i = 0; i < rows.length; i++) {
    const from = rows[i]! * width;
    if (from >= 0) for (let k = 0; k < width; k++) result[i * width + k] = bytes[from + k]!;
  }
  return result;
}

/** Unrolled, so that the processor waits for four loads at once, which more than doubles the speed. */
function takeLongs(values: BigInt64Array, rows: Int32Array, noNullIndex: boolean): BigInt64Array {
  const result = (noNullIndex ? uninitialized : zeros)(BigInt64Array, rows.length);
  let i = 0;
  const lastUnrolled = noNullIndex ? rows.length - 4 : -1;
  for (; i <= lastUnrolled; i += 4) {
    const a = values[rows[i]!]!;
    const b = values[rows[i + 1]!]!;
    const c = values[rows[i + 2]!]!;
    const d = values[rows[i + 3]!]!;
    result[i] = a;
    result[i + 1] = b;
    result[i + 2] = c;
    result[i + 3] = d;
  }
  for (; i < rows.length; i++) if (rows[i]! >= 0) result[i] = values[rows[i]!]!;
  return result;
}

/** Like `takeLongs`. The two share no loop, because V8 is several times slower where one has seen two kinds of array. */
export function takeInts(values: Int32Array, rows: Int32Array, noNullIndex: boolean): Int32Array {
  const result = (noNullIndex ? uninitialized : zeros)(Int32Array, rows.length);
  let i = 0;
  const lastUnrolled = noNullIndex ? rows.length - 4 : -1;
  for (; i <= lastUnrolled; i += 4) {
    const a = values[rows[i]!]!;
    const b = values[rows[i + 1]!]!;
    const c = values[rows[i + 2]!]!;
    const d = values[rows[i + 3]!]!;
    result[i] = a;
    result[i + 1] = b;
    result[i + 2] = c;
    result[i + 3] = d;
  }
  for (; i < rows.length; i++) if (rows[i]! >= 0) result[i] = values[rows[i]!]!;
  return result;
}

/** Decimals. Unrolled like `takeLongs`. */
function takeLongPairs(values: BigInt64Array, rows: Int32Array, noNullIndex: boolean): BigInt64Array {
  const result = (noNullIndex ? uninitialized : zeros)(BigInt64Array, 2 * rows.length);
  let i = 0;
  const lastUnrolled = noNullIndex ? rows.length - 4 : -1;
  for (; i <= lastUnrolled; i += 4) {
    const a = 2 * rows[i]!;
    const b = 2 * rows[i + 1]!;
    const c = 2 * rows[i + 2]!;
    const d = 2 * rows[i + 3]!;
    const to = 2 * i;
    result[to] = values[a]!;
    result[to + 2] = values[b]!;
    result[to + 4] = values[c]!;
    result[to + 6] = values[d]!;
    result[to + 1] = values[a + 1]!;
    result[to + 3] = values[b + 1]!;
    result[to + 5] = values[c + 1]!;
    result[to + 7] = values[d + 1]!;
  }
  for (; i < rows.length; i++) {
    const from = 2 * rows[i]!;
    if (from < 0) continue;
    result[2 * i] = values[from]!;
    result[2 * i + 1] = values[from + 1]!;
  }
  return result;
}

function takeSingleBytes(values: Uint8Array, rows: Int32Array): Uint8Array {
  const result = uninitialized(Uint8Array, rows.length);
  for (let i = 0; i < rows.length; i++) result[i] = rows[i]! < 0 ? 0 : values[rows[i]!]!;
  return result;
}

function takeWords(words: Int32Array, stride: number, rows: Int32Array): Int32Array {
  const result = zeros(Int32Array, rows.length * stride);
  for (let i = 0; i < rows.length; i++) {
    const from = rows[i]! * stride;
    if (from >= 0) for (let k = 0; k < stride; k++) result[i * stride + k] = words[from + k]!;
  }
  return result;
}

function takeOffsets(offsets: Int32Array, rows: Int32Array): Int32Array {
  const result = zeros(Int32Array, rows.length + 1);
  let total = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i]!;
    if (row >= 0) total += offsets[row + 1]! - offsets[row]!;
    result[i + 1] = total;
  }
  checkOffset(total);
  return result;
}

/** Below this length a loop is quicker than making a view to copy. */
const SHORT_VALUE = 48;

function takeBytes(column: BytesColumn, rows: Int32Array, valid: Uint8Array | undefined): Column {
  const offsets = takeOffsets(column.offsets, rows);
  const { offsets: starts, bytes: source } = column;
  const bytes = uninitialized(Uint8Array, offsets[rows.length]!);
  for (let i = 0; i < rows.length; i++) {
    const to = offsets[i]!;
    const size = offsets[i + 1]! - to;
    if (size === 0) continue;
    const from = starts[rows[i]!]!;
    if (size < SHORT_VALUE) for (let k = 0; k < size; k++) bytes[to + k] = source[from + k]!;
    else bytes.set(source.subarray(from, from + size), to);
  }
  return bytesColumn(offsets, bytes, valid);
}

function takeLists(column: ListColumn, rows: Int32Array, valid: Uint8Array | undefined): Column {
  const offsets = takeOffsets(column.offsets, rows);
  const items = new Int32Array(offsets[rows.length]!);
  for (let i = 0; i < rows.length; i++) {
    for (let to = offsets[i]!; to < offsets[i + 1]!; to++) items[to] = column.offsets[rows[i]!]! + to - offsets[i]!;
  }
  return listColumn(offsets, takeColumn(column.items, items), valid);
}

/** The numbers of the rows whose flag is set. */
export function selectionVector(flags: Uint8Array): Int32Array {
  const rows = uninitialized(Int32Array, flags.length);
  let count = 0;
  for (let row = 0; row < flags.length; row++) if (flags[row] !== 0) rows[count++] = row;
  return rows.subarray(0, count);
}

/** 0, 1, … length − 1. */
export function allRows(length: number): Int32Array {
  const rows = uninitialized(Int32Array, length);
  for (let row = 0; row < length; row++) rows[row] = row;
  return rows;
}

/** The row at each position, from the position of each row. */
export function invertPermutation(positions: Int32Array): Int32Array {
  const rows = uninitialized(Int32Array, positions.length);
  for (let row = 0; row < positions.length; row++) rows[positions[row]!] = row;
  return rows;
}
