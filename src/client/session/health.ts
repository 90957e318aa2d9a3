// What a service asks of its session: whether it works, and when it has ended.
import { fixedColumn } from "../../engine/columns/column.js";
import { tableOf } from "../../engine/columns/table.js";
import type { SparkflintError } from "../../engine/errors.js";
import { field } from "../../engine/types/data-type.js";
import type { Backend } from "../backend/backend.js";
import type { TableNode } from "../backend/nodes.js";
import { actionControl } from "../series/options.js";

const PING_MILLIS = 10_000;

/** Spark plans and answers a query of rows that came with it, and needs no core for that. */
export async function ping(backend: Backend, options: unknown): Promise<boolean> {
  const control = actionControl(options, "ping");
  const table: TableNode = {
    kind: "rows",
    schema: [field("one", "integer")],
    rows: tableOf([fixedColumn(Int32Array.of(1))]),
  };
  const giveUp = new AbortController();
  const abort = (): void => giveUp.abort();
  const timer = setTimeout(abort, PING_MILLIS);
  control?.signal?.addEventListener("abort", abort);
  const query = async (): Promise<boolean> => {
    let count = 0;
    for await (const { rows } of backend.read(table, { ...control, signal: giveUp.signal })) count += rows.length;
    return count === 1;
  };
  // A query that is given up takes a while to tidy up, which the answer does not wait for.
  const givenUp = new Promise<false>((resolve) => giveUp.signal.addEventListener("abort", () => resolve(false)));
  const works = await Promise.race([query().catch(() => false), givenUp]);
  clearTimeout(timer);
  control?.signal?.removeEventListener("abort", abort);
  control?.signal?.throwIfAborted();
  return works;
}

/** The end of a session, by `close()` or by itself. */
export class Ending {
  private settle!: (reason: SparkflintError | undefined) => void;
  private readonly ended = new Promise<SparkflintError | undefined>((resolve) => (this.settle = resolve));
  private needsWatching = true;

  constructor(private readonly backend: Backend) {}

  watch(): Promise<SparkflintError | undefined> {
    if (this.needsWatching) this.backend.watch?.(this.settle);
    this.needsWatching = false;
    return this.ended;
  }

  async close(): Promise<void> {
    this.needsWatching = false;
    try {
      await this.backend.close();
    } finally {
      this.settle(undefined);
    }
  }
}
