// A user's call may take several steps of a plan. Labels and `explain()` show the call, and not its steps.
import { FORMER_ORDER } from "../../engine/operators/by-key.js";
import type { AnyNode } from "./nodes.js";

/** Whether a step only prepares the rows for the call that reads it. */
export function preparesCall(node: AnyNode): boolean {
  if (node.kind === "sql") return "step" in node && "append" in node.step;
  return node.kind === "call" && node.operator === "timeByKey";
}

/** Whether a step only completes the call that it reads. */
export function completesCall(node: AnyNode): boolean {
  if (node.kind !== "call") return false;
  const dropsOrder = node.operator === "deleteColumns" && [node.args.columns].flat().includes(FORMER_ORDER);
  return dropsOrder || node.operator === "modelByKey";
}

/** The method by which users call an operator. */
export function methodOf(operator: string): string {
  return operator === "setTimeBy" ? "setTime" : operator;
}
