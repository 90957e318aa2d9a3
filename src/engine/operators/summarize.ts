import { type Computation, defineOperator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { stateDigest } from "../digests/state-digest.js";
import { type Context, summarizeGroups } from "../aggregation/contexts.js";
import { columnsRead } from "../aggregation/aggregate.js";
import { concatTables } from "../columns/table.js";
import { columnIndices } from "../parameters/input-columns.js";
import { Resumption } from "../states/resumption.js";
import { summarizers } from "../summarizers/index.js";
import { ALL_TIME, isEmpty, NO_TIME, span } from "../time/span.js";
import type { Schema } from "../types/schema.js";
import { grouped } from "./summarize-groups.js";
import { NEEDS_THE_END } from "./stream-limits.js";

/** What the operators that can go on from stored states declare. */
export const RESUMING = { inputs: ["series"], parameters: { summarizers, key: p.keyNames } };

const SUMMARIZE = {
  name: "summarize",
  description: "One summary for each key, at time 0. A second table, `resume`, holds states to go on from.",
  ...RESUMING,
  streamLimit: { ...NEEDS_THE_END, cure: "Use resample, or addSummaryColumns for the summary so far." },
};

export const summarize = defineOperator(SUMMARIZE, (args, input, stored?: Schema) => {
  const context = grouped("summarize", input, args.summarizers(input), args.key);
  const resumption = stored && new Resumption("summarize", context, input, stored);
  return {
    ...context,
    ...overAllTime(context, resumption),
    run([given, states]) {
      const rows = resumption
        ? concatTables([resumption.carriers(given!, states!, "all"), given!], context.width)
        : given!;
      return summarizeGroups(context, rows, new BigInt64Array(rows.length));
    },
  };
});

/** For an operator that makes all its rows at time 0, from the whole series and all the stored states. */
export function overAllTime(
  context: Context,
  resumption: Resumption | undefined,
): Pick<Computation, "extent" | "needs" | "reads"> {
  const needs = [[{ span: ALL_TIME, digest: stateDigest(context) }], ...(resumption ? [[{ span: ALL_TIME }]] : [])];
  const reads = [
    [...columnIndices(context.key), ...columnsRead(context.aggregate)],
    ...(resumption ? [resumption.reads] : []),
  ];
  return {
    extent: (extents) => (extents.every(isEmpty) ? NO_TIME : span(0n, 1n)),
    needs: () => needs,
    reads: () => reads,
  };
}
