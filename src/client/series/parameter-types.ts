// Made from the declarations by `npm run reference`. The public option types are built on these.
import type { Model } from "./model.js";
import type { OneOrMany } from "./row-types.js";
import type { Series } from "./series.js";
import type { AnySummarizer } from "./summarizer.js";
import type { Window } from "./windows.js";

export type TimeUnit = "ns" | "us" | "ms" | "s" | "min" | "h" | "d" | (string & {});

/** Text such as `2024-01-31 09:30`, a Date, or a bigint of nanoseconds. */
export type Instant = string | Date | bigint;

type AnyFunction = (...args: never[]) => unknown;

export interface SourceArguments {
  /** The column that becomes `time`. By default `time`, or in a file the one column that is plainly a time. */
  readonly timeColumn?: string;
  /** The unit of a numeric time: ns, us, ms, s, min, h, d, or `excel` for a spreadsheet's days. For text, `ns` keeps nine decimals. */
  readonly timeUnit?: TimeUnit;
  /** A Java pattern, such as `dd.MM.yyyy HH:mm`, for times that are not ISO 8601. */
  readonly dateFormat?: string;
  /** The zone of times that name none, such as `Europe/Berlin`. By default `"UTC"`. */
  readonly timeZone?: string;
  /** Keeps the times from this one on. */
  readonly begin?: Instant;
  /** Keeps the times before this one. */
  readonly end?: Instant;
  /** Durations by which to move `begin` earlier and `end` later, as for a window's warm-up. */
  readonly expand?: {
    /** How much earlier to begin. By default `0`. */
    readonly begin?: string | 0;
    /** How much later to end. By default `0`. */
    readonly end?: string | 0;
  };
  /** Keeps only these columns, beside the time. */
  readonly columns?: OneOrMany<string>;
  /** The column that orders equal times. By default they keep their source order. */
  readonly sequence?: string;
  /** Accepted, but it changes nothing: order is always checked. */
  readonly isSorted?: boolean;
  /** What to do with a time that is null, unreadable or out of range. By default `"error"`. */
  readonly invalidTimes?: "error" | "drop";
  /** Which instant a local time is that clocks show twice. `infer` goes by the order of the rows in CSV and JSON. Without it, the earlier, with a warning. */
  readonly repeatedTimes?: "earlier" | "later" | "infer" | "error";
  /** What to do with a local time that clocks skip: take it for invalid, or shift it to the first instant after the gap. By default `"error"`. */
  readonly skippedTimes?: "error" | "shift";
}

export interface ClockArguments {
  /** The time between ticks, or on a random clock the longest. */
  readonly frequency: string;
  /** The time of the first tick. */
  readonly begin: Instant;
  /** The time at which the ticks stop. */
  readonly end: Instant;
  /** Moves the first tick from `begin`, modulo the frequency. By default `"0s"`. */
  readonly offset?: string;
  /** The zone of `begin` and `end`. By default `"UTC"`. */
  readonly timeZone?: string;
  /** Whether a tick may lie at `end`. By default `true`. */
  readonly endInclusive?: boolean;
  /** The most rows that it may have. By default `1000000000`. */
  readonly maxRows?: number;
}

export interface RandomClockArguments {
  /** The time between ticks, or on a random clock the longest. */
  readonly frequency: string;
  /** The time of the first tick. */
  readonly begin: Instant;
  /** The time at which the ticks stop. */
  readonly end: Instant;
  /** Moves the first tick from `begin`, modulo the frequency. By default `"0s"`. */
  readonly offset?: string;
  /** The zone of `begin` and `end`. By default `"UTC"`. */
  readonly timeZone?: string;
  /** Whether a tick may lie at `end`. By default `true`. */
  readonly endInclusive?: boolean;
  /** The most rows that it may have. By default `1000000000`. */
  readonly maxRows?: number;
  /** The same seed gives the same rows. In TypeScript it may be left to the current time. */
  readonly seed: number;
}

export interface CalendarArguments {
  /** The ticks lie at or after this time. */
  readonly begin: Instant;
  /** The ticks lie before this time. */
  readonly end: Instant;
  /** The times of day, such as `09:30`. */
  readonly at: OneOrMany<string>;
  /** The zone of the days, of `at`, and of `begin` and `end`. By default `"UTC"`. */
  readonly timeZone?: string;
  /** The days of the week, where 1 is Monday. By default all seven. */
  readonly weekdays?: OneOrMany<number>;
  /** Local dates to leave out, such as `2024-12-25`. */
  readonly holidays?: OneOrMany<string>;
  /** The most rows that it may have, if every day is counted. By default `1000000000`. */
  readonly maxRows?: number;
}

export interface BetweenArguments {
  /** Keeps the times from this one on. Null sets no bound. */
  readonly begin: Instant;
  /** Keeps the times before this one. Null sets no bound. */
  readonly end: Instant;
  /** The zone of `begin` and `end`, unless they have an offset. By default `"UTC"`. */
  readonly timeZone?: string;
}

export interface BetweenTimesArguments {
  /** A time of day, such as `09:30` or `09:30:15`. */
  readonly from: string;
  /** A time of day. Unless it is later than `from`, the hours run on past midnight. */
  readonly to: string;
  /** The zone whose clock and calendar are read. By default `"UTC"`. */
  readonly timeZone?: string;
  /** The days of the week, where 1 is Monday. By default all seven. */
  readonly weekdays?: OneOrMany<number>;
  /** Local dates to leave out, such as `2024-12-25`. */
  readonly holidays?: OneOrMany<string>;
}

export interface AddTimePartsArguments {
  /** The parts to add. Monday is `weekday` 1. */
  readonly parts: OneOrMany<"year" | "month" | "day" | "weekday" | "hour" | "minute" | "second">;
  /** The zone whose clock and calendar are read. By default `"UTC"`. */
  readonly timeZone?: string;
}

export interface ResampleArguments {
  /** The length of a bucket, such as `5min`, `1day` or `1month`. */
  readonly frequency: string;
  /** The statistics to compute. */
  readonly summarizers: OneOrMany<AnySummarizer>;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
  /** The zone whose clock and calendar the buckets follow. By default `"UTC"`. */
  readonly timeZone?: string;
  /** Adds the empty buckets between each key's first and last, with null results. With `all`, every key gets every bucket from the whole series' first to its last. By default `false`. */
  readonly gaps?: true | false | "all";
  /** The most buckets that `gaps` may span. With `all`, also the most rows for all keys. By default `1000000000`. */
  readonly maxRows?: number;
  /** Moves every boundary by this much on the local clock. By default `"0s"`. */
  readonly offset?: string;
  /** The day on which weeks start, from 1 for Monday, the default, to 7. */
  readonly weekStart?: number;
  /** Whether a frequency that divides a day follows the local clock, or counts elapsed time from the zone's 1970. By default `"clock"`. */
  readonly align?: "clock" | "elapsed";
  /** The end of a bucket that holds the rows which are exactly on a boundary. By default `"left"`. */
  readonly closed?: "left" | "right";
  /** The end of a bucket that is its time. By default `"left"`. */
  readonly label?: "left" | "right";
}

export interface RegridArguments {
  /** The step of the grid, such as `10s`, `1day` or `1month`. */
  readonly frequency: string;
  /** The columns to put on the grid. */
  readonly columns: OneOrMany<string>;
  /** Where a value comes from if none is known at the boundary itself. `forward` carries the last known one on. */
  readonly method: "forward" | "backward" | "nearest" | "linear";
  /** How far a value may reach; for `linear`, how far apart the two known points may be. */
  readonly maxGap?: string | 0;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
  /** The zone whose clock and calendar the buckets follow. By default `"UTC"`. */
  readonly timeZone?: string;
  /** Moves every boundary by this much on the local clock. By default `"0s"`. */
  readonly offset?: string;
  /** The day on which weeks start, from 1 for Monday, the default, to 7. */
  readonly weekStart?: number;
  /** Whether a frequency that divides a day follows the local clock, or counts elapsed time from the zone's 1970. By default `"clock"`. */
  readonly align?: "clock" | "elapsed";
  /** The most boundaries that the grid may span, and the most rows for all keys. By default `1000000000`. */
  readonly maxRows?: number;
}

