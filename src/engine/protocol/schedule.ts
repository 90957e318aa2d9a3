import { checkRangeCount, chooseBounds } from "../exchange/cuts.js";
import { PlanExtents } from "../exchange/extents.js";
import { type Layout, layoutFromPages, type PagedTable } from "../exchange/page-stats.js";
import { extentOfSurvey, type SourceSurvey } from "../exchange/survey.js";
import type { BoundQuery } from "../plan/bind.js";
import { countBefore, type Span } from "../time/span.js";
import { Job, type JobSpec } from "./job.js";
import type { Schedule, ScheduleRequest, Unscheduled } from "./messages.js";

/** A worker's limit is at least this many ranges, so that an ordinary range fits whatever the settings. */
const LEAST_RANGES_IN_WORKER = 8;

const NO_ROWS: SourceSurvey = { partitions: [] };

/** Cuts the ranges and lists the stages, once enough is known of every table that the result depends on. */
export function schedule(
  { query, surveys: given, sizing, slice }: ScheduleRequest,
  bound: BoundQuery,
): Schedule | Unscheduled {
  // A table that no wanted column comes from is neither surveyed nor read.
  const known = bound.sources.map((node) => (bound.usedColumns.has(node) ? given[node.input] : NO_ROWS));
  const knownBytes = known.reduce((sum, table) => sum + (table ? bytesIn(table) : 0), 0);
  checkRangeCount(knownBytes, sizing);

  const found = known.map((table, input): Layout | undefined => {
    if (!table || !("pages" in table)) return table ? { survey: table, isSliced: false } : undefined;
    return layoutFromPages(bound.sources[input]!.source, table, sizing.rangeBytes, bound.ranges);
  });
  const toSurvey = [...found.keys()].filter((input) => !found[input]);
  if (toSurvey.length > 0) return { toSurvey };

  const surveys = found.map((layout) => layout!.survey);
  const extents = surveys.map(extentOfSurvey);
  const mostBytes = Math.max(sizing.mostBytes, LEAST_RANGES_IN_WORKER * sizing.rangeBytes);
  const bounds = chooseBounds(new PlanExtents(bound, extents), surveys, { ...sizing, mostBytes });
  const [first, end] = rangesMeeting(bounds, bound.wantedSpan);
  const [skipped, count] = slice ?? [0, Infinity];
  const resultRanges = [Math.min(first + skipped, end - 1), Math.min(first + skipped + count, end)] as const;
  const spec: JobSpec = {
    query,
    mostBytes,
    sliced: [...found.keys()].filter((input) => found[input]!.isSliced),
    extents: extents.map(({ begin, end }) => [`${begin}`, `${end}`]),
    bounds: bounds.map(String),
    resultRanges,
  };
  return {
    job: JSON.stringify(spec),
    stages: new Job(spec, bound).stages.map(({ wiring }) => wiring),
    partitions: bound.partitions ?? bounds.length - 1,
    hasMore: resultRanges[1] < end,
  };
}

/** The ranges [first, end) that hold times of the span. A result has one partition at least, so they are never none. */
function rangesMeeting(bounds: readonly bigint[], { begin, end }: Span): [first: number, end: number] {
  const cuts = bounds.slice(1, -1);
  const first = countBefore(cuts, begin + 1n);
  return [first, Math.max(first, countBefore(cuts, end)) + 1];
}

function bytesIn(table: SourceSurvey | PagedTable): number {
  return "pages" in table
    ? table.pages.reduce((sum, [, , rows]) => sum + rows * table.rowBytes, 0)
    : table.partitions.reduce((sum, { rows, rowBytes }) => sum + rows * (table.rowBytes ?? rowBytes), 0);
}
