// Which text is escaped and which is quoted, so that it reads back as the same text. Every writer of CSV takes these
// rules from here, and the reader undoes them from here.
//
// An escape is an apostrophe before text that a spreadsheet would run as a formula, or that would be read as null. Text
// that only looks escaped gets one too, so that taking one off always gives the original.
import { NO_VALUE } from "../../engine/values/number-text.js";
import { NULL_WORDS } from "../text/spellings.js";

/** `end` matches the end of the text, which Java and JavaScript spell differently. */
function escapedCells(end: string): string {
  return String.raw`^'*(?:[=+\-@\t\r]|(?:${NULL_WORDS.join("|")})${end})`;
}

const CELL_NEEDS_ESCAPE = new RegExp(escapedCells("$"));
/** Unlike a cell, a heading is never read as null, and loses the white space at its start. */
const HEADING_NEEDS_ESCAPE = /^'*[=+\-@]/;

/** May be read as a number, a time or a boolean. Digits with a leading zero are read as text. */
export const LOOKS_TYPED = /^(?!0\d+$)(?:[-+−(]?[\d.,]|(?:[-+]?inf(?:inity)?|true|false)$)/i;
// eslint-disable-next-line no-control-regex -- The reader trims control characters with the spaces.
const PADDED = /^[\x00- ]|[\x00- ]$/;
/** Text that the reader would change, were it not in quotes. */
const NEEDS_QUOTES = new RegExp([LOOKS_TYPED, NO_VALUE, PADDED].map(({ source }) => source).join("|"), "i");
/** Characters that would end the cell, or open a quote. */
const BREAKS_CELL = /["\r\n,;\t]/;

/** The same rules for Spark's writer, which by itself quotes only what would break a cell. */
export const JAVA_PATTERNS = {
  // Java's $ also matches before a last line break.
  needsEscape: escapedCells(String.raw`\z`),
  needsQuotes: `(?i)${NEEDS_QUOTES.source}`,
};

/** Text as a cell that `readCsv` reads back the same. With `escapes`, what a spreadsheet would run gets an apostrophe. */
export function csvCell(text: string, escapes = true): string {
  const cell = escapes && CELL_NEEDS_ESCAPE.test(text) ? `'${text}` : text;
  return BREAKS_CELL.test(cell) || NEEDS_QUOTES.test(cell) ? inQuotes(cell) : cell;
}

/** A column's name as a cell of the header. Needless quotes there would say that quotes do not mark text. */
export function csvHeading(name: string, escapes = true): string {
  const cell = escapes ? escapeHeading(name) : name;
  return BREAKS_CELL.test(cell) ? inQuotes(cell) : cell;
}

export function inQuotes(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

export function escapeHeading(name: string): string {
  return HEADING_NEEDS_ESCAPE.test(name) ? `'${name}` : name;
}

export function unescapeHeading(cell: string): string {
  return cell.startsWith("'") && HEADING_NEEDS_ESCAPE.test(cell) ? cell.slice(1) : cell;
}

/** Whether its first character is an escape. */
export function isEscapedCell(cell: string): boolean {
  return cell.startsWith("'") && CELL_NEEDS_ESCAPE.test(cell);
}
