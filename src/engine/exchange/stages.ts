import { type Node, type SourceNode, sourcesUnder } from "../plan/bind.js";
import type { Carry, Demand } from "./demand.js";
import { storedBounds } from "./zones.js";

/** A stage as whoever runs it sees it: which bytes go in, and into how many partitions its output is shuffled. */
export interface StageWiring {
  readonly name: string;
  /** Set where the tasks read the partitions of one of the query's tables. */
  readonly input?: number;
  /** With `input`: each range reads these spans of the table by itself, and no worker runs. Its batches get the `label`. */
  readonly slices?: readonly (readonly (readonly [min: string, max: string])[])[];
  readonly label?: readonly number[];
  /** Otherwise: the earlier stages whose output they read, and the partitions that have work. */
  readonly reads: readonly number[];
  readonly partitions: readonly number[];
  /** 0 for the last stage, whose output is the result. */
  readonly targets: number;
}

export type Work =
  | { readonly kind: "route" | "read"; readonly node: SourceNode }
  | { readonly kind: "digest"; readonly carries: readonly Carry[] }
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

/** Routes or slices each source; then, for each pass, digests and merges; then makes the result. */
export function stagesOf(demand: Demand, slicedInputs: readonly number[]): Stage[] {
  const { root } = demand.reach;
  const ranges = demand.ranges.length;
  const stages: Stage[] = [];
  const senders = new Map<SourceNode | Carry, number>();
  const add = (work: Work, wiring: Omit<StageWiring, "name">): number =>
    stages.push({ work, wiring: { name: work.kind, ...wiring } }) - 1;
  const sendersFor = (nodes: readonly Node[]): number[] => [
    ...new Set(demand.deliveriesFor(...nodes).map((sent) => senders.get(sent)!)),
  ];

  for (const node of sourcesUnder(root)) {
    const wiring = { input: node.input, reads: [], partitions: [], targets: ranges };
    const slices = (): StageWiring["slices"] => demand.spansOf(node).map((spans) => storedBounds(node.source, spans));
    senders.set(
      node,
      slicedInputs.includes(node.input)
        ? add({ kind: "read", node }, { ...wiring, slices: slices(), label: [node.id, 0, 0, 0] })
        : add({ kind: "route", node }, wiring),
    );
  }
  for (let pass = 1; ; pass++) {
    const carries = demand.carries.filter((carry) => demand.passOf(carry) === pass);
    if (carries.length === 0) break;
    const mergers = carries.some(({ digest }) => digest.key.length > 0) ? mergersFor(ranges) : 1;
    const partitions = [...new Set(carries.flatMap((carry) => [...carry.piecesByRange.keys()]))].sort((a, b) => a - b);
    const reads = sendersFor(carries.map(({ input }) => input));
    const digests = add({ kind: "digest", carries }, { reads, partitions, targets: mergers });
    const merges = add({ kind: "merge", carries }, { reads: [digests], partitions: upTo(mergers), targets: ranges });
    for (const carry of carries) senders.set(carry, merges);
  }
  add({ kind: "result" }, { reads: sendersFor([root]), partitions: upTo(ranges), targets: 0 });
  return stages;
}

function upTo(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}
