// Which ranges make the result: those that meet the wanted times, and of a `limit` or a `tail` those that hold its rows.
import type { RowLimit } from "../operators/operator.js";
import type { BoundQuery } from "../plan/bind.js";
import { countBefore, type Span } from "../time/span.js";
import type { RangeCount, ScheduleRequest } from "./messages.js";

type Ranges = readonly [first: number, end: number];

export interface RangeChoice {
  /** A result has one partition at least, so they are never none. */
  readonly resultRanges: Ranges;
  /** Whether the result has ranges after these. */
  readonly hasMore: boolean;
  /** Set where their rows are only to be counted, before the choice is made again. */
  readonly isProbe?: true;
}

/** Each probe reads a shuffled input again, so there should be few. */
const MOST_GROWTH = 16;
/** The rows are spread unevenly, so a probe takes this many times the ranges that should be enough. */
const ALLOWANCE = 1.5;

export function chooseResultRanges(
  { result: { base }, wantedSpan }: BoundQuery,
  bounds: readonly bigint[],
  { slice, counted = [] }: Pick<ScheduleRequest, "slice" | "counted">,
): RangeChoice {
  const meeting = rangesMeeting(bounds, wantedSpan);
  const limit = base.kind === "operator" ? base.operator.rowLimit : undefined;
  const { ranges, isProbe } = limit ? rangesWithin(limit, meeting, rowsByRange(bounds, counted)) : { ranges: meeting };
  if (isProbe) return { resultRanges: ranges, hasMore: false, isProbe };
  const [first, end] = ranges;
  const [skipped, count] = slice ?? [0, Infinity];
  const resultRanges = [Math.min(first + skipped, end - 1), Math.min(first + skipped + count, end)] as const;
  return { resultRanges, hasMore: resultRanges[1] < end };
}

function rangesMeeting(bounds: readonly bigint[], { begin, end }: Span): Ranges {
  const cuts = bounds.slice(1, -1);
  const first = countBefore(cuts, begin + 1n);
  return [first, Math.max(first, countBefore(cuts, end)) + 1];
}

/** Counts are matched by their times, so one that was made for other cuts is never taken for a range's. */
function rowsByRange(bounds: readonly bigint[], counted: readonly RangeCount[]): (range: number) => number | undefined {
  const counts = new Map(counted.map(([begin, end, rows]) => [`${begin} ${end}`, rows]));
  return (range) => counts.get(`${bounds[range]} ${bounds[range + 1]}`);
}

/** The ranges at the limit's end that hold all its rows; or, while too few are counted, the next ones to count. */
function rangesWithin(
  { count, fromEnd }: RowLimit,
  [first, end]: Ranges,
  rowsIn: (range: number) => number | undefined,
): { ranges: Ranges; isProbe?: true } {
  /** Ranges by their distance from the limit's end. */
  const between = (near: number, far: number): Ranges =>
    fromEnd ? [end - far, end - near] : [first + near, first + far];
  let [known, found] = [0, 0];
  for (; found < count && known < end - first; known++) {
    const rows = rowsIn(between(known, known + 1)[0]);
    if (rows === undefined) break;
    found += rows;
  }
  if (found >= count) return { ranges: between(0, Math.max(1, known)) };
  const likely = found === 0 ? Infinity : Math.ceil((ALLOWANCE * (count - found) * known) / found);
  const reach = known + Math.max(1, Math.min(likely, MOST_GROWTH * known));
  // To count all that remain would take about as long as to compute them.
  return reach >= end - first ? { ranges: [first, end] } : { ranges: between(known, reach), isProbe: true };
}
