import type { Arguments } from "../../engine/parameters/parameters.js";
import type { SeriesNode } from "../backend/nodes.js";
import type { DataFrame } from "./dataset.js";
import { noting } from "./ignored-calls.js";
import type { AtCall, JoinApart, LookedUp, LookupApart, Overlapped, SummaryApart } from "./join-types.js";
import { broadcastNode } from "./lookup-table.js";
import { optionsObject } from "./options.js";
import type { FutureLeftJoinArguments, Instant } from "./parameter-types.js";
import type { ColumnOf, Flat, Joined, StoredRow } from "./row-types.js";
import { SeriesBase } from "./series-base.js";
import type {
  AsKnownAtOptions,
  AsofOptions,
  JoinOptions,
  KeyOptions,
  KnownAtOptions,
  LookupOptions,
  OverlapOptions,
} from "./series-options.js";
import type { Series } from "./series.js";
import { sourceTimeOptions } from "./source-times.js";
import { type ResultsOf, type SummarizersOf } from "./summarizer.js";
import type { Window } from "./windows.js";

/** The methods of `Series` that join it to others. */
export abstract class JoinMethods<Row> extends SeriesBase<Row> {
  /**
   * Adds the last right row at or before each left row, within the tolerance.
   *
   * `tolerance` is 0 by default: equal times only.
   */
  leftJoin<
    Right,
    const Key extends ColumnOf<Row> & ColumnOf<Right> = never,
    const L extends string = never,
    const R extends string = never,
    When extends AtCall = AtCall,
  >(
    right: Series<Right> & JoinApart<When, Row, Right, Key, L, R>,
    options?: JoinOptions<Key, L, R>,
  ): Series<Joined<Row, Right, Key, L, R>> {
    return this.call("leftJoin", {}, options, right);
  }

  /**
   * Adds the first right row at or after each left row, within the tolerance.
   *
   * `tolerance` is 0 by default: equal times only.
   */
  futureLeftJoin<
    Right,
    const Key extends ColumnOf<Row> & ColumnOf<Right> = never,
    const L extends string = never,
    const R extends string = never,
    When extends AtCall = AtCall,
  >(
    right: Series<Right> & JoinApart<When, Row, Right, Key, L, R>,
    options?: JoinOptions<Key, L, R> & Omit<FutureLeftJoinArguments, keyof JoinOptions>,
  ): Series<Joined<Row, Right, Key, L, R>> {
    return this.call("futureLeftJoin", {}, options, right);
  }

  /**
   * Adds to each left row the nearest right row in a direction.
   *
   * By default it looks backward, at any distance.
   */
  asofJoin<
    Right,
    const Key extends ColumnOf<Row> & ColumnOf<Right> = never,
    const L extends string = never,
    const R extends string = never,
    const RightTime extends string = never,
    When extends AtCall = AtCall,
  >(
    right: Series<Right> & JoinApart<When, Row, Right, Key, L, R, RightTime>,
    options?: JoinOptions<Key, L, R> & AsofOptions<RightTime>,
  ): Series<Joined<Row, Right, Key, L, R, RightTime>> {
    return this.call("asofJoin", {}, this.withKnownTimes("asofJoin", options, right), right);
  }

  /** Adds to each left row a summary of the right rows in its window. */
  windowJoin<Right, const Given extends SummarizersOf<Right>, When extends AtCall = AtCall>(
    right: Series<Right> & SummaryApart<When, Row, ResultsOf<Right, Given>>,
    window: Window,
    summarizers: Given,
    options?: KeyOptions<ColumnOf<Row> & ColumnOf<Right>> & KnownAtOptions<ColumnOf<Right>>,
  ): Series<Flat<Row & ResultsOf<Right, Given>>> {
    return this.call("windowJoin", { window, summarizers }, this.withKnownTimes("windowJoin", options, right), right);
  }

