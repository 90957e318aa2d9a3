import type { BoundQuery } from "../plan/bind.js";
import { type Node, nodesReadBy } from "../plan/graph.js";
import { ascending, hull, shifted, type Span } from "../time/span.js";

/** Each self-join through a shift can double a node's offsets. They only weigh the cuts, so a sample of them will do. */
const MOST_OFFSETS = 16;

/** Where in time each node of a query has rows. */
export class PlanExtents {
  private readonly extents = new Map<Node, Span>();
  private readonly offsets = new Map<Node, bigint[]>();

  /** `tableExtents` has an entry for each of the query's tables. */
  constructor(
    readonly query: BoundQuery,
    tableExtents: readonly Span[],
  ) {
    for (const node of query.nodes) {
      if (node.kind === "source") {
        this.extents.set(node, tableExtents[node.input]!);
      } else {
        const inputs = node.inputs.map(({ base }) => this.extent(base));
        this.extents.set(node, node.operator.extent?.(inputs) ?? inputs[0]!);
      }
    }
    this.findOffsets();
  }

  /** A span that holds all of the node's rows. */
  extent(node: Node): Span {
    return this.extents.get(node)!;
  }

  /**
   * Ranges are cut in the result's time, and a `shift` moves rows on their way there. These are the distances by which
   * a node's rows have moved when they arrive, one for each path, in ascending order.
   */
  offsetsToResult(node: Node): readonly bigint[] {
    return this.offsets.get(node)!;
  }

  /** The span that the ranges cover between them. It holds the inputs' rows too, since the ranges digest those. */
  get total(): Span {
    return hull(
      this.query.nodes
        .filter(isRanged)
        .flatMap((node) => this.offsetsToResult(node).map((offset) => shifted(this.extent(node), offset))),
    );
  }

  private findOffsets(): void {
    const { nodes, result, wanted, usedColumns } = this.query;
    const found = new Map(nodes.map((node) => [node, new Set<bigint>()]));
    for (const node of result.nodesFor(wanted).keys()) found.get(node)!.add(0n);
    for (const node of nodes.toReversed()) {
      const offsets = evenSample([...found.get(node)!].sort(ascending));
      this.offsets.set(node, offsets);
      const shift = node.kind === "operator" ? (node.operator.shift ?? 0n) : 0n;
      for (const [input] of nodesReadBy(node, usedColumns.get(node)!))
        for (const offset of offsets) found.get(input)!.add(offset + shift);
    }
  }
}

/** Whether a node's rows have a place among the ranges. Those of a broadcast table have none, as every range gets them all. */
export function isRanged(node: Node): boolean {
  return node.kind !== "source" || !node.isBroadcast;
}

/** Keeps the first and the last, on which `total` depends. */
function evenSample(offsets: bigint[]): bigint[] {
  if (offsets.length <= MOST_OFFSETS) return offsets;
  const stride = (offsets.length - 1) / (MOST_OFFSETS - 1);
  return Array.from({ length: MOST_OFFSETS }, (_, index) => offsets[Math.round(index * stride)]!);
}
