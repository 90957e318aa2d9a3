import type { Table as ArrowTable } from "apache-arrow";
import * as p from "../../engine/parameters/parameters.js";
import { prepareSource } from "../../engine/plan/source.js";
import { isA } from "../../engine/types/kinds.js";
import { TIME } from "../../engine/types/schema.js";
import type { Backend, DriverInfo } from "../backend/backend.js";
import { withSessionZone } from "../backend/session-zone.js";
import { DataFrame, Dataset } from "../series/dataset.js";
import { warnOfIgnored } from "../series/ignored-calls.js";
import { tableFromArrow } from "../input/from-arrow.js";
import { tableFromRows, withEvidentUnit } from "../input/from-rows.js";
import { keepingFineTimes } from "../input/text-times.js";
import { callNode, connectorNode, type TableNode } from "../backend/nodes.js";
import {
  type ActionOptions,
  actionControl,
  asTextOptions,
  type ClockOptions,
  type ColumnarFileOptions,
  type CsvOptions,
  type GeneratorOptions,
  type JsonOptions,
  optionsObject,
  type ReadStreamOptions,
  type SourceOptions,
  type SparkOptions,
  type TextFileOptions,
} from "../series/options.js";
import type { AnyRow, OneOrMany, StoredRow, Timed } from "../series/row-types.js";
import { Series } from "../series/series.js";
import type { CalendarOptions } from "../series/time-types.js";
import { operatorNamed } from "../../engine/operators/index.js";
import { computedOnce, eachColumn } from "../series/functions.js";
import { declareFunction } from "../../engine/sql/scalar-functions.js";
import { declareModule } from "../../udf/closures/function-modules.js";
import type { FunctionDefinition } from "../../udf/closures/library.js";
import { bundleModule } from "../../udf/closures/modules.js";
import { pack } from "../../udf/closures/pack.js";
import type { Jvm } from "../backend/jvm.js";
import type { CsvFacts } from "../../connectors/csv/plan.js";
import type { TextFacts } from "../../connectors/text/plan.js";
import * as readers from "../input/readers.js";
import { arrowTable } from "../input/arrow-table.js";
import { detectedFacts, forSparksReader, textSource } from "./text-source.js";
import { type ReadWarp10Options, withHiddenToken } from "../series/warp10.js";
import type { Arguments } from "../../engine/parameters/parameters.js";
import { planArguments, type SameNames } from "../series/arguments.js";
import type {
  FromChunksArguments,
  FromDFArguments,
  FromRowsArguments,
  OperatorArguments,
  RandomClockArguments,
  ReadArguments,
} from "../series/parameter-types.js";
import { readerOptions, splitSourceOptions } from "./source-options.js";
import type { SparkflintError } from "../../engine/errors.js";
import { Ending, ping } from "./health.js";
import { connectorNamed } from "../../connectors/index.js";
import { liveOptions, streamSource } from "./stream-source.js";

/** Where series come from. Get one from `connect()` or `local()`. */
export class Session implements AsyncDisposable {
  readonly #backend: Backend;

