import { copyTable } from "../../engine/columns/copy.js";
import { concatTables, emptyTable, sliceTable, type Table } from "../../engine/columns/table.js";
import { SparkflintError } from "../../engine/errors.js";
import type { Query } from "../../engine/plan/plan.js";
import type { Schema } from "../../engine/types/schema.js";
import { type Backend, type Chunk, sessionClosed, type Control } from "../backend.js";
import { type AnyNode, cacheKeyOf, fuse, type TableNode } from "../nodes.js";
import { describeQuery, runQuery } from "./run-query.js";
import { fromChunks } from "../../connectors/chunks.js";
import type { Opened } from "../../connectors/connector.js";
import { encodeTable } from "../../engine/columns/ipc.js";
import { parseArguments } from "../../engine/plan/parameters.js";
import { reportingTo } from "../../engine/warnings.js";
import type { WarningHandler } from "../warnings.js";
import { LocalAction } from "./local-action.js";

/** Runs the engine in the calling process. */
export class LocalBackend implements Backend {
  /** The rows, once an action has computed them. */
  private readonly cached = new Map<AnyNode, Table | undefined>();
  private closed = false;

  constructor(readonly onWarning: WarningHandler) {}

  spark(feature: string): never {
    throw new SparkflintError(
      "NEEDS_SPARK",
      `${feature} needs Spark, and local() has none. Use a session from connect().`,
    );
  }

  schema(table: TableNode, control: Control): Promise<Schema> {
    const action = this.begin(control);
    try {
      return Promise.resolve(reportingTo(action, () => this.schemaOf(table)));
    } finally {
      action.end();
    }
  }

  async *read(table: TableNode, control: Control, limit = Infinity): AsyncGenerator<Chunk> {
    const isCached = this.isCached(table);
    for await (const { schema, rows } of this.chunks(table, control)) {
      // The reader may write to what it gets.
      yield { schema, rows: isCached ? copyTable(sliceTable(rows, 0, Math.min(limit, rows.length))) : rows };
    }
  }

  stream(table: TableNode, control: Control): AsyncIterable<Chunk> {
    return this.read(table, control);
  }

  async count(table: TableNode, control: Control): Promise<number> {
    let count = 0;
    for await (const { rows } of this.chunks(table, control)) count += rows.length;
    return count;
  }

  async explain(table: TableNode, control: Control): Promise<string> {
    await this.schema(table, control);
    const lines = (node: TableNode): string[] => {
      if (node.kind === "rows") return [`Rows [${node.rows.length}]`];
      if (node.kind === "connector") return [node.connector, ...lines(node.input!).map((line) => `   ${line}`)];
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

  private begin(control: Control): LocalAction {
    const action = new LocalAction(control?.onWarning ?? this.onWarning, () => {
      control?.signal?.throwIfAborted();
      if (this.closed) throw sessionClosed();
    });
    action.checkWanted();
    return action;
  }

  /** Those of a cached table are the cache's own memory. */
  private async *chunks(table: TableNode, control: Control): AsyncGenerator<Chunk> {
    // Not with `using`: a test runner's sandbox on Node 20 has no Symbol.dispose.
    const action = this.begin(control);
    try {
      const schema = reportingTo(action, () => this.schemaOf(table));
      let empty = true;
      for await (const rows of this.isCached(table) ? [await this.whole(table, action)] : this.compute(table, action)) {
        action.checkWanted();
        empty = false;
        yield { schema, rows };
      }
      if (empty) yield { schema, rows: emptyTable(schema.length) };
    } finally {
      action.end();
    }
  }

  private schemaOf(table: TableNode): Schema {
    if (table.kind === "connector") return this.openChunks(table).schema;
    return table.kind === "rows" ? table.schema : describeQuery(this.queryOf(table).query).schema;
  }

  /** The one connector that needs no Spark. */
  private openChunks({
    args,
    input,
  }: Extract<TableNode, { kind: "connector" }>): Opened<Parameters<typeof fromChunks.run>[0], unknown> {
    const context = { schemas: [this.schemaOf(input!)], parallelism: 1, splitBytes: 0, secrets: {} };
    return fromChunks.open(parseArguments(fromChunks.parameters, args, "fromChunks"), context) as ReturnType<
      LocalBackend["openChunks"]
    >;
  }

  private queryOf(table: TableNode): { query: Query; inputs: readonly TableNode[] } {
    if (table.kind !== "series" || table.series.kind === "sql") return this.spark("SQL");
    const { plan, inputs } = fuse(table.series, (node) => this.cached.has(node));
    return { query: { plan, schemas: inputs.map((input) => this.schemaOf(input)) }, inputs };
  }

  private async *compute(table: TableNode, action: LocalAction): AsyncGenerator<Table, void, void> {
    if (table.kind === "rows") return yield table.rows;
    if (table.kind === "connector") {
      const task = {
        part: null,
        wanted: [],
        input: [encodeTable(await this.whole(table.input!, action))],
        tasksAtOnce: 1,
        secrets: {},
      };
      yield* fromChunks.run(this.openChunks(table).state, task);
      return;
    }
    const { query, inputs } = this.queryOf(table);
    const tables = await Promise.all(inputs.map((input) => this.whole(input, action)));
    yield* runQuery(query, tables, action);
  }

  private async whole(table: TableNode, action: LocalAction): Promise<Table> {
    const known = this.cached.get(cacheKeyOf(table));
    if (known) return known;
    const parts: Table[] = [];
    for await (const rows of this.compute(table, action)) parts.push(rows);
    const rows = concatTables(parts, this.schemaOf(table).length);
    if (this.isCached(table)) this.cached.set(cacheKeyOf(table), rows);
    return rows;
  }
}