export interface IntegrateArguments {
  /** The length of a bucket, such as `15min`, `1day` or `1month`. */
  readonly frequency: string;
  /** The column of numbers. */
  readonly column: string;
  /** Whether a value holds until the next known one, or runs to it in a straight line. By default `"forward"`. */
  readonly method?: "forward" | "linear";
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
  /** The zone whose clock and calendar the buckets follow. By default `"UTC"`. */
  readonly timeZone?: string;
  /** Moves every boundary by this much on the local clock. By default `"0s"`. */
  readonly offset?: string;
  /** The day on which weeks start, from 1 for Monday, the default, to 7. */
  readonly weekStart?: number;
  /** Whether a frequency that divides a day follows the local clock, or counts elapsed time from the zone's 1970. By default `"clock"`. */
  readonly align?: "clock" | "elapsed";
  /** The most buckets that the series may span, and the most rows for all keys. By default `1000000000`. */
  readonly maxRows?: number;
}

export interface ShiftArguments {
  /** A past window of time moves them back by its length, and a future one forward. */
  readonly window: Window;
}

export interface FloorTimeArguments {
  /** A duration, whose multiples count from 1970-01-01 UTC. */
  readonly step: string;
}

export interface FillArguments {
  /** The columns to fill. */
  readonly columns: OneOrMany<string>;
  /** Where a missing value comes from. `forward` carries the last known one on, and `spline` is the natural cubic through all the known ones. */
  readonly method: "forward" | "backward" | "linear" | "nearest" | "value" | "spline";
  /** The value for the method `value`. */
  readonly value?: unknown;
  /** How far a value may reach; for `linear` and `spline`, how far apart the two known points may be. */
  readonly maxGap?: string | 0;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
}

export interface LeftJoinArguments {
  /** How far apart the two times may be, such as `5s`. By default `0`. */
  readonly tolerance?: string | 0;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
  /** Renames the left columns, other than `time` and the key, to `<alias>_<name>`. */
  readonly leftAlias?: string;
  /** Renames the right columns, other than the key, to `<alias>_<name>`. */
  readonly rightAlias?: string;
}

export interface FutureLeftJoinArguments {
  /** How far apart the two times may be, such as `5s`. By default `0`. */
  readonly tolerance?: string | 0;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
  /** Renames the left columns, other than `time` and the key, to `<alias>_<name>`. */
  readonly leftAlias?: string;
  /** Renames the right columns, other than the key, to `<alias>_<name>`. */
  readonly rightAlias?: string;
  /** Leaves out equal times. By default `false`. */
  readonly strictLookahead?: boolean;
}

export interface AsofJoinArguments {
  /** Where to look. `nearest` prefers the earlier row at equal distances. A comparison reads `left time OP right time`. By default `"backward"`. */
  readonly direction?: "backward" | "forward" | "nearest" | ">=" | "<=" | "<" | ">";
  /** Leaves out equal times. By default `false`. */
  readonly strict?: boolean;
  /** How far apart the two times may be, such as `5s`. By default any distance. */
  readonly tolerance?: string | 0;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
  /** Renames the left columns, other than `time` and the key, to `<alias>_<name>`. */
  readonly leftAlias?: string;
  /** Renames the right columns, other than the key, to `<alias>_<name>`. */
  readonly rightAlias?: string;
  /** Adds the matched row's time, as a long of nanoseconds, under this name. */
  readonly rightTime?: string;
  /** Takes each right column's nearest value that is neither null nor NaN. By default `false`. */
  readonly skipNulls?: boolean;
  /** Matches at the left time plus this, such as `5s` or `-5s`. The direction and the tolerance count from there. */
  readonly offset?: string;
  /** The right column that says when each row became known. A left row then sees, of the right rows of one key and time, only the last that was known by its own time. */
  readonly knownAt?: string;
}

export interface WindowJoinArguments {
  /** The span of time, or the number of rows, around each row. */
  readonly window: Window;
  /** The statistics to compute. */
  readonly summarizers: OneOrMany<AnySummarizer>;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
  /** The right column that says when each row became known. A left row then sees, of the right rows of one key and time, only the last that was known by its own time. */
  readonly knownAt?: string;
}

export interface OverlapJoinArguments {
  /** The left column at which each row ends; null is still open. Without it, a left row is an instant. */
  readonly leftEnd?: string;
  /** The right column at which each row ends; null is still open. Without it, a right row is an instant. */
  readonly rightEnd?: string;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
  /** Renames the left columns, other than `time` and the key, to `<alias>_<name>`. */
  readonly leftAlias?: string;
  /** Renames the right columns, other than the key, to `<alias>_<name>`. */
  readonly rightAlias?: string;
  /** `inner` drops the left rows that overlap nothing. By default `"left"`. */
  readonly how?: "left" | "inner";
  /** Adds the matched row's time, as a long of nanoseconds, under this name. */
  readonly rightTime?: string;
  /** Adds the seconds that the two rows share, as a double, under this name. */
  readonly overlap?: string;
}

export interface LookupArguments {
  /** The columns by which rows match. The table may hold each key once. Null matches null. */
  readonly key?: OneOrMany<string>;
  /** Renames the table's columns, other than the key, to `<alias>_<name>`. */
  readonly rightAlias?: string;
}

export type MergeArguments = Record<never, never>;

export interface AsKnownAtArguments {
  /** The column that says when each row became known. */
  readonly column: string;
  /** Rows that became known after this time are left out. */
  readonly at: Instant;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
  /** The zone of `at`, where that names none. By default `"UTC"`. */
  readonly timeZone?: string;
}

export interface SummarizeArguments {
  /** The statistics to compute. */
  readonly summarizers: OneOrMany<AnySummarizer>;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
}

export interface SummarizeCyclesArguments {
  /** The statistics to compute. */
  readonly summarizers: OneOrMany<AnySummarizer>;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
}

export interface SummarizeIntervalsArguments {
  /** The statistics to compute. */
  readonly summarizers: OneOrMany<AnySummarizer>;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
  /** The closed end of each interval. By default `"begin"`. */
  readonly inclusion?: "begin" | "end";
  /** The tick that labels each interval. By default `"end"`. */
  readonly rounding?: "begin" | "end";
}

export interface SummarizeWindowsArguments {
  /** The span of time, or the number of rows, around each row. */
  readonly window: Window;
  /** The statistics to compute. */
  readonly summarizers: OneOrMany<AnySummarizer>;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
}

export interface AddSummaryColumnsArguments {
  /** The statistics to compute. */
  readonly summarizers: OneOrMany<AnySummarizer>;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
}

export interface GroupByCycleArguments {
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
}

export interface GroupByIntervalArguments {
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
  /** The closed end of each interval. By default `"begin"`. */
  readonly inclusion?: "begin" | "end";
  /** The tick that labels each interval. By default `"end"`. */
  readonly rounding?: "begin" | "end";
}

export interface AddWindowsArguments {
  /** The span of time, or the number of rows, around each row. */
  readonly window: Window;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
}

export interface SummaryStateArguments {
  /** The statistics to compute. */
  readonly summarizers: OneOrMany<AnySummarizer>;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
}

