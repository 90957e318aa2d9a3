import { randomUUID } from "node:crypto";
import { openSync, readSync, unlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A temporary file with no name, so that nothing is left of it however the process ends. */
export function openUnnamed(): number {
  const path = join(tmpdir(), `sparkflint-${randomUUID()}`);
  const descriptor = openSync(path, "wx+", 0o600);
  unlinkSync(path);
  return descriptor;
}

/** Fills `bytes` from that position of the file. */
export function readInto<Bytes extends Uint8Array>(bytes: Bytes, descriptor: number, start: number): Bytes {
  for (let at = 0; at < bytes.length;) {
    const count = readSync(descriptor, bytes, at, bytes.length - at, start + at);
    if (count === 0) throw new Error("A temporary file is shorter than what was written to it");
    at += count;
  }
  return bytes;
}
