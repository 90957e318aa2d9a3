import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { decodeTable } from "../../engine/columns/ipc.js";
import { valueReader } from "../../engine/columns/read-values.js";
import { emptyTable } from "../../engine/columns/table.js";
import { quote } from "../../engine/errors.js";
import { invalid } from "../../engine/plan/parameters.js";
import type { Schema } from "../../engine/types/schema.js";
import type { Backend, Chunk, Signal, SparkFeatures, StorageLevel, WriteTarget } from "../backend.js";
import type { ConnectClient, PlanInit } from "../connect/client.js";
import { AnalyzePlanRequest_Explain_ExplainMode as ExplainMode } from "../connect/generated/spark/connect/base_pb.js";
import {
  WriteOperation_SaveMode,
  WriteOperation_SaveTable_TableSaveMethod,
} from "../connect/generated/spark/connect/commands_pb.js";
import { cacheKeyOf, type TableNode } from "../nodes.js";
import { Caches } from "./caches.js";
import { Compiler } from "./compiler.js";
import { fieldsFromProto } from "./proto-types.js";
import * as r from "./relations.js";
import { randomUUID } from "node:crypto";
import type { Declaration } from "../../engine/sql/scalar-functions.js";
import { callInProcess, type JavaObject, type JavaPackage, Jvm } from "../jvm.js";
import type { OwnDriver } from "../launch/driver.js";
import { Bridge } from "./bridge.js";

const SAVE_MODES = {
  error: WriteOperation_SaveMode.ERROR_IF_EXISTS,
  overwrite: WriteOperation_SaveMode.OVERWRITE,
  append: WriteOperation_SaveMode.APPEND,
  ignore: WriteOperation_SaveMode.IGNORE,
};

const UNCACHE_MILLIS = 5000;

/** Runs tables on Spark, through a session in which the bridge is installed. */
export class SparkBackend implements Backend, SparkFeatures {
  private readonly bridge: Bridge;
  private readonly caches: Caches;
  private readonly compiler: Compiler;
  private closed: Promise<void> | undefined;

  constructor(
    private readonly client: ConnectClient,
    /** Given where the driver is ours, and so runs on this machine. */
    private readonly driver?: OwnDriver,
  ) {
    this.bridge = new Bridge(client);
    this.caches = new Caches(client);
    this.compiler = new Compiler(client, this.caches, this.bridge);
  }

  async open(conf: Readonly<Record<string, string>>): Promise<void> {
    await this.bridge.open(conf);
    if (this.driver?.java) await this.bridge.ask("expose");
  }

  spark(): SparkFeatures {
    return this;
  }

  locate(path: string): string {
    if (path === "") throw invalid("The path is empty. Name a file or a folder.");
    return this.driver && !/^[a-z][\w+.-]+:\//i.test(path) ? resolve(path) : path;
  }

  async schema(table: TableNode, signal: Signal): Promise<Schema> {
    return this.compiler.schemaOf(await this.compiler.relationOf(table, signal), signal);
  }

  async *read(table: TableNode, signal: Signal, limit?: number): AsyncGenerator<Chunk> {
    const relation = await this.compiler.relationOf(table, signal);
    // Spark's limit takes any rows of any partitions. Of a series we read the start, then cancel.
    yield* this.chunksOf(
      limit === undefined || table.kind === "series" ? relation : r.limited(relation, limit),
      signal,
    );
  }

  async count(table: TableNode, signal: Signal): Promise<number> {
    let count = 0;
    for await (const { rows } of this.chunksOf(
      r.projected(await this.compiler.relationOf(table, signal), ["count(1)"]),
      signal,
    )) {
      if (rows.length > 0) count = Number(valueReader(rows.columns[0]!, "long")(0));
    }
    return count;
  }

  async explain(table: TableNode, signal: Signal): Promise<string> {
    const plan = r.rootPlan(await this.compiler.relationOf(table, signal));
    const result = await this.client.analyze(
      { case: "explain", value: { plan, explainMode: ExplainMode.SIMPLE } },
      signal,
    );
    return result.case === "explain" ? result.value.explainString.trimEnd() : "";
  }