export interface LagArguments {
  /** The column to take the value from, or several. */
  readonly column: OneOrMany<string>;
  /** How many rows earlier, or if it is negative, later. Each number of a list gives a column. */
  readonly n: OneOrMany<number>;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
}

export interface DiffArguments {
  /** The columns of numbers. */
  readonly columns: OneOrMany<string>;
  /** How many rows of the key earlier. Rows with missing values count. By default `1`. */
  readonly n?: number;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
}

export interface PctChangeArguments {
  /** The columns of numbers. */
  readonly columns: OneOrMany<string>;
  /** How many rows of the key earlier. Rows with missing values count. By default `1`. */
  readonly n?: number;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
}

export interface LogReturnArguments {
  /** The columns of numbers. */
  readonly columns: OneOrMany<string>;
  /** How many rows of the key earlier. Rows with missing values count. By default `1`. */
  readonly n?: number;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
}

export interface IncreaseArguments {
  /** The columns of numbers. */
  readonly columns: OneOrMany<string>;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
}

export interface RankArguments {
  /** A column of numbers, dates, timestamps or intervals. */
  readonly column: string;
  /** The columns that divide the rows of one time into groups. */
  readonly key?: OneOrMany<string>;
  /** Gives rank 1 to the greatest value. By default `false`. */
  readonly descending?: boolean;
  /** Which of their places equal values share. With `dense` the next value has the next rank. By default `"average"`. */
  readonly ties?: "average" | "min" | "max" | "dense";
  /** Divides by the number of ranked rows, or for `dense` of distinct values. By default `false`. */
  readonly percent?: boolean;
}

export interface StandardizeArguments {
  /** A column of numbers. */
  readonly column: string;
  /** The columns that divide the rows of one time into groups. */
  readonly key?: OneOrMany<string>;
}

export interface AddGroupSummaryArguments {
  /** The statistics to compute. */
  readonly summarizers: OneOrMany<AnySummarizer>;
  /** The columns whose values tell one series from another. Null keys form a group of their own. With `time` among them, a group lies within one time. */
  readonly key?: OneOrMany<string>;
}

export interface PivotArguments {
  /** The column whose value says to which new column a row belongs. */
  readonly by: string;
  /** The column that fills the new ones. Of several rows, the last wins. */
  readonly column: string;
  /** The values of `by` that get a column, in its order. */
  readonly names: OneOrMany<string>;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
}

export interface DropDuplicatesArguments {
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
  /** Which of the rows of one time and key remains. By default `"first"`. */
  readonly keep?: "first" | "last";
}

export interface DropMissingArguments {
  /** The columns to test. By default all. */
  readonly columns?: OneOrMany<string>;
}

export interface LimitArguments {
  /** The most rows to keep. */
  readonly n: number;
}

export interface TailArguments {
  /** The most rows to keep. */
  readonly n: number;
}

export interface TopArguments {
  /** The most rows to keep. */
  readonly n: number;
  /** A column of numbers, dates, timestamps or intervals. */
  readonly column: string;
  /** Keeps the least values instead. By default `false`. */
  readonly ascending?: boolean;
}

export interface SummarizeSessionsArguments {
  /** The statistics to compute. */
  readonly summarizers: OneOrMany<AnySummarizer>;
  /** A pause longer than this starts a new run. */
  readonly gap?: string | 0;
  /** A new run starts where this column differs from the row before. */
  readonly changes?: string;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
}

export interface SummarizeVolumeBarsArguments {
  /** The statistics to compute. */
  readonly summarizers: OneOrMany<AnySummarizer>;
  /** A column of numbers that are not negative. A missing one counts as 0. */
  readonly volume: string;
  /** The volume of one bar. */
  readonly size: number;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
}

export interface TimeInStateArguments {
  /** The column that holds the state. Missing equals missing. */
  readonly column: string;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
  /** A pause longer than this starts a new run. */
  readonly maxGap?: string | 0;
}

export interface GenerateArguments {
  /** The time between ticks, or on a random clock the longest. */
  readonly frequency: string;
  /** The time of the first tick. */
  readonly begin: Instant;
  /** The time at which the ticks stop. */
  readonly end: Instant;
  /** Moves the first tick from `begin`, modulo the frequency. By default `"0s"`. */
  readonly offset?: string;
  /** The zone of `begin` and `end`. By default `"UTC"`. */
  readonly timeZone?: string;
  /** Whether a tick may lie at `end`. By default `true`. */
  readonly endInclusive?: boolean;
  /** The most rows that it may have. By default `1000000000`. */
  readonly maxRows?: number;
  /** The same seed gives the same rows. */
  readonly seed: number;
  /** Whether the ticks are evenly spaced. Else the clock is a random one. By default `true`. */
  readonly uniform?: boolean;
  /** The values of the column `id`. By default `[1]`. */
  readonly ids?: OneOrMany<number>;
  /** The share of the ids that each tick has. By default `1`. */
  readonly ratioOfCycleSize?: number;
  /** For each column, a function of the time, the id and a source of random numbers. */
  readonly columns?: Readonly<Record<string, AnyFunction>>;
}

export interface KeepRowsArguments {
  /** A function of a row that returns true or false. */
  readonly function: AnyFunction;
}

export interface DeleteRowsArguments {
  /** A function of a row that returns true or false. */
  readonly function: AnyFunction;
}

export interface AddColumnsArguments {
  /** For each column, its type and a function of a row, or SQL text. */
  readonly columns: Readonly<Record<string, readonly [type: string, compute: AnyFunction]>>;
  /** Gives null where a function reads a column that is null or NaN. By default `false`. */
  readonly skipNulls?: boolean;
}

export interface AddColumnsForCycleArguments {
  /** For each column, its type and a function of the rows. */
  readonly columns: Readonly<Record<string, readonly [type: string, compute: AnyFunction]>>;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
}

export interface SetTimeArguments {
  /** A column of any type that `time` may have. A long is nanoseconds. */
  readonly column: string;
}

export interface MapBatchesArguments {
  /** A function from Arrow data to the new columns. */
  readonly function: AnyFunction;
  /** The columns returned, as Spark DDL. Without `time`, the function must give one row for each row. */
  readonly schema: string;
}

export interface MapSeriesArguments {
  /** A function from Arrow data to the new columns. */
  readonly function: AnyFunction;
  /** The columns returned, as Spark DDL. Without `time`, the function must give one row for each row. */
  readonly schema: string;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
}

export interface ForecastArguments {
  /** The column of numbers to model. */
  readonly column: string;
  /** The models to fit to each key. Each gets its own rows. */
  readonly models: OneOrMany<Model>;
  /** How many steps to forecast. */
  readonly horizon: number;
  /** The percentages that the intervals should cover. By default `[80,95]`. */
  readonly level?: OneOrMany<number>;
  /** A model that stands in where one fails. */
  readonly fallback?: Model;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
  /** The step: one of `resample`'s, or `businessDay`, or `rows` where each row is a step. By default each key's commonest. */
  readonly frequency?: string;
  /** The steps in a season. By default 12 for months, 4 for quarters, 7 for days, 5 for business days, 24 for hours, else 1. */
  readonly period?: number;
  /** The zone whose clock steps of a day or longer follow. By default `"UTC"`. */
  readonly timeZone?: string;
  /** Dates that are no business days, such as `2024-12-25`. */
  readonly holidays?: OneOrMany<string>;
  /** Whether a key that fails gets a status, or fails the job. By default `"report"`. */
  readonly onFailure?: "report" | "throw";
}

