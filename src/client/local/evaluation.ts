import { SparkflintError } from "../../engine/errors.js";
import type { Arguments } from "../../engine/parameters/parameters.js";
import type { Query } from "../../engine/plan/plan.js";
import { type EarlyFilters, rowsThatMayPass } from "../backend/early-filters.js";
import type { TableNode } from "../backend/nodes.js";
import type { Cache, CachedRows } from "./cache.js";
import { type CheckedTable, TableChecker } from "./checked-tables.js";
import type { FileSink } from "./encoders/file-writer.js";
import type { FileOpener } from "./file-tables.js";
import { newStore, releaseStore, type Store } from "./files/store.js";
import type { LocalAction } from "./local-action.js";
import type { ParquetTable, ScanHints } from "./parquet/parquet-table.js";
import { type LastStage, QueryRun } from "./run-query.js";
import { partitionReads, type Scan, scanOfChunks, scanOfRows } from "./scan.js";
import type { Chunk, Sink, Task, TaskResult, Work } from "./tasks/task.js";

/** Rows that the caller holds in memory have shown that they fit. */
const NO_LIMIT = 2 ** 40;
const UTC_NAME = /^(Etc\/)?(UTC?|UCT|GMT|Z|Zulu|Universal|Greenwich)?([+-]?[0:]+)?$/i;

/** The tasks of a table's last stage, each with its sink. */
export type MakeTasks = (stage: LastStage) => Task[];

export function eachInto(sink: Sink): MakeTasks {
  return ({ works }) => works.map((work) => ({ works: [work], sink }));
}

/** A task for each partition of the result, which `coalesce` may have made of several ranges. */
export function intoFiles(sink: FileSink): MakeTasks {
  return ({ works, partitions }) => {
    const count = Math.min(partitions, works.length);
    const start = (part: number): number => Math.floor((part * works.length) / count);
    return Array.from({ length: count }, (_, part) => ({
      works: works.slice(start(part), start(part + 1)),
      sink: { ...sink, part },
    }));
  };
}

/** Computes tables for one action. It must be ended. */
export class Evaluation {
  private readonly held: Store[] = [];
  private readonly checker: TableChecker;
  /** The tables that this action has computed for the cache. */
  private readonly computed = new Map<CheckedTable, CachedRows>();

  constructor(
    readonly action: LocalAction,
    private readonly cache: Cache,
    opener: FileOpener,
  ) {
    this.checker = new TableChecker(action, cache, opener, this.held);
  }

  check(table: TableNode): Promise<CheckedTable> {
    return this.checker.check(table);
  }

  /** The results of the last stage, in order. Of the columns that are not `wanted`, some may be missing or null. */
  results(table: CheckedTable, makeTasks: MakeTasks, wanted = allColumns(table)): AsyncGenerator<TaskResult> {
    return this.run(makeTasks, async (store) =>
      table.isToBeCached
        ? this.reading(await this.scan(table, wanted, store), wanted)
        : this.compute(table, wanted, store),
    );
  }

  end(): void {
    for (const store of this.held.splice(0)) releaseStore(store);
    this.action.end();
  }

  /** What the stages keep goes when the last has ended. */
  private async *run(makeTasks: MakeTasks, prepare: (store: Store) => Promise<LastStage>): AsyncGenerator<TaskResult> {
    // Unwinds the stack, which a long chain of plans would overflow.
    await Promise.resolve();
    const store = newStore(this.action.session.limits.queryBytes);
    try {
      const stage = await prepare(store);
      yield* this.action.run(makeTasks(stage), stage.isLarge);
    } catch (error) {
      throw withLocalCure(error);
    } finally {
      releaseStore(store);
    }
  }

  private async compute(table: CheckedTable, wanted: readonly number[], store: Store): Promise<LastStage> {
    const { origin, inputs } = table;
    switch (origin.kind) {
      case "rows":
        return this.reading(scanOfRows(origin.rows, wanted), wanted);
      case "cached":
        return this.reading(this.scanOf(origin.rows.chunks, wanted), wanted);
      case "files":
        if ("stage" in origin.files) return origin.files.stage(wanted);
        return this.reading(await this.scanParquet(origin.files, wanted, {}), wanted);
      case "connector": {
        const scan = await this.scan(inputs[0]!, allColumns(inputs[0]!), store);
        const works = partitionReads(scan).map((input): Work => ({ ...origin, part: null, wanted, input }));
        return { ...this.reading(scan, wanted), works };
      }
      case "projected": {
        const picked = wanted.map((column) => origin.columns[column]!);
        return this.reading(await this.scan(inputs[0]!, picked, store), wanted);
      }
      case "query":
        return this.prepareQuery(table, origin, wanted, store);
    }
  }

