import type { ColumnOf, Filled, Grouped, OneOrMany, OrNull } from "./row-types.js";
import type { FillOptions, ResampleOptions } from "./series-options.js";
import { type ResultsOf, type SummarizersOf } from "./summarizer.js";
import type { Window } from "./windows.js";
import { SummaryMethods } from "./summary-methods.js";
import type { Series } from "./series.js";

/** The methods of `Series` that work on its times: buckets, shifts and gaps. */
export abstract class TimeMethods<Row> extends SummaryMethods<Row> {
  /** One row for each key and bucket [a, b), labelled a. `frequency` is a duration, or days, weeks, months, quarters or years. */
  resample<const Given extends SummarizersOf<Row>, const Key extends ColumnOf<Row> = never>(
    frequency: string,
    summarizers: Given,
    options?: ResampleOptions<Key>,
  ): Series<Grouped<Row, Key, OrNull<ResultsOf<Row, Given>>>> {
    return this.call("resample", { frequency, summarizers }, options);
  }

  /** Moves every time by the window's length: back for a past window, forward for a future one. */
  shift(window: Window): Series<Row> {
    return this.call("shift", { window }, {});
  }

  /** Moves every time back to a multiple of `step`. Rows that then share a time keep their order. */
  floorTime(step: string): Series<Row> {
    return this.call("floorTime", { step }, {});
  }

  /** Replaces null and NaN. What stays unfilled becomes null. */
  fill<const Column extends ColumnOf<Row>, const Options extends FillOptions<ColumnOf<Row>>>(
    columns: OneOrMany<Column>,
    options: Options,
  ): Series<Filled<Row, Column, Options["method"]>> {
    return this.call("fill", { columns }, options as FillOptions);
  }
}
