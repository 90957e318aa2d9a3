import { NEEDS_ESCAPE, NEEDS_QUOTES } from "../../connectors/csv/spellings.js";
import { familyOf } from "../../engine/types/data-type.js";
import { type Schema, TIME_UNIT_KEY } from "../../engine/types/schema.js";
import type { ProjectedColumn, TableNode } from "../backend/nodes.js";

/** The bridge's class: Spark's CSV writer, which also takes the options `quotedText` and `unquotedColumns`. */
export const CSV_FORMAT = "sparkflint.connectors.CsvFormat";

const WRITE_DEFAULTS = {
  quotedText: `(?i)${NEEDS_QUOTES.source}`,
  header: true,
  escape: '"',
  // Spark's defaults would trim text, and cut times to milliseconds.
  ignoreLeadingWhiteSpace: false,
  ignoreTrailingWhiteSpace: false,
  timestampFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
  timestampNTZFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSS",
};

const BREAKS_CELL = /["\r\n,;\t]/;

function quoted(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

/** Unlike a cell, a name is never read as null. */
function escapedName(name: string, escapes: boolean): string {
  return escapes && /^'*[=+\-@]/.test(name) ? `'${name}` : name;
}

/** A column's name as a cell of the header. Needless quotes there would say that quotes do not mark text. */
export function csvHeading(name: string, escapes = true): string {
  const cell = escapedName(name, escapes);
  return BREAKS_CELL.test(cell) ? quoted(cell) : cell;
}

/** Text as a cell that `readCsv` reads back the same. With `escapes`, what a spreadsheet would run gets an apostrophe. */
export function csvCell(text: string, escapes = true): string {
  const cell = escapes && NEEDS_ESCAPE.test(text) ? `'${text}` : text;
  return BREAKS_CELL.test(cell) || NEEDS_QUOTES.test(cell) ? quoted(cell) : cell;
}

/** What the CSV writer should get: text escaped, but for the `folders`, and nanoseconds as ISO text without quotes. */
export function forCsv(
  input: TableNode,
  schema: Schema,
  escapes: boolean,
  folders: readonly string[],
): { table: TableNode; defaults: Record<string, string | boolean> } {
  const times: string[] = [];
  // As hexadecimal it needs no quoting, whatever the session makes of backslashes.
  const pattern = `string(x'${Buffer.from(NEEDS_ESCAPE.source.replace("$)", "\\z)")).toString("hex")}')`;
  const columns = schema.map(({ name, type, metadata }): ProjectedColumn => {
    if (folders.includes(name)) return { name, from: name };
    const column = { name: escapedName(name, escapes), from: name };
    if (escapes && familyOf(type) === "string")
      return { ...column, sql: (text) => `if(${text} RLIKE ${pattern}, concat(char(39), ${text}), ${text})` };
    if (type !== "long" || metadata[TIME_UNIT_KEY] !== "ns") return column;
    times.push(column.name);
    return { ...column, sql: isoText };
  });
  return {
    table: { kind: "projected", input, columns },
    defaults: { ...WRITE_DEFAULTS, unquotedColumns: JSON.stringify(times) },
  };
}

/** By whole days and seconds from a wall clock, so that the session's zone plays no part. */
function isoText(nanos: string): string {
  const floorDivide = (value: string, by: number): string => `(${value} DIV ${by} - if(${value} % ${by} < 0, 1, 0))`;
  const seconds = floorDivide(nanos, 1e9);
  const day = `timestampadd(DAY, int(${floorDivide(seconds, 86_400)}), TIMESTAMP_NTZ '1970-01-01 00:00:00')`;
  const wall = `timestampadd(SECOND, int(pmod(${seconds}, 86400)), ${day})`;
  return `concat(replace(string(${wall}), ' ', 'T'), '.', lpad(string(pmod(${nanos}, 1000000000)), 9, '0'), 'Z')`;
}
