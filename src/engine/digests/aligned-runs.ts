/**
 * Covers [start, end), in order, with the fewest runs whose size is a power of two and divides their start. These are
 * the nodes of a segment tree: any two intervals share most of them, and there are at most 2 log n.
 */
export function alignedRuns(start: number, end: number): [start: number, size: number][] {
  const runs: [number, number][] = [];
  for (let at = start; at < end;) {
    let size = 1;
    while (at % (2 * size) === 0 && at + 2 * size <= end) size *= 2;
    runs.push([at, size]);
    at += size;
  }
  return runs;
}
