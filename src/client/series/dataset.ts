import { type RecordBatch, type Schema as ArrowSchema, Table as ArrowTable } from "apache-arrow";
import { toArrowSchema, batchFromTable } from "../../engine/arrow/export.js";
import * as p from "../../engine/parameters/parameters.js";
import { typeText } from "../../engine/types/data-type.js";
import { type Schema, withoutClash } from "../../engine/types/schema.js";
import {
  type Backend,
  type ResultBatch,
  type FileFormat,
  STORAGE_LEVELS,
  type StorageLevel,
} from "../backend/backend.js";
import { connectorNode, type TableNode } from "../backend/nodes.js";
import { withSessionZone } from "../backend/session-zone.js";
import { connectorNamed } from "../../connectors/index.js";
import {
  type ActionOptions,
  optionsObject,
  actionControl,
  splitActionOptions,
  type WriteOptions,
  type WriteStreamOptions,
} from "./options.js";
import type { AnyRow } from "./row-types.js";
import { explain, type ExplainOptions } from "./explain.js";
import type { Formed } from "./formed-types.js";
import { formedRowReader, type LongForm, parseForm, type RowForm, type TimeForm } from "../output/row-forms.js";
import { formatTable } from "../output/show.js";
import type { JavaObject } from "../backend/jvm.js";
import { getHeapStatistics } from "node:v8";
import { SparkflintError } from "../../engine/errors.js";
import { CSV_FORMAT } from "../output/csv-output.js";
import { withHiddenToken, type WriteWarp10Options } from "./warp10.js";
import { save, type Written } from "./save.js";
import { writeCsv } from "./writers.js";
import type {
  SaveAsTableArguments,
  WriteArguments,
  WriteCsvArguments,
  WriteParquetArguments,
} from "./parameter-types.js";
import type { StreamingQuery } from "./streaming-query.js";
import { startStream } from "./write-stream.js";

export interface ColumnInfo {
  readonly name: string;
  /** Spark DDL text, such as `long` or `array<double>`. */
  readonly type: string;
  readonly nullable: boolean;
}

const MOST_COLLECTED = 2 ** 30;
/** Past this share of its limit, V8 may end the process before the heap is checked again. */
const FULL_HEAP = 0.8;

/** The actions that a series and a plain DataFrame share. */
export abstract class Dataset<Row = AnyRow> {
  /** @internal */
  constructor(
    /** @internal */ readonly backend: Backend,
    /** @internal */ readonly table: TableNode,
  ) {}

  /** All rows, as an Arrow table. */
  async collect(
    options?: ActionOptions & {
      /** The most that the table may hold. By default 1 GB. */
      readonly maxBytes?: number;
    },
  ): Promise<ArrowTable> {
    const maxBytes = p
      .wholeNumber(1, Number.MAX_SAFE_INTEGER)
      .parse(options?.maxBytes ?? MOST_COLLECTED, "collect's maxBytes");
    const batches: RecordBatch[] = [];
    let bytes = 0;
    for await (const batch of arrowBatches(
      this.backend.read(this.table, actionControl(options, "collect", this.table)),
    )) {
      bytes += batch.data.byteLength;
      if (bytes > maxBytes)
        throw tooLarge(`collect() has passed its limit of ${maxBytes} bytes`, "raise the option maxBytes");
      batches.push(batch);
    }
    return new ArrowTable(batches[0]!.schema, batches);
  }

  /** The rows in order, an Arrow batch at a time, computed as they are read. Leaving the loop cancels the job. */
  async *batches(options?: ActionOptions): AsyncGenerator<RecordBatch, void, undefined> {
    for await (const batch of arrowBatches(
      this.backend.stream(this.table, actionControl(options, "batches", this.table)),
    ))
      if (batch.numRows > 0) yield batch;
  }

  /** All rows, as plain objects, with times and longs in the form that the options ask for. */
  toArray<Times extends TimeForm = "bigint", Longs extends LongForm = "bigint">(
    options: ActionOptions & RowForm<Times, Longs>,
  ): Promise<Formed<Row, Times, Longs>[]>;
  /** All rows, as plain objects. Times are bigints of nanoseconds, and nothing is rounded. */
  toArray(options?: ActionOptions): Promise<Row[]>;
  async toArray(options?: ActionOptions): Promise<unknown[]> {
    return (await this.fetchRows(undefined, "toArray", options)).rows;
  }

