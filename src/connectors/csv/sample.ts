// From the starts of some files to a sample of each column's cells.
import { SparkflintError } from "../../engine/errors.js";
import { msg, option } from "../../engine/wording.js";
import type { Files } from "../connector.js";
import { type ColumnSample, distinctValues } from "./infer.js";
import { columnNames, filledRecords, findHeader, MOST_TITLE_LINES, placesInHeader } from "./layout.js";
import { LARGE_SAMPLE_BYTES } from "./limits.js";
import type { CsvArguments } from "./options.js";
import { folderValue } from "./paths.js";
import { LOOKS_TYPED } from "./quoting.js";
import { checkRest } from "./record-errors.js";
import { Records } from "./records.js";

/** The start of a file, as UTF-8. */
export interface FileHead {
  readonly path: string;
  readonly encoding: string;
  readonly text: Buffer;
  /** The file has no more than this. */
  readonly endsFile: boolean;
}

export interface SampledTable {
  /** In the order of the first file. */
  readonly columns: readonly ColumnSample[];
  /** The line of the header, or else of the first row, from 0. */
  readonly firstLine: number;
  /** The header has no needless quotes, so quotes around a cell are taken to mean that it is text. */
  readonly quotesMarkText: boolean;
  /** No file has a row that the sample lacks. */
  readonly hasEveryRow: boolean;
  readonly hasQuotedBreak: boolean;
}

/** The sample ends before its first row does, and so says nothing of the types. */
export class SampleTooShort extends SparkflintError {
  constructor(path: string, bytes: number) {
    super(
      "TOO_LARGE",
      msg`The first ${bytes} bytes of ${path} hold no whole row. Raise ${option("sampleBytes")}, or read fewer files at once.`,
    );
  }
}

interface ScannedHead extends FileHead {
  readonly records: Records;
  /** Those of its records that are neither blank nor skipped. */
  readonly filled: readonly number[];
}

/** The rows that one file adds to the sample. */
interface SampledRows {
  readonly records: Records;
  readonly rows: readonly number[];
  /** Where each of the first file's columns stands in them. */
  readonly places: readonly number[];
  readonly leavesRowsOut: boolean;
}

interface SampledCell {
  readonly text: string;
  readonly isQuoted: boolean;
}

/** The first of the heads gives the columns. */
export function sampleTable(
  heads: readonly FileHead[],
  delimiter: string,
  args: CsvArguments,
  files: Files,
): SampledTable {
  const scanned = heads.map((head) => scanHead(head, delimiter, args.skipLines ?? 0));
  const { records } = scanned[0]!;
  const top = topRecord(scanned[0]!, args, files);
  const headings = records.texts(top);
  const names = args.header ? columnNames(headings) : headings.map((_, place) => `_c${place}`);

  const sampled = scanned.flatMap((head) => sampleRows(head, names, args) ?? []);
  if (sampled.every(({ rows }) => rows.length === 0)) {
    // A head with many records and no row has another header, and more of it would not help.
    const cutShort = scanned.find(({ endsFile, filled }) => !endsFile && filled.length <= MOST_TITLE_LINES);
    if (cutShort) throw new SampleTooShort(cutShort.path, files.bytes);
  }

  const quotesMarkText = args.header && !hasNeedlessQuotes(records, top);
  const columns = names.map((name, source): ColumnSample => {
    const cells = sampled.flatMap((file) => filledCells(file, source));
    const texts = cells.map(({ text }) => text);
    const isMarkedText = quotesMarkText && isMarkedByQuotes(cells, delimiter);
    return { name, source, cells: distinctValues(texts, args.nullValue), isMarkedText };
  });
  const hasEveryFile = heads.length === files.listed.length && heads.every(({ endsFile }) => endsFile);
  return {
    columns: args.header ? withoutEmptyAtRight(columns, headings) : columns,
    firstLine: records.lines[top]!,
    quotesMarkText,
    hasEveryRow: hasEveryFile && !sampled.some(({ leavesRowsOut }) => leavesRowsOut),
    hasQuotedBreak: scanned.some((head) => head.records.hasQuotedBreak),
  };
}

/** The columns whose values are in the names of folders. */
export function sampleFolders({ folders, listed }: Files): ColumnSample[] {
  return folders.map((name) => {
    const texts = listed.map(({ path }) => folderValue(path, name));
    return { name, source: name, cells: distinctValues(texts, []), isMarkedText: false };
  });
}

function scanHead(head: FileHead, delimiter: string, skipLines: number): ScannedHead {
  const { path, text, endsFile } = head;
  const records = new Records(text, delimiter.charCodeAt(0), endsFile, skipLines);
  checkRest(records, endsFile, { path, isPart: false, lineName: (line) => `line ${line + 1}` });
  return { ...head, records, filled: filledRecords(records, skipLines) };
}

/** The header, or the first row of a file without one. */
function topRecord({ path, endsFile, records, filled }: ScannedHead, args: CsvArguments, files: Files): number {
  if (!endsFile && filled.length === 0) throw new SampleTooShort(path, files.bytes);
  if (args.header && args.skipLines === undefined) return findHeader(records, path, args.timeColumn);
  if (filled.length > 0) return filled[0]!;
  throw new SparkflintError("INVALID_VALUE", msg`${path} has no line left to read. Check ${option("skipLines")}.`);
}

/** Undefined for a file whose head lacks the header. */
function sampleRows(
  { records, filled }: ScannedHead,
  names: readonly string[],
  args: CsvArguments,
): SampledRows | undefined {
  let below = filled;
  let places = [...names.keys()];
  if (args.header) {
    const at = filled.findIndex((record) => placesInHeader(records.texts(record), names));
    if (at < 0) return undefined;
    places = placesInHeader(records.texts(filled[at]!), names)!;
    below = filled.slice(at + 1);
  }
  // A sample that grew to hold a long first row may hold far more of the others than is worth judging.
  const end = records.firstByte(below[1] ?? 0) + Math.max(args.sampleBytes, LARGE_SAMPLE_BYTES);
  const rows = below.filter((record) => records.firstByte(record) < end);
  return { records, rows, places, leavesRowsOut: rows.length < below.length };
}

function filledCells({ records, rows, places }: SampledRows, source: number): SampledCell[] {
  const place = places[source]!;
  return rows
    .filter((record) => place < records.width(record))
    .map((record) => records.firstCells[record]! + place)
    .map((cell) => ({ text: records.text(cell), isQuoted: records.isQuoted(cell) }))
    .filter(({ text }) => text !== "");
}

/** Quotes around a plain word show a writer that puts them around everything. */
function hasNeedlessQuotes(records: Records, header: number): boolean {
  const first = records.firstCells[header]!;
  return records.texts(header).some((name, place) => records.isQuoted(first + place) && /^[\w ]*$/.test(name));
}

/** Whether some cells are in quotes, and among them all that look like another type, with no delimiter to explain that. */
function isMarkedByQuotes(cells: readonly SampledCell[], delimiter: string): boolean {
  return (
    cells.some(({ isQuoted }) => isQuoted) &&
    cells.every(({ text, isQuoted }) => (isQuoted && !text.includes(delimiter)) || !LOOKS_TYPED.test(text.trim()))
  );
}

/** Spreadsheets add nameless, empty columns at the right. */
function withoutEmptyAtRight(columns: readonly ColumnSample[], headings: readonly string[]): ColumnSample[] {
  const last = columns.findLastIndex(({ cells }, place) => headings[place]!.trim() !== "" || cells.length > 0);
  return columns.slice(0, Math.max(1, last + 1));
}
