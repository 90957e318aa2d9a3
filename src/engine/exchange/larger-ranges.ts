// Ranges are small so that they stay in the cache. Two costs that every range pays can outweigh that.
import type { Origin } from "../plan/graph.js";
import type { Span } from "../time/span.js";
import type { Sizing } from "./cuts.js";
import type { PlanExtents } from "./extents.js";
import type { Layout } from "./page-stats.js";
import { planTask, resultGoal } from "./task-plan.js";

const MOST_GROWTH = 4;
/** Whoever has set ranges larger than this has fitted them to the workers' memory. */
const MOST_RANGE_BYTES = 64 << 20;
/** A worker's limit is at least this many ranges, so that an ordinary range fits with its digests and margins. */
export const LEAST_RANGES_IN_WORKER = 8;
/** The page at each end of a range is decoded for its neighbour too. */
const LEAST_PAGES_IN_RANGE = 2;

/** A sizing with larger ranges, if these would be quicker. `range` is a typical one of the present size. */
export function largerRanges(
  extents: PlanExtents,
  range: Span,
  layouts: readonly Layout[],
  sizing: Sizing,
): Sizing | undefined {
  const forPages = LEAST_PAGES_IN_RANGE * Math.max(0, ...layouts.map(({ pageBytes = 0 }) => pageBytes));
  const rangeBytes = Math.min(
    digestsManyKeys(extents, range, layouts) ? Infinity : forPages,
    MOST_GROWTH * sizing.rangeBytes,
    sizing.mostBytes / LEAST_RANGES_IN_WORKER,
    MOST_RANGE_BYTES,
  );
  return rangeBytes > sizing.rangeBytes ? { ...sizing, rangeBytes } : undefined;
}

/** A digest has a row for each key. With about as many keys as a range has rows, it costs more than those do. */
function digestsManyKeys(extents: PlanExtents, range: Span, layouts: readonly Layout[]): boolean {
  const { query } = extents;
  const hasManyValues = ({ node, column }: Origin): boolean =>
    node.kind === "source" &&
    (layouts[node.input]!.manyValued ?? []).includes(query.reads[node.input]!.indexOf(node.source.tableColumn(column)));
  return planTask(extents, [resultGoal(query, range)])
    .flatMap((step) => step.needs.flat())
    .some(
      ({ digest, view }) =>
        digest &&
        "merge" in digest &&
        view.origins.some(
          (origin, column) => digest.key.some(({ index }) => index === column) && hasManyValues(origin),
        ),
    );
}
