import { bindQuery } from "../plan/bind.js";
import type { PlanNode, Query } from "../plan/plan.js";
import { prepareSource } from "../plan/source.js";
import { typeText } from "../types/data-type.js";
import { type Schema, TIME } from "../types/schema.js";

/** A call in SQL whose table `input` is the whole result of another. */
export interface NestedCalls {
  readonly outer: Query;
  readonly input: number;
  readonly inner: Query;
}

/**
 * The two as one query, with the inner one's tables in place of that table. Null unless reading the inner result as a
 * table would give back the very same series.
 */
export function fuseCalls({ outer, input, inner }: NestedCalls): Query | null {
  const at = outer.plan.findIndex((step) => step.kind === "source" && step.input === input);
  const table = outer.schemas[input]!;
  if (!readsAsItIs(outer.plan[at]!, table) || !isSeriesOf(inner, table)) return null;

  const [addedSteps, addedTables] = [inner.plan.length - 1, inner.schemas.length - 1];
  const innerSteps = inner.plan.map((step) =>
    renumbered(
      step,
      (earlier) => at + earlier,
      (table) => input + table,
    ),
  );
  const outerSteps = outer.plan.map((step) =>
    renumbered(
      step,
      (earlier) => (earlier < at ? earlier : earlier + addedSteps),
      (table) => (table < input ? table : table + addedTables),
    ),
  );
  return {
    plan: outerSteps.toSpliced(at, 1, ...innerSteps),
    schemas: outer.schemas.toSpliced(input, 1, ...inner.schemas),
  };
}

/** Whether a source keeps all of a table's rows, with their times and in their order. A zone leaves instants alone. */
function readsAsItIs(step: PlanNode, table: Schema): boolean {
  if (step.kind !== "source") return false;
  const given = Object.keys(step.options).filter((name) => step.options[name] !== undefined);
  if (given.some((name) => name !== "timeColumn" && name !== "timeZone")) return false;
  const { schema, stored } = prepareSource(step.options, "The source")(table);
  return step.options.timeColumn === TIME && stored?.isLocal === false && haveSameColumns(schema, table);
}

/** Whether the query makes a series from tables, with these columns. A wall clock's time has another type in the table. */
function isSeriesOf(query: Query, table: Schema): boolean {
  const { result, series, ranges, partitions } = bindQuery(query);
  // A clock may be random, and a setting of partitions would come to hold for the outer call.
  if (query.schemas.length === 0 || ranges !== undefined || partitions !== undefined) return false;
  if (series.some(({ node }) => node?.kind === "operator" && node.operator.givesAnyTimes)) return false;
  // Only at the end of its plan does a limit spare the other ranges.
  if (result.base.kind === "operator" && result.base.operator.rowLimit) return false;
  return haveSameColumns(result.schema, table);
}

function haveSameColumns(a: Schema, b: Schema): boolean {
  return (
    a.length === b.length &&
    a.every(({ name, type }, at) => name === b[at]!.name && typeText(type) === typeText(b[at]!.type))
  );
}

function renumbered(step: PlanNode, ofStep: (index: number) => number, ofTable: (index: number) => number): PlanNode {
  return step.kind === "source"
    ? { ...step, input: ofTable(step.input) }
    : { ...step, inputs: step.inputs.map(ofStep) };
}