export interface BacktestArguments {
  /** The column of numbers to model. */
  readonly column: string;
  /** The models to fit to each key. Each gets its own rows. */
  readonly models: OneOrMany<Model>;
  /** How many steps to forecast. */
  readonly horizon: number;
  /** The percentages that the intervals should cover. By default `[80,95]`. */
  readonly level?: OneOrMany<number>;
  /** A model that stands in where one fails. */
  readonly fallback?: Model;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
  /** The step: one of `resample`'s, or `businessDay`, or `rows` where each row is a step. By default each key's commonest. */
  readonly frequency?: string;
  /** The steps in a season. By default 12 for months, 4 for quarters, 7 for days, 5 for business days, 24 for hours, else 1. */
  readonly period?: number;
  /** The zone whose clock steps of a day or longer follow. By default `"UTC"`. */
  readonly timeZone?: string;
  /** Dates that are no business days, such as `2024-12-25`. */
  readonly holidays?: OneOrMany<string>;
  /** Whether a key that fails gets a status, or fails the job. By default `"report"`. */
  readonly onFailure?: "report" | "throw";
  /** How many cutoffs. The last one's forecasts end at the last value. By default `3`. */
  readonly folds?: number;
  /** The steps from one cutoff to the next. By default the horizon. */
  readonly step?: number;
}

export interface FitArguments {
  /** The column of numbers to model. */
  readonly column: string;
  /** The models to fit to each key. Each gets its own rows. */
  readonly models: OneOrMany<Model>;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
  /** The step: one of `resample`'s, or `businessDay`, or `rows` where each row is a step. By default each key's commonest. */
  readonly frequency?: string;
  /** The steps in a season. By default 12 for months, 4 for quarters, 7 for days, 5 for business days, 24 for hours, else 1. */
  readonly period?: number;
  /** The zone whose clock steps of a day or longer follow. By default `"UTC"`. */
  readonly timeZone?: string;
  /** Dates that are no business days, such as `2024-12-25`. */
  readonly holidays?: OneOrMany<string>;
  /** Whether a key that fails gets a status, or fails the job. By default `"report"`. */
  readonly onFailure?: "report" | "throw";
}

export interface AddFittedArguments {
  /** The column of numbers to model. */
  readonly column: string;
  /** The model to fit to each key. */
  readonly model: Model;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
  /** The step: one of `resample`'s, or `businessDay`, or `rows` where each row is a step. By default each key's commonest. */
  readonly frequency?: string;
  /** The steps in a season. By default 12 for months, 4 for quarters, 7 for days, 5 for business days, 24 for hours, else 1. */
  readonly period?: number;
  /** The zone whose clock steps of a day or longer follow. By default `"UTC"`. */
  readonly timeZone?: string;
  /** Dates that are no business days, such as `2024-12-25`. */
  readonly holidays?: OneOrMany<string>;
  /** Whether a key that fails gets a status, or fails the job. By default `"report"`. */
  readonly onFailure?: "report" | "throw";
}

export interface DecomposeArguments {
  /** The column of numbers to model. */
  readonly column: string;
  /** Over how many periods the season is smoothed; odd. By default `11`. */
  readonly seasonalWindow?: number;
  /** Over how many steps the trend is smoothed; odd. By default a little over 1.5 periods. */
  readonly trendWindow?: number;
  /** Leaves outliers in the remainder, so that they bend neither trend nor season. By default `false`. */
  readonly robust?: boolean;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
  /** The step: one of `resample`'s, or `businessDay`, or `rows` where each row is a step. By default each key's commonest. */
  readonly frequency?: string;
  /** The steps in a season. By default 12 for months, 4 for quarters, 7 for days, 5 for business days, 24 for hours, else 1. */
  readonly period?: number;
  /** The zone whose clock steps of a day or longer follow. By default `"UTC"`. */
  readonly timeZone?: string;
  /** Dates that are no business days, such as `2024-12-25`. */
  readonly holidays?: OneOrMany<string>;
  /** Whether a key that fails gets a status, or fails the job. By default `"report"`. */
  readonly onFailure?: "report" | "throw";
}

export interface KeepColumnsArguments {
  /** The columns to keep, in their new order. */
  readonly columns: OneOrMany<string>;
}

export interface DeleteColumnsArguments {
  /** The columns to leave out. */
  readonly columns: OneOrMany<string>;
}

export interface RenameColumnsArguments {
  /** For each column, its new name. */
  readonly names: Readonly<Record<string, string>>;
}

export interface CastArguments {
  /** For each column, its new type. */
  readonly types: Readonly<Record<string, string>>;
}

export interface RepartitionArguments {
  /** How many ranges. */
  readonly n: number;
}

export interface CoalesceArguments {
  /** The most partitions that remain. */
  readonly n: number;
}

export interface ToChunksArguments {
  /** The time that a chunk covers: a duration, or days, weeks, months, quarters or years. */
  readonly span: string;
  /** The columns whose values tell one series from another. Null keys form a group of their own. */
  readonly key?: OneOrMany<string>;
  /** The zone whose calendar the spans follow. By default `"UTC"`. */
  readonly timeZone?: string;
  /** Whether a frequency that divides a day follows the local clock, or counts elapsed time from the zone's 1970. By default `"clock"`. */
  readonly align?: "clock" | "elapsed";
}

export interface CountArguments {
  /** A column of any type. By default `"time"`. */
  readonly column?: string;
}

export interface SumArguments {
  /** A column of numbers. */
  readonly column: string;
}

export interface MeanArguments {
  /** A column of numbers. */
  readonly column: string;
}

export interface MinArguments {
  /** A column of numbers, dates, timestamps or intervals. */
  readonly column: string;
}

export interface MaxArguments {
  /** A column of numbers, dates, timestamps or intervals. */
  readonly column: string;
}

export interface ProductArguments {
  /** A column of numbers. */
  readonly column: string;
}

export interface GeometricMeanArguments {
  /** A column of numbers. */
  readonly column: string;
}

export interface VarianceArguments {
  /** A column of numbers. */
  readonly column: string;
  /** The divisor is the number of rows less this. By default `1`. */
  readonly ddof?: number;
}

export interface StddevArguments {
  /** A column of numbers. */
  readonly column: string;
  /** The divisor is the number of rows less this. By default `1`. */
  readonly ddof?: number;
}

export interface SkewnessArguments {
  /** A column of numbers. */
  readonly column: string;
}

export interface KurtosisArguments {
  /** A column of numbers. */
  readonly column: string;
}

export interface NthMomentArguments {
  /** A column of numbers. */
  readonly column: string;
  /** The power, from 0 up. */
  readonly k: number;
}

export interface NthCentralMomentArguments {
  /** A column of numbers. */
  readonly column: string;
  /** The power, from 1 to 64. */
  readonly k: number;
}

export interface QuantileArguments {
  /** A column of numbers. */
  readonly column: string;
  /** The probabilities, each from 0 to 1. */
  readonly ps: OneOrMany<number>;
}

export interface MedianArguments {
  /** A column of numbers. */
  readonly column: string;
}

export interface ZScoreArguments {
  /** A column of numbers. */
  readonly column: string;
  /** Whether the mean and the standard deviation include the last value. By default `false`. */
  readonly includeCurrent?: boolean;
}

export interface FirstArguments {
  /** A column of any type. */
  readonly column: string;
}

export interface LastArguments {
  /** A column of any type. */
  readonly column: string;
}

export interface OhlcArguments {
  /** A column of numbers, dates, timestamps or intervals. */
  readonly column: string;
}

export interface VwapArguments {
  /** A column of prices. */
  readonly price: string;
  /** A column of volumes. */
  readonly volume: string;
}

export interface TwapArguments {
  /** A column of numbers. */
  readonly column: string;
}

export interface DotProductArguments {
  /** A column of numbers. */
  readonly x: string;
  /** A second column of numbers. */
  readonly y: string;
}

