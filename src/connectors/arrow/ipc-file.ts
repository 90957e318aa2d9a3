// The batches of one Arrow IPC file or stream, from its bytes in order.
import { compressionRegistry, CompressionType, type RecordBatch, RecordBatchReader, type Schema } from "apache-arrow";
import { decompress as unzstd } from "fzstd";
import lz4 from "lz4js";
import { SparkflintError } from "../../engine/errors.js";

const MAGIC = "ARROW1";
/** The file format is the magic with its padding, a stream, and a footer that ends with the magic. */
const START_BYTES = 8;

/** From a file's first bytes. Undefined where more are needed, as for a writer that has the schema only in its footer. */
export function schemaOfHead(head: Uint8Array, isWhole: boolean, path: string): Schema | undefined {
  const leading = leadingSchema(head);
  if (leading || !isWhole) return leading;
  try {
    return openWhole(head).schema;
  } catch (error) {
    throw unreadable(path, error);
  }
}

/** It takes all the pieces. */
export function* batchesOf(pieces: Iterator<Uint8Array>, path: string): Generator<RecordBatch> {
  registerCodecs();
  const first = pieces.next().value as Uint8Array | undefined;
  if (!first) return;
  let tail = first;
  // The library would close an iterator that it is given.
  function* rest(): Generator<Uint8Array> {
    for (let step = pieces.next(); !step.done; step = pieces.next()) {
      tail = step.value.length < MAGIC.length ? Buffer.concat([tail, step.value]) : step.value;
      yield step.value;
    }
  }
  function* stream(): Generator<Uint8Array> {
    yield first!.subarray(hasMagic(first!, 0) ? START_BYTES : 0);
    yield* rest();
  }

  const isFile = hasMagic(first, 0);
  try {
    // A file's dictionaries may come after the batches that use them.
    const canStream = !isFile || leadingSchema(first)?.dictionaries.size === 0;
    yield* canStream ? RecordBatchReader.from(stream()) : openWhole(Buffer.concat([first, ...rest()]));
    for (const unread = rest(); !unread.next().done;);
    if (isFile && !hasMagic(tail, tail.length - MAGIC.length)) throw new Error("it is cut short");
  } catch (error) {
    throw error instanceof SparkflintError ? error : unreadable(path, error);
  }
}

function openWhole(bytes: Uint8Array): RecordBatchReader & Iterable<RecordBatch> {
  if (!hasMagic(bytes, 0) || !hasMagic(bytes, bytes.length - MAGIC.length)) throw new Error("it has no schema");
  registerCodecs();
  // A copy, which is aligned as the columns need.
  return RecordBatchReader.from(new Uint8Array(bytes)).open();
}

function leadingSchema(head: Uint8Array): Schema | undefined {
  try {
    return (
      RecordBatchReader.from(new Uint8Array(head.subarray(hasMagic(head, 0) ? START_BYTES : 0))).open().schema ??
      undefined
    );
  } catch {
    return undefined;
  }
}

function hasMagic(bytes: Uint8Array, at: number): boolean {
  return String.fromCharCode(...bytes.subarray(at, at + MAGIC.length)) === MAGIC;
}

/** pandas and pyarrow compress a Feather file by default. A codec that the program has registered stays. */
function registerCodecs(): void {
  const codecs = [
    [CompressionType.LZ4_FRAME, (bytes: Uint8Array) => lz4.decompress(bytes)],
    // A copy, which is aligned as the columns need.
    [CompressionType.ZSTD, (bytes: Uint8Array) => unzstd(bytes).slice()],
  ] as const;
  for (const [type, decode] of codecs) {
    const known = compressionRegistry.get(type);
    if (!known?.decode) compressionRegistry.set(type, { ...known, decode });
  }
}

function unreadable(path: string, cause: unknown): SparkflintError {
  return new SparkflintError(
    "INVALID_VALUE",
    `${path} is not an Arrow IPC file that can be read (${(cause as Error).message}). Get a whole copy of it, or remove it.`,
    { cause },
  );
}
