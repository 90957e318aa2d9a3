// Every range gets a digest with a row for each key. With about as many keys as a range has rows, the digests cost more
// than the rows do, and so fewer ranges are quicker.
import type { Origin } from "../plan/graph.js";
import type { Span } from "../time/span.js";
import type { Sizing } from "./cuts.js";
import type { PlanExtents } from "./extents.js";
import { planTask, resultGoal } from "./task-plan.js";

const GROWTH = 4;
/** Whoever has set ranges larger than this has fitted them to the workers' memory. */
const MOST_RANGE_BYTES = 64 << 20;
/** A worker's limit must still hold this many of the larger ranges, for their digests and margins. */
const LEAST_RANGES_IN_WORKER = 8;

/**
 * A sizing with larger ranges, if this one takes a digest by a key with many values. `manyValued` lists, for each
 * table, the positions of such columns among those that are read.
 */
export function sizingForManyKeys(
  extents: PlanExtents,
  range: Span,
  manyValued: readonly (readonly number[])[],
  sizing: Sizing,
): Sizing | undefined {
  const { query } = extents;
  const hasManyValues = ({ node, column }: Origin): boolean =>
    node.kind === "source" &&
    manyValued[node.input]!.includes(query.reads[node.input]!.indexOf(node.source.tableColumn(column)));
  const needs = planTask(extents, [resultGoal(query, range)]).flatMap((step) => step.needs.flat());
  const hasManyKeys = needs.some(
    ({ digest, view }) =>
      digest && "merge" in digest && digest.key.some(({ index }) => hasManyValues(view.origins[index]!)),
  );
  const rangeBytes = Math.min(GROWTH * sizing.rangeBytes, sizing.mostBytes / LEAST_RANGES_IN_WORKER, MOST_RANGE_BYTES);
  return hasManyKeys && rangeBytes > sizing.rangeBytes ? { ...sizing, rangeBytes } : undefined;
}
