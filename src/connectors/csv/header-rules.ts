// The rules about a header that is not simply the line above the rows.
import { quote, quoteAll } from "../../engine/errors.js";
import { writtenClock, writtenTime } from "../../engine/time/written.js";
import { repeatedNames } from "../../engine/types/schema.js";
import { msg, option, type Wording } from "../../engine/wording.js";
import type { Findings } from "../text/findings.js";
import { isMissing, NULL_WORDS } from "../text/spellings.js";
import { mentionsTime } from "../text/time-names.js";
import { columnNames, isNumber } from "./layout.js";
import type { Header } from "./plan.js";
import type { Records } from "./records.js";

/** The top of the first file. */
export interface Top {
  readonly path: string;
  readonly delimiter: string;
  readonly records: Records;
  readonly header: number;
  /** The records under the header that are neither blank nor annotations. */
  readonly below: readonly number[];
  readonly isAnnotated: boolean;
  readonly findings: Findings;
}

const MOST_ROWS_UNDER = 4;
/** This many rows show what the columns hold. */
const JUDGED_ROWS = 50;
/** What pandas, loggers and data services write under the name of the time: a level's name, a unit, a pattern. */
const LABEL = /^(|tickers?|symbols?|price|attributes|units?|ts|utc|[mun]?s|sec|\d+[sdn]|[[(].*|.*yyyy.*|hh:mm.*)$/i;
const PLAIN_LABEL = /^(tickers?|symbols?|units?|utc|yyyy\W.*|.*\Wyyyy|[a-z ]+:)$/i;

/** The header, and the names that the columns get. */
export function describeHeader(top: Top): { header: Header; names: string[] } {
  const { records, isAnnotated } = top;
  const under = rowsUnderHeader(top);
  const rows = top.below.slice(under.length);
  const unnamed = areaInHeader(top, rows) ?? unnamedColumns(top, rows.slice(0, JUDGED_ROWS));
  const headings = withUnnamed(records.texts(top.header), unnamed);
  const plainNames = columnNames(headings);
  const levelled = under[0] && namesOfLevels(headings, under[0], top.findings);
  const names = levelled ?? [...plainNames];
  // pandas writes the name of its index on a line of its own.
  const [index, ...rest] = under.at(-1) ?? [];
  if (index && rest.every((cell) => cell === "") && !names.includes(index)) names[0] = index;

  const repeats = isAnnotated || repeatsHeader(top, rows);
  const level = levelled && under[0];
  const isShort = rows.length > 0 && rows.slice(0, JUDGED_ROWS).every((row) => records.width(row) > headings.length);
  const linesToRows = isShort ? records.lines[rows[0]!] : undefined;
  return {
    header: { names: plainNames, unnamed, rowsUnder: under.length, level, repeats, isAnnotated, linesToRows },
    names,
  };
}

export function withUnnamed(headings: readonly string[], [before, after]: Header["unnamed"]): string[] {
  if (after < 0) return headings.slice(0, after);
  return [...Array<string>(before).fill(""), ...headings, ...Array<string>(after).fill("")];
}

export function trimmedTexts(records: Records, record: number): string[] {
  return records.texts(record).map((cell) => cell.trim());
}

function isTime(cell: string): boolean {
  return (writtenTime(cell) ?? writtenClock(cell)) !== undefined;
}

/** A line of units or tickers may have numbers too, such as 1 or 7203. Its label then tells it from a row. */
export function holdsData(cells: readonly string[]): boolean {
  return cells.some(isTime) || (cells.some(isNumber) && !cells.some((cell) => PLAIN_LABEL.test(cell)));
}

/** The rule rows-under-header: lines of units or tickers have words where the rows have numbers, and no time. */
function rowsUnderHeader({ path, records, below, findings }: Top): string[][] {
  const first = below.slice(0, MOST_ROWS_UNDER + 1).findIndex((record) => holdsData(trimmedTexts(records, record)));
  if (first <= 0) return [];
  const lines = below.slice(0, first).map((record) => trimmedTexts(records, record));
  const rows = below.slice(first, first + JUDGED_ROWS).map((record) => trimmedTexts(records, record));
  const isWord = (cell = ""): boolean => !isMissing(cell, NULL_WORDS);
  const isLabel = (cell = ""): boolean => LABEL.test(cell) || PLAIN_LABEL.test(cell) || mentionsTime(cell);
  const [timePlaces, valuePlaces] = [isTime, (cell: string) => /\d/.test(cell) && !isTime(cell)].map((holds) =>
    [...rows[0]!.keys()].filter((place) => 2 * rows.filter((row) => holds(row[place] ?? "")).length > rows.length),
  );
  const hasUnit = (line: string[]): boolean =>
    !line.some(isNumber) &&
    valuePlaces!.some((place) => isWord(line[place]) && rows.some((row) => isNumber(row[place] ?? "")));
  const hasLabel = (line: string[]): boolean =>
    timePlaces!.some((place) => isWord(line[place]) && isLabel(line[place]));
  const count = lines.findIndex((line) => !hasUnit(line) && !hasLabel(line));
  const under = count < 0 ? lines : lines.slice(0, count);
  if (under.length === 0) return [];

  const shown = quoteAll(under.map((line) => line.join(" ").trim()));
  findings.fire("rows-under-header", shown);
  if (!under.every((line) => isLabel(line[timePlaces![0] ?? 0])))
    findings.warn(
      "SUSPECT_LAYOUT",
      `In ${path}, ${under.length === 1 ? "1 row" : `${under.length} rows`} under the header had no time and no number, and ${under.length === 1 ? "was" : "were"} taken for units: ${shown}.`,
    );
  return under;
}

/** The rule column-levels: where names repeat, the row under them tells the columns apart, as in `Close_AAPL`. */
function namesOfLevels(
  headings: readonly string[],
  level: readonly string[],
  findings: Findings,
): string[] | undefined {
  const upper = headings.map((cell) => cell.trim());
  if (repeatedNames(upper.filter(Boolean)).length === 0) return undefined;
  const isOneName = new Set(upper.slice(1)).size === 1;
  const joined = upper.map((name, place) => {
    const lower = place === 0 ? "" : (level[place] ?? "");
    return isOneName && lower ? lower : [name, lower].filter(Boolean).join("_");
  });
  if (repeatedNames(joined.filter(Boolean)).length > 0) return undefined;
  const names = columnNames(joined);
  findings.fire("column-levels", quoteAll(names.slice(1, 4)) + (names.length > 4 ? " and so on" : ""));
  return names;
}

/** The rule area-in-header: ENTSO-E ends its header with the area, such as `BZN|DE-LU`, which has no cells under it. */
function areaInHeader({ records, header, findings }: Top, rows: readonly number[]): Header["unnamed"] | undefined {
  const headings = trimmedTexts(records, header);
  const hasNoCells = rows.length > 0 && rows.every((row) => records.width(row) === headings.length - 1);
  if (!/^[A-Z]{2,4}\|/.test(headings.at(-1)!) || !hasNoCells) return undefined;
  findings.fire("area-in-header", `${quote(headings.at(-1))} is no column`);
  return [0, -1];
}

/** Where every row has as many cells more than the header, they are its first one or its last ones. */
function unnamedColumns(top: Top, rows: readonly number[]): Header["unnamed"] {
  const { path, delimiter, records, header, findings } = top;
  const headings = trimmedTexts(records, header);
  const width = headings.length;
  const more = rows.length === 0 ? 0 : records.width(rows[0]!) - width;
  const isShort =
    more > 0 &&
    rows.every((row) => records.width(row) === width + more) &&
    rows.some((row) => !records.isBlank(row, width));
  if (!isShort) return [0, 0];
  const cells = rows.map((row) => trimmedTexts(records, row));
  const holdsTimes = (place: number): boolean => 2 * cells.filter((row) => isTime(row[place]!)).length > cells.length;
  const named = headings.findIndex(mentionsTime);

  // The rule row-names: R writes no heading above them.
  const isDistinct = new Set(cells.map(([first]) => first)).size === cells.length;
  const isQuoted = [header, ...rows].every((record) => records.isQuoted(records.firstCells[record]!));
  const isShifted = named >= 0 && !holdsTimes(named) && (holdsTimes(named + 1) || isQuoted);
  if (more === 1 && isDistinct && (named >= 0 ? isShifted : isQuoted)) {
    findings.fire("row-names", "the first column has no heading, and is _c0");
    return [1, 0];
  }

  // The rule unnamed-columns. A number with a comma and no quotes also makes one more cell, and must stay an error.
  const maySplitNumber = (row: string[]): boolean =>
    row.some((cell, place) => /^\D{0,4}\d+$/.test(cell) && /^\d+(\.\d+)?\D{0,4}$/.test(row[place + 1] ?? ""));
  if (named < 0 || !holdsTimes(named) || (delimiter === "," && cells.every(maySplitNumber))) return [0, 0];
  findings.fire("unnamed-columns", `the columns from _c${width} on have no heading`);
  findings.warn(
    "SUSPECT_LAYOUT",
    msg`In ${path}, every row has more cells than the header. The first of those at its end, such as ${quote(cells[0]![width])}, is read as the column _c${width}. If it is another that lacks a name, ${wayPastHeader(records.lines[rows[0]!]!)}.`,
  );
  return [0, more];
}

/** For a header that does not fit its rows. */
export function wayPastHeader(linesToRows: number): Wording {
  return msg`pass ${option("header", false)} and ${option("skipLines", linesToRows)}, with a ${option("schema")} for the names`;
}

/** The rule repeated-header, for files that were put end to end. Under a title, it would begin another table. */
function repeatsHeader({ records, header, findings }: Top, rows: readonly number[]): boolean {
  const headings = records.texts(header);
  const at = rows.findIndex((record) => isSameLine(records, record, headings));
  if (at < 1 || records.width(rows[at - 1]!) !== records.width(rows[0]!)) return false;
  findings.fire("repeated-header", `first on line ${records.lines[rows[at]!]! + 1}`);
  return true;
}

export function isSameLine(records: Records, record: number, cells: readonly string[]): boolean {
  const first = records.firstCells[record]!;
  // A byte-order mark comes along with each file's header.
  const isSame = (cell: string, place: number): boolean => records.text(first + place).trim() === cell.trim();
  return records.width(record) === cells.length && cells.every(isSame);
}
