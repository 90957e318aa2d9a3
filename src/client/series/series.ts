import * as p from "../../engine/parameters/parameters.js";
import { parseFields } from "../../engine/types/ddl.js";
import { fieldNames } from "../../engine/types/schema.js";
import type { Backend } from "../backend/backend.js";
import { DataFrame, Dataset } from "./dataset.js";
import { asTable, callNode, type SeriesNode } from "../backend/nodes.js";
import { type ActionOptions, optionsObject } from "./options.js";
import type {
  Added,
  AnyRow,
  Cast,
  ColumnOf,
  Filled,
  Flat,
  Grouped,
  Joined,
  Lagged,
  OneOrMany,
  Only,
  OrNull,
  Renamed,
  Timed,
  Without,
} from "./row-types.js";
import type {
  AsofOptions,
  ChunkOptions,
  Computed,
  FillOptions,
  IntervalOptions,
  JoinOptions,
  KeyOptions,
  MapOptions,
  ResampleOptions,
  ReturnedColumns,
} from "./series-options.js";
import { computedOnce, eachColumn } from "./functions.js";
import type { RecordBatch, Table as ArrowTable } from "apache-arrow";
import { type ResultsOf, type SummarizersOf } from "./summarizer.js";
import type { Window } from "./windows.js";
import { plot, type PlotOptions } from "./plot.js";
import type { Arguments } from "../../engine/parameters/parameters.js";
import { FORMER_ORDER } from "../../engine/operators/map-series.js";
import { planArguments, type SameNames } from "./arguments.js";
import type { FutureLeftJoinArguments, OperatorArguments } from "./parameter-types.js";
import { operatorNamed } from "../../engine/operators/index.js";

/** Rows in time order. Building one is synchronous and changes nothing; only actions start jobs. */
export class Series<Row = AnyRow> extends Dataset<Row> {
  /** @internal */
  constructor(
    backend: Backend,
    /** @internal */ readonly node: SeriesNode,
  ) {
    super(backend, asTable(node));
  }

  /** Adds the last right row at or before each row's time. `tolerance` is 0 by default: equal times only. */
  leftJoin<
    Right,
    const Key extends ColumnOf<Row> & ColumnOf<Right> = never,
    const L extends string = never,
    const R extends string = never,
  >(right: Series<Right>, options?: JoinOptions<Key, L, R>): Series<Joined<Row, Right, Key, L, R>> {
    return this.call("leftJoin", {}, options, right);
  }

  /** Adds the first right row at or after each row's time; with `strictLookahead`, after it. `tolerance` is 0 by default. */
  futureLeftJoin<
    Right,
    const Key extends ColumnOf<Row> & ColumnOf<Right> = never,
    const L extends string = never,
    const R extends string = never,
  >(
    right: Series<Right>,
    options?: JoinOptions<Key, L, R> & Omit<FutureLeftJoinArguments, keyof JoinOptions>,
  ): Series<Joined<Row, Right, Key, L, R>> {
    return this.call("futureLeftJoin", {}, options, right);
  }

  /** Adds the nearest right row in `direction`, backward by default. `tolerance` is unlimited by default. */
  asofJoin<
    Right,
    const Key extends ColumnOf<Row> & ColumnOf<Right> = never,
    const L extends string = never,
    const R extends string = never,
    const RightTime extends string = never,
  >(
    right: Series<Right>,
    options?: JoinOptions<Key, L, R> & AsofOptions<RightTime>,
  ): Series<Joined<Row, Right, Key, L, R, RightTime>> {
    return this.call("asofJoin", {}, options, right);
  }

  /** Adds to each row a summary of the rows of its key in its window. */
  summarizeWindows<const Given extends SummarizersOf<Row>>(
    window: Window,
    summarizers: Given,
    options?: KeyOptions<ColumnOf<Row>>,
  ): Series<Flat<Row & ResultsOf<Row, Given>>> {
    return this.call("summarizeWindows", { window, summarizers }, options);
  }

