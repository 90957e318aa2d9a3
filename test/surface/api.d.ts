import { Matrix } from 'ml-matrix';
import { RecordBatch } from 'apache-arrow';
import { Table as Table_2 } from 'apache-arrow';
import { Vector } from 'apache-arrow';
declare function accuracy(): Summarizer<Record<"mae" | "rmse" | "smape" | "mase", number | null>, "actual" | "forecast" | "scale">;
declare function acf<const X extends string>(column: X, lags: number): Summarizer<ByLag<`${X}_acf`>, X>;
export declare interface ActionOptions {
    readonly signal?: AbortSignal;
    readonly onProgress?: (progress: Progress) => void;
    readonly onWarning?: (warning: Warning) => void;
    readonly label?: string;
}
export declare interface AddColumnsOptions {
    readonly skipNulls?: boolean;
    readonly params?: SqlParameters;
    readonly [parameter: string]: unknown;
}
declare type Added<Row, Columns> = Flat<Without<Row, keyof Columns> & {
    -readonly [Name in keyof Columns]: Columns[Name] extends readonly [
        infer Ddl,
        unknown
    ] ? ValueOf<Ddl> | null : AnyRow[string];
}>;
declare interface AddGroupSummaryArguments {
    readonly summarizers: OneOrMany<AnySummarizer>;
    readonly key?: OneOrMany<string>;
}
declare interface AddTimePartsArguments {
    readonly parts: OneOrMany<"year" | "month" | "day" | "weekday" | "hour" | "minute" | "second">;
    readonly timeZone?: string;
}
declare function adf<const X extends string>(column: X, options?: Omit<AdfArguments, "column">): Summarizer<Test<`${X}_adf`, `${X}_adfLags`>, X>;
declare interface AdfArguments {
    readonly column: string;
    readonly trend?: "none" | "constant" | "linear" | "quadratic";
    readonly lags?: number;
}
declare type Aliased<Row, Alias> = [
    Alias
] extends [
    never
] ? Row : {
    [Name in ColumnOf<Row> as string extends Name ? string : `${Alias & string}_${Name}`]: Row[Name];
};
declare type AllNumbers<Given> = AllOf<Declared<Given, "numbers">>;
declare type AllOf<Union> = (Union extends unknown ? (member: Union) => void : never) extends (all: infer All) => void ? All : never;
declare type AllReads<Given> = Declared<Given, "reads"> & string;
declare type AllResults<Given> = AllOf<Declared<Given, "results">>;
declare type AnyFunction = (...args: never[]) => unknown;
export declare type AnyRow = Record<string, any>;
declare interface AnySummarizer<Reads extends string = string, Numbers = unknown> {
    readonly [types]: {
        results: unknown;
        reads: Reads;
        numbers: Numbers;
    };
}
declare type Apart<When extends AtCall, Names extends string, Cure> = {
    call: {
        names: {
            [Name in Names as `clash ${Name}`]: true;
        };
    };
}[When] extends {
    names: Record<`clash ${string}`, false>;
} ? unknown : {
    columnsOnBothSides: Names;
    cure: Cure;
};
declare function approxQuantile<const X extends string>(column: X, ps: OneOrMany<number>, options?: Omit<ApproxQuantileArguments, "column" | "ps">): Of<X, `${string}approxQuantile`>;
declare interface ApproxQuantileArguments {
    readonly column: string;
    readonly ps: OneOrMany<number>;
    readonly error?: number;
}
declare function arima<const X extends string = never>(order: Orders, options?: ArimaOptions<X>): Model<NoInfer<X>>;
declare interface ArimaArguments {
    readonly order: OneOrMany<number>;
    readonly seasonal?: OneOrMany<number>;
    readonly constant?: boolean;
    readonly xs?: OneOrMany<string>;
    readonly parameters?: Readonly<Record<string, number>>;
}
declare interface ArimaOptions<X extends string = string> extends Omit<ArimaArguments, "order"> {
    readonly seasonal?: Orders;
    readonly xs?: OneOrMany<X>;
}
declare function around(before: string, after: string): Window;
declare function around(before: string, after: string, options?: WindowOptions): Window;
declare interface AsKnownAtArguments {
    readonly column: string;
    readonly at: Instant;
    readonly key?: OneOrMany<string>;
    readonly timeZone?: string;
}
export declare interface AsKnownAtOptions<Key extends string = string> extends KeyOptions<Key>, Omit<AsKnownAtArguments, "column" | "at" | "key"> {
}
declare interface AsofJoinArguments {
    readonly direction?: "backward" | "forward" | "nearest" | ">=" | "<=" | "<" | ">";
    readonly strict?: boolean;
    readonly tolerance?: string | 0;
    readonly key?: OneOrMany<string>;
    readonly leftAlias?: string;
    readonly rightAlias?: string;
    readonly rightTime?: string;
    readonly skipNulls?: boolean;
    readonly offset?: string;
    readonly knownAt?: string;
}
export declare interface AsofOptions<RightTime = string> extends Omit<AsofJoinArguments, keyof JoinOptions | "rightTime"> {
    readonly rightTime?: RightTime;
}
declare type AtCall = "call";
declare function autoArima<const X extends string = never>(options?: AutoArimaOptions<X>): Model<NoInfer<X>>;
declare interface AutoArimaArguments {
    readonly d?: number;
    readonly D?: number;
    readonly xs?: OneOrMany<string>;
}
declare interface AutoArimaOptions<X extends string = string> extends AutoArimaArguments {
    readonly xs?: OneOrMany<X>;
}
declare function autoEts(options?: AutoEtsArguments): Model<never>;
declare interface AutoEtsArguments {
    readonly error?: "additive" | "multiplicative";
    readonly trend?: "none" | "additive" | "damped";
    readonly season?: "none" | "additive" | "multiplicative";
}
declare function average<Reads extends string = never>(models: readonly Model<Reads>[]): Model<NoInfer<Reads>>;
declare interface BacktestArguments {
    readonly column: string;
    readonly models: OneOrMany<Model>;
    readonly horizon: number;
    readonly level?: OneOrMany<number>;
    readonly fallback?: Model;
    readonly key?: OneOrMany<string>;
    readonly frequency?: string;
    readonly period?: number;
    readonly timeZone?: string;
    readonly holidays?: OneOrMany<string>;
    readonly onFailure?: "report" | "throw";
    readonly folds?: number;
    readonly step?: number;
}
export declare interface BacktestOptions<Key extends string = string, Level extends number = number, Column extends string = string> extends ForecastOptions<Key, Level, Column>, Pick<BacktestArguments, "folds" | "step"> {
}
declare type BacktestRow<Level extends number> = ForecastRow<Level> & {
    cutoff: bigint | null;
} & Doubles<"ahead" | "actual" | "scale">;
declare function beta<const Y extends string, const X extends string>(y: Y, x: X): OfPair<Y, X, "beta">;
declare interface BetweenArguments {
    readonly begin: Instant;
    readonly end: Instant;
    readonly timeZone?: string;
}
export declare type BetweenOptions = Omit<BetweenArguments, "begin" | "end">;
declare interface BetweenTimesArguments {
    readonly from: string;
    readonly to: string;
    readonly timeZone?: string;
    readonly weekdays?: OneOrMany<number>;
    readonly holidays?: OneOrMany<string>;
}
export declare type BetweenTimesOptions = Omit<BetweenTimesArguments, "from" | "to">;
declare function breuschGodfrey<const Y extends string, const X extends string = never>(y: Y, xs: OneOrMany<X>, options?: Pick<BreuschGodfreyArguments, "lags">): Summarizer<Test<`${Y}_breuschGodfrey`>, Y | X>;
declare interface BreuschGodfreyArguments {
    readonly y: string;
    readonly xs: OneOrMany<string>;
    readonly lags?: number;
}
declare function breuschPagan<const Y extends string, const X extends string>(y: Y, xs: OneOrMany<X>): Summarizer<Test<`${Y}_breuschPagan`>, Y | X>;
export declare const BRIDGE_JAR: string;
export declare function bridgeJar(line: SparkLine): string;
export declare function bundleFunctions(file: string): string;
export declare function bundleJob(file: string): string;
declare type ByLag<Name extends string> = Record<Name, (number | null)[] | null>;
declare interface CalendarArguments {
    readonly begin: Instant;
    readonly end: Instant;
    readonly at: OneOrMany<string>;
    readonly timeZone?: string;
    readonly weekdays?: OneOrMany<number>;
    readonly holidays?: OneOrMany<string>;
    readonly maxRows?: number;
}
export declare type CalendarOptions = CalendarArguments;
declare type Cast<Row, Types> = Flat<{
    [Name in keyof Row]: Name extends keyof Types ? ValueOf<Types[Name]> | Extract<Row[Name], null> : Row[Name];
}>;
export declare interface Catalog {
    readonly formatVersion: number;
    readonly operators: readonly CatalogEntry[];
    readonly summarizers: readonly CatalogSummarizer[];
    readonly models: readonly CatalogEntry[];
    readonly readers: readonly CatalogEntry[];
    readonly sourceParameters: readonly CatalogParameter[];
    readonly actions: readonly CatalogEntry[];
}
export declare const catalog: Catalog;
export declare interface CatalogEntry {
    readonly name: string;
    readonly description: string;
    readonly inputs: readonly string[];
    readonly parameters: readonly CatalogParameter[];
    readonly sql?: {
        readonly name: string;
        readonly positional: readonly string[];
        readonly named: readonly string[];
    };
    readonly streamLimit?: {
        readonly when?: string;
        readonly reason: string;
        readonly cure: string;
    };
}
export declare interface CatalogParameter {
    readonly name: string;
    readonly type: TypeName;
    readonly shape: Shape;
    readonly required: boolean;
    readonly default?: unknown;
    readonly choices?: readonly string[];
    readonly fields?: readonly CatalogParameter[];
    readonly doc: string;
}
export declare interface CatalogSummarizer extends CatalogEntry {
    readonly hasText: boolean;
}
export declare interface ChangeOptions<Key extends string = string> extends KeyOptions<Key>, Pick<DiffArguments, "n"> {
}
export declare interface Chunk<Row> {
    readonly schema: string;
    readonly length: number;
    rows(): Row[];
    table(): Table_2;
}
export declare interface ChunkOptions<Key extends string = string> extends KeyOptions<Key>, Omit<ToChunksArguments, "key"> {
}
declare interface ClockArguments {
    readonly frequency: string;
    readonly begin: Instant;
    readonly end: Instant;
    readonly offset?: string;
    readonly timeZone?: string;
    readonly endInclusive?: boolean;
    readonly maxRows?: number;
}
export declare type ClockOptions = ClockArguments;
export declare interface ColumnarFileOptions extends SourceOptions, Pick<ReadParquetArguments, "mergeSchema"> {
}
export declare interface ColumnInfo {
    readonly name: string;
    readonly type: string;
    readonly nullable: boolean;
}
declare type ColumnOf<Row> = keyof Row & string;
declare function compose<const Given extends readonly AnySummarizer[]>(...summarizers: Given): Numerical<AllResults<Given>, AllReads<Given>, AllNumbers<Given>>;
export declare type Computed<Argument> = readonly [
    type: string,
    compute: (argument: Argument) => unknown
];
declare type Conf = Readonly<Record<string, string | number | boolean>>;
export declare function connect(url: string, options?: RemoteOptions): Promise<Session>;
export declare function connect(options?: ConnectOptions): Promise<Session>;
export declare interface ConnectOptions extends LocalOptions {
    readonly conf?: Conf;
    readonly master?: string;
    readonly packages?: string | readonly string[];
    readonly sparkHome?: string;
    readonly logFile?: string;
    readonly jvm?: "in-process";
}
declare function correlation<const X extends string, const Y extends string = X>(columns: OneOrMany<X>, others?: OneOrMany<Y>): OfPair<X, Y, "correlation" | "correlationTStat">;
declare function count(column?: "time"): Summarizer<{
    count: bigint;
}, never>;
declare function count<const X extends string>(column: X): OfAny<X, "count", bigint>;
declare function countDistinct<const X extends string>(column: X): OfAny<X, "countDistinct", bigint>;
declare function covariance<const X extends string, const Y extends string>(x: X, y: Y, options?: Omit<CovarianceArguments, "x" | "y">): OfPair<X, Y, "covariance">;
declare interface CovarianceArguments {
    readonly x: string;
    readonly y: string;
    readonly ddof?: number;
}
export declare interface CrossSectionOptions<Key extends string = string> extends Pick<RankArguments, "key"> {
    readonly key?: OneOrMany<Key>;
}
export declare function csvCell(text: string, escapes?: boolean): string;
export declare interface CsvFacts extends TextFacts {
    readonly delimiter: string;
    readonly decimal: Decimal;
    readonly headerLine: number | undefined;
}
export declare function csvHeading(name: string, escapes?: boolean): string;
export declare interface CsvOptions extends SourceOptions, Omit<ReadCsvArguments, "paths"> {
}
export declare class DataFrame<Row = AnyRow> extends Dataset<Row> {
    toDF(): DataFrame<Row>;
}
export declare abstract class Dataset<Row = AnyRow> {
    collect(options?: ActionOptions & {
        readonly maxBytes?: number;
    }): Promise<Table_2>;
    batches(options?: ActionOptions): AsyncGenerator<RecordBatch, void, undefined>;
    toArray<Times extends TimeForm = "bigint", Longs extends LongForm = "bigint">(options: ActionOptions & RowForm<Times, Longs>): Promise<Formed<Row, Times, Longs>[]>;
    toArray(options?: ActionOptions): Promise<Row[]>;
    rows<Times extends TimeForm = "bigint", Longs extends LongForm = "bigint">(options: ActionOptions & RowForm<Times, Longs>): AsyncGenerator<Formed<Row, Times, Longs>, void, undefined>;
    rows(options?: ActionOptions): AsyncGenerator<Row, void, undefined>;
    first<Times extends TimeForm = "bigint", Longs extends LongForm = "bigint">(options: ActionOptions & RowForm<Times, Longs>): Promise<Formed<Row, Times, Longs> | undefined>;
    first(options?: ActionOptions): Promise<Row | undefined>;
    count(options?: ActionOptions): Promise<number>;
    schema(options?: ActionOptions): Promise<ColumnInfo[]>;
    show(options?: ActionOptions): Promise<void>;
    show(n?: number, options?: ActionOptions): Promise<void>;
    format(given?: number, options?: ActionOptions): Promise<string>;
    explain(options?: ExplainOptions): Promise<string>;
    writeParquet(path: string, options?: WriteOptions & Omit<WriteParquetArguments, "path">): Promise<Written>;
    writeCsv(path: string, options?: WriteOptions & Omit<WriteCsvArguments, "path">): Promise<Written>;
    writeWarp10(options: WriteWarp10Options): Promise<{
        points: number;
    }>;
    write(format: FileFormat, options: WriteOptions & Omit<WriteArguments, "format"> & {
        readonly path: string;
    }): Promise<Written>;
    write(format: string, options?: WriteOptions & Omit<WriteArguments, "format">): Promise<void>;
    writeStream(format: string, options: WriteStreamOptions): Promise<StreamingQuery>;
    saveAsTable(name: string, options?: WriteOptions & Omit<SaveAsTableArguments, "name">): Promise<void>;
    createTempView(name: string, options?: ActionOptions & {
        readonly replace?: boolean;
    }): Promise<void>;
    jobj(options?: ActionOptions): Promise<JavaObject>;
    cache(): this;
    persist(level?: StorageLevel): this;
    unpersist(options?: ActionOptions): Promise<void>;
}
declare type Decimal = "." | ",";
declare type Declared<Given, Part extends "results" | "reads" | "numbers"> = Members<Given> extends infer One ? (One extends AnySummarizer ? One[typeof types][Part] : never) : never;
declare interface DecomposeArguments {
    readonly column: string;
    readonly seasonalWindow?: number;
    readonly trendWindow?: number;
    readonly robust?: boolean;
    readonly key?: OneOrMany<string>;
    readonly frequency?: string;
    readonly period?: number;
    readonly timeZone?: string;
    readonly holidays?: OneOrMany<string>;
    readonly onFailure?: "report" | "throw";
}
export declare interface DecomposeOptions<Key extends string = string> extends Omit<DecomposeArguments, Positional> {
    readonly key?: OneOrMany<Key>;
}
export declare function defineFunction<const Definition extends FunctionDefinition & {
    readonly name?: string;
}>(definition: Definition): Definition;
export declare function defineSummarizer<State, const Column extends string, const Types extends Record<string, string>, Result = unknown>(definition: SummarizerDefinition<State, Column, Types, Result> & FittingResult<Types, Result>): Summarizer<Returned<Types>, Column>;
declare interface DefineSummarizerArguments {
    readonly columns: OneOrMany<string>;
    readonly returns: Readonly<Record<string, string>>;
    readonly init: AnyFunction;
    readonly add: AnyFunction;
    readonly merge: AnyFunction;
    readonly result: AnyFunction;
    readonly updates?: "inPlace" | "returned";
    readonly stateName?: string;
}
export declare function diagnose({ remote, master, }?: {
    remote?: string;
    master?: string;
}): AsyncGenerator<Finding>;
declare interface DiffArguments {
    readonly columns: OneOrMany<string>;
    readonly n?: number;
    readonly key?: OneOrMany<string>;
}
declare function dotProduct<const X extends string, const Y extends string>(x: X, y: Y): OfPair<X, Y, "dotProduct">;
declare type Doubles<Name extends string> = Record<Name, number | null>;
declare function drift(options?: Record<string, never>): Model<never>;
export declare interface DriverInfo {
    readonly url: string;
    readonly uiUrl: string | undefined;
    readonly logFile: string;
    readonly pid: number;
}
declare interface DropDuplicatesArguments {
    readonly key?: OneOrMany<string>;
    readonly keep?: "first" | "last";
}
export declare interface DropDuplicatesOptions<Key extends string = string> extends KeyOptions<Key>, Omit<DropDuplicatesArguments, "key"> {
}
declare function durbinWatson<const X extends string>(column: X): Summarizer<Record<`${X}_durbinWatson`, number | null>, X>;
declare function emaHalfLife<const X extends string>(column: X, halfLife: string, options?: EmaOptions): Of<X, "ema">;
declare interface EmaHalfLifeArguments {
    readonly column: string;
    readonly halfLife: string;
    readonly interpolation?: "previous" | "current" | "linear";
    readonly convention?: "core" | "convolution" | "legacy";
}
declare type EmaOptions = Omit<EmaHalfLifeArguments, "column" | "halfLife">;
declare const ERROR_CODES: readonly [
    "INVALID_ARGUMENT",
    "INVALID_DURATION",
    "UNKNOWN_COLUMN",
    "NAME_CLASH",
    "TYPE_MISMATCH",
    "INVALID_TIME",
    "TIME_UNIT_REQUIRED",
    "INVALID_VALUE",
    "INPUT_CHANGED",
    "TOO_LARGE",
    "CANNOT_TRAVEL",
    "FUNCTION_FAILED",
    "MODEL_FAILED",
    "NEEDS_SPARK",
    "JAVA_NOT_FOUND",
    "JAVA_VERSION",
    "SPARK_NOT_FOUND",
    "DRIVER_FAILED",
    "NODE_NOT_FOUND",
    "WORKER_FAILED",
    "VERSION_MISMATCH",
    "UNREACHABLE",
    "UNAUTHENTICATED",
    "SESSION_CLOSED",
    "FILE_NOT_FOUND",
    "ALREADY_EXISTS",
    "WARP10_FAILED",
    "SPARK_ERROR"
];
export declare type ErrorCode = (typeof ERROR_CODES)[number];
declare interface ErrorDetails {
    readonly cause?: unknown;
    readonly errorClass?: string | undefined;
    readonly sqlState?: string | undefined;
}
declare function ets(options?: EtsArguments): Model<never>;
declare interface EtsArguments {
    readonly error?: "additive" | "multiplicative";
    readonly trend?: "none" | "additive" | "damped";
    readonly season?: "none" | "additive" | "multiplicative";
    readonly parameters?: Readonly<Record<string, number>>;
}
declare function ewma<const X extends string>(column: X, options?: EwmaOptions): Of<X, "ewma">;
declare interface EwmaArguments {
    readonly column: string;
    readonly alpha?: number;
    readonly durationPerPeriod?: string;
    readonly convention?: "legacy" | "core";
}
declare type EwmaOptions = Omit<EwmaArguments, "column">;
export declare interface ExplainOptions extends ActionOptions {
    readonly analyze?: boolean;
}
declare function exponentialSmoothing<const X extends string>(column: X, options?: Omit<ExponentialSmoothingArguments, "column">): Of<X, "ema">;
declare interface ExponentialSmoothingArguments {
    readonly column: string;
    readonly alpha?: number;
    readonly primingPeriods?: number;
    readonly period?: string;
    readonly interpolation?: "previous" | "current" | "linear";
    readonly convention?: "core" | "convolution" | "legacy";
}
declare const FILE_FORMATS: readonly [
    "parquet",
    "orc",
    "csv",
    "json",
    "text",
    "avro",
    "xml"
];
declare type FileFormat = (typeof FILE_FORMATS)[number];
declare interface FillArguments {
    readonly columns: OneOrMany<string>;
    readonly method: "forward" | "backward" | "linear" | "nearest" | "value" | "spline";
    readonly value?: unknown;
    readonly maxGap?: string | 0;
    readonly key?: OneOrMany<string>;
}
declare type Filled<Row, Column, Method> = Flat<{
    [Name in keyof Row]: Name extends Column ? Method extends "linear" ? number | null : Method extends "value" ? NonNullable<Row[Name]> : Row[Name] | null : Row[Name];
}>;
export declare interface FillOptions<Key extends string = string> extends KeyOptions<Key>, Omit<FillArguments, "columns" | "key"> {
}
export declare interface Finding {
    readonly subject: string;
    readonly isFine: boolean;
    readonly detail: string;
}
export declare interface FiredRule {
    readonly name: string;
    readonly found: string;
}
declare function first<const X extends string>(column: X): OfAny<X, "first", Like<X>>;
declare interface FitArguments {
    readonly column: string;
    readonly models: OneOrMany<Model>;
    readonly key?: OneOrMany<string>;
    readonly frequency?: string;
    readonly period?: number;
    readonly timeZone?: string;
    readonly holidays?: OneOrMany<string>;
    readonly onFailure?: "report" | "throw";
}
export declare interface FitOptions<Key extends string = string> extends Omit<FitArguments, Positional> {
    readonly key?: OneOrMany<Key>;
}
declare type FitRow = ModelRow & {
    form: string | null;
    samples: bigint | null;
    missing: bigint | null;
    parameters: Map<string, number> | null;
} & Doubles<"sigma2" | "logLikelihood" | "akaikeIC" | "correctedAkaikeIC" | "bayesIC">;
declare type FittingColumns<Columns> = WrongResults<{
    [Name in keyof Columns]: Columns[Name] extends readonly [
        infer Ddl,
        (...given: never[]) => infer Result
    ] ? Misfit<Name, Ddl, Result> : never;
}[keyof Columns]>;
declare type FittingLists<Columns> = WrongResults<{
    [Name in keyof Columns]: Columns[Name] extends readonly [
        infer Ddl,
        (...given: never[]) => Iterable<infer Result>
    ] ? Misfit<Name, Ddl, Result> : never;
}[keyof Columns]>;
declare type FittingResult<Returns, Result> = WrongResults<{
    [Name in keyof Returns]: [
        OneName<keyof Returns>
    ] extends [
        never
    ] ? Name extends keyof NonNullable<Result> ? Misfit<Name, Returns[Name], NonNullable<Result>[Name]> : never : Misfit<Name, Returns[Name], Result>;
}[keyof Returns]>;
declare type Flat<Row> = {
    [Name in keyof Row]: Row[Name];
} & {};
declare interface ForecastArguments {
    readonly column: string;
    readonly models: OneOrMany<Model>;
    readonly horizon: number;
    readonly level?: OneOrMany<number>;
    readonly fallback?: Model;
    readonly key?: OneOrMany<string>;
    readonly frequency?: string;
    readonly period?: number;
    readonly timeZone?: string;
    readonly holidays?: OneOrMany<string>;
    readonly onFailure?: "report" | "throw";
}
export declare interface ForecastOptions<Key extends string = string, Level extends number = number, Column extends string = string> extends Omit<ForecastArguments, Positional> {
    readonly key?: OneOrMany<Key>;
    readonly level?: OneOrMany<Level>;
    readonly fallback?: Model<Column>;
}
declare type ForecastRow<Level extends number> = ModelRow & Doubles<"forecast" | "sigma" | `lower${Level}` | `upper${Level}`>;
export declare function formatTime(nanos: bigint): string;
declare type Formed<Row, Times extends TimeForm, Longs extends LongForm> = [
    Times | Longs
] extends [
    "bigint"
] ? Row : {
    [Name in keyof Row]: FormedValue<Row[Name], Name extends "time" ? TimeValues[Times] : LongValues[Longs], Times, Longs>;
};
declare type FormedValue<Value, OfBigint, Times extends TimeForm, Longs extends LongForm> = unknown extends Value ? Value : Value extends bigint ? OfBigint : Value extends Uint8Array | Date | string | number | boolean | null | undefined ? Value : Value extends ReadonlyMap<infer Key, infer Member> ? Map<FormedValue<Key, OfBigint, Times, Longs>, FormedValue<Member, OfBigint, Times, Longs>> : Formed<Value, Times, Longs>;
declare interface FromChunksArguments {
    readonly column?: string;
    readonly schema?: string;
}
declare interface FromDFArguments extends SourceArguments {
    readonly lateness?: string | 0;
    readonly maxAhead?: string | 0;
}
export declare function fromModule<Module = AnyRow>(path: string | URL): Module;
declare interface FromRowsArguments extends SourceArguments {
    readonly schema?: string;
}
export declare type FunctionDefinition = (Signature & {
    readonly row: (...values: any[]) => unknown;
    readonly batch?: never;
}) | (Signature & {
    readonly batch: (...columns: Vector[]) => Iterable<unknown>;
    readonly row?: never;
});
declare abstract class FunctionMethods<Row> extends RowMethods<Row> {
    keepRows(test: (row: Row) => boolean | null): Series<Row>;
    deleteRows(test: (row: Row) => boolean | null): Series<Row>;
    addColumns<const Columns extends Record<string, Computed<Row> | string>>(columns: Columns & FittingColumns<Columns>, options?: AddColumnsOptions | readonly unknown[]): Series<Added<Row, Columns>>;
    addColumnsForCycle<const Columns extends Record<string, Computed<Row[]>>>(columns: Columns & FittingLists<Columns>, options?: KeyOptions<ColumnOf<Row>>): Series<Added<Row, Columns>>;
    setTime(timeOf: ColumnOf<Row> | ((row: Row) => bigint | Date)): Series<Row>;
    mapBatches<Result = AnyRow>(map: (batch: RecordBatch) => ReturnedColumns, options: MapOptions): Series<Timed<Result>>;
    mapSeries<Result = AnyRow>(map: (table: Table_2) => ReturnedColumns, options: MapOptions & KeyOptions<ColumnOf<Row>>): Series<Timed<Result>>;
    filter(condition: string, params?: SqlParameters): Series<Row>;
}
declare function futureAbsoluteTime(duration: string): Window;
declare function futureAbsoluteTime(duration: string, options?: WindowOptions): Window;
declare interface FutureLeftJoinArguments {
    readonly tolerance?: string | 0;
    readonly key?: OneOrMany<string>;
    readonly leftAlias?: string;
    readonly rightAlias?: string;
    readonly strictLookahead?: boolean;
}
declare function futureRows(n: number): Window;
declare function garch(options?: GarchArguments): Model<never>;
declare interface GarchArguments {
    readonly ar?: number;
    readonly parameters?: Readonly<Record<string, number>>;
}
declare interface GenerateArguments {
    readonly frequency: string;
    readonly begin: Instant;
    readonly end: Instant;
    readonly offset?: string;
    readonly timeZone?: string;
    readonly endInclusive?: boolean;
    readonly maxRows?: number;
    readonly seed: number;
    readonly uniform?: boolean;
    readonly ids?: OneOrMany<number>;
    readonly ratioOfCycleSize?: number;
    readonly columns?: Readonly<Record<string, AnyFunction>>;
}
export declare interface GeneratorOptions<Column extends string = string> extends Omit<GenerateArguments, "columns"> {
    readonly columns?: Readonly<Record<Column, (time: bigint, id: number, random: () => number) => number | null>>;
}
declare function geometricMean<const X extends string>(column: X): Of<X, "geometricMean">;
declare interface GroupByIntervalArguments {
    readonly key?: OneOrMany<string>;
    readonly inclusion?: "begin" | "end";
    readonly rounding?: "begin" | "end";
}
declare type Grouped<Row, Key, Results> = Flat<{
    time: bigint;
} & Only<Row, Key> & Results>;
export declare interface GroupSummaryOptions<Key extends string = string> extends Pick<AddGroupSummaryArguments, "key"> {
    readonly key?: OneOrMany<Key>;
}
declare type IfAny<Names, Refusal> = {
    [refused: number]: Refusal;
    passes: unknown;
}[[
    Names
] extends [
    never
] ? "passes" : AnyRow[string]];
export declare type Instant = string | Date | bigint;
declare interface IntegrateArguments {
    readonly frequency: string;
    readonly column: string;
    readonly method?: "forward" | "linear";
    readonly key?: OneOrMany<string>;
    readonly timeZone?: string;
    readonly offset?: string;
    readonly weekStart?: number;
    readonly align?: "clock" | "elapsed";
    readonly maxRows?: number;
}
declare type Integrated<Row, Key, Column extends string> = Grouped<Row, Key, Record<`${Column}_integral` | `${Column}_twap`, number | null>>;
export declare interface IntegrateOptions<Key extends string = string> extends KeyOptions<Key>, Omit<IntegrateArguments, "frequency" | "column" | "key"> {
}
export declare interface IntervalOptions<Key extends string = string> extends KeyOptions<Key>, Omit<GroupByIntervalArguments, "key"> {
}
export declare type JavaObject = any;
declare type JoinApart<When extends AtCall, Left, Right, Key, LeftAlias, RightAlias, Added = never> = Apart<When, Extract<SureValues<Left, Key, LeftAlias>, SureValues<Right, Key, RightAlias>> | Extract<SureName<Added>, SureValues<Left, Key, LeftAlias> | SureValues<Right, Key, RightAlias> | SureName<Key> | "time">, "Set leftAlias or rightAlias, or list them in key">;
declare type Joined<Left, Right, Key, LeftAlias, RightAlias, RightTime extends string = never> = Flat<Only<Left, Key | "time"> & Aliased<Without<Left, Key | "time">, LeftAlias> & OrNull<Aliased<Without<Right, Key | "time">, RightAlias>> & Record<RightTime, bigint | null>>;
declare abstract class JoinMethods<Row> extends SeriesBase<Row> {
    leftJoin<Right, const Key extends ColumnOf<Row> & ColumnOf<Right> = never, const L extends string = never, const R extends string = never, When extends AtCall = AtCall>(right: Series<Right> & JoinApart<When, Row, Right, Key, L, R>, options?: JoinOptions<Key, L, R>): Series<Joined<Row, Right, Key, L, R>>;
    futureLeftJoin<Right, const Key extends ColumnOf<Row> & ColumnOf<Right> = never, const L extends string = never, const R extends string = never, When extends AtCall = AtCall>(right: Series<Right> & JoinApart<When, Row, Right, Key, L, R>, options?: JoinOptions<Key, L, R> & Omit<FutureLeftJoinArguments, keyof JoinOptions>): Series<Joined<Row, Right, Key, L, R>>;
    asofJoin<Right, const Key extends ColumnOf<Row> & ColumnOf<Right> = never, const L extends string = never, const R extends string = never, const RightTime extends string = never, When extends AtCall = AtCall>(right: Series<Right> & JoinApart<When, Row, Right, Key, L, R, RightTime>, options?: JoinOptions<Key, L, R> & AsofOptions<RightTime>): Series<Joined<Row, Right, Key, L, R, RightTime>>;
    windowJoin<Right, const Given extends SummarizersOf<Right>, When extends AtCall = AtCall>(right: Series<Right> & SummaryApart<When, Row, ResultsOf<Right, Given>>, window: Window, summarizers: Given, options?: KeyOptions<ColumnOf<Row> & ColumnOf<Right>> & KnownAtOptions<ColumnOf<Right>>): Series<Flat<Row & ResultsOf<Right, Given>>>;
    overlapJoin<Right, const Key extends ColumnOf<Row> & ColumnOf<Right> = never, const L extends string = never, const R extends string = never, const How extends "left" | "inner" = "left", const RightTime extends string = never, const Overlap extends string = never, When extends AtCall = AtCall>(right: Series<Right> & JoinApart<When, Row, Right, Key, L, R, RightTime> & JoinApart<When, Row, Right, Key, L, R, Overlap>, options?: Omit<JoinOptions<Key, L, R>, "tolerance"> & OverlapOptions<ColumnOf<Row>, ColumnOf<Right>, How, RightTime, Overlap>): Series<Overlapped<Row, Right, Key, L, R, How, Record<RightTime, bigint | null> & Record<Overlap, number | null>>>;
    lookup<Table, const Key extends ColumnOf<Row> & ColumnOf<Table> = never, const Alias extends string = never, When extends AtCall = AtCall>(table: DataFrame<Table> & LookupApart<When, Row, Table, Key, Alias>, options?: LookupOptions<Key, Alias>): Series<LookedUp<Row, Table, Key, Alias>>;
    lookup<Entry extends object, const Key extends ColumnOf<Row> & ColumnOf<Entry> = never, const Alias extends string = never, When extends AtCall = AtCall>(table: Iterable<Entry> & LookupApart<When, Row, Entry, Key, Alias>, options?: LookupOptions<Key, Alias>): Series<LookedUp<Row, StoredRow<Entry>, Key, Alias>>;
    merge(other: Series<NoInfer<Row>>): Series<Row>;
    merge(...others: Series<NoInfer<Row>>[]): Series<Row>;
    asKnownAt(column: ColumnOf<Row>, at: Instant, options?: AsKnownAtOptions<ColumnOf<Row>>): Series<Row>;
}
export declare interface JoinOptions<Key extends string = string, LeftAlias = string, RightAlias = string> extends KeyOptions<Key>, Omit<LeftJoinArguments, "key" | "leftAlias" | "rightAlias"> {
    readonly tolerance?: LeftJoinArguments["tolerance"];
    readonly leftAlias?: LeftAlias;
    readonly rightAlias?: RightAlias;
}
export declare interface JsonOptions extends SourceOptions, Omit<ReadJsonArguments, "paths"> {
}
export declare class Jvm {
    readonly java: JavaObject;
    get session(): JavaObject;
    import(className: string): JavaObject;
    invokeNew(className: string, ...args: unknown[]): JavaObject;
    invokeStatic(className: string, method: string, ...args: unknown[]): JavaObject;
    invoke(target: unknown, method: string, ...args: unknown[]): JavaObject;
}
export declare interface KeyOptions<Key extends string = string> {
    readonly key?: OneOrMany<Key>;
}
declare type Known<Row, Column> = Flat<{
    [Name in keyof Row]: Name extends Column ? NonNullable<Row[Name]> : Row[Name];
}>;
export declare interface KnownAtOptions<Column extends string = string> extends Pick<WindowJoinArguments, "knownAt"> {
    readonly knownAt?: Column;
}
declare function kpss<const X extends string>(column: X, options?: Omit<KpssArguments, "column">): Summarizer<Test<`${X}_kpss`, `${X}_kpssLags`>, X>;
declare interface KpssArguments {
    readonly column: string;
    readonly trend?: "constant" | "linear";
    readonly lags?: number;
}
declare function kurtosis<const X extends string>(column: X): Of<X, "kurtosis">;
declare type Lagged<Row, Column extends keyof Row & string, N extends number> = Flat<Row & Record<`${N}` extends `-${infer Ahead}` ? `${Column}_lead${Ahead}` : `${Column}_lag${N}`, Row[Column] | null>>;
declare type LaggedByEach<Row, Column extends keyof Row & string, N extends number> = Flat<Row & {
    [Name in Column as LagName<Name, N>]: Row[Name] | null;
}>;
declare type LagName<Column extends string, N extends number> = N extends unknown ? `${N}` extends `-${infer Ahead}` ? `${Column}_lead${Ahead}` : `${Column}_lag${N}` : never;
declare function last<const X extends string>(column: X): OfAny<X, "last", Like<X>>;
declare interface LeftJoinArguments {
    readonly tolerance?: string | 0;
    readonly key?: OneOrMany<string>;
    readonly leftAlias?: string;
    readonly rightAlias?: string;
}
declare interface Like<Column> {
    readonly likeColumn: Column;
}
export declare function linearRegression(data: Dataset<unknown>, options: RegressionOptions): Promise<LinearRegressionModel>;
declare interface LinearRegressionArguments {
    readonly label: string;
    readonly features: OneOrMany<string>;
    readonly weight?: string;
    readonly intercept?: boolean;
}
export declare class LinearRegressionModel {
    getN(): number;
    getK(): number;
    estimateRegressionParameters(): number[];
    estimateRegressionParametersVariance(): number[][];
    estimateErrorVariance(): number;
    estimateRegressionStandardError(): number;
    estimateRegressionParametersStandardErrors(): number[];
    calculateRegressionParametersTStat(): number[];
    calculateRegressionParametersPValue(): number[];
    calculateSumOfSquaredResidue(): number;
    calculateCenteredTSS(): number;
    calculateUncenteredTSS(): number;
    calculateRSquared(): number;
    estimateLogLikelihood(): number;
    estimateAkaikeInformationCriterion(): number;
    calculateAkaikeInformationCriterion(): number;
    estimateBayesianInformationCriterion(): number;
    calculateBayesianInformationCriterion(): number;
    calculateGramianMatrix(): number[][];
    calculateEigenvaluesOfGramianMatrix(): number[];
    calculateHC0(): number[][];
    calculateHC1(): number[][];
    calculateStandardErrorsOfHC0(): number[];
    calculateStandardErrorsOfHC1(): number[];
    calculateMeanOfY(): number;
    calculateWeightedMeanOfY(): number;
    calculateMeanOfX(): number[];
    estimateRegressandVariance(): number;
    predict(features: readonly number[]): number;
    predict(features: readonly (readonly number[])[]): number[];
    summary(): string;
}
declare function ljungBox<const X extends string>(column: X, lags: number, options?: Pick<LjungBoxArguments, "ddof">): Summarizer<Test<`${X}_ljungBox`>, X>;
declare interface LjungBoxArguments {
    readonly column: string;
    readonly lags: number;
    readonly ddof?: number;
}
export declare function local(options?: LocalOptions & {
    readonly threads?: number;
}): Session;
export declare interface LocalOptions {
    readonly onWarning?: (warning: Warning) => void;
    readonly timeZone?: string;
}
export declare type LongForm = "bigint" | "number";
declare interface LongValues {
    bigint: bigint;
    number: number;
}
declare type LookedUp<Row, Table, Key, Alias> = Flat<Row & OrNull<Prefixed<Without<Table, Key>, Alias>>>;
declare type LookupApart<When extends AtCall, Row, Table, Key, Alias> = Apart<When, Extract<SureColumns<Row>, SureAliased<Exclude<SureColumns<Table>, Key>, Alias>>, "Set rightAlias, or list them in key">;
export declare interface LookupOptions<Key extends string = string, RightAlias = string> extends KeyOptions<Key> {
    readonly key?: OneOrMany<Key>;
    readonly rightAlias?: RightAlias;
}
declare interface MapBatchesArguments {
    readonly function: AnyFunction;
    readonly schema: string;
}
export declare type MapOptions = Omit<MapBatchesArguments, "function">;
declare function max<const X extends string>(column: X): OfAny<X, "max", Like<X>>;
declare function maxDrawdown<const X extends string>(column: X): Of<X, "maxDrawdown">;
declare function mean<const X extends string>(column: X): Of<X, "mean">;
declare function median<const X extends string>(column: X): Of<X, "median">;
declare type Members<Given> = Given extends readonly (infer Member)[] ? Member : Given;
export declare type MessagePart = string | OptionMention;
declare function min<const X extends string>(column: X): OfAny<X, "min", Like<X>>;
declare type Misfit<Name, Ddl, Result> = Overlaps<Exclude<Result, void>, Taken<Ddl>> extends true ? never : Name;
export declare class Model<Reads extends string = string> {
    readonly [reads]: Reads;
    as(name: string): Model<Reads>;
}
declare abstract class ModelMethods<Row> extends FunctionMethods<Row> {
    forecast<const Key extends ColumnOf<Row> = never, const Level extends number = 80 | 95>(column: ColumnOf<Row>, models: OneOrMany<Model<ColumnOf<Row>>>, options: ForecastOptions<Key, Level, ColumnOf<Row>>): Series<Grouped<Row, Key, ForecastRow<Level>>>;
    backtest<const Key extends ColumnOf<Row> = never, const Level extends number = 80 | 95>(column: ColumnOf<Row>, models: OneOrMany<Model<ColumnOf<Row>>>, options: BacktestOptions<Key, Level, ColumnOf<Row>>): Series<Grouped<Row, Key, BacktestRow<Level>>>;
    fit<const Key extends ColumnOf<Row> = never>(column: ColumnOf<Row>, models: OneOrMany<Model<ColumnOf<Row>>>, options?: FitOptions<Key>): Series<Grouped<Row, Key, FitRow>>;
    addFitted<const Column extends ColumnOf<Row>>(column: Column, model: Model<ColumnOf<Row>>, options?: FitOptions<ColumnOf<Row>>): Series<Flat<Row & StepResults<Column, "fitted" | "residual" | "sigma">>>;
    decompose<const Column extends ColumnOf<Row>>(column: Column, options?: DecomposeOptions<ColumnOf<Row>>): Series<Flat<Row & StepResults<Column, "trend" | "seasonal" | "remainder">>>;
}
declare type ModelRow = {
    model: string;
    status: ModelStatus;
    message: string | null;
};
export declare namespace models {
    export { naive, seasonalNaive, drift, theta, ets, autoEts, arima, autoArima, garch, average, ArimaOptions, AutoArimaOptions };
}
export declare type ModelStatus = "ok" | "constant" | "notConverged" | "fallback" | "duplicateTimes" | "irregular" | "invalidValues" | "tooShort" | "failed";
declare function naive(options?: Record<string, never>): Model<never>;
declare type Named<Plain, Name extends string> = Record<Name, Plain[keyof Plain]>;
declare type NeedsNumbers<Column> = {
    readonly [Name in OneName<Column>]?: "must hold numbers";
};
export declare function needsSpark(expression: string): string | undefined;
declare function nthCentralMoment<const X extends string, const K extends number>(column: X, k: K): Of<X, `${K}thCentralMoment`>;
declare function nthMoment<const X extends string, const K extends number>(column: X, k: K): Of<X, `${K}thMoment`>;
declare type NumbersIn<Row> = IfAny<OtherThanNumbers<Row>, object & {
    readonly [Name in OtherThanNumbers<Row>]?: "holds no numbers";
}>;
declare type Numeric = number | bigint | `${number}`;
declare type Numerical<Results, Reads extends string, Notes> = Summarizer<Results, Reads, Results, Notes>;
declare type Of<X extends string, Suffix extends string> = Numerical<Record<`${X}_${Suffix}`, number | null>, X, NeedsNumbers<X>>;
declare type OfAny<X extends string, Suffix extends string, Value> = Summarizer<Record<`${X}_${Suffix}`, Value>, X>;
declare type OfPair<X extends string, Y extends string, Suffix extends string> = OfTwo<Record<`${X}_${Y}_${Suffix}`, number | null>, X, Y>;
declare type OfTwo<Results, X extends string, Y extends string> = Numerical<Results, X | Y, NeedsNumbers<X> & NeedsNumbers<Y>>;
declare type OfWeighted<X extends string, Y extends string, W extends string, Suffix extends string> = Numerical<Record<`${X}_${Y}_${W}_${Suffix}`, number | null>, X | Y | W, NeedsNumbers<X> & NeedsNumbers<Y> & NeedsNumbers<W>>;
declare function ohlc<const X extends string>(column: X): OfAny<X, "open" | "high" | "low" | "close", Like<X>>;
declare function ols<const Y extends string, const X extends string, const W extends string = never>(y: Y, xs: OneOrMany<X>, options?: OlsOptions<W>): Numerical<OlsResults, Y | X | W, NeedsNumbers<Y> & NeedsNumbers<X> & NeedsNumbers<W>>;
declare function ols<const W extends string = never>(formula: string, options?: OlsOptions<W>): Summarizer<OlsResults, W>;
declare interface OlsArguments {
    readonly y: string;
    readonly xs: OneOrMany<string>;
    readonly weight?: string;
    readonly intercept?: boolean;
    readonly ignoreConstants?: boolean;
    readonly constantErrorBound?: number;
}
declare interface OlsOptions<Weight = string> extends Omit<OlsArguments, "y" | "xs" | "weight"> {
    readonly weight?: Weight;
}
declare type OlsResults = {
    samples: bigint;
    hasIntercept: boolean;
    const_columns: string[];
} & Record<"beta" | "stdErr_beta" | "tStat_beta", (number | null)[]> & Record<"intercept" | "stdErr_intercept" | "tStat_intercept" | "rSquared" | "r" | "logLikelihood" | "akaikeIC" | "bayesIC" | "cond", number | null>;
declare type OneName<Name, All = Name> = Name extends string ? [
    All
] extends [
    Name
] ? string extends Name ? never : Name : never : never;
declare type OneOrMany<Item> = Item | readonly Item[];
declare type Only<Row, Names> = {
    [Name in Names & keyof Row]: Row[Name];
};
export declare interface OptionMention {
    readonly option: string;
    readonly value?: OptionValue;
    readonly or?: readonly OptionValue[];
    readonly call?: string;
}
declare type OptionValue = string | number | boolean | Readonly<Record<string, string>>;
declare type Orders = readonly [
    autoregressive: number,
    differences: number,
    movingAverage: number
];
declare type OrNull<Row> = {
    [Name in keyof Row]: Row[Name] | null;
};
declare type OtherThanNumbers<Row> = {
    [Name in keyof Row]-?: Overlaps<Row[Name], Numeric> extends true ? never : Name;
}[keyof Row];
declare function overColumns<const Column extends string, const Types extends Record<string, string>, Result = unknown>(columns: OneOrMany<Column>, returns: Types, summarize: ((...columns: AnyRow[string][][]) => Result) & FittingResult<Types, Result>): Summarizer<Returned<Types>, Column>;
declare interface OverlapJoinArguments {
    readonly leftEnd?: string;
    readonly rightEnd?: string;
    readonly key?: OneOrMany<string>;
    readonly leftAlias?: string;
    readonly rightAlias?: string;
    readonly how?: "left" | "inner";
    readonly rightTime?: string;
    readonly overlap?: string;
}
export declare interface OverlapOptions<LeftColumn extends string = string, RightColumn extends string = string, How = NonNullable<OverlapJoinArguments["how"]>, RightTime = string, Overlap = string> {
    readonly leftEnd?: LeftColumn;
    readonly rightEnd?: RightColumn;
    readonly how?: How;
    readonly rightTime?: RightTime;
    readonly overlap?: Overlap;
}
declare type Overlapped<Left, Right, Key, LeftAlias, RightAlias, How, Added> = Flat<Only<Left, Key | "time"> & Values<Left, Key, LeftAlias> & ([
    How
] extends [
    "inner"
] ? Values<Right, Key, RightAlias> : OrNull<Values<Right, Key, RightAlias>>) & Added>;
declare type Overlaps<Value, Wanted> = [
    NonNullable<Value>
] extends [
    never
] ? true : true extends (Value extends Wanted ? true : Wanted extends Value ? true : false) ? true : false;
declare function pacf<const X extends string>(column: X, lags: number): Summarizer<ByLag<`${X}_pacf`>, X>;
export declare function parseModels(text: string): Model<never>[];
export declare function parseSummarizers(text: string): Summarizer<AnyRow, never>[];
declare function pastAbsoluteTime(duration: string): Window;
declare function pastAbsoluteTime(duration: string, options?: WindowOptions): Window;
declare function pastRows(n: number): Window;
export declare type PivotName = string | number | bigint | boolean;
export declare interface PivotOptions<Name extends PivotName = PivotName, Key extends string = string> extends KeyOptions<Key> {
    readonly names: OneOrMany<Name>;
}
declare interface PlotArguments {
    readonly columns?: OneOrMany<string>;
    readonly key?: OneOrMany<string>;
    readonly kind?: "lines" | "candles";
    readonly title?: string;
    readonly width?: number;
    readonly height?: number;
    readonly format?: "svg" | "html";
    readonly path?: string;
    readonly mode?: "error" | "overwrite";
    readonly panels?: boolean;
    readonly rules?: OneOrMany<number>;
    readonly shade?: Series;
    readonly forecast?: Series;
    readonly timeZone?: string;
}
export declare interface PlotOptions<Column extends string = string> extends PlotArguments, ActionOptions {
    readonly columns?: OneOrMany<Column>;
    readonly key?: OneOrMany<Column>;
}
declare type Positional = "column" | "models";
declare type Prefixed<Results, Prefix> = Aliased<Results, Prefix>;
declare type PrefixOf<Results, Plain> = keyof Results extends keyof Plain ? "" : keyof Results extends `${infer Prefix}_${keyof Plain & string}` ? `${Prefix}_` : string;
declare function product<const X extends string>(column: X): Of<X, "product">;
export declare interface Progress {
    readonly completedTasks: number;
    readonly totalTasks: number;
}
declare function quantile<const X extends string>(column: X, ps: OneOrMany<number>): Of<X, `${string}quantile`>;
declare interface RandomClockArguments {
    readonly frequency: string;
    readonly begin: Instant;
    readonly end: Instant;
    readonly offset?: string;
    readonly timeZone?: string;
    readonly endInclusive?: boolean;
    readonly maxRows?: number;
    readonly seed: number;
}
declare interface RankArguments {
    readonly column: string;
    readonly key?: OneOrMany<string>;
    readonly descending?: boolean;
    readonly ties?: "average" | "min" | "max" | "dense";
    readonly percent?: boolean;
}
export declare interface RankOptions<Key extends string = string> extends CrossSectionOptions<Key>, Omit<RankArguments, "column" | "key"> {
}
declare interface ReadArguments extends SourceArguments {
    readonly format: string;
    readonly path?: OneOrMany<string>;
    readonly schema?: string;
}
export declare function readChunk<Row = Record<string, unknown>>(bytes: Uint8Array): Chunk<Row>;
declare interface ReadCsvArguments extends SourceArguments {
    readonly paths: OneOrMany<string>;
    readonly clockColumn?: string;
    readonly dayFirst?: boolean;
    readonly decimal?: "." | ",";
    readonly encoding?: string;
    readonly nullValue?: OneOrMany<string>;
    readonly schema?: string;
    readonly types?: Readonly<Record<string, string>>;
    readonly invalidCells?: "error" | "null" | "drop";
    readonly normalizeText?: boolean;
    readonly multiLine?: boolean;
    readonly sampleBytes?: number;
    readonly clockUnit?: TimeUnit;
    readonly header?: boolean;
    readonly skipLines?: number;
    readonly delimiter?: string;
    readonly trim?: boolean;
    readonly escapeFormulas?: boolean;
}
declare interface ReadJsonArguments extends SourceArguments {
    readonly paths: OneOrMany<string>;
    readonly clockColumn?: string;
    readonly dayFirst?: boolean;
    readonly decimal?: "." | ",";
    readonly encoding?: string;
    readonly nullValue?: OneOrMany<string>;
    readonly schema?: string;
    readonly types?: Readonly<Record<string, string>>;
    readonly invalidCells?: "error" | "null" | "drop";
    readonly normalizeText?: boolean;
    readonly multiLine?: boolean;
    readonly sampleBytes?: number;
    readonly clockUnit?: TimeUnit;
}
declare interface ReadParquetArguments extends SourceArguments {
    readonly paths: OneOrMany<string>;
    readonly mergeSchema?: boolean;
}
declare const reads: unique symbol;
declare interface ReadStreamArguments extends SourceArguments {
    readonly format: string;
    readonly lateness: string | 0;
    readonly maxAhead?: string | 0;
    readonly path?: string;
    readonly schema?: string;
    readonly valueSchema?: string;
    readonly invalidMessages?: "error" | "drop";
}
export declare interface ReadStreamOptions extends SparkOptions, Omit<ReadStreamArguments, "format"> {
}
declare interface ReadWarp10Arguments {
    readonly url: string;
    readonly token?: string;
    readonly tokenEnv?: string;
    readonly tokenSecret?: string;
    readonly serverUnit?: "ms" | "us" | "ns";
    readonly timeout?: string;
    readonly selector: OneOrMany<string>;
    readonly begin?: Instant;
    readonly end?: Instant;
    readonly timeZone?: string;
    readonly key?: OneOrMany<string>;
    readonly location?: boolean;
    readonly valueType?: "long" | "double" | "boolean" | "string" | "binary" | "mixed";
    readonly slices?: number;
    readonly invalidTimes?: "error" | "drop";
}
export declare type ReadWarp10Options = ReadWarp10Arguments;
export declare interface RegressionOptions extends LinearRegressionArguments, Omit<ActionOptions, "label"> {
}
declare interface RegridArguments {
    readonly frequency: string;
    readonly columns: OneOrMany<string>;
    readonly method: "forward" | "backward" | "nearest" | "linear";
    readonly maxGap?: string | 0;
    readonly key?: OneOrMany<string>;
    readonly timeZone?: string;
    readonly offset?: string;
    readonly weekStart?: number;
    readonly align?: "clock" | "elapsed";
    readonly maxRows?: number;
}
declare type Regridded<Row, Key, Column, Method> = Grouped<Row, Key, Filled<Only<Row, Column>, Column, Method>>;
export declare interface RegridOptions<Key extends string = string> extends KeyOptions<Key>, Omit<RegridArguments, "frequency" | "columns" | "key"> {
}
export declare interface RemoteOptions extends LocalOptions {
    readonly conf?: Conf;
    readonly token?: string;
    readonly headers?: Readonly<Record<string, string>>;
    readonly ca?: string;
}
declare type Renamed<Row, Names> = Flat<{
    [Name in keyof Row as Name extends keyof Names ? Names[Name] & string : Name]: Row[Name];
}>;
declare interface ResampleArguments {
    readonly frequency: string;
    readonly summarizers: OneOrMany<AnySummarizer>;
    readonly key?: OneOrMany<string>;
    readonly timeZone?: string;
    readonly gaps?: true | false | "all";
    readonly maxRows?: number;
    readonly offset?: string;
    readonly weekStart?: number;
    readonly align?: "clock" | "elapsed";
    readonly closed?: "left" | "right";
    readonly label?: "left" | "right";
}
export declare interface ResampleOptions<Key extends string = string> extends KeyOptions<Key>, Omit<ResampleArguments, "frequency" | "summarizers" | "key"> {
}
declare type Resolved<Row, Results> = {
    [Name in keyof Results]: Results[Name] extends Like<infer Column> ? Row[Column & keyof Row] | null : Results[Name];
};
declare type ResultsOf<Row, Given> = Resolved<Row, AllResults<Given>>;
export declare interface ResumeOptions<Key extends string = string> extends KeyOptions<Key> {
    readonly resume?: Dataset<unknown> | undefined;
}
declare type Returned<Types> = {
    -readonly [Name in keyof Types]: ValueOf<Types[Name]> | null;
};
export declare type ReturnedColumns = Table_2 | RecordBatch | Readonly<Record<string, Iterable<unknown>>>;
export declare interface RowForm<Times extends TimeForm = TimeForm, Longs extends LongForm = LongForm> {
    readonly times?: Times | undefined;
    readonly longs?: Longs | undefined;
}
declare abstract class RowMethods<Row> extends TimeMethods<Row> {
    lag<const Column extends ColumnOf<Row>, const N extends number>(column: Column, n: N, options?: KeyOptions<ColumnOf<Row>>): Series<Lagged<Row, Column, N>>;
    lag<const Column extends ColumnOf<Row>, const N extends number>(columns: OneOrMany<Column>, n: OneOrMany<N>, options?: KeyOptions<ColumnOf<Row>>): Series<LaggedByEach<Row, Column, N>>;
    diff<const Column extends ColumnOf<Row>>(columns: OneOrMany<Column>, options?: ChangeOptions<ColumnOf<Row>>): Series<WithDoubles<Row, Column, "diff">>;
    pctChange<const Column extends ColumnOf<Row>>(columns: OneOrMany<Column>, options?: ChangeOptions<ColumnOf<Row>>): Series<WithDoubles<Row, Column, "pctChange">>;
    logReturn<const Column extends ColumnOf<Row>>(columns: OneOrMany<Column>, options?: ChangeOptions<ColumnOf<Row>>): Series<WithDoubles<Row, Column, "logReturn">>;
    increase<const Column extends ColumnOf<Row>>(columns: OneOrMany<Column>, options?: KeyOptions<ColumnOf<Row>>): Series<WithDoubles<Row, Column, "increase" | "rate">>;
    rank<const Column extends ColumnOf<Row>>(column: Column, options?: RankOptions<ColumnOf<Row>>): Series<WithDoubles<Row, Column, "rank">>;
    standardize<const Column extends ColumnOf<Row>>(column: Column, options?: CrossSectionOptions<ColumnOf<Row>>): Series<WithDoubles<Row, Column, "standardized">>;
    addGroupSummary<const Given extends SummarizersOf<Row>>(summarizers: Given, options?: GroupSummaryOptions<ColumnOf<Row>>): Series<Flat<Row & ResultsOf<Row, Given>>>;
    dropDuplicates(options?: DropDuplicatesOptions<ColumnOf<Row>>): Series<Row>;
    dropMissing<const Column extends ColumnOf<Row> = ColumnOf<Row>>(columns?: OneOrMany<Column>): Series<Known<Row, Column>>;
    pivot<const Column extends ColumnOf<Row>, const Name extends PivotName, const Key extends ColumnOf<Row> = never>(by: ColumnOf<Row>, column: Column, options: PivotOptions<Name, Key>): Series<Grouped<Row, Key, Record<`${Name}`, Row[Column] | null>>>;
    limit(n: number): Series<Row>;
    tail(n: number): Series<Row>;
    top<const Column extends ColumnOf<Row>>(n: number, column: Column, options?: TopOptions): Series<Known<Row, Column>>;
    summarizeSessions<const Given extends SummarizersOf<Row>, const Key extends ColumnOf<Row> = never, const Changes extends ColumnOf<Row> = never>(summarizers: Given, options: RunOptions<Key, Changes>): Series<Grouped<Row, Key, OrNull<Only<Row, Changes>> & {
        end: bigint;
    } & ResultsOf<Row, Given>>>;
    summarizeVolumeBars<const Given extends SummarizersOf<Row>, const Key extends ColumnOf<Row> = never>(summarizers: Given, options: VolumeBarOptions<Key, ColumnOf<Row>>): Series<Grouped<Row, Key, {
        end: bigint;
    } & ResultsOf<Row, Given>>>;
    timeInState<const Column extends ColumnOf<Row>>(column: Column, options?: TimeInStateOptions<ColumnOf<Row>>): Series<WithDoubles<Row, Column, "held", number>>;
}
export declare interface RunOptions<Key extends string = string, Changes extends string = string> extends KeyOptions<Key>, Pick<SummarizeSessionsArguments, "gap"> {
    readonly changes?: Changes;
}
declare interface SaveAsTableArguments {
    readonly name: string;
    readonly format?: string;
    readonly mode?: "error" | "overwrite" | "append" | "ignore";
    readonly partitionBy?: OneOrMany<string>;
}
export declare type SaveMode = "error" | "overwrite" | "append" | "ignore";
declare function seasonalNaive(options?: Record<string, never>): Model<never>;
export declare class Series<Row = AnyRow> extends ModelMethods<Row> {
    keepColumns<const Name extends ColumnOf<Row> = never>(...names: Name[]): Series<Flat<Only<Row, Name | "time">>>;
    deleteColumns<const Name extends ColumnOf<Row> = never>(...names: Name[]): Series<Flat<Without<Row, Name>>>;
    renameColumns<const Names extends {
        readonly [Name in ColumnOf<Row>]?: string;
    }>(names: Names): Series<Renamed<Row, Names>>;
    cast<const Types extends {
        readonly [Name in ColumnOf<Row>]?: string;
    }>(types: Types): Series<Cast<Row, Types>>;
    repartition(n: number): Series<Row>;
    coalesce(n: number): Series<Row>;
    toChunks<const Key extends ColumnOf<Row> = never>(options: ChunkOptions<Key>): DataFrame<Grouped<Row, Key, {
        chunk: Uint8Array;
    }>>;
    plot(options?: PlotOptions<ColumnOf<Row>>): Promise<string>;
    toDF(): DataFrame<Row>;
    count(options?: ActionOptions): Promise<number>;
}
declare abstract class SeriesBase<Row> extends Dataset<Row> {
}
export declare function serve({ conf, master, ...options }?: Omit<ConnectOptions, "jvm">): Promise<AsyncDisposable & {
    readonly session: Session;
}>;
export declare class Session implements AsyncDisposable {
    get driver(): DriverInfo | undefined;
    readParquet<Row = AnyRow>(paths: OneOrMany<string>, options?: ColumnarFileOptions): Series<Timed<Row>>;
    readOrc<Row = AnyRow>(paths: OneOrMany<string>, options?: ColumnarFileOptions): Series<Timed<Row>>;
    readArrow<Row = AnyRow>(paths: OneOrMany<string>, options?: SourceOptions): Series<Timed<Row>>;
    readCsv<Row = AnyRow>(paths: OneOrMany<string>, options?: CsvOptions): Series<Timed<Row>>;
    inspectCsv(paths: OneOrMany<string>, options?: CsvOptions): Promise<CsvFacts>;
    readWarp10<Row = {
        class: string;
        labels: Map<string, string>;
    } & AnyRow>(options: ReadWarp10Options): Series<Timed<Row>>;
    fromChunks<Row = AnyRow>(frame: DataFrame<unknown>, options?: FromChunksArguments): Series<Timed<Row>>;
    readJson<Row = AnyRow>(paths: OneOrMany<string>, options?: JsonOptions): Series<Timed<Row>>;
    inspectJson(paths: OneOrMany<string>, options?: JsonOptions): Promise<TextFacts>;
    read<Row = AnyRow>(format: string, options?: TextFileOptions & Pick<ReadArguments, "path"> & SparkOptions): Series<Timed<Row>>;
    readStream<Row = AnyRow>(format: string, options: ReadStreamOptions): Series<Timed<Row>>;
    fromRows<Row = AnyRow>(rows: Iterable<object>, options: SourceOptions & Required<Pick<FromRowsArguments, "schema">>): Series<Timed<Row>>;
    fromRows<Row extends object, const TimeColumn extends string = "time">(rows: Iterable<Row>, options?: SourceOptions<TimeColumn>): Series<Timed<StoredRow<Row>, TimeColumn>>;
    fromArrow<Row = AnyRow>(table: Table_2, options?: SourceOptions): Series<Timed<Row>>;
    fromDF<Row, const TimeColumn extends string = "time">(frame: DataFrame<Row>, options?: SourceOptions<TimeColumn> & Pick<FromDFArguments, "lateness" | "maxAhead">): Series<Timed<Row, TimeColumn>>;
    clock(options: ClockOptions): Series<{
        time: bigint;
    }>;
    randomClock(options: ClockOptions & Partial<Pick<RandomClockArguments, "seed">>): Series<{
        time: bigint;
    }>;
    calendar(options: CalendarOptions): Series<{
        time: bigint;
    }>;
    generate<Column extends string = never>(options: GeneratorOptions<Column>): Series<Timed<{
        id: number;
    } & Record<Column, number | null>>>;
    sql<Row = AnyRow>(text: string, params?: readonly unknown[] | Readonly<Record<string, unknown>>): DataFrame<Row>;
    table<Row = AnyRow>(name: string): DataFrame<Row>;
    registerFunction(name: string, definition: FunctionDefinition, options?: ActionOptions): Promise<void>;
    registerModule(path: string | URL, options?: ActionOptions): Promise<string[]>;
    get jvm(): Jvm;
    ping(options?: ActionOptions): Promise<boolean>;
    get closed(): Promise<SparkflintError | undefined>;
    close(): Promise<void>;
    [Symbol.asyncDispose](): Promise<void>;
}
declare type Shape = "one" | "list" | "map" | "byColumn";
declare interface Signature {
    readonly returns: string;
    readonly args?: readonly string[];
    readonly skipNulls?: boolean;
    readonly description?: string;
}
declare function skewness<const X extends string>(column: X): Of<X, "skewness">;
declare interface SourceArguments {
    readonly timeColumn?: string;
    readonly timeUnit?: TimeUnit;
    readonly dateFormat?: string;
    readonly timeZone?: string;
    readonly begin?: Instant;
    readonly end?: Instant;
    readonly expand?: {
        readonly begin?: string | 0;
        readonly end?: string | 0;
    };
    readonly columns?: OneOrMany<string>;
    readonly sequence?: string;
    readonly isSorted?: boolean;
    readonly invalidTimes?: "error" | "drop";
    readonly repeatedTimes?: "earlier" | "later" | "infer" | "error";
    readonly skippedTimes?: "error" | "shift";
}
export declare interface SourceOptions<TimeColumn extends string = string> extends SourceArguments {
    readonly timeColumn?: TimeColumn;
}
export declare class SparkflintError extends Error {
    readonly name = "SparkflintError";
    readonly code: ErrorCode;
    readonly errorClass: string | undefined;
    readonly sqlState: string | undefined;
    readonly parts: readonly MessagePart[];
    constructor(code: ErrorCode, message: Wording, details?: ErrorDetails);
}
export declare type SparkLine = "3.5" | "4";
declare type SparkOptions = Readonly<Record<string, unknown>>;
declare type SpreadOptions = Omit<VarianceArguments, "column">;
export declare type SqlParameters = readonly unknown[] | Readonly<Record<string, unknown>>;
declare function stack<const Given extends readonly AnySummarizer[]>(...summarizers: Given): Numerical<{
    stack: AnyRow[];
}, AllReads<Given>, AllNumbers<Given>>;
declare function stddev<const X extends string>(column: X, options?: SpreadOptions): Of<X, "stddev">;
declare type StepResults<Column extends string, Name extends string> = Doubles<`${Column}_${Name}`> & Record<`${Column}_status`, ModelStatus> & Record<`${Column}_message`, string | null>;
declare const STORAGE_LEVELS: readonly [
    "MEMORY_AND_DISK",
    "MEMORY_AND_DISK_2",
    "MEMORY_ONLY",
    "MEMORY_ONLY_2",
    "DISK_ONLY",
    "DISK_ONLY_2"
];
export declare type StorageLevel = (typeof STORAGE_LEVELS)[number];
declare type Stored<Value> = Value extends Date ? bigint : Value extends undefined ? null : Value;
declare type StoredRow<Row> = {
    -readonly [Name in keyof Row]-?: Stored<Row[Name]> | (undefined extends Row[Name] ? null : never);
};
export declare class StreamingQuery implements AsyncDisposable {
    get id(): string;
    progress(): Promise<StreamProgress>;
    caughtUp(options?: {
        readonly signal?: AbortSignal;
    }): Promise<void>;
    done(): Promise<void>;
    stop(): Promise<void>;
    [Symbol.asyncDispose](): Promise<void>;
}
export declare interface StreamProgress {
    readonly batch: number | undefined;
    readonly watermark: bigint | undefined;
    readonly finalUntil: bigint | undefined;
    readonly waitingFor: string | undefined;
    readonly inputRows: number;
    readonly lateRows: number;
    readonly aheadRows: number;
    readonly invalidRows: number;
    readonly stateBytes: number;
}
export declare function submit(commandLine: readonly string[]): Promise<number>;
declare function sum<const X extends string>(column: X): Of<X, "sum">;
export declare class Summarizer<Results = AnyRow, Reads extends string = string, Plain = Results, Numbers = object> {
    readonly [types]: {
        results: Results;
        reads: Reads;
        numbers: Numbers;
    };
    prefix<const Prefix extends string>(prefix: Prefix): Summarizer<Prefixed<Plain, Prefix>, Reads, Plain, Numbers>;
    as<const Name extends string>(name: Name): Summarizer<Named<Plain, `${PrefixOf<Results, Plain>}${Name}`>, Reads, Named<Plain, Name>, Numbers>;
    minCount(n: number): Summarizer<OrNull<Results>, Reads, OrNull<Plain>, Numbers>;
    where<Row = AnyRow>(test: (row: Row) => boolean | null): Summarizer<Results, Reads, Plain, Numbers>;
}
declare interface SummarizerDefinition<State, Column, Types, Result = unknown> extends Omit<DefineSummarizerArguments, "columns" | "returns"> {
    readonly columns: OneOrMany<Column>;
    readonly returns: Types;
    readonly init: () => State;
    readonly add: (state: State, ...values: AnyRow[string][]) => unknown;
    readonly merge: (state: State, later: State) => unknown;
    readonly result: (state: State) => Result;
}
export declare namespace summarizers {
    export { count, sum, mean, min, max, variance, stddev, product, geometricMean, skewness, kurtosis, median, first, last, twap, ohlc, vwap, nthMoment, nthCentralMoment, quantile, approxQuantile, countDistinct, beta, maxDrawdown, zScore, dotProduct, covariance, correlation, weightedMeanTest, weightedCovariance, weightedCorrelation, ewma, emaHalfLife, exponentialSmoothing, ols, compose, stack, SpreadOptions, EwmaOptions, EmaOptions, OlsOptions, OlsResults, acf, pacf, adf, kpss, ljungBox, durbinWatson, breuschGodfrey, breuschPagan, accuracy, defineSummarizer, overColumns, SummarizerDefinition };
}
declare type SummarizersOf<Row> = OneOrMany<AnySummarizer<ColumnOf<Row>, NumbersIn<Row>>>;
declare interface SummarizeSessionsArguments {
    readonly summarizers: OneOrMany<AnySummarizer>;
    readonly gap?: string | 0;
    readonly changes?: string;
    readonly key?: OneOrMany<string>;
}
declare interface SummarizeVolumeBarsArguments {
    readonly summarizers: OneOrMany<AnySummarizer>;
    readonly volume: string;
    readonly size: number;
    readonly key?: OneOrMany<string>;
}
declare type SummaryApart<When extends AtCall, Row, Results> = Apart<When, Extract<SureColumns<Row>, SureColumns<Results>>, "Give the summarizer a prefix">;
declare abstract class SummaryMethods<Row> extends JoinMethods<Row> {
    summarizeWindows<const Given extends SummarizersOf<Row>>(window: Window, summarizers: Given, options?: KeyOptions<ColumnOf<Row>>): Series<Flat<Row & ResultsOf<Row, Given>>>;
    addSummaryColumns<const Given extends SummarizersOf<Row>>(summarizers: Given, options?: ResumeOptions<ColumnOf<Row>>): Series<Flat<Row & ResultsOf<Row, Given>>>;
    summarize<const Given extends SummarizersOf<Row>, const Key extends ColumnOf<Row> = never>(summarizers: Given, options?: ResumeOptions<Key>): Series<Grouped<Row, Key, ResultsOf<Row, Given>>>;
    summaryState<const Key extends ColumnOf<Row> = never>(summarizers: SummarizersOf<Row>, options?: ResumeOptions<Key>): DataFrame<Grouped<Row, Key, {
        state: Uint8Array;
    }>>;
    summarizeCycles<const Given extends SummarizersOf<Row>, const Key extends ColumnOf<Row> = never>(summarizers: Given, options?: KeyOptions<Key>): Series<Grouped<Row, Key, ResultsOf<Row, Given>>>;
    summarizeIntervals<Clock, const Given extends SummarizersOf<Row>, const Key extends ColumnOf<Row> = never>(clock: Series<Clock>, summarizers: Given, options?: IntervalOptions<Key>): Series<Grouped<Row, Key, ResultsOf<Row, Given>>>;
    groupByCycle<const Key extends ColumnOf<Row> = never>(options?: KeyOptions<Key>): Series<Grouped<Row, Key, {
        rows: Row[];
    }>>;
    groupByInterval<Clock, const Key extends ColumnOf<Row> = never>(clock: Series<Clock>, options?: IntervalOptions<Key>): Series<Grouped<Row, Key, {
        rows: Row[];
    }>>;
    addWindows(window: Window, options?: KeyOptions<ColumnOf<Row>>): Series<Flat<Row & Record<`window_${string}`, Row[]>>>;
}
declare type SureAliased<Names extends string, Alias> = ([
    Alias
] extends [
    never
] ? Names : `${SureName<Alias>}_${Names}`) | Extract<Alias, never>;
declare type SureColumns<Row> = keyof {
    [Name in keyof Row as NonNullable<unknown> extends Pick<Row, Name> ? never : Name]: true;
} & string;
declare type SureName<Name, All = Name> = Name extends string ? [
    All
] extends [
    Name
] ? NonNullable<unknown> extends Record<Name, true> ? never : Name : never : never;
declare type SureValues<Row, Key, Alias> = SureAliased<Exclude<SureColumns<Row>, Key | "time">, Alias>;
declare type Taken<Ddl> = Ddl extends "double" | "float" | "long" | "bigint" | "int" | "integer" | "short" | "smallint" | "byte" | "tinyint" ? number | bigint : Ddl extends "string" ? string : Ddl extends "boolean" ? boolean : Ddl extends "binary" ? Uint8Array : Ddl extends "date" | "timestamp" | "timestamp_ntz" ? Date | bigint | string : Ddl extends `decimal${string}` ? number | bigint | string : unknown;
declare type Test<Name extends string, More extends string = never> = Record<Name | `${Name}PValue` | More, number | null>;
export declare interface TextFacts {
    readonly encoding: string;
    readonly timeColumn: string;
    readonly timeExample: string | undefined;
    readonly dayFirst: boolean | undefined;
    readonly rules: readonly FiredRule[];
}
export declare interface TextFileOptions extends SourceOptions, Pick<ReadJsonArguments, "schema"> {
}
declare function theta(options?: Record<string, never>): Model<never>;
declare type Timed<Row, TimeColumn = "time"> = Flat<{
    time: bigint;
} & Without<Row, TimeColumn | "time">>;
export declare type TimeForm = "bigint" | "date" | "iso";
declare interface TimeInStateArguments {
    readonly column: string;
    readonly key?: OneOrMany<string>;
    readonly maxGap?: string | 0;
}
export declare interface TimeInStateOptions<Key extends string = string> extends KeyOptions<Key>, Omit<TimeInStateArguments, "column" | "key"> {
}
declare abstract class TimeMethods<Row> extends SummaryMethods<Row> {
    between(begin: Instant | null, end: Instant | null, options?: BetweenOptions): Series<Row>;
    betweenTimes(from: string, to: string, options?: BetweenTimesOptions): Series<Row>;
    addTimeParts<const Part extends TimePart>(parts: OneOrMany<Part>, options?: TimePartsOptions): Series<Flat<Row & Record<Part, number>>>;
    resample<const Given extends SummarizersOf<Row>, const Key extends ColumnOf<Row> = never>(frequency: string, summarizers: Given, options?: ResampleOptions<Key>): Series<Grouped<Row, Key, OrNull<ResultsOf<Row, Given>>>>;
    regrid<const Column extends ColumnOf<Row>, const Method extends RegridOptions["method"], const Key extends ColumnOf<Row> = never>(frequency: string, columns: OneOrMany<Column>, options: RegridOptions<Key> & {
        readonly method: Method;
    }): Series<Regridded<Row, Key, Column, Method>>;
    integrate<const Column extends ColumnOf<Row>, const Key extends ColumnOf<Row> = never>(frequency: string, column: Column, options?: IntegrateOptions<Key>): Series<Integrated<Row, Key, Column>>;
    shift(window: Window): Series<Row>;
    floorTime(step: string): Series<Row>;
    fill<const Column extends ColumnOf<Row>>(columns: OneOrMany<Column>, options: FillOptions<ColumnOf<Row>> & {
        readonly method: "spline";
    }): Series<Filled<Row, Column, "linear">>;
    fill<const Column extends ColumnOf<Row>, const Options extends FillOptions<ColumnOf<Row>>>(columns: OneOrMany<Column>, options: Options): Series<Filled<Row, Column, Options["method"]>>;
}
export declare type TimePart = Extract<AddTimePartsArguments["parts"], string>;
export declare type TimePartsOptions = Omit<AddTimePartsArguments, "parts">;
export declare type TimeUnit = "ns" | "us" | "ms" | "s" | "min" | "h" | "d" | (string & {});
declare interface TimeValues {
    bigint: bigint;
    date: Date;
    iso: string;
}
declare interface ToChunksArguments {
    readonly span: string;
    readonly key?: OneOrMany<string>;
    readonly timeZone?: string;
    readonly align?: "clock" | "elapsed";
}
export declare function toDate(nanos: bigint): Date;
export declare function toDate(nanos: bigint | null): Date | null;
declare interface TopArguments {
    readonly n: number;
    readonly column: string;
    readonly ascending?: boolean;
}
export declare type TopOptions = Omit<TopArguments, "n" | "column">;
export declare function toTime(value: string | Date, options?: ToTimeOptions): bigint;
export declare function toTime(value: string | Date | null, options?: ToTimeOptions): bigint | null;
export declare interface ToTimeOptions {
    readonly timeZone?: string;
}
export declare function tryConnect(url: string, options?: RemoteOptions): Promise<Session | undefined>;
export declare function tryConnect(options?: ConnectOptions): Promise<Session | undefined>;
declare function twap<const X extends string>(column: X): Of<X, "twap">;
declare type TypeName = "text" | "boolean" | "integer" | "number" | "column" | "name" | "duration" | "durationOrZero" | "frequency" | "instant" | "timeZone" | "timeUnit" | "dataType" | "schema" | "window" | "summarizer" | "model" | "series" | "function" | "typedFunction" | "value" | "object";
declare const types: unique symbol;
declare type ValueOf<Ddl> = Ddl extends "long" | "bigint" | "timestamp" | "timestamp_ntz" ? bigint : Ddl extends "double" | "float" | "int" | "integer" | "short" | "smallint" | "byte" | "tinyint" ? number : Ddl extends "string" | "date" | `decimal${string}` ? string : Ddl extends "boolean" ? boolean : Ddl extends "binary" ? Uint8Array : AnyRow[string];
declare type Values<Row, Key, Alias> = Prefixed<Without<Row, Key | "time">, Alias>;
declare function variance<const X extends string>(column: X, options?: SpreadOptions): Of<X, "variance">;
declare interface VarianceArguments {
    readonly column: string;
    readonly ddof?: number;
}
export declare const VERSION: string;
export declare interface VolumeBarOptions<Key extends string = string, Volume extends string = string> extends KeyOptions<Key>, Pick<SummarizeVolumeBarsArguments, "size"> {
    readonly volume: Volume;
}
declare function vwap<const X extends string, const V extends string>(price: X, volume: V): OfTwo<Record<`${X}_vwap`, number | null>, X, V>;
export declare interface Warning {
    readonly code: WarningCode;
    readonly message: string;
    readonly count?: number;
    readonly parts?: readonly MessagePart[];
}
declare const WARNING_CODES: readonly [
    "IGNORED_OPTION",
    "AMBIGUOUS_NAME",
    "SUSPECT_TIME",
    "SUSPECT_FUNCTION",
    "PRECISION_LOST",
    "ROWS_DROPPED",
    "VALUES_NULLED",
    "MIXED_FILES",
    "WARP10_DIFFERS",
    "KEYS_FAILED",
    "ALL_ROWS_DROPPED",
    "SUSPECT_KEY",
    "SUSPECT_LAYOUT",
    "QUERY_FAILED"
];
export declare type WarningCode = (typeof WARNING_CODES)[number];
export declare type Warp10Server = Pick<ReadWarp10Arguments, "url" | "token" | "tokenEnv" | "tokenSecret" | "serverUnit" | "timeout">;
declare function weightedCorrelation<const X extends string, const Y extends string, const W extends string>(x: X, y: Y, weight: W): OfWeighted<X, Y, W, "weightedCorrelation">;
declare function weightedCovariance<const X extends string, const Y extends string, const W extends string>(x: X, y: Y, weight: W): OfWeighted<X, Y, W, "weightedCovariance">;
declare function weightedMeanTest<const X extends string, const W extends string>(x: X, weight: W): OfTwo<Record<`${X}_${W}_weighted${"Mean" | "StandardDeviation" | "TStat"}`, number | null> & Record<`${X}_${W}_observationCount`, bigint>, X, W>;
export declare type Window = WindowSpec;
declare interface WindowJoinArguments {
    readonly window: Window;
    readonly summarizers: OneOrMany<AnySummarizer>;
    readonly key?: OneOrMany<string>;
    readonly knownAt?: string;
}
declare type WindowOptions = Pick<WindowSpec, "closed">;
export declare namespace windows {
    export { pastAbsoluteTime, futureAbsoluteTime, around, pastRows, futureRows, Window, WindowOptions, futureAbsoluteTime as inFuture, pastAbsoluteTime as inPast };
}
declare type WindowSpec = {
    readonly past?: string;
    readonly future?: string;
    readonly pastRows?: number;
    readonly futureRows?: number;
    readonly closed?: "both" | "left" | "right" | "none";
};
declare type WithDoubles<Row, Column extends string, Suffix extends string, Value = number | null> = Flat<Row & Record<`${Column}_${Suffix}`, Value>>;
declare type Without<Row, Names> = {
    [Name in keyof Row as Name extends Names ? never : Name]: Row[Name];
};
declare type Wording = string | {
    readonly parts: readonly MessagePart[];
};
declare interface WriteArguments {
    readonly format: string;
    readonly path?: string;
    readonly mode?: "error" | "overwrite" | "append" | "ignore";
    readonly partitionBy?: OneOrMany<string>;
    readonly replace?: Readonly<Record<string, unknown>>;
}
export declare function writeChunk(rows: Iterable<object>, schema: string): Uint8Array;
declare interface WriteCsvArguments {
    readonly path: string;
    readonly mode?: "error" | "overwrite" | "append" | "ignore";
    readonly partitionBy?: OneOrMany<string>;
    readonly escapeFormulas?: boolean;
    readonly replace?: Readonly<Record<string, unknown>>;
}
export declare interface WriteOptions extends ActionOptions, SparkOptions, Omit<WriteArguments, "format" | "path"> {
}
declare interface WriteParquetArguments {
    readonly path: string;
    readonly mode?: "error" | "overwrite" | "append" | "ignore";
    readonly partitionBy?: OneOrMany<string>;
    readonly nanos?: "long" | "timestamp";
    readonly replace?: Readonly<Record<string, unknown>>;
}
export declare interface WriteResult {
    readonly rows: number;
    readonly files: number;
}
declare interface WriteStreamArguments {
    readonly format: string;
    readonly checkpoint: string;
    readonly path?: string;
    readonly table?: string;
    readonly partitionBy?: OneOrMany<string>;
    readonly name?: string;
    readonly trigger?: string;
    readonly buckets?: number;
    readonly maxLag?: string | 0;
    readonly keyColumn?: string;
}
export declare interface WriteStreamOptions extends SparkOptions, Pick<ActionOptions, "onWarning">, Omit<WriteStreamArguments, "format"> {
    readonly signal?: AbortSignal;
}
declare interface WriteWarp10Arguments {
    readonly url: string;
    readonly token?: string;
    readonly tokenEnv?: string;
    readonly tokenSecret?: string;
    readonly serverUnit?: "ms" | "us" | "ns";
    readonly timeout?: string;
    readonly class?: string;
    readonly classColumn?: string;
    readonly labels?: Readonly<Record<string, string>>;
    readonly key?: OneOrMany<string>;
    readonly valueColumn?: string;
    readonly location?: boolean;
    readonly keep?: "first" | "last";
    readonly maxPointsPerSecond?: number;
    readonly maxRequestBytes?: number;
    readonly timeColumn?: string;
    readonly timeUnit?: TimeUnit;
    readonly sequence?: string;
    readonly dateFormat?: string;
    readonly timeZone?: string;
    readonly invalidTimes?: "error" | "drop";
}
export declare interface WriteWarp10Options<Column extends string = string> extends WriteWarp10Arguments, ActionOptions {
    readonly classColumn?: Column;
    readonly key?: OneOrMany<Column>;
    readonly valueColumn?: Column;
}
declare type Written = WriteResult & void;
declare type WrongResults<Names> = IfAny<Names, {
    readonly resultOfWrongType: Names;
}>;
declare function zScore<const X extends string>(column: X, options?: Omit<ZScoreArguments, "column">): Of<X, "zScore">;
declare interface ZScoreArguments {
    readonly column: string;
    readonly includeCurrent?: boolean;
}
export {};
