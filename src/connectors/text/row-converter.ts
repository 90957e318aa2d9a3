// From the cells of one file, in any format, to tables in the plan's types.
import { isAscii } from "node:buffer";
import { type Column, isNullAt, nullColumn, usedBytes } from "../../engine/columns/column.js";
import { concatColumns } from "../../engine/columns/concat.js";
import type { Table } from "../../engine/columns/table.js";
import { allRows, takeColumn } from "../../engine/columns/take.js";
import { quote } from "../../engine/errors.js";
import { type LocalTimeOptions, LocalTimes } from "../../engine/time/local-times.js";
import { Zone } from "../../engine/time/zone.js";
import { buildColumn } from "../../engine/values/build-column.js";
import { valueReader } from "../../engine/values/read-values.js";
import { warn } from "../../engine/warnings.js";
import { msg, option } from "../../engine/wording.js";
import type { ByteRange } from "../connector.js";
import { type Cells, cellsOfTexts, type ColumnParser, type Reject, scalarParser } from "./cells.js";
import { folderValue, shownPath } from "./paths.js";
import type { ClockForm, ColumnSource, PlannedColumn, TextPlan } from "./plan.js";
import { RepeatedHours } from "./repeated-hours.js";
import { isMissing } from "./spellings.js";
import { BEFORE_CLOCK, timeParser } from "./time-cells.js";
import { type NamedRows, Verdicts } from "./verdicts.js";

/** Some rows of a file, as its format has cut them. */
export interface RawRows<Store extends Cells> extends NamedRows {
  readonly store: Store;
  /** Rejects the rows that are invalid as a whole. */
  checkRows(verdicts: Verdicts): void;
  /** Each row's cell of a column, or -1 where it has none. */
  cellsOf(source: number, verdicts: Verdicts): Int32Array;
}

/** Makes the parser of a column that lies in the file's own cells. */
export type ParserFactory<Store extends Cells> = (column: PlannedColumn, clock: LocalTimes) => ColumnParser<Store>;

type ColumnReader<Store extends Cells> = (rows: RawRows<Store>, verdicts: Verdicts, reject: Reject) => Column;

export class RowConverter<Store extends Cells> {
  private readonly path: string;
  private readonly zone: Zone;
  /** For each of the plan's columns; undefined for one that is not read. */
  private readonly readers: readonly (ColumnReader<Store> | undefined)[];
  /** Where the order of the rows decides: the times are read a second time, each as the later of two. */
  private readonly inference: { readonly readLater: ColumnReader<Store>; readonly hours: RepeatedHours } | undefined;
  private rowsRead = 0;
  private rowsKept = 0;

  constructor(
    private readonly plan: TextPlan,
    private readonly range: ByteRange,
    wanted: readonly number[],
    private readonly parserFor: ParserFactory<Store>,
  ) {
    this.path = shownPath(range.path);
    this.zone = new Zone(plan.rules.timeZone);
    const { repeatedTimes } = plan.rules;
    const infers = plan.hasTime && repeatedTimes === "infer";
    // Which rows are dropped, and which hour they get, must not depend on which columns are used.
    const readsAll = plan.invalidCells === "drop" || infers;
    this.readers = plan.columns.map((column, index) => {
      const isTime = plan.hasTime && index === 0;
      if (!isTime && !readsAll && !wanted.includes(index)) return undefined;
      const choice = repeatedTimes !== "infer" ? repeatedTimes : isTime ? "earlier" : undefined;
      return this.readerOf(column, this.clockFor(column, choice));
    });
    if (infers) {
      const time = plan.columns[0]!;
      const readLater = this.readerOf(time, this.clockFor(time, "later"));
      this.inference = { readLater, hours: new RepeatedHours(plan.columns, this.path) };
    }
    for (const { code, message, parts } of plan.warnings) warn(code, parts ? { parts } : message);
  }

  /** The result may lack the last rows, which then come with a later call. */
  convert(rows: RawRows<Store>): Table {
    const { plan, inference } = this;
    const { length } = rows;
    const verdicts = new Verdicts(plan, rows);
    rows.checkRows(verdicts);
    const columns = plan.columns.map((column, index) => {
      const read = this.readers[index];
      if (!read || length === 0) return nullColumn(length);
      const reject: Reject =
        plan.hasTime && index === 0
          ? (row, text) => verdicts.rejectTime(row, text, () => this.explain(text))
          : (row, text) => verdicts.rejectCell(row, text, column);
      return finished(read(rows, verdicts, reject), column, plan);
    });
    if (plan.hasTime) verdicts.dropRowsWithoutTime(columns[0]!);
    if (inference) columns.push(inference.readLater(rows, new Verdicts(plan, rows), () => undefined));

    const table = verdicts.apply({ length, columns });
    this.rowsRead += length;
    this.rowsKept += table.length;
    return inference ? inference.hours.settle(table) : table;
  }

