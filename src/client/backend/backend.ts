import type { Table } from "../../engine/columns/table.js";
import { SparkflintError } from "../../engine/errors.js";
import type { Schema } from "../../engine/types/schema.js";
import type { TableNode, TextOptions } from "./nodes.js";
import type { Declaration } from "../../engine/sql/scalar-functions.js";
import type { JavaObject, Jvm } from "./jvm.js";
import type { Replace } from "./replaced-partitions.js";
import type { WarningHandler } from "./warnings.js";
import type { RunningStream, StreamTarget } from "./streams.js";
export type SaveMode = "error" | "overwrite" | "append" | "ignore";

/** These are nothing but files in a folder. A table format such as Delta has its own way to commit. */
export const FILE_FORMATS = ["parquet", "orc", "csv", "json", "text", "avro", "xml"] as const;

export type FileFormat = (typeof FILE_FORMATS)[number];

export interface WriteTarget {
  readonly format: string | undefined;
  readonly path?: string | undefined;
  readonly table?: string;
  readonly mode: SaveMode;
  readonly partitionBy: readonly string[];
  readonly nanos: "long" | "timestamp";
  /** Given only with the mode `overwrite`, and with all of its columns in `partitionBy`. */
  readonly replace?: Replace | undefined;
  /** Set by `writeCsv` alone, whose rows and options are as the user gave them. */
  readonly escapeFormulas?: boolean;
  readonly options: TextOptions;
}

/** What a write of files has added. */
export interface WriteResult {
  readonly rows: number;
  readonly files: number;
}

export const STORAGE_LEVELS = [
  "MEMORY_AND_DISK",
  "MEMORY_AND_DISK_2",
  "MEMORY_ONLY",
  "MEMORY_ONLY_2",
  "DISK_ONLY",
  "DISK_ONLY_2",
] as const;

export type StorageLevel = (typeof STORAGE_LEVELS)[number];

export interface ResultBatch {
  readonly schema: Schema;
  readonly rows: Table;
}

export interface Progress {
  readonly completedTasks: number;
  /** Of the jobs so far: it grows as a query starts more. */
  readonly totalTasks: number;
}

/** How an action is cancelled, and who hears how far it is and what it warns of. */
export type Control =
  | {
      readonly signal?: AbortSignal | undefined;
      readonly onProgress?: ((progress: Progress) => void) | undefined;
      readonly onWarning?: WarningHandler | undefined;
      /** Names the action's jobs in the Spark UI. */
      readonly label?: string | undefined;
      /** Marks the action's jobs on Spark. */
      readonly tag?: string | undefined;
    }
  | undefined;

/** What runs a session's tables: this process, or Spark. */
export interface Backend extends FileFeatures {
  /** For an action that has no `onWarning` of its own. */
  readonly onWarning: WarningHandler;
  /** The default of every `timeZone` option, and the zone in which times are drawn. Without it, UTC. */
  readonly timeZone?: string | undefined;
  /** Where `timeZone` is set: the zone of SQL text, as it was when the session opened. Without it, UTC. */
  readonly sqlTimeZone?: string | undefined;
  /** The rest of what Spark can do; it throws, naming `feature`, where there is no Spark. */
  spark(feature: string): SparkFeatures;
  schema(table: TableNode, control: Control): Promise<Schema>;
  /** The rows in order, in one batch at least. With `limit`, the caller will read no more than that many. */
  read(table: TableNode, control: Control, limit?: number): AsyncIterable<ResultBatch>;
  /** The same, computed no faster than they are read. */
  stream(table: TableNode, control: Control): AsyncIterable<ResultBatch>;
  count(table: TableNode, control: Control): Promise<number>;
  /** Computes every column of every row, and gives only their number. Without it, the rows are read. */
  compute?(table: TableNode, control: Control): Promise<number>;
  explain(table: TableNode, control: Control): Promise<string>;
  persist(table: TableNode, level: StorageLevel): void;
  isCached(table: TableNode): boolean;
  unpersist(table: TableNode, control: Control): Promise<void>;
  /** Calls back once, if the session turns out to have ended by itself. */
  watch?(onEnd: (reason: SparkflintError) => void): void;
  close(): Promise<void>;
}

export interface FileFeatures {
  /** The path as the backend must be told it. */
  locate(path: string): string;
  /** Gives a result only for a folder of plain files. */
  write(table: TableNode, target: WriteTarget, control: Control): Promise<WriteResult | undefined>;
}

export interface SparkFeatures {
  createTempView(table: TableNode, name: string, replace: boolean, control: Control): Promise<void>;
  startStream(table: TableNode, target: StreamTarget, control: Control): Promise<RunningStream>;
  register(functions: readonly Declaration[], control: Control): Promise<void>;
  /** Puts a value into a setting that Spark does not show, before the next query. Gives the name back. */
  keepSecret(name: string, value: string): string;
  /** These two throw unless the driver runs in this process. */
  jvm(): Jvm;
  jobj(table: TableNode, control: Control): Promise<JavaObject>;
}

export function sessionClosed(): SparkflintError {
  return new SparkflintError(
    "SESSION_CLOSED",
    "The session is closed. Await every action before closing it, or open a new one.",
  );
}

/** What a session knows of a driver that it started. */
export interface DriverInfo {
  /** The server's address with its token, with which another client can connect. Keep it secret. */
  readonly url: string;
  readonly uiUrl: string | undefined;
  /** Deleted with the session, unless it was named in the option `logFile`. */
  readonly logFile: string;
  readonly pid: number;
}
