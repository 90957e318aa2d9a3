// The two writers of CSV. `csvLines` writes rows that have come to this process, for the command line. `sparkCsvWrite`
// has the executors write them, for `writeCsv`. Both escape and quote text by the rules of csv/quoting.ts.
//
// They differ only in this, and `readCsv` reads both:
//
//                         csvLines                        Spark
//   a time                as few decimals as it takes     six decimals, or nine for nanoseconds
//   a double              as JavaScript does: 1, 1e-7     as Java does: 1.0, 1.0E-7
//   a delimiter in text   comma, semicolon and tab are    only the one in use is quoted
//                         all quoted
//   binary, nested        base64, JSON                    left to Spark
import { csvCell, csvHeading, escapeHeading, JAVA_PATTERNS } from "../../connectors/csv/quoting.js";
import { familyOf, type Field } from "../../engine/types/data-type.js";
import { type Schema, TIME_UNIT_KEY } from "../../engine/types/schema.js";
import type { ProjectedColumn, TableNode } from "../backend/nodes.js";
import { base64Text, jsonText, type LineWriter, type TextColumn, timeWriter } from "./row-text.js";

export function csvLines(columns: readonly TextColumn[], delimiter: string, escapes: boolean): LineWriter {
  const writers = columns.map((column) => ({ name: column.name, write: cellWriter(column, escapes) }));
  const lineOf = (cells: readonly string[]): string => `${cells.join(delimiter)}\n`;
  return {
    header: lineOf(columns.map(({ name }) => csvHeading(name, escapes))),
    line: (row) => lineOf(writers.map(({ name, write }) => (row[name] === null ? "" : write(row[name])))),
  };
}

/** For the column's values that are not null. */
function cellWriter(column: TextColumn, escapes: boolean): (value: unknown) => string {
  const writeTime = timeWriter(column);
  if (writeTime) return (value) => writeTime(value as bigint);
  if (/^(string|char|varchar)/.test(column.type)) return (value) => csvCell(value as string, escapes);
  return (value) => {
    if (value instanceof Uint8Array) return csvCell(base64Text(value), escapes);
    return typeof value === "object" ? csvCell(jsonText(value), escapes) : `${value as number}`;
  };
}

/**
 * The bridge's class: Spark's CSV writer, which also takes the options `quotedText` and `unquotedColumns`. It has no
 * rule of its own, and exists because Spark can quote a whole column but not one cell.
 */
export const CSV_FORMAT = "sparkflint.connectors.CsvFormat";

/** Spark's writers of text would cut times to milliseconds. */
export const EXACT_TIME_FORMATS = {
  timestampFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
  timestampNTZFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSS",
};

const SPARK_OPTIONS = {
  quotedText: JAVA_PATTERNS.needsQuotes,
  header: true,
  escape: '"',
  // Spark's defaults would trim text.
  ignoreLeadingWhiteSpace: false,
  ignoreTrailingWhiteSpace: false,
  ...EXACT_TIME_FORMATS,
};

/** The table and the default options to give to `CSV_FORMAT`. The `folders` become names of folders, and stay as they are. */
export function sparkCsvWrite(
  input: TableNode,
  schema: Schema,
  escapes: boolean,
  folders: readonly string[],
): { table: TableNode; defaults: Record<string, string | boolean> } {
  const columns = schema.map((field): ProjectedColumn => {
    const { name, type } = field;
    if (folders.includes(name)) return { name, from: name };
    const column = { name: escapes ? escapeHeading(name) : name, from: name };
    if (holdsNanoseconds(field)) return { ...column, sql: isoTextSql };
    return escapes && familyOf(type) === "string" ? { ...column, sql: escapedTextSql } : column;
  });
  // Nanoseconds reach the writer as text, which quotes would mark as no time.
  const unquoted = columns.filter(({ sql }) => sql === isoTextSql).map(({ name }) => name);
  return {
    table: { kind: "projected", input, columns },
    defaults: { ...SPARK_OPTIONS, unquotedColumns: JSON.stringify(unquoted) },
  };
}

function holdsNanoseconds({ type, metadata }: Field): boolean {
  return type === "long" && metadata[TIME_UNIT_KEY] === "ns";
}

function escapedTextSql(text: string): string {
  // As hexadecimal the pattern needs no quoting, whatever the session makes of backslashes.
  const pattern = `string(x'${Buffer.from(JAVA_PATTERNS.needsEscape).toString("hex")}')`;
  const apostrophe = "char(39)";
  return `if(${text} RLIKE ${pattern}, concat(${apostrophe}, ${text}), ${text})`;
}

/** It adds whole days and seconds to a timestamp with no zone, so that the session's zone plays no part. */
function isoTextSql(nanos: string): string {
  const floorDivide = (value: string, by: number): string => `(${value} DIV ${by} - if(${value} % ${by} < 0, 1, 0))`;
  const seconds = floorDivide(nanos, 1e9);
  const day = `timestampadd(DAY, int(${floorDivide(seconds, 86_400)}), TIMESTAMP_NTZ '1970-01-01 00:00:00')`;
  const wall = `timestampadd(SECOND, int(pmod(${seconds}, 86400)), ${day})`;
  return `concat(replace(string(${wall}), ' ', 'T'), '.', lpad(string(pmod(${nanos}, 1000000000)), 9, '0'), 'Z')`;
}
