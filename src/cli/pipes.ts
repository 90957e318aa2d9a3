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

/** A file is read more than once, so a pipe is first copied to a private file. */
export class PipeCopies {
  /** A pipe can be read only once, and a command may name it twice. */
  private readonly copies = new Map<string, Promise<string>>();

  constructor(private readonly isRemote: boolean) {}

  /** The path of a pipe's copy. Any other path stays as it is. */
  async readablePath(path: string): Promise<string> {
    const absolute = path === "-" || path === STDIN ? STDIN : resolve(path);
    if (!PROCESS_DESCRIPTOR.test(absolute) && !isFifo(path)) return path;
    if (this.isRemote)
      throw new UsageError(
        `${path} is a pipe, which a server cannot read. Save what it gives where the server sees it.`,
      );
    if (!this.copies.has(absolute)) this.copies.set(absolute, copyToFile(absolute));
    return this.copies.get(absolute)!;
  }
}

function isFifo(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFIFO() ?? false;
}

async function copyToFile(pipe: string): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "sparkflint-pipe-"));
  removeAtExit(folder);
  const copy = join(folder, basename(pipe));
  // Node gives a child a socket as stdin, which cannot be opened by name.
  await pipeline(pipe === STDIN ? process.stdin : createReadStream(pipe), createWriteStream(copy));
  if (extname(copy) !== "") return copy;
  // Where its name does not tell the format, its first bytes do.
  const start = (await buffer(createReadStream(copy, { end: SIGNATURE_BYTES }))).toString("latin1");
  const named = copy + (SIGNATURES.find(([, signature]) => signature.test(start))?.[0] ?? "");
  renameSync(copy, named);
  return named;
}
