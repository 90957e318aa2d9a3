import { optionsObject } from "./options.js";
import type {
  ChangeOptions,
  CrossSectionOptions,
  DropDuplicatesOptions,
  GroupSummaryOptions,
  PivotName,
  PivotOptions,
  RankOptions,
  RunOptions,
  TimeInStateOptions,
  TopOptions,
  VolumeBarOptions,
} from "./row-options.js";
import type {
  ColumnOf,
  Flat,
  Grouped,
  Known,
  Lagged,
  LaggedByEach,
  OneOrMany,
  Only,
  OrNull,
  WithDoubles,
} from "./row-types.js";
import type { KeyOptions } from "./series-options.js";
import type { ResultsOf, SummarizersOf } from "./summarizer.js";
import { TimeMethods } from "./time-methods.js";
import type { Series } from "./series.js";

/** The methods of `Series` that relate rows to one another, or choose among them. */
export abstract class RowMethods<Row> extends TimeMethods<Row> {
  /**
   * Adds a column's value from an earlier or a later row of the same key.
   *
   * It is named `<column>_lag<n>`, or for a negative `n` `<column>_lead<-n>`.
   */
  lag<const Column extends ColumnOf<Row>, const N extends number>(
    column: Column,
    n: N,
    options?: KeyOptions<ColumnOf<Row>>,
  ): Series<Lagged<Row, Column, N>>;
  /** Adds a column's value from an earlier or a later row of the same key. */
  lag<const Column extends ColumnOf<Row>, const N extends number>(
    columns: OneOrMany<Column>,
    n: OneOrMany<N>,
    options?: KeyOptions<ColumnOf<Row>>,
  ): Series<LaggedByEach<Row, Column, N>>;
  lag(column: unknown, n: unknown, options?: KeyOptions): unknown {
    return this.call("lag", { column, n }, options);
  }

  /**
   * Adds `<column>_diff`: the value less that of an earlier row of its key. It is null where that is not a finite
   * number.
   */
  diff<const Column extends ColumnOf<Row>>(
    columns: OneOrMany<Column>,
    options?: ChangeOptions<ColumnOf<Row>>,
  ): Series<WithDoubles<Row, Column, "diff">> {
    return this.call("diff", { columns }, options);
  }

  /**
   * Adds `<column>_pctChange`: the value over that of an earlier row of its key, less 1. It is null where that is not a
   * finite number.
   */
  pctChange<const Column extends ColumnOf<Row>>(
    columns: OneOrMany<Column>,
    options?: ChangeOptions<ColumnOf<Row>>,
  ): Series<WithDoubles<Row, Column, "pctChange">> {
    return this.call("pctChange", { columns }, options);
  }

  /**
   * Adds `<column>_logReturn`: the natural logarithm of the value over that of an earlier row of its key. It is null
   * where that is not a finite number.
   */
  logReturn<const Column extends ColumnOf<Row>>(
    columns: OneOrMany<Column>,
    options?: ChangeOptions<ColumnOf<Row>>,
  ): Series<WithDoubles<Row, Column, "logReturn">> {
    return this.call("logReturn", { columns }, options);
  }

  /**
   * For counters. Adds `<column>_increase` since the key's previous known value, or after a fall the value itself, and
   * `<column>_rate`, the increase per second.
   */
  increase<const Column extends ColumnOf<Row>>(
    columns: OneOrMany<Column>,
    options?: KeyOptions<ColumnOf<Row>>,
  ): Series<WithDoubles<Row, Column, "increase" | "rate">> {
    return this.call("increase", { columns }, options);
  }

  /** Adds `<column>_rank`, from 1, among the rows of one time and key. A missing value has no rank. */
  rank<const Column extends ColumnOf<Row>>(
    column: Column,
    options?: RankOptions<ColumnOf<Row>>,
  ): Series<WithDoubles<Row, Column, "rank">> {
    return this.call("rank", { column }, options);
  }

