import type { OneOrMany } from "./row-types.js";
import type { RecordBatch, Table as ArrowTable } from "apache-arrow";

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

export interface IntervalOptions<Key extends string = string> extends KeyOptions<Key> {
  /** The closed end of each interval; `begin` by default. */
  readonly inclusion?: "begin" | "end";
  /** The tick that labels each interval; `end` by default. */
  readonly rounding?: "begin" | "end";
}

export interface ResampleOptions<Key extends string = string> extends KeyOptions<Key> {
  /** The zone whose calendar the buckets follow; UTC by default. */
  readonly timeZone?: string;
  /** Adds the empty buckets between each key's first and last, with null results. */
  readonly gaps?: boolean;
  /** The most buckets that `gaps` may span; a billion by default. */
  readonly maxRows?: number;
}

export interface FillOptions<Key extends string = string> extends KeyOptions<Key> {
  readonly method: "forward" | "backward" | "linear" | "nearest" | "value";
  /** For the method `value`. */
  readonly value?: unknown;
  /** How far a value may reach; for `linear`, how far apart the two known points may be. */
  readonly maxGap?: string;
}

/** A Spark DDL type, and the function that gives a value of it. */
export type Computed<Argument> = readonly [type: string, compute: (argument: Argument) => unknown];

/** An Arrow table or batch, or an object with a list, typed array or Arrow vector for each column. */
export type ReturnedColumns = ArrowTable | RecordBatch | Readonly<Record<string, Iterable<unknown>>>;

export interface MapOptions {
  /** The columns returned, as Spark DDL. Without `time`, the function must give one row for each row. */
  readonly schema: string;
}

export interface ChunkOptions<Key extends string = string> extends KeyOptions<Key> {
  /** A duration, or days, weeks, months, quarters or years. */
  readonly span: string;
  /** The zone whose calendar the spans follow; UTC by default. */
  readonly timeZone?: string;
}
