// Where the table lies in a file's text: its delimiter, and its header under any title lines.
import { SparkflintError } from "../../engine/errors.js";
import { LONGEST_VALUE } from "./limits.js";
import { unescapeHeading } from "./quoting.js";
import { Records } from "./records.js";
import { numberText } from "./spellings.js";
import { writtenTime } from "./written-times.js";

/** Of two that fit equally well the earlier wins, as commas also stand in numbers and in prose. */
const DELIMITERS = ["\t", ";", "|", ","];
const JUDGED_BYTES = 1 << 16;
export const MOST_TITLE_LINES = 100;

export const TIME_NAME = /^(time|timestamp|datetime|date|ts|epoch)$/i;

export function delimiterOf(text: Buffer, skipLines: number): string {
  const declared = /^"?sep=(.)"?\r?\n/i.exec(text.toString("latin1", 0, 12))?.[1];
  if (declared) return declared;
  const head = text.subarray(0, Math.max(JUDGED_BYTES, 4 * text.indexOf(10)));
  const scores = DELIMITERS.map((delimiter) => {
    const records = new Records(head, delimiter.charCodeAt(0), head.length === text.length, skipLines);
    const [width, count] = commonestWidth(records);
    // One under which a quote is stray wins only if no other fits at all.
    return width <= 1 ? 0 : records.hasStrayQuote ? 0.5 : count;
  });
  return Math.max(...scores) === 0 ? "," : DELIMITERS[scores.indexOf(Math.max(...scores))]!;
}

/** A stray quote hides rows from the true delimiter alone, and so lets another win, such as a decimal comma. */
export function delimiterDespiteQuotes(text: Buffer): string {
  return delimiterOf(Buffer.from(text.toString("latin1", 0, JUDGED_BYTES).replaceAll('"', "'"), "latin1"), 0);
}

function filledRecords(records: Records): number[] {
  return Array.from({ length: records.count }, (_, record) => record).filter((record) => !records.isBlank(record));
}

/** One cell counts only where no line has more: titles may outnumber the rows. */
function commonestWidth(records: Records): [width: number, count: number] {
  const counts = new Map<number, number>();
  for (const width of filledRecords(records).map((record) => records.widthOf(record)))
    counts.set(width, (counts.get(width) ?? 0) + 1);
  const [width, count] = [...counts].filter(([own]) => own > 1).sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [1, 0];
  return count === 1 && (counts.get(1) ?? 0) > 1 ? [1, counts.get(1)!] : [width, count];
}

/** The record that names the columns: the fullest before the first full row of data. */
export function headerOf(records: Records, path: string, timeColumn: string | undefined): number {
  const rows = filledRecords(records)
    .slice(0, MOST_TITLE_LINES)
    .map((record) => ({
      record,
      cells: records
        .textsOf(record)
        .map((cell) => cell.trim())
        .filter(Boolean),
    }));
  if (rows.length === 0)
    throw new SparkflintError("INVALID_VALUE", `${path} is empty. Give a file with a header line.`);
  const isNumber = (cell: string): boolean => (numberText(cell, ".") ?? numberText(cell, ",")) !== undefined;
  const isTimeName = (cell: string): boolean =>
    TIME_NAME.test(cell) || cell.toLowerCase() === timeColumn?.toLowerCase();
  const isData = (cells: string[]): boolean =>
    cells.some((cell) => writtenTime(cell)) ||
    (!cells.some(isTimeName) && 2 * cells.filter(isNumber).length >= cells.length);

  const [width] = commonestWidth(records);
  let best: (typeof rows)[number] | undefined;
  for (const row of rows) {
    const isFull = records.widthOf(row.record) >= width;
    if (isData(row.cells)) {
      if (best && isFull && records.widthOf(best.record) >= width - 1 && 2 * best.cells.length > row.cells.length)
        break;
    } else if (!best || row.cells.length > best.cells.length) best = row;
    else if (row.cells.length === best.cells.length && !best.cells.some(isTimeName) && row.cells.some(isTimeName))
      best = row;
  }
  // Text among the rows of a file that has no header.
  const dataBefore = rows.filter(
    ({ record, cells }) => best && record < best.record && isData(cells) && cells.length >= best.cells.length,
  );
  if (best && (dataBefore.length === 0 || best.cells.some(isTimeName))) return best.record;
  throw new SparkflintError(
    "INVALID_VALUE",
    `${path} has no header: its first line holds data. Pass header: false, and the columns are _c0, _c1 and so on.`,
  );
}

/** Names without the spaces around them. One that is empty or taken is made from its position. */
export function columnNames(cells: readonly string[]): string[] {
  const names = cells.map(cleanName);
  const firsts = firstPlaces(names);
  return names.map((name, index) =>
    name === "" ? `_c${index}` : firsts.get(name)! < index ? `${name}_c${index}` : name,
  );
}

function cleanName(cell: string): string {
  // Normalizing a long run of accents takes quadratic time.
  const normalized = cell.length > LONGEST_VALUE ? cell : cell.normalize();
  return unescapeHeading(normalized.replace(/[\u200b\ufeff]/g, "").trim());
}

/** Where each name first stands. A search for each would take the square of the table's width. */
export function firstPlaces(names: readonly string[]): Map<string, number> {
  return new Map(names.map((name, place) => [name, place] as const).reverse());
}
