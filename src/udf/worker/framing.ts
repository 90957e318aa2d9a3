import { uninitialized } from "../../engine/columns/arena.js";
import { SparkflintError } from "../../engine/errors.js";

/** A frame is three little-endian 32-bit numbers (kind, target, length), then `length` bytes. */
export const HEADER_BYTES = 12;

/** Mirrored in the bridge's `Frame`. */
export const FrameKind = { task: 1, data: 2, end: 3, error: 4, report: 5 } as const;

export type FrameKind = (typeof FrameKind)[keyof typeof FrameKind];

export interface Frame {
  readonly kind: FrameKind;
  readonly target: number;
  readonly payload: Uint8Array;
}

/** Blocking byte streams. Each call may move fewer bytes than asked; reading 0 bytes means the end. */
export interface Pipe {
  read(into: Uint8Array): number;
  write(pieces: readonly Uint8Array[]): number;
}

/** The next frame, or undefined where the stream ends between frames. */
export function readFrame(pipe: Pipe): Frame | undefined {
  const header = new Uint8Array(HEADER_BYTES);
  const filled = fill(pipe, header);
  if (filled === 0) return undefined;
  if (filled < HEADER_BYTES) throw brokenStream("ends inside a header");
  const view = new DataView(header.buffer);
  const [kind, target, length] = [view.getInt32(0, true), view.getInt32(4, true), view.getInt32(8, true)];
  if (!isFrameKind(kind) || length < 0) throw brokenStream(`holds a frame of kind ${kind} and length ${length}`);
  const payload = uninitialized(Uint8Array, length);
  if (fill(pipe, payload) < length) throw brokenStream("ends inside a frame");
  return { kind, target, payload };
}

export function writeFrame(pipe: Pipe, kind: FrameKind, target: number, payload: readonly Uint8Array[]): void {
  const header = new DataView(new ArrayBuffer(HEADER_BYTES));
  const length = payload.reduce((sum, piece) => sum + piece.length, 0);
  [kind, target, length].forEach((word, index) => header.setInt32(4 * index, word, true));
  let rest: Uint8Array[] = [new Uint8Array(header.buffer), ...payload];
  while (rest.length > 0) {
    rest = withoutFirst(pipe.write(rest), rest);
  }
}

/** What is left of the pieces after their first `count` bytes. */
function withoutFirst(count: number, pieces: readonly Uint8Array[]): Uint8Array[] {
  let skipped = 0;
  for (const [index, piece] of pieces.entries()) {
    if (skipped + piece.length > count) return [piece.subarray(count - skipped), ...pieces.slice(index + 1)];
    skipped += piece.length;
  }
  return [];
}

export function writeJson(pipe: Pipe, kind: FrameKind, value: unknown): void {
  writeFrame(pipe, kind, 0, [new TextEncoder().encode(JSON.stringify(value))]);
}

export function brokenStream(problem: string): SparkflintError {
  return new SparkflintError("WORKER_FAILED", `The stream from Spark to the worker ${problem}. Run the query again.`);
}

function isFrameKind(kind: number): kind is FrameKind {
  return Object.values<number>(FrameKind).includes(kind);
}

function fill(pipe: Pipe, buffer: Uint8Array): number {
  let filled = 0;
  while (filled < buffer.length) {
    const count = pipe.read(buffer.subarray(filled));
    if (count === 0) break;
    filled += count;
  }
  return filled;
}
