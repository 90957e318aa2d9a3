// Typed arrays that overlap in memory must overlap in the workers too, so their bytes travel once.
import { types } from "node:util";
import type { Item } from "./parcel.js";

export type Memory = ArrayBufferView | ArrayBufferLike;

/** The widest element's: a view must begin at a multiple of its own. */
const ALIGNMENT = 8;

interface Extent {
  readonly start: number;
  readonly end: number;
}

/** Bytes of one buffer, with the views that lie in them. */
export interface SharedBytes {
  readonly item: Item;
  readonly views: readonly { readonly view: Memory; readonly offset: number }[];
}

/**
 * Only bytes that some view shows travel, since a small Buffer is cut from a pool that holds anything. With `whole`,
 * the views of other kinds take their whole buffer along.
 */
export function sharedBytesOf(views: readonly Memory[], whole: boolean): SharedBytes[] {
  const byBuffer = new Map<ArrayBufferLike, Memory[]>();
  for (const view of views) {
    const buffer = types.isAnyArrayBuffer(view) ? view : view.buffer;
    if (!byBuffer.has(buffer)) byBuffer.set(buffer, []);
    byBuffer.get(buffer)!.push(view);
  }
  return [...byBuffer].flatMap(([buffer, own]) => {
    const extentOf = (view: Memory): Extent =>
      types.isAnyArrayBuffer(view) || (whole && !Buffer.isBuffer(view))
        ? { start: 0, end: buffer.byteLength }
        : { start: view.byteOffset, end: view.byteOffset + view.byteLength };
    return overlapping(own, extentOf).map(({ start, end, members }) => {
      const padding = members.length > 1 ? start % ALIGNMENT : 0;
      const bytes = Buffer.concat([Buffer.alloc(padding), Buffer.from(buffer, start, end - start)]);
      const offsetOf = (view: Memory): number => (types.isAnyArrayBuffer(view) ? 0 : view.byteOffset - start + padding);
      return {
        item: { kind: "bytes", base64: bytes.toString("base64") },
        views: members.map((view) => ({ view, offset: offsetOf(view) })),
      };
    });
  });
}

function overlapping(views: readonly Memory[], extentOf: (view: Memory) => Extent): (Extent & { members: Memory[] })[] {
  const runs: { start: number; end: number; members: Memory[] }[] = [];
  for (const view of views.toSorted((a, b) => extentOf(a).start - extentOf(b).start)) {
    const [{ start, end }, last] = [extentOf(view), runs.at(-1)];
    if (last && start < last.end) {
      last.end = Math.max(last.end, end);
      last.members.push(view);
    } else runs.push({ start, end, members: [view] });
  }
  return runs;
}