  /** The rows in order, as plain objects, computed as they are read. Leaving the loop cancels the job. */
  rows<Times extends TimeForm = "bigint", Longs extends LongForm = "bigint">(
    options: ActionOptions & RowForm<Times, Longs>,
  ): AsyncGenerator<Formed<Row, Times, Longs>, void, undefined>;
  rows(options?: ActionOptions): AsyncGenerator<Row, void, undefined>;
  async *rows(options?: ActionOptions): AsyncGenerator<unknown, void, undefined> {
    const form = parseForm(optionsObject(options, "rows"), "rows");
    for await (const { schema, rows } of this.backend.stream(this.table, actionControl(options, "rows", this.table))) {
      const read = formedRowReader(rows, withNamesApart(schema), form);
      for (let row = 0; row < rows.length; row++) yield read(row);
    }
  }

  /** The first row, or undefined where there is none. */
  first<Times extends TimeForm = "bigint", Longs extends LongForm = "bigint">(
    options: ActionOptions & RowForm<Times, Longs>,
  ): Promise<Formed<Row, Times, Longs> | undefined>;
  first(options?: ActionOptions): Promise<Row | undefined>;
  async first(options?: ActionOptions): Promise<unknown> {
    return (await this.fetchRows(1, "first", options)).rows[0];
  }

  /** The number of rows. */
  async count(options?: ActionOptions): Promise<number> {
    return this.backend.count(this.table, actionControl(options, "count", this.table));
  }

  /** The name and the type of each column. */
  async schema(options?: ActionOptions): Promise<ColumnInfo[]> {
    const schema = await this.backend.schema(this.table, actionControl(options, "schema", this.table));
    return schema.map(({ name, type, nullable }) => ({ name, type: typeText(type), nullable }));
  }

  /** Prints the first 20 rows. */
  show(options?: ActionOptions): Promise<void>;
  /** Prints the first `n` rows. */
  show(n?: number, options?: ActionOptions): Promise<void>;
  async show(first?: number | ActionOptions, second?: ActionOptions): Promise<void> {
    const [given, options] = typeof first === "object" ? [undefined, first] : [first, second];
    console.log(await this.format(given, options));
  }

  /** What `show` prints of so many rows, as text. */
  async format(given?: number, options?: ActionOptions): Promise<string> {
    const n = p.wholeNumber(0, 2 ** 31 - 2).parse(given ?? 20, "show's n");
    const { schema, rows } = await this.fetchRows(n + 1, "show", options, parseForm({}, "show"));
    return (
      formatTable(schema, rows.slice(0, n), this.backend.timeZone) +
      (rows.length > n ? `\n(the first ${n === 1 ? "row" : `${n} rows`})` : "")
    );
  }

  /** The operators with their arguments, and the plan that would run, as text. */
  explain(options?: ExplainOptions): Promise<string> {
    return explain(this.backend, this.table, options);
  }

  /** Writes a folder of Parquet files. Other options go to Spark's writer. */
  async writeParquet(path: string, options?: WriteOptions & Omit<WriteParquetArguments, "path">): Promise<Written> {
    return save(this, "writeParquet", { format: "parquet", path: p.text.parse(path, "writeParquet's path") }, options);
  }

  /** Writes a folder of CSV files. Other options go to Spark's writer. */
  async writeCsv(path: string, options?: WriteOptions & Omit<WriteCsvArguments, "path">): Promise<Written> {
    const { escapeFormulas, ...others } = optionsObject(options, "writeCsv");
    const place = {
      format: CSV_FORMAT,
      path: p.text.parse(path, "writeCsv's path"),
      escapeFormulas: writeCsv.parameters.escapeFormulas.parse(escapeFormulas, "writeCsv's escapeFormulas"),
    };
    return save(this, "writeCsv", place, others);
  }

  /**
   * Writes each row as a point to Warp 10, and gives the number of points for each partition.
   *
   * The write is not atomic, but doing it again is harmless. It resolves to the number of points in all.
   */
  async writeWarp10(options: WriteWarp10Options): Promise<{ points: number }> {
    const [action, given] = splitActionOptions(options, "writeWarp10", this.backend.onWarning, this.table);
    const args = withHiddenToken(given, this.backend.spark("writeWarp10"), "writeWarp10");
    const table = connectorNode(
      "writeWarp10",
      withSessionZone(this.backend, connectorNamed("writeWarp10"), args),
      this.table,
    );
    const counts = await new DataFrame<{ points: bigint }>(this.backend, table).toArray(action);
    return { points: counts.reduce((sum, { points }) => sum + Number(points), 0) };
  }

