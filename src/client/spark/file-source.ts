import type { TextOptions } from "../backend/nodes.js";
import { dataSource, type Relation } from "./relations.js";

/** The formats whose files Spark lists itself. Others, such as Delta, make their own sense of a path. */
const LISTED_FORMATS = new Set(["parquet", "orc", "json", "csv", "text", "xml", "avro", "binaryfile"]);

interface Read {
  readonly format: string;
  readonly paths: readonly string[];
  readonly options: TextOptions;
  readonly schema: string | undefined;
}

/** A read of any data source. Files go through the bridge's own, in which a path that exists is no pattern. */
export function fileSource({ format, paths, options, schema }: Read): Relation {
  if (paths.length === 0 || !LISTED_FORMATS.has(format.toLowerCase()))
    return dataSource({ format, paths: [...paths], options, schema });
  return dataSource({
    format: "sparkflint.files.FileSource",
    options: { ...options, "sparkflint.files": JSON.stringify({ format, paths }) },
    schema,
  });
}
