import { copyTable } from "../../engine/columns/copy.js";
import { concatTables, emptyTable, sliceTable, type Table } from "../../engine/columns/table.js";
import { SparkflintError } from "../../engine/errors.js";
import type { Query } from "../../engine/plan/plan.js";
import { recurse, type Recursion } from "../../engine/recursion.js";
import type { Schema } from "../../engine/types/schema.js";
import { type Backend, type ResultBatch, sessionClosed, type Control } from "../backend/backend.js";
import { type AnyNode, cacheKeyOf, fuse, type FusedPlan, type TableNode } from "../backend/nodes.js";
import { describeQuery, runQuery } from "./run-query.js";
import { fromChunks } from "../../connectors/chunks.js";
import type { Opened } from "../../connectors/connector.js";
import { encodeTable } from "../../engine/arrow/ipc.js";
import { parseArguments } from "../../engine/parameters/parameters.js";
import type { WarningHandler } from "../backend/warnings.js";
import { LocalAction } from "./local-action.js";
import { inTask } from "../../engine/task-context.js";

/** Runs the engine in the calling process. */
export class LocalBackend implements Backend {
  /** The rows, once an action has computed them. */
  private readonly cached = new Map<AnyNode, Table | undefined>();
  /** Of every table that an action has checked. */
  private readonly schemas = new WeakMap<AnyNode, Schema>();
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
      return Promise.resolve(inTask({ reporter: action }, () => this.check(table)));
    } finally {
      action.end();
    }
  }

  async *read(table: TableNode, control: Control, limit = Infinity): AsyncGenerator<ResultBatch> {
    const isCached = this.isCached(table);
    for await (const { schema, rows } of this.batches(table, control)) {
      // The reader may write to what it gets.
      yield { schema, rows: isCached ? copyTable(sliceTable(rows, 0, Math.min(limit, rows.length))) : rows };
    }
  }

  stream(table: TableNode, control: Control): AsyncIterable<ResultBatch> {
    return this.read(table, control);
  }

  async count(table: TableNode, control: Control): Promise<number> {
    let count = 0;
    for await (const { rows } of this.batches(table, control)) count += rows.length;
    return count;
  }

  async explain(table: TableNode, control: Control): Promise<string> {
    await this.schema(table, control);
    const lines: string[] = [];
    const waiting = [{ node: table, indent: "" }];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const { node, indent } = next;
      if (node.kind === "rows") lines.push(`${indent}Rows [${node.rows.length}]`);
      else if (node.kind === "connector") lines.push(indent + node.connector);
      else lines.push(`${indent}Sparkflint [${describeQuery(this.queryOf(node).query).summary}]`);
      for (const input of this.inputsOf(node).toReversed()) waiting.push({ node: input, indent: `${indent}   ` });
    }
    return lines.join("\n");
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
  private async *batches(table: TableNode, control: Control): AsyncGenerator<ResultBatch> {
    // Not with `using`: a test runner's sandbox on Node 20 has no Symbol.dispose.
    const action = this.begin(control);
    try {
      const schema = inTask({ reporter: action }, () => this.check(table));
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

  /** Binds each plan under a table once, inputs first, so that the action hears their warnings. */
  private check(root: TableNode): Schema {
    const checked = new Set<AnyNode>();
    recurse<TableNode, void>(root, (table) => this.checkOnce(table, checked));
    return this.schemaOf(root);
  }

  private *checkOnce(table: TableNode, checked: Set<AnyNode>): Recursion<TableNode, void> {
    if (checked.has(cacheKeyOf(table))) return;
    checked.add(cacheKeyOf(table));
    yield* this.inputsOf(table);
    if (table.kind === "rows") this.schemas.set(table, table.schema);
    else if (table.kind === "connector") this.schemas.set(table, this.openChunks(table).schema);
    else this.schemas.set(cacheKeyOf(table), describeQuery(this.queryOf(table).query).schema);
  }

  /** A cache() during an action can make a plan of a table that was not one when the action began. */
  private schemaOf(table: TableNode): Schema {
    return this.schemas.get(cacheKeyOf(table)) ?? this.check(table);
  }

  private inputsOf(table: TableNode): readonly TableNode[] {
    if (table.kind === "rows") return [];
    return table.kind === "connector" ? [table.input!] : this.fused(table).inputs;
  }

  private fused(table: TableNode): FusedPlan {
    if (table.kind !== "series" || table.series.kind === "sql") return this.spark("SQL");
    return fuse(table.series, (node) => this.cached.has(node));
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
    const { plan, inputs } = this.fused(table);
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
    // Unwinds the stack, which a long chain of plans would overflow.
    await Promise.resolve();
    const parts: Table[] = [];
    for await (const rows of this.compute(table, action)) parts.push(rows);
    const rows = concatTables(parts, this.schemaOf(table).length);
    if (this.isCached(table)) this.cached.set(cacheKeyOf(table), rows);
    return rows;
  }
}
