import { inspect, stripVTControlCharacters } from "node:util";
import stringWidth from "string-width";
import { floorDivide, formatInstant, NANOS_PER_SECOND } from "../../engine/time/calendar.js";
import { Zone } from "../../engine/time/zone.js";
import { type Field, isNumeric } from "../../engine/types/data-type.js";
import { isWallClock, type Schema, TIME_UNIT_KEY } from "../../engine/types/schema.js";

/** In columns of a terminal, of which a character takes none, one or two. */
const WIDEST_CELL = 40;
/** In UTF-16 units. It leaves room for a cell full of long emoji, and bounds the cost of measuring. */
const LONGEST_CELL = 16 * WIDEST_CELL;
const ELLIPSIS = "…";

/** Rows as aligned text. Times are in `timeZone`, which a last line names unless it is UTC. */
export function formatTable(
  schema: Schema,
  rows: readonly Readonly<Record<string, unknown>>[],
  timeZone = "UTC",
): string {
  const zone = new Zone(timeZone);
  const columns = schema.map((column) => {
    const cells = [column.name, ...rows.map((row) => cellText(row[column.name], column, zone))]
      .map(printable)
      .map(shortened);
    const width = cells.reduce((widest, cell) => Math.max(widest, textWidth(cell)), 0);
    const pad = (cell: string): string => {
      const padding = " ".repeat(width - textWidth(cell));
      return isNumeric(column.type) && !isTime(column) ? padding + cell : cell + padding;
    };
    return [pad(cells[0]!), "─".repeat(width), ...cells.slice(1).map(pad)];
  });
  const lines = Array.from({ length: rows.length + 2 }, (_, line) =>
    columns
      .map((cells) => cells[line])
      .join("  ")
      .trimEnd(),
  );
  if (!zone.isUtc && schema.some((column) => isTime(column) && !isWallClock(column)))
    lines.push(`(times in ${zone.name})`);
  return lines.join("\n");
}

function isTime({ type, metadata }: Field): boolean {
  return type === "timestamp" || type === "timestamp_ntz" || metadata[TIME_UNIT_KEY] === "ns";
}

function cellText(value: unknown, column: Field, zone: Zone): string {
  if (typeof value !== "bigint") return typeof value === "string" ? value : inspect(value, { breakLength: Infinity });
  if (!isTime(column)) return String(value);
  return isWallClock(column) ? formatInstant(value) : localText(value, zone);
}

/** A reading that the clocks show twice means the earlier, so the later one has its offset. */
function localText(nanos: bigint, zone: Zone): string {
  const second = Number(floorDivide(nanos, NANOS_PER_SECOND));
  const offset = zone.offsetAt(second);
  const text = formatInstant(nanos + BigInt(offset) * NANOS_PER_SECOND);
  if (zone.instantAt(second + offset) === second) return text;
  const clock = new Date(1000 * Math.abs(offset)).toISOString().slice(11, offset % 60 === 0 ? 16 : 19);
  return `${text}${offset < 0 ? "-" : "+"}${clock}`;
}

/** Text from the data must neither steer the terminal nor break the line. */
function printable(text: string): string {
  return stripVTControlCharacters(text).replace(/\p{Cc}/gu, (control) =>
    JSON.stringify(control)
      .slice(1, -1)
      .replace(/\p{Cc}/u, "?"),
  );
}

function textWidth(text: string): number {
  // Most cells are ASCII, and stringWidth takes microseconds for each character.
  return /^[ -~]*$/.test(text) ? text.length : stringWidth(text);
}

/** Cuts between the characters that a reader sees, so that no accent or emoji is torn apart. */
function shortened(text: string): string {
  if (text.length <= LONGEST_CELL && textWidth(text) <= WIDEST_CELL) return text;
  const characters = Array.from(new Intl.Segmenter().segment(text.slice(0, LONGEST_CELL)), ({ segment }) => segment);
  let kept = "";
  let width = textWidth(ELLIPSIS);
  // The slice may have torn the last one.
  for (const character of characters.slice(0, -1)) {
    width += textWidth(character);
    if (width > WIDEST_CELL) break;
    kept += character;
  }
  return kept + ELLIPSIS;
}