  static {
    warnOfIgnored(this, (session) => session.#backend.onWarning);
    for (const kind of [Series, DataFrame]) warnOfIgnored<Dataset>(kind, ({ backend }) => backend.onWarning);
  }
  readonly #driver: DriverInfo | undefined;
  readonly #ending: Ending;

  /** @internal */
  constructor(backend: Backend, driver?: DriverInfo) {
    this.#backend = backend;
    this.#driver = driver;
    this.#ending = new Ending(backend);
  }

  /** Set where this session started a driver. */
  get driver(): DriverInfo | undefined {
    return this.#driver;
  }

  /**
   * Reads Parquet files.
   *
   * `Row` declares the columns to TypeScript; it is not checked.
   */
  readParquet<Row = AnyRow>(paths: OneOrMany<string>, options?: ColumnarFileOptions): Series<Timed<Row>> {
    const { source, parsed } = readerOptions(readers.readParquet, this.zoned(options));
    return this.readFiles("readParquet", "parquet", paths, source, { mergeSchema: parsed.mergeSchema });
  }

  /** Reads ORC files. */
  readOrc<Row = AnyRow>(paths: OneOrMany<string>, options?: ColumnarFileOptions): Series<Timed<Row>> {
    const { source, parsed } = readerOptions(readers.readOrc, this.zoned(options));
    return this.readFiles("readOrc", "orc", paths, source, { mergeSchema: parsed.mergeSchema });
  }

  /** Reads Arrow IPC files and streams, also known as Feather. */
  readArrow<Row = AnyRow>(paths: OneOrMany<string>, options?: SourceOptions): Series<Timed<Row>> {
    const { source } = readerOptions(readers.readArrow, this.zoned(options));
    const table = arrowTable(this.#backend, paths);
    return this.seriesOf("readArrow", table, { ...source, findsTime: true });
  }

  /**
   * Delimited text as people save it, with its time column as time.
   *
   * What is ambiguous, and a cell that does not parse, are errors.
   */
  readCsv<Row = AnyRow>(paths: OneOrMany<string>, options?: CsvOptions): Series<Timed<Row>> {
    return this.seriesOf("readCsv", ...textSource(this.#backend, "readCsv", paths, this.zoned(options)));
  }

  /** What `readCsv` detects in these files. */
  async inspectCsv(paths: OneOrMany<string>, options?: CsvOptions): Promise<CsvFacts> {
    return detectedFacts(this.#backend, textSource(this.#backend, "readCsv", paths, this.zoned(options)));
  }

  /** The points of the Warp 10 series that match a selector, from begin up to but without end. */
  readWarp10<Row = { class: string; labels: Map<string, string> } & AnyRow>(
    options: ReadWarp10Options,
  ): Series<Timed<Row>> {
    const given = withHiddenToken(
      optionsObject(this.zoned(options), "readWarp10"),
      this.#backend.spark("readWarp10"),
      "readWarp10",
    );
    const args = planArguments(connectorNamed("readWarp10"), given);
    return this.seriesOf("readWarp10", connectorNode("readWarp10", args), {});
  }

  /** The rows that a column of chunks holds. */
  fromChunks<Row = AnyRow>(frame: DataFrame<unknown>, options?: FromChunksArguments): Series<Timed<Row>> {
    return this.seriesOf(
      "fromChunks",
      connectorNode("fromChunks", optionsObject(options, "fromChunks"), this.tableOf(frame, "fromChunks")),
      {},
    );
  }

  /** JSON Lines, or an array of objects, with its time column as time. */
  readJson<Row = AnyRow>(paths: OneOrMany<string>, options?: JsonOptions): Series<Timed<Row>> {
    const given = this.zoned(options);
    const ofSpark = forSparksReader(given);
    if (ofSpark) return this.readFiles("readJson", "json", paths, ...ofSpark);
    return this.seriesOf("readJson", ...textSource(this.#backend, "readJson", paths, given));
  }

  /** What `readJson` detects in these files. */
  async inspectJson(paths: OneOrMany<string>, options?: JsonOptions): Promise<TextFacts> {
    return detectedFacts(this.#backend, textSource(this.#backend, "readJson", paths, this.zoned(options)));
  }

  /** Reads any Spark data source, which gets the options that are not listed here. */
  read<Row = AnyRow>(
    format: string,
    options?: TextFileOptions & Pick<ReadArguments, "path"> & SparkOptions,
  ): Series<Timed<Row>> {
    const [source, { path, ...others }] = splitSourceOptions(this.zoned(options), "read");
    if (/^arrow$/i.test(format)) return this.readArrow(path as string, { ...source, ...others });
    return this.readFiles("read", p.text.parse(format, "read's format"), path, source, others);
  }

  /** A live series from any of Spark's streaming sources, which gets the options that are not listed here. */
  readStream<Row = AnyRow>(format: string, options: ReadStreamOptions): Series<Timed<Row>> {
    return this.seriesOf("readStream", ...streamSource(this.#backend, format, this.zoned(options)));
  }

  /** Copies objects into a series. */
  fromRows<Row = AnyRow>(
    rows: Iterable<object>,
    options: SourceOptions & Required<Pick<FromRowsArguments, "schema">>,
  ): Series<Timed<Row>>;
  /**
   * Copies objects into a series.
   *
   * Without `schema`, a number is a double, a bigint a long and a Date a timestamp.
   */
  fromRows<Row extends object, const TimeColumn extends string = "time">(
    rows: Iterable<Row>,
    options?: SourceOptions<TimeColumn>,
  ): Series<Timed<StoredRow<Row>, TimeColumn>>;
  fromRows(rows: Iterable<object>, options?: TextFileOptions): Series {
    const { source, parsed } = readerOptions(readers.fromRows, this.zoned(options));
    const timeColumn = namedTimeColumn(source);
    const table = tableFromRows(rows, parsed.schema, timeColumn);
    return this.seriesOf(
      "fromRows",
      ...keepingFineTimes(table, timeColumn, withEvidentUnit(table, timeColumn, source)),
    );
  }

  /** Copies an Arrow table into a series. Unsigned integers are widened. */
  fromArrow<Row = AnyRow>(table: ArrowTable, options?: SourceOptions): Series<Timed<Row>> {
    return this.seriesOf(
      "fromArrow",
      tableFromArrow(table),
      readerOptions(readers.fromArrow, this.zoned(options)).source,
    );
  }

  /** Makes a series of a DataFrame. */
  fromDF<Row, const TimeColumn extends string = "time">(
    frame: DataFrame<Row>,
    options?: SourceOptions<TimeColumn> & Pick<FromDFArguments, "lateness" | "maxAhead">,
  ): Series<Timed<Row, TimeColumn>> {
    const table = this.tableOf(frame, "fromDF");
    const { source } = readerOptions(readers.fromDF, this.zoned(options));
    return this.seriesOf("fromDF", table, { ...source, ...liveOptions(optionsObject(options, "fromDF")) });
  }

  /** A series of only `time`, with a tick at each step from begin to end. */
  clock(options: ClockOptions): Series<{ time: bigint }> {
    return this.generated("clock", options);
  }

  /** A series of only `time`, with random steps of up to the frequency. */
  randomClock(options: ClockOptions & Partial<Pick<RandomClockArguments, "seed">>): Series<{ time: bigint }> {
    return this.generated("randomClock", options, { seed: options?.seed ?? Date.now() });
  }

  /** A series of only `time`, with a tick at the given times of each chosen local day. */
  calendar(options: CalendarOptions): Series<{ time: bigint }> {
    return this.generated("calendar", options);
  }

  /** A random series for tests: at each tick some of the ids, with a double from each function. */
  generate<Column extends string = never>(
    options: GeneratorOptions<Column>,
  ): Series<Timed<{ id: number } & Record<Column, number | null>>> {
    return this.generated("generate", options);
  }

  /**
   * A query of Spark SQL. `params` fills `?` from a list, or `:name` from an object. A statement such as INSERT runs
   * once, at the first action.
   */
  sql<Row = AnyRow>(text: string, params: readonly unknown[] | Readonly<Record<string, unknown>> = []): DataFrame<Row> {
    this.#backend.spark("sql");
    if (!Array.isArray(params) && !p.isRecord(params))
      p.refuse(params, "sql's params", "a list for ? or an object for :name");
    const copy = (
      Array.isArray(params) ? copyOfParameter(params) : eachColumn(params, copyOfParameter)
    ) as typeof params;
    return new DataFrame(this.#backend, { kind: "sql", text: p.text.parse(text, "sql's text"), params: copy });
  }

  /** A table or a view of Spark's catalog. */
  table<Row = AnyRow>(name: string): DataFrame<Row> {
    this.#backend.spark("table");
    return new DataFrame(this.#backend, { kind: "table", name: p.text.parse(name, "table's name") });
  }

  /** Makes a function callable from this session's SQL. It runs in the workers, with what it uses as that is now. */
  async registerFunction(name: string, definition: FunctionDefinition, options?: ActionOptions): Promise<void> {
    const spark = this.#backend.spark("registerFunction");
    const declared = declareFunction(name, definition, (unit) => pack(definition[unit], `The function "${name}"`));
    await spark.register([declared], actionControl(options, "registerFunction"));
  }

  /** Registers each `defineFunction` that a module exports, bundled with its npm imports, and gives their names. */
  async registerModule(path: string | URL, options?: ActionOptions): Promise<string[]> {
    const spark = this.#backend.spark("registerModule");
    const { file, code } = bundleModule(path instanceof URL ? path : p.text.parse(path, "registerModule's path"));
    const declared = declareModule(file, code);
    await spark.register(declared, actionControl(options, "registerModule"));
    return declared.map(({ name }) => name);
  }

  /** Any class of the driver's JVM, for a session from `connect({ jvm: "in-process" })`. */
  get jvm(): Jvm {
    return this.#backend.spark("jvm").jvm();
  }

  /** Whether the session can run a query now. It answers within 10 seconds, however busy the cores are. */
  ping(options?: ActionOptions): Promise<boolean> {
    return ping(this.#backend, options);
  }

  /**
   * Resolves when the session has ended: to undefined after `close()`, else to the reason. Once it has been read, the
   * session watches its server, and keeps the process alive until it ends.
   */
  get closed(): Promise<SparkflintError | undefined> {
    return this.#ending.watch();
  }

  /** Ends the session, and the driver if it started one. Safe to call twice. */
  close(): Promise<void> {
    return this.#ending.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** The options of a reader, all of which take `timeZone`. */
  private zoned<Options>(options: Options): Options {
    return withSessionZone(this.#backend, readers.read, options);
  }

  private tableOf(frame: unknown, owner: string): TableNode {
    if (frame instanceof Dataset && frame.backend === this.#backend) return frame.table;
    throw p.invalid(`${owner} needs a DataFrame of this session. Get one from sql(), table() or toDF().`);
  }

  /** The compiler holds `options` to the operator's declaration. */
  private generated<Row, Name extends keyof OperatorArguments, Options>(
    operator: Name,
    options: Options & SameNames<Options, OperatorArguments[Name]>,
    more: Arguments = {},
  ): Series<Row> {
    const declaration = operatorNamed(operator);
    const given = withSessionZone(this.#backend, declaration, { ...optionsObject(options, operator), ...more });
    const args = planArguments(declaration, given);
    // With no inputs to wait for, all that can be wrong with it shows now.
    declaration.prepare(args)([]);
    return new Series(this.#backend, computedOnce(callNode(operator, args, [])));
  }

  private readFiles<Row>(
    owner: string,
    format: string,
    paths: unknown,
    source: Arguments,
    { schema, ...options }: Arguments,
  ): Series<Row> {
    const list: unknown[] = Array.isArray(paths) ? paths : paths === undefined ? [] : [paths];
    if (list.length === 0 && owner !== "read") p.refuse(paths, `${owner}'s paths`, "a path, a glob or a list of them");
    const isText = ["csv", "json"].includes(format.toLowerCase());
    const table: TableNode = {
      kind: "read",
      format,
      paths: list.map((path) => this.#backend.locate(p.text.parse(path, `${owner}'s path`))),
      options: asTextOptions(options, owner),
      schema: readers.read.parameters.schema.parse(schema, `${owner}'s schema`),
      textTime: isText ? { column: namedTimeColumn(source), hasFormat: source.dateFormat !== undefined } : undefined,
    };
    return this.seriesOf(owner, table, { ...source, findsTime: owner !== "read" });
  }

  private seriesOf<Row>(owner: string, table: TableNode, options: Arguments): Series<Row> {
    prepareSource(options, owner);
    return new Series(this.#backend, { kind: "source", table, options: structuredClone(options) });
  }
}

/** The query runs later, when the caller may have changed a list, a Date or bytes. */
function copyOfParameter(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyOfParameter);
  if (isA(value, "Date")) return new Date(value);
  return isA(value, "Uint8Array") ? new Uint8Array(value) : value;
}

function namedTimeColumn({ timeColumn }: Arguments): string {
  return typeof timeColumn === "string" ? timeColumn : TIME;
}
