import { distanceOf, excess, type TimeWords } from "../time/times.js";
import type { TimeWindow } from "./window.js";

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
export function timeBounds(probes: GroupedTimes, items: GroupedTimes, window: TimeWindow): Bounds {
  const [before, after] = [distanceOf(window.before), distanceOf(window.after)];
  const starts = new Int32Array(probes.times.length / 2);
  const ends = new Int32Array(starts.length);
  for (let key = 0; key + 1 < probes.starts.length; key++) {
    const limit = items.starts[key + 1]!;
    let start = items.starts[key]!;
    let end = start;
    for (let probe = probes.starts[key]!; probe < probes.starts[key + 1]!; probe++) {
      while (start < limit && excess(probes.times, probe, items.times, start, before) > 0) start++;
      while (end < limit && excess(items.times, end, probes.times, probe, after) <= 0) end++;
      starts[probe] = start;
      ends[probe] = end;
    }
  }
  return { starts, ends };
}
