import { SparkflintError } from "../../engine/errors.js";
import { type DataType, type Field, structOf } from "../../engine/types/data-type.js";
import type { DataType as ProtoType } from "../connect/generated/spark/connect/types_pb.js";

const RENAMED: Readonly<Record<string, string>> = {
  null: "void",
  timestampNtz: "timestamp_ntz",
  calendarInterval: "interval",
  char: "string",
  varChar: "string",
};

/** The field number of the type TIME, which is newer than our message types. */
const TIME_FIELD = 28;

export function fieldsFromProto(struct: ProtoType | undefined): Field[] {
  const fields = struct?.kind.case === "struct" ? struct.kind.value.fields : [];
  return fields.map(({ name, dataType, nullable, metadata }) => ({
    name,
    type: typeFromProto(dataType!),
    nullable,
    metadata: JSON.parse(metadata || "{}") as Field["metadata"],
  }));
}

function typeFromProto(type: ProtoType): DataType {
  const { kind } = type;
  switch (kind.case) {
    case "decimal":
      return `decimal(${kind.value.precision ?? 10},${kind.value.scale ?? 0})`;
    case "yearMonthInterval":
      return intervalName(["year", "month"], kind.value);
    case "dayTimeInterval":
      return intervalName(["day", "hour", "minute", "second"], kind.value);
    case "array":
      return {
        type: "array",
        elementType: typeFromProto(kind.value.elementType!),
        containsNull: kind.value.containsNull,
      };
    case "map": {
      const { keyType, valueType, valueContainsNull } = kind.value;
      return { type: "map", keyType: typeFromProto(keyType!), valueType: typeFromProto(valueType!), valueContainsNull };
    }
    case "struct":
      return structOf(fieldsFromProto(type));
    case "udt":
      return typeFromProto(kind.value.sqlType!);
    case "unparsed":
    case undefined:
      if (type.$unknown?.some(({ no }) => no === TIME_FIELD)) return "time(6)";
      throw new SparkflintError(
        "TYPE_MISMATCH",
        "The result has a column of a type that is newer than this client. Cast it, or leave it out.",
      );
    default:
      return RENAMED[kind.case] ?? kind.case;
  }
}

function intervalName(
  units: readonly string[],
  { startField = 0, endField = units.length - 1 }: { startField?: number; endField?: number },
): string {
  return startField === endField
    ? `interval ${units[startField]}`
    : `interval ${units[startField]} to ${units[endField]}`;
}
