import { type BoundQuery, columnsToRead, type Node, type SourceNode, sourcesUnder } from "../plan/bind.js";
import type { Carry, Demand } from "./job-plan.js";
import { storedBounds } from "./page-stats.js";

/** A stage as whoever runs it sees it: which bytes go in, and into how many partitions its output is shuffled. */
export interface StageWiring {
  readonly name: string;
  /** Set where the tasks read the partitions of one of the query's tables. */
  readonly input?: number;
  /** With `input`: each range reads these spans of the table by itself, and no worker runs. Its batches get the `label`. */
  readonly slices?: readonly (readonly (readonly [min: string, max: string])[])[];
  readonly label?: readonly number[];
  /** With `slices`: which of the table's columns that the query reads. */
  readonly columns?: readonly number[];
  /** Otherwise: the earlier stages whose output they read, and the partitions that have work. */
  readonly reads: readonly number[];
  readonly partitions: readonly number[];
  /** 0 for the last stage, whose output is the result. */
  readonly targets: number;
}

type Reads = BoundQuery["reads"];

export type Work =
  | { readonly kind: "route" | "read"; readonly node: SourceNode }
  | { readonly kind: "digest"; readonly carries: readonly Carry[]; readonly reads: Reads }
  | { readonly kind: "merge"; readonly carries: readonly Carry[] }
  | { readonly kind: "result" };

export interface Stage {
  readonly wiring: StageWiring;
  readonly work: Work;
}

/** More merging tasks hold less each, but every range sends a block to every one of them. */
function mergersFor(ranges: number): number {
  return Math.ceil(Math.min(ranges / 8, 2 * Math.sqrt(ranges)));
}

/** Routes the sources that are not sliced; then, for each pass, digests and merges; then makes the result. */
export function stagesOf(demand: Demand, slicedInputs: readonly number[], allReads: Reads): Stage[] {
  const { root } = demand.reach;
  const ranges = demand.ranges.length;
  const stages: Stage[] = [];
  const senders = new Map<SourceNode | Carry, number>();
  const add = (work: Work, wiring: Omit<StageWiring, "name">): number =>
    stages.push({ work, wiring: { name: work.kind, ...wiring } }) - 1;
  const fromTable = { reads: [], partitions: [], targets: ranges };
  // Each pass reads a sliced source anew, and so only the columns that it needs.
  const addSlices = (node: SourceNode, reads: Reads): number => {
    const { id, input, source } = node;
    const slices = demand.spansOf(node).map((spans) => storedBounds(source, spans));
    const columns = reads[input]!.map((column) => allReads[input]!.indexOf(column));
    return add({ kind: "read", node }, { ...fromTable, input, slices, label: [id, 0, 0, 0], columns });
  };
  const sendersFor = (nodes: readonly Node[], reads: Reads): number[] => [
    ...new Set(demand.deliveriesFor(...nodes).map((sent) => senders.get(sent) ?? addSlices(sent as SourceNode, reads))),
  ];

  for (const node of sourcesUnder(root))
    if (!slicedInputs.includes(node.input))
      senders.set(node, add({ kind: "route", node }, { ...fromTable, input: node.input }));
  for (let pass = 1; ; pass++) {
    const carries = demand.carries.filter((carry) => demand.passOf(carry) === pass);
    if (carries.length === 0) break;
    const mergers = carries.some(({ digest }) => digest.key.length > 0) ? mergersFor(ranges) : 1;
    const partitions = [...new Set(carries.flatMap((carry) => [...carry.piecesByRange.keys()]))].sort((a, b) => a - b);
    const columns = readsOfDigests(carries, allReads);
    const reads = sendersFor(
      carries.map(({ input }) => input),
      columns,
    );
    const digests = add({ kind: "digest", carries, reads: columns }, { reads, partitions, targets: mergers });
    const merges = add({ kind: "merge", carries }, { reads: [digests], partitions: upTo(mergers), targets: ranges });
    for (const carry of carries) senders.set(carry, merges);
  }
  add({ kind: "result" }, { reads: sendersFor([root], allReads), partitions: upTo(ranges), targets: 0 });
  return stages;
}

function readsOfDigests(carries: readonly Carry[], allReads: Reads): Reads {
  const needed = columnsToRead(carries.map(({ input, digest }) => [input, digest.reads ?? input.schema.keys()]));
  return allReads.map((columns, input) => columns.filter((column) => needed[input]?.includes(column)));
}

function upTo(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}