  /** Adds to each row a summary of the right rows of its key in its window. */
  windowJoin<Right, const Given extends SummarizersOf<Right>>(
    right: Series<Right>,
    window: Window,
    summarizers: Given,
    options?: KeyOptions<ColumnOf<Row> & ColumnOf<Right>>,
  ): Series<Flat<Row & ResultsOf<Right, Given>>> {
    return this.call("windowJoin", { window, summarizers }, options, right);
  }

  /** Adds to each row a summary of it and the earlier rows of its key. */
  addSummaryColumns<const Given extends SummarizersOf<Row>>(
    summarizers: Given,
    options?: KeyOptions<ColumnOf<Row>>,
  ): Series<Flat<Row & ResultsOf<Row, Given>>> {
    return this.call("addSummaryColumns", { summarizers }, options);
  }

  /** One row for each key, at time 0. */
  summarize<const Given extends SummarizersOf<Row>, const Key extends ColumnOf<Row> = never>(
    summarizers: Given,
    options?: KeyOptions<Key>,
  ): Series<Grouped<Row, Key, ResultsOf<Row, Given>>> {
    return this.call("summarize", { summarizers }, options);
  }

  /** One row for each time and key. */
  summarizeCycles<const Given extends SummarizersOf<Row>, const Key extends ColumnOf<Row> = never>(
    summarizers: Given,
    options?: KeyOptions<Key>,
  ): Series<Grouped<Row, Key, ResultsOf<Row, Given>>> {
    return this.call("summarizeCycles", { summarizers }, options);
  }

  /** One row for each key and each interval between two ticks of `clock` that holds rows. */
  summarizeIntervals<Clock, const Given extends SummarizersOf<Row>, const Key extends ColumnOf<Row> = never>(
    clock: Series<Clock>,
    summarizers: Given,
    options?: IntervalOptions<Key>,
  ): Series<Grouped<Row, Key, ResultsOf<Row, Given>>> {
    return this.call("summarizeIntervals", { summarizers }, options, clock);
  }

  /** One row for each key and bucket [a, b), labelled a. `frequency` is a duration, or days, weeks, months, quarters or years. */
  resample<const Given extends SummarizersOf<Row>, const Key extends ColumnOf<Row> = never>(
    frequency: string,
    summarizers: Given,
    options?: ResampleOptions<Key>,
  ): Series<Grouped<Row, Key, OrNull<ResultsOf<Row, Given>>>> {
    return this.call("resample", { frequency, summarizers }, options);
  }

  /** Like `summarizeCycles`, with the rows themselves in `rows`. */
  groupByCycle<const Key extends ColumnOf<Row> = never>(
    options?: KeyOptions<Key>,
  ): Series<Grouped<Row, Key, { rows: Row[] }>> {
    return this.call("groupByCycle", {}, options);
  }

  /** Like `summarizeIntervals`, with the rows themselves in `rows`. */
  groupByInterval<Clock, const Key extends ColumnOf<Row> = never>(
    clock: Series<Clock>,
    options?: IntervalOptions<Key>,
  ): Series<Grouped<Row, Key, { rows: Row[] }>> {
    return this.call("groupByInterval", {}, options, clock);
  }

  /** Adds the rows of each row's window, in a column such as `window_past_5s`. */
  addWindows(
    window: Window,
    options?: KeyOptions<ColumnOf<Row>>,
  ): Series<Flat<Row & Record<`window_${string}`, Row[]>>> {
    return this.call("addWindows", { window }, options);
  }

  /** The rows of both, which must have the same columns. At equal times this side's come first. */
  merge(other: Series<NoInfer<Row>>): Series<Row> {
    return this.call("merge", {}, {}, other);
  }

  /** Moves every time by the window's length: back for a past window, forward for a future one. */
  shift(window: Window): Series<Row> {
    return this.call("shift", { window }, {});
  }

  /** Moves every time back to a multiple of `step`. Rows that then share a time keep their order. */
  floorTime(step: string): Series<Row> {
    return this.call("floorTime", { step }, {});
  }

