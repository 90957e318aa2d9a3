// A lake's files are in no time order within, but each day's lie apart from the next day's. Ranges that are cut between
// the days read their own files, and nothing is shuffled.
import type { Node } from "../plan/graph.js";
import { ascending, countBefore, larger, shifted, span, type Span, union } from "../time/span.js";
import { bytesNeeded, type Sizing, type Weights } from "./cuts.js";
import type { PlanExtents } from "./extents.js";

/** Pages that overlap in time, one with the next. A range that needs any of their rows reads them all. */
export interface Cluster extends Span {
  readonly bytes: number;
}

/** To spare the shuffle, a range may be this many times as large as usual. */
const MOST_RANGES_IN_CLUSTER = 7;
/** The rest of a worker's limit is for what the estimate leaves out: digests, and the margins of earlier passes. */
const MOST_SHARE_OF_LIMIT = 1 / 3;

/** In time order. */
export function clustersOf(pages: readonly Cluster[]): Cluster[] {
  const clusters: Cluster[] = [];
  for (const page of pages.toSorted((a, b) => ascending(a.begin, b.begin))) {
    const last = clusters.at(-1);
    if (!last || page.begin >= last.end) clusters.push(page);
    else
      clusters[clusters.length - 1] = {
        ...span(last.begin, larger(last.end, page.end)),
        bytes: last.bytes + page.bytes,
      };
  }
  return clusters;
}

/**
 * The bounds, with each cut that divides a cluster moved to that cluster's start. Undefined where a range would then be
 * too large, or a core idle. `weights` has every node.
 */
export function boundsBetweenClusters(
  extents: PlanExtents,
  bounds: readonly bigint[],
  clusters: ReadonlyMap<Node, readonly Cluster[]>,
  weights: ReadonlyMap<Node, Weights>,
  { rangeBytes, mostBytes, parallelism }: Sizing,
): bigint[] | undefined {
  const limit = Math.min(MOST_RANGES_IN_CLUSTER * rangeBytes, MOST_SHARE_OF_LIMIT * mostBytes);
  if ([...clusters.values()].some((ofNode) => ofNode.some(({ bytes }) => bytes > limit))) return undefined;

  const inResultTime = [...clusters].flatMap(([node, ofNode]) =>
    extents.offsetsToResult(node).flatMap((offset) => ofNode.map((cluster) => shifted(cluster, offset))),
  );
  const undivided = union(inResultTime);
  const begins = undivided.map(({ begin }) => begin);
  const moved = bounds.map((bound) => {
    const around = undivided[countBefore(begins, bound) - 1];
    return around && bound < around.end ? around.begin : bound;
  });
  const distinct = [...new Set(moved)];
  if (distinct.length - 1 < Math.min(parallelism, bounds.length - 1)) return undefined;

  const asRead = new Map([...weights, ...[...clusters].map(([node, ofNode]) => [node, whole(ofNode)] as const)]);
  const fits = (end: bigint, index: number): boolean =>
    bytesNeeded(extents, asRead, span(distinct[index]!, end)) <= limit;
  return distinct.slice(1).every(fits) ? distinct : undefined;
}

/** Counts all of each cluster that a span meets. */
function whole(clusters: readonly Cluster[]): Weights {
  const [begins, ends] = [clusters.map(({ begin }) => begin), clusters.map(({ end }) => end)];
  return {
    bytesIn: ({ begin, end }) =>
      clusters
        .slice(countBefore(ends, begin + 1n), countBefore(begins, end))
        .reduce((sum, { bytes }) => sum + bytes, 0),
  };
}
