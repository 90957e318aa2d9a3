export { type ErrorCode, SparkflintError } from "../engine/errors.js";
export type { Warning, WarningCode } from "../engine/warnings.js";
export type { MessagePart, OptionMention } from "../engine/wording.js";
export {
  type Catalog,
  catalog,
  type CatalogEntry,
  type CatalogParameter,
  type CatalogSummarizer,
} from "./catalog/catalog.js";
export type { DriverInfo, Progress, SaveMode, StorageLevel, WriteResult } from "./backend/backend.js";
export { type ColumnInfo, DataFrame, type Dataset } from "./series/dataset.js";
export {
  connect,
  type ConnectOptions,
  local,
  type LocalOptions,
  type RemoteOptions,
  serve,
  tryConnect,
} from "./session/open.js";
export type {
  ActionOptions,
  ClockOptions,
  ColumnarFileOptions,
  CsvOptions,
  JsonOptions,
  GeneratorOptions,
  ReadStreamOptions,
  SourceOptions,
  TextFileOptions,
  WriteOptions,
  WriteStreamOptions,
} from "./series/options.js";
export type { Instant, TimeUnit } from "./series/parameter-types.js";
export type { AnyRow } from "./series/row-types.js";
export { fromModule } from "./series/functions.js";
export { linearRegression, type RegressionOptions } from "./regression/regression.js";
export type { LinearRegressionModel } from "./regression/model.js";
export { Series } from "./series/series.js";
export type * from "./series/series-options.js";
export type * from "./series/row-options.js";
export type {
  BetweenOptions,
  BetweenTimesOptions,
  CalendarOptions,
  IntegrateOptions,
  RegridOptions,
  TimePart,
  TimePartsOptions,
} from "./series/time-types.js";
export type { ResumeOptions } from "./series/summary-methods.js";
export type { ExplainOptions } from "./series/explain.js";
export type { LongForm, RowForm, TimeForm } from "./output/row-forms.js";
export { defineSummarizer } from "./series/summarizers.js";
export type { StreamProgress } from "./backend/streams.js";
export { StreamingQuery } from "./series/streaming-query.js";
export { Session } from "./session/session.js";
export { parseSummarizers, Summarizer } from "./series/summarizer.js";
export * as summarizers from "./series/summarizers.js";
export { needsSpark, type SqlParameters } from "./series/sql-parameters.js";
export type { AddColumnsOptions } from "./series/text-steps.js";
export { toDate, toTime, type ToTimeOptions } from "../udf/closures/times.js";
export * as models from "./series/models.js";
export { Model, parseModels } from "./series/model.js";
export type {
  BacktestOptions,
  DecomposeOptions,
  FitOptions,
  ForecastOptions,
  ModelStatus,
} from "./series/model-types.js";
export * as windows from "./series/windows.js";
export type { Window } from "./series/windows.js";

export { type Chunk, defineFunction, type FunctionDefinition, readChunk, writeChunk } from "../udf/closures/library.js";
export type { JavaObject, Jvm } from "./backend/jvm.js";
export { bundleFunctions, bundleJob, submit } from "./launch/submit.js";
export { BRIDGE_JAR, VERSION } from "./package-files.js";
export { bridgeJar, type SparkLine } from "./spark-lines.js";

export type { FiredRule } from "../connectors/text/findings.js";
export type { TextFacts } from "../connectors/text/plan.js";
export type { CsvFacts } from "../connectors/csv/plan.js";
export { formatInstant as formatTime } from "../engine/time/calendar.js";
export { csvCell, csvHeading } from "../connectors/csv/quoting.js";
export { diagnose, type Finding } from "./session/doctor.js";
export type { PlotOptions } from "./series/plot.js";
export type { ReadWarp10Options, Warp10Server, WriteWarp10Options } from "./series/warp10.js";
