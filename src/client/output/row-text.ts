// Rows as lines of CSV and of JSON. Nothing is rounded.
import { type AnyRow, type ColumnInfo, csvCell, csvHeading, formatTime } from "../index.js";

export type LineWriter = { readonly header: string; line(row: AnyRow): string };

/** ISO 8601, for a column of times. */
function timeWriter({ name, type }: ColumnInfo): ((nanos: bigint) => string) | undefined {
  if (!type.startsWith("timestamp") && !(name === "time" && type === "long")) return undefined;
  return (nanos) => formatTime(nanos).replace(" ", "T") + (type === "timestamp_ntz" ? "" : "Z");
}

function json(value: unknown): string {
  if (typeof value === "bigint") return String(value);
  // JSON has no such numbers.
  if (typeof value === "number" && !Number.isFinite(value)) return `"${value}"`;
  if (value instanceof Uint8Array) return `"${Buffer.from(value).toString("base64")}"`;
  if (Array.isArray(value)) return `[${value.map(json).join()}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const entries = value instanceof Map ? [...(value as Map<unknown, unknown>)] : Object.entries(value);
  return `{${entries.map(([key, inner]) => `${JSON.stringify(String(key))}:${json(inner)}`).join()}}`;
}

export function jsonLines(columns: readonly ColumnInfo[]): LineWriter {
  const members = columns.map((column) => {
    const [label, time] = [JSON.stringify(column.name), timeWriter(column)];
    return (row: AnyRow): string => {
      const value: unknown = row[column.name];
      return `${label}:${time && value !== null ? `"${time(value as bigint)}"` : json(value)}`;
    };
  });
  return { header: "", line: (row) => `{${members.map((member) => member(row)).join()}}\n` };
}

export function csvLines(columns: readonly ColumnInfo[], delimiter: string, escapes: boolean): LineWriter {
  const textCell = (text: string): string => csvCell(text, escapes);
  const cells = columns.map((column) => {
    const time = timeWriter(column);
    const isText = /^(string|char|varchar)/.test(column.type);
    return (row: AnyRow): string => {
      const value: unknown = row[column.name];
      if (value === null) return "";
      if (time) return time(value as bigint);
      if (value instanceof Uint8Array) return textCell(Buffer.from(value).toString("base64"));
      return typeof value === "object"
        ? textCell(json(value))
        : isText
          ? textCell(value as string)
          : `${value as number}`;
    };
  });
  const names = columns.map(({ name }) => csvHeading(name, escapes));
  return { header: `${names.join(delimiter)}\n`, line: (row) => `${cells.map((cell) => cell(row)).join(delimiter)}\n` };
}
