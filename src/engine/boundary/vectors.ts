// An Arrow vector that a user's function gives back has an Arrow type, which says what its values mean.
import { type Data, type DataType as ArrowType, Field as ArrowField, type Int, Type, type Vector } from "apache-arrow";
import { importColumn } from "../arrow/foreign.js";
import { type Column, fixedColumn } from "../columns/column.js";
import { toDoubles } from "../columns/numbers.js";
import { valueReader } from "../values/read-values.js";
import { SparkflintError } from "../errors.js";
import { type DataType, type Family, familyOf, isNumeric, shapeOf, typeText } from "../types/data-type.js";
import { warn } from "../warnings.js";
import { columnOfValues } from "./results.js";

const TEMPORAL_TYPES = [Type.Timestamp, Type.Date, Type.Duration];
const INSTANTS: readonly Family[] = ["date", "timestamp", "timestamp_ntz"];

/** Goes by shape, since the user may have another copy of Arrow than ours. */
export function isVector(values: object): values is Vector {
  return "data" in values && Array.isArray(values.data) && "type" in values;
}

export function isTemporalVector(values: object): values is Vector {
  return isVector(values) && TEMPORAL_TYPES.includes((values.type as ArrowType).typeId);
}

/** A copy of a vector of times, durations or any other values, converted from its Arrow type to the declared one. */
export function columnOfVector(vector: Vector, declared: DataType, subject: string): Column {
  if (isTemporalVector(vector) && isNumeric(declared)) {
    warn(
      "SUSPECT_TIME",
      `${subject} is declared as ${typeText(declared)} and got a vector of ${String(vector.type)}. It holds what the ` +
        "vector's get() gives, which for a time is milliseconds. Declare a time's type, or return the numbers that you mean.",
    );
    return columnOfValues([...vector], declared, subject);
  }
  if (hasNoSparkType(vector.type as ArrowType)) return columnOfValues([...vector], declared, subject);
  const { type, column } = importVector(vector, subject);
  if (column.kind === "nulls" || isSameType(type, declared)) return column;
  if (declared === "double" && familyOf(type) === "decimal") return fixedColumn(toDoubles(column, type), column.valid);
  if (isConvertible(type, declared)) return columnOfValues(valuesIn(column, type), declared, subject);
  throw new SparkflintError(
    "INVALID_VALUE",
    `${subject} has the type ${typeText(declared)}, which cannot hold a vector of ${typeText(type)}. ` +
      "Change the vector or the type.",
  );
}

/** A vector's values, as in `toArray()` of a series. */
export function valuesOfVector(vector: Vector, subject: string): unknown[] {
  const { type, column } = importVector(vector, subject);
  return valuesIn(column, type);
}

/** Such a vector is read through its iterator, which gives ordinary JavaScript values. */
function hasNoSparkType(type: ArrowType): boolean {
  return [Type.Time, Type.Union].includes(type.typeId) || (type.typeId === Type.Int && !(type as Int).isSigned);
}

function importVector(vector: Vector, subject: string): { type: DataType; column: Column } {
  const [{ type }, column] = importColumn(
    new ArrowField(subject, vector.type as ArrowType),
    vector.data as readonly Data[],
  );
  return { type, column };
}

function valuesIn(column: Column, type: DataType): unknown[] {
  const read = valueReader(column, type);
  return Array.from({ length: column.length }, (_, row) => read(row));
}

/** Arrow's comparison overlooks a decimal's scale and precision. */
function isSameType(a: DataType, b: DataType): boolean {
  const [first, second] = [shapeOf(a), shapeOf(b)];
  // An interval's fields, as in "day to second", do not change what is stored.
  return typeText(a) === typeText(b) || (first.family === second.family && /Interval$/.test(first.family));
}

/** False where the values would pass for the other type's and mean something else there, or would be left out. */
function isConvertible(from: DataType, to: DataType): boolean {
  const [source, target] = [shapeOf(from), shapeOf(to)];
  if (source.family === "array" && target.family === "array") return isConvertible(source.element, target.element);
  if (source.family === "map" && target.family === "map")
    return isConvertible(source.key, target.key) && isConvertible(source.value, target.value);
  if (source.family === "struct" && target.family === "struct") {
    return target.fields.every(({ name, type }) =>
      source.fields.some((given) => given.name === name && isConvertible(given.type, type)),
    );
  }
  if (INSTANTS.includes(source.family)) return INSTANTS.includes(target.family);
  if (source.family === "decimal") return target.family === "decimal" || target.family === "string";
  return !/Interval$/.test(source.family) || source.family === target.family;
}
