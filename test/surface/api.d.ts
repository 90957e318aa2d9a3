import { Matrix } from 'ml-matrix';
import { RecordBatch } from 'apache-arrow';
import { Table as Table_2 } from 'apache-arrow';
import { Vector } from 'apache-arrow';
export declare interface ActionOptions {
    readonly signal?: AbortSignal;
    readonly onProgress?: (progress: Progress) => void;
    readonly onWarning?: (warning: Warning) => void;
}
declare type Added<Row, Columns> = Flat<Without<Row, keyof Columns> & {
    -readonly [Name in keyof Columns]: Columns[Name] extends readonly [
        infer Ddl,
        unknown
    ] ? ValueOf<Ddl> | null : AnyRow[string];
}>;
declare type Aliased<Row, Alias> = [
    Alias
] extends [
    never
] ? Row : {
    [Name in ColumnOf<Row> as string extends Name ? string : `${Alias & string}_${Name}`]: Row[Name];
};
declare type AllOf<Union> = (Union extends unknown ? (member: Union) => void : never) extends (all: infer All) => void ? All : never;
declare type AllReads<Given> = Declared<Given, "reads"> & string;
declare type AllResults<Given> = AllOf<Declared<Given, "results">>;
declare type AnyFunction = (...args: never[]) => unknown;
export declare type AnyRow = Record<string, any>;
declare interface AnySummarizer<Reads extends string = string> {
    readonly [types]: {
        results: unknown;
        reads: Reads;
    };
}
declare function around(before: string, after: string): Window;
declare interface AsofJoinArguments {
    readonly direction?: "backward" | "forward" | "nearest" | ">=" | "<=" | "<" | ">";
    readonly strict?: boolean;
    readonly tolerance?: string | 0;
    readonly key?: OneOrMany<string>;
    readonly leftAlias?: string;
    readonly rightAlias?: string;
    readonly rightTime?: string;
    readonly skipNulls?: boolean;
}
export declare interface AsofOptions<RightTime = string> extends Omit<AsofJoinArguments, keyof JoinOptions | "rightTime"> {
    readonly rightTime?: RightTime;
}
export declare const BRIDGE_JAR: string;
export declare function bundleFunctions(file: string): string;
export declare function bundleJob(file: string): string;
declare type Cast<Row, Types> = Flat<{
    [Name in keyof Row]: Name extends keyof Types ? ValueOf<Types[Name]> | Extract<Row[Name], null> : Row[Name];
}>;
export declare interface Catalog {
    readonly formatVersion: number;
    readonly operators: readonly CatalogEntry[];
    readonly summarizers: readonly CatalogSummarizer[];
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
export declare interface ColumnInfo {
    readonly name: string;
    readonly type: string;
    readonly nullable: boolean;
}
declare type ColumnOf<Row> = keyof Row & string;
declare function compose<const Given extends readonly AnySummarizer[]>(...summarizers: Given): Summarizer<AllResults<Given>, AllReads<Given>>;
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
declare function count<const X extends string>(column: X): Of<X, "count", bigint>;
declare function covariance<const X extends string, const Y extends string>(x: X, y: Y, options?: Omit<CovarianceArguments, "x" | "y">): OfPair<X, Y, "covariance">;
declare interface CovarianceArguments {
    readonly x: string;
    readonly y: string;
    readonly ddof?: number;
}
export declare function csvCell(text: string, escapes?: boolean): string;
export declare interface CsvFacts {
    readonly encoding: string;
    readonly delimiter: string;
    readonly decimal: Decimal;
    readonly headerLine: number | undefined;
    readonly timeColumn: string;
    readonly timeExample: string | undefined;
    readonly dayFirst: boolean | undefined;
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
    toArray(options?: ActionOptions): Promise<Row[]>;
    rows(options?: ActionOptions): AsyncGenerator<Row, void, undefined>;
    first(options?: ActionOptions): Promise<Row | undefined>;
    count(options?: ActionOptions): Promise<number>;
    schema(options?: ActionOptions): Promise<ColumnInfo[]>;
    show(options?: ActionOptions): Promise<void>;
    show(n?: number, options?: ActionOptions): Promise<void>;
    format(given?: number, options?: ActionOptions): Promise<string>;
    explain(options?: ActionOptions): Promise<string>;
    writeParquet(path: string, options?: WriteOptions & Omit<WriteParquetArguments, "path">): Promise<void>;
    writeCsv(path: string, options?: WriteOptions & Omit<WriteCsvArguments, "path">): Promise<void>;
    writeWarp10(options: WriteWarp10Options): Promise<{
        points: number;
    }>;
    write(format: string, options?: WriteOptions & Omit<WriteArguments, "format">): Promise<void>;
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
declare type Declared<Given, Part extends "results" | "reads"> = Members<Given> extends infer One ? (One extends AnySummarizer ? One[typeof types][Part] : never) : never;
export declare function defineFunction<const Definition extends FunctionDefinition & {
    readonly name?: string;
}>(definition: Definition): Definition;
export declare function defineSummarizer<State, const Column extends string, const Types extends Record<string, string>>(definition: SummarizerDefinition<State, Column, Types>): Summarizer<Returned<Types>, Column>;
declare interface DefineSummarizerArguments {
    readonly columns: OneOrMany<string>;
    readonly returns: Readonly<Record<string, string>>;
    readonly init: AnyFunction;
    readonly add: AnyFunction;
    readonly merge: AnyFunction;
    readonly result: AnyFunction;
    readonly updates?: "inPlace" | "returned";
}
export declare function diagnose({ remote, master, }?: {
    remote?: string;
    master?: string;
}): AsyncGenerator<Finding>;
declare function dotProduct<const X extends string, const Y extends string>(x: X, y: Y): OfPair<X, Y, "dotProduct">;
export declare interface DriverInfo {
    readonly url: string;
    readonly uiUrl: string | undefined;
    readonly logFile: string;
    readonly pid: number;
}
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
declare function ewma<const X extends string>(column: X, options?: EwmaOptions): Of<X, "ewma">;
declare interface EwmaArguments {
    readonly column: string;
    readonly alpha?: number;
    readonly durationPerPeriod?: string;
    readonly convention?: "legacy" | "core";
}
declare type EwmaOptions = Omit<EwmaArguments, "column">;
declare function exponentialSmoothing<const X extends string>(column: X, options?: Omit<ExponentialSmoothingArguments, "column">): Of<X, "ema">;
declare interface ExponentialSmoothingArguments {
    readonly column: string;
    readonly alpha?: number;
    readonly primingPeriods?: number;
    readonly period?: string;
    readonly interpolation?: "previous" | "current" | "linear";
    readonly convention?: "core" | "convolution" | "legacy";
}
declare interface FillArguments {
    readonly columns: OneOrMany<string>;
    readonly method: "forward" | "backward" | "linear" | "nearest" | "value";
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
declare function first<const X extends string>(column: X): Of<X, "first", Like<X>>;
declare type Flat<Row> = {
    [Name in keyof Row]: Row[Name];
} & {};
export declare function formatTime(nanos: bigint): string;
declare interface FromChunksArguments {
    readonly column?: string;
    readonly schema?: string;
}
export declare function fromModule<Module = AnyRow>(path: string | URL): Module;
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
    addColumns<const Columns extends Record<string, Computed<Row> | string>>(columns: Columns): Series<Added<Row, Columns>>;
    addColumnsForCycle<const Columns extends Record<string, Computed<Row[]>>>(columns: Columns, options?: KeyOptions<ColumnOf<Row>>): Series<Added<Row, Columns>>;
    setTime(timeOf: (row: Row) => bigint | Date): Series<Row>;
    mapBatches<Result = AnyRow>(map: (batch: RecordBatch) => ReturnedColumns, options: MapOptions): Series<Timed<Result>>;
    mapSeries<Result = AnyRow>(map: (table: Table_2) => ReturnedColumns, options: MapOptions & KeyOptions<ColumnOf<Row>>): Series<Timed<Result>>;
    filter(condition: string): Series<Row>;
}
declare function futureAbsoluteTime(duration: string): Window;
declare interface FutureLeftJoinArguments {
    readonly tolerance?: string | 0;
    readonly key?: OneOrMany<string>;
    readonly leftAlias?: string;
    readonly rightAlias?: string;
    readonly strictLookahead?: boolean;
}
declare function futureRows(n: number): Window;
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
export declare type Instant = string | Date | bigint;
export declare interface IntervalOptions<Key extends string = string> extends KeyOptions<Key>, Omit<GroupByIntervalArguments, "key"> {
}
export declare type JavaObject = any;
declare type Joined<Left, Right, Key, LeftAlias, RightAlias, RightTime extends string = never> = Flat<Only<Left, Key | "time"> & Aliased<Without<Left, Key | "time">, LeftAlias> & OrNull<Aliased<Without<Right, Key | "time">, RightAlias>> & Record<RightTime, bigint | null>>;
declare abstract class JoinMethods<Row> extends SeriesBase<Row> {
    leftJoin<Right, const Key extends ColumnOf<Row> & ColumnOf<Right> = never, const L extends string = never, const R extends string = never>(right: Series<Right>, options?: JoinOptions<Key, L, R>): Series<Joined<Row, Right, Key, L, R>>;
    futureLeftJoin<Right, const Key extends ColumnOf<Row> & ColumnOf<Right> = never, const L extends string = never, const R extends string = never>(right: Series<Right>, options?: JoinOptions<Key, L, R> & Omit<FutureLeftJoinArguments, keyof JoinOptions>): Series<Joined<Row, Right, Key, L, R>>;
    asofJoin<Right, const Key extends ColumnOf<Row> & ColumnOf<Right> = never, const L extends string = never, const R extends string = never, const RightTime extends string = never>(right: Series<Right>, options?: JoinOptions<Key, L, R> & AsofOptions<RightTime>): Series<Joined<Row, Right, Key, L, R, RightTime>>;
    windowJoin<Right, const Given extends SummarizersOf<Right>>(right: Series<Right>, window: Window, summarizers: Given, options?: KeyOptions<ColumnOf<Row> & ColumnOf<Right>>): Series<Flat<Row & ResultsOf<Right, Given>>>;
    merge(other: Series<NoInfer<Row>>): Series<Row>;
}
export declare interface JoinOptions<Key extends string = string, LeftAlias = string, RightAlias = string> extends KeyOptions<Key>, Omit<LeftJoinArguments, "key" | "leftAlias" | "rightAlias"> {
    readonly leftAlias?: LeftAlias;
    readonly rightAlias?: RightAlias;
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
declare function kurtosis<const X extends string>(column: X): Of<X, "kurtosis">;
declare type Lagged<Row, Column extends keyof Row & string, N extends number> = Flat<Row & Record<`${N}` extends `-${infer Ahead}` ? `${Column}_lead${Ahead}` : `${Column}_lag${N}`, Row[Column] | null>>;
declare function last<const X extends string>(column: X): Of<X, "last", Like<X>>;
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
export declare function local(options?: LocalOptions): Session;
export declare interface LocalOptions {
    readonly onWarning?: (warning: Warning) => void;
}
declare interface MapBatchesArguments {
    readonly function: AnyFunction;
    readonly schema: string;
}
export declare type MapOptions = Omit<MapBatchesArguments, "function">;
declare function max<const X extends string>(column: X): Of<X, "max", Like<X>>;
declare function mean<const X extends string>(column: X): Of<X, "mean">;
declare function median<const X extends string>(column: X): Of<X, "median">;
declare type Members<Given> = Given extends readonly (infer Member)[] ? Member : Given;
export declare type MessagePart = string | OptionMention;
declare function min<const X extends string>(column: X): Of<X, "min", Like<X>>;
declare function nthCentralMoment<const X extends string, const K extends number>(column: X, k: K): Of<X, `${K}thCentralMoment`>;
declare function nthMoment<const X extends string, const K extends number>(column: X, k: K): Of<X, `${K}thMoment`>;
declare type Of<X extends string, Suffix extends string, Value = number | null> = Summarizer<Record<`${X}_${Suffix}`, Value>, X>;
declare type OfPair<X extends string, Y extends string, Suffix extends string> = Summarizer<Record<`${X}_${Y}_${Suffix}`, number | null>, X | Y>;
declare function ohlc<const X extends string>(column: X): Of<X, "open" | "high" | "low" | "close", Like<X>>;
declare function ols<const Y extends string, const X extends string, const W extends string = never>(y: Y, xs: OneOrMany<X>, options?: OlsOptions<W>): Summarizer<OlsResults, Y | X | W>;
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
declare type OrNull<Row> = {
    [Name in keyof Row]: Row[Name] | null;
};
declare function overColumns<const Column extends string, const Types extends Record<string, string>>(columns: OneOrMany<Column>, returns: Types, summarize: (...columns: AnyRow[string][][]) => unknown): Summarizer<Returned<Types>, Column>;
export declare function parseSummarizers(text: string): Summarizer<AnyRow, never>[];
declare function pastAbsoluteTime(duration: string): Window;
declare function pastRows(n: number): Window;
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
}
export declare interface PlotOptions<Column extends string = string> extends PlotArguments, ActionOptions {
    readonly columns?: OneOrMany<Column>;
    readonly key?: OneOrMany<Column>;
}
declare type Prefixed<Results, Prefix> = Aliased<Results, Prefix>;
declare function product<const X extends string>(column: X): Of<X, "product">;
export declare interface Progress {
    readonly completedTasks: number;
    readonly totalTasks: number;
}
declare function quantile<const X extends string>(column: X, ps: OneOrMany<number>): Of<X, `${string}quantile`>;
export declare function readChunk<Row = Record<string, unknown>>(bytes: Uint8Array): Chunk<Row>;
declare interface ReadCsvArguments extends SourceArguments {
    readonly paths: OneOrMany<string>;
    readonly dayFirst?: boolean;
    readonly header?: boolean;
    readonly skipLines?: number;
    readonly delimiter?: string;
    readonly decimal?: "." | ",";
    readonly encoding?: string;
    readonly nullValue?: OneOrMany<string>;
    readonly schema?: string;
    readonly types?: Readonly<Record<string, string>>;
    readonly invalidCells?: "error" | "null" | "drop";
    readonly multiLine?: boolean;
    readonly trim?: boolean;
    readonly escapeFormulas?: boolean;
    readonly sampleBytes?: number;
}
declare interface ReadJsonArguments extends SourceArguments {
    readonly paths: OneOrMany<string>;
    readonly schema?: string;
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
export declare interface RegressionOptions extends LinearRegressionArguments, ActionOptions {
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
    readonly gaps?: boolean;
    readonly maxRows?: number;
}
export declare interface ResampleOptions<Key extends string = string> extends KeyOptions<Key>, Omit<ResampleArguments, "frequency" | "summarizers" | "key"> {
}
declare type Resolved<Row, Results> = {
    [Name in keyof Results]: Results[Name] extends Like<infer Column> ? Row[Column & keyof Row] | null : Results[Name];
};
declare type ResultsOf<Row, Given> = Resolved<Row, AllResults<Given>>;
declare type Returned<Types> = {
    -readonly [Name in keyof Types]: ValueOf<Types[Name]> | null;
};
export declare type ReturnedColumns = Table_2 | RecordBatch | Readonly<Record<string, Iterable<unknown>>>;
declare abstract class RowMethods<Row> extends TimeMethods<Row> {
    lag<const Column extends ColumnOf<Row>, const N extends number>(column: Column, n: N, options?: KeyOptions<ColumnOf<Row>>): Series<Lagged<Row, Column, N>>;
}
declare interface SaveAsTableArguments {
    readonly name: string;
    readonly format?: string;
    readonly mode?: "error" | "overwrite" | "append" | "ignore";
    readonly partitionBy?: OneOrMany<string>;
}
export declare type SaveMode = "error" | "overwrite" | "append" | "ignore";
export declare class Series<Row = AnyRow> extends FunctionMethods<Row> {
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
    readParquet<Row = AnyRow>(paths: OneOrMany<string>, options?: SourceOptions): Series<Timed<Row>>;
    readOrc<Row = AnyRow>(paths: OneOrMany<string>, options?: SourceOptions): Series<Timed<Row>>;
    readCsv<Row = AnyRow>(paths: OneOrMany<string>, options?: CsvOptions): Series<Timed<Row>>;
    inspectCsv(paths: OneOrMany<string>, options?: CsvOptions): Promise<CsvFacts>;
    readWarp10<Row = {
        class: string;
        labels: Map<string, string>;
    } & AnyRow>(options: ReadWarp10Options): Series<Timed<Row>>;
    fromChunks<Row = AnyRow>(frame: DataFrame<unknown>, options?: FromChunksArguments): Series<Timed<Row>>;
    readJson<Row = AnyRow>(paths: OneOrMany<string>, options?: TextFileOptions): Series<Timed<Row>>;
    read<Row = AnyRow>(format: string, options?: TextFileOptions & {
        readonly path?: OneOrMany<string>;
    } & SparkOptions): Series<Timed<Row>>;
    fromRows<Row = AnyRow>(rows: Iterable<object>, options: SourceOptions & {
        readonly schema: string;
    }): Series<Timed<Row>>;
    fromRows<Row extends object, const TimeColumn extends string = "time">(rows: Iterable<Row>, options?: SourceOptions<TimeColumn>): Series<Timed<StoredRow<Row>, TimeColumn>>;
    fromArrow<Row = AnyRow>(table: Table_2, options?: SourceOptions): Series<Timed<Row>>;
    fromDF<Row, const TimeColumn extends string = "time">(frame: DataFrame<Row>, options?: SourceOptions<TimeColumn>): Series<Timed<Row, TimeColumn>>;
    clock(options: ClockOptions): Series<{
        time: bigint;
    }>;
    randomClock(options: ClockOptions & {
        readonly seed?: number;
    }): Series<{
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
declare type SparkOptions = Readonly<Record<string, unknown>>;
declare type SpreadOptions = Omit<VarianceArguments, "column">;
declare function stack<const Given extends readonly AnySummarizer[]>(...summarizers: Given): Summarizer<{
    stack: AnyRow[];
}, AllReads<Given>>;
declare function stddev<const X extends string>(column: X, options?: SpreadOptions): Of<X, "stddev">;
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
export declare function submit(commandLine: readonly string[]): Promise<number>;
declare function sum<const X extends string>(column: X): Of<X, "sum">;
export declare class Summarizer<Results = AnyRow, Reads extends string = string, Plain = Results> {
    readonly [types]: {
        results: Results;
        reads: Reads;
    };
    prefix<const Prefix extends string>(prefix: Prefix): Summarizer<Prefixed<Plain, Prefix>, Reads, Plain>;
    where<Row = AnyRow>(test: (row: Row) => boolean | null): Summarizer<Results, Reads, Plain>;
}
declare interface SummarizerDefinition<State, Column, Types> extends Omit<DefineSummarizerArguments, "columns" | "returns"> {
    readonly columns: OneOrMany<Column>;
    readonly returns: Types;
    readonly init: () => State;
    readonly add: (state: State, ...values: AnyRow[string][]) => unknown;
    readonly merge: (state: State, later: State) => unknown;
    readonly result: (state: State) => unknown;
}
export declare namespace summarizers {
    export { count, sum, mean, min, max, variance, stddev, product, geometricMean, skewness, kurtosis, median, first, last, twap, ohlc, vwap, nthMoment, nthCentralMoment, quantile, zScore, dotProduct, covariance, correlation, weightedMeanTest, weightedCovariance, weightedCorrelation, ewma, emaHalfLife, exponentialSmoothing, ols, compose, stack, defineSummarizer, overColumns, SpreadOptions, EwmaOptions, EmaOptions, OlsOptions, OlsResults, SummarizerDefinition };
}
declare type SummarizersOf<Row> = OneOrMany<AnySummarizer<ColumnOf<Row>>>;
declare abstract class SummaryMethods<Row> extends JoinMethods<Row> {
    summarizeWindows<const Given extends SummarizersOf<Row>>(window: Window, summarizers: Given, options?: KeyOptions<ColumnOf<Row>>): Series<Flat<Row & ResultsOf<Row, Given>>>;
    addSummaryColumns<const Given extends SummarizersOf<Row>>(summarizers: Given, options?: KeyOptions<ColumnOf<Row>>): Series<Flat<Row & ResultsOf<Row, Given>>>;
    summarize<const Given extends SummarizersOf<Row>, const Key extends ColumnOf<Row> = never>(summarizers: Given, options?: KeyOptions<Key>): Series<Grouped<Row, Key, ResultsOf<Row, Given>>>;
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
export declare interface TextFileOptions extends SourceOptions, Omit<ReadJsonArguments, "paths"> {
}
declare type Timed<Row, TimeColumn = "time"> = Flat<{
    time: bigint;
} & Without<Row, TimeColumn | "time">>;
declare abstract class TimeMethods<Row> extends SummaryMethods<Row> {
    resample<const Given extends SummarizersOf<Row>, const Key extends ColumnOf<Row> = never>(frequency: string, summarizers: Given, options?: ResampleOptions<Key>): Series<Grouped<Row, Key, OrNull<ResultsOf<Row, Given>>>>;
    shift(window: Window): Series<Row>;
    floorTime(step: string): Series<Row>;
    fill<const Column extends ColumnOf<Row>, const Options extends FillOptions<ColumnOf<Row>>>(columns: OneOrMany<Column>, options: Options): Series<Filled<Row, Column, Options["method"]>>;
}
export declare type TimeUnit = "ns" | "us" | "ms" | "s" | "min" | "h" | "d" | (string & {});
declare interface ToChunksArguments {
    readonly span: string;
    readonly key?: OneOrMany<string>;
    readonly timeZone?: string;
}
export declare function tryConnect(url: string, options?: RemoteOptions): Promise<Session | undefined>;
export declare function tryConnect(options?: ConnectOptions): Promise<Session | undefined>;
declare function twap<const X extends string>(column: X): Of<X, "twap">;
declare type TypeName = "text" | "boolean" | "integer" | "number" | "column" | "name" | "duration" | "durationOrZero" | "frequency" | "instant" | "timeZone" | "timeUnit" | "dataType" | "schema" | "window" | "summarizer" | "function" | "typedFunction" | "value" | "object";
declare const types: unique symbol;
declare type ValueOf<Ddl> = Ddl extends "long" | "bigint" | "timestamp" | "timestamp_ntz" ? bigint : Ddl extends "double" | "float" | "int" | "integer" | "short" | "smallint" | "byte" | "tinyint" ? number : Ddl extends "string" | "date" | `decimal${string}` ? string : Ddl extends "boolean" ? boolean : Ddl extends "binary" ? Uint8Array : AnyRow[string];
declare function variance<const X extends string>(column: X, options?: SpreadOptions): Of<X, "variance">;
declare interface VarianceArguments {
    readonly column: string;
    readonly ddof?: number;
}
export declare const VERSION: string;
declare function vwap<const X extends string, const V extends string>(price: X, volume: V): Summarizer<Record<`${X}_vwap`, number | null>, X | V>;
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
    "WARP10_DIFFERS"
];
export declare type WarningCode = (typeof WARNING_CODES)[number];
export declare type Warp10Server = Pick<ReadWarp10Arguments, "url" | "token" | "tokenEnv" | "tokenSecret" | "serverUnit" | "timeout">;
declare function weightedCorrelation<const X extends string, const Y extends string, const W extends string>(x: X, y: Y, weight: W): Summarizer<Record<`${X}_${Y}_${W}_weightedCorrelation`, number | null>, X | Y | W>;
declare function weightedCovariance<const X extends string, const Y extends string, const W extends string>(x: X, y: Y, weight: W): Summarizer<Record<`${X}_${Y}_${W}_weightedCovariance`, number | null>, X | Y | W>;
declare function weightedMeanTest<const X extends string, const W extends string>(x: X, weight: W): Summarizer<Record<`${X}_${W}_weighted${"Mean" | "StandardDeviation" | "TStat"}`, number | null> & Record<`${X}_${W}_observationCount`, bigint>, X | W>;
export declare type Window = WindowSpec;
export declare namespace windows {
    export { pastAbsoluteTime, futureAbsoluteTime, around, pastRows, futureRows, Window, futureAbsoluteTime as inFuture, pastAbsoluteTime as inPast };
}
declare type WindowSpec = {
    readonly past?: string;
    readonly future?: string;
    readonly pastRows?: number;
    readonly futureRows?: number;
};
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
}
export declare function writeChunk(rows: Iterable<object>, schema: string): Uint8Array;
declare interface WriteCsvArguments {
    readonly path: string;
    readonly mode?: "error" | "overwrite" | "append" | "ignore";
    readonly partitionBy?: OneOrMany<string>;
    readonly escapeFormulas?: boolean;
}
export declare interface WriteOptions extends ActionOptions, SparkOptions, Omit<WriteArguments, "format" | "path"> {
}
declare interface WriteParquetArguments {
    readonly path: string;
    readonly mode?: "error" | "overwrite" | "append" | "ignore";
    readonly partitionBy?: OneOrMany<string>;
    readonly nanos?: "long" | "timestamp";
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
declare function zScore<const X extends string>(column: X, options?: Omit<ZScoreArguments, "column">): Of<X, "zScore">;
declare interface ZScoreArguments {
    readonly column: string;
    readonly includeCurrent?: boolean;
}
export {};
