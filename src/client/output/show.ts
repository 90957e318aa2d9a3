import { inspect, stripVTControlCharacters } from "node:util";
import { formatInstant } from "../../engine/time/calendar.js";
import { type Field, isNumeric } from "../../engine/types/data-type.js";
import { type Schema, TIME_UNIT_KEY } from "../../engine/types/schema.js";

const WIDEST_CELL = 40;

/** Rows as aligned text, with times in UTC. */
export function formatTable(schema: Schema, rows: readonly Readonly<Record<string, unknown>>[]): string {
  const columns = schema.map((column) => {
    const cells = [column.name, ...rows.map((row) => cellText(row[column.name], column))].map(printable);
    const width = cells.reduce((widest, cell) => Math.max(widest, cell.length), 0);
    const pad = (cell: string): string =>
      isNumeric(column.type) && !isTime(column) ? cell.padStart(width) : cell.padEnd(width);
    return [pad(cells[0]!), "─".repeat(width), ...cells.slice(1).map(pad)];
  });
  return Array.from({ length: rows.length + 2 }, (_, line) =>
    columns
      .map((cells) => cells[line])
      .join("  ")
      .trimEnd(),
  ).join("\n");
}

function isTime({ type, metadata }: Field): boolean {
  return type === "timestamp" || type === "timestamp_ntz" || metadata[TIME_UNIT_KEY] === "ns";
}

function cellText(value: unknown, column: Field): string {
  if (typeof value === "bigint") return isTime(column) ? formatInstant(value) : String(value);
  return typeof value === "string" ? value : inspect(value, { breakLength: Infinity });
}

/** Text from the data must neither steer the terminal nor break the line. */
function printable(text: string): string {
  const plain = stripVTControlCharacters(text).replace(/\p{Cc}/gu, (control) =>
    JSON.stringify(control)
      .slice(1, -1)
      .replace(/\p{Cc}/u, "?"),
  );
  return plain.length > WIDEST_CELL ? `${plain.slice(0, WIDEST_CELL - 1)}…` : plain;
}
