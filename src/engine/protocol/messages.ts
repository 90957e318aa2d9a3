// What a driver, Spark's or the local one, asks of the engine, and what it is told. All of it travels as JSON.
import type { Output } from "../exchange/block.js";
import type { Sizing } from "../exchange/cuts.js";
import type { PagedTable } from "../exchange/page-stats.js";
import type { StageWiring } from "../exchange/stages.js";
import type { SourceSurvey } from "../exchange/survey.js";
import type { Query } from "../plan/plan.js";
import type { SqlCall } from "../sql/arguments.js";
import type { NestedCalls } from "../sql/fuse.js";
import type { Schema } from "../types/schema.js";

/** In the order in which a driver asks. */
export type Request =
  | { readonly type: "sql"; readonly call: SqlCall }
  | { readonly type: "describe"; readonly query: Query }
  | ({ readonly type: "fuse" } & NestedCalls)
  | { readonly type: "survey"; readonly query: Query; readonly input: number; readonly partitions: number }
  | ScheduleRequest
  | { readonly type: "stage"; readonly job: string; readonly stage: number };

export interface ScheduleRequest {
  readonly type: "schedule";
  readonly query: Query;
  /** For each table, what is known of it so far. */
  readonly surveys: readonly (SourceSurvey | PagedTable | null)[];
  readonly sizing: Sizing;
  /** To compute only some of the result's partitions, as a limit does: the first of them, and how many. */
  readonly slice?: readonly [first: number, count: number];
  /** All that earlier probes have given. */
  readonly counted?: readonly RangeCount[];
}

/** What each task of a probe's last stage gives: its range, in decimal text, and the result's rows there. */
export type RangeCount = readonly [begin: string, end: string, rows: number];

export interface Description {
  readonly schema: Schema;
  /** For each table, the columns to send, with the time first. */
  readonly reads: readonly (readonly number[])[];
  /** For each table, the least and the greatest value of its time column that are kept, where those are known. */
  readonly times: readonly (readonly [string, string] | null)[];
  /**
   * For each table, pairs of a column of the result and a column of the table. A filter on the result that uses only
   * columns which have a pair may also be applied to the table. It must still be applied to the result.
   */
  readonly filters: readonly (readonly (readonly [result: number, table: number])[])[];
  /** Whether the result's rows are in time order, within each partition and from one to the next. */
  readonly isSorted: boolean;
  readonly summary: string;
}

export interface Schedule {
  /** Opaque to the driver, which hands it to every task. */
  readonly job: string;
  readonly stages: readonly StageWiring[];
  /** The last stage's partitions are joined, neighbour to neighbour, until they are no more than this. */
  readonly partitions: number;
  /** Whether the result has partitions after those of the request's `slice`. */
  readonly hasMore: boolean;
  /** Set where the stages only count rows, for a `limit` or a `tail`. The driver runs them, and asks again. */
  readonly isProbe?: true | undefined;
}

/** In place of a schedule: the tables that must be surveyed first. */
export interface Unscheduled {
  readonly toSurvey: readonly number[];
}

export function jsonOutput(answer: unknown): Output {
  return { target: 0, bytes: [new TextEncoder().encode(JSON.stringify(answer))] };
}
