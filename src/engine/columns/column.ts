import { dictionaryColumn } from "./dictionary-encoded.js";

/**
 * Columns are Arrow's buffers by layout alone; a schema gives them their meaning. They differ from Arrow in holding
 * a byte per row for validity and for booleans, which makes every slice a view.
 */
export type Column = FixedColumn | BytesColumn | ListColumn | StructColumn | NullColumn;

interface Rows {
  readonly length: number;
  /** The validity: 1 for a value and 0 for a null; absent where no row is null. */
  readonly valid: Uint8Array | undefined;
}

export interface FixedColumn extends Rows {
  readonly kind: "fixed";
  readonly width: number;
  /** Aligned, so that it can be viewed as the type that it holds. */
  readonly bytes: Uint8Array;
}

export interface BytesColumn extends Rows {
  readonly kind: "bytes";
  /** Row i is `bytes[offsets[i]..offsets[i + 1])`. The first offset need not be 0. */
  readonly offsets: Int32Array;
  readonly bytes: Uint8Array;
  /** Present in a dictionary-encoded column. Prefer it: reading `offsets` or `bytes` then decodes the whole column. */
  readonly dictionary?: DictionaryEncoding;
}

/** Row i is `entries[indices[i]]`. Every index is in bounds, also in a null row, and no entry is null. */
export interface DictionaryEncoding {
  readonly indices: Int32Array;
  readonly entries: BytesColumn;
}

export interface ListColumn extends Rows {
  readonly kind: "list";
  readonly offsets: Int32Array;
  readonly items: Column;
}

export interface StructColumn extends Rows {
  readonly kind: "struct";
  readonly children: readonly Column[];
}

/** All null, of any type, at no cost. It also stands in for a column that the query never reads. */
interface NullColumn extends Rows {
  readonly kind: "nulls";
}

type Values = Uint8Array | Int8Array | Int16Array | Int32Array | BigInt64Array | Float32Array | Float64Array;

export interface ViewConstructor<View> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): View;
  readonly BYTES_PER_ELEMENT: number;
}

/** A view of `values`, not a copy. */
export function fixedColumn(values: Values, valid?: Uint8Array, width: number = values.BYTES_PER_ELEMENT): FixedColumn {
  const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  return { kind: "fixed", length: bytes.length / width, valid, width, bytes };
}

export function bytesColumn(offsets: Int32Array, bytes: Uint8Array, valid?: Uint8Array): BytesColumn {
  return { kind: "bytes", length: offsets.length - 1, valid, offsets, bytes };
}

export function listColumn(offsets: Int32Array, items: Column, valid?: Uint8Array): ListColumn {
  return { kind: "list", length: offsets.length - 1, valid, offsets, items };
}

export function structColumn(length: number, children: readonly Column[], valid?: Uint8Array): StructColumn {
  return { kind: "struct", length, valid, children };
}

export function nullColumn(length: number): NullColumn {
  return { kind: "nulls", length, valid: undefined };
}

/** A fixed column's values, as a view. For a column of nulls it makes zeros. */
export function viewOf<View>(
  column: Column,
  View: ViewConstructor<View>,
  width: number = View.BYTES_PER_ELEMENT,
): View {
  const bytes = column.kind === "nulls" ? new Uint8Array(column.length * width) : (column as FixedColumn).bytes;
  return new View(bytes.buffer, bytes.byteOffset, bytes.byteLength / View.BYTES_PER_ELEMENT);
}

/** The column's validity; absent where no row is null. */
export function validityOf(column: Column): Uint8Array | undefined {
  return column.kind === "nulls" ? new Uint8Array(column.length) : column.valid;
}

export function isNullAt(column: Column, row: number): boolean {
  return column.kind === "nulls" || column.valid?.[row] === 0;
}

/** Rows [start, end), as a view. */
export function sliceColumn(column: Column, start: number, end: number): Column {
  if (start === 0 && end === column.length) return column;
  const valid = column.valid?.subarray(start, end);
  switch (column.kind) {
    case "fixed":
      return fixedColumn(column.bytes.subarray(start * column.width, end * column.width), valid, column.width);
    case "bytes":
      if (column.dictionary)
        return dictionaryColumn(column.dictionary.indices.subarray(start, end), column.dictionary.entries, valid);
      return bytesColumn(column.offsets.subarray(start, end + 1), column.bytes, valid);
    case "list":
      return listColumn(column.offsets.subarray(start, end + 1), column.items, valid);
    case "struct": {
      const children = column.children.map((child) => sliceColumn(child, start, end));
      return structColumn(end - start, children, valid);
    }
    case "nulls":
      return nullColumn(end - start);
  }
}

/** The bytes that a column's rows use, as a view. */
export function usedBytes(column: BytesColumn): Uint8Array {
  return column.bytes.subarray(column.offsets[0], column.offsets[column.length]);
}

/** The items that a column's rows use, as a view. */
export function usedItems(column: ListColumn): Column {
  return sliceColumn(column.items, column.offsets[0]!, column.offsets[column.length]!);
}

/** The size of a column's values. A dictionary-encoded column counts as an estimate of its decoded size. */
export function columnBytes(column: Column): number {
  switch (column.kind) {
    case "fixed":
      return column.bytes.length;
    case "bytes":
      if (column.dictionary)
        return Math.ceil((column.length * columnBytes(column.dictionary.entries)) / column.dictionary.entries.length);
      return column.offsets.byteLength + usedBytes(column).length;
    case "list":
      return column.offsets.byteLength + columnBytes(usedItems(column));
    case "struct":
      return column.children.reduce((sum, child) => sum + columnBytes(child), 0);
    case "nulls":
      return 0;
  }
}
