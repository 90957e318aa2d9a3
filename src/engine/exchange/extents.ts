import { type Node, nodesUnder, type OperatorNode } from "../plan/bind.js";
import { hull, intersect, isEmpty, shifted, type Span } from "../time/span.js";
import type { Need } from "../digests/digest.js";

/** Where in time each node has rows, and so what making a span of it takes. Planning and running share these answers. */
export class Reach {
  readonly nodes: readonly Node[];
  private readonly extents = new Map<Node, Span>();
  private readonly offsets = new Map<Node, Set<bigint>>();

  /** `sourceExtents` are in the order of the sources' ids. */
  constructor(
    readonly root: Node,
    sourceExtents: readonly Span[],
  ) {
    this.nodes = nodesUnder(root);
    const unclaimed = [...sourceExtents];
    for (const node of this.nodes) {
      if (node.kind === "source") {
        this.extents.set(node, unclaimed.shift()!);
      } else {
        const inputs = node.inputs.map((input) => this.extentOf(input));
        this.extents.set(node, node.operator.extent?.(inputs) ?? inputs[0]!);
      }
    }
    for (const node of this.nodes) this.offsets.set(node, new Set(node === root ? [0n] : []));
    for (const node of this.nodes.toReversed()) {
      if (node.kind === "source") continue;
      for (const offset of this.offsetsOf(node)) {
        for (const input of node.inputs) this.offsets.get(input)!.add(offset + (node.operator.shift ?? 0n));
      }
    }
  }

  /** How much later a node's rows lie once they reach the result, by each of the ways there. Cuts are in those terms. */
  offsetsOf(node: Node): bigint[] {
    return [...this.offsets.get(node)!];
  }

  extentOf(node: Node): Span {
    return this.extents.get(node)!;
  }

  /** The span that the ranges cover between them. */
  get whole(): Span {
    return hull(
      this.nodes.flatMap((node) => this.offsetsOf(node).map((offset) => shifted(this.extentOf(node), offset))),
    );
  }

  isEmptyIn(node: Node, span: Span): boolean {
    return isEmpty(intersect(span, this.extentOf(node)));
  }

  /** For each input, the operator's needs, less whatever can hold no row. */
  needsOf(node: OperatorNode, span: Span): Need[][] {
    const declared = this.isEmptyIn(node, span)
      ? []
      : (node.operator.needs?.(span) ?? node.inputs.map(() => [{ span }]));
    return node.inputs.map((input, port) =>
      (declared[port] ?? [])
        .map((need) => ({ ...need, span: intersect(need.span, this.extentOf(input)) }))
        .filter((need) => !isEmpty(need.span)),
    );
  }
}

export function spanKey({ begin, end }: Span): string {
  return `${begin}/${end}`;
}
