import type { Context } from "../aggregation/contexts.js";
import type { Key } from "../columns/keys.js";
import type { Table } from "../columns/table.js";
import { ALL_TIME, span, type Span } from "../time/span.js";
import type { Field } from "../types/data-type.js";

/** A span of an input that an operator needs: every row of it, or only its digest. */
export interface Need {
  readonly span: Span;
  readonly digest?: Digest | undefined;
}

/**
 * A few rows for each key that stand in for all the rows of a span: the last of them, say, or an aggregate's state.
 * They have the input's columns, may add more, and keep their times within the span that they stand for.
 *
 * On their way the rows have one more column than `reduce` gave them, which is the exchange's. Each row that is made
 * from them must keep it, from the row whose time it has.
 */
export type Digest = MergingDigest | FrameDigest;

interface Reducer {
  readonly key: Key;
  /** The digest of one span's rows. */
  reduce(rows: Table): Table;
  /** Of some of a span's rows, in no order, the numbers of those that its digest may depend on. It only spares work. */
  readonly shortlist?: ((rows: Table) => Int32Array) | undefined;
  /** Given by a digest of what lies before a span. Without it, a stream keeps every row that the digest stands for. */
  readonly folding?: Folding | undefined;
}

/** How a stream keeps many rows as a few for each key. Those are stored, so their columns are part of a format. */
export interface Folding {
  /**
   * Rows that serve every span from `time` on as these do, in time order. They come again before later rows, here and
   * in `reduce`. Those have nulls in any columns beyond the input's, or lack them.
   */
  fold(rows: Table, time: bigint): Table;
  /** The columns that the folded rows have beyond the input's. */
  readonly added?: readonly Field[];
  /** Set where those are the states of this aggregate instead. */
  readonly states?: Context;
}

/** A digest that depends on its span alone. */
export interface MergingDigest extends Reducer {
  /** One digest from those of adjacent spans, which arrive as one table in time order. */
  merge(digests: Table): Table;
}

/** A digest for frames that count rows. How far those reach depends on how many rows the served span has. */
export interface FrameDigest extends Reducer {
  /** Takes the digests of all spans, as one table in time order. The function gives the digest that serves a span. */
  open(digests: Table): (served: Span) => Table;
}

/** A span's rows, and all that lies on one side of it: as its digest, or without one as every row. */
export function withAllBeyond(side: "before" | "after", digest: Digest | undefined): (served: Span) => Need[] {
  return (served) =>
    side === "before"
      ? [{ span: span(ALL_TIME.begin, served.begin), digest }, { span: served }]
      : [{ span: served }, { span: span(served.end, ALL_TIME.end), digest }];
}
