// From records to a table, with what `invalidCells` and `invalidTimes` say about the ones that do not fit.
import { type Column, isNullAt, nullColumn } from "../../engine/columns/column.js";
import { type Table, takeRows } from "../../engine/columns/table.js";
import { selectionVector, takeColumn } from "../../engine/columns/take.js";
import { quote, SparkflintError } from "../../engine/errors.js";
import { SUB_MICROSECOND_FRACTION } from "../../engine/time/grammar.js";
import { typeText } from "../../engine/types/data-type.js";
import { warnWithCount } from "../../engine/warnings.js";
import { msg, option, type Wording } from "../../engine/wording.js";
import { COMMA } from "../ascii.js";
import type { ColumnParser } from "./cells.js";
import { folderValue } from "./paths.js";
import type { CsvPlan, PlannedColumn } from "./plan.js";
import { inQuotes } from "./quoting.js";
import { type Origin, UnclosedQuote } from "./record-errors.js";
import { Records } from "./records.js";
import type { SwallowedRowsTest } from "./swallowed-rows.js";

/** How the plan's columns lie in one file. */
export interface FileLayout {
  readonly path: string;
  /** Where each of the first file's columns stands in this one. */
  readonly places: readonly number[];
  /** The number of cells in a row. */
  readonly width: number;
  readonly hasSwallowedRows: SwallowedRowsTest;
}

type Reject = Parameters<ColumnParser>[2];

const SUB_MICROSECONDS = new RegExp(SUB_MICROSECOND_FRACTION);
const CELL_CURE = msg`Correct it, name another type in ${option("types")}, add it to ${option("nullValue")}`;
const OR_DROP_TIMES = msg`or pass ${option("invalidTimes", "drop")} to drop such rows`;

/** Builds one table. Row i comes from the record `rows[i]`. */
export class TableBuilder {
  /** 0 for a row that is dropped. */
  private readonly kept: Uint8Array;
  /** The row of each cell that is made null. */
  private readonly nulled: number[] = [];

  constructor(
    private readonly plan: CsvPlan,
    private readonly layout: FileLayout,
    private readonly origin: Origin,
    private readonly records: Records,
    private readonly rows: readonly number[],
  ) {
    this.kept = new Uint8Array(rows.length).fill(1);
  }

  /** A column without a parser is left null. */
  build(parsers: readonly (ColumnParser | undefined)[]): Table {
    const { plan, kept } = this;
    const { length } = this.rows;
    this.checkWidths();
    const columns = plan.columns.map((column, index) => {
      const parse = parsers[index];
      if (!parse || length === 0) return nullColumn(length);
      const reject: Reject = (row, text) =>
        index === 0 ? this.rejectTime(row, text) : this.rejectCell(row, text, column);
      const { source } = column;
      return typeof source === "string"
        ? this.parseFolder(source, parse, reject)
        : this.parseCells(source, parse, reject);
    });
    this.dropRowsWithoutTime(columns[0]!);

    const table = kept.includes(0) ? takeRows({ length, columns }, selectionVector(kept)) : { length, columns };
    warnWithCount("ROWS_DROPPED", `Invalid rows that were dropped from ${plan.label}`, length - table.length);
    const nulledAndKept = this.nulled.filter((row) => kept[row] === 1).length;
    warnWithCount("VALUES_NULLED", `Invalid cells that were made null in ${plan.label}`, nulledAndKept);
    return table;
  }

  private checkWidths(): void {
    const { records, rows } = this;
    const expected = this.layout.width;
    for (let row = 0; row < rows.length; row++) {
      const record = rows[row]!;
      const width = records.width(record);
      if (width === expected || (width > expected && records.isBlank(record, expected))) continue;
      this.rejectRow(row, "Correct it", () => {
        const text = quote(records.texts(record).join(this.plan.delimiter));
        return `has ${width} ${width === 1 ? "cell" : "cells"} in place of ${expected}: ${text}`;
      });
      // With too many cells, any of them may be in the wrong column.
      if (width > expected) this.kept[row] = 0;
    }
  }

