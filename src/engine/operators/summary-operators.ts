import { addSummaryColumns } from "./add-summary-columns.js";
import { summarizeCycles, groupByCycle } from "./summarize-cycles.js";
import { summarizeIntervals, groupByInterval } from "./summarize-intervals.js";
import { summarizeWindows, addWindows } from "./summarize-windows.js";
import { summarize } from "./summarize.js";
import { summaryState } from "./summary-state.js";
import type { OperatorDefinition } from "./operator.js";

/** The operators that summarize or gather rows. */
export const SUMMARY_OPERATORS: readonly OperatorDefinition[] = [
  summarize,
  summarizeCycles,
  summarizeIntervals,
  summarizeWindows,
  addSummaryColumns,
  groupByCycle,
  groupByInterval,
  addWindows,
  summaryState,
];
