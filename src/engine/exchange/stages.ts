import { columnsIn } from "../plan/column-set.js";
import type { SourceNode } from "../plan/graph.js";
import { labelWords } from "./block.js";
import type { DigestRoute } from "./digest-route.js";
import type { JobPlan, Pass, SourceDemand } from "./job-plan.js";
import { storedBounds } from "./page-stats.js";

/** A stage as the driver sees it: which bytes go in, and into how many partitions its output is shuffled. */
export type StageWiring = RouteWiring | ReadWiring | ComputeWiring;

interface Wiring {
  /** For display. */
  readonly name: string;
  /** 0 for the last stage, whose output is the result. */
  readonly targets: number;
}

/** A worker for each partition of one of the query's tables. */
interface RouteWiring extends Wiring {
  readonly kind: "route";
  readonly input: number;
}

/** No worker and no shuffle: each range reads its own slices of a table, and each batch gets the label. */
interface ReadWiring extends Wiring {
  readonly kind: "read";
  readonly input: number;
  /** For each range, closed intervals of the time column's own numbers. */
  readonly slices: readonly (readonly (readonly [min: string, max: string])[])[];
  readonly label: readonly number[];
  /** Positions among the columns that the query reads of the table. */
  readonly columns: readonly number[];
}

/** A worker for each of the `partitions`, on the output of the earlier stages that it `reads`. */
interface ComputeWiring extends Wiring {
  readonly kind: "compute";
  readonly reads: readonly number[];
  readonly partitions: readonly number[];
}

/** A stage as a worker sees it. */
export type Work =
  | { readonly kind: "route"; readonly node: SourceNode }
  | { readonly kind: "read" }
  | { readonly kind: "digest" | "merge" | "result"; readonly pass: Pass };

export interface Stage {
  readonly wiring: StageWiring;
  readonly work: Work;
}

/** Routes each table that is not sliced; then, for each pass of digests, digests and merges; then makes the result. */
export function listStages(plan: JobPlan, slicedInputs: readonly number[]): Stage[] {
  const { nodes, reads: tableReads } = plan.extents.query;
  const ranges = plan.ranges.length;
  const stages: Stage[] = [];
  /** The stage whose output holds a shuffled table, or a route's merged digests. */
  const senders = new Map<SourceNode | DigestRoute, number>();

  function add(wiring: StageWiring, work: Work): number {
    stages.push({ wiring, work });
    return stages.length - 1;
  }

  // Each pass reads a sliced table anew, and so only the spans and the columns that it needs.
  function addRead(node: SourceNode, demand: SourceDemand): number {
    const { input, source } = node;
    const slices = demand.spans.map((spans) => storedBounds(source, spans));
    const columns = tableColumns(node, demand).map((column) => tableReads[input]!.indexOf(column));
    const label = labelWords({ channel: input, sender: 0, index: 0 });
    return add({ kind: "read", name: "read", input, slices, label, columns, targets: ranges }, { kind: "read" });
  }

  function addPass(kind: "digest" | "result", pass: Pass, partitions: readonly number[], targets: number): number {
    const tables = [...pass.sources].map(([node, demand]) => senders.get(node) ?? addRead(node, demand));
    const digests = [...pass.uses].map((route) => senders.get(route)!);
    const reads = [...new Set([...tables, ...digests])];
    return add({ kind: "compute", name: kind, reads, partitions, targets }, { kind, pass });
  }

  for (const node of nodes) {
    if (node.kind !== "source" || slicedInputs.includes(node.input)) continue;
    senders.set(
      node,
      add({ kind: "route", name: "route", input: node.input, targets: ranges }, { kind: "route", node }),
    );
  }
  for (const pass of plan.passes.slice(1).reverse()) {
    const mergers = pass.makes.some(({ digest }) => digest.key.length > 0) ? mergerCount(ranges) : 1;
    const withPieces = upTo(ranges).filter((range) => pass.makes.some((route) => route.piecesByRange.has(range)));
    const reads = [addPass("digest", pass, withPieces, mergers)];
    const wiring = { kind: "compute", name: "merge", reads, partitions: upTo(mergers), targets: ranges } as const;
    const merge = add(wiring, { kind: "merge", pass });
    for (const route of pass.makes) senders.set(route, merge);
  }
  addPass("result", plan.passes[0]!, plan.resultRanges, 0);
  return stages;
}

/** The columns of a sliced table that one pass reads, in the order in which its batches hold them. */
export function tableColumns({ source }: SourceNode, { columns }: SourceDemand): number[] {
  return source.reads(columnsIn(columns));
}

/** More mergers hold less each, but every range sends a block to every one of them. */
function mergerCount(ranges: number): number {
  return Math.ceil(Math.min(ranges / 8, 2 * Math.sqrt(ranges)));
}

function upTo(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}
