import { isUtf8 } from "node:buffer";
import { isNullAt, nullColumn } from "../../engine/columns/column.js";
import { type Table, takeRows } from "../../engine/columns/table.js";
import { selectionVector, takeColumn } from "../../engine/columns/take.js";
import { quote, quoteAll, SparkflintError } from "../../engine/errors.js";
import { SUB_MICROSECOND_FRACTION } from "../../engine/time/grammar.js";
import { typeText } from "../../engine/types/data-type.js";
import { warn, warnWithCount } from "../../engine/warnings.js";
import type { ByteRange } from "../connector.js";
import { columnParser, type ColumnParser } from "./cells.js";
import { type CsvPlan, folderValue, placesIn, shownPath } from "./detect.js";
import { encodingOf, transcoder } from "./encoding.js";
import { LONGEST_RECORD } from "./limits.js";
import { checkRest, type Origin, UnclosedQuote } from "./record-errors.js";
import { Records } from "./records.js";
import { swallowedRowsTest } from "./swallowed-rows.js";

const MOST_TITLE_LINES = 1000;

/** Reads one file, or one range of its lines, a chunk at a time. */
export class FileReader {
  private readonly parsers: readonly (ColumnParser | undefined)[];
  private readonly path: string;
  private transcode: ((chunk: Uint8Array) => Buffer) | undefined;
  private linesBefore = 0;
  /** Where the plan's columns stand in this file, once its header has been found. */
  private places: readonly number[] | undefined;
  private width: number;
  private firstLine: readonly string[] | undefined;
  private swallowsRows: ReturnType<typeof swallowedRowsTest> | undefined;
  private hasWarnedOfQuote = false;

  constructor(
    private readonly plan: CsvPlan,
    private range: ByteRange,
    wanted: readonly number[],
  ) {
    // Which rows are dropped must not depend on which columns are used.
    const isRead = (index: number): boolean => index === 0 || wanted.includes(index) || plan.invalidCells === "drop";
    this.parsers = plan.columns.map((form, index) => (isRead(index) ? columnParser(form, plan.rules) : undefined));
    this.path = shownPath(range.path);
    this.width = plan.width;
    if (!plan.header) this.places = Array.from({ length: plan.width }, (_, index) => index);
  }

  /** Takes the file's first lines for their header alone, before a range in its middle. */
  learnHeader(head: Iterable<Uint8Array>, next: ByteRange): void {
    for (const [records] of this.recordsOf(head)) {
      this.dataRecords(records);
      checkRest(records, false, this.origin);
    }
    if (!this.places) throw this.noHeader();
    [this.range, this.linesBefore] = [next, 0];
  }

  *read(chunks: Iterable<Uint8Array>): Generator<Table> {
    for (const [records, isLast] of this.recordsOf(chunks)) {
      if (!isUtf8(records.bytes.subarray(0, records.usedBytes))) {
        throw this.fault(
          `${this.path} begins as UTF-8, but is not after ${this.placeOf(records, 0)}. Pass its encoding, such as encoding: "windows-1252".`,
        );
      }
      const table = this.tableOf(records, this.dataRecords(records));
      checkRest(records, isLast, this.origin);
      if (!this.places && this.firstLine && (isLast || this.linesBefore > MOST_TITLE_LINES + this.plan.skipLines))
        throw this.noHeader();
      yield table;
    }
  }

