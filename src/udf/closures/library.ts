// What a module that runs in the workers can import from "sparkflint".
import { Table as ArrowTable, type Vector } from "apache-arrow";
import { parseChunkSchema, schemaText } from "../../connectors/chunks.js";
import { batchForFunction } from "../../engine/boundary/handover.js";
import { buildColumns } from "../../engine/values/build-column.js";
import { decodeChunk, encodeChunk } from "../../engine/arrow/chunk.js";
import { rowReader } from "../../engine/values/read-values.js";
import * as p from "../../engine/parameters/parameters.js";
import { isA } from "../../engine/types/kinds.js";

export { toDate, toTime } from "./times.js";

interface Signature {
  /** The result's type, as Spark DDL. */
  readonly returns: string;
  /** The arguments' types. With them, a call must have this many, and Spark casts each. */
  readonly args?: readonly string[];
  /** Gives null, without a call, for a row with a null argument. */
  readonly skipNulls?: boolean;
  /** For DESCRIBE FUNCTION. */
  readonly description?: string;
}

/* eslint-disable @typescript-eslint/no-explicit-any -- SQL decides the arguments' types. */
export type FunctionDefinition =
  | (Signature & { readonly row: (...values: any[]) => unknown; readonly batch?: never })
  | (Signature & { readonly batch: (...columns: Vector[]) => Iterable<unknown>; readonly row?: never });
/* eslint-enable @typescript-eslint/no-explicit-any */

/** A registered symbol, since a bundled module may hold another copy of this file. */
export const DEFINED = Symbol.for("sparkflint.function");

/** Marks an export of a module as a SQL function. Its name is `name`, or else the export's. */
export function defineFunction<const Definition extends FunctionDefinition & { readonly name?: string }>(
  definition: Definition,
): Definition {
  return Object.defineProperty({ ...definition }, DEFINED, { value: true });
}

export interface Chunk<Row> {
  /** Its columns, as Spark DDL. */
  readonly schema: string;
  readonly length: number;
  /** Its rows, as in `toArray()`. */
  rows(): Row[];
  table(): ArrowTable;
}

/** Opens a value of `toChunks()`, here or in a function that runs in the workers. */
export function readChunk<Row = Record<string, unknown>>(bytes: Uint8Array): Chunk<Row> {
  const { schema, rows } = decodeChunk(
    isA(bytes, "Uint8Array") ? bytes : p.refuse(bytes, "readChunk's chunk", "the bytes of a chunk"),
  );
  return {
    schema: schemaText(schema),
    length: rows.length,
    rows() {
      const read = rowReader(rows.columns, schema);
      return Array.from({ length: rows.length }, (_, row) => read(row) as Row);
    },
    table: () => new ArrowTable(batchForFunction(rows, schema)),
  };
}

/** Makes a chunk of rows, whose columns `schema` gives as Spark DDL. */
export function writeChunk(rows: Iterable<object>, schema: string): Uint8Array {
  const [fields, all] = [
    parseChunkSchema(p.text.parse(schema, "writeChunk's schema")),
    [...rows] as Record<string, unknown>[],
  ];
  return encodeChunk(fields, {
    length: all.length,
    columns: buildColumns(all, fields, (name) => `The chunk's "${name}"`),
  });
}
