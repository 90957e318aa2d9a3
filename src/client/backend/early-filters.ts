// What Spark's optimizer would do with a filter, for those within one of our plans. The parts of a condition that cannot
// fail are also tested as early as the operators allow: at the tables, which may then read less, and before each
// expression that can fail. So `b <> 0` still guards an `a / b` that comes before it.
import { nullColumn } from "../../engine/columns/column.js";
import { type Table, takeRows } from "../../engine/columns/table.js";
import { allRows, takeInts } from "../../engine/columns/take.js";
import { SparkflintError } from "../../engine/errors.js";
import { bindCondition, type SafePart } from "../../engine/expressions/evaluator.js";
import type { Expression } from "../../engine/expressions/syntax/expression.js";
import { isEvaluation } from "../../engine/operators/expressions.js";
import { bindQuery, type BoundQuery } from "../../engine/plan/bind.js";
import type { BoundSeries } from "../../engine/plan/graph.js";
import type { Plan, PlanNode, Query } from "../../engine/plan/plan.js";
import { filterMaps } from "../../engine/plan/pushdown.js";
import { inTask } from "../../engine/task-context.js";
import { type Schema, timeField } from "../../engine/types/schema.js";
import { NODE_FUNCTION_HOST } from "../../udf/closures/unpack.js";

export interface EarlyFilters {
  /** The query to run. It still has every filter. */
  readonly query: Query;
  /** For each table: conditions on its columns. A row that fails one may be left out. */
  readonly conditions: readonly (readonly Expression[])[];
  /** The steps whose filters stop short of a table or an expression, only because the rest of the plan reads it too. */
  readonly hindered: readonly number[];
}

export function isFilterStep(step: PlanNode): boolean {
  return step.kind === "call" && step.operator === "filter";
}

export function filterStep(condition: Expression, input: number): PlanNode {
  return { kind: "call", operator: "filter", args: { condition }, inputs: [input] };
}

/** The query's warnings are told when it is described. */
export function bindSilently(query: Query): BoundQuery {
  return inTask({ reporter: undefined, functionHost: NODE_FUNCTION_HOST }, () => bindQuery(query));
}

/** For each operator of a bound plan that evaluates an expression, its step. */
export function stepsOfEvaluations(plan: Plan, series: readonly BoundSeries[]): Map<BoundSeries, number> {
  const steps = plan.flatMap((step, index) => {
    if (step.kind === "call" && step.operator === "evaluate") return Object.keys(step.args.columns!).map(() => index);
    return isFilterStep(step) ? [index] : [];
  });
  return new Map(series.filter(({ operator }) => isEvaluation(operator)).map((one, at) => [one, steps[at]!]));
}

/** The steps from `ownSteps` on are filters that Spark will apply to the result. They only guard, and are left out. */
export function earlyFilters(query: Query, ownSteps = query.plan.length): EarlyFilters {
  const conditions = query.schemas.map((): Expression[] => []);
  if (!query.plan.some(isFilterStep)) return { query, conditions, hindered: [] };
  const { series, usedColumns } = bindSilently(query);
  const stepOf = stepsOfEvaluations(query.plan, series);
  const guards = new Map<number, Expression[]>();
  const hindered = new Set<number>();

  for (const [filter, step] of stepOf) {
    const { operator } = filter;
    if (!isEvaluation(operator) || !("safeParts" in operator.expression)) continue;
    const maps = filterMaps(series.slice(0, series.indexOf(filter) + 1), usedColumns);
    const shared = sharedWithOthers(series, maps, filter);
    for (const part of operator.expression.safeParts) {
      const guarded = new Set<BoundSeries>();
      for (const current of series) {
        if (current.inputs.length === 1 && guarded.has(current.inputs[0]!)) guarded.add(current);
        const place = current === filter || guarded.has(current) ? undefined : placeFor(current, stepOf, ownSteps);
        const condition = place && conditionAt(current, part, maps.get(current));
        if (!condition) continue;
        if (shared.has(current)) {
          hindered.add(step);
        } else if ("step" in place) {
          guards.set(place.step, [...(guards.get(place.step) ?? []), condition]);
          guarded.add(current);
        } else if (step < ownSteps) {
          conditions[place.table]!.push(condition);
        }
      }
    }
  }
  const plan = withGuards(query.plan.slice(0, ownSteps), guards);
  return { query: { ...query, plan }, conditions, hindered: [...hindered] };
}

/** Where a condition on this series is worth testing: at its table, or before its step. */
function placeFor(
  series: BoundSeries,
  stepOf: ReadonlyMap<BoundSeries, number>,
  ownSteps: number,
): { table: number } | { step: number } | undefined {
  const { node, operator } = series;
  if (node?.kind === "source") return { table: node.input };
  const canFail = isEvaluation(operator) && operator.expression.canFail;
  return canFail && stepOf.get(series)! < ownSteps ? { step: stepOf.get(series)! } : undefined;
}

/** The part under the names that its columns have in a series; undefined if one of them does not reach it. */
function conditionAt(
  { view, operator }: BoundSeries,
  part: SafePart,
  map: readonly (number | undefined)[] = [],
): Expression | undefined {
  // A guard comes before all the columns of its step.
  const columns = isEvaluation(operator) ? operator.input : view.schema;
  const nameOf = (column: number): string | undefined => columns[map[column] ?? -1]?.name;
  return part.columns.every(nameOf) ? part.renamed((column) => nameOf(column)!) : undefined;
}

/** Of the series under a filter, those that anything else depends on too. */
function sharedWithOthers(
  series: readonly BoundSeries[],
  under: ReadonlyMap<BoundSeries, unknown>,
  filter: BoundSeries,
): Set<BoundSeries> {
  const [own, shared] = [new Set<BoundSeries>(), new Set<BoundSeries>()];
  for (const current of series.toReversed())
    for (const input of current.inputs)
      (current === filter || (own.has(current) && !shared.has(current)) ? own : shared).add(input);
  return new Set([...shared].filter((one) => one !== filter && under.has(one)));
}

function withGuards(plan: Plan, guards: ReadonlyMap<number, readonly Expression[]>): Plan {
  const guarded: PlanNode[] = [];
  const positions: number[] = [];
  for (const [index, step] of plan.entries()) {
    let inputs = step.kind === "call" ? step.inputs.map((input) => positions[input]!) : [];
    for (const condition of guards.get(index) ?? []) inputs = [guarded.push(filterStep(condition, inputs[0]!)) - 1];
    positions.push(guarded.push(step.kind === "call" ? { ...step, inputs } : step) - 1);
  }
  return guarded;
}

/**
 * Of rows that have only some of a table's columns, such as the values of each file's folders, those that pass all the
 * conditions which read no other column.
 */
export function rowsThatMayPass(conditions: readonly Expression[], columns: Schema, rows: Table): Int32Array {
  const series = [{ ...timeField(true), name: "sparkflint no time" }, ...columns];
  const table = { length: rows.length, columns: [nullColumn(rows.length), ...rows.columns] };
  return conditions.reduce((kept, condition) => {
    try {
      return takeInts(kept, bindCondition(condition, series, "filter's condition").select(takeRows(table, kept)), true);
    } catch (error) {
      if (error instanceof SparkflintError && error.code === "UNKNOWN_COLUMN") return kept;
      throw error;
    }
  }, allRows(rows.length));
}
