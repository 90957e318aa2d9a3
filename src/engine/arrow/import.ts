import { type Data, type RecordBatch, Type } from "apache-arrow";
import { bytesColumn, type Column, fixedColumn, listColumn, nullColumn, structColumn } from "../columns/column.js";
import { checkOffset } from "../columns/offsets.js";
import type { Table } from "../columns/table.js";
import { takeColumn } from "../columns/take.js";
import { concatColumns } from "../columns/concat.js";
import { dictionaryColumn } from "../columns/dictionary-encoded.js";

/** An Arrow batch by layout alone. Values are views; validity and booleans are copied. */
export function tableFromBatch(batch: RecordBatch): Table {
  return { length: batch.numRows, columns: batch.data.children.map(columnFromData) };
}

export function columnFromData(data: Data): Column {
  const { length } = data;
  const type = data.type;
  if (length === 0 || type.typeId === Type.Null) return nullColumn(length);
  const valid = data.nullCount > 0 ? unpackBits(data.nullBitmap, data.offset, length) : undefined;
  switch (type.typeId) {
    case Type.Bool:
      return fixedColumn(unpackBits(data.values as Uint8Array, data.offset, length), valid);
    case Type.Utf8:
    case Type.Binary:
    case Type.LargeUtf8:
    case Type.LargeBinary:
      return bytesColumn(int32Offsets(data), data.values as Uint8Array, valid);
    case Type.Utf8View:
    case Type.BinaryView:
      return columnFromViews(data, valid);
    case Type.List:
    case Type.LargeList:
    case Type.Map:
      return listColumn(int32Offsets(data), columnFromData(data.children[0]!), valid);
    case Type.FixedSizeList: {
      const offsets = Int32Array.from({ length: length + 1 }, (_, row) => row * data.stride);
      return listColumn(offsets, columnFromData(data.children[0]!), valid);
    }
    case Type.Struct:
      return structColumn(length, data.children.map(columnFromData), valid);
    case Type.Dictionary: {
      const indices = data.values as ArrayLike<number | bigint>;
      const entries = concatColumns(data.dictionary!.data.map(columnFromData));
      if (indices instanceof Int32Array && entries.kind === "bytes" && !entries.valid && !entries.dictionary) {
        const given = indices.subarray(0, length);
        // Arrow allows any index under a null, and ours must be in bounds.
        const inBounds = valid ? given.map((index, row) => (valid[row] === 0 ? 0 : index)) : given;
        return dictionaryColumn(inBounds, entries, valid);
      }
      const rows = Int32Array.from({ length }, (_, row) => (valid?.[row] === 0 ? -1 : Number(indices[row])));
      return takeColumn(entries, rows);
    }
    default: {
      const { buffer, byteOffset, BYTES_PER_ELEMENT } = data.values as Uint8Array;
      const width = data.stride * BYTES_PER_ELEMENT;
      const bytes = new Uint8Array(buffer, byteOffset, length * width);
      return fixedColumn(byteOffset % 8 === 0 ? bytes : bytes.slice(), valid, width);
    }
  }
}

const VIEW_BYTES = 16;
const MOST_INLINE_BYTES = 12;

/** A view is a length, and then either the value itself, or its first four bytes, its buffer and its offset there. */
function columnFromViews({ length, values, variadicBuffers }: Data, valid: Uint8Array | undefined): Column {
  const views = values as Uint8Array;
  const words = new DataView(views.buffer, views.byteOffset, views.byteLength);
  const viewWord = (row: number, word: number): number => words.getInt32(row * VIEW_BYTES + 4 * word, true);
  const offsets = new Int32Array(length + 1);
  let total = 0;
  for (let row = 0; row < length; row++) {
    if (valid?.[row] !== 0) total += viewWord(row, 0);
    offsets[row + 1] = total;
  }
  checkOffset(total);

  const bytes = new Uint8Array(total);
  for (let row = 0; row < length; row++) {
    const size = offsets[row + 1]! - offsets[row]!;
    const isInline = size <= MOST_INLINE_BYTES;
    const source = isInline ? views : variadicBuffers[viewWord(row, 2)]!;
    const start = isInline ? row * VIEW_BYTES + 4 : viewWord(row, 3);
    bytes.set(source.subarray(start, start + size), offsets[row]);
  }
  return bytesColumn(offsets, bytes, valid);
}

function int32Offsets(data: Data): Int32Array {
  const offsets = (data.valueOffsets as Int32Array | BigInt64Array).subarray(0, data.length + 1);
  if (offsets instanceof Int32Array) return offsets;
  checkOffset(Number(offsets[data.length]));
  return Int32Array.from(offsets, Number);
}

function unpackBits(bits: Uint8Array, offset: number, length: number): Uint8Array {
  const flags = new Uint8Array(length);
  for (let row = 0; row < length; row++) flags[row] = (bits[(offset + row) >> 3]! >> ((offset + row) & 7)) & 1;
  return flags;
}
