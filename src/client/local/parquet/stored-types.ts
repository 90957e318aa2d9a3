// What a Parquet schema holds, in Spark's types. The bridge's `ParquetFooter` has the same rules.
import type { SchemaElement, SchemaTree } from "hyparquet";
import {
  arrayOf,
  type DataType,
  familyOf,
  field,
  type Field,
  mapOf,
  shapeOf,
  structOf,
  typeText,
} from "../../../engine/types/data-type.js";

export type Stored =
  | Leaf
  | { readonly kind: "list"; readonly element: Stored }
  | { readonly kind: "map"; readonly key: Stored; readonly value: Stored }
  | { readonly kind: "struct"; readonly fields: readonly StoredField[] };

export interface StoredField {
  readonly name: string;
  readonly stored: Stored;
}

export interface Leaf {
  readonly kind: "leaf";
  /** Its number in the file. */
  readonly id: number;
  /** The type of Spark's that holds its values, if there is one. */
  readonly type: DataType | undefined;
  /** Its type, for messages. */
  readonly text: string;
  readonly isUnsigned?: boolean;
  readonly stamp?: Stamp | undefined;
  /** Where Arrow has stored a duration as plain integers. */
  readonly durationUnit?: string | undefined;
}

/** How a column holds times. */
export interface Stamp {
  readonly unit: string;
  /** Undefined where the file does not say. */
  readonly isWallClock: boolean | undefined;
  /** Parquet's TIMESTAMP; a plain integer whose unit is in our metadata; or INT96. */
  readonly form: "annotated" | "marked" | "int96";
  /** For INT96: whether it may have digits past the microsecond. */
  readonly mayBeFiner?: boolean;
}

/** What the rest of the footer says of a column that is one leaf, and of any INT96. */
export interface Notes {
  readonly int96: Stamp;
  readonly marked?: Stamp | undefined;
  readonly durationUnit?: string | undefined;
}

const UNITS = { MILLIS: "ms", MICROS: "us", NANOS: "ns" } as const;
const INTEGERS: Readonly<Record<number, DataType>> = { 8: "byte", 16: "short", 32: "integer", 64: "long" };
const PLAIN_TYPES: Readonly<Record<string, DataType>> = {
  BOOLEAN: "boolean",
  INT32: "integer",
  INT64: "long",
  FLOAT: "float",
  DOUBLE: "double",
};
const MOST_DIGITS = 38;

/** A top-level column, whose first leaf has the number `firstId`. It follows the format's rules for older lists. */
export function storedColumn(column: SchemaTree, firstId: number, notes: Notes): Stored {
  let nextId = firstId;
  const of = (node: SchemaTree): Stored =>
    node.element.repetition_type === "REPEATED" ? { kind: "list", element: single(node) } : single(node);

  function single({ element, children }: SchemaTree): Stored {
    if (children.length === 0) return leafOf(element, element.type ? nextId++ : -1, notes);
    const annotation = element.logical_type?.type ?? element.converted_type;
    const repeated = children[0]!;
    if (annotation === "LIST") {
      const isNamedAsElement = ["array", `${element.name}_tuple`].includes(repeated.element.name);
      const isElement = repeated.children.length !== 1 || isNamedAsElement;
      return { kind: "list", element: isElement ? single(repeated) : of(repeated.children[0]!) };
    }
    if (annotation?.startsWith("MAP") && repeated.children.length === 2)
      return { kind: "map", key: of(repeated.children[0]!), value: of(repeated.children[1]!) };
    return { kind: "struct", fields: children.map((child) => ({ name: child.element.name, stored: of(child) })) };
  }
  return of(column);
}

function leafOf(element: SchemaElement, id: number, notes: Notes): Leaf {
  const leaf = (type: DataType | undefined, text: string, more: Partial<Leaf> = {}): Leaf => {
    return { kind: "leaf", id, type, text, ...more };
  };
  const { type: physical, logical_type: logical, converted_type: converted = "" } = element;
  if (physical === undefined) return leaf(undefined, "of an empty group");
  if (physical === "INT96") return leaf("timestamp", `INT96${zoneText(notes.int96)}`, { stamp: notes.int96 });

  const stamp = annotatedStamp(element);
  if (stamp) {
    const type = stamp.unit === "ns" ? "long" : stamp.isWallClock ? "timestamp_ntz" : "timestamp";
    return leaf(type, `a timestamp of ${stamp.unit}${zoneText(stamp)}`, { stamp });
  }
  const decimal = decimalOf(element);
  if (decimal) {
    const parameters = `(${decimal.precision},${decimal.scale})`;
    return leaf(decimal.precision <= MOST_DIGITS ? `decimal${parameters}` : undefined, `DECIMAL${parameters}`);
  }
  const [, unsigned, width] = /^(U?)INT_(\d+)$/.exec(converted) ?? [];
  const bits = logical?.type === "INTEGER" ? logical.bitWidth : Number(width);
  if (logical?.type === "INTEGER" ? !logical.isSigned : unsigned)
    return leaf(INTEGERS[2 * bits] ?? "decimal(20,0)", `UINT${bits}`, { isUnsigned: true });
  if (bits < 32) return leaf(INTEGERS[bits], `INT${bits}`);

  // A column of only nulls has the annotation NULL, and Spark goes by its physical type.
  const annotation = bits || logical?.type === "NULL" ? "" : (logical?.type ?? converted);
  if (annotation === "DATE") return leaf("date", annotation);
  if (["STRING", "UTF8", "ENUM", "JSON"].includes(annotation)) return leaf("string", "STRING");
  if (annotation !== "") return leaf(annotation === "BSON" ? "binary" : undefined, annotation);
  const { marked, durationUnit } = physical === "INT64" ? notes : ({} as Partial<Notes>);
  if (marked) return leaf("long", `a long of ${marked.unit}${zoneText(marked)}`, { stamp: marked });
  return leaf(PLAIN_TYPES[physical] ?? "binary", durationUnit ? `a duration of ${durationUnit}` : physical, {
    durationUnit,
  });
}

