import { connectorNamed } from "../../../connectors/index.js";
import { decodeTable, encodePieces, encodeTable } from "../../../engine/arrow/ipc.js";
import { type FixedColumn, validityOf, viewOf } from "../../../engine/columns/column.js";
import { concatBytes } from "../../../engine/columns/concat.js";
import { pickColumns, sliceTable, type Table, tablePieces } from "../../../engine/columns/table.js";
import { elapsed } from "../../../engine/columns/times.js";
import type { Output } from "../../../engine/exchange/block.js";
import { Engine } from "../../../engine/protocol/engine.js";
import { jsonOutput } from "../../../engine/protocol/messages.js";
import { eachInTask } from "../../../engine/task-context.js";
import type { Reporter } from "../../../engine/warnings.js";
import { NODE_FUNCTION_HOST } from "../../../udf/closures/unpack.js";
import { FileBytes } from "../files/file-bytes.js";
import { Scratch } from "../files/scratch.js";
import { type Block, blockBytes } from "../files/store.js";
import type { RowGroupReader } from "../parquet/row-group-reader.js";
import { openSink, type Outlet } from "./sinks.js";
import type { MeasuredPage, Read, Slice, Task, TaskResult, Work } from "./task.js";

export const BATCH_BYTES = 2 << 20;

/** Runs tasks, one at a time, as a worker does on Spark. Each thread has one, and so has each stage that needs none. */
export class TaskRunner {
  private readonly engine = new Engine();
  private stage: { readonly id?: string } = {};
  private readonly scratch = new Scratch();
  private parquet: RowGroupReader | undefined;

  /** `pause` is awaited between outputs. It throws if the task is no longer wanted. */
  async run({ works, sink }: Task, reporter: Reporter, pause: () => Promise<void>): Promise<TaskResult> {
    const outlet = await openSink(sink, this.scratch);
    try {
      for (const work of works) await this.runWork(work, outlet, reporter, pause);
      return await outlet.finish();
    } catch (error) {
      await outlet.abandon?.();
      throw error;
    }
  }

  private async runWork(work: Work, outlet: Outlet, reporter: Reporter, pause: () => Promise<void>): Promise<void> {
    if (work.kind === "engine" && work.stageId !== this.stage.id) this.stage = { id: work.stageId };
    if (!this.parquet && readsParquet(work))
      this.parquet = new (await import("../parquet/row-group-reader.js")).RowGroupReader();
    const context = { reporter, functionHost: NODE_FUNCTION_HOST, stage: this.stage };
    const files = work.kind === "connector" && work.part?.reads ? new FileBytes(work.part.reads) : undefined;
    try {
      await files?.unpack(pause);
      for (const output of eachInTask(context, () => this.outputs(work, files))) {
        await outlet.add(output);
        await pause();
      }
    } finally {
      files?.close();
    }
  }

  private outputs(work: Work, files: FileBytes | undefined): Iterable<Output> {
    switch (work.kind) {
      case "read":
        return asBatches(this.tables(work.read));
      case "measure":
        return [jsonOutput(this.measure(work.read, work.pageRows))];
      case "connector":
        return asBatches(connectorTables(work, files?.pieces() ?? this.streams(work.input ? [work.input] : [])));
      case "engine":
        return this.engine.serve(work.request, work.partition, this.streams(work.input));
    }
  }

  /** Each stream is made when it is asked for, since the engine may free its arrays between two. */
  private *streams(input: readonly (Block | Read)[]): Generator<Uint8Array> {
    for (const each of input) {
      if (!("slices" in each)) {
        yield blockBytes(each);
        continue;
      }
      for (const slice of each.slices) {
        if (each.label) yield new Uint8Array(Int32Array.from(each.label).buffer);
        yield wholeBatch(slice, each.columns) ?? encodeTable(this.rowsOf(slice, each.columns));
      }
    }
  }

  private *tables({ slices, columns }: Read): Generator<Table> {
    for (const slice of slices) yield this.rowsOf(slice, columns);
  }

  private rowsOf({ chunk, start, end }: Slice, columns: readonly number[]): Table {
    if (chunk.kind === "rowGroup") return this.parquet!.read(chunk, columns, start, end);
    const rows = decodeTable(blockBytes(chunk.block));
    return sliceTable({ length: rows.length, columns: pickColumns(rows, columns) }, start, end);
  }

  private measure({ slices, columns }: Read, pageRows: number): MeasuredPage[] | null {
    const pages: MeasuredPage[] = [];
    for (const [index, slice] of slices.entries()) {
      const column = this.rowsOf(slice, columns).columns[0]!;
      if (validityOf(column)?.includes(0)) return null;
      const isLong = (column as FixedColumn).width === BigInt64Array.BYTES_PER_ELEMENT;
      const times = isLong ? viewOf(column, BigInt64Array) : BigInt64Array.from(viewOf(column, Int32Array), BigInt);
      for (let start = 0; start < times.length; start += pageRows) {
        const page = times.subarray(start, start + pageRows);
        pages.push([index, slice.start + start, slice.start + start + page.length, ...boundsOf(page)]);
      }
    }
    return pages;
  }
}

function readsParquet(work: Work): boolean {
  const inputs = work.kind === "engine" ? work.input : [work.kind === "connector" ? work.input : work.read];
  return inputs.some((input) => input && "slices" in input && input.slices[0]?.chunk.kind === "rowGroup");
}

function* connectorTables(
  { connector, state, part, wanted }: Extract<Work, { kind: "connector" }>,
  input: Iterable<Uint8Array>,
): Generator<Table> {
  // Only connectors that talk to a server wait, and those need Spark.
  const tables = connectorNamed(connector).run(state, { part, wanted, input, tasksAtOnce: 1, secrets: {} });
  for (const table of tables as Iterable<Table>) yield { length: table.length, columns: pickColumns(table, wanted) };
}

function* asBatches(tables: Iterable<Table>): Generator<Output> {
  for (const table of tables)
    for (const piece of tablePieces(table, BATCH_BYTES)) yield { target: 0, bytes: encodePieces(piece) };
}

/** A stored batch that is wanted as it is. */
function wholeBatch({ chunk, start, end }: Slice, columns: readonly number[]): Uint8Array | undefined {
  if (chunk.kind !== "batch" || end - start < chunk.rows || columns.length !== chunk.width) return undefined;
  if (!columns.every((column, at) => column === at)) return undefined;
  // A user's function may write to the arrays that it gets, and a cache may hold these.
  return "descriptor" in chunk.block ? blockBytes(chunk.block) : concatBytes([chunk.block]);
}

function boundsOf(times: BigInt64Array): [min: string, max: string] {
  const words = new Int32Array(times.buffer, times.byteOffset, 2 * times.length);
  let least = 0;
  let greatest = 0;
  for (let row = 1; row < times.length; row++) {
    if (elapsed(words, row, words, greatest) >= 0) greatest = row;
    else if (elapsed(words, row, words, least) < 0) least = row;
  }
  return [`${times[least]}`, `${times[greatest]}`];
}
