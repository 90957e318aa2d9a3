import type { ColumnOf, Flat, Joined } from "./row-types.js";
import type { AsofOptions, JoinOptions, KeyOptions } from "./series-options.js";
import { type ResultsOf, type SummarizersOf } from "./summarizer.js";
import type { Window } from "./windows.js";
import type { FutureLeftJoinArguments } from "./parameter-types.js";
import { SeriesBase } from "./series-base.js";
import type { Series } from "./series.js";

/** The methods of `Series` that join it to others. */
export abstract class JoinMethods<Row> extends SeriesBase<Row> {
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

  /** Adds to each row a summary of the right rows of its key in its window. */
  windowJoin<Right, const Given extends SummarizersOf<Right>>(
    right: Series<Right>,
    window: Window,
    summarizers: Given,
    options?: KeyOptions<ColumnOf<Row> & ColumnOf<Right>>,
  ): Series<Flat<Row & ResultsOf<Right, Given>>> {
    return this.call("windowJoin", { window, summarizers }, options, right);
  }

  /** The rows of both, which must have the same columns. At equal times this side's come first. */
  merge(other: Series<NoInfer<Row>>): Series<Row> {
    return this.call("merge", {}, {}, other);
  }
}
