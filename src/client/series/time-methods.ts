import type { ColumnOf, Filled, Flat, Grouped, OneOrMany, OrNull } from "./row-types.js";
import type { Instant } from "./parameter-types.js";
import type {
  BetweenOptions,
  BetweenTimesOptions,
  Integrated,
  IntegrateOptions,
  Regridded,
  RegridOptions,
  TimePart,
  TimePartsOptions,
} from "./time-types.js";
import type { FillOptions, ResampleOptions } from "./series-options.js";
import { type ResultsOf, type SummarizersOf } from "./summarizer.js";
import type { Window } from "./windows.js";
import { SummaryMethods } from "./summary-methods.js";
import type { Series } from "./series.js";

/** The methods of `Series` that work on its times: calendars, buckets, grids, shifts and gaps. */
export abstract class TimeMethods<Row> extends SummaryMethods<Row> {
  /** Keeps begin ≤ t < end, where null sets no bound. The sources read only what those rows take. */
  between(begin: Instant | null, end: Instant | null, options?: BetweenOptions): Series<Row> {
    return this.call("between", { begin, end }, options);
  }

  /** Keeps from ≤ local time of day < to, as in `("09:30", "16:00")`. Unless `to` is later, it wraps past midnight. */
  betweenTimes(from: string, to: string, options?: BetweenTimesOptions): Series<Row> {
    return this.call("betweenTimes", { from, to }, options);
  }

  /** Adds parts of the local date and time, each under its own name. `weekday` 1 is Monday. */
  addTimeParts<const Part extends TimePart>(
    parts: OneOrMany<Part>,
    options?: TimePartsOptions,
  ): Series<Flat<Row & Record<Part, number>>> {
    return this.call("addTimeParts", { parts }, options);
  }

  /**
   * One row for each key and bucket, by default [a, b) and labelled a. `frequency` is a duration, or days, weeks, months,
   * quarters or years.
   */
  resample<const Given extends SummarizersOf<Row>, const Key extends ColumnOf<Row> = never>(
    frequency: string,
    summarizers: Given,
    options?: ResampleOptions<Key>,
  ): Series<Grouped<Row, Key, OrNull<ResultsOf<Row, Given>>>> {
    return this.call("resample", { frequency, summarizers }, options);
  }

  /** The columns at each of `resample`'s boundaries, from each key's first row to its last. */
  regrid<
    const Column extends ColumnOf<Row>,
    const Method extends RegridOptions["method"],
    const Key extends ColumnOf<Row> = never,
  >(
    frequency: string,
    columns: OneOrMany<Column>,
    options: RegridOptions<Key> & { readonly method: Method },
  ): Series<Regridded<Row, Key, Column, Method>> {
    return this.call("regrid", { frequency, columns }, options as RegridOptions);
  }

  /** For each key and bucket, the area under a column in value × seconds, and its mean over time. */
  integrate<const Column extends ColumnOf<Row>, const Key extends ColumnOf<Row> = never>(
    frequency: string,
    column: Column,
    options?: IntegrateOptions<Key>,
  ): Series<Integrated<Row, Key, Column>> {
    return this.call("integrate", { frequency, column }, options);
  }

  /** Moves every time by the window's length: back for a past window, forward for a future one. */
  shift(window: Window): Series<Row> {
    return this.call("shift", { window }, {});
  }

  /** Moves every time back to a multiple of `step`. Rows that then share a time keep their order. */
  floorTime(step: string): Series<Row> {
    return this.call("floorTime", { step }, {});
  }

  /** Replaces null and NaN by the natural cubic spline through the key's known values. It never extrapolates. */
  fill<const Column extends ColumnOf<Row>>(
    columns: OneOrMany<Column>,
    options: FillOptions<ColumnOf<Row>> & { readonly method: "spline" },
  ): Series<Filled<Row, Column, "linear">>;
  /** Replaces null and NaN. What stays unfilled becomes null. */
  fill<const Column extends ColumnOf<Row>, const Options extends FillOptions<ColumnOf<Row>>>(
    columns: OneOrMany<Column>,
    options: Options,
  ): Series<Filled<Row, Column, Options["method"]>>;
  fill(columns: OneOrMany<string>, options: FillOptions): Series<unknown> {
    return this.call("fill", { columns }, options);
  }
}
