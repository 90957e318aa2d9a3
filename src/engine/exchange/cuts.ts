// Where the ranges begin and end: at quantiles of the surveyed bytes, and then wherever margins overload a range.
import { SparkflintError } from "../errors.js";
import { checkBroadcastSize } from "../joins/broadcast-limit.js";
import type { Node, OperatorNode } from "../plan/graph.js";
import { ALL_TIME, isEmpty, span, type Span, widthOf } from "../time/span.js";
import { tooMuchInput } from "./block.js";
import { Density, type WeightedTime } from "./density.js";
import { isRanged, type PlanExtents } from "./extents.js";
import { type SourceSurvey, weightedTimes } from "./survey.js";
import { planTask, resultGoal } from "./task-plan.js";

export interface Sizing {
  /** The bytes of input that one range should hold. */
  readonly rangeBytes: number;
  /** The most input that one worker takes, where a range cannot be made smaller. */
  readonly mostBytes: number;
  /** How many tasks can run at once. */
  readonly parallelism: number;
}

/** Spreading less than this over another core costs more than it saves. */
const SMALLEST_SHARE = 1 << 20;
/** Slow work gets up to this many waves of tasks, so that the last wave is a small part of the whole. */
const MOST_WAVES = 16;
/** A larger input of slow work still gets small ranges, up to this many, as its results may be many times its size. */
const MOST_SLOW_RANGES = 4000;
/** With its margins a range may hold this many times `rangeBytes` before it is divided. */
const OVERLOAD = 2.5;
/** A load is estimated from a sample. Only one that exceeds the limit by this factor is refused before the shuffle. */
const SAMPLING_ALLOWANCE = 1.5;
/** Planning takes about 20 KB of a worker's heap for each range. */
const MOST_RANGES = 80_000;
/** What is assumed of the rows that an operator makes up, and the least number of times that stand in for them. */
const GENERATED_COLUMN_BYTES = 8;
const GENERATED_SAMPLE_SIZE = 1024;

export function hasTooManyRanges(inputBytes: number, rangeBytes: number): boolean {
  return inputBytes > MOST_RANGES * rangeBytes;
}

/** Refuses an input that has too many ranges to plan, before anything is made for each of them. */
export function checkRangeCount(inputBytes: number, { rangeBytes }: Sizing): void {
  if (!hasTooManyRanges(inputBytes, rangeBytes)) return;
  const megabytes = 2 ** Math.ceil(Math.log2(Math.max(1, (2 * inputBytes) / MOST_RANGES / 2 ** 20)));
  throw new SparkflintError(
    "TOO_LARGE",
    `The input would make ${Math.ceil(inputBytes / rangeBytes)} ranges, over the limit of ${MOST_RANGES}. ` +
      `Set spark.flint.rangeSize to ${megabytes}m, and allow each worker ten times that; or narrow begin and end.`,
  );
}

/** How many bytes of a node's rows a span takes. */
export interface Weights {
  bytesIn(span: Span): number;
}

/** For each node, times that stand in for its rows. `surveys` has an entry for each of the query's tables. */
export function sampleNodes(extents: PlanExtents, surveys: readonly SourceSurvey[]): Map<Node, WeightedTime[]> {
  return new Map(
    extents.query.nodes.map((node) => [
      node,
      node.kind === "source" ? weightedTimes(surveys[node.input]!) : generatedTimes(node, extents.extent(node)),
    ]),
  );
}

export function densitiesOf(samples: ReadonlyMap<Node, readonly WeightedTime[]>): Map<Node, Weights> {
  return new Map([...samples].map(([node, sample]) => [node, new Density(sample)]));
}

/** The bounds of the ranges: range r is [bounds[r], bounds[r + 1]). A cycle is never split, as a bound is a time. */
export function chooseBounds(
  extents: PlanExtents,
  samples: ReadonlyMap<Node, readonly WeightedTime[]>,
  sizing: Sizing,
): bigint[] {
  const { total, query } = extents;
  if (isEmpty(total)) return [0n, 0n];
  const inResultTime = [...samples]
    .filter(([node]) => isRanged(node))
    .flatMap(([node, sample]) =>
      extents
        .offsetsToResult(node)
        .flatMap((offset) => sample.map(({ time, bytes }) => ({ time: time + offset, bytes }))),
    );
  const overall = new Density(inResultTime);
  const cost = query.nodes.reduce(
    (most, node) => Math.max(most, node.kind === "source" ? 1 : (node.operator.cost ?? 1)),
    1,
  );
  const cuts = overall.quantiles(rangeCount(overall.totalBytes, cost, sizing, query.ranges));
  const evenBounds = [total.begin, ...cuts, total.end];

  const densities = densitiesOf(samples);
  for (const [node, density] of densities)
    if (!isRanged(node)) checkBroadcastSize(density.bytesIn(ALL_TIME) / SAMPLING_ALLOWANCE);
  const load = (range: Span): number => bytesNeeded(extents, densities, range);
  const ends = evenBounds.slice(1).flatMap((end, index) => divide(span(evenBounds[index]!, end), load, sizing));
  return [total.begin, ...ends];
}

