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
  /** Adds to each row a summary of its window. */
  summarizeWindows<const Given extends SummarizersOf<Row>>(
    window: Window,
    summarizers: Given,
    options?: KeyOptions<ColumnOf<Row>>,
  ): Series<Flat<Row & ResultsOf<Row, Given>>> {
    return this.call("summarizeWindows", { window, summarizers }, options);
  }

  /**
   * Adds to each row a summary of it and the earlier rows of its key. A second table, `resume`, holds states to go on
   * from.
   */
  addSummaryColumns<const Given extends SummarizersOf<Row>>(
    summarizers: Given,
    options?: ResumeOptions<ColumnOf<Row>>,
  ): Series<Flat<Row & ResultsOf<Row, Given>>> {
    return this.resuming("addSummaryColumns", summarizers, options);
  }

  /** One summary for each key, at time 0. A second table, `resume`, holds states to go on from. */
  summarize<const Given extends SummarizersOf<Row>, const Key extends ColumnOf<Row> = never>(
    summarizers: Given,
    options?: ResumeOptions<Key>,
  ): Series<Grouped<Row, Key, ResultsOf<Row, Given>>> {
    return this.resuming("summarize", summarizers, options);
  }

  /**
   * For each key, the time of its last row and the summarizers' `state`, from which a later run can go on. A second
   * table, `resume`, holds such states.
   */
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

  /** One summary for each time and key. */
  summarizeCycles<const Given extends SummarizersOf<Row>, const Key extends ColumnOf<Row> = never>(
    summarizers: Given,
    options?: KeyOptions<Key>,
  ): Series<Grouped<Row, Key, ResultsOf<Row, Given>>> {
    return this.call("summarizeCycles", { summarizers }, options);
  }

  /** One summary for each key and each interval between two times of the clock. */
  summarizeIntervals<Clock, const Given extends SummarizersOf<Row>, const Key extends ColumnOf<Row> = never>(
    clock: Series<Clock>,
    summarizers: Given,
    options?: IntervalOptions<Key>,
  ): Series<Grouped<Row, Key, ResultsOf<Row, Given>>> {
    return this.call("summarizeIntervals", { summarizers }, options, clock);
  }

  /** The rows of each time and key, as an array. */
  groupByCycle<const Key extends ColumnOf<Row> = never>(
    options?: KeyOptions<Key>,
  ): Series<Grouped<Row, Key, { rows: Row[] }>> {
    return this.call("groupByCycle", {}, options);
  }

  /** The rows of each key and each interval between two times of the clock, as an array. */
  groupByInterval<Clock, const Key extends ColumnOf<Row> = never>(
    clock: Series<Clock>,
    options?: IntervalOptions<Key>,
  ): Series<Grouped<Row, Key, { rows: Row[] }>> {
    return this.call("groupByInterval", {}, options, clock);
  }

  /** Adds to each row the rows of its window, as an array. */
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
