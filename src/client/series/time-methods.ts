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
  /** Keeps the rows from `begin` up to, but without, `end`. The sources read only what those rows take. */
  between(begin: Instant | null, end: Instant | null, options?: BetweenOptions): Series<Row> {
    return this.call("between", { begin, end }, options);
  }

  /** Keeps the rows whose local time of day lies from `from` up to, but without, `to`. */
  betweenTimes(from: string, to: string, options?: BetweenTimesOptions): Series<Row> {
    return this.call("betweenTimes", { from, to }, options);
  }

  /** Adds parts of the local date and time, each as a column of ints under the part's name. */
  addTimeParts<const Part extends TimePart>(
    parts: OneOrMany<Part>,
    options?: TimePartsOptions,
  ): Series<Flat<Row & Record<Part, number>>> {
    return this.call("addTimeParts", { parts }, options);
  }

  /** One summary for each key and each bucket of time, labelled by its start. */
  resample<const Given extends SummarizersOf<Row>, const Key extends ColumnOf<Row> = never>(
    frequency: string,
    summarizers: Given,
    options?: ResampleOptions<Key>,
  ): Series<Grouped<Row, Key, OrNull<ResultsOf<Row, Given>>>> {
    return this.call("resample", { frequency, summarizers }, options);
  }

  /** The values of columns at each boundary of a grid, from each key's first row to its last. */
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

  /**
   * For each key and each bucket of time, the area under a column in value × seconds, as `<column>_integral`, and its
   * mean over time, as `<column>_twap`. Values reach across the buckets' edges.
   */
  integrate<const Column extends ColumnOf<Row>, const Key extends ColumnOf<Row> = never>(
    frequency: string,
    column: Column,
    options?: IntegrateOptions<Key>,
  ): Series<Integrated<Row, Key, Column>> {
    return this.call("integrate", { frequency, column }, options);
  }

  /** Moves every time back or forward. */
  shift(window: Window): Series<Row> {
    return this.call("shift", { window }, {});
  }

  /** Moves every time back to a multiple of the step. */
  floorTime(step: string): Series<Row> {
    return this.call("floorTime", { step }, {});
  }

  /** Replaces null and NaN. */
  fill<const Column extends ColumnOf<Row>>(
    columns: OneOrMany<Column>,
    options: FillOptions<ColumnOf<Row>> & { readonly method: "spline" },
  ): Series<Filled<Row, Column, "linear">>;
  /** Replaces null and NaN. */
  fill<const Column extends ColumnOf<Row>, const Options extends FillOptions<ColumnOf<Row>>>(
    columns: OneOrMany<Column>,
    options: Options,
  ): Series<Filled<Row, Column, Options["method"]>>;
  fill(columns: OneOrMany<string>, options: FillOptions): Series<unknown> {
    return this.call("fill", { columns }, options);
  }
}
