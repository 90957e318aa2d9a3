import type { Schema } from "../../engine/types/schema.js";
import type { AnyNode } from "../backend/nodes.js";
import { holdStore, releaseStore, type Store } from "./files/store.js";
import type { Chunk } from "./tasks/task.js";

export interface CachedRows {
  readonly schema: Schema;
  readonly chunks: readonly Chunk[];
  readonly store: Store;
  readonly readsFiles: boolean;
}

/** The tables of a session that are to be kept, with their rows once an action has computed them. */
export class Cache {
  private readonly tables = new Map<AnyNode, CachedRows | undefined>();

  mark(key: AnyNode): void {
    if (!this.tables.has(key)) this.tables.set(key, undefined);
  }

  has(key: AnyNode): boolean {
    return this.tables.has(key);
  }

  keys(): Set<AnyNode> {
    return new Set(this.tables.keys());
  }

  rowsOf(key: AnyNode): CachedRows | undefined {
    return this.tables.get(key);
  }

  /** The rows are not kept if another action came first, or the table is no longer to be kept. */
  offer(key: AnyNode, rows: CachedRows): void {
    if (!this.has(key) || this.rowsOf(key)) return;
    holdStore(rows.store);
    this.tables.set(key, rows);
  }

  drop(key: AnyNode): void {
    const rows = this.rowsOf(key);
    if (rows) releaseStore(rows.store);
    this.tables.delete(key);
  }
}