  /** Adds the value `n` rows of the key earlier, as `<column>_lag<n>`; for a negative `n` later, as `<column>_lead<-n>`. */
  lag<const Column extends ColumnOf<Row>, const N extends number>(
    column: Column,
    n: N,
    options?: KeyOptions<ColumnOf<Row>>,
  ): Series<Lagged<Row, Column, N>> {
    return this.call("lag", { column, n }, options);
  }

  /** Replaces null and NaN. What stays unfilled becomes null. */
  fill<const Column extends ColumnOf<Row>, const Options extends FillOptions<ColumnOf<Row>>>(
    columns: OneOrMany<Column>,
    options: Options,
  ): Series<Filled<Row, Column, Options["method"]>> {
    return this.call("fill", { columns }, options as FillOptions);
  }

  keepRows(test: (row: Row) => boolean | null): Series<Row> {
    return this.call("keepRows", { function: test }, {});
  }

  deleteRows(test: (row: Row) => boolean | null): Series<Row> {
    return this.call("deleteRows", { function: test }, {});
  }

  /** Each column is a type and a function of the row, or Spark SQL text. All see the original row; an existing name is replaced. */
  addColumns<const Columns extends Record<string, Computed<Row> | string>>(
    columns: Columns,
  ): Series<Added<Row, Columns>> {
    const entries = Object.entries(optionsObject(columns, "addColumns"));
    const texts = entries.filter((entry): entry is [string, string] => typeof entry[1] === "string");
    if (texts.length === 0) return this.call("addColumns", { columns }, {});
    this.backend.spark("addColumns with SQL text");
    // Spark appends its results under other names, so that the functions still see the original row.
    const waiting = (name: string): string => `sparkflint result ${name}`;
    const appended = new Series(this.backend, {
      kind: "sql",
      input: this.node,
      step: { append: texts.map(([name, text]) => [waiting(name), text]) },
    });
    const all = eachColumn(columns, (value, name) => (typeof value === "string" ? { waiting: waiting(name) } : value));
    return appended.call("addColumns", { columns: all }, {});
  }

  /** Each function gets the rows of one time and key, and gives a list with a value for each. */
  addColumnsForCycle<const Columns extends Record<string, Computed<Row[]>>>(
    columns: Columns,
    options?: KeyOptions<ColumnOf<Row>>,
  ): Series<Added<Row, Columns>> {
    return this.call("addColumnsForCycle", { columns }, options);
  }

  /** Gives each row a new time, and sorts. Equal times keep their former order. */
  setTime(timeOf: (row: Row) => bigint | Date): Series<Row> {
    return this.call("setTime", { function: timeOf }, {}).resorted();
  }

  /** Replaces the rows, an Arrow batch of no fixed size at a time. In the batch, `time` is a long of nanoseconds. */
  mapBatches<Result = AnyRow>(
    map: (batch: RecordBatch) => ReturnedColumns,
    options: MapOptions,
  ): Series<Timed<Result>> {
    return this.call("mapBatches", { function: map }, options).resorted();
  }

  /** Replaces the rows, one key's whole series at a time. In the table, `time` is a long of nanoseconds. */
  mapSeries<Result = AnyRow>(
    map: (table: ArrowTable) => ReturnedColumns,
    options: MapOptions & KeyOptions<ColumnOf<Row>>,
  ): Series<Timed<Result>> {
    const byKey = this.apply("timeByKey", { key: optionsObject(options, "mapSeries").key }).resorted();
    const mapped = byKey.call("mapSeries", { function: map }, options);
    return mapped.resorted({ sequence: FORMER_ORDER, columns: fieldNames(parseFields(options.schema)) });
  }

  /** Keeps the rows for which a Spark SQL condition is true. */
  filter(condition: string): Series<Row> {
    this.backend.spark("filter, which takes SQL text,");
    const filtered = new Series<Row>(this.backend, {
      kind: "sql",
      input: this.node,
      step: { filter: p.text.parse(condition, "filter's condition") },
    });
    // Spark may run a subquery as a join, which reorders the rows.
    return /\b(select|table|values)\b/i.test(condition) ? filtered.resorted() : filtered;
  }

