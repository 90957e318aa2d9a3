import { decodeTable } from "../../engine/arrow/ipc.js";
import { emptyTable } from "../../engine/columns/table.js";
import type { Schema } from "../../engine/types/schema.js";
import {
  type Backend,
  type Control,
  type ResultBatch,
  sessionClosed,
  type WriteResult,
  type WriteTarget,
} from "../backend/backend.js";
import { cacheKeyOf, type TableNode } from "../backend/nodes.js";
import type { WarningHandler } from "../backend/warnings.js";
import { Cache } from "./cache.js";
import { eachInto, Evaluation, intoFiles } from "./evaluation.js";
import { FileOpener } from "./file-tables.js";
import { localPath } from "./files/listing.js";
import { needsSpark } from "./files/needs-spark.js";
import { blockBytes } from "./files/store.js";
import { type Limits, machineLimits } from "./limits.js";
import { LocalAction, type LocalSession } from "./local-action.js";
import { ThreadPool } from "./tasks/thread-pool.js";
import { interruptibly } from "./writes/interruptible.js";

/** Runs the engine in the calling process, and in its worker threads where the input is large. */
export class LocalBackend implements Backend, LocalSession {
  readonly threads: ThreadPool;
  private readonly cache = new Cache();
  private readonly opener = new FileOpener();
  private isClosed = false;

  constructor(
    readonly onWarning: WarningHandler,
    readonly timeZone?: string,
    readonly limits: Limits = machineLimits(),
  ) {
    this.threads = new ThreadPool(limits.threads);
  }

  spark(feature: string): never {
    throw needsSpark(feature);
  }

  locate(path: string): string {
    return localPath(path);
  }

  schema(table: TableNode, control: Control): Promise<Schema> {
    return this.evaluate(control, async (evaluation) => (await evaluation.check(table)).schema);
  }

  async *read(table: TableNode, control: Control): AsyncGenerator<ResultBatch> {
    const evaluation = this.begin(control);
    try {
      const checked = await evaluation.check(table);
      const { schema } = checked;
      let isEmpty = true;
      for await (const { outputs } of evaluation.results(checked, eachInto({ kind: "blocks" }))) {
        for (const { block } of outputs) {
          evaluation.action.checkWanted();
          isEmpty = false;
          yield { schema, rows: decodeTable(blockBytes(block)) };
        }
      }
      if (isEmpty) yield { schema, rows: emptyTable(schema.length) };
    } finally {
      evaluation.end();
    }
  }

  stream(table: TableNode, control: Control): AsyncIterable<ResultBatch> {
    return this.read(table, control);
  }

  count(table: TableNode, control: Control): Promise<number> {
    return this.evaluate(control, async (evaluation) => {
      let count = 0;
      const results = evaluation.results(await evaluation.check(table), eachInto({ kind: "count" }), [0]);
      for await (const { rows } of results) count += rows;
      return count;
    });
  }

  async write(table: TableNode, target: WriteTarget, given: Control): Promise<WriteResult> {
    const { writeFolder } = await import("./writes/write-folder.js");
    const write = async (evaluation: Evaluation): Promise<WriteResult> => {
      const [checked, { action }] = [await evaluation.check(table), evaluation];
      return writeFolder(target, {
        schema: checked.schema,
        warn: (warning) => action.warn(warning),
        checkWanted: () => action.checkWanted(),
        async writeInto(sink) {
          const total = { rows: 0, files: 0 };
          for await (const { rows, files } of evaluation.results(checked, intoFiles(sink))) {
            total.rows += rows;
            total.files += files;
          }
          return total;
        },
      });
    };
    return interruptibly(given, (control) => this.evaluate(control, write));
  }

  explain(table: TableNode, control: Control): Promise<string> {
    return this.evaluate(control, async (evaluation) => {
      const lines: string[] = [];
      const waiting = [{ node: await evaluation.check(table), indent: "" }];
      for (let next = waiting.pop(); next; next = waiting.pop()) {
        const { node, indent } = next;
        lines.push(indent + node.summary);
        for (const input of node.inputs.toReversed()) waiting.push({ node: input, indent: `${indent}   ` });
      }
      return lines.join("\n");
    });
  }

  persist(table: TableNode): void {
    this.cache.mark(cacheKeyOf(table));
  }

  isCached(table: TableNode): boolean {
    return this.cache.has(cacheKeyOf(table));
  }

  unpersist(table: TableNode): Promise<void> {
    this.cache.drop(cacheKeyOf(table));
    return Promise.resolve();
  }

  checkOpen(): void {
    if (this.isClosed) throw sessionClosed();
  }

  close(): Promise<void> {
    this.isClosed = true;
    for (const key of this.cache.keys()) this.cache.drop(key);
    return this.threads.close();
  }

  private begin(control: Control): Evaluation {
    const action = new LocalAction(this, control);
    action.checkWanted();
    return new Evaluation(action, this.cache, this.opener);
  }

  /** Not with `using`: a test runner's sandbox on Node 20 has no Symbol.dispose. */
  private async evaluate<Result>(control: Control, body: (evaluation: Evaluation) => Promise<Result>): Promise<Result> {
    const evaluation = this.begin(control);
    try {
      return await body(evaluation);
    } finally {
      evaluation.end();
    }
  }
}
