import { checkRangeCount, chooseBounds } from "../exchange/cuts.js";
import { PlanExtents } from "../exchange/extents.js";
import { type PagedTable, surveyFromPages } from "../exchange/page-stats.js";
import { extentOfSurvey, type SourceSurvey } from "../exchange/survey.js";
import type { BoundQuery } from "../plan/bind.js";
import { Job, type JobSpec } from "./job.js";
import type { Schedule, ScheduleRequest, Unscheduled } from "./messages.js";

/** A worker's limit is at least this many ranges, so that an ordinary range fits whatever the settings. */
const LEAST_RANGES_IN_WORKER = 8;

const NO_ROWS: SourceSurvey = { partitions: [] };

/** Cuts the ranges and lists the stages, once enough is known of every table that the result depends on. */
export function schedule(
  { query, surveys: given, sizing }: ScheduleRequest,
  bound: BoundQuery,
): Schedule | Unscheduled {
  // A table that no wanted column comes from is neither surveyed nor read.
  const known = bound.sources.map((node) => (bound.usedColumns.has(node) ? given[node.input] : NO_ROWS));
  const knownBytes = known.reduce((sum, table) => sum + (table ? bytesIn(table) : 0), 0);
  checkRangeCount(knownBytes, sizing);

  const found = known.map((table, input) =>
    table && "pages" in table
      ? surveyFromPages(bound.sources[input]!.source, table, sizing.rangeBytes, bound.ranges)
      : table,
  );
  const toSurvey = [...found.keys()].filter((input) => !found[input]);
  if (toSurvey.length > 0) return { toSurvey };

  const surveys = found.map((survey) => survey!);
  const extents = surveys.map(extentOfSurvey);
  const mostBytes = Math.max(sizing.mostBytes, LEAST_RANGES_IN_WORKER * sizing.rangeBytes);
  const bounds = chooseBounds(new PlanExtents(bound, extents), surveys, { ...sizing, mostBytes });
  const spec: JobSpec = {
    query,
    mostBytes,
    sliced: [...known.keys()].filter((input) => "pages" in known[input]!),
    extents: extents.map(({ begin, end }) => [`${begin}`, `${end}`]),
    bounds: bounds.map(String),
  };
  return {
    job: JSON.stringify(spec),
    stages: new Job(spec, bound).stages.map(({ wiring }) => wiring),
    partitions: bound.partitions ?? bounds.length - 1,
  };
}

function bytesIn(table: SourceSurvey | PagedTable): number {
  return "pages" in table
    ? table.pages.reduce((sum, [, , rows]) => sum + rows * table.rowBytes, 0)
    : table.partitions.reduce((sum, { rows, rowBytes }) => sum + rows * (table.rowBytes ?? rowBytes), 0);
}
