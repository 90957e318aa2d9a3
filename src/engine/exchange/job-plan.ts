import type { Node, SourceNode } from "../plan/bind.js";
import { recurse, type Recursion } from "../recursion.js";
import { ALL_TIME, boundsOf, countBefore, hull, span, type Span, union } from "../time/span.js";
import { type Reach, spanKey } from "./extents.js";
import type { Digest } from "../digests/digest.js";

/** A span that some ranges need only the digest of. */
export interface Gap {
  readonly slot: number;
  readonly span: Span;
  readonly ranges: Set<number>;
}

/** A span that lies in one range and that no gap's bound divides: the unit in which digests are made. */
export interface Piece {
  readonly slot: number;
  readonly span: Span;
}

/** One digest of one node's rows, on its way from the ranges that hold the rows to the ranges that need it. */
export interface Carry {
  readonly channel: number;
  readonly input: Node;
  readonly digest: Digest;
  readonly gaps: Map<string, Gap>;
  /** In time order. */
  readonly pieces: Piece[];
  readonly piecesByRange: Map<number, Piece[]>;
}

/** What every range needs from every source and carry. It follows from the bounds alone, so every task agrees. */
export class Demand {
  readonly ranges: readonly Span[];
  private readonly carryByDigest = new Map<Digest, Carry>();
  private readonly carriesByUser = new Map<Node, Set<Carry>>();
  private readonly carriesByInput = new Map<Node, Set<Carry>>();
  private readonly asked = new Map<Node, Map<string, Span>[]>();
  private readonly rowInputs = new Map<Node, Set<Node>>();
  private readonly passes = new Map<Carry, number>();

  constructor(
    readonly reach: Reach,
    private readonly bounds: readonly bigint[],
  ) {
    this.ranges = bounds.slice(1).map((end, index) => span(bounds[index]!, end));
    for (const node of reach.nodes)
      this.asked.set(
        node,
        this.ranges.map(() => new Map<string, Span>()),
      );
    this.ranges.forEach((range, index) => this.ask(reach.root, index, range));
    // Users come before their inputs, so all that is asked of a node is known when its turn comes.
    for (const node of reach.nodes.toReversed()) {
      for (const carry of this.carriesByInput.get(node) ?? []) this.cutIntoPieces(carry);
      this.askInputs(node);
    }
  }

  get carries(): Carry[] {
    return [...this.carryByDigest.values()];
  }

  carryOf(digest: Digest): Carry {
    return this.carryByDigest.get(digest)!;
  }

  /** For each range, the spans of a node's rows that it takes. */
  spansOf(node: Node): Span[][] {
    return this.ranges.map((_, range) => this.spansIn(node, range));
  }

  spansIn(node: Node, range: number): Span[] {
    return union([...this.asked.get(node)![range]!.values()]);
  }

  /** What must reach a range for it to make these nodes' rows: not what is used only through a digest. */
  deliveriesFor(...nodes: readonly Node[]): (SourceNode | Carry)[] {
    const made = new Set(nodes);
    for (const node of made) for (const input of this.rowInputs.get(node) ?? []) made.add(input);
    return [...made].flatMap<SourceNode | Carry>((node) =>
      node.kind === "source" ? [node] : [...(this.carriesByUser.get(node) ?? [])],
    );
  }

  /** The pass over the ranges, from 1, in which a carry's digests can be made. */
  passOf(carry: Carry): number {
    return this.passes.get(carry) ?? recurse(carry, (each) => this.findPass(each));
  }

  private *findPass(carry: Carry): Recursion<Carry, number> {
    let latest = 0;
    for (const inner of this.deliveriesFor(carry.input))
      if ("digest" in inner) latest = Math.max(latest, this.passes.get(inner) ?? (yield inner));
    this.passes.set(carry, latest + 1);
    return latest + 1;
  }

  private ask(node: Node, range: number, wanted: Span): void {
    this.asked.get(node)![range]!.set(spanKey(wanted), wanted);
  }

  private askRows(user: Node, input: Node, range: number, wanted: Span): void {
    this.rowInputs.set(user, (this.rowInputs.get(user) ?? new Set()).add(input));
    this.ask(input, range, wanted);
  }

  private askInputs(node: Node): void {
    if (node.kind === "source") return;
    this.asked.get(node)!.forEach((spans, range) => {
      for (const wanted of spans.values()) {
        this.reach.needsOf(node, wanted).forEach((needs, port) => {
          const input = node.inputs[port]!;
          for (const need of needs) {
            if (need.digest) gapOf(this.carryFor(node, input, need.digest), need.span).ranges.add(range);
            else this.askRows(node, input, range, need.span);
          }
        });
      }
    });
  }

  private carryFor(user: Node, input: Node, digest: Digest): Carry {
    let carry = this.carryByDigest.get(digest);
    if (!carry) {
      // Sources use their ids as channels, and the root has the largest id.
      const channel = this.reach.root.id + 1 + this.carryByDigest.size;
      carry = { channel, input, digest, gaps: new Map(), pieces: [], piecesByRange: new Map() };
      this.carryByDigest.set(digest, carry);
      this.carriesByUser.set(user, (this.carriesByUser.get(user) ?? new Set()).add(carry));
      this.carriesByInput.set(input, (this.carriesByInput.get(input) ?? new Set()).add(carry));
    }
    return carry;
  }

  private cutIntoPieces(carry: Carry): void {
    const gaps = [...carry.gaps.values()].map((gap) => gap.span);
    const [offset] = this.reach.offsetsOf(carry.input);
    const cuts = this.bounds.slice(1, -1).map((cut) => cut - offset!);
    const bounds = boundsOf([...gaps, ...cuts.map((cut) => span(cut, ALL_TIME.end))]);
    for (const covered of union(gaps)) {
      for (let at = countBefore(bounds, covered.begin); bounds[at]! < covered.end; at++) {
        const piece = { slot: carry.pieces.length, span: span(bounds[at]!, bounds[at + 1]!) };
        const range = countBefore(cuts, piece.span.begin + 1n);
        carry.pieces.push(piece);
        carry.piecesByRange.set(range, [...(carry.piecesByRange.get(range) ?? []), piece]);
      }
    }
    for (const [range, pieces] of carry.piecesByRange) this.ask(carry.input, range, hullOfPieces(pieces));
  }
}

export function hullOfPieces(pieces: readonly Piece[]): Span {
  return hull(pieces.map((piece) => piece.span));
}

function gapOf({ gaps }: Carry, wanted: Span): Gap {
  const key = spanKey(wanted);
  if (!gaps.has(key)) gaps.set(key, { slot: gaps.size, span: wanted, ranges: new Set() });
  return gaps.get(key)!;
}
