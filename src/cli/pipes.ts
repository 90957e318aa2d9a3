import { createReadStream, createWriteStream, mkdtempSync, renameSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, extname, join, resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { constants, gunzipSync } from "node:zlib";
import { removeAtExit } from "../client/output/local-file.js";
import { UsageError } from "./messages.js";
import { PipedOutput } from "./piped-output.js";

export const STDIN = "/dev/stdin";

/** Names that mean another file in each process, and so in the driver. */
const PROCESS_DESCRIPTOR = /^\/(dev\/stdin|(dev|proc\/self)\/fd\/\d+)$/;

/** How the formats other than delimited text begin, as Latin-1. */
const SIGNATURES = [
  [".parquet", /^PAR1\p{Cc}/u],
  [".arrow", /^(ARROW1|\xff{4})/],
  [".json", /^(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"/],
] as const;
const SIGNATURE_BYTES = 1024;
/** What is past this would take too long to sample, and gets the reader's error, which names a type to pass. */
const MOST_SAMPLED_BYTES = 64 << 20;
/** Half of the reader's usual sample. */
const SURELY_SAMPLED_BYTES = 1 << 19;

/** A file is read more than once, so a pipe is first copied to a private file. */
export class PipeCopies {
  /** A pipe can be read only once, and a command may name it twice. */
  private readonly copies = new Map<string, Promise<string>>();
  /** By the path of each copy. */
  private readonly copied = new Map<string, { readonly pipe: string; readonly output: PipedOutput }>();

  constructor(private readonly isRemote: boolean) {}

  /** The path of a pipe's copy. Any other path stays as it is. */
  async readablePath(path: string): Promise<string> {
    const absolute = path === "-" || path === STDIN ? STDIN : resolve(path);
    if (!PROCESS_DESCRIPTOR.test(absolute) && !isFifo(path)) return path;
    if (this.isRemote)
      throw new UsageError(
        `${path} is a pipe, which a server cannot read. Save what it gives where the server sees it.`,
      );
    if (!this.copies.has(absolute)) this.copies.set(absolute, this.copy(absolute));
    return this.copies.get(absolute)!;
  }

  /** Whether a copy is another command's output with a time of nanoseconds. */
  holdsNanoseconds(copy: string): boolean {
    return this.copied.get(copy)?.output.holdsNanoseconds ?? false;
  }

  /** For another command's CSV whose types show only late: the sample that shows them. */
  sampleBytes(copy: string): number | undefined {
    const bytes = this.copied.get(copy)?.output.tellingBytes ?? 0;
    return bytes > SURELY_SAMPLED_BYTES && bytes < MOST_SAMPLED_BYTES ? bytes + SURELY_SAMPLED_BYTES : undefined;
  }

  /** A message that names each pipe as the user knows it, since its copy is gone when they read that. */
  withOwnNames(text: string): string {
    return [...this.copied].reduce(
      (changed, [copy, { pipe }]) => changed.replaceAll(copy, () => (pipe === STDIN ? "stdin" : pipe)),
      text,
    );
  }

  private async copy(pipe: string): Promise<string> {
    const output = new PipedOutput();
    async function* watched(pieces: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
      for await (const piece of pieces) {
        output.add(piece);
        yield piece;
      }
    }
    const folder = mkdtempSync(join(tmpdir(), "sparkflint-pipe-"));
    removeAtExit(folder);
    const plain = join(folder, basename(pipe));
    // Node gives a child a socket as stdin, which cannot be opened by name.
    await pipeline(pipe === STDIN ? process.stdin : createReadStream(pipe), watched, createWriteStream(plain));

    // Where its name does not tell the format, its first bytes do.
    const start = await startOf(plain);
    const extension = extname(plain) === "" ? SIGNATURES.find(([, signature]) => signature.test(start))?.[0] : "";
    const copy = plain + (extension ?? "");
    renameSync(plain, copy);
    this.copied.set(copy, { pipe, output });
    return copy;
  }
}

/** A file's first bytes as Latin-1, unpacked if they are gzip. */
async function startOf(path: string): Promise<string> {
  const bytes = await buffer(createReadStream(path, { end: SIGNATURE_BYTES }));
  try {
    return gunzipSync(bytes, { finishFlush: constants.Z_SYNC_FLUSH }).toString("latin1");
  } catch {
    return bytes.toString("latin1");
  }
}

function isFifo(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFIFO() ?? false;
}
