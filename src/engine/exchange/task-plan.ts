// What one task computes. Scheduling and running both ask here, so a task gets exactly the blocks that it will read.
import type { Need } from "../digests/digest.js";
import type { BoundQuery } from "../plan/bind.js";
import type { ColumnSet } from "../plan/column-set.js";
import type { Node, OperatorNode, View } from "../plan/graph.js";
import { ascending, intersect, isEmpty, larger, span, type Span } from "../time/span.js";
import type { PlanExtents } from "./extents.js";

/** Some columns of the rows of a span. */
export interface Portion {
  readonly span: Span;
  readonly columns: ColumnSet;
}

/** What a task is to produce: its part of the result, or rows that it will digest. */
export interface Goal extends Portion {
  readonly view: View;
}

/** A range's part of the result. */
export function resultGoal({ result, wanted, wantedSpan }: BoundQuery, range: Span): Goal {
  return { view: result, span: intersect(range, wantedSpan), columns: wanted };
}

/** An operator's need, with the columns that it takes, and narrowed to where the input has rows. */
export interface InputNeed extends Need, Goal {}

/** One run of one node. A node's steps in a task never overlap, so none of its rows is computed twice there. */
export interface Step extends Portion {
  readonly node: Node;
  /** For each input, in time order. */
  readonly needs: readonly (readonly InputNeed[])[];
}

/** Works out a task's steps, from its goals back to the sources. */
export class TaskPlanner {
  private readonly asked = new Map<Node, Portion[]>();

  constructor(private readonly extents: PlanExtents) {}

  /** Asks each node that computes one of the goal's columns for its share. */
  ask({ view, span: wanted, columns }: Goal): void {
    const occupied = intersect(wanted, this.extents.extent(view.base));
    if (isEmpty(occupied)) return;
    for (const [node, share] of view.nodesFor(columns)) {
      // An operator keeps the whole span: a narrower one could make its window count as long, which costs a pass.
      const portion = { span: node.kind === "source" ? occupied : wanted, columns: share };
      const portions = this.asked.get(node);
      if (portions) portions.push(portion);
      else this.asked.set(node, [portion]);
    }
  }

  /** Unites all that was asked of a node, and asks its inputs in turn. Call it for a node's readers first. */
  settle(node: Node): Step[] {
    const portions = this.asked.get(node);
    if (!portions) return [];
    this.asked.delete(node);
    return unite(portions).map((portion) => {
      const needs = node.kind === "source" ? [] : this.inputNeeds(node, portion);
      for (const need of needs.flat()) if (!need.digest) this.ask(need);
      return { node, ...portion, needs };
    });
  }

  private inputNeeds(node: OperatorNode, portion: Portion): InputNeed[][] {
    const declared: readonly (readonly Need[])[] =
      node.operator.needs?.(portion.span) ?? node.inputs.map(() => [{ span: portion.span }]);
    const reads = node.columnsRead(portion.columns);
    return node.inputs.map((view, port) => {
      const extent = this.extents.extent(view.base);
      return declared[port]!.map(({ span: needed, digest }) => ({
        view,
        span: intersect(needed, extent),
        columns: reads[port]!,
        digest,
      })).filter((need) => !isEmpty(need.span));
    });
  }
}

/** The steps that produce the goals, in the order in which they run: inputs before their readers. */
export function planTask(extents: PlanExtents, goals: readonly Goal[]): Step[] {
  const planner = new TaskPlanner(extents);
  for (const goal of goals) planner.ask(goal);
  return extents.query.nodes
    .toReversed()
    .flatMap((node) => planner.settle(node))
    .reverse();
}

/** Portions that overlap or touch become one, with the columns of both. The result is in time order. */
function unite(portions: Portion[]): Portion[] {
  const united: Portion[] = [];
  for (const next of portions.sort((a, b) => ascending(a.span.begin, b.span.begin))) {
    const last = united.at(-1);
    if (last && next.span.begin <= last.span.end) {
      const joined = span(last.span.begin, larger(last.span.end, next.span.end));
      united[united.length - 1] = { span: joined, columns: last.columns | next.columns };
    } else {
      united.push(next);
    }
  }
  return united;
}
