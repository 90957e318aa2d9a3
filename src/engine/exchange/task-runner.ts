import { type Column, nullColumn } from "../columns/column.js";
import { concatTables, emptyTable, type Table } from "../columns/table.js";
import { columnsIn } from "../plan/column-set.js";
import type { Node, SourceNode } from "../plan/graph.js";
import { sliceSpan } from "../time/rows-in-span.js";
import { intersect, isEmpty, type Span } from "../time/span.js";
import { reportProgress } from "../warnings.js";
import type { Inbox } from "./block.js";
import { receiveDigest } from "./digest-tasks.js";
import type { JobPlan } from "./job-plan.js";
import { type Goal, type InputNeed, planTask, type Step } from "./task-plan.js";

/** All the rows of a source that reached the task, in time order. */
export type SourceReader = (node: SourceNode) => Table;

/** Runs each step, and may then read the rows that it and its inputs have in its span. */
export interface StepObserver {
  observe(step: Step, run: () => void, rowsOf: (node: Node) => Table): void;
}

/** Runs one range's task in one pass, and gives the rows of each goal. */
export function runTask(
  plan: JobPlan,
  goals: readonly Goal[],
  inbox: Inbox,
  readSource: SourceReader,
  observer?: StepObserver,
): Table[] {
  const runner = new TaskRunner(plan, inbox, readSource);
  const steps = planTask(plan.extents, goals);
  const finished = nodesFinishedAt(steps, goals);
  for (const step of steps) {
    if (observer)
      observer.observe(
        step,
        () => runner.run(step),
        (node) => runner.rowsIn(node, step.span),
      );
    else runner.run(step);
    for (const node of finished.get(step) ?? []) runner.release(node);
  }
  return goals.map((goal) => runner.assemble(goal));
}

/** For each step, the nodes that nothing reads after it. Dropping their rows keeps a long chain's memory flat. */
function nodesFinishedAt(steps: readonly Step[], goals: readonly Goal[]): Map<Step, Node[]> {
  const nodesIn = ({ view, columns }: Goal): Node[] => [...view.nodesFor(columns).keys()];
  const readLater = new Set(goals.flatMap(nodesIn));
  const finished = new Map<Step, Node[]>();
  for (const step of steps.toReversed()) {
    const read = step.needs.flat().flatMap((need) => (need.digest ? [] : nodesIn(need)));
    const lastRead = read.filter((node) => !readLater.has(node));
    finished.set(step, lastRead);
    for (const node of lastRead) readLater.add(node);
  }
  return finished;
}

class TaskRunner {
  private readonly sources = new Map<Node, Table>();
  private readonly computed = new Map<Node, { span: Span; rows: Table }[]>();
  /** The inbox hands out a block once, and two steps may need the same digest. */
  private readonly digests = new Map<object, Table>();

  constructor(
    private readonly plan: JobPlan,
    private readonly inbox: Inbox,
    private readonly readSource: SourceReader,
  ) {}

  run({ node, span, needs }: Step): void {
    if (node.kind === "source") {
      if (!this.sources.has(node)) this.sources.set(node, this.readSource(node));
      return;
    }
    const inputs = needs.map((ofInput, port) => {
      const parts = ofInput.map((need) => this.meet(need, span));
      return concatTables(parts, node.inputs[port]!.schema.length);
    });
    reportProgress();
    const rows = node.operator.run(inputs, span);
    this.computed.set(node, [...(this.computed.get(node) ?? []), { span, rows }]);
  }

  release(node: Node): void {
    this.sources.delete(node);
    this.computed.delete(node);
  }

  /** Puts a table together from the nodes that computed its columns. Nothing is copied, and other columns are nulls. */
  assemble({ view, span, columns }: Goal): Table {
    if (isEmpty(intersect(span, this.plan.extents.extent(view.base)))) return emptyTable(view.schema.length);
    const rowsByNode = new Map([...view.nodesFor(columns).keys()].map((node) => [node, this.rowsIn(node, span)]));
    const { length } = rowsByNode.get(view.base)!;
    const assembled = view.schema.map((): Column => nullColumn(length));
    for (const index of columnsIn(columns)) {
      const { node, column } = view.origins[index]!;
      assembled[index] = rowsByNode.get(node)!.columns[column]!;
    }
    return { length, columns: assembled };
  }

  rowsIn(node: Node, wanted: Span): Table {
    if (node.kind === "source") return sliceSpan(this.sources.get(node)!, wanted);
    const { span, rows } = this.computed.get(node)!.find(({ span }) => !isEmpty(intersect(span, wanted)))!;
    // The last operator of a plan may give times in no order, as `setTime` does. Its rows cannot be sliced by time.
    return span.begin === wanted.begin && span.end === wanted.end ? rows : sliceSpan(rows, wanted);
  }

  private meet(need: InputNeed, served: Span): Table {
    if (!need.digest) return this.assemble(need);
    const route = this.plan.routeFor(need.digest);
    const request = route.request(need.span, served);
    if (!this.digests.has(request)) this.digests.set(request, receiveDigest(route, request, this.inbox));
    return this.digests.get(request)!;
  }
}
