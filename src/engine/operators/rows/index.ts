import type { OperatorDefinition } from "../operator.js";
import { addGroupSummary } from "./add-group-summary.js";
import { diff, increase, logReturn, pctChange } from "./changes.js";
import { rank, standardize } from "./cross-section.js";
import { dropDuplicates, dropMissing } from "./drop-rows.js";
import { lag } from "./lag.js";
import { limit, tail } from "./limit.js";
import { pivot } from "./pivot.js";
import { summarizeSessions } from "./sessions.js";
import { timeInState } from "./time-in-state.js";
import { top } from "./top.js";
import { summarizeVolumeBars } from "./volume-bars.js";

/** The operators that relate rows to one another, or choose among them. */
export const ROW_OPERATORS: readonly OperatorDefinition[] = [
  ...[lag, diff, pctChange, logReturn, increase],
  ...[rank, standardize, addGroupSummary, pivot],
  ...[dropDuplicates, dropMissing, limit, tail, top],
  ...[summarizeSessions, summarizeVolumeBars, timeInState],
];