export interface CovarianceArguments {
  /** A column of numbers. */
  readonly x: string;
  /** A second column of numbers. */
  readonly y: string;
  /** The divisor is the number of rows less this. By default `0`. */
  readonly ddof?: number;
}

export interface CorrelationArguments {
  /** Columns of numbers. Without `others`, each is paired with each later one. */
  readonly columns: OneOrMany<string>;
  /** Columns of numbers to pair with each of `columns`. */
  readonly others?: OneOrMany<string>;
}

export interface WeightedMeanTestArguments {
  /** A column of numbers. */
  readonly x: string;
  /** A column of weights. A negative weight negates its value, and 0 skips its row. */
  readonly weight: string;
}

export interface WeightedCovarianceArguments {
  /** A column of numbers. */
  readonly x: string;
  /** A second column of numbers. */
  readonly y: string;
  /** A column of reliability weights, which keep their sign. A weight of 0 skips its row. */
  readonly weight: string;
}

export interface WeightedCorrelationArguments {
  /** A column of numbers. */
  readonly x: string;
  /** A second column of numbers. */
  readonly y: string;
  /** A column of reliability weights, which keep their sign. A weight of 0 skips its row. */
  readonly weight: string;
}

export interface EwmaArguments {
  /** A column of numbers. */
  readonly column: string;
  /** The share of its weight that a value loses in each period, from 0 to 1. By default `0.05`. */
  readonly alpha?: number;
  /** The length of one period, or the word constant for one period a row. By default `"1d"`. */
  readonly durationPerPeriod?: string;
  /** With legacy the result is the decayed sum; core divides that by the sum of the weights. By default `"legacy"`. */
  readonly convention?: "legacy" | "core";
}

export interface EmaHalfLifeArguments {
  /** A column of numbers. */
  readonly column: string;
  /** The time in which a value loses half its weight. */
  readonly halfLife: string;
  /** What the series is taken to be between two rows: the earlier value, the later one, or the line between them. By default `"previous"`. */
  readonly interpolation?: "previous" | "current" | "linear";
  /** The average starts at 0. With convolution it is left at that; core divides it by the same average of ones; legacy is convolution, started in 1970. By default `"legacy"`. */
  readonly convention?: "core" | "convolution" | "legacy";
}

export interface ExponentialSmoothingArguments {
  /** A column of numbers. */
  readonly column: string;
  /** The share of its weight that a value loses in each period, from 0 to 1. By default `0.05`. */
  readonly alpha?: number;
  /** How many periods before the first row the average starts, at 0. By default `1`. */
  readonly primingPeriods?: number;
  /** The length of one period. By default `"1d"`. */
  readonly period?: string;
  /** What the series is taken to be between two rows: the earlier value, the later one, or the line between them. By default `"current"`. */
  readonly interpolation?: "previous" | "current" | "linear";
  /** The average starts at 0. With convolution it is left at that; core divides it by the same average of ones; legacy is convolution, started in 1970. By default `"core"`. */
  readonly convention?: "core" | "convolution" | "legacy";
}

export interface OlsArguments {
  /** The column to explain. */
  readonly y: string;
  /** The regressors. */
  readonly xs: OneOrMany<string>;
  /** A column of weights, which must not be negative. */
  readonly weight?: string;
  /** Whether to fit an intercept. Without one, the result's is 0, and its error and t are null. By default `true`. */
  readonly intercept?: boolean;
  /** Leaves constant regressors out. Their beta and error are 0, and their t is null. By default `false`. */
  readonly ignoreConstants?: boolean;
  /** A regressor is constant if its squared deviations sum to less than this. By default `1e-12`. */
  readonly constantErrorBound?: number;
}

export interface CountDistinctArguments {
  /** A column of any type that a key may have. */
  readonly column: string;
}

export interface BetaArguments {
  /** The column to explain. */
  readonly y: string;
  /** The column that explains it. */
  readonly x: string;
}

export interface MaxDrawdownArguments {
  /** A column of numbers. */
  readonly column: string;
}

export interface ApproxQuantileArguments {
  /** A column of numbers. */
  readonly column: string;
  /** The probabilities, each from 0 to 1. */
  readonly ps: OneOrMany<number>;
  /** The greatest relative error. Half the error is twice the state. By default `0.01`. */
  readonly error?: number;
}

export interface AcfArguments {
  /** A column of numbers. */
  readonly column: string;
  /** The greatest lag, in rows. */
  readonly lags: number;
}

export interface PacfArguments {
  /** A column of numbers. */
  readonly column: string;
  /** The greatest lag, in rows. */
  readonly lags: number;
}

export interface AdfArguments {
  /** A column of numbers. */
  readonly column: string;
  /** The regression's terms in time. By default `"constant"`. */
  readonly trend?: "none" | "constant" | "linear" | "quadratic";
  /** How many earlier changes it takes. By default the number with the least AIC. */
  readonly lags?: number;
}

export interface KpssArguments {
  /** A column of numbers. */
  readonly column: string;
  /** What the series is stationary about. By default `"constant"`. */
  readonly trend?: "constant" | "linear";
  /** Of the long-run variance. By default ⌊4 (n/100)^¼⌋. */
  readonly lags?: number;
}

export interface LjungBoxArguments {
  /** A column of numbers. */
  readonly column: string;
  /** The greatest lag, in rows. */
  readonly lags: number;
  /** Degrees of freedom to take off, such as p + q for the residuals of an ARIMA. By default `0`. */
  readonly ddof?: number;
}

export interface DurbinWatsonArguments {
  /** A column of numbers. */
  readonly column: string;
}

export interface BreuschGodfreyArguments {
  /** The column of numbers to explain. */
  readonly y: string;
  /** The columns of numbers that explain it, beside an intercept. */
  readonly xs: OneOrMany<string>;
  /** The greatest lag, in rows. By default `1`. */
  readonly lags?: number;
}

export interface BreuschPaganArguments {
  /** The column of numbers to explain. */
  readonly y: string;
  /** The columns of numbers that explain it, beside an intercept. */
  readonly xs: OneOrMany<string>;
}

export type AccuracyArguments = Record<never, never>;

export interface DefineSummarizerArguments {
  /** Their values are the further arguments of `add`. A row in which one is missing is skipped. */
  readonly columns: OneOrMany<string>;
  /** The names of the results, with their types. */
  readonly returns: Readonly<Record<string, string>>;
  /** Gives the state of no rows. States are plain data. */
  readonly init: AnyFunction;
  /** Adds a row's values to a state. It changes the state, or returns a new one. */
  readonly add: AnyFunction;
  /** Like `add`, for the state of the rows that follow. */
  readonly merge: AnyFunction;
  /** Gives a state's result or, for several results, an object of them. */
  readonly result: AnyFunction;
  /** Whether `add` and `merge` change the state or return a new one. Without it, their results tell. */
  readonly updates?: "inPlace" | "returned";
  /** Names the layout of the state, for `resume`. Without it, a state resumes only while the functions stay as they are. */
  readonly stateName?: string;
}

export interface OverColumnsArguments {
  /** The columns whose values the function gets. */
  readonly columns: OneOrMany<string>;
  /** The names of the results, with their types. */
  readonly returns: Readonly<Record<string, string>>;
  /** Takes a list for each column, missing values included, and gives the result or an object of results. */
  readonly function: AnyFunction;
}

export interface ComposeArguments {
  /** The statistics to compute. */
  readonly summarizers: OneOrMany<AnySummarizer>;
}

export interface StackArguments {
  /** Summarizers that all give the same columns. */
  readonly summarizers: OneOrMany<AnySummarizer>;
}

export type NaiveArguments = Record<never, never>;

export type SeasonalNaiveArguments = Record<never, never>;