/** What a survey would find of the rows that an operator makes up, as a clock does. */
function generatedTimes({ operator }: OperatorNode, extent: Span): WeightedTime[] {
  const rows = isEmpty(extent) ? 0 : (operator.generated?.(extent) ?? 0);
  const bytes = rows * operator.schema.length * GENERATED_COLUMN_BYTES;
  const length = Math.ceil(Math.min(rows, Math.max(GENERATED_SAMPLE_SIZE, bytes / SMALLEST_SHARE)));
  return Array.from({ length }, (_, index) => ({
    time: extent.begin + (widthOf(extent) * BigInt(index)) / BigInt(length),
    bytes: bytes / length,
  }));
}

/** Enough ranges to keep each within `rangeBytes`, and more if that keeps all cores busy in the last wave of tasks. */
function rangeCount(
  bytes: number,
  cost: number,
  { rangeBytes, parallelism }: Sizing,
  asked: number | undefined,
): number {
  const needed = Math.max(1, Math.ceil(bytes / rangeBytes));
  if (asked !== undefined) return Math.max(asked, needed);
  const work = bytes * cost;
  const small = Math.min(Math.ceil(bytes / SMALLEST_SHARE), MOST_SLOW_RANGES);
  const forWork = Math.min(Math.ceil(work / rangeBytes), Math.max(small, MOST_WAVES * parallelism));
  const fullWaves = Math.ceil(Math.max(needed, forWork) / parallelism) * parallelism;
  return Math.max(needed, Math.min(fullWaves, Math.ceil(work / SMALLEST_SHARE)));
}

/** The bytes of rows that making a range's result takes, margins included. */
export function bytesNeeded(extents: PlanExtents, weights: ReadonlyMap<Node, Weights>, range: Span): number {
  const steps = planTask(extents, [resultGoal(extents.query, range)]);
  return steps.reduce((bytes, step) => bytes + weights.get(step.node)!.bytesIn(step.span), 0);
}

/**
 * The ends of the parts of a range, each of which has a load that is allowed. A quiet range can be overloaded by a
 * burst that its window reaches back to.
 */
function divide(range: Span, load: (range: Span) => number, sizing: Sizing): bigint[] {
  const ends: bigint[] = [];
  for (let begin = range.begin; begin < range.end; begin = ends.at(-1)!) {
    const allowed = allowedLoad(load(span(begin, begin + 1n)), sizing);
    ends.push(latestEnd(span(begin, range.end), (part) => load(part) <= allowed));
  }
  return ends;
}

/** `unavoidable` is the load of a range's first instant alone, which no cut can take away. */
function allowedLoad(unavoidable: number, { rangeBytes, mostBytes }: Sizing): number {
  if (unavoidable > SAMPLING_ALLOWANCE * mostBytes) throw tooMuchInput(unavoidable, mostBytes);
  const usual = OVERLOAD * rangeBytes;
  // Under a wide margin a range may add as much again, so that rows are copied about twice. It stays clear of the limit.
  const underWideMargin = Math.min(2 * unavoidable, (unavoidable + mostBytes) / 2);
  // However wide the margin, a range gets a full share of rows besides it.
  const leastUseful = unavoidable + rangeBytes;
  return Math.max(usual, underWideMargin, leastUseful);
}

/** By bisection, the end of the longest first part of the span that fits. Its first instant always does. */
function latestEnd({ begin, end }: Span, fits: (part: Span) => boolean): bigint {
  if (fits(span(begin, end))) return end;
  let [fitting, overflowing] = [begin + 1n, end];
  while (overflowing - fitting > 1n) {
    const middle = (fitting + overflowing) >> 1n;
    if (fits(span(begin, middle))) fitting = middle;
    else overflowing = middle;
  }
  return fitting;
}
