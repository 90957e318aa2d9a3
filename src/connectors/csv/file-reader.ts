import { isUtf8 } from "node:buffer";
import type { Table } from "../../engine/columns/table.js";
import { quote, quoteAll, SparkflintError } from "../../engine/errors.js";
import { warn } from "../../engine/warnings.js";
import { msg, option } from "../../engine/wording.js";
import { CTRL_Z } from "../ascii.js";
import type { ByteRange } from "../connector.js";
import { columnParser, type ColumnParser } from "./cells.js";
import { detectEncoding, transcoder } from "./encoding.js";
import { filledRecords, placesInHeader } from "./layout.js";
import { LONGEST_RECORD } from "./limits.js";
import { shownPath } from "./paths.js";
import type { CsvPlan } from "./plan.js";
import { checkRest, type Origin } from "./record-errors.js";
import { Records } from "./records.js";
import { type SwallowedRowsTest, swallowedRowsTest } from "./swallowed-rows.js";
import { type FileLayout, TableBuilder } from "./table-builder.js";

/** A file whose header has not come within this many lines has none. */
const MOST_LINES_BEFORE_HEADER = 1000;

/** Reads one file, or one range of its lines, from pieces of its bytes that may end anywhere. */
export class FileReader {
  /** For each of the plan's columns; undefined for one that is not read. */
  private readonly parsers: readonly (ColumnParser | undefined)[];
  private readonly shownPath: string;
  private transcode: ((piece: Uint8Array) => Buffer) | undefined;
  /** The lines of the range that come before the records at hand. */
  private linesBefore = 0;
  /** Undefined until the header has been found. */
  private layout: FileLayout | undefined;
  /** For the error about a file that lacks the header. */
  private firstLine: readonly string[] | undefined;
  private hasWarnedOfQuote = false;

  constructor(
    private readonly plan: CsvPlan,
    private range: ByteRange,
    wanted: readonly number[],
  ) {
    // Which rows are dropped must not depend on which columns are used.
    const isRead = (index: number): boolean => index === 0 || wanted.includes(index) || plan.invalidCells === "drop";
    this.parsers = plan.columns.map((column, index) => (isRead(index) ? columnParser(column, plan.rules) : undefined));
    this.shownPath = shownPath(range.path);
    if (!plan.header) this.layout = this.layoutAt(Array.from({ length: plan.width }, (_, place) => place));
  }

  /** Takes the file's first lines for their header alone, and then moves on to a range in its middle. */
  learnHeader(head: Iterable<Uint8Array>, next: ByteRange): void {
    for (const { records } of this.scan(head)) {
      this.recordsBelowHeader(records);
      checkRest(records, false, this.origin);
    }
    if (!this.layout) throw this.noHeader();
    this.range = next;
    this.linesBefore = 0;
  }

  *read(pieces: Iterable<Uint8Array>): Generator<Table> {
    for (const { records, isLast } of this.scan(pieces)) {
      if (!isUtf8(records.bytes.subarray(0, records.usedBytes))) throw this.notUtf8();
      const table = this.buildTable(records);
      checkRest(records, isLast, this.origin);
      const isPastHeader = isLast || this.linesBefore > MOST_LINES_BEFORE_HEADER + this.plan.skipLines;
      if (!this.layout && this.firstLine && isPastHeader) throw this.noHeader();
      if (table) yield table;
    }
  }

  /** The records that each piece completes, and at last those that the end of the range does. */
  private *scan(pieces: Iterable<Uint8Array>): Generator<{ records: Records; isLast: boolean }> {
    const delimiter = this.plan.delimiter.charCodeAt(0);
    let pending: Buffer[] = [];
    let pendingBytes = 0;
    let restBytes = 0;
    for (const piece of pieces) {
      const text = this.toUtf8(piece);
      pending.push(text);
      pendingBytes += text.length;
      // A record that goes on is scanned again only when it has doubled, which keeps its cost linear.
      if (pendingBytes < 2 * restBytes && pendingBytes <= LONGEST_RECORD) continue;
      const records = new Records(Buffer.concat(pending), delimiter, false, this.linesToSkip);
      yield { records, isLast: false };
      const rest = records.bytes.subarray(records.usedBytes);
      pending = [rest];
      pendingBytes = restBytes = rest.length;
      this.linesBefore += records.usedLines;
    }
    const last = Buffer.concat([...pending, this.toUtf8(new Uint8Array())]);
    // Old programs end a file with Ctrl-Z.
    const text = last.at(-1) === CTRL_Z ? last.subarray(0, -1) : last;
    yield { records: new Records(text, delimiter, true, this.linesToSkip), isLast: true };
  }

