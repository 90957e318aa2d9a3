import { arrowTable } from "../input/arrow-table.js";
import { DataFrame } from "../series/dataset.js";
import type { Session } from "./session.js";

/**
 * Files of one of Spark's formats as a plain table, which needs no time. It does not go through SQL,
 * where Spark would expand globs and `${…}` in the path.
 */
export function storedTable(spark: Session, format: string, path: string): DataFrame {
  const { backend } = spark.read(format, { path });
  const files = { locate: backend.locate!.bind(backend) };
  if (format === "arrow") return new DataFrame(backend, arrowTable(files, path));
  const paths = [files.locate(path)];
  return new DataFrame(backend, { kind: "read", format, paths, options: {}, schema: undefined, textTime: undefined });
}
