export { type ErrorCode, SparkflintError } from "../engine/errors.js";
export type { Warning, WarningCode } from "../engine/warnings.js";
export type { Progress, SaveMode, StorageLevel } from "./backend.js";
export { type ColumnInfo, DataFrame, type Dataset } from "./dataset.js";
export {
  connect,
  type ConnectOptions,
  local,
  type LocalOptions,
  type RemoteOptions,
  serve,
  tryConnect,
} from "./open.js";
export type {
  ActionOptions,
  ClockOptions,
  CsvOptions,
  GeneratorOptions,
  Instant,
  SourceOptions,
  TextFileOptions,
  TimeUnit,
  WriteOptions,
} from "./options.js";
export type { AnyRow } from "./row-types.js";
export { fromModule } from "./functions.js";
export { linearRegression, type RegressionOptions } from "./regression.js";
export type { LinearRegressionModel } from "./regression-model.js";
export { Series } from "./series.js";
export type * from "./series-options.js";
export { defineSummarizer } from "./summarizers.js";
export { type DriverInfo, Session } from "./session.js";
export { parseSummarizers, Summarizer } from "./summarizer.js";
export * as summarizers from "./summarizers.js";
export * as windows from "./windows.js";
export type { Window } from "./windows.js";

export { type Chunk, defineFunction, type FunctionDefinition, readChunk, writeChunk } from "../udf/library.js";
export type { JavaObject, Jvm } from "./jvm.js";
export { bundleFunctions, bundleJob, submit } from "./launch/submit.js";
export { BRIDGE_JAR, VERSION } from "./package-files.js";

export type { CsvFacts } from "../connectors/csv/detect.js";
export { formatInstant as formatTime } from "../engine/time/calendar.js";
export { csvCell, csvHeading } from "./csv-output.js";
export { diagnose, type Finding } from "./doctor.js";
export type { PlotOptions } from "./plot/plot.js";
export type { ReadWarp10Options, Warp10Server, WriteWarp10Options } from "./warp10.js";
