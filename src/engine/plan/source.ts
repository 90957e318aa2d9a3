import { type Column, fixedColumn, isNullAt, nullColumn, validityOf, viewOf } from "../columns/column.js";
import { isOrdered, rowComparator } from "../columns/compare.js";
import { type Table, tableOf, takeRows } from "../columns/table.js";
import { selectionVector } from "../columns/take.js";
import { quote, quoteAll, SparkflintError } from "../errors.js";
import { timeConverter } from "../values/convert-times.js";
import { unitNanos } from "../time/duration.js";
import { EXCEL } from "../time/excel.js";
import { REPEATED_TIMES, SKIPPED_TIMES } from "../time/local-times.js";
import { patternParser } from "../time/pattern.js";
import type { DroppedTimes } from "../values/dropped-times.js";
import { roughBounds } from "../values/rough-bounds.js";
import type { StoredTimes } from "../values/stored-times.js";
import { sortByTime, sortByTimeThen } from "../columns/sort.js";
import { ALL_TIME, intersect, span, type Span } from "../time/span.js";

import { timesOf } from "../columns/times.js";
import { type Field, typeText } from "../types/data-type.js";
import {
  columnIndex,
  fieldNames,
  repeatedNames,
  type Schema,
  TIME,
  TIME_UNIT_KEY,
  timeField,
  withoutClash,
} from "../types/schema.js";
import * as p from "../parameters/parameters.js";
import type { Arguments } from "../parameters/parameters.js";
import { msg, option } from "../wording.js";

/** The bridge sets it on a timestamp of ORC, or an INT96 of Parquet, that holds a wall clock. */
const STORED_WITHOUT_ZONE_KEY = "sparkflint.storedWithoutZone";

const EXPANSION = {
  begin: p.withDefault(p.duration, 0, "How much earlier to begin."),
  end: p.withDefault(p.duration, 0, "How much later to end."),
};

const datePattern = p.parameter("text", (value, role) => {
  const pattern = p.text.parse(value, role);
  // Only to refuse a faulty pattern at once.
  patternParser(pattern);
  return pattern;
});

const unitOfSource = p.parameter("timeUnit", (value, role): bigint | typeof EXCEL =>
  value === EXCEL
    ? EXCEL
    : (unitNanos(p.text.parse(value, role)) ?? p.refuse(value, role, `ns, us, ms, s, min, h, d or ${EXCEL}`)),
);

/** The options of every reader. */
export const SOURCE_PARAMETERS = {
  timeColumn: p.optional(
    p.columnName,
    "The column that becomes `time`. By default `time`, or in a file the one column that is plainly a time.",
  ),
  // For files: without a column named time, the one that is plainly a time will do.
  findsTime: p.internal(p.withDefault(p.flag, false)),
  // In place of Spark's own as-of join: the time, a long, also stays as it came, under this name. The caller deals with
  // its nulls, so they are dropped without a warning, or else count as 0.
  timeCopy: p.internal(p.optional(p.newColumnName)),
  // The options of streams/options.ts, which a batch ignores.
  stream: p.internal(p.optional(p.parameter("object", (value) => value))),
  timeUnit: p.optional(
    unitOfSource,
    "The unit of a numeric time: ns, us, ms, s, min, h, d, or `excel` for a spreadsheet's days. For text, `ns` keeps nine decimals.",
  ),
  dateFormat: p.optional(datePattern, "A Java pattern, such as `dd.MM.yyyy HH:mm`, for times that are not ISO 8601."),
  timeZone: { ...p.timeZone, doc: "The zone of times that name none, such as `Europe/Berlin`." },
  begin: p.optional(p.instant, "Keeps the times from this one on."),
  end: p.optional(p.instant, "Keeps the times before this one."),
  expand: p.withDefault(
    p.objectOf(EXPANSION, 'durations, as in { begin: "1h" }'),
    {},
    "Durations by which to move `begin` earlier and `end` later, as for a window's warm-up.",
  ),
  columns: p.optional(p.columnNames, "Keeps only these columns, beside the time."),
  sequence: p.optional(p.columnName, "The column that orders equal times. By default they keep their source order."),
  isSorted: p.optional(p.flag, "Accepted, but it changes nothing: order is always checked."),
  invalidTimes: p.withDefault(
    p.oneOf("error", "drop"),
    "error",
    "What to do with a time that is null, unreadable or out of range.",
  ),
  repeatedTimes: p.optional(
    p.oneOf(...REPEATED_TIMES),
    "Which instant a local time is that clocks show twice. `infer` goes by the order of the rows in CSV and JSON. Without it, the earlier, with a warning.",
  ),
  skippedTimes: p.withDefault(
    p.oneOf(...SKIPPED_TIMES),
    "error",
    "What to do with a local time that clocks skip: take it for invalid, or shift it to the first instant after the gap.",
  ),
};

