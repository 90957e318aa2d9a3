import type { Table } from "../engine/columns/table.js";
import { SparkflintError } from "../engine/errors.js";
import type { Schema } from "../engine/types/schema.js";
import type { TableNode, TextOptions } from "./nodes.js";
import type { Declaration } from "../engine/sql/scalar-functions.js";
import type { JavaObject, Jvm } from "./jvm.js";

export type SaveMode = "error" | "overwrite" | "append" | "ignore";

export interface WriteTarget {
  readonly format: string | undefined;
  readonly path?: string | undefined;
  readonly table?: string;
  readonly mode: SaveMode;
  readonly partitionBy: readonly string[];
  readonly options: TextOptions;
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

export interface Chunk {
  readonly schema: Schema;
  readonly rows: Table;
}

export type Signal = AbortSignal | undefined;

/** What runs a session's tables: this process, or Spark. */
export interface Backend {
  /** The rest of what Spark can do; it throws, naming `feature`, where there is no Spark. */
  spark(feature: string): SparkFeatures;
  schema(table: TableNode, signal: Signal): Promise<Schema>;
  /** The rows in order, in one chunk at least. With `limit`, the caller will read no more than that many. */
  read(table: TableNode, signal: Signal, limit?: number): AsyncIterable<Chunk>;
  /** The same, computed no faster than they are read. */
  stream(table: TableNode, signal: Signal): AsyncIterable<Chunk>;
  count(table: TableNode, signal: Signal): Promise<number>;
  explain(table: TableNode, signal: Signal): Promise<string>;
  persist(table: TableNode, level: StorageLevel): void;
  isCached(table: TableNode): boolean;
  unpersist(table: TableNode, signal: Signal): Promise<void>;
  close(): Promise<void>;
}

export interface SparkFeatures {
  /** The path as the server must be told it. */
  locate(path: string): string;
  write(table: TableNode, target: WriteTarget, signal: Signal): Promise<void>;
  createTempView(table: TableNode, name: string, replace: boolean, signal: Signal): Promise<void>;
  register(functions: readonly Declaration[], signal: Signal): Promise<void>;
  /** These two throw unless the driver runs in this process. */
  jvm(): Jvm;
  jobj(table: TableNode, signal: Signal): Promise<JavaObject>;
}

export function sessionClosed(): SparkflintError {
  return new SparkflintError(
    "SESSION_CLOSED",
    "The session is closed. Await every action before closing it, or open a new one.",
  );
}
