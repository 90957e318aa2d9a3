// Sorting is most of the work on rows in no order. A range that only digests them first drops those that cannot matter.
import { type Table, takeRows } from "../columns/table.js";
import type { SourceNode } from "../plan/graph.js";
import { boundsOf, type Span } from "../time/span.js";
import type { Batch } from "./block.js";
import type { DigestRoute } from "./digest-route.js";
import type { Pass } from "./job-plan.js";
import { splitByTime } from "./split-by-time.js";

/** Where a batch keeps more of its rows than this, its keys are too many for the others to be worth the try. */
const MOST_KEPT_SHARE = 0.5;

/** A source's batches in a pass that makes digests, with at least the rows that those depend on. */
export function shortlisted(pass: Pass, range: number, node: SourceNode, extent: Span, batches: Batch[]): Batch[] {
  const route = onlyReader(pass, node);
  const shortlist = route?.digest.shortlist;
  if (!route || !shortlist) return batches;
  const pieces = route.piecesByRange.get(range)!.map(({ span }) => span);
  const bounds = boundsOf([extent, ...pieces]);
  const asView = (rows: Table): Table => ({
    length: rows.length,
    columns: route.view.origins.map(({ column }) => rows.columns[column]!),
  });

  let isWorthwhile = true;
  return batches.flatMap((batch) => {
    if (batch.isSorted || batch.rows.length === 0 || !isWorthwhile) return [batch];
    const kept = pieces
      .map(splitByTime(batch, extent, bounds))
      .filter(({ length }) => length > 0)
      .map((rows) => takeRows(rows, shortlist(asView(rows))));
    isWorthwhile = kept.reduce((sum, { length }) => sum + length, 0) <= MOST_KEPT_SHARE * batch.rows.length;
    return kept.map((rows) => ({ rows, isSorted: false }));
  });
}

/** The route that digests this source, if nothing else in the pass reads it. */
function onlyReader({ makes }: Pass, node: SourceNode): DigestRoute | undefined {
  const runsNoOperator = makes.every(({ view }) => view.origins.every((origin) => origin.node.kind === "source"));
  const readers = makes.filter(({ view }) => view.base === node);
  return runsNoOperator && readers.length === 1 ? readers[0] : undefined;
}