/** How a plain table becomes a series. */
export interface Source {
  readonly schema: Schema;
  /** Set where the time column's stored numbers ascend with its times. */
  readonly stored: StoredTimes | undefined;
  /** The column that orders equal times. Ingested rows have it as their last. */
  readonly sequence?: Field | undefined;
  /** The times that it keeps. */
  readonly kept: Span;
  /** Where `stored` is not set: bounds of the column's stored numbers, which hold at least those times. */
  readonly roughBounds: readonly [string, string] | null;
  /** The table's columns that the wanted ones take, with its time first. */
  reads(wanted: readonly number[]): number[];
  /** The table's column that a column of the series is. */
  tableColumn(column: number): number;
  /** The same source, keeping only those of its times that lie in the span. */
  within(span: Span): Source;
  /** Converts and filters the times of a batch that holds the columns `read`; the rest stay as they are. */
  ingest(batch: Table, read: readonly number[], dropped?: DroppedTimes): Table;
  /** Ingested rows, in source order, as a series. `inTimeOrder` says that their times are known to ascend. */
  sort(rows: Table, inTimeOrder: boolean): Table;
}

/** Checks the options at once; the result checks them against the table's schema. */
export function prepareSource(args: Arguments, owner: string): (table: Schema) => Source {
  const options = p.parseArguments(SOURCE_PARAMETERS, args, owner);
  const { begin, end } = p.spanBetween(options, owner);
  const kept = span(begin - options.expand.begin, end + options.expand.end);
  return (table) => bindSource(withStoredZone(table, findTimeColumn(table, options)), options, kept);
}

function bindSource(table: Schema, options: p.Parsed<typeof SOURCE_PARAMETERS>, kept: Span): Source {
  const repeated = repeatedNames(fieldNames(table));
  if (repeated.length > 0) {
    throw new SparkflintError(
      "NAME_CLASH",
      `The table has more than one column named ${quoteAll(repeated)}. Rename all but one.`,
    );
  }
  const timeColumn = findTimeColumn(table, options);
  const time = columnIndex(table, timeColumn, msg`the option ${option("timeColumn")}`);
  const converter = timeConverter(table[time]!, options);
  const chosen = (options.columns ?? fieldNames(table)).map((name) =>
    columnIndex(table, name, msg`the option ${option("columns")}`),
  );
  const { timeCopy } = options;
  const shown = [time, ...chosen.filter((index) => index !== time), ...(timeCopy === undefined ? [] : [time])];
  const fieldOf = (index: number): Field => (index === time ? { ...table[time]!, name: timeCopy! } : table[index]!);
  const keepsNullTimes = timeCopy !== undefined && options.invalidTimes !== "drop";
  const schema = withoutClash(
    [timeField(converter.needsNanoseconds), ...shown.slice(1).map(fieldOf)],
    `Naming ${quote(timeColumn)} "time"`,
    msg`Leave the other one out with the option ${option("columns")}.`,
  );
  const sequence = options.sequence === undefined ? time : sequenceColumn(table, options.sequence);
  // The sequence travels as an extra last column until the rows are sorted.
  const carried = sequence === time ? shown : [...shown, sequence];

  return {
    schema,
    stored: converter.stored,
    sequence: sequence === time ? undefined : table[sequence],
    kept,
    roughBounds: roughBounds(table[time]!, options, kept),
    reads: (wanted) => [...new Set([time, sequence, ...wanted.map((index) => shown[index]!)])],
    tableColumn: (column) => shown[column]!,
    within: (narrower) => bindSource(table, options, intersect(kept, narrower)),
    ingest(batch, read, dropped) {
      const times = converter.convert(keepsNullTimes ? withZeroForNull(batch.columns[0]!) : batch.columns[0]!);
      if (timeCopy === undefined) dropped?.add(times, timeColumn);
      const others = carried.slice(1).map((index) => batch.columns[read.indexOf(index)] ?? nullColumn(batch.length));
      return rowsIn(kept, tableOf([times, ...others]));
    },
    sort(rows, inTimeOrder) {
      const series = tableOf(rows.columns.slice(0, shown.length));
      if (sequence === time || rows.length === 0) return inTimeOrder ? series : sortByTime(series);
      const compare = rowComparator(rows.columns[shown.length]!, table[sequence]!.type);
      return sortByTimeThen(series, compare);
    },
  };
}