  /** The records that each chunk completes, and at last those that the end does. */
  private *recordsOf(chunks: Iterable<Uint8Array>): Generator<[records: Records, isLast: boolean]> {
    const delimiter = this.plan.delimiter.charCodeAt(0);
    let pieces: Buffer[] = [];
    let [bytes, scannedBytes] = [0, 0];
    for (const chunk of chunks) {
      pieces.push(this.transcoded(chunk));
      bytes += pieces.at(-1)!.length;
      // A record that goes on is scanned again only when it has doubled, which keeps its cost linear.
      if (bytes < 2 * scannedBytes && bytes <= LONGEST_RECORD) continue;
      const records = new Records(Buffer.concat(pieces), delimiter, false, this.linesToSkip);
      yield [records, false];
      pieces = [records.bytes.subarray(records.usedBytes)];
      bytes = scannedBytes = pieces[0]!.length;
      this.linesBefore += records.usedLines;
    }
    const text = Buffer.concat([...pieces, this.transcoded(new Uint8Array())]);
    // Old programs end a file with Ctrl-Z.
    yield [new Records(text.at(-1) === 26 ? text.subarray(0, -1) : text, delimiter, true, this.linesToSkip), true];
  }

  private transcoded(chunk: Uint8Array): Buffer {
    this.transcode ??= transcoder(encodingOf(chunk, this.plan.encoding, this.path));
    return this.transcode(chunk);
  }

  private get linesToSkip(): number {
    return this.range.start === 0 ? this.plan.skipLines - this.linesBefore : 0;
  }

  private dataRecords(records: Records): number[] {
    const skipped = this.linesToSkip;
    const data: number[] = [];
    for (let record = 0; record < records.count; record++) {
      if (records.lines[record]! < skipped || records.isBlank(record)) continue;
      if (this.places) data.push(record);
      else this.tryHeader(records.textsOf(record));
    }
    return data;
  }

  private tryHeader(cells: readonly string[]): void {
    this.firstLine ??= cells;
    const places = placesIn(cells, this.plan.header!);
    // A further column would be lost without a word.
    const taken = new Set(places);
    if (!places || cells.some((cell, at) => !taken.has(at) && cell.trim() !== "")) return;
    this.places = places;
    this.width = places.reduce((most, place) => Math.max(most, place)) + 1;
  }

  private tableOf(records: Records, data: readonly number[]): Table {
    const { plan } = this;
    const kept = new Uint8Array(data.length).fill(1);
    /** The row of each cell that is made null. */
    const nulled: number[] = [];
    const reject = (row: number, problem: () => string, cure: string): void => {
      // No option allows for the loss of many rows as one.
      if (this.hasSwallowedRows(records, data[row]!)) throw new UnclosedQuote(records.lines[data[row]!]!, this.origin);
      if (plan.invalidCells === "drop") kept[row] = 0;
      if (plan.invalidCells !== "error") return;
      throw this.fault(
        `In ${this.path}, ${this.placeOf(records, data[row]!)} ${problem()}. ${cure}, or pass invalidCells: "null" or "drop".`,
      );
    };
    data.forEach((record, row) => {
      const width = records.widthOf(record);
      if (width === this.width || (width > this.width && records.isBlank(record, this.width))) return;
      reject(
        row,
        () =>
          `has ${width} ${width === 1 ? "cell" : "cells"} in place of ${this.width}: ${quote(records.textsOf(record).join(plan.delimiter))}`,
        "Correct it",
      );
      // Its cells may be in the wrong columns.
      if (width > this.width) kept[row] = 0;
    });

    const columns = plan.columns.map(({ name, type, source }, index) => {
      const parse = this.parsers[index];
      if (!parse || data.length === 0) return nullColumn(data.length);
      const rejectCell = (row: number, text: string): void => {
        if (index === 0) return this.rejectTime(records, data[row]!, text);
        reject(
          row,
          () => `has ${quote(text)} in the column ${quote(name)}, which holds the type ${typeText(type)}`,
          `Correct it, name another type in types, add it to nullValue`,
        );
        nulled.push(row);
      };
      if (typeof source === "string") {
        const value = new Records(
          Buffer.from(`"${folderValue(this.range.path, source).replaceAll('"', '""')}"`),
          44,
          true,
        );
        const rejectAll = (_: number, text: string): void => data.forEach((_, row) => rejectCell(row, text));
        return takeColumn(
          parse(value, Int32Array.of(value.ends[0] === 1 ? -1 : 0), rejectAll),
          new Int32Array(data.length),
        );
      }
      const place = this.places![source]!;
      const cells = new Int32Array(data.length).fill(-1);
      for (let row = 0; row < cells.length; row++) {
        if (place < records.widthOf(data[row]!)) cells[row] = records.firsts[data[row]!]! + place;
        else nulled.push(row);
      }
      return parse(records, cells, rejectCell);
    });
    if (columns[0]!.valid) {
      data.forEach((record, row) => {
        if (kept[row] === 0 || !isNullAt(columns[0]!, row)) return;
        this.rejectTime(records, record);
        kept[row] = 0;
      });
    }
    const all = { length: data.length, columns };
    const table = kept.includes(0) ? takeRows(all, selectionVector(kept)) : all;
    warnWithCount("ROWS_DROPPED", `Invalid rows that were dropped from ${plan.label}`, all.length - table.length);
    const nulledAndKept = nulled.filter((row) => kept[row] === 1).length;
    warnWithCount("VALUES_NULLED", `Invalid cells that were made null in ${plan.label}`, nulledAndKept);
    if (records.hasQuotedBreak && this.places && !this.hasWarnedOfQuote) this.warnOfQuote(records);
    return table;
  }

