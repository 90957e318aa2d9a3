// The rule influx-annotations: InfluxDB's lines above a header, which give each column's type and default.
import type { ColumnSample } from "../text/infer.js";
import type { Records } from "./records.js";

const ANNOTATION = /^#(group|datatype|default)$/;
/** The types that a sample could not tell. The others are as plain in the cells. */
const TYPES = ["double", "string"];

export function isAnnotation(records: Records, record: number): boolean {
  return ANNOTATION.test(records.text(records.firstCells[record]!));
}

/** Each table of a result has a header that begins so. */
export function isInfluxHeader(records: Records, record: number): boolean {
  return records.width(record) > 2 && records.text(records.firstCells[record]! + 2) === "table";
}

/** Without the annotations' own column, and with what all the tables say alike of the others. */
export function annotatedColumns(columns: readonly ColumnSample[], annotations: readonly string[][]): ColumnSample[] {
  const agreed = (kind: string, place: number): string | undefined => {
    const said = new Set(annotations.filter(([name]) => name === kind).map((cells) => cells[place]));
    return said.size === 1 ? [...said][0] || undefined : undefined;
  };
  return columns.slice(1).map((column) => {
    const place = column.source as number;
    const type = agreed("#datatype", place);
    return { ...column, storedType: TYPES.find((known) => known === type), fallback: agreed("#default", place) };
  });
}
