import { SparkflintError } from "../errors.js";

/**
 * A column's type, in the JSON form that Spark gives its schemas, so that a type passes through unchanged.
 * Atomic types are names: `long`, `integer`, `double`, `string`, `timestamp`, `decimal(10,2)`…
 */
export type DataType =
  | string
  | { readonly type: "array"; readonly elementType: DataType; readonly containsNull: boolean }
  | {
      readonly type: "map";
      readonly keyType: DataType;
      readonly valueType: DataType;
      readonly valueContainsNull: boolean;
    }
  | { readonly type: "struct"; readonly fields: readonly Field[] }
  | { readonly type: "udt"; readonly sqlType: DataType };

export interface Field {
  readonly name: string;
  readonly type: DataType;
  readonly nullable: boolean;
  readonly metadata: Readonly<Record<string, unknown>>;
}

/** The families whose values have a fixed size, and no parameters that matter to the engine. */
const SIMPLE_FAMILIES = [
  "boolean",
  "byte",
  "short",
  "integer",
  "long",
  "float",
  "double",
  "date",
  "timestamp",
  "timestamp_ntz",
  "timeOfDay",
  "dayTimeInterval",
  "yearMonthInterval",
  "calendarInterval",
] as const;

/** A type with its parameters taken apart, and with wrappers (user-defined types, variants) reduced to their storage. */
export type Shape =
  | { readonly family: (typeof SIMPLE_FAMILIES)[number] }
  | { readonly family: "decimal"; readonly precision: number; readonly scale: number }
  | { readonly family: "string" }
  | { readonly family: "binary" }
  | { readonly family: "void" }
  | { readonly family: "array"; readonly element: DataType }
  | { readonly family: "map"; readonly key: DataType; readonly value: DataType }
  | { readonly family: "struct"; readonly fields: readonly Field[] };

export type Family = Shape["family"];

export function field(name: string, type: DataType, metadata: Field["metadata"] = {}): Field {
  return { name, type, nullable: true, metadata };
}

export function arrayOf(elementType: DataType): DataType {
  return { type: "array", elementType, containsNull: true };
}

export function mapOf(keyType: DataType, valueType: DataType): DataType {
  return { type: "map", keyType, valueType, valueContainsNull: true };
}

export function structOf(fields: readonly Field[]): DataType {
  return { type: "struct", fields };
}

export function shapeOf(type: DataType): Shape {
  if (typeof type === "string") return atomicShape(type);
  switch (type.type) {
    case "array":
      return { family: "array", element: type.elementType };
    case "map":
      return { family: "map", key: type.keyType, value: type.valueType };
    case "struct":
      return { family: "struct", fields: type.fields };
    case "udt":
      return shapeOf(type.sqlType);
  }
}

function atomicShape(name: string): Shape {
  const decimal = /^decimal\((\d+),\s*(\d+)\)$/.exec(name);
  if (decimal) return { family: "decimal", precision: Number(decimal[1]), scale: Number(decimal[2]) };
  const simple = SIMPLE_FAMILIES.find((family) => family === name);
  if (simple) return { family: simple };
  if (/^(string|char|varchar)\b/.test(name)) return { family: "string" };
  if (name === "binary" || name === "void") return { family: name };
  if (name === "variant") return { family: "struct", fields: [field("value", "binary"), field("metadata", "binary")] };
  if (name === "interval") return { family: "calendarInterval" };
  if (/^interval (year|month)/.test(name)) return { family: "yearMonthInterval" };
  if (name.startsWith("interval ")) return { family: "dayTimeInterval" };
  if (name.startsWith("time(")) return { family: "timeOfDay" };
  throw new SparkflintError("TYPE_MISMATCH", `The type ${name} is not supported. Cast the column, or leave it out.`);
}

export function familyOf(type: DataType): Family {
  return shapeOf(type).family;
}

export function isIntegral(type: DataType): boolean {
  return type === "byte" || type === "short" || type === "integer" || type === "long";
}

export function isFloating(type: DataType): boolean {
  return type === "float" || type === "double";
}

export function isNumeric(type: DataType): boolean {
  return isIntegral(type) || isFloating(type) || familyOf(type) === "decimal";
}

/** The type as Spark DDL text. */
export function typeText(type: DataType): string {
  if (typeof type === "string") return type === "integer" ? "int" : type;
  switch (type.type) {
    case "array":
      return `array<${typeText(type.elementType)}>`;
    case "map":
      return `map<${typeText(type.keyType)},${typeText(type.valueType)}>`;
    case "struct":
      return `struct<${type.fields.map((inner) => `${nameText(inner.name)}:${typeText(inner.type)}`).join(",")}>`;
    case "udt":
      return typeText(type.sqlType);
  }
}

function nameText(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : `\`${name.replaceAll("`", "``")}\``;
}