  /**
   * Writes to any Spark data source, which gets the other options.
   *
   * A folder of plain files gives the numbers of rows and files.
   */
  write(
    format: FileFormat,
    options: WriteOptions & Omit<WriteArguments, "format"> & { readonly path: string },
  ): Promise<Written>;
  /** Writes to any Spark data source, which gets the other options. */
  write(format: string, options?: WriteOptions & Omit<WriteArguments, "format">): Promise<void>;
  async write(format: string, options?: WriteOptions): Promise<void> {
    return save(this, "write", { format: p.text.parse(format, "write's format") }, options);
  }

  /** Starts a query that appends each row to a sink once it is final. Other options go to the sink. */
  writeStream(format: string, options: WriteStreamOptions): Promise<StreamingQuery> {
    return startStream(this.backend, this.table, format, options);
  }

  /** Writes a table of Spark's catalog. Other options go to Spark's writer. */
  async saveAsTable(name: string, options?: WriteOptions & Omit<SaveAsTableArguments, "name">): Promise<void> {
    this.backend.spark("saveAsTable");
    const { format, ...others } = optionsObject(options, "saveAsTable");
    const target = {
      format: p.optional(p.text).parse(format, "saveAsTable's format"),
      table: p.text.parse(name, "saveAsTable's name"),
    };
    await save(this, "saveAsTable", target, others);
  }

  /** Names the rows for this session's `sql()`. */
  async createTempView(
    name: string,
    options?: ActionOptions & {
      /** Whether it may take the name of an earlier view. */
      readonly replace?: boolean;
    },
  ): Promise<void> {
    const owner = "createTempView";
    const replace = p.flag.parse(options?.replace ?? false, `${owner}'s replace`);
    await this.backend
      .spark(owner)
      .createTempView(
        this.table,
        p.text.parse(name, `${owner}'s name`),
        replace,
        actionControl(options, owner, this.table),
      );
  }

  /** The JVM's `Dataset` of these rows, for a session from `connect({ jvm: "in-process" })`. */
  async jobj(options?: ActionOptions): Promise<JavaObject> {
    return this.backend.spark("jobj").jobj(this.table, actionControl(options, "jobj", this.table));
  }

  /** Keeps the rows once an action has computed them, for this object and all that is built on it. */
  cache(): this {
    return this.persist();
  }

  /** Like `cache`, at one of Spark's storage levels. */
  persist(level: StorageLevel = "MEMORY_AND_DISK"): this {
    this.backend.persist(this.table, p.oneOf(...STORAGE_LEVELS).parse(level, "persist's level"));
    return this;
  }

  /** Drops the rows that `cache` or `persist` has kept. */
  async unpersist(options?: ActionOptions): Promise<void> {
    await this.backend.unpersist(this.table, actionControl(options, "unpersist", this.table));
  }

  private async fetchRows(
    limit: number | undefined,
    owner: string,
    options: unknown,
    form = parseForm(optionsObject(options, owner), owner),
  ): Promise<{ schema: Schema; rows: AnyRow[] }> {
    const control = actionControl(options, owner, this.table);
    const result = { schema: [] as Schema, rows: [] as AnyRow[] };
    for await (const { schema, rows } of this.backend.read(this.table, control, limit)) {
      result.schema = withNamesApart(schema);
      const read = formedRowReader(rows, schema, form);
      for (let row = 0; row < rows.length && result.rows.length !== limit; row++) result.rows.push(read(row));
      if (result.rows.length === limit) break;
      const heap = getHeapStatistics();
      if (heap.used_heap_size > FULL_HEAP * heap.heap_size_limit)
        throw tooLarge(`Node's heap is nearly full after ${result.rows.length} rows`, "use collect()");
    }
    return result;
  }
}

/** A plain table: no time column, and no order but what its query gives it. */
export class DataFrame<Row = AnyRow> extends Dataset<Row> {
  toDF(): DataFrame<Row> {
    return this;
  }
}

/** In an object or an Arrow table, one of two columns of a name would hide the other. */
function withNamesApart(schema: Schema): Schema {
  return withoutClash(schema, "The query", "Name them apart with AS.");
}

async function* arrowBatches(results: AsyncIterable<ResultBatch>): AsyncGenerator<RecordBatch> {
  let arrowSchema: ArrowSchema | undefined;
  for await (const { schema, rows } of results)
    yield batchFromTable(rows, (arrowSchema ??= toArrowSchema(withNamesApart(schema))));
}

function tooLarge(problem: string, cure: string): SparkflintError {
  return new SparkflintError("TOO_LARGE", `${problem}. Read the rows with batches(), write them to files, or ${cure}.`);
}
