// From the pieces of a file's bytes, which may end anywhere, to runs of whole records in UTF-8.
import { isUtf8 } from "node:buffer";
import { SparkflintError } from "../../engine/errors.js";
import { msg, option } from "../../engine/wording.js";
import { CTRL_Z } from "../ascii.js";
import type { ByteRange } from "../connector.js";
import { detectEncoding, transcoder } from "./encoding.js";
import { LONGEST_RECORD } from "./limits.js";
import { shownPath } from "./paths.js";

/** Where some records lie, for messages. */
export interface Origin {
  readonly path: string;
  /** They are from a part of the file, whose ends may have cut through a cell. */
  readonly isPart: boolean;
  /** Names a line, which is counted from 0 at the start of the records. */
  readonly lineName: (line: number) => string;
}

export function startOfFile(path: string): Origin {
  return { path, isPart: false, lineName: (line) => `line ${line + 1}` };
}

/** Text that has been cut into records. The rest of it is the start of a record that goes on. */
export interface Scanned {
  readonly bytes: Buffer;
  readonly usedBytes: number;
  readonly usedLines: number;
}

/** Reads the ranges of one file. */
export class PieceScanner {
  /** The lines of the range that come before the records at hand. */
  linesBefore = 0;
  private transcode: ((piece: Uint8Array) => Buffer) | undefined;

  constructor(
    public range: ByteRange,
    private readonly encoding: string | undefined,
  ) {}

  get origin(): Origin {
    const { path, start, end } = this.range;
    return {
      path: shownPath(path),
      isPart: start > 0 || end !== undefined,
      lineName: (line) => `line ${this.linesBefore + line + 1}${start === 0 ? "" : ` from byte ${start}`}`,
    };
  }

  /** The records that each piece completes, and at last those that the end of the range does. */
  *scan<Records extends Scanned>(
    pieces: Iterable<Uint8Array>,
    cut: (texts: readonly Buffer[], isLast: boolean) => Records,
  ): Generator<{ records: Records; isLast: boolean }> {
    let pending: Buffer[] = [];
    let pendingBytes = 0;
    let restBytes = 0;
    for (const piece of pieces) {
      const text = this.toUtf8(piece);
      pending.push(text);
      pendingBytes += text.length;
      // A record that goes on is scanned again only when it has doubled, which keeps its cost linear.
      if (pendingBytes < 2 * restBytes && pendingBytes <= LONGEST_RECORD) continue;
      const records = cut(pending, false);
      yield { records, isLast: false };
      const rest = records.bytes.subarray(records.usedBytes, pendingBytes);
      pending = [rest];
      pendingBytes = restBytes = rest.length;
      this.linesBefore += records.usedLines;
    }
    const last = Buffer.concat([...pending, this.toUtf8(new Uint8Array())]);
    // Old programs end a file with Ctrl-Z.
    yield { records: cut([last.at(-1) === CTRL_Z ? last.subarray(0, -1) : last], true), isLast: true };
  }

  checkUtf8({ bytes, usedBytes }: Scanned): void {
    if (isUtf8(bytes.subarray(0, usedBytes))) return;
    const { path, lineName } = this.origin;
    throw new SparkflintError(
      "INVALID_VALUE",
      msg`${path} begins as UTF-8, but is not after ${lineName(0)}. Pass its encoding, such as ${option("encoding", "windows-1252")}.`,
    );
  }

  private toUtf8(piece: Uint8Array): Buffer {
    this.transcode ??= transcoder(detectEncoding(piece, this.encoding, shownPath(this.range.path)));
    return this.transcode(piece);
  }
}
