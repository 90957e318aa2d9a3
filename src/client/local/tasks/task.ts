// A task of a local session, as plain data that any thread can run.
import type { ByteRange } from "../../../connectors/connector.js";
import type { Request } from "../../../engine/protocol/messages.js";
import type { FileSink } from "../encoders/file-writer.js";
import type { Block, Store } from "../files/store.js";
import type { RowGroup } from "../parquet/row-group.js";

/** Rows that lie together. */
export type Chunk = StoredBatch | RowGroup;

export interface StoredBatch {
  readonly kind: "batch";
  readonly rows: number;
  readonly width: number;
  /** An Arrow IPC stream. */
  readonly block: Block;
}

/** The rows [start, end) of a chunk. */
export interface Slice {
  readonly chunk: Chunk;
  readonly start: number;
  readonly end: number;
}

/** It gives an Arrow batch for each slice. */
export interface Read {
  readonly slices: readonly Slice[];
  /** Positions among the chunks' columns. */
  readonly columns: readonly number[];
  /** For a range that reads its own rows: the label of each batch. */
  readonly label?: readonly number[];
}

export type Work =
  | { readonly kind: "read"; readonly read: Read }
  /** Gives the `MeasuredPage`s of the one column that is read, as JSON; or null if it has a null. */
  | { readonly kind: "measure"; readonly read: Read; readonly pageRows: number }
  | {
      readonly kind: "connector";
      readonly connector: string;
      readonly state: unknown;
      readonly part: { readonly reads?: readonly ByteRange[] } | null;
      readonly wanted: readonly number[];
      readonly input?: Read;
    }
  | {
      readonly kind: "engine";
      readonly request: Request;
      readonly partition: number;
      /** Equal for the tasks of one run of a stage, which share their copies of users' functions. */
      readonly stageId: string;
      readonly input: readonly (Block | Read)[];
    };

/** The rows [start, end) of the chunk of a read's slice, with their least and greatest value as decimal text. */
export type MeasuredPage = readonly [slice: number, start: number, end: number, min: string, max: string];

/** What becomes of a task's outputs. Without a store they all stay in memory. */
export type Sink =
  | { readonly kind: "blocks"; readonly store?: Store }
  | { readonly kind: "batches"; readonly store: Store }
  | { readonly kind: "count" }
  | FileSink;

export interface Task {
  /** They run in turn. */
  readonly works: readonly Work[];
  readonly sink: Sink;
}

export interface TaskResult {
  /** Only a sink of batches counts the rows of each. */
  readonly outputs: readonly { readonly target: number; readonly block: Block; readonly rows: number }[];
  readonly rows: number;
  readonly files: number;
}