  /**
   * Adds `<column>_standardized`: the value less the mean, over the sample standard deviation, among the rows of one
   * time and key.
   */
  standardize<const Column extends ColumnOf<Row>>(
    column: Column,
    options?: CrossSectionOptions<ColumnOf<Row>>,
  ): Series<WithDoubles<Row, Column, "standardized">> {
    return this.call("standardize", { column }, options);
  }

  /**
   * Adds to each row the summary of its key's whole series.
   *
   * That includes later rows.
   */
  addGroupSummary<const Given extends SummarizersOf<Row>>(
    summarizers: Given,
    options?: GroupSummaryOptions<ColumnOf<Row>>,
  ): Series<Flat<Row & ResultsOf<Row, Given>>> {
    return this.call("addGroupSummary", { summarizers }, options);
  }

  /** Keeps one row for each time and key, in its own place. */
  dropDuplicates(options?: DropDuplicatesOptions<ColumnOf<Row>>): Series<Row> {
    return this.call("dropDuplicates", {}, options);
  }

  /** Leaves out the rows in which a value is null or NaN. */
  dropMissing<const Column extends ColumnOf<Row> = ColumnOf<Row>>(
    columns?: OneOrMany<Column>,
  ): Series<Known<Row, Column>> {
    return this.call("dropMissing", { columns }, {});
  }

  /** One row for each time and key, with a column for each of the named values of `by`. */
  pivot<const Column extends ColumnOf<Row>, const Name extends PivotName, const Key extends ColumnOf<Row> = never>(
    by: ColumnOf<Row>,
    column: Column,
    options: PivotOptions<Name, Key>,
  ): Series<Grouped<Row, Key, Record<`${Name}`, Row[Column] | null>>> {
    const { names, ...others } = optionsObject(options, "pivot");
    return this.call("pivot", { by, column, names: bigintsAsText(names) }, others as KeyOptions);
  }

  /** Keeps the first rows. */
  limit(n: number): Series<Row> {
    return this.call("limit", { n }, {});
  }

  /** Keeps the last rows. */
  tail(n: number): Series<Row> {
    return this.call("tail", { n }, {});
  }

  /**
   * Keeps the rows with the greatest known values, and at a tie the earlier. They stay in time order, with the best
   * first within a time.
   */
  top<const Column extends ColumnOf<Row>>(n: number, column: Column, options?: TopOptions): Series<Known<Row, Column>> {
    return this.call("top", { n, column }, options);
  }

  /**
   * One summary for each run of a key's rows, at the time of its first row. `end` is the time of its last, in
   * nanoseconds.
   */
  summarizeSessions<
    const Given extends SummarizersOf<Row>,
    const Key extends ColumnOf<Row> = never,
    const Changes extends ColumnOf<Row> = never,
  >(
    summarizers: Given,
    options: RunOptions<Key, Changes>,
  ): Series<Grouped<Row, Key, OrNull<Only<Row, Changes>> & { end: bigint } & ResultsOf<Row, Given>>> {
    return this.call("summarizeSessions", { summarizers }, options);
  }

  /**
   * One summary for each bar of a key's rows, at the time of its first row. A row belongs to the bar in which the key's
   * volume before it lies. `end` is the time of the bar's last row, in nanoseconds.
   */
  summarizeVolumeBars<const Given extends SummarizersOf<Row>, const Key extends ColumnOf<Row> = never>(
    summarizers: Given,
    options: VolumeBarOptions<Key, ColumnOf<Row>>,
  ): Series<Grouped<Row, Key, { end: bigint } & ResultsOf<Row, Given>>> {
    return this.call("summarizeVolumeBars", { summarizers }, options);
  }

  /** Adds `<column>_held`: the seconds since the first row of the key's present run of equal values. */
  timeInState<const Column extends ColumnOf<Row>>(
    column: Column,
    options?: TimeInStateOptions<ColumnOf<Row>>,
  ): Series<WithDoubles<Row, Column, "held", number>> {
    return this.call("timeInState", { column }, options);
  }
}

/** A plan is JSON, which has no bigints. */
function bigintsAsText(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(bigintsAsText);
  return typeof value === "bigint" ? `${value}` : value;
}
