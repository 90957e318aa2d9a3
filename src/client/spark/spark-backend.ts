import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { valueReader } from "../../engine/values/read-values.js";
import type { SparkflintError } from "../../engine/errors.js";
import { invalid } from "../../engine/parameters/parameters.js";
import type { Schema } from "../../engine/types/schema.js";
import type {
  Backend,
  ResultBatch,
  Control,
  SparkFeatures,
  StorageLevel,
  WriteResult,
  WriteTarget,
} from "../backend/backend.js";
import type { ConnectClient } from "../connect/client.js";
import { AnalyzePlanRequest_Explain_ExplainMode as ExplainMode } from "../connect/generated/spark/connect/base_pb.js";
import { cacheKeyOf, type TableNode } from "../backend/nodes.js";
import { sparkCsvWrite } from "../output/csv-output.js";
import { withExactJsonTimes } from "./json-times.js";
import { Caches } from "./caches.js";
import { Compiler } from "./compiler.js";
import { ANY_FILTERS, NO_FILTERS } from "./fusion.js";
import * as r from "./relations.js";
import type { Declaration } from "../../engine/sql/scalar-functions.js";
import { callInProcess, type JavaObject, type JavaPackage, Jvm } from "../backend/jvm.js";
import type { OwnDriver } from "../launch/driver.js";
import type { WarningHandler } from "../backend/warnings.js";
import { Bridge, type SparkAction } from "./bridge.js";
import { readBatches, readBatchesInPages } from "./reader.js";
import { watchSession } from "./watch-session.js";
import { Writer } from "./writer.js";
import { refuseStream, type RunningStream, type StreamTarget } from "../backend/streams.js";
import { StreamQueries } from "./stream-queries.js";

const UNCACHE_MILLIS = 5000;

/** Runs tables on Spark, through a session in which the bridge is installed. */
export class SparkBackend implements Backend, SparkFeatures {
  readonly bridge: Bridge;
  sqlTimeZone: string | undefined;
  private readonly caches: Caches;
  private readonly compiler: Compiler;
  private readonly streams: StreamQueries;
  private closed: Promise<void> | undefined;

  constructor(
    private readonly client: ConnectClient,
    readonly onWarning: WarningHandler,
    readonly timeZone: string | undefined,
    /** Given where the driver is ours, and so runs on this machine. */
    private readonly driver?: OwnDriver,
    /** Whether relative paths are the client's. */
    private readonly sharesFiles = driver !== undefined,
  ) {
    this.bridge = new Bridge(client);
    this.caches = new Caches(client);
    this.compiler = new Compiler(client, this.caches, this.bridge);
    this.streams = new StreamQueries(client, this.bridge);
  }

  async open(conf: Readonly<Record<string, string>>): Promise<void> {
    await this.bridge.open({ ...conf, ...(this.timeZone !== undefined && { "spark.flint.timeZone": this.timeZone }) });
    if (this.timeZone !== undefined) this.sqlTimeZone = await this.client.setting("spark.sql.session.timeZone");
    if (this.driver?.java) await this.bridge.ask("expose", null);
  }

  spark(): SparkFeatures {
    return this;
  }

  locate(path: string): string {
    if (path === "") throw invalid("The path is empty. Name a file or a folder.");
    return this.sharesFiles && !/^[a-z][\w+.-]+:\//i.test(path) ? resolve(path) : path;
  }

  async schema(table: TableNode, given: Control): Promise<Schema> {
    await using control = this.begin(given);
    return this.compiler.askSchema(await this.compiler.toRelation(table, control), control);
  }

  async *read(table: TableNode, given: Control, limit?: number): AsyncGenerator<ResultBatch> {
    refuseStream(table);
    await using control = this.begin(given);
    const relation = await this.compiler.toRelation(table, control);
    // Spark's limit takes any rows of any partitions. Of a series we read the start, then cancel.
    const start = (rows: number): r.Relation =>
      table.kind === "series" ? r.bridgeCall("flint_first", rows, [relation]) : r.limited(relation, rows);
    yield* readBatches(this.bridge, limit === undefined ? relation : start(limit), control);
  }

