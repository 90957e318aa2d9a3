import { optionsObject } from "./options.js";
import type {
  ChangeOptions,
  DropDuplicatesOptions,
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
  /** Adds the value `n` rows of the key earlier, as `<column>_lag<n>`; for a negative `n` later, as `<column>_lead<-n>`. */
  lag<const Column extends ColumnOf<Row>, const N extends number>(
    column: Column,
    n: N,
    options?: KeyOptions<ColumnOf<Row>>,
  ): Series<Lagged<Row, Column, N>>;
  /** With lists: for each column, each `n`. */
  lag<const Column extends ColumnOf<Row>, const N extends number>(
    columns: OneOrMany<Column>,
    n: OneOrMany<N>,
    options?: KeyOptions<ColumnOf<Row>>,
  ): Series<LaggedByEach<Row, Column, N>>;
  lag(column: unknown, n: unknown, options?: KeyOptions): unknown {
    return this.call("lag", { column, n }, options);
  }

  /** Adds `<column>_diff`: the value less that of `n` rows of the key earlier. */
  diff<const Column extends ColumnOf<Row>>(
    columns: OneOrMany<Column>,
    options?: ChangeOptions<ColumnOf<Row>>,
  ): Series<WithDoubles<Row, Column, "diff">> {
    return this.call("diff", { columns }, options);
  }

  /** Adds `<column>_pctChange`: the value over that of `n` rows of the key earlier, less 1. */
  pctChange<const Column extends ColumnOf<Row>>(
    columns: OneOrMany<Column>,
    options?: ChangeOptions<ColumnOf<Row>>,
  ): Series<WithDoubles<Row, Column, "pctChange">> {
    return this.call("pctChange", { columns }, options);
  }

  /** Adds `<column>_logReturn`: the natural logarithm of the value over that of `n` rows of the key earlier. */
  logReturn<const Column extends ColumnOf<Row>>(
    columns: OneOrMany<Column>,
    options?: ChangeOptions<ColumnOf<Row>>,
  ): Series<WithDoubles<Row, Column, "logReturn">> {
    return this.call("logReturn", { columns }, options);
  }

  /** For counters. Adds `<column>_increase` since the previous known value, where a fall is a reset, and `<column>_rate` per second. */
  increase<const Column extends ColumnOf<Row>>(
    columns: OneOrMany<Column>,
    options?: KeyOptions<ColumnOf<Row>>,
  ): Series<WithDoubles<Row, Column, "increase" | "rate">> {
    return this.call("increase", { columns }, options);
  }

  /** Adds `<column>_rank`, from 1, among the rows of one time and key. */
  rank<const Column extends ColumnOf<Row>>(
    column: Column,
    options?: RankOptions<ColumnOf<Row>>,
  ): Series<WithDoubles<Row, Column, "rank">> {
    return this.call("rank", { column }, options);
  }

  /** Adds `<column>_standardized`: the value less the mean, over the sample standard deviation, of its time and key. */
  standardize<const Column extends ColumnOf<Row>>(
    column: Column,
    options?: KeyOptions<ColumnOf<Row>>,
  ): Series<WithDoubles<Row, Column, "standardized">> {
    return this.call("standardize", { column }, options);
  }

  /** Adds to each row the summary of its key's whole series, later rows included. */
  addGroupSummary<const Given extends SummarizersOf<Row>>(
    summarizers: Given,
    options?: KeyOptions<ColumnOf<Row>>,
  ): Series<Flat<Row & ResultsOf<Row, Given>>> {
    return this.call("addGroupSummary", { summarizers }, options);
  }

  /** Keeps one row for each time and key: the first or the last. */
  dropDuplicates(options?: DropDuplicatesOptions<ColumnOf<Row>>): Series<Row> {
    return this.call("dropDuplicates", {}, options);
  }

  /** Leaves out the rows in which one of these columns, by default any, is null or NaN. */
  dropMissing<const Column extends ColumnOf<Row> = ColumnOf<Row>>(
    columns?: OneOrMany<Column>,
  ): Series<Known<Row, Column>> {
    return this.call("dropMissing", { columns }, {});
  }

  /** One row for each time and key, with a column for each of `names`: `column` in the last row whose `by` has that value. */
  pivot<const Column extends ColumnOf<Row>, const Name extends PivotName, const Key extends ColumnOf<Row> = never>(
    by: ColumnOf<Row>,
    column: Column,
    options: PivotOptions<Name, Key>,
  ): Series<Grouped<Row, Key, Record<`${Name}`, Row[Column] | null>>> {
    const { names, ...others } = optionsObject(options, "pivot");
    return this.call("pivot", { by, column, names: bigintsAsText(names) }, others as KeyOptions);
  }

  /** The first `n` rows. Later ranges of time are not computed. */
  limit(n: number): Series<Row> {
    return this.call("limit", { n }, {});
  }

  /** The last `n` rows. Earlier ranges of time are not computed. */
  tail(n: number): Series<Row> {
    return this.call("tail", { n }, {});
  }

  /** The `n` rows with the greatest known values, in time order. At a tie the earlier row wins. */
  top<const Column extends ColumnOf<Row>>(n: number, column: Column, options?: TopOptions): Series<Known<Row, Column>> {
    return this.call("top", { n, column }, options);
  }

  /** One row for each run of a key's rows. A run ends at a pause longer than `gap`, or where the column `changes` does. */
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

  /** One row for each bar. A row belongs to bar ⌊the key's volume before it / `size`⌋. */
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
