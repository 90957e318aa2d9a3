import { SparkflintError } from "../errors.js";
import { operatorNamed } from "../operators/index.js";
import type { Operator } from "../operators/operator.js";
import { ALL_TIME, NO_TIME, span, type Span } from "../time/span.js";
import { broadcastSource } from "./broadcast-source.js";
import { type ColumnSet, columnSet, columnsIn, TIME_COLUMN } from "./column-set.js";
import { type BoundSeries, type Node, nodesReadBy, OperatorNode, type SourceNode, View } from "./graph.js";
import { withNumbersFromText } from "./numbers-from-text.js";
import { inherit, type Inherited } from "./partitioning.js";
import type { Plan, PlanNode, Query } from "./plan.js";
import { spansNeeded } from "./pushdown.js";
import { prepareSource } from "./source.js";

export interface BoundQuery {
  readonly result: View;
  /** The columns of the result that are used. */
  readonly wanted: ColumnSet;
  /** The times of the result that are computed. */
  readonly wantedSpan: Span;
  /** Every series of the plan, with inputs before their readers. */
  readonly series: readonly BoundSeries[];
  /** For each series, the position in the plan of the step that made it. */
  readonly stepOf: ReadonlyMap<BoundSeries, number>;
  /** The nodes that the wanted columns depend on, with inputs before their readers. No other node ever runs. */
  readonly nodes: readonly Node[];
  /** For each of those nodes, the columns that anything reads of it. */
  readonly usedColumns: ReadonlyMap<Node, ColumnSet>;
  /** For each of the query's tables, its node. */
  readonly sources: readonly SourceNode[];
  /** For each of the query's tables, the columns to read, with the time first. */
  readonly reads: readonly (readonly number[])[];
  /** The least number of ranges and the most partitions, where the user has set them. */
  readonly ranges: number | undefined;
  readonly partitions: number | undefined;
}

/** Every task binds and walks the whole plan, so a longer chain is more likely a loop that ran away than a wish. */
const LONGEST_CHAIN = 10_000;
/** Room for the operators that the user did not write, such as the projection under `count()`. */
const ADDED_BY_ACTIONS = 10;

/** Refuses a plan in which too many operators follow one another. */
function checkChainLength(plan: Plan): void {
  const lengths: number[] = [];
  for (const step of plan)
    lengths.push(step.kind === "source" ? 0 : 1 + Math.max(0, ...step.inputs.map((input) => lengths[input]!)));
  if (lengths.at(-1)! <= LONGEST_CHAIN + ADDED_BY_ACTIONS) return;
  throw new SparkflintError(
    "TOO_LARGE",
    `The series is a chain of more than ${LONGEST_CHAIN} operators, which is the limit. ` +
      "Break it with cache() every few thousand operators, or give one call several columns or summarizers.",
  );
}

/** Checks every call against the schemas of its inputs. Every mistake that needs no data surfaces here. */
export function bindQuery(query: Query): BoundQuery {
  const stepOf = bindSeries(query);
  const series = [...stepOf.keys()];
  const result = series.at(-1)!;
  const allNodes = series.flatMap(({ node }) => node ?? []);
  const sources = allNodes.filter((node) => node.kind === "source").sort((a, b) => a.input - b.input);
  const wanted = columnSet(query.wanted ?? result.view.schema.keys());
  const usedColumns = findUsedColumns(allNodes, result.view, wanted);
  const nodes = allNodes.filter((node) => usedColumns.has(node));

  const operators = nodes.flatMap((node) => (node.kind === "operator" ? [node.operator] : []));
  const bounds = operators.some(({ isOpaque }) => isOpaque) ? undefined : query.span;
  const wantedSpan = bounds ? span(BigInt(bounds[0]), BigInt(bounds[1])) : ALL_TIME;
  if (bounds || operators.some(({ isTimeFilter }) => isTimeFilter)) {
    const needed = spansNeeded(nodes, usedColumns, result, wantedSpan);
    for (const node of sources) node.source = node.source.within(needed.get(node) ?? NO_TIME);
  }
  return {
    result: result.view,
    wanted,
    wantedSpan,
    series,
    stepOf,
    nodes,
    usedColumns,
    sources,
    reads: sources.map((node) => node.source.reads(columnsIn(usedColumns.get(node) ?? TIME_COLUMN))),
    ranges: result.ranges?.value,
    partitions: result.partitions?.value,
  };
}

function bindSeries({ plan, schemas }: Query): Map<BoundSeries, number> {
  checkChainLength(plan);
  const stepOf = new Map<BoundSeries, number>();
  /** A step of the plan may be several operators. This is the last one's result. */
  const resultOfStep: BoundSeries[] = [];
  for (const [at, step] of plan.entries()) {
    const series: BoundSeries[] = [];
    if (step.kind === "source") {
      const [table, isBroadcast] = [schemas[step.input]!, step.options.isBroadcast === true];
      const source = isBroadcast ? broadcastSource(table) : prepareSource(step.options, "The source")(table);
      const node: SourceNode = { kind: "source", source, input: step.input, isBroadcast };
      const origins = source.schema.map((_, column) => ({ node, column }));
      series.push({ view: new View(source.schema, origins), inputs: [], node });
    } else {
      const inputs = step.inputs.map((index) => resultOfStep[index]!);
      series.push(...withNumbersFromText(inputs, (given) => bindCall(step, given), applyOperator));
    }
    for (const one of series) stepOf.set(one, at);
    resultOfStep.push(series.at(-1)!);
  }
  return stepOf;
}

function bindCall(call: Extract<PlanNode, { kind: "call" }>, given: readonly BoundSeries[]): BoundSeries[] {
  const { measuredAs, ...args } = call.args;
  const operators = operatorNamed(call.operator).prepare(args)(given.map(({ view }) => view.schema));
  if (typeof measuredAs === "number") for (const operator of operators) Object.assign(operator, { measuredAs });
  const available = [...given];
  let inputs = given;
  for (const operator of operators) {
    inputs = [applyOperator(operator, operator.inputs?.map((index) => available[index]!) ?? inputs)];
    available.push(...inputs);
  }
  return available.slice(given.length);
}

function applyOperator(operator: Operator, inputs: readonly BoundSeries[]): BoundSeries {
  const views = inputs.map(({ view }) => view);
  const node = "run" in operator ? new OperatorNode(operator, views) : undefined;
  const origins = operator.schema.map((_, column) => {
    const passed = operator.passThrough?.[column];
    return passed === undefined ? { node: node!, column } : views[0]!.origins[passed]!;
  });
  const setting = (name: "ranges" | "partitions"): Inherited<number> | undefined => {
    const value = operator[name];
    return value === undefined ? inherit(inputs.map((input) => input[name])) : { value, distance: 0 };
  };
  const view = new View(operator.schema, origins);
  return { view, operator, inputs, node, ranges: setting("ranges"), partitions: setting("partitions") };
}

/** Column pruning: walks from the result to the sources, so that all readers of a node come before it. */
function findUsedColumns(nodes: readonly Node[], result: View, wanted: ColumnSet): Map<Node, ColumnSet> {
  const used = new Map(result.nodesFor(wanted));
  for (const node of nodes.toReversed()) {
    const columns = used.get(node);
    if (columns === undefined) continue;
    for (const [input, read] of nodesReadBy(node, columns)) used.set(input, (used.get(input) ?? TIME_COLUMN) | read);
  }
  return used;
}
