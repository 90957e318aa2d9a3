import type { Key } from "../columns/keys.js";
import type { Table } from "../columns/table.js";
import type { Span } from "../time/span.js";

/**
 * A few rows for each key that stand in for all the rows of a span: the last of them, say, or a summarizer's state.
 * They have the input's columns, may add more, and keep their times within the span that they stand for.
 */
export interface Digest {
  readonly key: Key;
  /** The only columns that `reduce` looks at or keeps. Without it, any that the query uses. */
  readonly reads?: readonly number[];
  reduce(rows: Table): Table;
  /**
   * One digest from the digests of adjacent spans, which arrive as one table in time order. That has one more column
   * than `reduce` gave, the exchange's own, which each row of the result must keep from the row whose time it has.
   */
  merge(digests: Table): Table;
}

/** A span of an input that an operator needs: every row of it, or only its digest. */
export interface Need {
  readonly span: Span;
  readonly digest?: Digest;
}
