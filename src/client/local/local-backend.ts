import { concatTables, emptyTable, type Table } from "../../engine/columns/table.js";
import { SparkflintError } from "../../engine/errors.js";
import type { Query } from "../../engine/plan/plan.js";
import type { Schema } from "../../engine/types/schema.js";
import { type Backend, type Chunk, sessionClosed, type Signal } from "../backend.js";
import { type AnyNode, cacheKeyOf, fuse, type TableNode } from "../nodes.js";
import { describeQuery, runQuery } from "./run-query.js";

/** Runs the engine in the calling process. */
export class LocalBackend implements Backend {
  /** The rows, once an action has computed them. */
  private readonly cached = new Map<AnyNode, Table | undefined>();
  private closed = false;

  spark(feature: string): never {
    throw new SparkflintError(
      "NEEDS_SPARK",
      `${feature} needs Spark, and local() has none. Use a session from connect().`,
    );
  }

  schema(table: TableNode, signal: Signal): Promise<Schema> {
    this.checkWanted(signal);
    return Promise.resolve(this.schemaOf(table));
  }

  async *read(table: TableNode, signal: Signal): AsyncGenerator<Chunk> {
    const schema = await this.schema(table, signal);
    let empty = true;
    for await (const rows of this.isCached(table) ? [await this.whole(table, signal)] : this.compute(table, signal)) {
      this.checkWanted(signal);
      empty = false;
      yield { schema, rows };
    }
    if (empty) yield { schema, rows: emptyTable(schema.length) };
  }

  stream(table: TableNode, signal: Signal): AsyncIterable<Chunk> {
    return this.read(table, signal);
  }

  async count(table: TableNode, signal: Signal): Promise<number> {
    let count = 0;
    for await (const { rows } of this.read(table, signal)) count += rows.length;
    return count;
  }

  async explain(table: TableNode, signal: Signal): Promise<string> {
    await this.schema(table, signal);
    const lines = (node: TableNode): string[] => {
      if (node.kind === "rows") return [`Rows [${node.rows.length}]`];
      const { query, inputs } = this.queryOf(node);
      return [`Sparkflint [${describeQuery(query).summary}]`, ...inputs.flatMap(lines).map((line) => `   ${line}`)];
    };
    return lines(table).join("\n");
  }

  persist(table: TableNode): void {
    if (!this.isCached(table)) this.cached.set(cacheKeyOf(table), undefined);
  }

  isCached(table: TableNode): boolean {
    return this.cached.has(cacheKeyOf(table));
  }

  unpersist(table: TableNode): Promise<void> {
    this.cached.delete(cacheKeyOf(table));
    return Promise.resolve();
  }

  close(): Promise<void> {
    this.closed = true;
    this.cached.clear();
    return Promise.resolve();
  }

  private checkWanted(signal: Signal): void {
    signal?.throwIfAborted();
    if (this.closed) throw sessionClosed();
  }

  private schemaOf(table: TableNode): Schema {
    return table.kind === "rows" ? table.schema : describeQuery(this.queryOf(table).query).schema;
  }

  private queryOf(table: TableNode): { query: Query; inputs: readonly TableNode[] } {
    if (table.kind !== "series" || table.series.kind === "sql") return this.spark("SQL");
    const { plan, inputs } = fuse(table.series, (node) => this.cached.has(node));
    return { query: { plan, schemas: inputs.map((input) => this.schemaOf(input)) }, inputs };
  }

  private async *compute(table: TableNode, signal: Signal): AsyncGenerator<Table, void, void> {
    if (table.kind === "rows") return yield table.rows;
    const { query, inputs } = this.queryOf(table);
    const tables = await Promise.all(inputs.map((input) => this.whole(input, signal)));
    yield* runQuery(query, tables, () => this.checkWanted(signal));
  }

  private async whole(table: TableNode, signal: Signal): Promise<Table> {
    const known = this.cached.get(cacheKeyOf(table));
    if (known) return known;
    const parts: Table[] = [];
    for await (const rows of this.compute(table, signal)) parts.push(rows);
    const rows = concatTables(parts, this.schemaOf(table).length);
    if (this.isCached(table)) this.cached.set(cacheKeyOf(table), rows);
    return rows;
  }
}
