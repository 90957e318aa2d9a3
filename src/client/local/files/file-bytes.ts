// The bytes of files as a connector takes them. The bridge's `FileBytes` does the same on Spark.
import { closeSync, createReadStream, openSync, readSync } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import type { ByteRange, Files } from "../../../connectors/connector.js";
import { concatBytes } from "../../../engine/columns/concat.js";
import { SparkflintError } from "../../../engine/errors.js";
import type { ListedFile, Listing } from "./listing.js";
import { needsSpark } from "./needs-spark.js";
import { type Block, blockBytes, keepBlock, newStore, releaseStore } from "./store.js";

const PIECE_BYTES = 1 << 20;
const LINE_SEARCH_BYTES = 1 << 16;
const UNPACKED_MEMORY_BYTES = 16 << 20;
const SAMPLED_FILES = 8;
const LINE_FEED = 0x0a;
/** Hadoop's codecs besides gzip. */
const OTHER_CODEC = /\.(bz2|zst|lz4|snappy|deflate)$/;

/** What a connector is shown of the files that it is about to read: the first bytes of a few, spread over the list. */
export async function sampleFiles({ files, folders }: Listing, bytes: number): Promise<Files> {
  const packed = files.find(({ path }) => OTHER_CODEC.test(path));
  if (packed) throw needsSpark(`The compression of ${packed.path}`, "save the file plain or with gzip");
  // A small file is never split, so it is not opened to tell.
  const listed = files.map(({ path, length }) => ({
    path,
    length,
    isPlain: !path.endsWith(".gz") && (length < PIECE_BYTES || !isGzip(path)),
  }));
  const step = Math.ceil(files.length / SAMPLED_FILES);
  const sampled = [...files.keys()].filter((index) => index % step === 0);
  const heads: Uint8Array[] = [];
  for (const index of sampled) heads.push(await headOf(files[index]!, bytes));
  return { listed, folders, sampled, bytes, heads };
}

async function headOf({ path, length }: ListedFile, bytes: number): Promise<Uint8Array> {
  if (!isGzip(path)) return withFile(path, (descriptor) => readAt(descriptor, 0, Math.min(bytes, length)));
  const pieces: Uint8Array[] = [];
  let count = 0;
  for await (const piece of unpack(path)) {
    pieces.push(piece);
    if ((count += piece.length) >= bytes) break;
  }
  return concatBytes(pieces).subarray(0, bytes);
}

/** The input of one task of a connector. It must be closed. */
export class FileBytes {
  private readonly store = newStore(UNPACKED_MEMORY_BYTES);
  private readonly unpacked = new Map<string, Block[]>();
  private descriptor: number | undefined;

  constructor(private readonly ranges: readonly ByteRange[]) {}

  /** A connector reads without waiting, and zlib cannot stream so. Its files are therefore unpacked first. */
  async unpack(pause: () => Promise<void>): Promise<void> {
    for (const path of new Set(this.ranges.map((range) => range.path))) {
      if (!isGzip(path)) continue;
      const blocks: Block[] = [];
      for await (const piece of unpack(path)) {
        blocks.push(keepBlock(this.store, new Uint8Array(piece)));
        await pause();
      }
      this.unpacked.set(path, blocks);
    }
  }

  /** For each range, the lines that begin in it, in pieces, and then an empty piece. */
  *pieces(): Generator<Uint8Array> {
    for (const range of this.ranges) {
      const blocks = this.unpacked.get(range.path);
      if (blocks) for (const block of blocks) yield blockBytes(block);
      else yield* this.plainPieces(range);
      yield new Uint8Array();
    }
  }

  close(): void {
    this.closeFile();
    releaseStore(this.store);
  }

  private *plainPieces({ path, start, end }: ByteRange): Generator<Uint8Array> {
    const descriptor = (this.descriptor = openListed(path));
    const until = end === undefined ? Infinity : lineStart(descriptor, end);
    for (let at = lineStart(descriptor, start); at < until;) {
      const piece = readAt(descriptor, at, Math.min(PIECE_BYTES, until - at));
      if (piece.length === 0) break;
      at += piece.length;
      yield piece;
    }
    this.closeFile();
  }

  private closeFile(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}

/** Where the first line begins at or after a position; else the file's end. */
function lineStart(descriptor: number, position: number): number {
  if (position === 0) return 0;
  for (let at = position - 1; ; at += LINE_SEARCH_BYTES) {
    const piece = readAt(descriptor, at, LINE_SEARCH_BYTES);
    const found = piece.indexOf(LINE_FEED);
    if (found >= 0) return at + found + 1;
    if (piece.length < LINE_SEARCH_BYTES) return at + piece.length;
  }
}

/** Fewer bytes only where the file ends. */
export function readAt(descriptor: number, start: number, length: number): Uint8Array {
  const bytes = new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);
  let filled = 0;
  for (let count = 1; count > 0 && filled < length; filled += count)
    count = readSync(descriptor, bytes, filled, length - filled, start + filled);
  return bytes.subarray(0, filled);
}

export function withFile<Result>(path: string, use: (descriptor: number) => Result): Result {
  const descriptor = openListed(path);
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function openListed(path: string): number {
  try {
    return openSync(path, "r");
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    const cure =
      code === "ENOENT" ? "It was deleted after it was listed. Run the action again" : "Check its permissions";
    throw new SparkflintError("FILE_NOT_FOUND", `Cannot open ${path} (${code}). ${cure}.`, { cause });
  }
}

/** Gzip goes by its first bytes, whatever the name. */
function isGzip(path: string): boolean {
  const [first, second] = withFile(path, (descriptor) => readAt(descriptor, 0, 2));
  return first === 0x1f && second === 0x8b;
}

async function* unpack(path: string): AsyncGenerator<Uint8Array> {
  try {
    const packed = createReadStream(path, { highWaterMark: PIECE_BYTES });
    // A failure of either stream ends the loop over the last.
    yield* pipeline(packed, createGunzip({ chunkSize: PIECE_BYTES }), () => undefined) as AsyncIterable<Buffer>;
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const problem = code === "Z_BUF_ERROR" ? "is cut short" : "cannot be unpacked";
    throw new SparkflintError(
      "INVALID_VALUE",
      `The compressed file ${path} ${problem} (${message}). Get a whole copy of it.`,
      { cause },
    );
  }
}
