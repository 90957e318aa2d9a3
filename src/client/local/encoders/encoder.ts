import type { Table } from "../../../engine/columns/table.js";

/** A file's format with its options, as plain data. */
export type Encoding =
  | { readonly format: "parquet"; readonly codec: ParquetCodec; readonly hasNanosTimestamps: boolean }
  | { readonly format: "arrow" }
  | CsvEncoding
  | JsonEncoding;

export type ParquetCodec = "SNAPPY" | "GZIP" | "ZSTD" | "LZ4" | "LZ4_RAW" | "UNCOMPRESSED";

export interface CsvEncoding {
  readonly format: "csv";
  readonly isGzip: boolean;
  readonly lineSep: string;
  readonly header: boolean;
  readonly delimiter: string;
  readonly nullValue: string;
  readonly escapeFormulas: boolean;
}

export interface JsonEncoding {
  readonly format: "json";
  readonly isGzip: boolean;
  readonly lineSep: string;
  readonly isArray: boolean;
  readonly ignoreNullFields: boolean;
}

/** Takes a file's bytes in order. They are valid only during the call. */
export type ByteSink = (bytes: Uint8Array) => void;

/** Makes one file of batches whose columns have the types that its schema declares. It must be finished. */
export interface Encoder {
  add(rows: Table): Promise<void> | void;
  finish(): Promise<void> | void;
}