export type DriftArguments = Record<never, never>;

export type ThetaArguments = Record<never, never>;

export interface EtsArguments {
  /** Whether errors are in proportion to the level. By default additive, unless the season is not. */
  readonly error?: "additive" | "multiplicative";
  /** A damped trend levels off. By default `"none"`. */
  readonly trend?: "none" | "additive" | "damped";
  /** Whether a season adds to the level, or multiplies it. By default `"none"`. */
  readonly season?: "none" | "additive" | "multiplicative";
  /** Every parameter that `fit` reports, so that none is estimated. */
  readonly parameters?: Readonly<Record<string, number>>;
}

export interface AutoEtsArguments {
  /** By default it is chosen. */
  readonly error?: "additive" | "multiplicative";
  /** By default it is chosen. */
  readonly trend?: "none" | "additive" | "damped";
  /** By default it is chosen. */
  readonly season?: "none" | "additive" | "multiplicative";
}

export interface ArimaArguments {
  /** The numbers of autoregressive terms, differences and moving-average terms. */
  readonly order: OneOrMany<number>;
  /** The same three, at lags of whole periods. By default `[0,0,0]`. */
  readonly seasonal?: OneOrMany<number>;
  /** Adds `mean` with no difference, where it is the default, and `drift` with one. */
  readonly constant?: boolean;
  /** Columns of numbers to regress on. Rows after the last value give those of the forecasts. */
  readonly xs?: OneOrMany<string>;
  /** Every parameter that `fit` reports, so that none is estimated. */
  readonly parameters?: Readonly<Record<string, number>>;
}

export interface AutoArimaArguments {
  /** The number of differences. By default KPSS tests choose it, up to 2. */
  readonly d?: number;
  /** The number of seasonal differences. By default 1 if the season is strong, else 0. */
  readonly D?: number;
  /** Columns of numbers to regress on. Rows after the last value give those of the forecasts. */
  readonly xs?: OneOrMany<string>;
}

export interface GarchArguments {
  /** The number of autoregressive terms in the mean. By default `0`. */
  readonly ar?: number;
  /** Every parameter that `fit` reports, so that none is estimated. */
  readonly parameters?: Readonly<Record<string, number>>;
}

export interface AverageArguments {
  /** The models to average. */
  readonly models: OneOrMany<Model>;
}

export interface ReadParquetArguments extends SourceArguments {
  /** Files, folders or globs. */
  readonly paths: OneOrMany<string>;
  /** Takes the columns of all the files, and not only those of the first. */
  readonly mergeSchema?: boolean;
}

export interface ReadOrcArguments extends SourceArguments {
  /** Files, folders or globs. */
  readonly paths: OneOrMany<string>;
  /** Takes the columns of all the files, and not only those of the first. */
  readonly mergeSchema?: boolean;
}

export interface ReadArrowArguments extends SourceArguments {
  /** Files, folders or globs. */
  readonly paths: OneOrMany<string>;
}

export interface ReadJsonArguments extends SourceArguments {
  /** Files, folders or globs. */
  readonly paths: OneOrMany<string>;
  /** The column with the time of day, where the time column has only the date; empty for none. By default it is detected. */
  readonly clockColumn?: string;
  /** Whether `01/02/2024` is in February. By default a date in the file must prove it. */
  readonly dayFirst?: boolean;
  /** The decimal mark. By default it is detected for each column. */
  readonly decimal?: "." | ",";
  /** Such as `windows-1251`. By default UTF-8, UTF-16 or Windows-1252 is detected. */
  readonly encoding?: string;
  /** The texts for a missing value, in a column that is not text. By default `["NA","N/A","n/a","#N/A","null","NULL","NaN","nan"]`. */
  readonly nullValue?: OneOrMany<string>;
  /** Spark DDL, such as `time string, price double`. Without it the types are inferred, which reads the files once more. */
  readonly schema?: string;
  /** The types of some columns, such as `string` for an identifier. */
  readonly types?: Readonly<Record<string, string>>;
  /** What to do with a cell that does not parse: fail, make it null, or drop its row. By default `"error"`. */
  readonly invalidCells?: "error" | "null" | "drop";
  /** Puts text into Unicode's composed form (NFC), so that keys which look the same are the same. By default `false`. */
  readonly normalizeText?: boolean;
  /** Says that a large file has rows of several lines, where its start shows none. By default `false`. */
  readonly multiLine?: boolean;
  /** How many bytes at a file's start the format and the types are detected from. By default `1048576`. */
  readonly sampleBytes?: number;
  /** The unit of a clock column that counts from midnight, such as `s`; `d` for a spreadsheet's fraction of a day. */
  readonly clockUnit?: TimeUnit;
}

export interface ReadCsvArguments extends SourceArguments {
  /** Files, folders or globs. */
  readonly paths: OneOrMany<string>;
  /** The column with the time of day, where the time column has only the date; empty for none. By default it is detected. */
  readonly clockColumn?: string;
  /** Whether `01/02/2024` is in February. By default a date in the file must prove it. */
  readonly dayFirst?: boolean;
  /** The decimal mark. By default it is detected for each column. */
  readonly decimal?: "." | ",";
  /** Such as `windows-1251`. By default UTF-8, UTF-16 or Windows-1252 is detected. */
  readonly encoding?: string;
  /** The texts for a missing value, beside an empty cell. By default `["NA","N/A","n/a","#N/A","null","NULL","NaN","nan"]`. */
  readonly nullValue?: OneOrMany<string>;
  /** Spark DDL for all the columns, or for those to keep. By default types are detected. */
  readonly schema?: string;
  /** The types of some columns, such as `string` for an identifier. */
  readonly types?: Readonly<Record<string, string>>;
  /** What to do with a cell that does not parse: fail, make it null, or drop its row. By default `"error"`. */
  readonly invalidCells?: "error" | "null" | "drop";
  /** Puts text into Unicode's composed form (NFC), so that keys which look the same are the same. By default `false`. */
  readonly normalizeText?: boolean;
  /** Says that a large file has rows of several lines, where its start shows none. By default `false`. */
  readonly multiLine?: boolean;
  /** How many bytes at a file's start the format and the types are detected from. By default `1048576`. */
  readonly sampleBytes?: number;
  /** The unit of a clock column that counts from midnight, such as `s`; `d` for a spreadsheet's fraction of a day. */
  readonly clockUnit?: TimeUnit;
  /** Whether a line names the columns. Without one they are `_c0`, `_c1` and so on. By default `true`. */
  readonly header?: boolean;
  /** The number of lines above the header. By default it is detected. */
  readonly skipLines?: number;
  /** The character between cells, or `tab`. By default it is detected. */
  readonly delimiter?: string;
  /** Whether text that is not in quotes loses the spaces around it. By default `true`. */
  readonly trim?: boolean;
  /** Whether an apostrophe before text such as `=1+1` is an escape, which writing adds and reading takes off. By default `true`. */
  readonly escapeFormulas?: boolean;
}

export interface ReadArguments extends SourceArguments {
  /** Such as `delta`, `iceberg` or `jdbc`. */
  readonly format: string;
  /** Files, folders or globs, for a source that reads files. */
  readonly path?: OneOrMany<string>;
  /** Spark DDL, such as `time string, price double`. Without it the types are inferred, which reads the files once more. */
  readonly schema?: string;
}

