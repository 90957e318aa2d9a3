// A table that tasks can read as often as they like, in whole partitions or by the times of its pages.
import { encodeTable } from "../../engine/arrow/ipc.js";
import { pickColumns, sliceTable, type Table, tablePieces } from "../../engine/columns/table.js";
import { BATCH_BYTES } from "./tasks/task-runner.js";
import type { Chunk, Read, Slice } from "./tasks/task.js";

/** Rows from the caller are read as a few partitions, as Spark would read them. */
const ROWS_PARTITIONS = 3;

export interface Scan {
  /** In source order. There is one at least. */
  readonly partitions: readonly (readonly Slice[])[];
  /** Where the columns that were asked for lie among the chunks' columns. */
  readonly columns: readonly number[];
  readonly rows: number;
  readonly bytes: number;
}

/** A slice, with the least and the greatest of its times. */
export interface Page extends Slice {
  readonly min: bigint;
  readonly max: bigint;
}

export const NO_ROWS: Scan = { partitions: [[]], columns: [], rows: 0, bytes: 0 };

export function scanOfRows(all: Table, wanted: readonly number[]): Scan {
  const table = { length: all.length, columns: pickColumns(all, wanted) };
  const start = (index: number): number => Math.floor((index * table.length) / ROWS_PARTITIONS);
  let bytes = 0;
  const partitions = Array.from({ length: ROWS_PARTITIONS }, (_, index) =>
    Array.from(tablePieces(sliceTable(table, start(index), start(index + 1)), BATCH_BYTES), (batch): Slice => {
      const block = encodeTable(batch);
      bytes += block.length;
      return { chunk: { kind: "batch", rows: batch.length, width: wanted.length, block }, start: 0, end: batch.length };
    }),
  );
  return { partitions, columns: [...wanted.keys()], rows: table.length, bytes };
}

/** Small chunks share a partition of about `partitionBytes`, and a large one is cut into several. */
export function scanOfChunks(chunks: readonly Chunk[], columns: readonly number[], partitionBytes: number): Scan {
  const partitions: Slice[][] = [[]];
  let [rows, bytes, room] = [0, 0, partitionBytes];
  for (const chunk of chunks) {
    const size = chunk.kind === "batch" ? chunk.block.length : chunk.bytes;
    const count = Math.min(chunk.rows, Math.ceil(size / partitionBytes));
    const start = (index: number): number => Math.floor((index * chunk.rows) / count);
    for (let index = 0; index < count; index++) {
      if (room < size / count && partitions.at(-1)!.length > 0) {
        partitions.push([]);
        room = partitionBytes;
      }
      partitions.at(-1)!.push({ chunk, start: start(index), end: start(index + 1) });
      room -= size / count;
    }
    rows += chunk.rows;
    bytes += size;
  }
  return { partitions, columns, rows, bytes };
}

export function partitionReads({ partitions, columns }: Scan): Read[] {
  return partitions.map((slices) => ({ slices, columns }));
}

/** The pages that hold a time within one of the closed intervals, each once and in source order. Neighbours are joined. */
export function slicesWithin(pages: readonly Page[], intervals: readonly (readonly [string, string])[]): Slice[] {
  const bounds = intervals.map(([min, max]) => [BigInt(min), BigInt(max)] as const);
  const slices: Slice[] = [];
  for (const { chunk, start, end, min, max } of pages) {
    if (!bounds.some(([least, greatest]) => min <= greatest && max >= least)) continue;
    const last = slices.at(-1);
    if (last?.chunk === chunk && last.end === start) slices[slices.length - 1] = { ...last, end };
    else slices.push({ chunk, start, end });
  }
  return slices;
}