  private toUtf8(piece: Uint8Array): Buffer {
    this.transcode ??= transcoder(detectEncoding(piece, this.plan.encoding, this.shownPath));
    return this.transcode(piece);
  }

  private get linesToSkip(): number {
    return this.range.start === 0 ? this.plan.skipLines - this.linesBefore : 0;
  }

  /** Undefined while the header is still to come. */
  private buildTable(records: Records): Table | undefined {
    const rows = this.recordsBelowHeader(records);
    if (!this.layout) return undefined;
    const table = new TableBuilder(this.plan, this.layout, this.origin, records, rows).build(this.parsers);
    if (records.hasQuotedBreak && !this.hasWarnedOfQuote) this.warnOfSwallowedRows(records, this.layout);
    return table;
  }

  /** Those that are rows. Until the header has been found, each record is tried as that. */
  private recordsBelowHeader(records: Records): number[] {
    const filled = filledRecords(records, this.linesToSkip);
    let first = 0;
    while (!this.layout && first < filled.length) this.tryHeader(records.texts(filled[first++]!));
    return first === 0 ? filled : filled.slice(first);
  }

  private tryHeader(cells: readonly string[]): void {
    this.firstLine ??= cells;
    const places = placesInHeader(cells, this.plan.header!);
    if (!places) return;
    // A header with a further column does not count, since that column would be lost without a word.
    const taken = new Set(places);
    if (cells.every((cell, place) => taken.has(place) || cell.trim() === "")) this.layout = this.layoutAt(places);
  }

  private layoutAt(places: readonly number[]): FileLayout {
    // Few files need the test, and it is costly to make.
    let test: SwallowedRowsTest | undefined;
    return {
      path: this.range.path,
      places,
      width: places.reduce((most, place) => Math.max(most, place)) + 1,
      hasSwallowedRows: (records, record) => {
        test ??= swallowedRowsTest(this.plan, places);
        return test(records, record);
      },
    };
  }

  /** Only a warning, since such a record is valid CSV and may be meant. It may also be the header. */
  private warnOfSwallowedRows(records: Records, layout: FileLayout): void {
    let record = 0;
    while (record < records.count && !layout.hasSwallowedRows(records, record)) record++;
    if (record === records.count) return;
    this.hasWarnedOfQuote = true;
    warn(
      "ROWS_DROPPED",
      `In ${this.shownPath}, a quote that opens at ${this.origin.lineName(records.lines[record]!)} makes one cell of ` +
        `${records.lineCount(record)} lines that look like rows. If they are, close it on its line.`,
    );
  }

  private get origin(): Origin {
    const { start, end } = this.range;
    return {
      path: this.shownPath,
      isPart: start > 0 || end !== undefined,
      lineName: (line) => `line ${this.linesBefore + line + 1}${start === 0 ? "" : ` from byte ${start}`}`,
    };
  }

  private notUtf8(): SparkflintError {
    return new SparkflintError(
      "INVALID_VALUE",
      msg`${this.shownPath} begins as UTF-8, but is not after ${this.origin.lineName(0)}. Pass its encoding, such as ${option("encoding", "windows-1252")}.`,
    );
  }

  private noHeader(): SparkflintError {
    return new SparkflintError(
      "INVALID_VALUE",
      `${this.shownPath} begins with ${quote(this.firstLine?.join(this.plan.delimiter) ?? "")}, and has no header of just ` +
        `${quoteAll(this.plan.header!)}, as the first file has. Read files with other columns as separate series.`,
    );
  }
}
