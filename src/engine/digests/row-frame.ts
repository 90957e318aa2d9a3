// What a frame of n rows needs from beyond a span: `lag`, and windows that count rows.
//
// Say that a key has m rows in the span, and that its frames look back. As they slide over those m rows, their far
// edge passes over m earlier rows. The n − m rows between these and the span are in every frame:
//
//     … | m rows, one by one | n − m rows, in every frame | the span's m rows | …
//
// Where that middle is long, one row stands for it, with its aggregate state. The frames are then m + 1 rows long.
import type { MergingPart } from "../aggregation/aggregate.js";
import { type Column, nullColumn } from "../columns/column.js";
import { groupRows } from "../columns/groups.js";
import { encodeKeys, type Key } from "../columns/keys.js";
import { type Table, tableOf, takeRows } from "../columns/table.js";
import { invertPermutation, takeColumn } from "../columns/take.js";
import { rowsWithin } from "../time/rows-in-span.js";
import { countBefore, type Span } from "../time/span.js";
import { type FrameDigest, type Need, withAllBeyond } from "./digest.js";
import { edgeRows } from "./edge-rows.js";
import { StateTree } from "./state-tree.js";

export interface RowFrameOptions {
  readonly side: "before" | "after";
  readonly rows: number;
  readonly key: Key;
  /** What is aggregated over a frame. Undefined where that needs every row, so that none can stand for others. */
  readonly parts: readonly MergingPart[] | undefined;
  /** Set for the right side of a join. Otherwise a key that has no row in the span has no frame there, and is not sent. */
  readonly servesEveryKey?: boolean;
}

/** A frame must be this many times as long as the span's rows for a state to be worth more than the rows. */
const LONG_FRAME = 2;

export class RowFrame {
  /** The span's own rows, and the digest of what its frames reach. */
  readonly needs: (span: Span) => Need[];

  constructor(readonly options: RowFrameOptions) {
    const { side, key, rows } = options;
    const nearestRows = edgeRows(side === "before" ? "last" : "first", key, rows);
    const digest: FrameDigest = {
      key,
      reduce: (table) => nearestRows.reduce(table),
      folding: nearestRows.folding,
      open: (digests) => {
        const neighbours = new Neighbours(this, digests);
        return (served) => neighbours.digestFor(served);
      },
    };
    this.needs = withAllBeyond(side, digest);
  }

  /** For each key, how many of the rows that `needs` brought make up a frame. `keysInSpan` are those of the span's rows. */
  lengths(keysInSpan: Int32Array, keyCount: number): Float64Array {
    const counts = new Float64Array(keyCount);
    for (let row = 0; row < keysInSpan.length; row++) counts[keysInSpan[row]!]!++;
    return counts.map((count) => this.length(count));
  }

  /** The same for one key, with `rowsInSpan` rows in the span. */
  length(rowsInSpan: number): number {
    const { rows, parts } = this.options;
    return parts && rows > LONG_FRAME * (rowsInSpan + 1) ? rowsInSpan + 1 : rows;
  }
}

/** Positions among rows that are gathered by key. */
type Run = readonly [start: number, end: number];

/** In a merger: the rows at the edge of every piece, gathered by key. A frame that leaves a piece meets no gap in them. */
class Neighbours {
  private readonly keyOfRow: Int32Array;
  /** Key k has the positions [starts[k], starts[k + 1]), in time order. */
  private readonly starts: Int32Array;
  private readonly rowAt: Int32Array;
  private trees: StateTree[] | undefined;

  constructor(
    private readonly frame: RowFrame,
    private readonly rows: Table,
  ) {
    const { ids, count } = encodeKeys([rows], [frame.options.key]);
    const { positions, starts } = groupRows(ids[0]!, count);
    this.keyOfRow = ids[0]!;
    this.starts = starts;
    this.rowAt = invertPermutation(positions);
  }

  digestFor(served: Span): Table {
    const [firstRow, endRow] = rowsWithin(this.rows, served);
    const keys = this.frame.options.servesEveryKey
      ? this.starts.subarray(1).keys()
      : new Set(this.keyOfRow.subarray(firstRow, endRow));
    const rows: number[] = [];
    const middles: Run[] = [];
    /** For each of `rows`, the middle that it stands for, or -1. */
    const standsFor: number[] = [];
    for (const key of keys) {
      const { edge, middle } = this.runsBeyond(key, firstRow, endRow);
      for (let position = edge[0]; position < edge[1]; position++) {
        rows.push(this.rowAt[position]!);
        standsFor.push(-1);
      }
      if (middle[0] < middle[1]) {
        rows.push(this.rowAt[middle[0]]!);
        standsFor.push(middles.length);
        middles.push(middle);
      }
    }
    const { columns } = takeRows(this.rows, Int32Array.from(rows));
    const states = this.statesFor(middles, Int32Array.from(standsFor));
    return tableOf([...columns.slice(0, -1), ...states, columns.at(-1)!]);
  }

  /** What the frames of one key reach beyond the rows [firstRow, endRow): an edge, row by row, and a middle. */
  private runsBeyond(key: number, firstRow: number, endRow: number): { edge: Run; middle: Run } {
    const { side, rows } = this.frame.options;
    const [keyStart, keyEnd] = [this.starts[key]!, this.starts[key + 1]!];
    const rowsOfKey = this.rowAt.subarray(keyStart, keyEnd);
    const start = keyStart + countBefore(rowsOfKey, firstRow);
    const end = keyStart + countBefore(rowsOfKey, endRow);
    // A piece has sent at most `rows` rows of a key. If any are missing here, the frame is not long either way.
    const middleLength = this.frame.length(end - start) < rows ? rows - (end - start) : 0;
    if (side === "before") {
      const middleStart = Math.max(keyStart, start - middleLength);
      return { edge: [Math.max(keyStart, start - rows), middleStart], middle: [middleStart, start] };
    }
    const middleEnd = Math.min(keyEnd, end + middleLength);
    return { edge: [middleEnd, Math.min(keyEnd, end + rows)], middle: [end, middleEnd] };
  }

  /** A column for each part, with the state of a middle in the row that stands for it, and nulls elsewhere. */
  private statesFor(middles: readonly Run[], standsFor: Int32Array): Column[] {
    const parts = this.frame.options.parts ?? [];
    if (middles.length === 0) return parts.map(() => nullColumn(standsFor.length));
    this.trees ??= parts.map((part) => new StateTree(part.open(this.rows, 0), this.rowAt));
    return this.trees.map((tree) => takeColumn(tree.statesOfRuns(middles), standsFor));
  }
}