  private hasSwallowedRows(records: Records, record: number): boolean {
    return (this.swallowsRows ??= swallowedRowsTest(this.plan, this.places!))(records, record);
  }

  /** Such a record, which may also be the header, is valid and may be meant. */
  private warnOfQuote(records: Records): void {
    let record = 0;
    while (record < records.count && !this.hasSwallowedRows(records, record)) record++;
    if (record === records.count) return;
    this.hasWarnedOfQuote = true;
    warn(
      "ROWS_DROPPED",
      `In ${this.path}, a quote that opens at ${this.placeOf(records, record)} makes one cell of ` +
        `${records.lines[record + 1]! - records.lines[record]!} lines that look like rows. If they are, close it on its line.`,
    );
  }

  private rejectTime(records: Records, record: number, text?: string): void {
    if (this.hasSwallowedRows(records, record)) throw new UnclosedQuote(records.lines[record]!, this.origin);
    if (this.plan.invalidTimes === "drop" || this.plan.invalidCells === "drop") return;
    const { name } = this.plan.columns[0]!;
    const place = `${this.path}, ${this.placeOf(records, record)}`;
    const drop = 'or pass invalidTimes: "drop" to drop such rows.';
    if (text === undefined)
      throw new SparkflintError(
        "INVALID_TIME",
        `The time column ${quote(name)} holds a null in ${place}. Give every row a time, ${drop}`,
      );
    const isFine = new RegExp(SUB_MICROSECOND_FRACTION).test(text) && this.plan.columns[0]!.type !== "long";
    const cure = isFine
      ? 'Pass timeUnit: "ns" to keep every digit'
      : "Correct it, check dateFormat, dayFirst and timeZone";
    throw new SparkflintError(
      "INVALID_TIME",
      `In ${place} has ${quote(text)} in the time column ${quote(name)}, which is no time in the zone ${this.plan.rules.timeZone}. ${cure}, ${drop}`,
    );
  }

  private get origin(): Origin {
    const { start, end } = this.range;
    return {
      path: this.path,
      isPart: start > 0 || end !== undefined,
      placeOf: (line) => `line ${this.linesBefore + line + 1}${start === 0 ? "" : ` from byte ${start}`}`,
    };
  }

  private placeOf(records: Records, record: number): string {
    return this.origin.placeOf(records.lines[record]!);
  }

  private noHeader(): SparkflintError {
    return this.fault(
      `${this.path} begins with ${quote(this.firstLine?.join(this.plan.delimiter) ?? "")}, and has no header of just ` +
        `${quoteAll(this.plan.header!)}, as the first file has. Read files with other columns as separate series.`,
    );
  }

  private fault(message: string): SparkflintError {
    return new SparkflintError("INVALID_VALUE", message);
  }
}
