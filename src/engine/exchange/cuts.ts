import { SparkflintError } from "../errors.js";
import { type Node, type OperatorNode, sourcesUnder } from "../plan/bind.js";
import { isEmpty, span, type Span, union, widthOf } from "../time/span.js";
import { type Reach, spanKey } from "./extents.js";
import { Density, type SourceSurvey, type WeightedTime, weightedTimes } from "./survey.js";
import { tooMuchInput } from "./block.js";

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
/** With its margins a range may hold this many times `rangeBytes` before it is divided. */
const OVERLOAD = 2.5;
const SURELY = 1.5;
/** Planning takes about 20 KB of a worker's heap for each range. */
const MOST_RANGES = 80_000;

/** Refuses an input that has too many ranges to plan, before anything is made for each of them. */
export function checkRangeCount(inputBytes: number, { rangeBytes }: Sizing): void {
  if (inputBytes <= MOST_RANGES * rangeBytes) return;
  const megabytes = 2 ** Math.ceil(Math.log2(Math.max(1, (2 * inputBytes) / MOST_RANGES / 2 ** 20)));
  throw new SparkflintError(
    "TOO_LARGE",
    `The input would make ${Math.ceil(inputBytes / rangeBytes)} ranges, over the limit of ${MOST_RANGES}. ` +
      `Set spark.flint.rangeSize to ${megabytes}m, and allow each worker ten times that; or narrow begin and end.`,
  );
}

/** The bounds of the ranges: range r is [bounds[r], bounds[r + 1]). A cycle is never split, as a bound is a time. */
export function chooseBounds(
  reach: Reach,
  surveys: readonly SourceSurvey[],
  sizing: Sizing,
  asked: number | undefined,
): bigint[] {
  const { whole } = reach;
  if (isEmpty(whole)) return [0n, 0n];
  const points = new Map<Node, WeightedTime[]>(
    sourcesUnder(reach.root).map((node, index) => [node, weightedTimes(surveys[index]!)]),
  );
  for (const node of reach.nodes)
    if (node.kind === "operator") points.set(node, generatedTimes(node, reach.extentOf(node)));
  const all = new Density(
    [...points].flatMap(([node, own]) =>
      reach.offsetsOf(node).flatMap((offset) => own.map(({ time, bytes }) => ({ time: time + offset, bytes }))),
    ),
  );
  const bounds = [whole.begin, ...all.quantiles(rangeCount(all.totalBytes, sizing, asked)), whole.end];

  const densities = new Map([...points].map(([node, own]) => [node, new Density(own)]));
  const load = (range: Span): number => bytesNeeded(reach, densities, range);
  const limit = OVERLOAD * sizing.rangeBytes;
  const ends = bounds
    .slice(1)
    .flatMap((end, index) => divide(span(bounds[index]!, end), load, limit, sizing.mostBytes));
  return [whole.begin, ...ends];
}

/** What a survey would find of the rows that an operator makes up. */
function generatedTimes({ operator, schema }: OperatorNode, extent: Span): WeightedTime[] {
  const rows = isEmpty(extent) ? 0 : (operator.generated?.(extent) ?? 0);
  const bytes = rows * schema.length * 8;
  const length = Math.ceil(Math.min(rows, Math.max(1024, bytes / SMALLEST_SHARE)));
  return Array.from({ length }, (_, index) => ({
    time: extent.begin + (widthOf(extent) * BigInt(index)) / BigInt(length),
    bytes: bytes / length,
  }));
}

function rangeCount(bytes: number, { rangeBytes, parallelism }: Sizing, asked: number | undefined): number {
  const needed = Math.max(1, Math.ceil(bytes / rangeBytes));
  if (asked !== undefined) return Math.max(asked, needed);
  const fullWaves = Math.ceil(needed / parallelism) * parallelism;
  return Math.max(needed, Math.min(fullWaves, Math.ceil(bytes / SMALLEST_SHARE)));
}

/** The bytes of rows that making a range takes, margins included. */
function bytesNeeded(reach: Reach, densities: ReadonlyMap<Node, Density>, range: Span): number {
  const asked = new Map(reach.nodes.map((node) => [node, new Map<string, Span>()]));
  asked.get(reach.root)!.set(spanKey(range), range);
  let bytes = 0;
  for (const node of reach.nodes.toReversed()) {
    const spans = [...asked.get(node)!.values()];
    for (const one of union(spans)) bytes += densities.get(node)!.bytesIn(one);
    if (node.kind === "source") continue;
    for (const one of spans) {
      reach.needsOf(node, one).forEach((needs, port) => {
        for (const need of needs) if (!need.digest) asked.get(node.inputs[port]!)!.set(spanKey(need.span), need.span);
      });
    }
  }
  return bytes;
}

/**
 * The ends of the pieces of a range, each within the limit. A quiet range can be overloaded by a burst that its
 * window reaches back to.
 */
function divide(range: Span, load: (range: Span) => number, limit: number, mostBytes: number): bigint[] {
  const ends: bigint[] = [];
  for (let begin = range.begin; begin < range.end; begin = ends.at(-1)!) {
    // No cut can take away what a single instant needs.
    const least = load(span(begin, begin + 1n));
    // This is an estimate, which spares a hopeless shuffle; the worker has the last word.
    if (least > SURELY * mostBytes) throw tooMuchInput(least, mostBytes);
    const allowed = Math.max(limit, Math.min(2 * least, (least + mostBytes) / 2), least + limit / OVERLOAD);
    let [fits, overflows] = [begin + 1n, range.end];
    if (load(span(begin, range.end)) <= allowed) fits = range.end;
    while (overflows - fits > 1n) {
      const middle = (fits + overflows) >> 1n;
      if (load(span(begin, middle)) <= allowed) fits = middle;
      else overflows = middle;
    }
    ends.push(fits);
  }
  return ends;
}
