import { createReadStream, createWriteStream, mkdtempSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { removeAtExit } from "../client/output/local-file.js";
import { UsageError } from "./messages.js";

/** Names that mean another file in each process, and so in the driver. */
const PROCESS_DESCRIPTOR = /^\/(dev\/stdin|(dev|proc\/self)\/fd\/\d+)$/;

/** Spark reads a file more than once, so a pipe is first copied to a private file. */
export class PipeCopies {
  /** A pipe can be read only once, and a command may name it twice. */
  private readonly copies = new Map<string, Promise<string>>();

  constructor(private readonly isRemote: boolean) {}

  /** The path of a pipe's copy. Any other path stays as it is. */
  async readablePath(path: string): Promise<string> {
    const absolute = resolve(path);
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
  // Its name may tell the format.
  const copy = join(folder, basename(pipe));
  // Node gives a child a socket as stdin, which cannot be opened by name.
  await pipeline(pipe === "/dev/stdin" ? process.stdin : createReadStream(pipe), createWriteStream(copy));
  return copy;
}
