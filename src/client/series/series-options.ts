// The operators' options: the declared parameters, less the positional ones, with the names of columns kept as types.
import type { OneOrMany } from "./row-types.js";
import type { RecordBatch, Table as ArrowTable } from "apache-arrow";
import type {
  AsKnownAtArguments,
  AsofJoinArguments,
  FillArguments,
  GroupByIntervalArguments,
  LeftJoinArguments,
  MapBatchesArguments,
  OverlapJoinArguments,
  ResampleArguments,
  ToChunksArguments,
  WindowJoinArguments,
} from "./parameter-types.js";

export interface KeyOptions<Key extends string = string> {
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<Key>;
}

export interface JoinOptions<Key extends string = string, LeftAlias = string, RightAlias = string>
  extends KeyOptions<Key>, Omit<LeftJoinArguments, "key" | "leftAlias" | "rightAlias"> {
  /** How far apart the two times may be, such as `5s`. By default any distance. For `leftJoin` and `futureLeftJoin` it is 0. */
  readonly tolerance?: LeftJoinArguments["tolerance"];
  /** Renames the left columns, other than `time` and the key, to `<alias>_<name>`. */
  readonly leftAlias?: LeftAlias;
  /** Renames the right columns, other than the key, to `<alias>_<name>`. */
  readonly rightAlias?: RightAlias;
}

export interface AsofOptions<RightTime = string> extends Omit<AsofJoinArguments, keyof JoinOptions | "rightTime"> {
  /** Adds the matched row's time, as a long of nanoseconds, under this name. */
  readonly rightTime?: RightTime;
}

export interface KnownAtOptions<Column extends string = string> extends Pick<WindowJoinArguments, "knownAt"> {
  readonly knownAt?: Column;
}

export interface AsKnownAtOptions<Key extends string = string>
  extends KeyOptions<Key>, Omit<AsKnownAtArguments, "column" | "at" | "key"> {}

export interface OverlapOptions<
  LeftColumn extends string = string,
  RightColumn extends string = string,
  How = NonNullable<OverlapJoinArguments["how"]>,
  RightTime = string,
  Overlap = string,
> {
  /** The left column at which each row ends; null is still open. Without it, a left row is an instant. */
  readonly leftEnd?: LeftColumn;
  /** The right column at which each row ends; null is still open. Without it, a right row is an instant. */
  readonly rightEnd?: RightColumn;
  /** `inner` drops the left rows that overlap nothing. By default `"left"`. */
  readonly how?: How;
  /** Adds the matched row's time, as a long of nanoseconds, under this name. */
  readonly rightTime?: RightTime;
  /** Adds the seconds that the two rows share, as a double, under this name. */
  readonly overlap?: Overlap;
}

export interface LookupOptions<Key extends string = string, RightAlias = string> extends KeyOptions<Key> {
  /** The columns by which rows match. The table may hold each key once. Null matches null. */
  readonly key?: OneOrMany<Key>;
  /** Renames the table's columns, other than the key, to `<alias>_<name>`. */
  readonly rightAlias?: RightAlias;
}

export interface IntervalOptions<Key extends string = string>
  extends KeyOptions<Key>, Omit<GroupByIntervalArguments, "key"> {}

export interface ResampleOptions<Key extends string = string>
  extends KeyOptions<Key>, Omit<ResampleArguments, "frequency" | "summarizers" | "key"> {}

export interface FillOptions<Key extends string = string>
  extends KeyOptions<Key>, Omit<FillArguments, "columns" | "key"> {}

/** A Spark DDL type, and the function that gives a value of it. */
export type Computed<Argument> = readonly [type: string, compute: (argument: Argument) => unknown];

/** An Arrow table or batch, or an object with a list, typed array or Arrow vector for each column. */
export type ReturnedColumns = ArrowTable | RecordBatch | Readonly<Record<string, Iterable<unknown>>>;

export type MapOptions = Omit<MapBatchesArguments, "function">;

export interface ChunkOptions<Key extends string = string> extends KeyOptions<Key>, Omit<ToChunksArguments, "key"> {}
