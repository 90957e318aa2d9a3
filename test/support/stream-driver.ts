// Plays Spark's part in a streaming query: it routes each batch, keeps each bucket's state, and chains the steps.
import type { Series } from "sparkflint";
import { inputsOf } from "../../src/client/backend/labels.js";
import { fuse } from "../../src/client/backend/nodes.js";
import { decodeTable, encodeTable } from "../../src/engine/arrow/ipc.js";
import { Arena } from "../../src/engine/columns/arena.js";
import { copyTable } from "../../src/engine/columns/copy.js";
import { concatTables, pickColumns, sliceTable, tableOf } from "../../src/engine/columns/table.js";
import { routeStream } from "../../src/engine/streams/route.js";
import { runStep } from "../../src/engine/streams/step.js";
import { StreamPlan } from "../../src/engine/streams/stream-plan.js";
import { inTask } from "../../src/engine/task-context.js";
import { withNanosecondTime } from "../../src/engine/types/schema.js";
import { asTyped } from "../../src/engine/values/convert-times.js";
import { rowReader } from "../../src/engine/values/read-values.js";
import { NODE_FUNCTION_HOST } from "../../src/udf/closures/unpack.js";

/** Later than any row of a test that is not about `maxAhead`. */
const NOW = Date.parse("2250-01-01");

const asTask = (body) => inTask({ functionHost: NODE_FUNCTION_HOST, stage: {} }, body);

/** A bucket's state, which counts the bytes that pass. */
export class MemoryStore {
  entries = new Map<string, Uint8Array>();
  moved = 0;
  written = 0;

  get(name: string) {
    this.moved += this.entries.get(name)?.length ?? 0;
    return this.entries.get(name)?.slice();
  }

  put(name: string, pieces: readonly Uint8Array[]) {
    this.entries.set(name, new Uint8Array(Buffer.concat(pieces)));
    this.moved += this.entries.get(name)!.length;
    this.written += this.entries.get(name)!.length;
  }

  remove(name: string) {
    this.entries.delete(name);
  }
}

export interface DriverOptions {
  /** The sources that are streams, each with its options. Their rows arrive in the order in which they were given. */
  readonly live: ReadonlyMap<Series, object>;
  readonly buckets?: number;
  readonly maxLag?: string;
  readonly pageBytes?: number;
  /** Whether a series is the result of a step of its own, as it is under SQL that only Spark can run. */
  readonly isApart?: (node: object) => boolean;
  /** Of the last step, to go on from. */
  readonly stores?: MemoryStore[];
}

/** For each stream, its partitions in one batch, each as the rows [start, end) of those that it was given. */
export type Arrivals = ReadonlyMap<Series, readonly (readonly [start: number, end: number])[]>;

export async function startStream(series: Series, options: DriverOptions) {
  const step = await stepOf(series.node, series.backend, options, options.stores);
  const arena = new Arena();
  return {
    ...step,
    /** Runs one batch, and gives its rows as objects, with each bucket's report. */
    run(arrivals: Arrivals, { batchMillis = NOW, build = "first" } = {}) {
      const buckets = asTask(() => step.runBatch({ arrivals, batchMillis, build, arena }));
      const schema = withNanosecondTime(step.plan.schema);
      const rows = buckets.flatMap(({ rows }) => {
        const read = rowReader(rows.columns, schema);
        return Array.from({ length: rows.length }, (_, row) => read(row));
      });
      return { rows, reports: buckets.map(({ report }) => report) };
    },
  };
}

async function stepOf(root, backend, options: DriverOptions, given?: MemoryStore[]) {
  const { live, buckets = 3, maxLag, pageBytes, isApart = () => false } = options;
  const streamOf = (table) => [...live.keys()].find(({ node }) => node.table === table);
  const isLive = (node) => !!streamOf(node) || inputsOf(node).some(isLive);
  const fused = fuse(root, isApart);
  const feeds = [];
  for (const table of fused.inputs) {
    if (streamOf(table)) feeds.push({ ...table, stream: streamOf(table) });
    else if (!isLive(table)) feeds.push(await wholeTable(backend, table));
    else {
      // States to resume are projected first.
      const earlier = await stepOf((table.input ?? table).series, backend, options);
      feeds.push({ schema: earlier.plan.schema, earlier });
    }
  }
  const withOptions = (step) => {
    const { end, ...own } = live.get(feeds[step.input].stream) ?? {};
    return { ...step, options: { ...step.options, ...(end && { end }), stream: { ...own, buckets, maxLag } } };
  };
  const query = {
    plan: fused.plan.map((step) => (step.kind === "source" && !step.options.isBroadcast ? withOptions(step) : step)),
    schemas: feeds.map(({ schema }) => schema),
  };
  const tables = feeds.map(({ stream, earlier, schema }) => ({
    isLive: !!(stream ?? earlier),
    earlierStep: earlier && { origins: [...schema.keys()], handover: earlier.plan.handover },
  }));
  const plan = asTask(() => new StreamPlan(JSON.parse(JSON.stringify({ query, tables }))));
  const stores = Array.from({ length: plan.buckets }, (_, bucket) => given?.[bucket] ?? new MemoryStore());

  function partitionsOf({ stream, earlier, rows }, batch) {
    if (earlier) return earlier.runBatch(batch).map((step) => [asTyped(step.rows, earlier.plan.schema), step.report]);
    return stream ? (batch.arrivals.get(stream) ?? []).map((part) => [sliceTable(rows, ...part)]) : [[rows]];
  }

  function runBatch(batch) {
    const { batchMillis, build, arena } = batch;
    const blocks = stores.map((): Uint8Array[] => []);
    for (const [input, feed] of feeds.entries()) {
      for (const [partition, [rows, ...report]] of partitionsOf(feed, batch).entries()) {
        const batches = [decodeTable(encodeTable(tableOf(pickColumns(rows, plan.inputs[input].reads)))), ...report];
        for (const { target, bytes } of arena.run(routeStream(plan, { input, partition, batchMillis, batches })))
          // A shuffle keeps no order.
          blocks[target].unshift(new Uint8Array(Buffer.concat(bytes)));
      }
    }
    function* eachStep() {
      for (const [bucket, store] of stores.entries())
        yield runStep(plan, { blocks: blocks[bucket], store, build, mostBytes: 1 << 30, pageBytes });
    }
    return Array.from(arena.run(eachStep()), ({ rows, report }) => ({ rows: copyTable(rows), report }));
  }
  return { plan, stores, runBatch };
}

async function wholeTable(backend, table) {
  const batches = [];
  for await (const { schema, rows } of backend.read(table, undefined)) batches.push({ schema, rows: copyTable(rows) });
  const { schema } = batches[0];
  return {
    schema,
    rows: concatTables(
      batches.map(({ rows }) => rows),
      schema.length,
    ),
  };
}
