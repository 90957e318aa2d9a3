import {
  checkRangeCount,
  chooseBounds,
  densitiesOf,
  hasTooManyRanges,
  sampleNodes,
  type Sizing,
} from "../exchange/cuts.js";
import { boundsBetweenClusters } from "../exchange/clusters.js";
import { largerRanges, LEAST_RANGES_IN_WORKER } from "../exchange/larger-ranges.js";
import { PlanExtents } from "../exchange/extents.js";
import { type Layout, layoutFromPages, type PagedTable } from "../exchange/page-stats.js";
import { extentOfSurvey, type SourceSurvey } from "../exchange/survey.js";
import type { BoundQuery } from "../plan/bind.js";
import { span, type Span } from "../time/span.js";
import { warnIfAllDropped } from "../values/dropped-times.js";
import { Job, type JobSpec } from "./job.js";
import type { Schedule, ScheduleRequest, Unscheduled } from "./messages.js";
import { chooseResultRanges } from "./result-ranges.js";

/** About the year 2116. A time beyond it is likely a placeholder, which an operator could move out of range. */
const FAR_TIME = 1n << 62n;

const NO_ROWS: SourceSurvey = { partitions: [] };

/** Cuts the ranges and lists the stages, once enough is known of every table that the result depends on. */
export function schedule(
  { query, surveys: given, sizing, slice, counted }: ScheduleRequest,
  bound: BoundQuery,
): Schedule | Unscheduled {
  // A table that no wanted column comes from is neither surveyed nor read.
  const known = bound.sources.map((node) => (bound.usedColumns.has(node) ? given[node.input] : NO_ROWS));
  checkRangeCount(totalBytes(known.filter((table) => !isFiltered(table))), sizing);
  // Rows that a filter drops must not make a query fail, nor unbalance the ranges that `repartition` asks for.
  const needsTrueRows =
    bound.ranges !== undefined ||
    hasTooManyRanges(totalBytes(known), sizing.rangeBytes) ||
    bound.nodes.some((node) => node.kind === "operator" && node.inputs.length > 0 && "generated" in node.operator);

  const found = known.map((table, input): Layout | undefined => {
    if (!table || !("pages" in table)) return table ? { survey: table, isSliced: false } : undefined;
    if (table.isFiltered && needsTrueRows) return undefined;
    const layout = layoutFromPages(bound.sources[input]!.source, table, sizing.rangeBytes, bound.ranges);
    return table.isFiltered && layout && reachesFar(extentOfSurvey(layout.survey)) ? undefined : layout;
  });
  const toSurvey = [...found.keys()].filter((input) => !found[input]);
  if (toSurvey.length > 0) return { toSurvey };

  const layouts = found as Layout[];
  for (const { survey } of layouts) warnIfAllDropped(survey.partitions);
  const extents = layouts.map(({ survey }) => extentOfSurvey(survey));
  const mostBytes = Math.max(sizing.mostBytes, LEAST_RANGES_IN_WORKER * sizing.rangeBytes);
  const { bounds, sliced } = cut(new PlanExtents(bound, extents), layouts, { ...sizing, mostBytes });
  const { resultRanges, hasMore, isProbe } = chooseResultRanges(bound, bounds, { slice, counted });
  const spec: JobSpec = {
    query,
    mostBytes,
    sliced,
    extents: extents.map(({ begin, end }) => [`${begin}`, `${end}`]),
    bounds: bounds.map(String),
    resultRanges,
    isProbe,
  };
  return {
    job: JSON.stringify(spec),
    stages: new Job(spec, bound).stages.map(({ wiring }) => wiring),
    partitions: bound.partitions ?? bounds.length - 1,
    hasMore,
    isProbe,
  };
}

/** The bounds of the ranges, and the tables of which each range reads its own rows. */
function cut(extents: PlanExtents, layouts: readonly Layout[], sizing: Sizing): { bounds: bigint[]; sliced: number[] } {
  const { query } = extents;
  const inputsWhere = (test: (layout: Layout) => boolean): number[] =>
    [...layouts.keys()].filter((input) => test(layouts[input]!));
  const samples = sampleNodes(
    extents,
    layouts.map(({ survey }) => survey),
  );
  const even = chooseBounds(extents, samples, sizing);
  const sliced = inputsWhere(({ isSliced }) => isSliced);
  // The number of ranges that `repartition` asks for is not ours to change.
  if (query.ranges !== undefined) return { bounds: even, sliced };

  const clusters = new Map(
    query.nodes.flatMap((node) => {
      const ofNode = node.kind === "source" && layouts[node.input]!.clusters;
      return ofNode ? [[node, ofNode] as const] : [];
    }),
  );
  const between = clusters.size > 0 && boundsBetweenClusters(extents, even, clusters, densitiesOf(samples), sizing);
  if (between) return { bounds: between, sliced: inputsWhere(({ isSliced, clusters }) => isSliced || !!clusters) };

  const middle = (even.length - 1) >> 1;
  const larger = largerRanges(extents, span(even[middle]!, even[middle + 1]!), layouts, sizing);
  return { bounds: larger ? chooseBounds(extents, samples, larger) : even, sliced };
}

type KnownTable = SourceSurvey | PagedTable | null | undefined;

function isFiltered(table: KnownTable): boolean {
  return !!table && "pages" in table && table.isFiltered === true;
}

function reachesFar({ begin, end }: Span): boolean {
  return begin < -FAR_TIME || end > FAR_TIME;
}

function totalBytes(tables: readonly KnownTable[]): number {
  return tables.reduce((sum, table) => sum + (table ? bytesIn(table) : 0), 0);
}

function bytesIn(table: SourceSurvey | PagedTable): number {
  return "pages" in table
    ? table.pages.reduce((sum, [, , rows]) => sum + rows * table.rowBytes, 0)
    : table.partitions.reduce((sum, { rows, rowBytes }) => sum + rows * (table.rowBytes ?? rowBytes), 0);
}