  /** A row for each pair of a left and a right row that overlap in time. A row lasts from its time up to its end. */
  overlapJoin<
    Right,
    const Key extends ColumnOf<Row> & ColumnOf<Right> = never,
    const L extends string = never,
    const R extends string = never,
    const How extends "left" | "inner" = "left",
    const RightTime extends string = never,
    const Overlap extends string = never,
    When extends AtCall = AtCall,
  >(
    right: Series<Right> &
      JoinApart<When, Row, Right, Key, L, R, RightTime> &
      JoinApart<When, Row, Right, Key, L, R, Overlap>,
    options?: Omit<JoinOptions<Key, L, R>, "tolerance"> &
      OverlapOptions<ColumnOf<Row>, ColumnOf<Right>, How, RightTime, Overlap>,
  ): Series<Overlapped<Row, Right, Key, L, R, How, Record<RightTime, bigint | null> & Record<Overlap, number | null>>> {
    const sides = { leftTimes: this.node, rightTimes: this.sibling(right, "overlapJoin") };
    return this.call("overlapJoin", {}, this.withTimes("overlapJoin", options, sides), right);
  }

  /** Adds the other columns of a small table without time, from the row that has the same key. */
  lookup<
    Table,
    const Key extends ColumnOf<Row> & ColumnOf<Table> = never,
    const Alias extends string = never,
    When extends AtCall = AtCall,
  >(
    table: DataFrame<Table> & LookupApart<When, Row, Table, Key, Alias>,
    options?: LookupOptions<Key, Alias>,
  ): Series<LookedUp<Row, Table, Key, Alias>>;
  /**
   * Adds the other columns of a small table without time, from the row that has the same key.
   *
   * A list of objects has the types that `fromRows` would give.
   */
  lookup<
    Entry extends object,
    const Key extends ColumnOf<Row> & ColumnOf<Entry> = never,
    const Alias extends string = never,
    When extends AtCall = AtCall,
  >(
    table: Iterable<Entry> & LookupApart<When, Row, Entry, Key, Alias>,
    options?: LookupOptions<Key, Alias>,
  ): Series<LookedUp<Row, StoredRow<Entry>, Key, Alias>>;
  lookup(table: unknown, options?: LookupOptions): unknown {
    return this.apply("lookup", optionsObject(options, "lookup"), [broadcastNode(table, this.backend)]);
  }

  /** The rows of two or more series, in time order. At equal times they keep the order of the series. */
  merge(other: Series<NoInfer<Row>>): Series<Row>;
  /** The rows of two or more series, in time order. At equal times they keep the order of the series. */
  merge(...others: Series<NoInfer<Row>>[]): Series<Row>;
  merge(...given: unknown[]): Series<Row> {
    // What follows the first series and is none, such as the index of `list.map`, is dropped with a warning.
    const others = given.filter((other, at) => at === 0 || other instanceof SeriesBase);
    const isAnyDropped = given.some((other) => other !== undefined && other !== null && !others.includes(other));
    const ignored = "merge ignores an argument that is no series. It takes only series, and has no options.";
    const merged: Series<Row> = this.call("merge", {}, {}, ...others);
    return noting(merged, isAnyDropped ? [ignored] : []);
  }

  /** Keeps, of the rows of one key and time, the last that was known at a given time. */
  asKnownAt(column: ColumnOf<Row>, at: Instant, options?: AsKnownAtOptions<ColumnOf<Row>>): Series<Row> {
    return this.call("asKnownAt", { column, at }, this.withTimes("asKnownAt", options, { times: this.node }));
  }

  /** The options, and under these internal names how each series read its times. */
  private withTimes<Options>(
    operator: string,
    options: Options,
    series: Readonly<Record<string, SeriesNode>>,
  ): Options {
    const readings = Object.entries(series).map(([name, node]): [string, Arguments] => [
      name,
      sourceTimeOptions(node, this.backend.timeZone),
    ]);
    return { ...optionsObject(options, operator), ...Object.fromEntries(readings) } as Options;
  }

  /** Only a join with `knownAt` reads other times. */
  private withKnownTimes<Options extends KnownAtOptions | undefined>(
    operator: string,
    options: Options,
    right: unknown,
  ): Options {
    if (options?.knownAt === undefined) return options;
    return this.withTimes(operator, options, { rightTimes: this.sibling(right, operator) });
  }
}
