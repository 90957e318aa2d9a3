// What the operators share that summarize a frame of rows for each row. Probes get a result; items are summarized.
import { type Aggregate, columnsRead } from "../aggregation/aggregate.js";
import { type Context, gathered, summarizeBounds } from "../aggregation/contexts.js";
import type { Column } from "../columns/column.js";
import { groupRows, type Groups } from "../columns/groups.js";
import { encodeKeys } from "../columns/keys.js";
import { onlyColumns, scatterRows, sliceTable, type Table, tableOf } from "../columns/table.js";
import { takeColumn } from "../columns/take.js";
import { timeWordsOf } from "../columns/times.js";
import type { Need } from "../digests/digest.js";
import { RowFrame } from "../digests/row-frame.js";
import { mergingParts, stateDigest } from "../digests/state-digest.js";
import { timeWindowNeeds } from "../digests/window-needs.js";
import { holdsCurrentRows, revisionsByKey, summarizeKnown } from "../joins/known-windows.js";
import type { KnownAtColumn } from "../joins/time-columns.js";
import { noteMatches } from "../measures.js";
import { columnIndices, keyColumns } from "../parameters/input-columns.js";
import { PREFIX_CURE } from "../summarizers/combinators.js";
import { rowsWithin } from "../time/rows-in-span.js";
import type { Span } from "../time/span.js";
import { type Schema, withoutClash } from "../types/schema.js";
import { type Bounds, type GroupedTimes, rowBounds, timeBounds } from "../windows/bounds.js";
import { spanOfWindow, type Window, type WindowSpan } from "../windows/window.js";
import { allColumns, type Computation } from "./operator.js";
import { byKey } from "./filters.js";

/** Rows with the number of each one's key. */
interface Keyed {
  readonly rows: Table;
  readonly keys: Int32Array;
}

/** An aggregate over a window, for the rows of any span. */
export class WindowedAggregate {
  readonly needs: (served: Span) => Need[];
  private readonly frame: WindowSpan | RowFrame;

  /**
   * `isJoin` says that the probes are the rows of another series. Otherwise they are the items within the span. With
   * `known`, a probe's window of time holds only the revisions that were current at its time.
   */
  constructor(
    private readonly context: Context,
    window: Window,
    private readonly isJoin: boolean,
    private readonly known?: KnownAtColumn,
  ) {
    if (window.kind === "time") {
      // No one state can stand for rows that are revised from probe to probe.
      const states = known ? undefined : stateDigest(context);
      const reach = spanOfWindow(window);
      this.frame = reach;
      this.needs = (served) => timeWindowNeeds(served, reach, states);
    } else {
      const side = window.kind === "pastRows" ? "before" : "after";
      const parts = mergingParts(context.aggregate);
      this.frame = new RowFrame({ side, rows: window.rows, key: context.key, parts, servesEveryKey: isJoin });
      this.needs = this.frame.needs;
    }
  }

  /** The result for each probe. `items` hold all that `needs` asked for. */
  summarize(probes: Keyed, items: Keyed, keyCount: number, served: Span): Column[] {
    const { context, frame, known } = this;
    const probeGroups = groupRows(probes.keys, keyCount);
    const itemGroups = groupRows(items.keys, keyCount);
    const rows = gathered(context, items.rows, itemGroups);
    const probeTimes = (): GroupedTimes => ({
      times: timeWordsOf(scatterRows(onlyColumns(probes.rows, [0]), probeGroups.positions)),
      starts: probeGroups.starts,
    });
    const byTime = (window: WindowSpan): Bounds =>
      timeBounds(probeTimes(), { times: timeWordsOf(rows), starts: itemGroups.starts }, window);
    let bounds: Bounds;
    if (frame instanceof RowFrame) {
      const { side } = frame.options;
      const [start, end] = rowsWithin(items.rows, served);
      // A past frame ends, and a future one starts, with the probe itself or, in a join, with the items of its time.
      const anchors = this.isJoin
        ? byTime({ before: 0n, after: 0n })[side === "before" ? "ends" : "starts"]
        : anchorsAtProbes(probeGroups, itemGroups.positions.subarray(start, end), side);
      const lengths = frame.lengths(items.keys.subarray(start, end), keyCount);
      bounds = rowBounds(anchors, probeGroups.starts, itemGroups.starts, side, lengths);
    } else {
      bounds = byTime(frame);
    }
    const { positions } = probeGroups;
    const revisions = known && revisionsByKey(items, known.read(items.rows), itemGroups, probeTimes());
    const holdsRows = revisions
      ? holdsCurrentRows(bounds, revisions)
      : (probe: number) => bounds.starts[probe]! < bounds.ends[probe]!;
    if (this.isJoin) noteMatches((row) => holdsRows(positions[row]!));
    const results = revisions
      ? summarizeKnown(context.aggregate, rows, bounds, revisions)
      : summarizeBounds(context, rows, bounds);
    return results.map((column) => takeColumn(column, positions));
  }
}

/** `asItems` is each probe's position among the gathered items. The result is in the order of the gathered probes. */
function anchorsAtProbes({ positions }: Groups, asItems: Int32Array, side: "before" | "after"): Int32Array {
  const anchors = new Int32Array(asItems.length);
  const past = side === "before" ? 1 : 0;
  for (let row = 0; row < asItems.length; row++) anchors[positions[row]!] = asItems[row]! + past;
  return anchors;
}

/** The part of an operator that appends an aggregate of its input's rows to them. */
export type Appending = Context & Pick<Computation, "schema" | "passThrough" | "filters" | "reads">;

export function appending(name: string, input: Schema, aggregate: Aggregate, keyNames: readonly string[]): Appending {
  const key = keyColumns(input, keyNames, `${name}'s key`);
  return {
    aggregate,
    key,
    width: input.length,
    schema: withoutClash([...input, ...aggregate.fields], name, PREFIX_CURE),
    passThrough: allColumns(input),
    filters: [byKey(key)],
    reads: () => [[...columnIndices(key), ...columnsRead(aggregate)]],
  };
}

/** Appends to each row the aggregate of its window of the same series. */
export function overWindows(context: Appending, window: Window): Computation {
  const windowed = new WindowedAggregate(context, window, false);
  return {
    ...context,
    needs: (served) => [windowed.needs(served)],
    run([rows], served) {
      const [start, end] = rowsWithin(rows!, served);
      const { ids, count } = encodeKeys([rows!], [context.key]);
      const probes = { rows: sliceTable(rows!, start, end), keys: ids[0]!.subarray(start, end) };
      const results = windowed.summarize(probes, { rows: rows!, keys: ids[0]! }, count, served);
      return tableOf([...probes.rows.columns.slice(0, context.width), ...results]);
    },
  };
}
