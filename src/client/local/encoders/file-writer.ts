// Writes the rows of one task as files, in folders by their partitions.
import { appendFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { type Column, fixedColumn, isNullAt, viewOf } from "../../../engine/columns/column.js";
import { groupByKey, groupRows } from "../../../engine/columns/groups.js";
import {
  concatTables,
  scatterRows,
  sliceTable,
  type Table,
  tableBytes,
  tablePieces,
} from "../../../engine/columns/table.js";
import { takeColumn } from "../../../engine/columns/take.js";
import { quote, SparkflintError } from "../../../engine/errors.js";
import type { Field } from "../../../engine/types/data-type.js";
import type { Schema } from "../../../engine/types/schema.js";
import { castColumn } from "../../../engine/values/cast.js";
import { valueReader } from "../../../engine/values/read-values.js";
import { ArrowFileEncoder } from "../../output/arrow-file.js";
import type { ByteSink, Encoder, Encoding } from "./encoder.js";
import { parquetEncoder } from "./parquet-encoder.js";
import { csvEncoder, jsonEncoder } from "./text-encoders.js";

/** Rows are gathered to this size before they are divided among their partitions. */
const GATHERED_BYTES = 64 << 20;
const BATCH_BYTES = 4 << 20;
const NULL_FOLDER = "__HIVE_DEFAULT_PARTITION__";
/** What Hive and Spark escape in a folder's name. */
// eslint-disable-next-line no-control-regex -- They escape these too.
const ESCAPED_IN_FOLDER = /[\x00-\x1f"#%'*/:=?\\\x7f{[\]^]/g;
const MOST_MICROS = (2n ** 63n - 1n) / 1000n;

/** Where and how a task writes, as plain data. */
export interface FileSink {
  readonly kind: "files";
  readonly folder: string;
  /** The user's name for the folder, for messages. */
  readonly target: string;
  /** Tells this write's files from all others. */
  readonly id: string;
  /** The task's number. Files are read in the order of their names, so it keeps the rows in order. */
  readonly part: number;
  /** Of the rows that come. */
  readonly schema: Schema;
  /** The files' columns, each with its position in those rows. */
  readonly columns: readonly { readonly from: number; readonly field: Field }[];
  readonly partitionBy: readonly number[];
  readonly encoding: Encoding;
  readonly mostRows: number;
}

export class FileWriter {
  rows = 0;
  files = 0;
  private open: { readonly encoder: Encoder; rows: number } | undefined;
  private gathered: Table[] = [];

  constructor(private readonly sink: FileSink) {}

  /** Whether the arrays of the rows that are added must outlive that call. */
  get keepsRows(): boolean {
    return this.sink.partitionBy.length > 0;
  }

  async add(rows: Table): Promise<void> {
    this.rows += rows.length;
    if (!this.keepsRows) return this.write(rows, "");
    this.gathered.push(rows);
    if (this.gathered.reduce((sum, table) => sum + tableBytes(table), 0) >= GATHERED_BYTES) await this.divide();
  }

  async finish(): Promise<void> {
    await this.divide();
    await this.closeFile();
  }

  /** A file with no rows, which keeps the columns of a table that has none. */
  async writeEmpty(): Promise<void> {
    await this.newFile("").finish();
  }

  /** After a failure. It frees what the open file holds. */
  async abandon(): Promise<void> {
    await this.closeFile().catch(() => undefined);
  }

  private async divide(): Promise<void> {
    if (this.gathered.length === 0) return;
    const { schema, partitionBy } = this.sink;
    const rows = concatTables(this.gathered.splice(0));
    const key = partitionBy.map((index) => ({ index, type: schema[index]!.type }));
    const { groupOfRow, firstRows } = groupByKey(rows, key);
    const { positions, starts } = groupRows(groupOfRow, firstRows.length);
    const names = partitionBy.map((index) => folderNames(takeColumn(rows.columns[index]!, firstRows), schema[index]!));
    const grouped = scatterRows(rows, positions);
    for (let group = 0; group < firstRows.length; group++) {
      const folder = join(...names.map((ofColumn) => ofColumn[group]!));
      for (const piece of tablePieces(sliceTable(grouped, starts[group]!, starts[group + 1]!), BATCH_BYTES))
        await this.write(piece, folder);
      await this.closeFile();
    }
  }

  private async write(all: Table, folder: string): Promise<void> {
    const { schema, columns, mostRows } = this.sink;
    const rows = {
      length: all.length,
      columns: columns.map(({ from, field }) => fitted(all.columns[from]!, schema[from]!, field)),
    };
    for (let start = 0; start < rows.length;) {
      const file = (this.open ??= { encoder: this.newFile(folder), rows: 0 });
      const end = Math.min(rows.length, start + mostRows - file.rows);
      await file.encoder.add(sliceTable(rows, start, end));
      file.rows += end - start;
      start = end;
      if (file.rows === mostRows) await this.closeFile();
    }
  }

  private async closeFile(): Promise<void> {
    const file = this.open;
    this.open = undefined;
    await file?.encoder.finish();
  }

  private newFile(partition: string): Encoder {
    const { folder, target, id, part, columns, encoding } = this.sink;
    const digits = (number: number): string => String(number).padStart(6, "0");
    const path = join(folder, partition, `part-${digits(part)}-${id}-c${digits(this.files++)}${extensionOf(encoding)}`);
    writing(target, () => mkdirSync(join(folder, partition), { recursive: true }));
    const fields = columns.map(({ field }) => field);
    return encoderOf(fields, encoding, (bytes) => writing(target, () => appendFileSync(path, bytes)));
  }
}

function encoderOf(schema: Schema, encoding: Encoding, sink: ByteSink): Encoder {
  switch (encoding.format) {
    case "parquet":
      return parquetEncoder(schema, encoding, sink);
    case "arrow": {
      const file = new ArrowFileEncoder(schema);
      return { add: (rows) => sink(file.add(rows)), finish: () => sink(file.finish()) };
    }
    case "csv":
      return csvEncoder(schema, encoding, sink);
    case "json":
      return jsonEncoder(schema, encoding, sink);
  }
}

function extensionOf(encoding: Encoding): string {
  if (encoding.format !== "parquet")
    return `.${encoding.format}${"isGzip" in encoding && encoding.isGzip ? ".gz" : ""}`;
  return encoding.codec === "UNCOMPRESSED" ? ".parquet" : `.${encoding.codec.toLowerCase().replace("_", "")}.parquet`;
}

function folderNames(values: Column, column: Field): string[] {
  const escaped = (text: string): string =>
    text.replace(ESCAPED_IN_FOLDER, (character) => `%${Buffer.from(character).toString("hex").toUpperCase()}`);
  const read = valueReader(castColumn(values, column, "string"), "string");
  return Array.from({ length: values.length }, (_, row) => {
    const text = read(row) as string | null;
    return `${escaped(column.name)}=${text ? escaped(text) : NULL_FOLDER}`;
  });
}

/** A column in the type that the table has for it: a wider one, or the other of microseconds and nanoseconds. */
function fitted(column: Column, from: Field, { type, name }: Field): Column {
  if (column.kind === "nulls" || JSON.stringify(from.type) === JSON.stringify(type)) return column;
  const [toNanos, toMicros] = [/^timestamp/.test(from.type as string), /^timestamp/.test(type as string)];
  if (!toNanos && !toMicros) return castColumn(column, from, type);
  const refuse = (problem: string): never => {
    throw new SparkflintError("INVALID_TIME", `A time of ${quote(name)} ${problem}, or write to another path.`);
  };
  const times = viewOf(column, BigInt64Array).map((time, row) => {
    if (isNullAt(column, row)) return 0n;
    if (toMicros && time % 1000n !== 0n)
      refuse("is finer than the microseconds of the table. Cut it with setTime((row) => row.time / 1000n * 1000n)");
    if (toNanos && (time > MOST_MICROS || time < -MOST_MICROS))
      refuse("lies outside the years 1677 to 2262, which the nanoseconds of the table hold. Drop it");
    return toMicros ? time / 1000n : time * 1000n;
  });
  return fixedColumn(times, column.valid);
}

/** Runs a step of a write. The system's own message would name a hidden file. */
export function writing<Result>(target: string, step: () => Result): Result {
  try {
    return step();
  } catch (cause) {
    if (!(cause instanceof Error && "syscall" in cause)) throw cause;
    const problem = `Nothing was written to ${target}: ${cause.message.replace(/^\w+: |, \w+( '.*)?$/gs, "")}.`;
    throw ["ENOSPC", "EDQUOT", "EFBIG"].includes((cause as NodeJS.ErrnoException).code!)
      ? new SparkflintError("TOO_LARGE", `${problem} Make room, or choose another path.`, { cause })
      : new SparkflintError("FILE_NOT_FOUND", `${problem} Check the path and its permissions.`, { cause });
  }
}
