import type { Control, StorageLevel } from "../backend/backend.js";
import type { ConnectClient } from "../connect/client.js";
import type { AnyNode } from "../backend/nodes.js";
import type { Relation } from "./relations.js";

interface Entry {
  readonly level: StorageLevel;
  /** Set once the server has been told. */
  relation?: Promise<Relation> | undefined;
}

/** What the user has asked to cache. The server hears of it with the first action, as building sends nothing. */
export class Caches {
  private readonly entries = new Map<AnyNode, Entry>();

  constructor(private readonly client: ConnectClient) {}

  mark(node: AnyNode, level: StorageLevel): void {
    if (!this.has(node)) this.entries.set(node, { level });
  }

  has(node: AnyNode): boolean {
    return this.entries.has(node);
  }

  /** The node's relation. A cached one stays the same, since Spark finds its cache by the plan. */
  async use(node: AnyNode, compile: () => Promise<Relation>, control: Control): Promise<Relation> {
    const entry = this.entries.get(node);
    if (!entry) return compile();
    try {
      return await (entry.relation ??= this.persist(compile(), entry.level, control));
    } catch (error) {
      entry.relation = undefined;
      throw error;
    }
  }

  async release(node: AnyNode, control: Control): Promise<void> {
    const relation = await this.entries.get(node)?.relation?.catch(() => undefined);
    if (relation) await this.client.analyze({ case: "unpersist", value: { relation, blocking: true } }, control);
    this.entries.delete(node);
  }

  /** A server's cache outlives its sessions. */
  async releaseAll(control: Control): Promise<void> {
    await Promise.allSettled([...this.entries.keys()].map((node) => this.release(node, control)));
  }

  private async persist(compiled: Promise<Relation>, level: StorageLevel, control: Control): Promise<Relation> {
    const relation = await compiled;
    const useMemory = level.includes("MEMORY");
    const storageLevel = {
      useMemory,
      deserialized: useMemory,
      useDisk: level.includes("DISK"),
      replication: level.endsWith("_2") ? 2 : 1,
    };
    await this.client.analyze({ case: "persist", value: { relation, storageLevel } }, control);
    return relation;
  }
}
