// What the client asks of the bridge. `ClientRequest` in the bridge's package `protocol` is the other end.
import type { Declaration } from "../../engine/sql/scalar-functions.js";
import type { Schema } from "../../engine/types/schema.js";
import type { Warning } from "../../engine/warnings.js";
import type { TextOptions } from "../backend/nodes.js";

/** The bridge's `ClientRequest.Revision` that has all of these. */
export const REVISION = 3;

export interface BridgeRequests {
  open: { argument: null; answer: DriverState };
  probeExecutors: { argument: null; answer: readonly MissingNode[] };
  register: { argument: readonly Declaration[]; answer: null };
  /** Makes the session the one that an in-process driver hands to this program. */
  expose: { argument: null; answer: null };
  warnings: { argument: { tag: string }; answer: readonly Warning[] };
  /** The names that these conditions, in SQL, mention; null where any column may be meant. */
  findColumns: { argument: { conditions: readonly string[] }; answer: readonly string[] | null };
  /** Fixes a view's result, and gives the number of its partitions. */
  hold: { argument: { view: string }; answer: number };
  /** Gives the name of a view that has these partitions of a held result. */
  page: { argument: { view: string; from: number; until: number }; answer: string };
  release: { argument: { view: string }; answer: null };
  inspect: { argument: StagedWrite; answer: Inspection };
  /** Gives the folder that Spark is to write. */
  stage: { argument: StagedWrite; answer: string };
  /** The names of the folders in each of these, which are paths within `root`. */
  listFolders: {
    argument: StagedWrite & { root: string; folders: readonly string[] };
    answer: readonly (readonly string[])[];
  };
  /** The data files under `root`. */
  countFiles: { argument: StagedWrite & { root: string }; answer: number };
  /** The rows that have passed `flint_counted` under this name. */
  countedRows: { argument: { counter: string }; answer: number };
  /** A dynamic overwrite also takes out the partitions `removed`. */
  commit: { argument: StagedWrite & { staged: string; removed?: readonly string[] }; answer: null };
  discard: { argument: StagedWrite & { staged: string }; answer: null };
  /** The overwrite's query is in `view`, and the rest names its target. */
  ownInput: {
    argument: { view: string; path: string | undefined; table: string | undefined; options: TextOptions };
    answer: OverwriteFindings;
  };
  /** Drops a view, and uncaches nothing. */
  dropView: { argument: { view: string }; answer: null };
}

export type Action = keyof BridgeRequests;
export type Argument<Asked extends Action> = BridgeRequests[Asked]["argument"];
export type Answer<Asked extends Action> = BridgeRequests[Asked]["answer"];

/** A machine of the cluster that has no Node which will do. */
export interface MissingNode {
  /** Such as linux-x64. */
  readonly platform: string;
  /** The machine, for a message. */
  readonly place: string;
  /** The whole message of the error that a query would get there. */
  readonly problem: string;
}

export interface DriverState {
  /** Absent before the first. */
  readonly revision?: number;
  readonly lacking: readonly MissingNode[];
  readonly isLocal: boolean;
  /** Spark's default parallelism. */
  readonly slots: number;
  /** The settings `spark.flint.node` and `spark.flint.node.ship`. */
  readonly node: string;
  readonly ship: string;
}

/** A write of plain files. */
export interface StagedWrite {
  readonly path: string;
  readonly format: string;
  /** A dynamic overwrite replaces only the partitions that it writes. */
  readonly mode: "error" | "ignore" | "append" | "overwrite" | "dynamic";
  readonly partitionBy: readonly string[];
  readonly options: TextOptions;
}

/** What is at a write's target. */
export interface Inspection {
  readonly exists: boolean;
  /** A root has no folder beside it. */
  readonly isRoot: boolean;
  readonly sample: TableSample | null;
  readonly unknownOptions: readonly string[];
}

/** One file of the table that a write adds to. */
export interface TableSample {
  readonly file: string;
  /** False for a file of a partition beside the target. */
  readonly isInTarget: boolean;
  readonly partitionBy: readonly string[];
  /** None for a text format. */
  readonly fields: Schema;
  /** ORC keeps no column metadata, so there our own nanoseconds are a plain long. */
  readonly keepsUnits: boolean;
  /** The longs of nanoseconds that are stored as timestamps. */
  readonly nanosTimestamps: readonly string[];
}

/** What an overwrite's query has to do with its target. */
export interface OverwriteFindings {
  readonly readsFiles: boolean;
  readonly readsTable: boolean;
  readonly readsDatabase: boolean;
  /** Only a table of Spark's own catalog can be known to be new. */
  readonly isNew: boolean;
}