  /** Any rows that were held back. */
  *finish(): Generator<Table> {
    if (this.inference) yield this.inference.hours.finish();
    if (this.rowsRead === 0 || this.rowsKept > 0) return;
    const { start, end } = this.range;
    const where = start > 0 || end !== undefined ? `a part of ${this.path}` : this.path;
    const dropping = option(this.plan.invalidCells === "error" ? "invalidTimes" : "invalidCells");
    warn("ALL_ROWS_DROPPED", msg`Every row of ${where} was dropped as invalid. Leave out ${dropping} to see why.`);
  }

  private clockFor(column: PlannedColumn, repeatedTimes: LocalTimeOptions["repeatedTimes"]): LocalTimes {
    const isTime = this.plan.hasTime && column === this.plan.columns[0];
    const subject = `The ${isTime ? "time " : ""}column ${quote(column.name)} of ${this.plan.label}`;
    return new LocalTimes(
      { timeZone: this.zone, repeatedTimes, skippedTimes: this.plan.rules.skippedTimes },
      subject,
      isTime,
    );
  }

  private explain(text: string): ReturnType<LocalTimes["explain"]> {
    const time = this.plan.columns[0]!;
    const clock = this.clockFor(time, this.plan.rules.repeatedTimes === "error" ? "error" : "earlier");
    return clock.explain(() => timeParser(time, clock)(text));
  }

  private readerOf(column: PlannedColumn, clock: LocalTimes): ColumnReader<Store> {
    const { source, time } = column;
    if (time?.clock) return this.dateAndClockReader(column, time.clock, clock);
    if (typeof source === "string") return this.folderReader(column, folderValue(this.range.path, source), clock);
    const parse = this.parserFor(column, clock);
    return (rows, verdicts, reject) => parse(rows.store, rows.cellsOf(source, verdicts), reject);
  }

  /** The folder's value is parsed once, and repeated for every row. */
  private folderReader(column: PlannedColumn, value: string, clock: LocalTimes): ColumnReader<Store> {
    const parse = column.type === "string" ? undefined : scalarParser(column, this.plan.rules, clock);
    return ({ length }, _, reject) => {
      const rejectAll: Reject = (_, text) => allRows(length).forEach((row) => reject(row, text));
      const single = parse?.(cellsOfTexts([value]), Int32Array.of(0), rejectAll) ?? textColumnOf([value || null]);
      return takeColumn(single, new Int32Array(length));
    };
  }

  private dateAndClockReader(
    column: PlannedColumn,
    { source, meridiem }: ClockForm,
    clock: LocalTimes,
  ): ColumnReader<Store> {
    const { rules } = this.plan;
    const parse = scalarParser(column, rules, clock);
    return (rows, verdicts, reject) => {
      const [dateAt, clockAt] = [column.source, source].map((from) => this.textReader(from, rows, verdicts));
      const meridiemAt = meridiem === undefined ? undefined : this.textReader(meridiem, rows, verdicts);
      const texts = Array.from({ length: rows.length }, (_, row) => {
        const date = dateAt!(row);
        if (isMissing(date, rules.nullWords)) return "";
        return date + BEFORE_CLOCK + (meridiemAt ? `${clockAt!(row)} ${meridiemAt(row)}` : clockAt!(row));
      });
      return parse(cellsOfTexts(texts), allRows(rows.length), reject);
    };
  }

  private textReader(source: ColumnSource, rows: RawRows<Store>, verdicts: Verdicts): (row: number) => string {
    if (typeof source === "string") {
      const value = folderValue(this.range.path, source);
      return () => value;
    }
    const cells = rows.cellsOf(source, verdicts);
    return (row) => (cells[row]! < 0 ? "" : rows.store.text(cells[row]!).trim());
  }
}

function textColumnOf(values: readonly (string | null)[]): Column {
  return buildColumn(values, "string", "A column of text");
}

/** Text gets its default, and its composed form. */
function finished(parsed: Column, { type, fallback }: PlannedColumn, { rules }: TextPlan): Column {
  if (type !== "string") return parsed;
  let column = parsed;
  if (fallback !== undefined && parsed.valid) {
    const rows = allRows(parsed.length).map((row) => (isNullAt(parsed, row) ? parsed.length : row));
    column = takeColumn(concatColumns([parsed, textColumnOf([fallback])]), rows);
  }
  if (!rules.normalizes || column.kind !== "bytes" || isAscii(usedBytes(column))) return column;
  const read = valueReader(column, "string");
  return textColumnOf(
    Array.from({ length: column.length }, (_, row) => (read(row) as string | null)?.normalize() ?? null),
  );
}
