import type { Opened } from "../../connectors/connector.js";
import { connectorNamed } from "../../connectors/index.js";
import { parseArguments } from "../../engine/parameters/parameters.js";
import type { Table } from "../../engine/columns/table.js";
import { inTask } from "../../engine/task-context.js";
import { columnIndex, type Schema } from "../../engine/types/schema.js";
import { type EarlyFilters, earlyFilters } from "../backend/early-filters.js";
import { type AnyNode, cacheKeyOf, fuse, type ProjectedColumn, type TableNode } from "../backend/nodes.js";
import type { Cache, CachedRows } from "./cache.js";
import type { ConnectorNode, FileOpener, FileTable } from "./file-tables.js";
import { needsSpark } from "./files/needs-spark.js";
import { holdStore, type Store } from "./files/store.js";
import type { LocalAction } from "./local-action.js";
import { describeQuery } from "./run-query.js";

/** Where a table's rows come from. */
type Origin =
  | { readonly kind: "rows"; readonly rows: Table }
  | { readonly kind: "cached"; readonly rows: CachedRows }
  | { readonly kind: "files"; readonly files: FileTable }
  | { readonly kind: "connector"; readonly connector: string; readonly state: unknown }
  /** Some columns of its input. */
  | { readonly kind: "projected"; readonly columns: readonly number[] }
  | ({ readonly kind: "query" } & EarlyFilters);

/** A table as one action sees it: its files are listed, and its plan is bound to their columns. */
export interface CheckedTable {
  readonly key: AnyNode;
  readonly schema: Schema;
  readonly origin: Origin;
  readonly inputs: readonly CheckedTable[];
  /** For `explain()`. */
  readonly summary: string;
  readonly readsFiles: boolean;
  readonly isToBeCached: boolean;
}

/** Checks each table under a root once, inputs first, so that the action hears their warnings. */
export class TableChecker {
  private readonly checked = new Map<AnyNode, CheckedTable>();
  /** As they were when the action began, since they decide where one plan ends and the next begins. */
  private readonly cachedKeys: Set<AnyNode>;

  constructor(
    private readonly action: LocalAction,
    private readonly cache: Cache,
    private readonly opener: FileOpener,
    /** It gets the stores of the cached tables, for the action to release. */
    private readonly held: Store[],
  ) {
    this.cachedKeys = cache.keys();
  }

  async check(table: TableNode): Promise<CheckedTable> {
    // Unwinds the stack, which a long chain of plans would overflow.
    await Promise.resolve();
    const key = cacheKeyOf(table);
    if (!this.checked.has(key)) {
      const found = this.fromCache(key) ?? (await this.open(table));
      const { origin, inputs } = found;
      const readsFiles =
        origin.kind === "cached"
          ? origin.rows.readsFiles
          : origin.kind === "files" || inputs.some((input) => input.readsFiles);
      this.checked.set(key, { ...found, key, readsFiles, isToBeCached: this.cachedKeys.has(key) });
    }
    return this.checked.get(key)!;
  }

  private fromCache(key: AnyNode): Found | undefined {
    const rows = this.cache.rowsOf(key);
    if (!rows) return undefined;
    this.held.push(holdStore(rows.store));
    return { schema: rows.schema, origin: { kind: "cached", rows }, inputs: [], summary: "Cached rows" };
  }

  private async open(table: TableNode): Promise<Found> {
    if (table.kind === "rows") {
      const { schema, rows } = table;
      return { schema, origin: { kind: "rows", rows }, inputs: [], summary: `Rows [${rows.length}]` };
    }
    if (table.kind === "connector" && table.input) return this.openConnector(table, await this.check(table.input));
    if (table.kind === "connector" || table.kind === "read") {
      const files = await this.opener.open(table, this.action);
      return { schema: files.schema, origin: { kind: "files", files }, inputs: [], summary: files.summary };
    }
    if (table.kind === "projected" && table.columns.every(({ from, sql }) => from !== undefined && !sql))
      return projection(table.columns, await this.check(table.input));
    if (table.kind !== "series") throw needsSpark("SQL");

    const fused = fuse(table.series, (node) => this.cachedKeys.has(node));
    const inputs: CheckedTable[] = [];
    for (const input of fused.inputs) inputs.push(await this.check(input));
    const given = { plan: fused.plan, schemas: inputs.map(({ schema }) => schema) };
    const { schema, summary } = inTask({ reporter: this.action }, () => describeQuery(given));
    return { schema, origin: { kind: "query", ...earlyFilters(given) }, inputs, summary: `Sparkflint [${summary}]` };
  }

  /** Of the connectors that take a table, those that need no Spark open at once. */
  private openConnector({ connector: name, args }: ConnectorNode, input: CheckedTable): Found {
    const connector = connectorNamed(name);
    const context = { schemas: [input.schema], parallelism: 1, splitBytes: 0, secrets: {} };
    const { schema, state } = inTask({ reporter: this.action }, () =>
      connector.open(parseArguments(connector.parameters, args, name), context),
    ) as Opened<unknown, unknown>;
    return { schema, origin: { kind: "connector", connector: name, state }, inputs: [input], summary: name };
  }
}

function projection(chosen: readonly ProjectedColumn[], input: CheckedTable): Found {
  const columns = chosen.map(({ from }) => columnIndex(input.schema, from!, "a projection"));
  const schema = chosen.map(({ name, metadata }, at) => ({
    ...input.schema[columns[at]!]!,
    name,
    ...(metadata && { metadata }),
  }));
  return { schema, origin: { kind: "projected", columns }, inputs: [input], summary: "Project" };
}

type Found = Pick<CheckedTable, "schema" | "origin" | "inputs" | "summary">;
