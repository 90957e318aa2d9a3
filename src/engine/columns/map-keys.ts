import { type DataType, familyOf, shapeOf } from "../types/data-type.js";
import { bytesColumn, type BytesColumn, type Column, isNullAt, type ListColumn, type StructColumn } from "./column.js";
import { rowComparator } from "./compare.js";
import { allRows } from "./take.js";

/** A map of text, such as the labels of a Warp 10 series, is the one nested type that can be a key. */
export function isMapOfText(type: DataType): boolean {
  const shape = shapeOf(type);
  return shape.family === "map" && familyOf(shape.key) === "string" && familyOf(shape.value) === "string";
}

/** Maps of text as bytes that are equal exactly where the entries are, in whatever order. */
export function mapsAsBytes({ length, offsets, items, valid }: ListColumn): BytesColumn {
  const ends = new Int32Array(length + 1);
  if (offsets[length] === offsets[0]) return bytesColumn(ends, new Uint8Array(0), valid);
  // The names of the entries, and their values.
  const sides = (items as StructColumn).children;
  const byName = rowComparator(sides[0]!, "string");
  const textBytes = (side: Column): number =>
    side.kind === "bytes" ? side.offsets[offsets[length]!]! - side.offsets[offsets[0]!]! : 0;
  const bytes = Buffer.alloc(8 * (offsets[length]! - offsets[0]!) + textBytes(sides[0]!) + textBytes(sides[1]!));
  const order = allRows(offsets[length]!).slice();
  let at = 0;
  for (let row = 0; row < length; row++) {
    const [start, end] = [offsets[row]!, offsets[row + 1]!];
    // Most maps are sorted already.
    let ascending = start + 1;
    while (ascending < end && byName(ascending - 1, ascending) < 0) ascending++;
    if (ascending < end) order.subarray(start, end).sort(byName);
    // Each text has its length before it, and a null has −1.
    for (let item = start; item < end; item++) {
      for (const side of sides) {
        if (isNullAt(side, order[item]!)) {
          at = bytes.writeInt32LE(-1, at);
          continue;
        }
        const { offsets: textOffsets, bytes: text } = side as BytesColumn;
        const [from, to] = [textOffsets[order[item]!]!, textOffsets[order[item]! + 1]!];
        at = bytes.writeInt32LE(to - from, at);
        for (let index = from; index < to; index++) bytes[at++] = text[index]!;
      }
    }
    ends[row + 1] = at;
  }
  return bytesColumn(ends, bytes, valid);
}
