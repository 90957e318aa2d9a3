// A chunk is some rows as one binary value. A stored format: see docs/formats.md.
import { RecordBatchReader, Schema as ArrowSchema } from "apache-arrow";
import { unzlibSync, zlibSync } from "fflate";
import { SparkflintError } from "../errors.js";
import type { Schema } from "../types/schema.js";
import { toArrowSchema } from "./export.js";
import { tableFromBatch } from "./import.js";
import { concatBytes } from "../columns/concat.js";
import { encodeTable } from "./ipc.js";
import { concatTables, type Table } from "../columns/table.js";

/** Under this key the rows' Spark schema is in a chunk's Arrow metadata, and in that of a column of chunks. */
export const CHUNK_SCHEMA_KEY = "sparkflint.v1.chunkSchema";

/** A chunk starts with "SFC" and the version. */
const MAGIC = [0x53, 0x46, 0x43];
const VERSION = 1;

/** The rows are in the types that the schema shows: a timestamp holds microseconds. */
export function encodeChunk(schema: Schema, rows: Table): Uint8Array {
  const described = new ArrowSchema(
    toArrowSchema(schema).fields,
    new Map([[CHUNK_SCHEMA_KEY, JSON.stringify(schema)]]),
  );
  return concatBytes([Uint8Array.of(...MAGIC, VERSION), zlibSync(encodeTable(rows, described), { level: 4 })]);
}

export function decodeChunk(bytes: Uint8Array): { schema: Schema; rows: Table } {
  const refuse = (problem: string, cause?: unknown): never => {
    throw new SparkflintError("INVALID_VALUE", problem, { cause });
  };
  if (!MAGIC.every((byte, at) => bytes[at] === byte))
    refuse("The value is no chunk. Make chunks with toChunks() or writeChunk().");
  if (bytes[MAGIC.length] !== VERSION)
    refuse(`The chunk has format ${bytes[MAGIC.length]}, but this sparkflint reads ${VERSION}. Upgrade it.`);
  try {
    const stream = unzlibSync(bytes.subarray(MAGIC.length + 1));
    if (adler32(stream) !== new DataView(bytes.buffer, bytes.byteOffset).getInt32(bytes.length - 4))
      throw new Error("Wrong checksum");
    const reader = RecordBatchReader.from(stream).open();
    const schema = JSON.parse(reader.schema.metadata.get(CHUNK_SCHEMA_KEY)!) as Schema;
    return { schema, rows: concatTables(reader.readAll().map(tableFromBatch), schema.length) };
  } catch (cause) {
    return refuse("The chunk is damaged. Restore it, or make it again from its rows.", cause);
  }
}

const ADLER_MODULUS = 65521;
/** After this many bytes the sums are reduced, while they still fit 31 bits. */
const ADLER_RUN = 2048;

/** Adler-32 (RFC 1950). fflate writes this checksum, but does not check it. */
function adler32(bytes: Uint8Array): number {
  let low = 1;
  let high = 0;
  for (let start = 0; start < bytes.length; start += ADLER_RUN) {
    const end = Math.min(bytes.length, start + ADLER_RUN);
    for (let at = start; at < end; at++) {
      low += bytes[at]!;
      high += low;
    }
    low %= ADLER_MODULUS;
    high %= ADLER_MODULUS;
  }
  return (high << 16) | low;
}