export interface ReadWarp10Arguments {
  /** The server's address, such as `https://warp10.example:8080`. */
  readonly url: string;
  /** The token itself. A client keeps it out of plans and logs, but the text of SQL shows it. */
  readonly token?: string;
  /** The environment variable that holds the token: the client's, or else that of the driver and the executors. */
  readonly tokenEnv?: string;
  /** The name under which the setting `spark.flint.secret.<name>` holds the token. */
  readonly tokenSecret?: string;
  /** The server's unit of time. By default the server is asked. */
  readonly serverUnit?: "ms" | "us" | "ns";
  /** How long the server may be silent. By default `"2min"`. */
  readonly timeout?: string;
  /** Such as `price{sym~A|B}`. A series that matches several comes once. */
  readonly selector: OneOrMany<string>;
  /** Keeps the times from this one on. */
  readonly begin?: Instant;
  /** Keeps the times before this one. */
  readonly end?: Instant;
  /** The zone of a `begin` or an `end` that names none. By default `"UTC"`. */
  readonly timeZone?: string;
  /** Labels that also become columns. */
  readonly key?: OneOrMany<string>;
  /** Adds the columns `latitude`, `longitude` and `elevation`. By default `false`. */
  readonly location?: boolean;
  /** The type of `value`. `mixed` is a struct with a field for each of the others. `double` and `long` also take each other's points, where that is exact. By default it comes from a sample of the points. */
  readonly valueType?: "long" | "double" | "boolean" | "string" | "binary" | "mixed";
  /** How many slices of time to fetch, each in a task. By default two for each core. */
  readonly slices?: number;
  /** What to do with a point outside the years 1677 to 2262. By default `"error"`. */
  readonly invalidTimes?: "error" | "drop";
}

export interface ReadStreamArguments extends SourceArguments {
  /** Such as `parquet`, `json`, `kafka`, `delta` or `rate`. */
  readonly format: string;
  /** How far a row may lie behind the latest time seen, such as `5s`. Later ones are dropped and counted. */
  readonly lateness: string | 0;
  /** Of a stream: a row that lies further ahead of the driver's clock is dropped and counted. By default `"1d"`. */
  readonly maxAhead?: string | 0;
  /** The folder or the glob to watch, for a source that reads files. */
  readonly path?: string;
  /** Spark DDL, for files. Without it, Parquet and ORC have the columns of the files that are there. */
  readonly schema?: string;
  /** For Kafka: the columns of each message's value, which is a JSON object, as Spark DDL. */
  readonly valueSchema?: string;
  /** What to do with a message that does not fit `valueSchema`, or has no valid time. By default `"error"`. */
  readonly invalidMessages?: "error" | "drop";
}

export interface FromRowsArguments extends SourceArguments {
  /** Spark DDL. Without it a number is a double, a bigint a long and a Date a timestamp. */
  readonly schema?: string;
}

export type FromArrowArguments = SourceArguments;

export interface FromDFArguments extends SourceArguments {
  /** Of a stream: how far a row may lie behind the latest time seen, such as `5s`. Later ones are dropped and counted. */
  readonly lateness?: string | 0;
  /** Of a stream: a row that lies further ahead of the driver's clock is dropped and counted. By default `"1d"`. */
  readonly maxAhead?: string | 0;
}

export interface FromChunksArguments {
  /** The column that holds the chunks. By default `"chunk"`. */
  readonly column?: string;
  /** The columns in each chunk, as Spark DDL. By default those that were recorded when the chunks were made. */
  readonly schema?: string;
}

export interface WriteParquetArguments {
  /** The folder to write. */
  readonly path: string;
  /** What to do where the target exists. By default `"error"`. */
  readonly mode?: "error" | "overwrite" | "append" | "ignore";
  /** The columns by whose values the files are put into folders. */
  readonly partitionBy?: OneOrMany<string>;
  /** How Parquet holds times of nanoseconds. Any Spark reads a long. pandas, Polars and DuckDB open a timestamp as times. By default `"long"`. */
  readonly nanos?: "long" | "timestamp";
  /** Columns of `partitionBy`, each with a value or a list of them. Exactly those partitions are replaced. */
  readonly replace?: Readonly<Record<string, unknown>>;
}

export interface WriteCsvArguments {
  /** The folder to write. */
  readonly path: string;
  /** What to do where the target exists. By default `"error"`. */
  readonly mode?: "error" | "overwrite" | "append" | "ignore";
  /** The columns by whose values the files are put into folders. */
  readonly partitionBy?: OneOrMany<string>;
  /** Whether text that a spreadsheet would run, such as `=1+1`, gets an apostrophe. By default `true`. */
  readonly escapeFormulas?: boolean;
  /** Columns of `partitionBy`, each with a value or a list of them. Exactly those partitions are replaced. */
  readonly replace?: Readonly<Record<string, unknown>>;
}

export interface WriteArguments {
  /** Such as `delta`, `iceberg` or `jdbc`. */
  readonly format: string;
  /** The folder, for a source that writes files. */
  readonly path?: string;
  /** What to do where the target exists. By default `"error"`. */
  readonly mode?: "error" | "overwrite" | "append" | "ignore";
  /** The columns by whose values the files are put into folders. */
  readonly partitionBy?: OneOrMany<string>;
  /** Columns of `partitionBy`, each with a value or a list of them. Exactly those partitions are replaced. */
  readonly replace?: Readonly<Record<string, unknown>>;
}

export interface SaveAsTableArguments {
  /** The table's name. */
  readonly name: string;
  /** Its data source. By default Spark chooses. */
  readonly format?: string;
  /** What to do where the target exists. By default `"error"`. */
  readonly mode?: "error" | "overwrite" | "append" | "ignore";
  /** The columns by whose values the files are put into folders. */
  readonly partitionBy?: OneOrMany<string>;
}

export interface WriteStreamArguments {
  /** Such as `parquet`, `delta`, `kafka` or `memory`. */
  readonly format: string;
  /** The folder in which Spark keeps the query's state. It belongs to one chain of operators. */
  readonly checkpoint: string;
  /** The folder, for a sink that writes files. */
  readonly path?: string;
  /** A table of Spark's catalog, in place of a path. */
  readonly table?: string;
  /** The columns by whose values the files are put into folders. */
  readonly partitionBy?: OneOrMany<string>;
  /** Names the query in the Spark UI. With the format `memory`, also the view that has its rows. */
  readonly name?: string;
  /** A duration from one batch to the next, or `availableNow` to read what is there and end. By default each batch follows the last at once. */
  readonly trigger?: string;
  /** Of a stream: into how many parts its keys are divided, each with a state of its own. Fixed for a checkpoint. By default `8`. */
  readonly buckets?: number;
  /** Of a stream: how far the watermark may trail the most advanced input. By default an idle input holds it back. */
  readonly maxLag?: string | 0;
  /** For Kafka: the column whose text is each message's key, which keeps the order within it. */
  readonly keyColumn?: string;
}