  async write(
    table: TableNode,
    { format, path, table: tableName, mode, partitionBy, options }: WriteTarget,
    signal: Signal,
  ): Promise<void> {
    const input = await this.compiler.relationOf(table, signal);
    if (mode === "overwrite" && path !== undefined) await this.checkNotRead(input, path, signal);
    const common = { input, source: format, mode: SAVE_MODES[mode], partitioningColumns: [...partitionBy] };
    const saveMethod = WriteOperation_SaveTable_TableSaveMethod.SAVE_AS_TABLE;
    const place = { ...common, options: path === undefined ? options : { ...options, path } };
    const value =
      tableName === undefined
        ? place
        : { ...place, saveType: { case: "table" as const, value: { tableName, saveMethod } } };
    await this.run(r.commandPlan({ case: "writeOperation", value }), signal);
  }

  async createTempView(table: TableNode, name: string, replace: boolean, signal: Signal): Promise<void> {
    const input = await this.compiler.relationOf(table, signal);
    await this.run(
      r.commandPlan({ case: "createDataframeView", value: { input, name: r.quotedName(name), replace } }),
      signal,
    );
  }

  async register(functions: readonly Declaration[], signal: Signal): Promise<void> {
    await this.bridge.ask("register", functions, signal);
  }

  jvm(): Jvm {
    return new Jvm(this.javaPackage());
  }

  async jobj(table: TableNode, signal: Signal): Promise<JavaObject> {
    const [java, view] = [this.javaPackage(), `flint_${randomUUID().replaceAll("-", "")}`];
    await this.createTempView(table, view, false, signal);
    return callInProcess(java, "take", view);
  }

  persist(table: TableNode, level: StorageLevel): void {
    this.caches.mark(cacheKeyOf(table), level);
  }

  isCached(table: TableNode): boolean {
    return this.caches.has(cacheKeyOf(table));
  }

  unpersist(table: TableNode, signal: Signal): Promise<void> {
    return this.caches.release(cacheKeyOf(table), signal);
  }

  close(): Promise<void> {
    return (this.closed ??= this.shutDown());
  }

  private javaPackage(): JavaPackage {
    if (this.driver?.java) return this.driver.java;
    throw invalid('The JVM of this session is in another process. Use connect({ jvm: "in-process" }).');
  }

  private async shutDown(): Promise<void> {
    if (!this.driver)
      await Promise.race([this.caches.releaseAll(undefined), sleep(UNCACHE_MILLIS, undefined, { ref: false })]);
    await this.client.close();
    await this.driver?.stop();
  }

  private async *chunksOf(relation: r.Relation, signal: Signal): AsyncGenerator<Chunk> {
    await this.bridge.checkExecutors(signal);
    let schema: Schema = [];
    let empty = true;
    for await (const response of this.client.execute(r.rootPlan(relation), signal)) {
      if (response.schema) schema = fieldsFromProto(response.schema);
      if (response.responseType.case !== "arrowBatch" || response.responseType.value.rowCount === 0n) continue;
      empty = false;
      // A copy, which is aligned as the columns need.
      yield { schema, rows: decodeTable(new Uint8Array(response.responseType.value.data)) };
    }
    if (empty) yield { schema, rows: emptyTable(schema.length) };
  }

  private async run(plan: PlanInit, signal: Signal): Promise<void> {
    await this.bridge.checkExecutors(signal);
    const responses = this.client.execute(plan, signal);
    while (!(await responses.next()).done);
  }

  /** Spark deletes what it overwrites before it reads anything. */
  private async checkNotRead(input: r.Relation, path: string, signal: Signal): Promise<void> {
    const result = await this.client.analyze({ case: "inputFiles", value: { plan: r.rootPlan(input) } }, signal);
    const files = result.case === "inputFiles" ? result.value.files : [];
    const withoutHost = (location: string): string =>
      `/${location.replace(/^[a-z][\w+.-]+:(\/\/[^/]*)?/i, "")}/`.replace(/\/(\.?\/)+/g, "/");
    const target = withoutHost(path);
    const isInside = (file: string): boolean =>
      /^(\/|[a-z][\w+.-]+:)/i.test(path) ? file.startsWith(target) : file.includes(target);
    if (!files.some((file) => isInside(withoutHost(decodeURIComponent(file))))) return;
    throw invalid(`Overwriting ${quote(path)} would delete files that the query reads. Write to another path.`);
  }
}
