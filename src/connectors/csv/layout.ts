// Where the table lies in a file's text: its delimiter, and its header under any title lines.
import { SparkflintError } from "../../engine/errors.js";
import { plainTime, writtenTime } from "../../engine/time/written.js";
import { LONGEST_VALUE, numberText } from "../../engine/values/number-text.js";
import { msg, option } from "../../engine/wording.js";
import { LINE_FEED } from "../ascii.js";
import { mentionsTime, TIME_NAME } from "../text/time-names.js";
import { unescapeHeading } from "./quoting.js";
import { Records } from "./records.js";

/** Of two that fit equally well the earlier wins, as commas also stand in numbers and in prose. */
const DELIMITERS = ["\t", ";", "|", ","];
const JUDGED_BYTES = 1 << 16;
/** Below the score of a single record, so that a delimiter which makes a quote stray wins only if no other fits. */
const STRAY_QUOTE_SCORE = 0.5;
/** The header is looked for among this many lines of the first file. */
export const MOST_TITLE_LINES = 100;

/** R parts cells by spaces, and puts the names in quotes. */
const QUOTED_NAMES = /^"[^"\r\n]*"( "[^"\r\n]*")+\r?\n/;

/** The one that Excel's `sep=` line names, or else the one that gives the most records the same number of cells. */
export function detectDelimiter(text: Buffer, skipLines: number): string {
  const declared = /^"?sep=(.)"?\r?\n/i.exec(text.toString("latin1", 0, 12))?.[1];
  if (declared) return declared;
  if (skipLines === 0 && QUOTED_NAMES.test(text.toString("latin1", 0, JUDGED_BYTES))) return " ";
  // Where lines are very long, about four of them.
  const head = text.subarray(0, Math.max(JUDGED_BYTES, 4 * text.indexOf(LINE_FEED)));
  const scores = DELIMITERS.map((delimiter) => {
    const records = new Records(head, delimiter.charCodeAt(0), head.length === text.length, skipLines);
    const { width, count } = commonestWidth(records);
    if (width <= 1) return 0;
    return records.hasStrayQuote ? STRAY_QUOTE_SCORE : count;
  });
  const best = Math.max(...scores);
  return best === 0 ? "," : DELIMITERS[scores.indexOf(best)]!;
}

/**
 * The same, with quotes taken as plain text. A quote opens a cell only after the true delimiter, so a stray one hides
 * rows from that delimiter alone, and another may win, such as a decimal comma.
 */
export function detectDelimiterDespiteQuotes(text: Buffer): string {
  return detectDelimiter(Buffer.from(text.toString("latin1", 0, JUDGED_BYTES).replaceAll('"', "'"), "latin1"), 0);
}

/** The records that are not blank, and that begin after the skipped lines. */
export function filledRecords(records: Records, skippedLines = 0): number[] {
  const filled: number[] = [];
  for (let record = 0; record < records.count; record++)
    if (records.lines[record]! >= skippedLines && !records.isBlank(record)) filled.push(record);
  return filled;
}

/** The commonest number of cells, and how many records have it. Of two that are equally common, the greater. */
function commonestWidth(records: Records): { width: number; count: number } {
  const counts = new Map<number, number>();
  for (const record of filledRecords(records)) {
    const width = records.width(record);
    counts.set(width, (counts.get(width) ?? 0) + 1);
  }
  // Title lines have one cell, and may outnumber the rows. So one cell wins only where no greater width comes twice.
  const single = { width: 1, count: counts.get(1) ?? 0 };
  const [wider] = Array.from(counts, ([width, count]) => ({ width, count }))
    .filter(({ width }) => width > 1)
    .sort((a, b) => b.count - a.count || b.width - a.width);
  return !wider || (wider.count === 1 && single.count > 1) ? single : wider;
}

/** A record near the top of a file. */
interface TopLine {
  readonly record: number;
  readonly width: number;
  /** How many of its cells are not empty. */
  readonly filled: number;
  readonly namesTime: boolean;
  readonly isData: boolean;
  /** Of its first cell that is a time, or -1. */
  readonly timePlace: number;
  readonly startsWithDigit: boolean;
}

/** The record that names the columns: the fullest line of text before the first full row of data. */
export function findHeader(
  records: Records,
  candidates: readonly number[],
  path: string,
  timeColumn: string | undefined,
): number {
  const filled = candidates.slice(0, MOST_TITLE_LINES);
  if (filled.length === 0)
    throw new SparkflintError("INVALID_VALUE", `${path} is empty. Give a file with a header line.`);
  const tableWidth = commonestWidth(records).width;

  const afterFacts = headerAfterFacts(records, filled, timeColumn);
  if (afterFacts !== undefined) return afterFacts;

  let best: TopLine | undefined;
  const data: TopLine[] = [];
  let above: TopLine | undefined;
  for (const record of filled) {
    const line = topLine(records, record, timeColumn);
    if (line.isData && above && data.length === 0 && !best?.namesTime && beginsTable(records, above, line, tableWidth))
      return above.record;
    above = line;
    if (line.isData) {
      if (best && isRowUnder(line, best, tableWidth)) break;
      data.push(line);
    } else if (!best || isBetterHeader(line, best, tableWidth)) {
      best = line;
    }
  }
  // Text that comes after rows as full as itself is one of the rows, in a file with no header.
  const followsRows = (text: TopLine): boolean =>
    data.some((row) => row.record < text.record && row.filled >= text.filled);
  if (best && (best.namesTime || !followsRows(best))) return best.record;
  throw new SparkflintError(
    "INVALID_VALUE",
    msg`${path} has no header: its first line holds data. Pass ${option("header", false)}, and the columns are _c0, _c1 and so on.`,
  );
}

