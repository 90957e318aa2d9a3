import type { Key } from "../columns/keys.js";
import { quote, SparkflintError } from "../errors.js";
import { type DataType, familyOf, field, type Field, isNumeric, typeText } from "../types/data-type.js";
import { columnIndex, heldSchema, type Schema } from "../types/schema.js";

/** A column of a series, with the type that its values have inside the engine. */
export interface InputColumn {
  readonly name: string;
  readonly index: number;
  readonly type: DataType;
  readonly metadata: Field["metadata"];
}

export function inputColumn(series: Schema, name: string, role: string): InputColumn {
  const index = columnIndex(series, name, role);
  const { type, metadata } = heldSchema(series)[index]!;
  return { name, index, type, metadata };
}

export function numericColumn(series: Schema, name: string, role: string): InputColumn {
  const column = inputColumn(series, name, role);
  if (isNumeric(column.type) || column.type === "void") return column;
  throw new SparkflintError(
    "TYPE_MISMATCH",
    `${role} needs numbers, but ${quote(name)} has the type ${typeText(column.type)}. ` +
      `Convert it first: cast({ ${quote(name)}: "double" }).`,
  );
}

export function indicesOf(columns: readonly { readonly index: number }[]): number[] {
  return columns.map(({ index }) => index);
}

export function keyOf(series: Schema, names: readonly string[], role: string): InputColumn[] {
  return names.map((name) => {
    const column = inputColumn(series, name, role);
    const nested = ["array", "map", "struct"].includes(familyOf(column.type));
    // Keys are compared by their bytes, which is not what a collation means.
    const collated = "__COLLATIONS" in column.metadata;
    if (!nested && !collated) return column;
    throw new SparkflintError(
      "TYPE_MISMATCH",
      `${role} cannot be ${quote(name)}, which is ${collated ? "collated text" : `a ${typeText(column.type)}`}. ` +
        "Use plain columns of text, numbers, booleans, dates or times.",
    );
  });
}

/** The key of each side of a join, whose types must be comparable. */
export function joinKeysOf(left: Schema, right: Schema, names: readonly string[], operator: string): [Key, Key] {
  const keys: [Key, Key] = [
    keyOf(left, names, `${operator}'s key on the left side`),
    keyOf(right, names, `${operator}'s key on the right side`),
  ];
  names.forEach((name, part) => {
    const [a, b] = [keys[0][part]!.type, keys[1][part]!.type];
    if (familyOf(a) === familyOf(b) || (isNumeric(a) && isNumeric(b)) || a === "void" || b === "void") return;
    throw new SparkflintError(
      "TYPE_MISMATCH",
      `${operator}'s key ${quote(name)} is ${typeText(a)} on the left side and ${typeText(b)} on the right, ` +
        `so no row could match. Convert one side: cast({ ${quote(name)}: "${typeText(a)}" }).`,
    );
  });
  return keys;
}

/** A column that holds values of an input column. */
export function fieldLike({ type, metadata }: InputColumn, name: string): Field {
  return field(name, type, metadata);
}
