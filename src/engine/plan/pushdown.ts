// How far a filter on the result can move toward the tables. Whoever asks keeps the filter on the result too, so rows
// that fail it may come out with any values, or not at all. Rows that pass it must come out as they would without.
import { ALL_TIME, hull, intersect, isEmpty, NO_TIME, type Span, widthOf } from "../time/span.js";
import type { ColumnSet } from "./column-set.js";
import type { BoundSeries, Node, SourceNode } from "./graph.js";

type UsedColumns = ReadonlyMap<Node, ColumnSet>;

/** For each used node, a span that holds all of its rows that the result's rows within `wanted` depend on. */
export function spansNeeded(
  nodes: readonly Node[],
  usedColumns: UsedColumns,
  result: BoundSeries,
  wanted: Span,
): Map<Node, Span> {
  const needed = new Map(nodes.map((node) => [node, NO_TIME]));
  const ask = (node: Node, span: Span): void => {
    if (needed.has(node)) needed.set(node, hull([needed.get(node)!, intersect(span, ALL_TIME)]));
  };
  for (const { node } of result.view.origins) ask(node, wanted);
  for (const node of nodes.toReversed()) {
    const span = needed.get(node)!;
    if (node.kind === "source" || isEmpty(span)) continue;
    const { operator } = node;
    // Where all rows are wanted, all are read. So one that an operator would move out of range is still an error.
    const readsAll = operator.isOpaque || (widthOf(span) === widthOf(ALL_TIME) && !operator.isTimeFilter);
    const needs =
      (!readsAll && operator.needs?.(span)) || node.inputs.map(() => [{ span: readsAll ? ALL_TIME : span }]);
    node.columnsRead(usedColumns.get(node)!).forEach((columns, port) => {
      for (const input of node.inputs[port]!.nodesFor(columns).keys())
        for (const need of needs[port]!) ask(input, need.span);
    });
  }
  return needed;
}

/** For each column of the result, the column of some series that a filter on it may be applied to. */
type ColumnMap = readonly (number | undefined)[];

/** For each source, and each column of the result, the table's column by which its rows may be filtered. */
export function filterableColumns(
  series: readonly BoundSeries[],
  usedColumns: UsedColumns,
): Map<SourceNode, ColumnMap> {
  const ofSources = new Map<SourceNode, ColumnMap>();
  for (const [{ node }, map] of filterMaps(series, usedColumns)) {
    if (node?.kind !== "source") continue;
    ofSources.set(
      node,
      map.map((column) => (column === undefined ? undefined : node.source.tableColumn(column))),
    );
  }
  return ofSources;
}

/** The same for every series under the last, and its own columns. One that is used twice has what both uses allow. */
export function filterMaps(series: readonly BoundSeries[], usedColumns: UsedColumns): Map<BoundSeries, ColumnMap> {
  const result = series.at(-1)!;
  // Time has a way of its own, since operators need rows beyond it.
  const maps = new Map<BoundSeries, ColumnMap>([[result, result.view.schema.map((_, index) => index || undefined)]]);
  for (const current of series.toReversed()) {
    const map = maps.get(current);
    if (!map) continue;
    allowedByInput(current, usedColumns).forEach((allowed, port) => {
      const input = current.inputs[port]!;
      const passed = map.map((column) => (column === undefined ? undefined : allowed[column]));
      const earlier = maps.get(input) ?? passed;
      maps.set(
        input,
        passed.map((column, at) => (column === earlier[at] ? column : undefined)),
      );
    });
  }
  return maps;
}

function allowedByInput({ operator, node, inputs }: BoundSeries, usedColumns: UsedColumns): readonly ColumnMap[] {
  if (!operator) return [];
  // An operator that does not run is a projection of its first input.
  if (!("run" in operator) || !usedColumns.has(node!)) return [operator.passThrough ?? []];
  return inputs.map((_, port) => operator.filters?.[port] ?? []);
}
