import { createReadStream, createWriteStream, mkdtempSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { removeAtExit } from "../client/output/local-file.js";
import { UsageError } from "./messages.js";

/** Names that mean another file in each process, and so in the driver. */
const OWN_DESCRIPTOR = /^\/(dev\/stdin|(dev|proc\/self)\/fd\/\d+)$/;

/** A pipe can be read only once, and a command may name it twice. */
const copies = new Map<string, Promise<string>>();

/** Spark reads a file more than once, so a pipe is first copied to a private file. Any other path stays as it is. */
export async function spooled(path: string, remote: string | undefined): Promise<string> {
  const whole = resolve(path);
  if (!OWN_DESCRIPTOR.test(whole) && !isFifo(path)) return path;
  if (remote !== undefined)
    throw new UsageError(`${path} is a pipe, which a server cannot read. Save what it gives where the server sees it.`);
  if (!copies.has(whole)) copies.set(whole, copyOf(whole));
  return copies.get(whole)!;
}

function isFifo(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFIFO() ?? false;
}

async function copyOf(pipe: string): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "sparkflint-pipe-"));
  removeAtExit(folder);
  // Its name may tell the format.
  const copy = join(folder, basename(pipe));
  // Node gives a child a socket as stdin, which cannot be opened by name.
  await pipeline(pipe === "/dev/stdin" ? process.stdin : createReadStream(pipe), createWriteStream(copy));
  return copy;
}
