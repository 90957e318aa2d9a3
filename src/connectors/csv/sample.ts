// From the starts of some files to a sample of each column's cells.
import { SparkflintError } from "../../engine/errors.js";
import { msg, option } from "../../engine/wording.js";
import type { Files } from "../connector.js";
import type { Findings } from "../text/findings.js";
import { type ColumnSample, sampledCells } from "../text/infer.js";
import { LARGE_SAMPLE_BYTES } from "../text/limits.js";
import { type FileHead, SampleTooShort } from "../text/open.js";
import { startOfFile } from "../text/pieces.js";
import { annotatedColumns, isAnnotation } from "./annotations.js";
import { describeHeader, withUnnamed } from "./header-rules.js";
import { filledRecords, findHeader, MOST_TITLE_LINES } from "./layout.js";
import type { CsvArguments } from "./options.js";
import type { Header } from "./plan.js";
import { LOOKS_TYPED } from "./quoting.js";
import { checkRest } from "./record-errors.js";
import { Records } from "./records.js";
import { RowFinder } from "./row-finder.js";

export interface SampledTable {
  /** In the order of the first file. */
  readonly columns: readonly ColumnSample[];
  readonly header: Header | undefined;
  /** The number of cells in a row. */
  readonly width: number;
  /** The line of the header, or else of the first row, from 0. */
  readonly firstLine: number;
  /** The header has no needless quotes, so quotes around a cell are taken to mean that it is text. */
  readonly quotesMarkText: boolean;
  /** No file has a row that the sample lacks. */
  readonly hasEveryRow: boolean;
  readonly hasQuotedBreak: boolean;
  /** The cells of the lines above the header. */
  readonly titles: readonly string[];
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
  findings: Findings,
): SampledTable {
  const scanned = heads.map((head) => scanHead(head, delimiter, args.skipLines ?? 0));
  const { path, records, filled } = scanned[0]!;
  const isAnnotated = args.header && filled.length > 0 && isAnnotation(records, filled[0]!);
  const annotations = isAnnotated ? filled.filter((record) => isAnnotation(records, record)) : [];
  const candidates = isAnnotated ? filled.filter((record) => !isAnnotation(records, record)) : filled;
  const top = topRecord({ ...scanned[0]!, filled: candidates }, args, files, isAnnotated);
  if (isAnnotated) findings.fire("influx-annotations", "they give the columns' types and defaults");
  else if (top !== filled[0]) findings.fire("title-lines", `${records.lines[top]!} above the header`);

  const below = candidates.slice(candidates.indexOf(top) + 1);
  const { header, names } = args.header
    ? describeHeader({ path, delimiter, records, header: top, below, isAnnotated, findings })
    : { header: undefined, names: records.texts(top).map((_, place) => `_c${place}`) };

  const sampled = scanned.flatMap((head) => sampleRows(head, new RowFinder(header, names.length), args) ?? []);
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
    return { name, source, ...sampledCells(texts, args.nullValue), isMarkedText };
  });
  const hasEveryFile = heads.length === files.listed.length && heads.every(({ endsFile }) => endsFile);
  const kept = header ? withoutEmptyAtRight(columns, withUnnamed(records.texts(top), header.unnamed)) : columns;
  const annotationCells = annotations.map((record) => records.texts(record));
  return {
    columns: isAnnotated && kept[0]!.cells.length === 0 ? annotatedColumns(kept, annotationCells) : kept,
    header: header && { ...header, names: header.names.slice(0, kept.length) },
    width: kept.length,
    firstLine: records.lines[top]!,
    quotesMarkText,
    hasEveryRow: hasEveryFile && !sampled.some(({ leavesRowsOut }) => leavesRowsOut),
    hasQuotedBreak: scanned.some((head) => head.records.hasQuotedBreak),
    titles: filled.slice(0, filled.indexOf(top)).flatMap((record) => records.texts(record)),
  };
}

function scanHead(head: FileHead, delimiter: string, skipLines: number): ScannedHead {
  const { path, text, endsFile } = head;
  const records = new Records(text, delimiter.charCodeAt(0), endsFile, skipLines);
  checkRest(records, endsFile, startOfFile(path));
  return { ...head, records, filled: filledRecords(records, skipLines) };
}

/** The header, or the first row of a file without one. */
function topRecord(
  { path, endsFile, records, filled }: ScannedHead,
  args: CsvArguments,
  files: Files,
  isAnnotated: boolean,
): number {
  if (!endsFile && filled.length === 0) throw new SampleTooShort(path, files.bytes);
  if (args.header && args.skipLines === undefined && !isAnnotated)
    return findHeader(records, filled, path, args.timeColumn);
  if (filled.length > 0) return filled[0]!;
  throw new SparkflintError("INVALID_VALUE", msg`${path} has no line left to read. Check ${option("skipLines")}.`);
}

/** Undefined for a file whose head lacks the header. */
function sampleRows(
  { path, records, filled }: ScannedHead,
  finder: RowFinder,
  args: CsvArguments,
): SampledRows | undefined {
  const below = finder.rowsAmong(records, filled, startOfFile(path));
  const { places } = finder;
  if (!places) return undefined;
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
