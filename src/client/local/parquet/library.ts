import { createRequire } from "node:module";
import type * as ParquetWasm from "parquet-wasm/node";
import { needsSpark } from "../files/needs-spark.js";

/** The key in a footer under which Spark keeps its schema, with the columns' metadata. */
export const SPARK_SCHEMA_KEY = "org.apache.spark.sql.parquet.row.metadata";

export type Library = typeof ParquetWasm;

/** Arrow's Rust reader and writer, as WebAssembly. It finds its binary beside its own file, so no bundle may hold it. */
export function parquetLibrary(): Library {
  try {
    return createRequire(import.meta.url)("parquet-wasm/node") as Library;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw error;
    throw needsSpark("Parquet in a bundled program", "install parquet-wasm beside the bundle");
  }
}
