import type { ColumnOf, Flat, Grouped } from "./row-types.js";
import type { IntervalOptions, KeyOptions } from "./series-options.js";
import { type ResultsOf, type SummarizersOf } from "./summarizer.js";
import type { Window } from "./windows.js";
import { JoinMethods } from "./join-methods.js";
import type { Series } from "./series.js";

/** The methods of `Series` that summarize its rows. */
export abstract class SummaryMethods<Row> extends JoinMethods<Row> {
  /** Adds to each row a summary of the rows of its key in its window. */
  summarizeWindows<const Given extends SummarizersOf<Row>>(
    window: Window,
    summarizers: Given,
    options?: KeyOptions<ColumnOf<Row>>,
  ): Series<Flat<Row & ResultsOf<Row, Given>>> {
    return this.call("summarizeWindows", { window, summarizers }, options);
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
}
