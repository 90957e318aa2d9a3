import { isAbsent, ownValue } from "../../engine/values/build-column.js";
import { quote, SparkflintError } from "../../engine/errors.js";
import { arrayOf, type DataType, field, type Field, mapOf, structOf } from "../../engine/types/data-type.js";
import { isA } from "../../engine/types/kinds.js";

type Row = Readonly<Record<string, unknown>>;

const MOST_NESTING = 100;

/** No type describes a row that holds itself. */
export function checkNesting(row: Row, index: number): void {
  for (const name in row) {
    const value = row[name];
    if (typeof value === "object") checkWithin(value, [row], name, index);
  }
}

function checkWithin(value: unknown, holders: unknown[], column: string, row: number): void {
  if (isAbsent(value) || ArrayBuffer.isView(value) || !["array", "map", "struct"].includes(valueKind(value))) return;
  if (holders.includes(value) || holders.length > MOST_NESTING) {
    const isCircular = holders.includes(value);
    throw new SparkflintError(
      isCircular ? "INVALID_VALUE" : "TOO_LARGE",
      `The column ${quote(column)} ${isCircular ? "is circular" : "is nested too deeply"} in row ${row}: a value may have ` +
        `${MOST_NESTING} levels at most. Leave that part out, or pass a schema that names the fields to keep.`,
    );
  }
  holders.push(value);
  for (const member of isA(value, "Map") ? [...value].flat() : Object.values(value))
    checkWithin(member, holders, column, row);
  holders.pop();
}

/** A field for every name in any of the rows, in order of first appearance. */
export function inferFields(rows: readonly Row[]): Field[] {
  const names = new Set<string>();
  for (const row of rows) for (const name in row) names.add(name);
  return [...names].map((name) =>
    field(
      name,
      inferType(
        rows.map((row) => ownValue(row, name)),
        `The column ${quote(name)}`,
      ),
    ),
  );
}

/** The type that holds all the values. */
function inferType(values: readonly unknown[], subject: string): DataType {
  const present = values.filter((value) => !isAbsent(value));
  const kinds = new Set(present.map(valueKind));
  if (kinds.has("long")) kinds.delete("double");
  const [kind = "void", other] = kinds;
  if (other !== undefined || kind === "function" || kind === "symbol") {
    throw new SparkflintError(
      "TYPE_MISMATCH",
      `${subject} holds values of the kinds ${[...kinds].join(" and ")}, which no one type can hold. Give it one kind of plain value.`,
    );
  }
  if (kind === "array")
    return arrayOf(
      inferType(
        present.flatMap((list) => Array.from(list as unknown[])),
        subject,
      ),
    );
  if (kind === "struct") return structOf(inferFields(present as Row[]));
  if (kind !== "map") return kind;
  const entries = present.flatMap((map) => [...(map as Map<unknown, unknown>)]);
  const keyType = inferType(
    entries.map(([key]) => key),
    subject,
  );
  return mapOf(
    keyType === "void" ? "string" : keyType,
    inferType(
      entries.map(([, value]) => value),
      subject,
    ),
  );
}

function valueKind(value: unknown): string {
  if (typeof value === "number") return "double";
  if (typeof value === "bigint") return "long";
  if (typeof value !== "object") return typeof value;
  if (isA(value, "Date")) return "timestamp";
  if (isA(value, "Uint8Array")) return "binary";
  if (isA(value, "Map")) return "map";
  return Array.isArray(value) || ArrayBuffer.isView(value) ? "array" : "struct";
}
