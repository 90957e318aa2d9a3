import type { Schema } from "../types/schema.js";
import type { Arguments } from "../parameters/parameters.js";

/** A series as plain data. A node refers to earlier nodes by position, and the last one is the result. */
export type Plan = readonly PlanNode[];

export type PlanNode = (
  | { readonly kind: "source"; readonly input: number; readonly options: Arguments }
  | { readonly kind: "call"; readonly operator: string; readonly args: Arguments; readonly inputs: readonly number[] }
) & {
  /** It comes from a call in SQL, so the plan's errors and warnings spell options as SQL does. */
  readonly fromSql?: boolean;
};

/** A plan with the schemas of the plain tables that its sources read. */
export interface Query {
  readonly plan: Plan;
  readonly schemas: readonly Schema[];
  /** The columns of the result that are used; by default all. The others may come out as nulls. */
  readonly wanted?: readonly number[];
  /** The times of the result that are used, as [begin, end) in nanoseconds and decimal text. Other rows may be left out. */
  readonly span?: readonly [begin: string, end: string];
}

/** What `explain` calls a plan. */
export function summaryOf(plan: Plan): string {
  return plan.flatMap((step) => (step.kind === "call" ? [step.operator] : [])).join(", ") || "sort by time";
}
