// How files are shared among tasks.
import type { ByteRange, Files, OpenContext } from "../connector.js";

/** How much of a file's start is read for its header, before a range in its middle. */
export const HEADER_BYTES = 1 << 20;
/** Fewer bytes than this are not worth a task. */
const SMALLEST_PART_BYTES = 4 << 20;
/** What opening a file costs, as bytes. */
const OPENING_BYTES = 1 << 17;

/** Whether a task may begin at any line feed of a file, and whether it then needs the file's start too. */
export type Splitting = "none" | "lines" | "linesAfterHeader";

/** What one task reads. Where it needs the header, a range in the middle of a file comes after one of the file's start. */
export interface Part {
  readonly reads: ByteRange[];
}

/** Parts of about equal size, in the order of the files. Small files share a part, and a large one is cut into several. */
export function divideFiles({ listed }: Files, splitting: Splitting, { parallelism, splitBytes }: OpenContext): Part[] {
  const totalBytes = listed.reduce((sum, { length }) => sum + length + OPENING_BYTES, 0);
  const partBytes = Math.min(splitBytes, Math.max(SMALLEST_PART_BYTES, Math.ceil(totalBytes / parallelism)));
  const parts: Part[] = [];
  let room = 0;
  for (const { path, length, isPlain } of listed) {
    // No range is shorter than the header that is read for it.
    const wanted = Math.min(Math.round(length / partBytes), Math.floor(length / HEADER_BYTES));
    const ranges = cutFile(path, length, splitting !== "none" && isPlain ? Math.max(1, wanted) : 1);
    for (const range of ranges) {
      if (range.start > 0 || room <= 0) {
        const needsHeader = range.start > 0 && splitting === "linesAfterHeader";
        parts.push({ reads: needsHeader ? [{ path, start: 0, end: HEADER_BYTES }] : [] });
        room = partBytes;
      }
      parts.at(-1)!.reads.push(range);
      room -= length / ranges.length + OPENING_BYTES;
    }
  }
  return parts;
}

function cutFile(path: string, length: number, count: number): ByteRange[] {
  const starts = Array.from({ length: count }, (_, index) => Math.floor((index * length) / count));
  return starts.map((start, index) => ({ path, start, end: starts[index + 1] }));
}

/** The pieces of a task's next range. An empty piece ends the bytes of each. */
export function* nextRange(pieces: Iterator<Uint8Array>): Generator<Uint8Array> {
  for (;;) {
    const piece = pieces.next().value as Uint8Array;
    if (piece.length === 0) return;
    yield piece;
  }
}
