import { closeSync, existsSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { type CsvOptions, type DataFrame, type Dataset, type Series, SparkflintError } from "../client/index.js";
// eslint-disable-next-line no-restricted-imports -- The public API has no table of files without a time.
import { sampledSeries, storedTable, textTable } from "../client/session/stored-table.js";
import type { CommandSession } from "./engine.js";
import { type InputFlags, withDayOrder } from "./flags.js";
import { lookedUp } from "./lookup-flag.js";
import { warningPrinter } from "./messages.js";
import { optionsFromFlags, declaredParameters } from "./option-flags.js";

export { type CommandSession, openSession } from "./engine.js";

const NUMBER_TYPE = /^\s*(byte|short|int|long|(tiny|small|big)int|float|real|double|dec|numeric)/i;
const WHOLE_TYPE = /^\s*(byte|short|int|integer|long|(tiny|small|big)int)\s*$/i;

export interface InputFile {
  /** As the session takes it. */
  readonly path: string;
  readonly format: "parquet" | "orc" | "arrow" | "json" | "csv";
}

export async function inputFile({ pipes }: CommandSession, given: string): Promise<InputFile> {
  const path = await pipes.readablePath(given);
  // A server on this machine has another working folder.
  return { path: existsSync(path) ? resolve(path) : path, format: detectFormat(path) };
}

function detectFormat(path: string): InputFile["format"] {
  const isData = (name: string): boolean =>
    /\.\w+$/.test(name) && !/(^|[\\/])(\.|_[^=\\/]*([\\/]|$))/.test(name) && !isFolder(join(path, name));
  const inside = isFolder(path) ? readdirSync(path, { recursive: true, encoding: "utf8" }).find(isData) : undefined;
  const extension = /\.(\w+)(\.(gz|bz2|zst))?\/?$/.exec(inside ?? path)?.[1]?.toLowerCase() ?? "";
  if (["parquet", "pq", "parq"].includes(extension)) return "parquet";
  if (["arrow", "arrows", "feather", "ipc"].includes(extension)) return "arrow";
  if (extension === "orc") return "orc";
  return ["json", "jsonl", "ndjson"].includes(extension) || (extension !== "csv" && beginsAsJson(path))
    ? "json"
    : "csv";
}

/** Logs and answers of web services are often saved as .log or .txt. */
function beginsAsJson(path: string): boolean {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  const [start, file] = [Buffer.alloc(256), openSync(path, "r")];
  try {
    return /^\s*(\[\s*)?\{\s*"[^"]*"\s*:/.test(start.toString("utf8", 0, readSync(file, start)));
  } finally {
    closeSync(file);
  }
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

const READERS = {
  csv: "readCsv",
  parquet: "readParquet",
  orc: "readOrc",
  arrow: "readArrow",
  json: "readJson",
} as const;

/** Without `columns`, which apply once their names are matched to the file's. */
export function readerOptions(format: InputFile["format"], flags: InputFlags): CsvOptions {
  // A column of JSON has a type already, which `typedSeries` must see first.
  const types = format === "csv" ? flags.types : undefined;
  return optionsFromFlags(declaredParameters(READERS[format]), { ...withDayOrder(flags), types, columns: undefined });
}

/** A file as a series. A column takes the spelling of a name in `mentioned` that differs from it only in case. */
export async function readSeries(
  session: CommandSession,
  file: string,
  flags: InputFlags,
  mentioned: readonly string[] = [],
): Promise<Series> {
  let series = await typedSeries(session, file, flags);
  series = await lookedUp(series, flags, (table) => readPlainTable(session, table, flags));
  if (flags.where !== undefined) series = series.filter(flags.where);

  const wanted = [...(flags.key ?? []), ...(flags.columns ?? []), ...mentioned];
  if (wanted.length === 0) return series;
  const names = (await series.schema()).slice(1).map(({ name }) => name);
  const renames = wanted.flatMap((name) => {
    const alike = names.filter((stored) => stored.trim().toLowerCase() === name.toLowerCase());
    return alike.length === 1 && !wanted.includes(alike[0]!) ? [[alike[0]!, name] as const] : [];
  });
  if (renames.length > 0) series = series.renameColumns(Object.fromEntries(renames));
  return flags.columns ? series.keepColumns(...new Set([...(flags.key ?? []), ...flags.columns])) : series;
}

/** In formats that have types of their own, --types is a cast. But text in JSON becomes numbers as it does in CSV. */
async function typedSeries(session: CommandSession, file: string, flags: InputFlags): Promise<Series> {
  const { spark } = session;
  const { path, format } = await inputFile(session, file);
  // Another command's output may show nine decimals only after the sample. Numbers must still be asked about.
  const mayBeFine = flags.timeUnit === undefined && session.pipes.holdsNanoseconds(path);
  const keepsNanoseconds = mayBeFine && !(await probeFile(session, file, flags, false));
  const sampleBytes = flags.sampleBytes ?? session.pipes.sampleBytes(path);
  const options = {
    ...readerOptions(format, { ...flags, sampleBytes, ...(keepsNanoseconds && { timeUnit: "ns" }) }),
    columns: await columnsForReader(session, file, flags),
  };
  const series: Series = spark[READERS[format]](path, options);
  if (format === "csv" || !flags.types) return series;

  const columns = (await series.schema()).slice(1);
  const storedType = (name: string): string | undefined => columns.find((column) => column.name === name)?.type;
  const given = Object.entries(flags.types);
  const mayNameTime = format === "json" && given.some(([name]) => storedType(name) === undefined);
  const time = mayNameTime ? (await spark.inspectJson(path, options)).timeColumn : undefined;
  const read = given.filter(
    ([name, type]) => format === "json" && NUMBER_TYPE.test(type) && (name === time || storedType(name) === "string"),
  );
  const cast = given.filter((entry) => !read.includes(entry) && canCast(...entry, storedType(entry[0]), file));
  const typed = read.length > 0 ? spark.readJson(path, { ...options, types: Object.fromEntries(read) }) : series;
  return cast.length > 0 ? typed.cast(Object.fromEntries(cast)) : typed;
}

/** A column named `time` that is not the time must be left out by the reader, or the file does not open. */
async function columnsForReader(
  session: CommandSession,
  file: string,
  flags: InputFlags,
): Promise<string[] | undefined> {
  const { columns, key = [], timeColumn, clockColumn } = flags;
  if (!columns || (timeColumn ?? clockColumn) === undefined) return undefined;
  const error = await probeFile(session, file, flags, false);
  return error?.code === "NAME_CLASH" ? [...new Set([...key, ...columns])] : undefined;
}

/** The flag may be meant for the other file of a join, so what does not fit this one is no error. */
function canCast(name: string, type: string, stored: string | undefined, file: string): boolean {
  const cutsFractions = /^(float|double|decimal)/.test(stored ?? "") && WHOLE_TYPE.test(type);
  if (stored !== undefined && !cutsFractions) return true;
  const reason = cutsFractions ? "it would cut off fractions" : "it has no such column beside its time";
  warningPrinter()({ code: "IGNORED_OPTION", message: `--types ${name}=${type} has no effect on ${file}: ${reason}.` });
  return false;
}

/**
 * The error that opening a file with these flags gives, if any. The times of text show in its sample. Those of other
 * formats are read only if `readsTimes`.
 */
export async function probeFile(
  session: CommandSession,
  file: string,
  flags: InputFlags,
  readsTimes: boolean,
): Promise<SparkflintError | undefined> {
  const { spark } = session;
  const { path, format } = await inputFile(session, file);
  const options = readerOptions(format, { ...flags, invalidTimes: "error", invalidCells: "null" });
  try {
    if (format === "csv" || format === "json") {
      await sampledSeries(spark, READERS[format], path, options).schema();
    } else {
      const series: Series = spark[READERS[format]](path, options);
      await (readsTimes ? series.keepColumns().first({ onWarning: () => undefined }) : series.schema());
    }
    return undefined;
  } catch (error) {
    if (error instanceof SparkflintError) return error;
    throw error;
  }
}

/** A file as it is stored, with no column taken for the time. Of the flags, those about its cells hold. */
export async function readPlainTable(session: CommandSession, file: string, flags?: InputFlags): Promise<DataFrame> {
  const { spark } = session;
  const { path, format } = await inputFile(session, file);
  if (format !== "csv" && format !== "json") return storedTable(spark, format, path);
  const { encoding, nullValue, normalizeText, invalidCells, types = {} } = flags ?? {};
  const read = (more: CsvOptions): DataFrame =>
    textTable(spark, READERS[format], path, { encoding, nullValue, normalizeText, invalidCells, ...more }, "none");
  // They were given for another file, so a decimal mark only settles a doubt, and a type needs its column.
  const opens = await read({})
    .schema()
    .then(Boolean, () => false);
  const decimal = opens ? undefined : flags?.decimal;
  const columns = await read({ decimal }).schema();
  const own = Object.entries(types).filter(([name]) => columns.some((column) => column.name === name));
  return read({ decimal, types: Object.fromEntries(own) });
}

/** A file for SQL. Delimited text that has a time is a series, and so is JSON where a flag is about its time. */
export async function readView(session: CommandSession, file: string, flags: InputFlags): Promise<Dataset> {
  const { spark } = session;
  const { path, format } = await inputFile(session, file);
  if (format !== "csv" && format !== "json") return storedTable(spark, format, path);
  const options = { ...readerOptions(format, flags), types: flags.types };
  const { timeColumn, clockColumn, timeUnit, dateFormat, dayFirst, timeZone } = options;
  const wantsTime =
    format === "csv" || (timeColumn ?? clockColumn ?? timeUnit ?? dateFormat ?? dayFirst ?? timeZone) !== undefined;
  const table = textTable(spark, READERS[format], path, options, wantsTime ? "optional" : "none");
  return wantsTime && (await table.schema())[0]?.name === "time" ? spark.fromDF(table) : table;
}
