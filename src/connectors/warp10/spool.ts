import { closeSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { SparkflintError } from "../../engine/errors.js";
import { msg, option } from "../../engine/wording.js";
import { openUnnamed, readInto } from "../unnamed-file.js";

const MEMORY_BYTES = 32 << 20;
const MOST_BYTES = 64 * 2 ** 30;
const CURE = msg`Pass more ${option("slices")}, or a shorter range as ${option("begin")} and ${option("end")}`;

/** Bytes that are written once and read in any order. They stay in memory while they are few, and else go to a file. */
export class Spool {
  length = 0;
  private held = Buffer.alloc(0);
  private file: number | undefined;

  append(bytes: Buffer): void {
    const length = this.length + bytes.length;
    if (length > MOST_BYTES)
      throw new SparkflintError("TOO_LARGE", msg`One slice of Warp 10's points is over 64 GB of text. ${CURE}.`);
    if (length > MEMORY_BYTES) this.write(bytes);
    else {
      if (length > this.held.length) this.held = Buffer.concat([this.held], Math.min(2 * length, MEMORY_BYTES));
      bytes.copy(this.held, this.length);
    }
    this.length = length;
  }

  read(start: number, end: number): Buffer {
    if (this.file === undefined) return this.held.subarray(start, end);
    return readInto(Buffer.allocUnsafe(end - start), this.file, start);
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  private write(bytes: Buffer): void {
    try {
      if (this.file === undefined) {
        this.file = openUnnamed();
        writeFileSync(this.file, this.held.subarray(0, this.length));
        this.held = Buffer.alloc(0);
      }
      writeFileSync(this.file, bytes);
    } catch (error) {
      throw new SparkflintError(
        "TOO_LARGE",
        msg`One slice of Warp 10's points is over 32 MB of text, and ${tmpdir()} cannot hold it (${String((error as NodeJS.ErrnoException).code)}). ${CURE}, or give the executors another TMPDIR.`,
      );
    }
  }
}
