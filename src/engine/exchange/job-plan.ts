import type { Digest } from "../digests/digest.js";
import { type ColumnSet, TIME_COLUMN } from "../plan/column-set.js";
import type { SourceNode } from "../plan/graph.js";
import { span, type Span, union } from "../time/span.js";
import { DigestRoute } from "./digest-route.js";
import type { PlanExtents } from "./extents.js";
import { type Goal, type InputNeed, resultGoal, type Step, TaskPlanner } from "./task-plan.js";

/** What one pass takes from one source. */
export interface SourceDemand {
  columns: ColumnSet;
  /** For each range, the spans that it reads. */
  readonly spans: Span[][];
}

/** One stage with a task for each range. The last pass makes the result; those before it make digests. */
export interface Pass {
  /** The digests that it makes. */
  readonly makes: DigestRoute[];
  /** The digests that it uses, all from earlier passes. */
  readonly uses: Set<DigestRoute>;
  readonly sources: Map<SourceNode, SourceDemand>;
}

/** For each pass, by depth, the planners of its tasks, by range. */
type Planners = Map<number, TaskPlanner>[];

/**
 * What every range needs, in every pass, from the sources and from other ranges. It follows from the query and the
 * bounds alone, so every worker works out the same plan.
 */
export class JobPlan {
  readonly ranges: readonly Span[];
  /** By depth, which counts back from the result: that is made at depth 0, the digests that it uses at depth 1. */
  readonly passes: Pass[] = [];
  private readonly routes = new Map<Digest, DigestRoute>();

  constructor(
    readonly extents: PlanExtents,
    private readonly bounds: readonly bigint[],
    /** The ranges that make a part of the result, ascending. The others can only make digests. */
    readonly resultRanges: readonly number[],
  ) {
    this.ranges = bounds.slice(1).map((end, index) => span(bounds[index]!, end));
    const planners: Planners = [];
    for (const range of resultRanges) this.plannerFor(planners, 0, range).ask(this.resultGoal(range));

    // All tasks advance together, node by node. So every request for a node's digests is known before they are placed.
    for (const node of extents.query.nodes.toReversed()) {
      const asked = new Set<DigestRoute>();
      planners.forEach((tasks, depth) => {
        for (const [range, planner] of tasks)
          for (const step of planner.settle(node)) this.record(step, depth, range, asked);
      });
      for (const route of asked) this.place(route, planners);
    }
  }

  resultGoal(range: number): Goal {
    return resultGoal(this.extents.query, this.ranges[range]!);
  }

  routeFor(digest: Digest): DigestRoute {
    return this.routes.get(digest)!;
  }

  /** For each range, the spans that it reads of a source in any pass. */
  spansInAnyPass(node: SourceNode): Span[][] {
    const demands = this.passes.flatMap(({ sources }) => sources.get(node) ?? []);
    return this.ranges.map((_, range) => union(demands.flatMap(({ spans }) => spans[range]!)));
  }

  /** Notes what must be sent to a task for one of its steps. The routes that the step uses are added to `asked`. */
  private record(step: Step, depth: number, range: number, asked: Set<DigestRoute>): void {
    const pass = this.passes[depth]!;
    if (step.node.kind === "source") {
      const demand = pass.sources.get(step.node) ?? { columns: TIME_COLUMN, spans: this.ranges.map((): Span[] => []) };
      demand.columns |= step.columns;
      demand.spans[range]!.push(step.span);
      pass.sources.set(step.node, demand);
    }
    for (const need of step.needs.flat()) {
      if (!need.digest) continue;
      const route = this.routes.get(need.digest) ?? this.addRoute(need, need.digest);
      route.request(need.span, step.span).ranges.add(range);
      route.columns |= need.columns;
      route.depth = Math.max(route.depth, depth + 1);
      pass.uses.add(route);
      asked.add(route);
    }
  }

  private addRoute({ view }: InputNeed, digest: Digest): DigestRoute {
    // The first channels are the tables'.
    const route = new DigestRoute(this.extents.query.sources.length + this.routes.size, view, digest);
    this.routes.set(digest, route);
    return route;
  }

  /** Gives each piece of a route to the range that holds its time, in the pass that makes the route's digests. */
  private place(route: DigestRoute, planners: Planners): void {
    const { base } = route.view;
    // Any offset gives the right digests. The one nearest zero keeps them where the range's other rows are.
    const offset = this.extents.offsetsToResult(base).reduce((a, b) => (b * b < a * a ? b : a));
    const cuts = this.bounds.slice(1, -1).map((cut) => cut - offset);
    route.cutIntoPieces(cuts, this.extents.extent(base));
    for (const range of route.piecesByRange.keys())
      this.plannerFor(planners, route.depth, range).ask(route.goalIn(range)!);
    this.passes[route.depth]!.makes.push(route);
  }

  private plannerFor(planners: Planners, depth: number, range: number): TaskPlanner {
    this.passes[depth] ??= { makes: [], uses: new Set(), sources: new Map() };
    const tasks = (planners[depth] ??= new Map<number, TaskPlanner>());
    if (!tasks.has(range)) tasks.set(range, new TaskPlanner(this.extents));
    return tasks.get(range)!;
  }
}
