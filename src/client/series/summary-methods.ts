import * as p from "../../engine/parameters/parameters.js";
import { STATE } from "../../engine/states/resumption.js";
import { TIME } from "../../engine/types/schema.js";
import { DataFrame, Dataset } from "./dataset.js";
import { optionsObject } from "./options.js";
import type { ColumnOf, Flat, Grouped } from "./row-types.js";
import type { IntervalOptions, KeyOptions } from "./series-options.js";
import { type ResultsOf, type SummarizersOf } from "./summarizer.js";
import type { Window } from "./windows.js";
import { JoinMethods } from "./join-methods.js";
import type { Series } from "./series.js";

export interface ResumeOptions<Key extends string = string> extends KeyOptions<Key> {
  /** The rows of an earlier `summaryState`, of the same summarizers and key. Every new row must be later than its key's. */
  readonly resume?: Dataset<unknown> | undefined;
}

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
    options?: ResumeOptions<ColumnOf<Row>>,
  ): Series<Flat<Row & ResultsOf<Row, Given>>> {
    return this.resuming("addSummaryColumns", summarizers, options);
  }

  /** One row for each key, at time 0. */
  summarize<const Given extends SummarizersOf<Row>, const Key extends ColumnOf<Row> = never>(
    summarizers: Given,
    options?: ResumeOptions<Key>,
  ): Series<Grouped<Row, Key, ResultsOf<Row, Given>>> {
    return this.resuming("summarize", summarizers, options);
  }

  /** A row for each key, with the time of its last row and the state from which a later run can `resume`. */
  summaryState<const Key extends ColumnOf<Row> = never>(
    summarizers: SummarizersOf<Row>,
    options?: ResumeOptions<Key>,
  ): DataFrame<Grouped<Row, Key, { state: Uint8Array }>> {
    const { table } = this.resuming("summaryState", summarizers, options);
    const names = [...p.keyNames.parse(options?.key, "summaryState's key"), TIME, STATE];
    return new DataFrame(this.backend, {
      kind: "projected",
      input: table,
      columns: names.map((name) => ({ name, from: name })),
    });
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

  /** The option `resume` is the operator's second input. */
  private resuming<Result>(
    operator: "summarize" | "addSummaryColumns" | "summaryState",
    summarizers: unknown,
    options: ResumeOptions | undefined,
  ): Series<Result> {
    const { resume, ...others } = optionsObject(options, operator);
    const states = resume === undefined || resume === null ? [] : [this.statesIn(resume, operator)];
    return this.call(operator, { summarizers }, others as KeyOptions, ...states);
  }

  private statesIn(resume: unknown, operator: string): Series {
    if (!(resume instanceof Dataset) || resume.backend !== this.backend)
      throw p.invalid(
        `${operator}'s resume must be the rows of summaryState, as a DataFrame or a series of this session.`,
      );
    const { table, backend } = resume;
    return this.derive(
      table.kind === "series" ? table.series : { kind: "source", table, options: { timeZone: backend.timeZone } },
    );
  }
}
