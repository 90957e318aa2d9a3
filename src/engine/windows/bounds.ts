import { uninitialized } from "../columns/arena.js";
import { toDistance, excess, type TimeWords } from "../columns/times.js";
import type { WindowSpan } from "./window.js";

/** Times gathered by key: key k has the positions [starts[k], starts[k + 1]), in time order. */
export interface GroupedTimes {
  readonly times: TimeWords;
  readonly starts: Int32Array;
}

/** Window i holds the positions [starts[i], ends[i]). Neither ever decreases. */
export interface Bounds {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/** For each probe, the items of its key within its window. */
export function timeBounds(probes: GroupedTimes, items: GroupedTimes, window: WindowSpan): Bounds {
  const [before, after] = [toDistance(window.before), toDistance(window.after)];
  const starts = uninitialized(Int32Array, probes.times.length / 2);
  const ends = uninitialized(Int32Array, starts.length);
  for (let key = 0; key + 1 < probes.starts.length; key++) {
    const limit = items.starts[key + 1]!;
    let start = items.starts[key]!;
    let end = start;
    for (let probe = probes.starts[key]!; probe < probes.starts[key + 1]!; probe++) {
      while (start < limit && excess(probes.times, probe, items.times, start, before) > 0) start++;
      // With both ends open, a window of no length would end before it starts.
      if (end < start) end = start;
      while (end < limit && excess(items.times, end, probes.times, probe, after) <= 0) end++;
      starts[probe] = start;
      ends[probe] = end;
    }
  }
  return { starts, ends };
}

/** For each probe, its key's items that lie just before its anchor, or from it on: as many as `lengths` has for the key. */
export function rowBounds(
  anchors: Int32Array,
  probeStarts: Int32Array,
  itemStarts: Int32Array,
  side: "before" | "after",
  lengths: Float64Array,
): Bounds {
  const [starts, ends] = [new Int32Array(anchors.length), new Int32Array(anchors.length)];
  for (let key = 0; key + 1 < probeStarts.length; key++) {
    const before = side === "before" ? lengths[key]! : 0;
    const after = side === "after" ? lengths[key]! : 0;
    for (let probe = probeStarts[key]!; probe < probeStarts[key + 1]!; probe++) {
      starts[probe] = Math.max(itemStarts[key]!, anchors[probe]! - before);
      ends[probe] = Math.min(itemStarts[key + 1]!, anchors[probe]! + after);
    }
  }
  return { starts, ends };
}
