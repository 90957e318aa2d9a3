import { structOf } from "../../engine/types/data-type.js";
import type { Schema } from "../../engine/types/schema.js";
import type { StreamRead } from "../backend/nodes.js";
import { fileSource } from "./file-source.js";
import { parsedMessages } from "./kafka.js";
import { type Relation, streamSource } from "./relations.js";

/** A read of a streaming source. Spark infers no schema for a stream of files, so that of a batch read stands in. */
export async function streamRelation(
  { format, path, options, schema: given, messages }: StreamRead,
  askSchema: (relation: Relation) => Promise<Schema>,
): Promise<Relation> {
  const read = { format, options, paths: path === undefined ? [] : [path], schema: given };
  const isInferred = given === undefined && path !== undefined && /^(parquet|orc)$/i.test(format);
  const schema = isInferred ? JSON.stringify(structOf(await askSchema(fileSource(read)))) : given;
  const rows = streamSource({ ...read, schema });
  return messages ? parsedMessages(rows, messages) : rows;
}
