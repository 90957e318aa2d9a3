import { existsSync, readdirSync, statSync } from "node:fs";
import { resolve } from "node:path";
import {
  connect,
  type CsvOptions,
  type Dataset,
  type Series,
  type Session,
  type SourceOptions,
} from "../client/index.js";
import type { InputFlags, SessionFlags } from "./flags.js";
import { warningPrinter } from "./messages.js";

export function openSession({ remote, master, conf }: SessionFlags): Promise<Session> {
  const options = { conf, onWarning: warningPrinter() };
  return remote === undefined ? connect({ master, ...options }) : connect(remote, options);
}

/** A server on this machine has another working folder. */
export function located(path: string): string {
  return existsSync(path) ? resolve(path).replace(/[*?[\]{}]/g, "\\$&") : path;
}

export function formatOf(path: string): "parquet" | "orc" | "json" | "csv" {
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const inside = isFolder
    ? readdirSync(path, { recursive: true, encoding: "utf8" }).find((name) => /(^|[\\/])[^._][^\\/]*\.\w+$/.test(name))
    : undefined;
  const extension = /\.(\w+)(\.(gz|bz2|zst))?\/?$/.exec(inside ?? path)?.[1]?.toLowerCase() ?? "";
  if (["parquet", "pq", "parq"].includes(extension)) return "parquet";
  return extension === "orc" ? "orc" : ["json", "jsonl", "ndjson"].includes(extension) ? "json" : "csv";
}

function sourceOptions({
  timeColumn,
  timeUnit,
  timeZone,
  dateFormat,
  begin,
  end,
  sequence,
  invalidTimes,
}: InputFlags): SourceOptions {
  return { timeColumn, timeUnit, timeZone, dateFormat, begin, end, sequence, invalidTimes };
}

export function csvOptions(flags: InputFlags): CsvOptions {
  const { delimiter, decimal, encoding, header, skipLines, multiLine } = flags;
  const { nullValue, types, invalidCells, trim, escapeFormulas } = flags;
  const dayFirst = flags.monthFirst ? false : flags.dayFirst;
  return {
    ...sourceOptions(flags),
    delimiter,
    decimal,
    encoding,
    header,
    skipLines,
    nullValue,
    types,
    invalidCells,
    multiLine,
    trim,
    escapeFormulas,
    dayFirst,
  };
}

/** A file as a series. A column takes the spelling of a name in `mentioned` that differs from it only in case. */
export async function readSeries(
  spark: Session,
  file: string,
  flags: InputFlags,
  mentioned: readonly string[] = [],
): Promise<Series> {
  const [path, format] = [located(file), formatOf(file)];
  const readers = { parquet: "readParquet", orc: "readOrc", json: "readJson" } as const;
  let series: Series =
    format === "csv" ? spark.readCsv(path, csvOptions(flags)) : spark[readers[format]](path, sourceOptions(flags));
  if (flags.where !== undefined) series = series.filter(flags.where);

  const wanted = [...(flags.key ?? []), ...(flags.columns ?? []), ...mentioned];
  if (wanted.length === 0) return series;
  const names = (await series.schema()).slice(1).map(({ name }) => name);
  const renames = wanted.flatMap((name) => {
    const alike = names.filter((own) => own.trim().toLowerCase() === name.toLowerCase());
    return alike.length === 1 && !wanted.includes(alike[0]!) ? [[alike[0]!, name] as const] : [];
  });
  if (renames.length > 0) series = series.renameColumns(Object.fromEntries(renames));
  return flags.columns ? series.keepColumns(...new Set([...(flags.key ?? []), ...flags.columns])) : series;
}

/** A file as it is stored. Only text needs detecting, and so a time. */
export function readTable(spark: Session, file: string): Dataset {
  const format = formatOf(file);
  return format === "csv"
    ? spark.readCsv(located(file))
    : spark.sql(`SELECT * FROM ${format}.\`${located(file).replaceAll("`", "``")}\``);
}
