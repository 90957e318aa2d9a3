import type { Table } from "../../engine/columns/table.js";
import { quote, quoteAll, type SparkflintError } from "../../engine/errors.js";
import { familyOf } from "../../engine/types/data-type.js";
import { warn } from "../../engine/warnings.js";
import type { ByteRange } from "../connector.js";
import { scalarParser } from "../text/cells.js";
import { type Origin, PieceScanner } from "../text/pieces.js";
import { type ParserFactory, RowConverter } from "../text/row-converter.js";
import { CsvRows, type FileLayout } from "./csv-rows.js";
import { filledRecords } from "./layout.js";
import type { CsvPlan } from "./plan.js";
import { checkRest } from "./record-errors.js";
import { Records } from "./records.js";
import { otherColumns, RowFinder } from "./row-finder.js";
import { type SwallowedRowsTest, swallowedRowsTest } from "./swallowed-rows.js";
import { textColumn } from "./text-cells.js";

/** A file whose header has not come within this many lines has none. */
const MOST_LINES_BEFORE_HEADER = 1000;

/** Reads one file, or one range of its lines, from pieces of its bytes that may end anywhere. */
export class FileReader {
  private readonly scanner: PieceScanner;
  private readonly finder: RowFinder;
  /** Undefined until the header has been found. */
  private layout: FileLayout | undefined;
  private hasWarnedOfQuote = false;

  constructor(
    private readonly plan: CsvPlan,
    range: ByteRange,
    private readonly wanted: readonly number[],
  ) {
    this.scanner = new PieceScanner(range, plan.encoding);
    this.finder = new RowFinder(plan.header, plan.width);
  }

  /** Takes the file's first lines for their header alone, and then moves on to a range in its middle. */
  learnHeader(head: Iterable<Uint8Array>, next: ByteRange): void {
    for (const { records } of this.scan(head)) {
      this.rowsAmong(records);
      checkRest(records, false, this.scanner.origin);
    }
    if (!this.layout) throw this.noHeader();
    this.scanner.range = next;
    this.scanner.linesBefore = 0;
  }

  *read(pieces: Iterable<Uint8Array>): Generator<Table> {
    const { plan, scanner } = this;
    const parserFor: ParserFactory<Records> = (column, clock) =>
      familyOf(column.type) === "string"
        ? (records, cells) => textColumn(records, cells, plan)
        : scalarParser(column, plan.rules, clock);
    const converter = new RowConverter(plan, scanner.range, this.wanted, parserFor);
    for (const { records, isLast } of this.scan(pieces)) {
      scanner.checkUtf8(records);
      const rows = this.rowsAmong(records);
      const { layout } = this;
      const { origin } = scanner;
      const table = layout && converter.convert(new CsvRows(records, rows, layout, origin, plan));
      if (layout && records.hasQuotedBreak && !this.hasWarnedOfQuote) this.warnOfSwallowedRows(records, layout, origin);
      checkRest(records, isLast, origin);
      const isPastHeader = isLast || scanner.linesBefore > MOST_LINES_BEFORE_HEADER + plan.skipLines;
      if (!layout && this.finder.firstLine && isPastHeader) throw this.noHeader();
      if (table) yield table;
    }
    yield* converter.finish();
  }

  private scan(pieces: Iterable<Uint8Array>): Generator<{ records: Records; isLast: boolean }> {
    const delimiter = this.plan.delimiter.charCodeAt(0);
    return this.scanner.scan(
      pieces,
      (texts, isLast) => new Records(Buffer.concat(texts), delimiter, isLast, this.linesToSkip),
    );
  }

  private get linesToSkip(): number {
    const { range, linesBefore } = this.scanner;
    return range.start === 0 ? this.plan.skipLines - linesBefore : 0;
  }

  private rowsAmong(records: Records): readonly number[] {
    const rows = this.finder.rowsAmong(records, filledRecords(records, this.linesToSkip), this.scanner.origin);
    if (this.finder.places) this.layout ??= this.layoutAt(this.finder.places);
    return rows;
  }

  private layoutAt(places: readonly number[]): FileLayout {
    // Few files need the test, and it is costly to make.
    let test: SwallowedRowsTest | undefined;
    return {
      places,
      width: places.reduce((most, place) => Math.max(most, place)) + 1,
      hasSwallowedRows: (records, record) => {
        test ??= swallowedRowsTest(this.plan, places);
        return test(records, record);
      },
    };
  }

  /** Only a warning, since such a record is valid CSV and may be meant. It may also be the header. */
  private warnOfSwallowedRows(records: Records, layout: FileLayout, { path, lineName }: Origin): void {
    let record = 0;
    while (record < records.count && !layout.hasSwallowedRows(records, record)) record++;
    if (record === records.count) return;
    this.hasWarnedOfQuote = true;
    warn(
      "ROWS_DROPPED",
      `In ${path}, a quote that opens at ${lineName(records.lines[record]!)} makes one cell of ` +
        `${records.lineCount(record)} lines that look like rows. If they are, close it on its line.`,
    );
  }

  private noHeader(): SparkflintError {
    const { plan, finder, scanner } = this;
    return otherColumns(
      `${scanner.origin.path} begins with ${quote(finder.firstLine?.join(plan.delimiter) ?? "")}, and has no header of ` +
        `just ${quoteAll(plan.header!.names)}, as the first file has`,
    );
  }
}
