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

/** Bytes per value of each family of types that has a fixed size. */
const FIXED_WIDTHS = {
  boolean: 1,
  byte: 1,
  short: 2,
  integer: 4,
  long: 8,
  float: 4,
  double: 8,
  decimal: 16,
  date: 4,
  timestamp: 8,
  timestamp_ntz: 8,
  timeOfDay: 8,
  dayTimeInterval: 8,
  yearMonthInterval: 4,
  calendarInterval: 16,
} as const;

export type FixedFamily = keyof typeof FIXED_WIDTHS;

/** A type with its parameters taken apart, and with wrappers (user-defined types, variants) reduced to their storage. */
export type Shape =
  | { readonly family: Exclude<FixedFamily, "decimal">; readonly width: number }
  | { readonly family: "decimal"; readonly width: number; readonly precision: number; readonly scale: number }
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
  const fixed = (family: Exclude<FixedFamily, "decimal">): Shape => ({ family, width: FIXED_WIDTHS[family] });
  const decimal = /^decimal\((\d+),\s*(\d+)\)$/.exec(name);
  if (decimal) return { family: "decimal", width: 16, precision: Number(decimal[1]), scale: Number(decimal[2]) };
  if (Object.hasOwn(FIXED_WIDTHS, name)) return fixed(name as Exclude<FixedFamily, "decimal">);
  if (/^(string|char|varchar)\b/.test(name)) return { family: "string" };
  if (name === "binary" || name === "void") return { family: name };
  if (name === "variant") return { family: "struct", fields: [field("value", "binary"), field("metadata", "binary")] };
  if (name === "interval") return fixed("calendarInterval");
  if (/^interval (year|month)/.test(name)) return fixed("yearMonthInterval");
  if (name.startsWith("interval ")) return fixed("dayTimeInterval");
  if (name.startsWith("time(")) return fixed("timeOfDay");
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