  private prepareQuery(
    table: CheckedTable,
    { query, conditions }: EarlyFilters,
    wanted: readonly number[],
    store: Store,
  ): Promise<LastStage> {
    // As on Spark, a column of a file that is not used is not read, and so cannot fail. Over rows in memory every column
    // is computed, so that any action shows what is wrong with a function.
    const narrowed = table.readsFiles && wanted.length < table.schema.length ? { ...query, wanted } : query;
    const mostBytes = table.readsFiles ? this.action.session.limits.mostBytes : NO_LIMIT;
    return new QueryRun(narrowed, this.action, store, mostBytes).prepare((input, columns, times) =>
      this.scan(table.inputs[input]!, columns, store, {
        times,
        ...timeOptionsOf(query, input),
        keptFiles: (fields, values) => rowsThatMayPass(conditions[input]!, fields, values),
      }),
    );
  }

  /** What cannot be read twice as it is, or only at a cost, is computed once into the store. */
  private async scan(
    table: CheckedTable,
    wanted: readonly number[],
    store: Store,
    hints: ScanHints = {},
  ): Promise<Scan> {
    const { origin } = table;
    if (origin.kind === "cached") return this.scanOf(origin.rows.chunks, wanted);
    if (table.isToBeCached) return this.scanOf((await this.fillCache(table)).chunks, wanted);
    if (origin.kind === "rows") return scanOfRows(origin.rows, wanted);
    if (origin.kind === "files" && "rowGroups" in origin.files) return this.scanParquet(origin.files, wanted, hints);
    const { chunks, columns } = await this.keep(table, wanted, store);
    return this.scanOf(
      chunks,
      wanted.map((column) => columns.indexOf(column)),
    );
  }

  private async scanParquet(table: ParquetTable, wanted: readonly number[], hints: ScanHints): Promise<Scan> {
    return this.scanOf(await table.rowGroups(wanted, hints), [...wanted.keys()]);
  }

  private async fillCache(table: CheckedTable): Promise<CachedRows> {
    if (!this.computed.has(table)) {
      const store = newStore(this.action.session.limits.cacheBytes);
      this.held.push(store);
      const { chunks } = await this.keep(table, allColumns(table), store);
      this.computed.set(table, { schema: table.schema, readsFiles: table.readsFiles, chunks, store });
      this.cache.offer(table.key, this.computed.get(table)!);
    }
    return this.computed.get(table)!;
  }

  private async keep(
    table: CheckedTable,
    wanted: readonly number[],
    store: Store,
  ): Promise<{ chunks: Chunk[]; columns: readonly number[] }> {
    let columns = wanted;
    const prepare = async (ownStore: Store): Promise<LastStage> => {
      const stage = await this.compute(table, wanted, ownStore);
      columns = stage.columns;
      return stage;
    };
    const chunks: Chunk[] = [];
    for await (const { outputs } of this.run(eachInto({ kind: "batches", store }), prepare))
      for (const { block, rows } of outputs) chunks.push({ kind: "batch", rows, width: columns.length, block });
    return { chunks, columns };
  }

  private scanOf(chunks: readonly Chunk[], columns: readonly number[]): Scan {
    return scanOfChunks(chunks, columns, this.action.session.limits.rangeBytes);
  }

  private reading(scan: Scan, columns: readonly number[]): LastStage {
    const works = partitionReads(scan).map((read): Work => ({ kind: "read", read }));
    const isLarge = scan.bytes > this.action.session.limits.threadBytes;
    return { works, partitions: works.length, columns, isLarge };
  }
}

/** How a query reads a table's time, as far as that decides whether a file will do. */
function timeOptionsOf({ plan }: Query, input: number): ScanHints {
  const source = plan.find((node) => node.kind === "source" && node.input === input);
  const { timeZone, timeUnit } = source?.kind === "source" ? source.options : ({} as Arguments);
  return {
    hasZone: typeof timeZone === "string" && !UTC_NAME.test(timeZone),
    wantsNanoseconds: typeof timeUnit === "string" && /^(ns|nano)/i.test(timeUnit),
  };
}

function allColumns({ schema }: CheckedTable): readonly number[] {
  return [...schema.keys()];
}

/** The exchange's limits name Spark's settings as their cure. */
function withLocalCure(error: unknown): unknown {
  if (!(error instanceof SparkflintError) || error.code !== "TOO_LARGE") return error;
  const message = error.message
    .replace(/use SQL's .*spark\.flint\..*$/, "or run the query on Spark.")
    .replace(/Set spark\.flint\..*$/, "Narrow begin and end, or run the query on Spark.");
  return message === error.message ? error : new SparkflintError("TOO_LARGE", message);
}
