import type { RecordBatch, WriterProperties } from "parquet-wasm/node";
import { toArrowSchema } from "../../../engine/arrow/export.js";
import { encodePieces } from "../../../engine/arrow/ipc.js";
import { emptyTable, type Table } from "../../../engine/columns/table.js";
import {
  type DataType,
  familyOf,
  isFloating,
  type Field,
  shapeOf,
  structOf,
  arrayOf,
  mapOf,
} from "../../../engine/types/data-type.js";
import { type Schema, TIME } from "../../../engine/types/schema.js";
import { Scratch } from "../files/scratch.js";
import { type Library, parquetLibrary, SPARK_SCHEMA_KEY } from "../parquet/library.js";
import { withNanosTimestamps } from "../../output/arrow-file.js";
import type { ByteSink, Encoder, Encoding, ParquetCodec } from "./encoder.js";

/** The library holds a row group in memory until it is whole. */
const ROW_GROUP_BYTES = 32 << 20;
/** The values that it encodes in one go. Its default of 1,024 is a tenth slower. */
const ENCODED_VALUES = 10_000;
const INTERVAL_STORAGE: Readonly<Record<string, DataType>> = { dayTimeInterval: "long", yearMonthInterval: "integer" };

/** Parquet as Spark writes it, with Spark's schema in the footer, which holds the columns' metadata. */
export function parquetEncoder(
  schema: Schema,
  { codec, hasNanosTimestamps }: Extract<Encoding, { format: "parquet" }>,
  sink: ByteSink,
): Encoder {
  const library = parquetLibrary();
  const plain = toArrowSchema(schema.map(storedField));
  const arrowSchema = hasNanosTimestamps ? withNanosTimestamps(plain) : plain;
  const batches = new TransformStream<RecordBatch, RecordBatch>();
  const input = batches.writable.getWriter();
  const written = (async () => {
    const bytes = await library.transformParquetStream(batches.readable, properties(library, schema, codec));
    for await (const piece of bytes as unknown as AsyncIterable<Uint8Array>) sink(piece);
  })();
  // Its failure is heard by the next call.
  written.catch(() => undefined);
  const scratch = new Scratch();
  let isEmpty = true;

  async function add(rows: Table): Promise<void> {
    const table = library.Table.fromIPCStream(scratch.joined(encodePieces(rows, arrowSchema)));
    const batch = table.recordBatch(0)!;
    table.free();
    isEmpty = false;
    await Promise.race([input.write(batch), written]);
  }
  return {
    add,
    async finish() {
      // The library takes the schema from the first batch.
      if (isEmpty) await add(emptyTable(schema.length));
      await Promise.race([input.close(), written]);
      await written;
    },
  };
}

function properties(library: Library, schema: Schema, codec: ParquetCodec): WriterProperties {
  const nullable = schema.map((column) => ({ ...column, nullable: true }));
  const common = new library.WriterPropertiesBuilder()
    .setCompression(library.Compression[codec])
    .setMaxRowGroupBytes(ROW_GROUP_BYTES)
    .setWriteBatchSize(ENCODED_VALUES)
    .setKeyValueMetadata(new Map([[SPARK_SCHEMA_KEY, JSON.stringify(structOf(nullable))]]));
  // Trying a dictionary of times and measurements would double the time of a write.
  return schema
    .filter(({ name, type }) => name === TIME || isFloating(type))
    .reduce((builder, { name }) => builder.setColumnDictionaryEnabled(name, false), common)
    .build();
}

/** Spark stores an interval as a plain integer. */
function storedField(column: Field): Field {
  return { ...column, type: storedType(column.type) };
}

function storedType(type: DataType): DataType {
  const shape = shapeOf(type);
  if (shape.family === "struct") return structOf(shape.fields.map(storedField));
  if (shape.family === "array") return arrayOf(storedType(shape.element));
  if (shape.family === "map") return mapOf(storedType(shape.key), storedType(shape.value));
  return INTERVAL_STORAGE[familyOf(type)] ?? type;
}
