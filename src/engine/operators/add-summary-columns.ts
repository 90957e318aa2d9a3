import { summarizeRunning } from "../aggregation/contexts.js";
import { concatTables, sliceTable, tableOf } from "../columns/table.js";
import { type Need, withAllBeyond } from "../digests/digest.js";
import { stateDigest } from "../digests/state-digest.js";
import { Resumption } from "../states/resumption.js";
import { rowsWithin } from "../time/rows-in-span.js";
import { ALL_TIME, type Span } from "../time/span.js";
import type { Schema } from "../types/schema.js";
import type { Window } from "../windows/window.js";
import { appending, overWindows } from "./frames.js";
import { defineOperator } from "./operator.js";
import { RESUMING } from "./summarize.js";

const ADD_SUMMARY_COLUMNS = {
  name: "addSummaryColumns",
  description:
    "Adds to each row a summary of it and the earlier rows of its key. A second table, `resume`, holds states to go on from.",
  ...RESUMING,
};

const EVERY_EARLIER_ROW: Window = { kind: "pastRows", name: "running", rows: Infinity };

export const addSummaryColumns = defineOperator(ADD_SUMMARY_COLUMNS, (args, input, stored?: Schema) => {
  const context = appending("addSummaryColumns", input, args.summarizers(input), args.key);
  const resumption = stored && new Resumption("addSummaryColumns", context, input, stored);
  const states = stateDigest(context);
  const pastAndSpan = withAllBeyond("before", states);
  const needs = (served: Span): Need[][] => [pastAndSpan(served), ...(resumption ? [[{ span: ALL_TIME }]] : [])];
  // An aggregate that needs every row has no running state, so each row gets a frame of all before it.
  if (!states) return { ...overWindows(context, EVERY_EARLIER_ROW), needs };
  return {
    ...context,
    needs,
    reads: (wanted) => [...context.reads(wanted), ...(resumption ? [resumption.reads] : [])],
    run([given, storedStates], served) {
      const [start, end] = rowsWithin(given!, served);
      const kept = sliceTable(given!, start, end).columns.slice(0, input.length);
      const carriers = resumption?.carriers(given!, storedStates!, "present");
      const rows = carriers ? concatTables([carriers, given!], input.length) : given!;
      return tableOf([...kept, ...summarizeRunning(context, rows, (carriers?.length ?? 0) + start)]);
    },
  };
});
