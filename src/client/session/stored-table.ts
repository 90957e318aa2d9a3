// Files as plain tables, for the command line. They do not go through SQL, where Spark would expand globs and `${…}`.
import { arrowTable } from "../input/arrow-table.js";
import { type TextReader, textSource } from "./text-source.js";
import { DataFrame } from "../series/dataset.js";
import { Series } from "../series/series.js";
import type { Session } from "./session.js";

/** A format that has types of its own. The table needs no time. */
export function storedTable(spark: Session, format: string, path: string): DataFrame {
  const { backend } = spark.read(format, { path });
  if (format === "arrow") return new DataFrame(backend, arrowTable(backend, path));
  const paths = [backend.locate(path)];
  return new DataFrame(backend, { kind: "read", format, paths, options: {}, schema: undefined, textTime: undefined });
}

/** CSV or JSON. With `optional`, its first column is `time` if the file has one. */
export function textTable(
  spark: Session,
  reader: TextReader,
  path: string,
  options: object,
  timeNeed: "optional" | "none",
): DataFrame {
  const { backend } = spark.read("text", { path });
  return new DataFrame(backend, textSource(backend, reader, path, { ...options, timeNeed })[0]);
}

/** CSV or JSON as its sample shows it, with no pass over the whole files. Only its schema is of use. */
export function sampledSeries(spark: Session, reader: TextReader, path: string, options: object): Series {
  const { backend } = spark.read("text", { path });
  const [table, source] = textSource(backend, reader, path, options);
  const unsurveyed = table.kind === "connector" ? { ...table, survey: undefined } : table;
  return new Series(backend, { kind: "source", table: unsurveyed, options: source });
}
