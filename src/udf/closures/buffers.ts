// Typed arrays that overlap in memory must overlap in the workers too, so their bytes travel once.
import { types } from "node:util";
import type { Item } from "./parcel.js";

export type Memory = ArrayBufferView | ArrayBufferLike;

/** A view must begin at a multiple of the size of its elements, and this is the largest such size. */
const ALIGNMENT = 8;

interface ByteSpan {
  readonly start: number;
  readonly end: number;
}

/** Bytes of one buffer, with the views that lie in them. */
export interface SharedBytes {
  readonly item: Item;
  readonly views: readonly { readonly view: Memory; readonly offset: number }[];
}

/**
 * Only bytes that some view shows travel, since a small Buffer is cut from a pool that holds anything. With
 * `takesWholeBuffers`, for a function that reads a view's `buffer`, each view but a Buffer takes all of its bytes along.
 */
export function shareBytes(views: readonly Memory[], takesWholeBuffers: boolean): SharedBytes[] {
  const byBuffer = new Map<ArrayBufferLike, Memory[]>();
  for (const view of views) {
    const buffer = types.isAnyArrayBuffer(view) ? view : view.buffer;
    if (!byBuffer.has(buffer)) byBuffer.set(buffer, []);
    byBuffer.get(buffer)!.push(view);
  }
  return [...byBuffer].flatMap(([buffer, itsViews]) => {
    const shownBytes = (view: Memory): ByteSpan =>
      types.isAnyArrayBuffer(view) || (takesWholeBuffers && !Buffer.isBuffer(view))
        ? { start: 0, end: buffer.byteLength }
        : { start: view.byteOffset, end: view.byteOffset + view.byteLength };
    return overlapping(itsViews, shownBytes).map(({ start, end, members }) => {
      // Zeros in front keep every view as aligned as it was.
      const padding = members.length > 1 ? start % ALIGNMENT : 0;
      const bytes = Buffer.concat([Buffer.alloc(padding), Buffer.from(buffer, start, end - start)]);
      const newOffset = (view: Memory): number =>
        types.isAnyArrayBuffer(view) ? 0 : view.byteOffset - start + padding;
      return {
        item: { kind: "bytes", base64: bytes.toString("base64") },
        views: members.map((view) => ({ view, offset: newOffset(view) })),
      };
    });
  });
}

function overlapping(
  views: readonly Memory[],
  shownBytes: (view: Memory) => ByteSpan,
): (ByteSpan & { members: Memory[] })[] {
  const runs: { start: number; end: number; members: Memory[] }[] = [];
  for (const view of views.toSorted((a, b) => shownBytes(a).start - shownBytes(b).start)) {
    const [{ start, end }, last] = [shownBytes(view), runs.at(-1)];
    if (last && start < last.end) {
      last.end = Math.max(last.end, end);
      last.members.push(view);
    } else runs.push({ start, end, members: [view] });
  }
  return runs;
}