/**
 * Lines about the series, such as `Multiplier:,1` or a station's latitude, look like a table of their own. The header is
 * then the line that names the time, right above the first row that has one.
 */
function headerAfterFacts(
  records: Records,
  filled: readonly number[],
  timeColumn: string | undefined,
): number | undefined {
  const lines: TopLine[] = [];
  for (const record of filled) {
    const line = topLine(records, record, timeColumn);
    const above = lines.at(-1);
    const isHeaded = above && !above.isData && above.width === line.width && above.filled === line.width;
    if (line.timePlace >= 0 && isHeaded && mentionsTime(records.texts(above.record)[line.timePlace]!)) {
      const facts = lines.slice(0, -1);
      return facts.some(({ isData }) => isData) && !facts.some(({ namesTime }) => namesTime) ? above.record : undefined;
    }
    lines.push(line);
    // A fact has a label, and may be a date. Several lines that begin with a number are rows.
    const areRows = lines.filter(({ startsWithDigit }) => startsWithDigit).length > 1;
    if (areRows || (line.timePlace >= 0 && line.width > 2)) break;
  }
  return undefined;
}

function topLine(records: Records, record: number, timeColumn: string | undefined): TopLine {
  const all = records.texts(record).map((cell) => cell.trim());
  const cells = all.filter(Boolean);
  const namesTime = cells.some((cell) => TIME_NAME.test(cell) || cell.toLowerCase() === timeColumn?.toLowerCase());
  // A heading may be a period, such as 2024Q1, but it has no clock.
  const timePlace = all.findIndex((cell) => plainTime(cell) ?? writtenTime(cell)?.hour);
  const isData = timePlace >= 0 || (!namesTime && 2 * cells.filter(isNumber).length >= cells.length);
  const startsWithDigit = /^[-+]?\d/.test(all[0]!);
  return { record, width: all.length, filled: cells.length, namesTime, isData, timePlace, startsWithDigit };
}

export function isNumber(cell: string): boolean {
  return (numberText(cell, ".") ?? numberText(cell, ",")) !== undefined;
}

/** Prose may have more commas than the table. The header then follows a blank line, and names all but the time. */
function beginsTable(records: Records, line: TopLine, row: TopLine, tableWidth: number): boolean {
  const followsBlank = line.record > 0 && records.isBlank(line.record - 1);
  const lacksFirstName = line.filled === tableWidth - 1 && records.texts(line.record)[0]!.trim() === "";
  return followsBlank && lacksFirstName && line.width === tableWidth && row.width === tableWidth;
}

/** The header may be one cell short of the table, and must name more than half of the row's values. */
function isRowUnder(row: TopLine, header: TopLine, tableWidth: number): boolean {
  return row.width >= tableWidth && header.width >= tableWidth - 1 && 2 * header.filled > row.filled;
}

function isBetterHeader(line: TopLine, best: TopLine, tableWidth: number): boolean {
  // A logger's line about itself may be fuller than the header, but it does not have the table's width.
  const wins = (a: TopLine, b: TopLine): boolean =>
    a.namesTime && a.width === tableWidth && 2 * a.filled > tableWidth && !b.namesTime && b.width !== tableWidth;
  if (wins(line, best) || wins(best, line)) return wins(line, best);
  return line.filled > best.filled || (line.filled === best.filled && line.namesTime && !best.namesTime);
}

/** The names in a header, without the spaces around them. One that is empty or taken is made from its position. */
export function columnNames(headings: readonly string[]): string[] {
  const names = headings.map(cleanName);
  const firsts = firstPlaces(names);
  return names.map((name, place) => {
    if (name === "") return `_c${place}`;
    return firsts.get(name)! < place ? `${name}_c${place}` : name;
  });
}

/** Where a header has each of the wanted names, whatever their order and letter case. Undefined if it lacks one. */
export function placesInHeader(headings: readonly string[], wanted: readonly string[]): number[] | undefined {
  const names = columnNames(headings);
  const exact = firstPlaces(names);
  const inLowerCase = firstPlaces(names.map((name) => name.toLowerCase()));
  const places = wanted.map((name) => exact.get(name) ?? inLowerCase.get(name.toLowerCase()) ?? -1);
  return places.includes(-1) ? undefined : places;
}

function cleanName(heading: string): string {
  // Normalizing a long run of accents takes quadratic time.
  const normalized = heading.length > LONGEST_VALUE ? heading : heading.normalize();
  return unescapeHeading(normalized.replace(/[\u200b\ufeff]/g, "").trim());
}

/** Where each name first stands. A search for each would take quadratic time in a wide table. */
function firstPlaces(names: readonly string[]): Map<string, number> {
  const places = new Map<string, number>();
  names.forEach((name, place) => {
    if (!places.has(name)) places.set(name, place);
  });
  return places;
}
