import { isCastable } from "../values/cast.js";
import type { Key } from "../columns/keys.js";
import { isMapOfText } from "../columns/map-keys.js";
import { quote, SparkflintError } from "../errors.js";
import {
  type DataType,
  type Family,
  familyOf,
  field,
  type Field,
  isIntegral,
  isNumeric,
  typeText,
} from "../types/data-type.js";
import { columnIndex, type Schema, timeField } from "../types/schema.js";
import { decorationOf, SOME_NUMBERS_KEY } from "../values/decorated-numbers.js";
import { NumbersAsText } from "../values/numbers-as-text.js";
import { callWith, msg, option, type Wording } from "../wording.js";

/** A column of a series, with the type that its values have inside the engine. */
export interface InputColumn {
  readonly name: string;
  readonly index: number;
  readonly type: DataType;
  readonly metadata: Field["metadata"];
}

export function inputColumn(series: Schema, name: string, role: Wording): InputColumn {
  const index = columnIndex(series, name, role);
  const { type, metadata } = index === 0 ? timeField(true) : series[index]!;
  return { name, index, type, metadata };
}

export function numericColumn(series: Schema, name: string, role: Wording): InputColumn {
  const column = inputColumn(series, name, role);
  if (isNumeric(column.type) || column.type === "void") return column;
  throw notNumeric(series[column.index]!, msg`${role} needs numbers`);
}

const TIME_FAMILIES: readonly Family[] = [
  "date",
  "timestamp",
  "timestamp_ntz",
  "timeOfDay",
  "dayTimeInterval",
  "yearMonthInterval",
];

/** A column that has a least and a greatest value. */
export function orderedColumn(series: Schema, name: string, role: Wording): InputColumn {
  const column = inputColumn(series, name, role);
  if (isNumeric(column.type) || column.type === "void" || TIME_FAMILIES.includes(familyOf(column.type))) return column;
  throw notNumeric(series[column.index]!, msg`${role} needs numbers, dates, times or intervals`);
}

function notNumeric(column: Field, need: Wording): SparkflintError {
  const message = msg`${need}, but ${quote(column.name)} has the type ${typeText(column.type)}. ${wayToNumbers(column)}.`;
  return decorationOf(column) ? new NumbersAsText(message, column) : new SparkflintError("TYPE_MISMATCH", message);
}

function wayToNumbers({ name, type, metadata }: Field): Wording {
  if (type === "string" && SOME_NUMBERS_KEY in metadata)
    return msg`It has both numbers and words. To make the words null, read the file with ${option("types", { [name]: "double" })} and ${option("invalidCells", "null")}`;
  if (isCastable(type, "double")) return msg`Convert it first: ${castCall(name, "double")}`;
  if (isCastable(type, "timestamp"))
    return msg`Convert it to seconds since 1970 first: ${castCall(name, "timestamp")}, then ${castCall(name, "double")}`;
  return `Compute a number from it first: ${addColumnsCall(name, "double")}`;
}

function castCall(name: string, to: DataType): Wording {
  return callWith("cast", "types", { [name]: typeText(to) });
}

/** The way to a type that no cast leads to. */
export function addColumnsCall(name: string, to: DataType): string {
  return `addColumns({ ${quote(name)}: [${quote(typeText(to))}, (row) => …] })`;
}

export function columnIndices(columns: readonly { readonly index: number }[]): number[] {
  return columns.map(({ index }) => index);
}

export function keyColumns(series: Schema, names: readonly string[], role: Wording): InputColumn[] {
  return names.map((name) => {
    const column = inputColumn(series, name, role);
    const nested = ["array", "map", "struct"].includes(familyOf(column.type)) && !isMapOfText(column.type);
    // Keys are compared by their bytes, which is not what a collation means.
    const collated = "__COLLATIONS" in column.metadata;
    if (!nested && !collated) return column;
    const kind = collated ? "collated text" : `a ${typeText(column.type)}`;
    const cure = "Use plain columns of text, numbers, booleans, dates or times, or maps of text.";
    throw new SparkflintError("TYPE_MISMATCH", msg`${role} cannot be ${quote(name)}, which is ${kind}. ${cure}`);
  });
}

/** The key of each side of a join, whose types must be comparable. */
export function joinKeyColumns(left: Schema, right: Schema, names: readonly string[], operator: string): [Key, Key] {
  const keys: [Key, Key] = [
    keyColumns(left, names, `${operator}'s key on the left side`),
    keyColumns(right, names, `${operator}'s key on the right side`),
  ];
  names.forEach((name, part) => {
    const [a, b] = [keys[0][part]!.type, keys[1][part]!.type];
    if (familyOf(a) === familyOf(b) || (isNumeric(a) && isNumeric(b)) || a === "void" || b === "void") return;
    const cause = `${operator}'s key ${quote(name)} is ${typeText(a)} on the left side and ${typeText(b)} on the right`;
    // Every whole number has a text, but not every text a number.
    const [side, from, to] = isIntegral(a) && b === "string" ? ["left", a, b] : ["right", b, a];
    const conversion = isCastable(from, to) ? castCall(name, to) : addColumnsCall(name, to);
    throw new SparkflintError(
      "TYPE_MISMATCH",
      msg`${cause}, so no row could match. Convert the ${side} side: ${conversion}.`,
    );
  });
  return keys;
}

/** A column that holds values of an input column. */
export function fieldLike({ type, metadata }: InputColumn, name: string): Field {
  return field(name, type, metadata);
}
