// All that a task must know to read some columns of one row group, as plain data.
import type { CompressionCodec, SchemaElement } from "hyparquet";
import type { Column } from "../../../engine/columns/column.js";
import type { DataType } from "../../../engine/types/data-type.js";
import type { ListedFile } from "../files/listing.js";
import type { Subject } from "./conversions.js";
import type { Stored } from "./stored-types.js";

export interface RowGroup {
  readonly kind: "rowGroup";
  readonly file: ListedFile;
  readonly rows: number;
  /** About what its columns take in memory. */
  readonly bytes: number;
  readonly columns: readonly (FileColumn | ConstantColumn)[];
}

export interface FileColumn {
  readonly elements: readonly SchemaElement[];
  readonly stored: Stored;
  /** The table's. */
  readonly type: DataType;
  readonly subject: Subject;
  /** One for each leaf. */
  readonly chunks: readonly ColumnChunk[];
}

/** A folder's value, or the null of a column that the file lacks. */
export interface ConstantColumn {
  /** One row. */
  readonly value: Column;
}

export interface ColumnChunk {
  readonly path: string[];
  readonly start: number;
  readonly length: number;
  readonly values: number;
  readonly codec: CompressionCodec;
  /** Whether it is text, nearly all of which is indices into a dictionary. */
  readonly isDictionary: boolean;
}
