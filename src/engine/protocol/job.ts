import { decodeTable } from "../arrow/ipc.js";
import { type Table } from "../columns/table.js";
import { type Batch, Inbox, type Output } from "../exchange/block.js";
import type { DigestRoute } from "../exchange/digest-route.js";
import { answerRequests, sendPieces } from "../exchange/digest-tasks.js";
import { PlanExtents } from "../exchange/extents.js";
import { JobPlan, type Pass } from "../exchange/job-plan.js";
import { joinBatches, keepSpans, routePartition } from "../exchange/route.js";
import { shortlisted } from "../exchange/shortlist.js";
import { listStages, type Stage, tableColumns } from "../exchange/stages.js";
import type { Goal } from "../exchange/task-plan.js";
import { runTask, type SourceReader } from "../exchange/task-runner.js";
import type { BoundQuery } from "../plan/bind.js";
import { TIME_COLUMN } from "../plan/column-set.js";
import type { SourceNode } from "../plan/graph.js";
import type { Query } from "../plan/plan.js";
import { span } from "../time/span.js";
import { jsonOutput, type RangeCount } from "./messages.js";
import { JobMeter, type TaskMeter } from "./meter.js";
import { resultBatches } from "./result-batches.js";

/** All that a worker must be told to plan the same job as the scheduler did. Times are decimal text. */
export interface JobSpec {
  readonly query: Query;
  /** The most input that one task takes. */
  readonly mostBytes: number;
  /** The tables of which each range reads its own rows. */
  readonly sliced: readonly number[];
  /** One for each table. */
  readonly extents: readonly (readonly [begin: string, end: string])[];
  readonly bounds: readonly string[];
  /** The ranges [first, end) make the result. */
  readonly resultRanges: readonly [first: number, end: number];
  /** Set where they only count their rows. */
  readonly isProbe?: true | undefined;
}

/** A scheduled query, which runs any task of any of its stages. */
export class Job {
  readonly stages: readonly Stage[];
  private readonly plan: JobPlan;
  private readonly meter: JobMeter | undefined;

  constructor(
    readonly spec: JobSpec,
    private readonly query: BoundQuery,
  ) {
    const extents = spec.extents.map(([begin, end]) => span(BigInt(begin), BigInt(end)));
    const [first, end] = spec.resultRanges;
    const resultRanges = Array.from({ length: end - first }, (_, index) => first + index);
    const planned = spec.isProbe ? { ...query, wanted: TIME_COLUMN } : query;
    this.plan = new JobPlan(new PlanExtents(planned, extents), spec.bounds.map(BigInt), resultRanges);
    this.stages = listStages(this.plan, spec.sliced);
    this.meter = JobMeter.of(this.plan, spec);
  }

  *run(stage: number, partition: number, input: Iterable<Uint8Array>): Generator<Output, void> {
    const { work, wiring } = this.stages[stage]!;
    if (work.kind === "read") throw new Error("A read stage has no worker");
    if (work.kind === "route")
      return yield* routePartition(this.plan, work.node, partition, this.ingest(work.node, input));

    const { pass } = work;
    const inbox = new Inbox(input, this.spec.mostBytes);
    const meter = this.meter?.forTask(stage, pass, partition);
    const timed = ({ digest }: DigestRoute, outputs: Generator<Output, void>): Iterable<Output> =>
      meter?.timed(digest, outputs) ?? outputs;
    if (work.kind === "merge") {
      for (const route of pass.makes) yield* timed(route, answerRequests(route, inbox, partition));
    } else if (work.kind === "digest") {
      const routes = pass.makes.filter((route) => route.piecesByRange.has(partition));
      const goals = routes.map((route) => route.goalIn(partition)!);
      const rows = this.compute(pass, partition, goals, inbox, meter);
      for (const [at, route] of routes.entries())
        yield* timed(route, sendPieces(route, rows[at]!, partition, wiring.targets));
    } else {
      const [rows] = this.compute(pass, partition, [this.plan.resultGoal(partition)], inbox, meter);
      const [begin, end] = this.spec.bounds.slice(partition, partition + 2) as [string, string];
      if (this.spec.isProbe) yield jsonOutput([begin, end, rows!.length] satisfies RangeCount);
      else yield* resultBatches(rows!, this.query.result.schema, 0);
    }
    meter?.report();
  }

  private *ingest({ source, input }: SourceNode, batches: Iterable<Uint8Array>): Generator<Table> {
    for (const bytes of batches) yield source.ingest(decodeTable(bytes), this.query.reads[input]!);
  }

  private compute(pass: Pass, range: number, goals: readonly Goal[], inbox: Inbox, meter?: TaskMeter): Table[] {
    const readSource: SourceReader = (node) => {
      const extent = this.plan.extents.extent(node);
      const batches = this.batchesOf(node, pass, range, inbox);
      return joinBatches(node, shortlisted(pass, range, node, extent, batches));
    };
    return runTask(this.plan, goals, inbox, readSource, meter);
  }

  private batchesOf(node: SourceNode, pass: Pass, range: number, inbox: Inbox): Batch[] {
    const received = inbox.takeAll(node.input);
    if (!this.spec.sliced.includes(node.input)) return received;
    // No route stage has seen a sliced table, so its batches are still as the files hold them.
    const demand = pass.sources.get(node)!;
    const [columns, extent] = [tableColumns(node, demand), this.plan.extents.extent(node)];
    return received.flatMap(({ rows }) => keepSpans(node.source.ingest(rows, columns), extent, demand.spans[range]!));
  }
}
