import type { Digest } from "../digests/digest.js";
import { type ColumnSet, TIME_COLUMN } from "../plan/column-set.js";
import type { View } from "../plan/graph.js";
import { ALL_TIME, boundsOf, countBefore, hull, intersect, span, type Span, union } from "../time/span.js";
import type { Goal } from "./task-plan.js";

/** A span of which some ranges need the digest. */
export interface DigestRequest {
  /** Its number within the route, which labels the blocks that answer it. */
  readonly index: number;
  readonly span: Span;
  /** The span whose rows are made with it. Only a frame digest depends on that. */
  readonly served: Span;
  readonly ranges: Set<number>;
}

/** The unit in which digests are made: a span that lies in one range, and that no request begins or ends in. */
export interface Piece {
  /** Its number within the route, in time order. */
  readonly index: number;
  readonly span: Span;
}

/** The way of one operator's digests: from the ranges that hold the rows, through mergers, to the ranges that ask. */
export class DigestRoute {
  /** The columns of the view that the digests are made from. */
  columns: ColumnSet = TIME_COLUMN;
  /** How many passes before the result its digests are made: one more than the earliest pass that uses them. */
  depth = 0;
  readonly pieces: Piece[] = [];
  readonly piecesByRange = new Map<number, Piece[]>();
  private readonly requestsByKey = new Map<string, DigestRequest>();

  constructor(
    /** Labels its blocks. */
    readonly channel: number,
    readonly view: View,
    readonly digest: Digest,
  ) {}

  get requests(): DigestRequest[] {
    return [...this.requestsByKey.values()];
  }

  /** The request for the digest of `wanted`, made if it is new. Ranges that want the same digest share one. */
  request(wanted: Span, served: Span): DigestRequest {
    const bounds = [wanted.begin, wanted.end, ...("merge" in this.digest ? [] : [served.begin, served.end])];
    const key = bounds.join();
    let request = this.requestsByKey.get(key);
    if (!request) {
      request = { index: this.requestsByKey.size, span: wanted, served, ranges: new Set() };
      this.requestsByKey.set(key, request);
    }
    return request;
  }

  /** Once all requests are known: cuts what they cover at their bounds, and at the `cuts` between the ranges. */
  cutIntoPieces(cuts: readonly bigint[], extent: Span): void {
    // A frame digest counts the rows of the span that it serves, so it takes the pieces of that span too.
    const spans = this.requests.flatMap((request) =>
      "merge" in this.digest ? [request.span] : [request.span, intersect(request.served, extent)],
    );
    const bounds = boundsOf([...spans, ...cuts.map((cut) => span(cut, ALL_TIME.end))]);
    for (const covered of union(spans)) {
      for (let at = countBefore(bounds, covered.begin); bounds[at]! < covered.end; at++) {
        const piece = { index: this.pieces.length, span: span(bounds[at]!, bounds[at + 1]!) };
        this.pieces.push(piece);
        const range = countBefore(cuts, piece.span.begin + 1n);
        const ofRange = this.piecesByRange.get(range);
        if (ofRange) ofRange.push(piece);
        else this.piecesByRange.set(range, [piece]);
      }
    }
  }

  /** The rows that a range must compute to digest its pieces, if it has any. */
  goalIn(range: number): Goal | undefined {
    const pieces = this.piecesByRange.get(range);
    return pieces && { view: this.view, span: hull(pieces.map((piece) => piece.span)), columns: this.columns };
  }
}