export interface WriteWarp10Arguments {
  /** The server's address, such as `https://warp10.example:8080`. */
  readonly url: string;
  /** The token itself. A client keeps it out of plans and logs, but the text of SQL shows it. */
  readonly token?: string;
  /** The environment variable that holds the token: the client's, or else that of the driver and the executors. */
  readonly tokenEnv?: string;
  /** The name under which the setting `spark.flint.secret.<name>` holds the token. */
  readonly tokenSecret?: string;
  /** The server's unit of time. By default the server is asked. */
  readonly serverUnit?: "ms" | "us" | "ns";
  /** How long the server may be silent. By default `"2min"`. */
  readonly timeout?: string;
  /** The class of every point. */
  readonly class?: string;
  /** The column that holds each point's class. By default the one named class. */
  readonly classColumn?: string;
  /** Labels of every point. */
  readonly labels?: Readonly<Record<string, string>>;
  /** Columns that become labels. A map or a struct of strings gives all its entries, and a null gives no label. By default the one named labels, if there is one. */
  readonly key?: OneOrMany<string>;
  /** The column that holds each point's value. By default `"value"`. */
  readonly valueColumn?: string;
  /** Also writes the columns `latitude`, `longitude` and `elevation`. By default `false`. */
  readonly location?: boolean;
  /** Rounds times down to the server's unit, and keeps this one of a series' rows at one time. By default a finer time, or two such rows, is an error. */
  readonly keep?: "first" | "last";
  /** The most for all tasks together. By default there is no limit. */
  readonly maxPointsPerSecond?: number;
  /** The size of a request, before compression. By default `4194304`. */
  readonly maxRequestBytes?: number;
  /** The column that holds each point's time. By default the one named time. */
  readonly timeColumn?: string;
  /** The unit of a numeric time: ns, us, ms, s, min, h, d, or `excel` for a spreadsheet's days. For text, `ns` keeps nine decimals. */
  readonly timeUnit?: TimeUnit;
  /** The column that orders equal times. By default they keep their source order. */
  readonly sequence?: string;
  /** A Java pattern, such as `dd.MM.yyyy HH:mm`, for times that are not ISO 8601. */
  readonly dateFormat?: string;
  /** The zone of times that name none, such as `Europe/Berlin`. By default `"UTC"`. */
  readonly timeZone?: string;
  /** What to do with a time that is null, unreadable or out of range. By default `"error"`. */
  readonly invalidTimes?: "error" | "drop";
}

export interface PlotArguments {
  /** The columns to draw. By default every column of numbers that is no key. */
  readonly columns?: OneOrMany<string>;
  /** Columns for each of whose values there is a line, or a panel of candles. */
  readonly key?: OneOrMany<string>;
  /** By default candles where the columns hold an open, a high, a low and a close. Candles of one column are its `ohlc`. */
  readonly kind?: "lines" | "candles";
  /** The text above the picture. */
  readonly title?: string;
  /** In pixels. By default `960`. */
  readonly width?: number;
  /** In pixels. By default `480`. */
  readonly height?: number;
  /** By default from the extension of `path`, else SVG. */
  readonly format?: "svg" | "html";
  /** A file on this machine to write it to. */
  readonly path?: string;
  /** What to do where that file exists. By default `"error"`. */
  readonly mode?: "error" | "overwrite";
  /** A panel for each column, on one time axis. By default only a decomposition has them. */
  readonly panels?: boolean;
  /** Values at which to draw a line. */
  readonly rules?: OneOrMany<number>;
  /** Intervals to shade, each from its time to its `end`. */
  readonly shade?: Series;
  /** The result of `forecast` or `backtest`, to draw with the series that it was made of. */
  readonly forecast?: Series;
  /** The zone of the time axis. By default `"UTC"`. */
  readonly timeZone?: string;
}

export interface LinearRegressionArguments {
  /** The column to explain. */
  readonly label: string;
  /** The columns that explain it. */
  readonly features: OneOrMany<string>;
  /** The column of the rows' weights. */
  readonly weight?: string;
  /** Whether the model has a constant term. By default `true`. */
  readonly intercept?: boolean;
}

export interface OperatorArguments {
  clock: ClockArguments;
  randomClock: RandomClockArguments;
  calendar: CalendarArguments;
  between: BetweenArguments;
  betweenTimes: BetweenTimesArguments;
  addTimeParts: AddTimePartsArguments;
  resample: ResampleArguments;
  regrid: RegridArguments;
  integrate: IntegrateArguments;
  shift: ShiftArguments;
  floorTime: FloorTimeArguments;
  fill: FillArguments;
  leftJoin: LeftJoinArguments;
  futureLeftJoin: FutureLeftJoinArguments;
  asofJoin: AsofJoinArguments;
  windowJoin: WindowJoinArguments;
  overlapJoin: OverlapJoinArguments;
  lookup: LookupArguments;
  merge: MergeArguments;
  asKnownAt: AsKnownAtArguments;
  summarize: SummarizeArguments;
  summarizeCycles: SummarizeCyclesArguments;
  summarizeIntervals: SummarizeIntervalsArguments;
  summarizeWindows: SummarizeWindowsArguments;
  addSummaryColumns: AddSummaryColumnsArguments;
  groupByCycle: GroupByCycleArguments;
  groupByInterval: GroupByIntervalArguments;
  addWindows: AddWindowsArguments;
  summaryState: SummaryStateArguments;
  lag: LagArguments;
  diff: DiffArguments;
  pctChange: PctChangeArguments;
  logReturn: LogReturnArguments;
  increase: IncreaseArguments;
  rank: RankArguments;
  standardize: StandardizeArguments;
  addGroupSummary: AddGroupSummaryArguments;
  pivot: PivotArguments;
  dropDuplicates: DropDuplicatesArguments;
  dropMissing: DropMissingArguments;
  limit: LimitArguments;
  tail: TailArguments;
  top: TopArguments;
  summarizeSessions: SummarizeSessionsArguments;
  summarizeVolumeBars: SummarizeVolumeBarsArguments;
  timeInState: TimeInStateArguments;
  generate: GenerateArguments;
  keepRows: KeepRowsArguments;
  deleteRows: DeleteRowsArguments;
  addColumns: AddColumnsArguments;
  addColumnsForCycle: AddColumnsForCycleArguments;
  setTime: SetTimeArguments;
  mapBatches: MapBatchesArguments;
  mapSeries: MapSeriesArguments;
  forecast: ForecastArguments;
  backtest: BacktestArguments;
  fit: FitArguments;
  addFitted: AddFittedArguments;
  decompose: DecomposeArguments;
  keepColumns: KeepColumnsArguments;
  deleteColumns: DeleteColumnsArguments;
  renameColumns: RenameColumnsArguments;
  cast: CastArguments;
  repartition: RepartitionArguments;
  coalesce: CoalesceArguments;
  toChunks: ToChunksArguments;
}

export interface SummarizerArguments {
  count: CountArguments;
  sum: SumArguments;
  mean: MeanArguments;
  min: MinArguments;
  max: MaxArguments;
  product: ProductArguments;
  geometricMean: GeometricMeanArguments;
  variance: VarianceArguments;
  stddev: StddevArguments;
  skewness: SkewnessArguments;
  kurtosis: KurtosisArguments;
  nthMoment: NthMomentArguments;
  nthCentralMoment: NthCentralMomentArguments;
  quantile: QuantileArguments;
  median: MedianArguments;
  zScore: ZScoreArguments;
  first: FirstArguments;
  last: LastArguments;
  ohlc: OhlcArguments;
  vwap: VwapArguments;
  twap: TwapArguments;
  dotProduct: DotProductArguments;
  covariance: CovarianceArguments;
  correlation: CorrelationArguments;
  weightedMeanTest: WeightedMeanTestArguments;
  weightedCovariance: WeightedCovarianceArguments;
  weightedCorrelation: WeightedCorrelationArguments;
  ewma: EwmaArguments;
  emaHalfLife: EmaHalfLifeArguments;
  exponentialSmoothing: ExponentialSmoothingArguments;
  ols: OlsArguments;
  countDistinct: CountDistinctArguments;
  beta: BetaArguments;
  maxDrawdown: MaxDrawdownArguments;
  approxQuantile: ApproxQuantileArguments;
  acf: AcfArguments;
  pacf: PacfArguments;
  adf: AdfArguments;
  kpss: KpssArguments;
  ljungBox: LjungBoxArguments;
  durbinWatson: DurbinWatsonArguments;
  breuschGodfrey: BreuschGodfreyArguments;
  breuschPagan: BreuschPaganArguments;
  accuracy: AccuracyArguments;
  defineSummarizer: DefineSummarizerArguments;
  overColumns: OverColumnsArguments;
  compose: ComposeArguments;
  stack: StackArguments;
}
