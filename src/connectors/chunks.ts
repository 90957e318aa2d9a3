import { CHUNK_SCHEMA_KEY, decodeChunk } from "../engine/arrow/chunk.js";
import { decodeTable } from "../engine/arrow/ipc.js";
import { valueReader } from "../engine/values/read-values.js";
import { concatTables, type Table, tableBytes } from "../engine/columns/table.js";
import { quote, SparkflintError } from "../engine/errors.js";
import * as p from "../engine/parameters/parameters.js";
import { structOf, typeText } from "../engine/types/data-type.js";
import { parseFields } from "../engine/types/ddl.js";
import { columnIndex, nanosecondsField, type Schema, TIME } from "../engine/types/schema.js";
import { msg, option } from "../engine/wording.js";
import type { Connector } from "./connector.js";

const PARAMETERS = {
  column: p.withDefault(p.columnName, "chunk", "The column that holds the chunks."),
  // It stays text, as `parseChunkSchema` reads a long `time` differently.
  schema: p.optional(
    { ...p.text, type: "schema" },
    "The columns in each chunk, as Spark DDL. By default those that were recorded when the chunks were made.",
  ),
};
const BATCH_BYTES = 2 << 20;

/** In a chunk, a long `time` is always nanoseconds. */
export function parseChunkSchema(ddl: string): Schema {
  return parseFields(ddl).map((column) =>
    column.name === TIME && column.type === "long" ? nanosecondsField(TIME) : column,
  );
}

/** The schema as DDL. */
export function schemaText(schema: Schema): string {
  return typeText(structOf(schema)).slice("struct<".length, -1);
}

export const fromChunks: Connector<typeof PARAMETERS, { index: number; expected: string }> = {
  name: "fromChunks",
  description: "The rows that a column of chunks holds.",
  inputs: ["table"],
  parameters: PARAMETERS,

  open({ column, schema: ddl }, { schemas }) {
    const index = columnIndex(schemas[0]!, column, msg`fromChunks's ${option("column")}`);
    const { type, metadata } = schemas[0]![index]!;
    if (type !== "binary")
      throw new SparkflintError(
        "TYPE_MISMATCH",
        `${quote(column)} has the type ${typeText(type)}. Name a column of chunks.`,
      );
    const recorded = metadata[CHUNK_SCHEMA_KEY];
    if (ddl === undefined && typeof recorded !== "string")
      throw p.invalid(
        msg`${quote(column)} does not come from toChunks, so its columns are not known. Pass their ${option("schema")}, such as "time timestamp, value double".`,
      );
    const schema = ddl === undefined ? (JSON.parse(recorded as string) as Schema) : parseChunkSchema(ddl);
    return { schema, summary: "fromChunks", state: { index, expected: schemaText(schema) } };
  },

  *run({ index, expected }, { input }) {
    let pending: Table[] = [];
    let bytes = 0;
    for (const batch of input) {
      const { length, columns } = decodeTable(batch);
      const read = valueReader(columns[index]!, "binary");
      for (let row = 0; row < length; row++) {
        const chunk = read(row) as Uint8Array | null;
        if (!chunk) continue;
        const { schema, rows } = decodeChunk(chunk);
        if (schemaText(schema) !== expected) {
          throw new SparkflintError(
            "TYPE_MISMATCH",
            msg`A chunk holds ${schemaText(schema)} in place of ${expected}. Read chunks of one schema at a time, and pass that as ${option("schema")}.`,
          );
        }
        pending.push(rows);
        bytes += tableBytes(rows);
        if (bytes < BATCH_BYTES) continue;
        yield concatTables(pending);
        pending = [];
        bytes = 0;
      }
    }
    if (pending.length > 0) yield concatTables(pending);
  },
};
