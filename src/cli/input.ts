import { existsSync, readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import type { CsvOptions, Dataset, Series, Session } from "../client/index.js";
// eslint-disable-next-line no-restricted-imports -- The public API has no table of files without a time.
import { storedTable } from "../client/session/stored-table.js";
import type { CommandSession } from "./engine.js";
import type { InputFlags } from "./flags.js";
import { warningPrinter } from "./messages.js";
import { optionsFromFlags, declaredParameters } from "./option-flags.js";

export { type CommandSession, openSession } from "./engine.js";

const WHOLE_TYPE = /^\s*(byte|short|int|integer|long|(tiny|small|big)int)\s*$/i;

export interface InputFile {
  /** As the session takes it. */
  readonly path: string;
  readonly format: "parquet" | "orc" | "json" | "csv";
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
  return extension === "orc" ? "orc" : ["json", "jsonl", "ndjson"].includes(extension) ? "json" : "csv";
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

const READERS = { csv: "readCsv", parquet: "readParquet", orc: "readOrc", json: "readJson" } as const;

/** Without `columns`, which apply once their names are matched to the file's. */
export function readerOptions(format: InputFile["format"], flags: InputFlags): CsvOptions {
  const dayFirst = flags.monthFirst ? false : flags.dayFirst;
  return optionsFromFlags(declaredParameters(READERS[format]), { ...flags, dayFirst, columns: undefined });
}

/** A file as a series. A column takes the spelling of a name in `mentioned` that differs from it only in case. */
export async function readSeries(
  session: CommandSession,
  file: string,
  flags: InputFlags,
  mentioned: readonly string[] = [],
): Promise<Series> {
  const { path, format } = await inputFile(session, file);
  let series: Series = session.spark[READERS[format]](path, readerOptions(format, flags));
  if (format !== "csv" && flags.types) series = await withTypes(series, flags.types, file);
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

/** The flag may be meant for the other file of a join, so what does not fit this one is no error. */
async function withTypes(series: Series, types: Readonly<Record<string, string>>, file: string): Promise<Series> {
  const columns = (await series.schema()).slice(1);
  const fitting = Object.entries(types).filter(([name, type]) => {
    const stored = columns.find((column) => column.name === name)?.type;
    const cutsFractions = /^(float|double|decimal)/.test(stored ?? "") && WHOLE_TYPE.test(type);
    if (stored !== undefined && !cutsFractions) return true;
    const reason = cutsFractions ? "it would cut off fractions" : "it has no such column beside its time";
    warningPrinter()({
      code: "IGNORED_OPTION",
      message: `--types ${name}=${type} has no effect on ${file}: ${reason}.`,
    });
    return false;
  });
  return fitting.length > 0 ? series.cast(Object.fromEntries(fitting)) : series;
}

/** A file as it is stored. Only text needs detecting, and so a time. */
export function readTable(spark: Session, { path, format }: InputFile): Dataset {
  return format === "csv" ? spark.readCsv(path) : storedTable(spark, format, path);
}
