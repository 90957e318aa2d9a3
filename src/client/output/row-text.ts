// Rows as lines of text, as the command line writes them. Nothing is rounded.
import { formatInstant } from "../../engine/time/calendar.js";
import { TIME } from "../../engine/types/schema.js";

export interface TextColumn {
  readonly name: string;
  /** Spark DDL. */
  readonly type: string;
}

export interface LineWriter {
  readonly header: string;
  line(row: Readonly<Record<string, unknown>>): string;
}

/** Writes a column of times in ISO 8601, with as many decimals as each takes. Undefined for any other column. */
export function timeWriter({ name, type }: TextColumn): ((nanos: bigint) => string) | undefined {
  const holdsTimes = type.startsWith("timestamp") || (name === TIME && type === "long");
  if (!holdsTimes) return undefined;
  const zone = type === "timestamp_ntz" ? "" : "Z";
  return (nanos) => formatInstant(nanos).replace(" ", "T") + zone;
}

export function base64Text(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString("base64");
}

/** Unlike `JSON.stringify`, it takes longs, bytes and maps. */
export function jsonText(value: unknown): string {
  if (typeof value === "bigint") return String(value);
  // JSON has no such numbers.
  if (typeof value === "number" && !Number.isFinite(value)) return `"${value}"`;
  if (value instanceof Uint8Array) return `"${base64Text(value)}"`;
  if (Array.isArray(value)) return `[${value.map(jsonText).join()}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const entries = value instanceof Map ? [...(value as Map<unknown, unknown>)] : Object.entries(value);
  return `{${entries.map(([key, inner]) => `${JSON.stringify(String(key))}:${jsonText(inner)}`).join()}}`;
}

export function jsonLines(columns: readonly TextColumn[]): LineWriter {
  const members = columns.map((column) => {
    const label = JSON.stringify(column.name);
    const writeTime = timeWriter(column);
    return (row: Readonly<Record<string, unknown>>): string => {
      const value = row[column.name];
      return `${label}:${writeTime && value !== null ? `"${writeTime(value as bigint)}"` : jsonText(value)}`;
    };
  });
  return { header: "", line: (row) => `{${members.map((member) => member(row)).join()}}\n` };
}
