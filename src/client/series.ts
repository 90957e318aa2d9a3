import { operatorNamed } from "../engine/operators/index.js";
import * as p from "../engine/plan/parameters.js";
import type { Arguments } from "../engine/plan/plan.js";
import type { Backend } from "./backend.js";
import { DataFrame, Dataset } from "./dataset.js";
import { asTable, type SeriesNode } from "./nodes.js";
import { type ActionOptions, optionsOf } from "./options.js";
import type { AnyRow, Cast, ColumnOf, Flat, Joined, OneOrMany, Only, Renamed, Without } from "./row-types.js";
import { type ResultsOf, specsOf, type SummarizersOf } from "./summarizer.js";
import type { Window } from "./windows.js";

export interface KeyOptions<Key extends string = string> {
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<Key>;
}

export interface JoinOptions<
  Key extends string = string,
  LeftAlias = string,
  RightAlias = string,
> extends KeyOptions<Key> {
  /** How far apart the two times may be, such as `5s`. */
  readonly tolerance?: string | 0;
  /** Renames the side's columns, other than `time` and the key, to `<alias>_<name>`. */
  readonly leftAlias?: LeftAlias;
  readonly rightAlias?: RightAlias;
}

export interface AsofOptions<RightTime = string> {
  /** `nearest` prefers the earlier row at equal distances. The comparisons read "left time OP right time". */
  readonly direction?: "backward" | "forward" | "nearest" | ">=" | "<=" | "<" | ">";
  /** Leaves out equal times. */
  readonly strict?: boolean;
  /** Adds the matched row's time, as a long of nanoseconds, under this name. */
  readonly rightTime?: RightTime;
  /** Takes each right column's nearest value that is neither null nor NaN. */
  readonly skipNulls?: boolean;
}

/** Rows in time order. Building one is synchronous and changes nothing; only actions start jobs. */
export class Series<Row = AnyRow> extends Dataset<Row> {
  /** @internal */
  constructor(
    backend: Backend,
    /** @internal */ readonly node: SeriesNode,
  ) {
    super(backend, asTable(node));
  }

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
    options?: JoinOptions<Key, L, R> & { readonly strictLookahead?: boolean },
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

  /** Adds to each row a summary of the rows of its key in its window. */
  summarizeWindows<const Given extends SummarizersOf<Row>>(
    window: Window,
    summarizers: Given,
    options?: KeyOptions<ColumnOf<Row>>,
  ): Series<Flat<Row & ResultsOf<Row, Given>>> {
    return this.call("summarizeWindows", { window, summarizers: specsOf(summarizers) }, options);
  }

  /** Keeps the rows for which a Spark SQL condition is true. */
  filter(condition: string): Series<Row> {
    this.backend.spark("filter, which takes SQL text,");
    return new Series(this.backend, {
      kind: "filter",
      input: this.node,
      condition: p.text(condition, "filter's condition"),
    });
  }

  /** Keeps `time`, then these columns in this order. */
  keepColumns<const Name extends ColumnOf<Row> = never>(...names: Name[]): Series<Flat<Only<Row, Name | "time">>> {
    return this.call("keepColumns", { columns: names });
  }

  deleteColumns<const Name extends ColumnOf<Row> = never>(...names: Name[]): Series<Flat<Without<Row, Name>>> {
    return this.call("deleteColumns", { columns: names });
  }

  /** Renames all at once, so that two columns can swap names. */
  renameColumns<const Names extends { readonly [Name in ColumnOf<Row>]?: string }>(
    names: Names,
  ): Series<Renamed<Row, Names>> {
    return this.call("renameColumns", { names });
  }

  /** Converts columns to Spark DDL types. A value that does not parse or fit is an error. */
  cast<const Types extends { readonly [Name in ColumnOf<Row>]?: string }>(types: Types): Series<Cast<Row, Types>> {
    return this.call("cast", { types });
  }

  /** Cuts the work and the result into `n` ranges of time, or fewer where there are fewer distinct times. */
  repartition(n: number): Series<Row> {
    return this.call("repartition", { n });
  }

  /** Joins neighbouring partitions of the result until there are at most `n`. */
  coalesce(n: number): Series<Row> {
    return this.call("coalesce", { n });
  }

  toDF(): DataFrame<Row> {
    return new DataFrame(this.backend, this.table);
  }

  override async count(options?: ActionOptions): Promise<number> {
    // With no other column wanted, the sources read only what decides the rows.
    return this.backend.isCached(this.table) || this.node.kind === "filter"
      ? super.count(options)
      : this.keepColumns().toDF().count(options);
  }

  private call<Result>(
    operator: string,
    positional: Arguments,
    options?: unknown,
    ...others: unknown[]
  ): Series<Result> {
    const args = { ...optionsOf(options, operator), ...positional };
    operatorNamed(operator).prepare(args);
    const inputs = [this.node, ...others.map((other) => this.sibling(other, operator))];
    return new Series(this.backend, { kind: "call", operator, args: structuredClone(args), inputs });
  }

  private sibling(other: unknown, operator: string): SeriesNode {
    if (!(other instanceof Series)) {
      throw p.invalid(
        `${operator} needs another series. Make one from a DataFrame with fromDF(), or from objects with fromRows().`,
      );
    }
    if (other.backend !== this.backend)
      throw p.invalid(`${operator} got a series of another session. Make both from one session.`);
    return other.node;
  }
}
