import { type Column, isNullAt, viewOf } from "../../engine/columns/column.js";
import { toDoubles, longColumn } from "../../engine/columns/numbers.js";
import { valueReader } from "../../engine/values/read-values.js";
import { type DataType, familyOf, isFloating, isIntegral, shapeOf } from "../../engine/types/data-type.js";
import { writeLong } from "../digits.js";
import { escapeText } from "./names.js";

/** Text that grows, in ASCII. */
export class Lines {
  private bytes = Buffer.allocUnsafe(1 << 20);
  length = 0;

  add(text: string): void {
    this.reserve(text.length);
    const { bytes } = this;
    let at = this.length;
    for (let index = 0; index < text.length; index++) bytes[at++] = text.charCodeAt(index);
    this.length = at;
  }

  addLong(words: Int32Array, row: number): void {
    this.reserve(20);
    this.length = writeLong(words[2 * row]!, words[2 * row + 1]!, this.bytes, this.length);
  }

  /** Valid until more is added. */
  take(): Buffer {
    const text = this.bytes.subarray(0, this.length);
    this.length = 0;
    return text;
  }

  private reserve(count: number): void {
    if (this.length + count > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * (this.length + count));
  }
}

/** Adds a row's value, which is not null, as the server reads it. */
export type ValueWriter = (lines: Lines, row: number) => void;

export function isWritable(type: DataType): boolean {
  const shape = shapeOf(type);
  if (shape.family === "struct")
    return shape.fields.every((member) => familyOf(member.type) === member.name && isWritable(member.type));
  return isIntegral(type) || isFloating(type) || ["boolean", "string", "binary"].includes(shape.family);
}

/** Whether a row has a point: a mixed value needs one of its fields. */
export function hasValue(column: Column, row: number): boolean {
  return !isNullAt(column, row) && (column.kind !== "struct" || column.children.some((child) => !isNullAt(child, row)));
}

export function valueWriter(column: Column, type: DataType): ValueWriter {
  const shape = shapeOf(type);
  if (shape.family === "struct" && column.kind === "struct") {
    const writers = shape.fields.map((member, index) => valueWriter(column.children[index]!, member.type));
    return (lines, row) => writers[column.children.findIndex((child) => !isNullAt(child, row))]!(lines, row);
  }
  if (isIntegral(type)) {
    const words = viewOf(type === "long" ? column : longColumn(toDoubles(column, type)), Int32Array, 8);
    return (lines, row) => lines.addLong(words, row);
  }
  if (isFloating(type)) {
    const values = toDoubles(column, type);
    return (lines, row) => lines.add(doubleText(values[row]!));
  }
  const read = valueReader(column, type);
  if (shape.family === "boolean") return (lines, row) => lines.add(read(row) ? "T" : "F");
  if (shape.family === "binary")
    return (lines, row) => lines.add(`b64:${Buffer.from(read(row) as Uint8Array).toString("base64")}`);
  return (lines, row) => lines.add(`'${escapeText(read(row) as string)}'`);
}

/** Digits alone would be a long, and `-0.0` would lose its sign. */
export function doubleText(value: number): string {
  if (Object.is(value, -0)) return "-0e0";
  return Number.isInteger(value) && Math.abs(value) < 1e21 ? `${value}.0` : `${value}`;
}
