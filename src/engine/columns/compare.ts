import { type DataType, isFloating, shapeOf } from "../types/data-type.js";
import { type BytesColumn, type Column, type FixedColumn, isNullAt, viewOf } from "./column.js";
import { toDoubles } from "./numbers.js";

type RowComparator = (a: number, b: number) => number;

export function isOrdered(type: DataType): boolean {
  return !["array", "map", "struct", "calendarInterval"].includes(shapeOf(type).family);
}

/** Orders the rows of a column as Spark does: nulls first, NaN last, text by its bytes. */
export function rowComparator(column: Column, type: DataType): RowComparator {
  if (column.kind === "nulls") return () => 0;
  let compare: RowComparator;
  if (column.kind === "bytes") compare = bytesComparator(column);
  else if (isFloating(type)) compare = doubleComparator(toDoubles(column, type));
  else compare = integerComparator(column as FixedColumn);
  if (!column.valid) return compare;
  return (a, b) => (isNullAt(column, a) || isNullAt(column, b) ? column.valid![a]! - column.valid![b]! : compare(a, b));
}

function bytesComparator({ offsets, bytes }: BytesColumn): RowComparator {
  return (a, b) => {
    let [i, j] = [offsets[a]!, offsets[b]!];
    for (; i < offsets[a + 1]! && j < offsets[b + 1]!; i++, j++)
      if (bytes[i] !== bytes[j]) return bytes[i]! - bytes[j]!;
    return offsets[a + 1]! - i - (offsets[b + 1]! - j);
  };
}

function doubleComparator(values: Float64Array): RowComparator {
  return (a, b) => {
    const [x, y] = [values[a]!, values[b]!];
    if (x < y) return -1;
    if (x > y) return 1;
    return Number(Number.isNaN(x)) - Number(Number.isNaN(y));
  };
}

/** For two's complement integers of any width: the top byte has the sign. */
function integerComparator(column: FixedColumn): RowComparator {
  const { width, bytes } = column;
  if (width % 4 === 0) return wordComparator(viewOf(column, Int32Array), width / 4);
  const signed = viewOf(column, Int8Array);
  return (a, b) => {
    let order = signed[a * width + width - 1]! - signed[b * width + width - 1]!;
    for (let k = width - 2; order === 0 && k >= 0; k--) order = bytes[a * width + k]! - bytes[b * width + k]!;
    return order;
  };
}

/** The same, four bytes at a time. */
function wordComparator(words: Int32Array, stride: number): RowComparator {
  return (a, b) => {
    let order = words[a * stride + stride - 1]! - words[b * stride + stride - 1]!;
    for (let k = stride - 2; order === 0 && k >= 0; k--)
      order = (words[a * stride + k]! >>> 0) - (words[b * stride + k]! >>> 0);
    return order;
  };
}
