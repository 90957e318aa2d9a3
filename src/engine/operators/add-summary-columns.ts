import { summarizeRunning } from "../aggregation/contexts.js";
import { sliceTable, tableOf } from "../columns/table.js";
import { type Need, withAllBeyond } from "../digests/digest.js";
import { stateDigest } from "../digests/state-digest.js";
import * as p from "../parameters/parameters.js";
import { summarizers } from "../summarizers/index.js";
import { rowsWithin } from "../time/rows-in-span.js";
import type { Span } from "../time/span.js";
import type { Window } from "../windows/window.js";
import { appending, overWindows } from "./frames.js";
import { defineOperator } from "./operator.js";

const ADD_SUMMARY_COLUMNS = {
  name: "addSummaryColumns",
  description: "Adds to each row a summary of it and the earlier rows of its key.",
  inputs: ["series"],
  parameters: { summarizers, key: p.keyNames },
};

const EVERY_EARLIER_ROW: Window = { kind: "pastRows", name: "running", rows: Infinity };

export const addSummaryColumns = defineOperator(ADD_SUMMARY_COLUMNS, (args, input) => {
  const context = appending("addSummaryColumns", input, args.summarizers(input), args.key);
  const states = stateDigest(context);
  const pastAndSpan = withAllBeyond("before", states);
  const needs = (served: Span): Need[][] => [pastAndSpan(served)];
  // An aggregate that needs every row has no running state, so each row gets a frame of all before it.
  if (!states) return { ...overWindows(context, EVERY_EARLIER_ROW), needs };
  return {
    ...context,
    needs,
    run([rows], served) {
      const [start, end] = rowsWithin(rows!, served);
      const kept = sliceTable(rows!, start, end).columns.slice(0, input.length);
      return tableOf([...kept, ...summarizeRunning(context, rows!, start)]);
    },
  };
});
