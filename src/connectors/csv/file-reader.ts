import { isUtf8 } from "node:buffer";
import { isNullAt, nullColumn } from "../../engine/columns/column.js";
import { type Table, takeRows } from "../../engine/columns/table.js";
import { rowsWhere, takeColumn } from "../../engine/columns/take.js";
import { quote, quoteAll, SparkflintError } from "../../engine/errors.js";
import { typeText } from "../../engine/types/data-type.js";
import type { ByteRange } from "../connector.js";
import { columnParser, type ColumnParser } from "./cells.js";
import { type CsvPlan, folderValue, placesIn, shownPath } from "./detect.js";
import { encodingOf, transcoder } from "./encoding.js";
import { Records } from "./records.js";

/** Past this, a record is more likely a quote that was never closed. */
const LONGEST_RECORD = 64 << 20;
const MOST_TITLE_LINES = 1000;

/** Reads one file, or one range of its lines, a chunk at a time. */
export class FileReader {
  private readonly parsers: readonly (ColumnParser | undefined)[];
  private readonly path: string;
  private encoding: string | undefined;
  private transcode: ((chunk: Uint8Array) => Buffer) | undefined;
  private rest: Buffer = Buffer.alloc(0);
  private linesBefore = 0;
  /** Where the plan's columns stand in this file, once its header has been found. */
  private places: readonly number[] | undefined;
  private width: number;
  private firstLine: readonly string[] | undefined;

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
  learnHeader(head: Uint8Array, next: ByteRange): void {
    const records = this.cut(head, false);
    this.dataRecords(records);
    if (!this.places) throw this.noHeader();
    [this.range, this.rest, this.linesBefore] = [next, Buffer.alloc(0), 0];
  }

  /** The rows that a chunk completes. An empty one ends the range. */
  read(chunk: Uint8Array): Table {
    const isLast = chunk.length === 0;
    const records = this.cut(chunk, isLast);
    if (!isUtf8(records.bytes.subarray(0, records.usedBytes))) {
      throw this.fault(
        `${this.path} begins as UTF-8, but is not after ${this.placeOf(records, 0)}. Pass its encoding, such as encoding: "windows-1252".`,
      );
    }
    const table = this.tableOf(records, this.dataRecords(records));
    if ((isLast && records.endsInQuotes) || records.bytes.length - records.usedBytes > LONGEST_RECORD) {
      const cure =
        this.range.end === undefined ? "Close it" : "If the file has line breaks in quotes, pass multiLine: true";
      throw this.fault(
        `In ${this.path}, a quote that opens at ${this.placeOf(records, records.count)} is not closed. ${cure}.`,
      );
    }
    if (!this.places && this.firstLine && (isLast || this.linesBefore > MOST_TITLE_LINES + this.plan.skipLines))
      throw this.noHeader();
    this.rest = records.bytes.subarray(records.usedBytes);
    this.linesBefore += records.usedLines;
    return table;
  }

  private cut(chunk: Uint8Array, isLast: boolean): Records {
    this.encoding ??= encodingOf(chunk, this.plan.encoding, this.path);
    this.transcode ??= transcoder(this.encoding);
    let text = Buffer.concat([this.rest, this.transcode(chunk)]);
    // Old programs end a file with Ctrl-Z.
    if (isLast && text.at(-1) === 26) text = text.subarray(0, -1);
    return new Records(text, this.plan.delimiter.charCodeAt(0), isLast);
  }

  private dataRecords(records: Records): number[] {
    const skipped = this.range.start === 0 ? this.plan.skipLines - this.linesBefore : 0;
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
    if (!places || cells.some((cell, at) => !places.includes(at) && cell.trim() !== "")) return;
    this.places = places;
    this.width = Math.max(...places) + 1;
  }

  private tableOf(records: Records, data: readonly number[]): Table {
    const { plan } = this;
    const kept = new Uint8Array(data.length).fill(1);
    const reject = (row: number, problem: string, cure: string): void => {
      if (plan.invalidCells === "drop") kept[row] = 0;
      if (plan.invalidCells !== "error") return;
      throw this.fault(
        `In ${this.path}, ${this.placeOf(records, data[row]!)} ${problem}. ${cure}, or pass invalidCells: "null" or "drop".`,
      );
    };
    data.forEach((record, row) => {
      const width = records.widthOf(record);
      if (width === this.width || (width > this.width && records.isBlank(record, this.width))) return;
      reject(
        row,
        `has ${width} ${width === 1 ? "cell" : "cells"} in place of ${this.width}: ${quote(records.textsOf(record).join(plan.delimiter))}`,
        "Correct it",
      );
      // Its cells may be in the wrong columns.
      if (width > this.width) kept[row] = 0;
    });

    const columns = plan.columns.map(({ name, type, source }, index) => {
      const parse = this.parsers[index];
      if (!parse || data.length === 0) return nullColumn(data.length);
      const rejectCell = (row: number, text: string): void =>
        index === 0
          ? this.rejectTime(records, data[row]!, text)
          : reject(
              row,
              `has ${quote(text)} in the column ${quote(name)}, which holds the type ${typeText(type)}`,
              `Correct it, name another type in types, add it to nullValue`,
            );
      if (typeof source === "string") {
        const value = new Records(
          Buffer.from(`"${folderValue(this.range.path, source).replaceAll('"', '""')}"`),
          44,
          true,
        );
        return takeColumn(
          parse(value, Int32Array.of(value.ends[0] === 1 ? -1 : 0), rejectCell),
          new Int32Array(data.length),
        );
      }
      const place = this.places![source]!;
      const cells = new Int32Array(data.length);
      for (let row = 0; row < cells.length; row++)
        cells[row] = place < records.widthOf(data[row]!) ? records.firsts[data[row]!]! + place : -1;
      return parse(records, cells, rejectCell);
    });
    if (columns[0]!.valid) {
      data.forEach((record, row) => {
        if (kept[row] === 0 || !isNullAt(columns[0]!, row)) return;
        this.rejectTime(records, record);
        kept[row] = 0;
      });
    }
    const table = { length: data.length, columns };
    return kept.includes(0) ? takeRows(table, rowsWhere(kept)) : table;
  }

  private rejectTime(records: Records, record: number, text?: string): void {
    if (this.plan.invalidTimes === "drop" || this.plan.invalidCells === "drop") return;
    const { name } = this.plan.columns[0]!;
    const place = `${this.path}, ${this.placeOf(records, record)}`;
    const drop = 'or pass invalidTimes: "drop" to drop such rows.';
    if (text === undefined)
      throw new SparkflintError(
        "INVALID_TIME",
        `The time column ${quote(name)} holds a null in ${place}. Give every row a time, ${drop}`,
      );
    const isFine = /[.,]\d{7}/.test(text) && this.plan.columns[0]!.type !== "long";
    const cure = isFine
      ? 'Pass timeUnit: "ns" to keep every digit'
      : "Correct it, check dateFormat, dayFirst and timeZone";
    throw new SparkflintError(
      "INVALID_TIME",
      `In ${place} has ${quote(text)} in the time column ${quote(name)}, which is no time in the zone ${this.plan.rules.timeZone}. ${cure}, ${drop}`,
    );
  }

  private placeOf(records: Records, record: number): string {
    const line = `line ${this.linesBefore + records.lines[record]! + 1}`;
    return this.range.start === 0 ? line : `${line} from byte ${this.range.start}`;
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