  private parseCells(source: number, parse: ColumnParser, reject: Reject): Column {
    const { records, rows } = this;
    const place = this.layout.places[source]!;
    const cells = new Int32Array(rows.length).fill(-1);
    for (let row = 0; row < cells.length; row++) {
      if (place < records.width(rows[row]!)) cells[row] = records.firstCells[rows[row]!]! + place;
      else this.nulled.push(row);
    }
    return parse(records, cells, reject);
  }

  /** The folder's value is parsed once, as a file of one cell, and repeated for every row. */
  private parseFolder(name: string, parse: ColumnParser, reject: Reject): Column {
    const value = folderValue(this.layout.path, name);
    const records = new Records(Buffer.from(inQuotes(value)), COMMA, true);
    const rejectAll: Reject = (_, text) => this.rows.forEach((_, row) => reject(row, text));
    const single = parse(records, Int32Array.of(value === "" ? -1 : 0), rejectAll);
    return takeColumn(single, new Int32Array(this.rows.length));
  }

  private dropRowsWithoutTime(times: Column): void {
    if (!times.valid) return;
    for (let row = 0; row < this.rows.length; row++) {
      if (this.kept[row] === 0 || !isNullAt(times, row)) continue;
      this.rejectTime(row, undefined);
      this.kept[row] = 0;
    }
  }

  private rejectCell(row: number, text: string, { name, type }: PlannedColumn): void {
    const problem = (): string =>
      `has ${quote(text)} in the column ${quote(name)}, which holds the type ${typeText(type)}`;
    this.rejectRow(row, CELL_CURE, problem);
    this.nulled.push(row);
  }

  /** Does what `invalidCells` says. The problem is worded only if it is thrown. */
  private rejectRow(row: number, cure: Wording, problem: () => string): void {
    this.refuseSwallowedRows(row);
    if (this.plan.invalidCells === "drop") this.kept[row] = 0;
    if (this.plan.invalidCells !== "error") return;
    throw new SparkflintError(
      "INVALID_VALUE",
      msg`In ${this.rowName(row)} ${problem()}. ${cure}, or pass ${option("invalidCells", "null", "drop")}.`,
    );
  }

  /** Throws unless such rows may be dropped. Without `text`, the time is missing. */
  private rejectTime(row: number, text: string | undefined): void {
    this.refuseSwallowedRows(row);
    const { invalidTimes, invalidCells, columns, rules } = this.plan;
    if (invalidTimes === "drop" || invalidCells === "drop") return;
    const { name, type } = columns[0]!;
    if (text === undefined)
      throw new SparkflintError(
        "INVALID_TIME",
        msg`The time column ${quote(name)} holds a null in ${this.rowName(row)}. Give every row a time, ${OR_DROP_TIMES}.`,
      );
    const cure =
      type !== "long" && SUB_MICROSECONDS.test(text)
        ? msg`Pass ${option("timeUnit", "ns")} to keep every digit`
        : msg`Correct it, check ${option("dateFormat")}, ${option("dayFirst")} and ${option("timeZone")}`;
    throw new SparkflintError(
      "INVALID_TIME",
      msg`In ${this.rowName(row)} has ${quote(text)} in the time column ${quote(name)}, which is no time in the zone ${rules.timeZone}. ${cure}, ${OR_DROP_TIMES}.`,
    );
  }

  /** An invalid record that holds many rows is always an error, since dropping it would count them as one. */
  private refuseSwallowedRows(row: number): void {
    const record = this.rows[row]!;
    if (this.layout.hasSwallowedRows(this.records, record))
      throw new UnclosedQuote(this.records.lines[record]!, this.origin);
  }

  private rowName(row: number): string {
    return `${this.origin.path}, ${this.origin.lineName(this.records.lines[this.rows[row]!]!)}`;
  }
}
