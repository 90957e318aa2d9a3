import type { AnyNode, TableNode } from "./nodes.js";
import { completesCall, methodOf, preparesCall } from "./steps.js";

const MOST_NAMED = 8;

/** The action and its operators, such as `writeParquet: asofJoin, resample`. Of a long chain it names the last few. */
export function defaultLabel(action: string, table: TableNode | undefined): string {
  const names: string[] = [];
  const seen = new Set<AnyNode>();
  // From the result back, so that a chain of any length costs the same.
  const waiting: AnyNode[] = table ? [table] : [];
  for (let node = waiting.pop(); node && names.length <= MOST_NAMED; node = waiting.pop()) {
    if (seen.has(node)) continue;
    seen.add(node);
    const name = operatorOf(node);
    if (name !== undefined) names.unshift(name);
    waiting.push(...inputsOf(node));
  }
  if (names.length > MOST_NAMED) names[0] = "…";
  return names.length > 0 ? `${action}: ${names.join(", ")}` : action;
}

function operatorOf(node: AnyNode): string | undefined {
  if (preparesCall(node) || completesCall(node)) return undefined;
  if (node.kind === "call") return methodOf(node.operator);
  return node.kind === "sql" && "step" in node && "filter" in node.step ? "filter" : undefined;
}

export function inputsOf(node: AnyNode): readonly AnyNode[] {
  if (node.kind === "call") return node.inputs;
  if (node.kind === "source") return [node.table];
  if (node.kind === "series") return [node.series];
  return "input" in node && node.input ? [node.input] : [];
}
