import type { Table } from "../engine/columns/table.js";
import type { Declaration, Parameters, Parsed } from "../engine/parameters/parameters.js";
import type { Plan } from "../engine/plan/plan.js";
import type { Schema } from "../engine/types/schema.js";

/** The values of the settings `spark.flint.secret.<name>`, by name. They are in no plan. */
export type Secrets = Readonly<Record<string, string>>;

export interface Files {
  /** In the order of their names. Only a plain file, one that is not compressed, can be read from its middle. */
  readonly listed: readonly { readonly path: string; readonly length: number; readonly isPlain: boolean }[];
  /** The columns whose values are in the names of folders, as in `day=2024-01-02/`. */
  readonly folders: readonly string[];
  /** The positions in `listed` of the files that were sampled. */
  readonly sampled: readonly number[];
  /** How much of each was asked for. */
  readonly bytes: number;
  /** The start of each sampled file, decompressed. One shorter than `bytes` is all of its file. */
  readonly heads: readonly Uint8Array[];
}

export interface OpenContext {
  readonly schemas: readonly Schema[];
  readonly parallelism: number;
  /** The most of a file that one task should read. */
  readonly splitBytes: number;
  readonly secrets: Secrets;
  /** Once the connector has asked for them. */
  readonly files?: Files | undefined;
}

/** The lines of a file that begin from `start` up to `end`. */
export interface ByteRange {
  readonly path: string;
  readonly start: number;
  readonly end?: number | undefined;
}

export interface Opened<State, Part> {
  readonly schema: Schema;
  /** For `explain()`. */
  readonly summary: string;
  /** As JSON, for every task. */
  readonly state: State;
  /**
   * Without an input table, there is a task for each part. A task gets the bytes of its part's `reads` in pieces, with an
   * empty piece after each range.
   */
  readonly parts?: readonly (Part & { readonly reads?: readonly ByteRange[] })[];
  /** Operators for the input table to pass through first. */
  readonly before?: Plan;
  /** It must run to its end, however little of its result is read. */
  readonly isSink?: boolean;
}

/** Asks to be opened again, with the first `bytes` of these files. */
export interface NeedsFiles {
  readonly needs: { readonly paths: readonly string[]; readonly bytes: number };
}

export interface Task<Part> {
  readonly part: Part;
  /** The columns that are used. The others may be left null. */
  readonly wanted: readonly number[];
  /** The input table as Arrow batches, or the bytes of files. */
  readonly input: Iterable<Uint8Array>;
  readonly tasksAtOnce: number;
  readonly secrets: Secrets;
}

/** A source or a sink that runs in the workers. `open` runs once, on the driver's; `run` in every task. */
export interface Connector<
  Declared extends Parameters = Parameters,
  State = unknown,
  Part = unknown,
> extends Declaration<Declared> {
  /** The name of the table that it takes, if it takes one. */
  readonly inputs: readonly [] | readonly [string];
  open(args: Parsed<Declared>, context: OpenContext): Promise<Opened<State, Part>> | Opened<State, Part> | NeedsFiles;
  /** Tables in the types that the schema declares: a timestamp holds microseconds. */
  run(state: State, task: Task<Part>): Iterable<Table> | AsyncIterable<Table>;
}
