// The table functions that may go on from stored states, as in `resume => TABLE(states)`.
import { addSummaryColumns } from "../operators/add-summary-columns.js";
import { summarize } from "../operators/summarize.js";
import { summaryState } from "../operators/summary-state.js";
import { invalid, keyNames } from "../parameters/parameters.js";
import type { PlanNode } from "../plan/plan.js";
import { STATE } from "../states/resumption.js";
import { field } from "../types/data-type.js";
import { TIME } from "../types/schema.js";
import type { SqlCall } from "./arguments.js";
import { type PlannedCall, planOfCall } from "./call.js";
import { withSharedNames } from "./column-case.js";
import { sqlFunctionName } from "./spelling.js";

const RESUMING = [summarize, addSummaryColumns, summaryState].map(({ name }) => sqlFunctionName(name));

/** The plan of any call. `timeAt` is the place of the result's time, where that is not the first column. */
export function planOfAnyCall(call: SqlCall): PlannedCall & { readonly timeAt?: number } {
  if (!RESUMING.includes(call.function)) return planOfCall(call);
  // The bridge lists a named table among the arguments, with no value, and puts it after the other tables.
  const isResume = ({ name }: SqlCall["args"][number]): boolean => name?.toLowerCase() === "resume";
  const stored = call.schemas.length === 2 ? call.schemas[1] : undefined;
  if (!stored && call.args.some(isResume))
    throw invalid(`${call.function} takes the series first, and the states as resume => TABLE(...).`);
  const args = call.args.filter((argument) => !isResume(argument));
  const planned = planOfCall({ ...call, args, schemas: stored ? call.schemas.slice(0, 1) : call.schemas });

  const [source, step] = planned.plan as [Extract<PlanNode, { kind: "source" }>, Extract<PlanNode, { kind: "call" }>];
  const key = keyNames.parse(step.args.key, `${call.function}'s key`);
  const layout = step.operator === summaryState.name ? { timeAt: key.length } : {};
  if (!stored) return { ...planned, ...layout };

  const names = [TIME, STATE, ...key];
  const spelled = names.map((name) => field(name, "void"));
  // The call's time column, unit and bounds are those of the series alone.
  const states: PlanNode = { kind: "source", input: 1, options: { timeZone: source.options.timeZone } };
  return {
    ...planned,
    ...layout,
    plan: [source, states, { ...step, inputs: [0, 1] }],
    schemas: [...planned.schemas, call.session.isCaseSensitive ? stored : withSharedNames(spelled, stored, names)],
  };
}
