import { gzipSync } from "node:zlib";
import type { MessageInitShape } from "@bufbuild/protobuf";
import type { AddArtifactsRequestSchema } from "./generated/spark/connect/base_pb.js";

type Payload = NonNullable<MessageInitShape<typeof AddArtifactsRequestSchema>["payload"]>;

const CHUNK_BYTES = 1 << 20;

/** The messages that upload one file. */
export function artifactChunks(name: string, bytes: Uint8Array): Payload[] {
  // Spark never finishes a file that begins and ends in one chunk.
  const count = Math.max(2, Math.ceil(bytes.length / CHUNK_BYTES));
  return Array.from({ length: count }, (_, index): Payload => {
    const data = bytes.subarray(index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES);
    const chunk = { data, crc: crc32(data) };
    if (index > 0) return { case: "chunk", value: chunk };
    return {
      case: "beginChunk",
      value: { name, totalBytes: BigInt(bytes.length), numChunks: BigInt(count), initialChunk: chunk },
    };
  });
}

/** From gzip's trailer, because `zlib.crc32` is missing before Node 20.15. */
function crc32(data: Uint8Array): bigint {
  const stored = gzipSync(data, { level: 0 });
  return BigInt(stored.readUInt32LE(stored.length - 8));
}
