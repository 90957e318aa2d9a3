import { dictionaryColumn } from "./dictionary-encoded.js";
import {
  bytesColumn,
  type BytesColumn,
  type Column,
  fixedColumn,
  listColumn,
  structColumn,
  usedBytes,
  usedItems,
} from "./column.js";
import { rebased } from "./offsets.js";
import type { Table } from "./table.js";

/** A table that shares no memory with the given one, nor with the arena. */
export function copyTable({ length, columns }: Table): Table {
  return { length, columns: columns.map(copyColumn) };
}

export function copyColumn(column: Column): Column {
  const valid = column.valid?.slice();
  switch (column.kind) {
    case "fixed":
      return fixedColumn(column.bytes.slice(), valid, column.width);
    case "bytes":
      if (column.dictionary)
        return dictionaryColumn(
          column.dictionary.indices.slice(),
          copyColumn(column.dictionary.entries) as BytesColumn,
          valid,
        );
      // Not with slice(), which for a Buffer gives a view.
      return bytesColumn(copyOffsets(column.offsets), new Uint8Array(usedBytes(column)), valid);
    case "list":
      return listColumn(copyOffsets(column.offsets), copyColumn(usedItems(column)), valid);
    case "struct":
      return structColumn(column.length, column.children.map(copyColumn), valid);
    case "nulls":
      return column;
  }
}

function copyOffsets(offsets: Int32Array): Int32Array {
  return offsets[0] === 0 ? offsets.slice() : rebased(offsets);
}