  /** Keeps `time`, then these columns in this order. */
  keepColumns<const Name extends ColumnOf<Row> = never>(...names: Name[]): Series<Flat<Only<Row, Name | "time">>> {
    return this.call("keepColumns", { columns: names }, {});
  }

  deleteColumns<const Name extends ColumnOf<Row> = never>(...names: Name[]): Series<Flat<Without<Row, Name>>> {
    return this.call("deleteColumns", { columns: names }, {});
  }

  /** Renames all at once, so that two columns can swap names. */
  renameColumns<const Names extends { readonly [Name in ColumnOf<Row>]?: string }>(
    names: Names,
  ): Series<Renamed<Row, Names>> {
    return this.call("renameColumns", { names }, {});
  }

  /** Converts columns to Spark DDL types. A value that does not parse or fit is an error. */
  cast<const Types extends { readonly [Name in ColumnOf<Row>]?: string }>(types: Types): Series<Cast<Row, Types>> {
    return this.call("cast", { types }, {});
  }

  /** Cuts the work and the result into `n` ranges of time, or fewer where there are fewer distinct times. */
  repartition(n: number): Series<Row> {
    return this.call("repartition", { n }, {});
  }

  /** Joins neighbouring partitions of the result until there are at most `n`. */
  coalesce(n: number): Series<Row> {
    return this.call("coalesce", { n }, {});
  }

  /** A row for each key and each `span` of time, with its rows as one compressed value. Spans are `resample`'s buckets. */
  toChunks<const Key extends ColumnOf<Row> = never>(
    options: ChunkOptions<Key>,
  ): DataFrame<Grouped<Row, Key, { chunk: Uint8Array }>> {
    const chunks: Series<Grouped<Row, Key, { chunk: Uint8Array }>> = this.call("toChunks", {}, options);
    return chunks.toDF();
  }

  /** Draws lines by key, or candles, and gives the SVG or HTML. No spike is lost, however many rows there are. */
  plot(options?: PlotOptions<ColumnOf<Row>>): Promise<string> {
    return plot(this as Series, options);
  }

  toDF(): DataFrame<Row> {
    return new DataFrame(this.backend, this.table);
  }

  override async count(options?: ActionOptions): Promise<number> {
    // With no other column wanted, the sources read only what decides the rows.
    return this.backend.isCached(this.table) || this.node.kind === "sql"
      ? super.count(options)
      : this.keepColumns().toDF().count(options);
  }

  /** The compiler holds each method to its operator's declaration: both have the same arguments, of the same types. */
  private call<
    Result,
    Name extends keyof OperatorArguments,
    Positional extends keyof OperatorArguments[Name],
    Options extends Omit<OperatorArguments[Name], Positional>,
  >(
    operator: Name,
    positional: Record<Positional, unknown>,
    options: (Options & SameNames<Options, Omit<OperatorArguments[Name], Positional>>) | undefined,
    ...others: unknown[]
  ): Series<Result> {
    const siblings = others.map((other) => this.sibling(other, operator));
    return this.apply(operator, { ...optionsObject(options, operator), ...positional }, siblings);
  }

  private apply<Result>(operator: string, args: Arguments, others: readonly SeriesNode[] = []): Series<Result> {
    const node = callNode(operator, planArguments(operatorNamed(operator), args), [this.node, ...others]);
    return new Series(this.backend, computedOnce(node));
  }

  /** For an operator whose times are in no order: its rows become a source. */
  private resorted<Result>(options: Arguments = {}): Series<Result> {
    // An operator whose function is computed once has become a source already.
    const table = this.node.kind === "source" ? this.node.table : this.table;
    return new Series(this.backend, { kind: "source", table, options });
  }

  private sibling(other: unknown, operator: string): SeriesNode {
    if (!(other instanceof Series)) {
      throw p.invalid(
        `${operator} needs another series. Make one from a DataFrame with fromDF(), or from objects with fromRows().`,
      );
    }
    if (other.backend !== this.backend)
      throw p.invalid(`${operator} got a series of another session. Make both from one session.`);
    return other.node;
  }
}