function annotatedStamp({ logical_type: logical, converted_type: converted }: SchemaElement): Stamp | undefined {
  if (logical?.type === "TIMESTAMP")
    return { unit: UNITS[logical.unit], isWallClock: !logical.isAdjustedToUTC, form: "annotated" };
  if (converted !== "TIMESTAMP_MILLIS" && converted !== "TIMESTAMP_MICROS") return undefined;
  return { unit: converted === "TIMESTAMP_MILLIS" ? "ms" : "us", isWallClock: false, form: "annotated" };
}

export function decimalOf(element: SchemaElement): { precision: number; scale: number } | undefined {
  if (element.logical_type?.type === "DECIMAL") return element.logical_type;
  return element.converted_type === "DECIMAL"
    ? { precision: element.precision!, scale: element.scale ?? 0 }
    : undefined;
}

function zoneText({ isWallClock }: Stamp): string {
  return isWallClock === undefined ? "" : isWallClock ? " without a zone" : " in UTC";
}

export function leavesOf(stored: Stored): Leaf[] {
  if (stored.kind === "leaf") return [stored];
  if (stored.kind === "struct") return stored.fields.flatMap((inner) => leavesOf(inner.stored));
  return stored.kind === "list" ? leavesOf(stored.element) : [...leavesOf(stored.key), ...leavesOf(stored.value)];
}

/** As in Spark, a name finds a column that differs only in case. */
export function findNamed<Named extends { readonly name: string }>(
  all: readonly Named[],
  name: string,
): Named | undefined {
  return all.find((each) => each.name === name) ?? all.find((each) => each.name.toLowerCase() === name.toLowerCase());
}

/**
 * A column in a table's schema. `said` is what the schema that Spark left in the footer has. Other tools copy that
 * schema even as they change the columns, so it counts only where it agrees with the file.
 */
export function fieldOf({ name, stored }: StoredField, said: Field | undefined): Field {
  const type = typeOf(stored, said?.type);
  return field(name, type, said && typeText(said.type) === typeText(type) ? said.metadata : {});
}

function typeOf(stored: Stored, said: DataType | undefined): DataType {
  const shape = said === undefined ? undefined : shapeOf(said);
  if (stored.kind === "list")
    return arrayOf(typeOf(stored.element, shape?.family === "array" ? shape.element : undefined));
  if (stored.kind === "map") {
    const { key, value } = shape?.family === "map" ? shape : { key: undefined, value: undefined };
    return mapOf(typeOf(stored.key, key), typeOf(stored.value, value));
  }
  if (stored.kind === "struct") {
    // A variant and a user's type are stored as structs.
    if (shape?.family === "struct" && (typeof said === "string" || said!.type === "udt")) return said!;
    const fields = shape?.family === "struct" ? shape.fields : [];
    return structOf(stored.fields.map((inner) => fieldOf(inner, findNamed(fields, inner.name))));
  }
  const natural = stored.type ?? "binary";
  // Spark's schema rightly says more where it has an interval, a collation or text in bare bytes.
  const saysMore = said !== undefined && storageOf(said) === storageOf(natural) && said !== "binary" && !stored.stamp;
  return saysMore && /^(string|\w+Interval)$/.test(familyOf(said)) ? said : natural;
}

/** Equal for two types whose values have the same bytes and the same meaning as numbers. */
export function storageOf(type: DataType): string {
  const family = familyOf(type);
  if (family === "string") return "binary";
  if (family === "dayTimeInterval") return "long";
  if (family === "yearMonthInterval") return "integer";
  return family === "timestamp_ntz" ? "timestamp" : family === "decimal" ? typeText(type) : family;
}