/** The named column; else `time`; else, in a file, the only one that is named much like it or has a type of time. */
export function findTimeColumn(
  table: Schema,
  { timeColumn, findsTime }: { timeColumn?: string | undefined; findsTime?: boolean },
): string {
  if (timeColumn !== undefined || !findsTime || fieldNames(table).includes(TIME)) return timeColumn ?? TIME;
  const named = table.filter(({ name }) => name.trim().toLowerCase() === TIME);
  const typed = table.filter(
    ({ type, metadata }) =>
      type === "timestamp" || type === "timestamp_ntz" || type === "date" || TIME_UNIT_KEY in metadata,
  );
  const found = named.length > 0 ? named : typed;
  return found.length === 1 ? found[0]!.name : TIME;
}

/** A time that is stored without a zone takes `timeZone`, though Spark has read it as UTC. */
function withStoredZone(table: Schema, timeColumn: string): Schema {
  return table.map((column) => {
    const { [STORED_WITHOUT_ZONE_KEY]: isWithoutZone, ...metadata } = column.metadata;
    if (!isWithoutZone) return column;
    return { ...column, type: column.name === timeColumn ? "timestamp_ntz" : column.type, metadata };
  });
}

function sequenceColumn(table: Schema, name: string): number {
  const index = columnIndex(table, name, msg`the option ${option("sequence")}`);
  const { type } = table[index]!;
  if (isOrdered(type)) return index;
  throw new SparkflintError(
    "TYPE_MISMATCH",
    `The sequence column ${quote(name)} has the type ${typeText(type)}, which has no order. Name a number, a time or text.`,
  );
}

function withZeroForNull(longs: Column): Column {
  if (!validityOf(longs)?.includes(0)) return longs;
  if (longs.kind === "nulls") return fixedColumn(new BigInt64Array(longs.length));
  return fixedColumn(viewOf(longs, BigInt64Array).map((value, row) => (isNullAt(longs, row) ? 0n : value)));
}

function rowsIn(kept: Span, rows: Table): Table {
  const { valid } = rows.columns[0]!;
  if (!valid && kept.begin <= ALL_TIME.begin && kept.end >= ALL_TIME.end) return rows;
  const times = timesOf(rows);
  const flags = valid?.slice() ?? new Uint8Array(rows.length).fill(1);
  for (let row = 0; row < flags.length; row++) if (times[row]! < kept.begin || times[row]! >= kept.end) flags[row] = 0;
  const [taken, ...others] = takeRows(rows, selectionVector(flags)).columns;
  return tableOf([{ ...taken!, valid: undefined }, ...others]);
}
