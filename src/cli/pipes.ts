import { createReadStream, createWriteStream, mkdtempSync, renameSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, extname, join, resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { removeAtExit } from "../client/output/local-file.js";
import { UsageError } from "./messages.js";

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
/** How a command's CSV or JSON Lines begins, and one of its lines whose time has more decimals than a timestamp. */
const OUR_START = /^(time[,\n]|\{"time":")/;
const FINE_TIME = /\n(\{"time":")?[\d-]{10}T[\d:]{8}\.\d{7,9}Z/;
const LONGEST_TIME = 48;

/** A file is read more than once, so a pipe is first copied to a private file. */
export class PipeCopies {
  /** A pipe can be read only once, and a command may name it twice. */
  private readonly copies = new Map<string, Promise<string>>();

  private readonly withNanoseconds = new Set<string>();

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

  /**
   * Whether a copy is another command's output with a time of nanoseconds. A command prints as few decimals as each time
   * takes, so the rows from which the types are detected may show none.
   */
  holdsNanoseconds(copy: string): boolean {
    return this.withNanoseconds.has(copy);
  }

  private async copy(pipe: string): Promise<string> {
    let hasFineTime = false;
    async function* watched(pieces: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
      let seam = "";
      for await (const piece of pieces) {
        const text = hasFineTime ? "" : seam + piece.toString("latin1");
        hasFineTime ||= FINE_TIME.test(text);
        seam = text.slice(-LONGEST_TIME);
        yield piece;
      }
    }
    const folder = mkdtempSync(join(tmpdir(), "sparkflint-pipe-"));
    removeAtExit(folder);
    const plain = join(folder, basename(pipe));
    // Node gives a child a socket as stdin, which cannot be opened by name.
    await pipeline(pipe === STDIN ? process.stdin : createReadStream(pipe), watched, createWriteStream(plain));

    // Where its name does not tell the format, its first bytes do.
    const start = (await buffer(createReadStream(plain, { end: SIGNATURE_BYTES }))).toString("latin1");
    const extension = extname(plain) === "" ? SIGNATURES.find(([, signature]) => signature.test(start))?.[0] : "";
    const copy = plain + (extension ?? "");
    renameSync(plain, copy);
    if (hasFineTime && OUR_START.test(start)) this.withNanoseconds.add(copy);
    return copy;
  }
}

function isFifo(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFIFO() ?? false;
}