  async count(table: TableNode, given: Control): Promise<number> {
    refuseStream(table);
    await using control = this.begin(given);
    let count = 0;
    for await (const { rows } of readBatches(
      this.bridge,
      r.projected(await this.compiler.toRelation(table, control), ["count(1)"]),
      control,
    )) {
      if (rows.length > 0) count = Number(valueReader(rows.columns[0]!, "long")(0));
    }
    return count;
  }

  async compute(table: TableNode, given: Control): Promise<number> {
    refuseStream(table);
    await using control = this.begin(given);
    return await this.writer(control).discard(await this.compiler.toRelation(table, control));
  }

  async explain(table: TableNode, given: Control): Promise<string> {
    await using control = this.begin(given);
    const plan = r.rootPlan(await this.compiler.toRelation(table, control));
    const result = await this.client.analyze(
      { case: "explain", value: { plan, explainMode: ExplainMode.SIMPLE } },
      control,
    );
    return result.case === "explain" ? result.value.explainString.trimEnd() : "";
  }

  async *stream(table: TableNode, given: Control): AsyncGenerator<ResultBatch> {
    refuseStream(table);
    await using control = this.begin(given);
    yield* readBatchesInPages(this.bridge, await this.compiler.toRelation(table, control), control);
  }

  async write(rows: TableNode, asked: WriteTarget, given: Control): Promise<WriteResult | undefined> {
    refuseStream(rows);
    const [table, target] =
      asked.escapeFormulas === undefined ? [rows, withExactJsonTimes(asked)] : await this.asCsv(rows, asked, given);
    await using control = this.begin(given);
    return await this.writer(control).write(await this.compiler.toRelation(table, control), target);
  }

  async createTempView(table: TableNode, name: string, replace: boolean, given: Control): Promise<void> {
    await using control = this.begin(given);
    await this.bridge.run(
      r.viewCommand(await this.compiler.toRelation(table, control, ANY_FILTERS), name, replace),
      control,
    );
  }

  async startStream(table: TableNode, target: StreamTarget, given: Control): Promise<RunningStream> {
    this.client.needSpark4("A streaming query", "Read the data as a batch.");
    await using control = this.begin(given);
    const rows = await this.compiler.toRelation(table, control, NO_FILTERS, target.steps);
    return await this.streams.start(rows, target, control);
  }

  async register(functions: readonly Declaration[], control: Control): Promise<void> {
    await this.bridge.ask("register", functions, control);
    this.compiler.noteFunctions(functions.map(({ name }) => name));
  }

  keepSecret(name: string, value: string): string {
    this.bridge.keepSecret(name, value);
    return name;
  }

  jvm(): Jvm {
    return new Jvm(this.javaPackage());
  }

  async jobj(table: TableNode, control: Control): Promise<JavaObject> {
    refuseStream(table);
    const [java, view] = [this.javaPackage(), r.uniqueName()];
    await this.createTempView(table, view, false, control);
    return callInProcess(java, "take", view);
  }

  persist(table: TableNode, level: StorageLevel): void {
    refuseStream(table);
    this.caches.mark(cacheKeyOf(table), level);
  }

  isCached(table: TableNode): boolean {
    return this.caches.has(cacheKeyOf(table));
  }

  unpersist(table: TableNode, control: Control): Promise<void> {
    return this.caches.release(cacheKeyOf(table), control);
  }

  watch(onEnd: (reason: SparkflintError) => void): void {
    void watchSession(this.client, this.driver !== undefined).then((reason) => reason && onEnd(reason));
  }

  close(): Promise<void> {
    return (this.closed ??= this.shutDown());
  }

  private writer(control: SparkAction): Writer {
    return new Writer(this.client, this.bridge, (input) => this.compiler.askSchema(input, control), control);
  }

  private async asCsv(rows: TableNode, target: WriteTarget, control: Control): Promise<[TableNode, WriteTarget]> {
    const schema = await this.schema(rows, control);
    const { table, defaults } = sparkCsvWrite(rows, schema, target.escapeFormulas!, target.partitionBy);
    const options = Object.entries(defaults).map(([name, value]) => [name, String(value)] as const);
    return [table, { ...target, options: { ...Object.fromEntries(options), ...target.options } }];
  }

  private begin(control: Control): SparkAction {
    return this.bridge.beginAction({ ...control, onWarning: control?.onWarning ?? this.onWarning });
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
}
