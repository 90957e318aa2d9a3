// The rows that a join of intervals needs from beyond a span. Each goes only to the spans that it can match in.
import { zeros } from "../columns/arena.js";
import { type ListColumn, nullColumn, viewOf } from "../columns/column.js";
import type { Key } from "../columns/keys.js";
import { type Table, tableOf, takeRows } from "../columns/table.js";
import { selectionVector } from "../columns/take.js";
import { timesOf } from "../columns/times.js";
import type { FrameDigest } from "../digests/digest.js";
import { IntervalIndex } from "./interval-index.js";
import type { IntervalReader } from "./intervals.js";

/** No row depends on another here, so the mergers share them by time, and a hot key costs nothing. */
const BY_TIME: Key = [{ index: 0, type: "long" }];

/** The earlier rows that last into a span. */
export function lastingRows(intervals: IntervalReader): FrameDigest {
  return {
    key: BY_TIME,
    reduce(rows) {
      const { begins, lasts } = intervals.read(rows);
      const final = rows.length - 1;
      const outlasts = zeros(Uint8Array, rows.length);
      for (let row = 0; row <= final; row++) if (lasts[row]! > begins[final]!) outlasts[row] = 1;
      return takeRows(rows, selectionVector(outlasts));
    },
    folding: { fold: (rows, time) => rowsLastingTo(time, rows, intervals.read(rows).lasts) },
    open(digests) {
      const { begins, lasts } = intervals.read(digests);
      const index = new IntervalIndex(begins, lasts);
      return ({ begin }) => takeRows(digests, index.meeting({ begin, end: begin }));
    },
  };
}

/** The rows whose last instant is this time or later. */
export function rowsLastingTo(time: bigint, rows: Table, lasts: BigInt64Array): Table {
  return takeRows(rows, selectionVector(Uint8Array.from(lasts, (last) => Number(last >= time))));
}

/**
 * The later rows that begin within a left row of a span. Their column `covering` lists, in ascending order, the times of
 * the left rows that each begins within.
 */
export function coveredRows(covering: number): FrameDigest {
  return {
    key: BY_TIME,
    reduce(rows) {
      const { offsets, items } = rows.columns[covering] as ListColumn;
      const [times, leftTimes] = [timesOf(rows), viewOf(items, BigInt64Array)];
      const reachesBack = zeros(Uint8Array, rows.length);
      for (let row = 0; row < rows.length; row++)
        if (offsets[row]! < offsets[row + 1]! && leftTimes[offsets[row]!]! < times[0]!) reachesBack[row] = 1;
      return takeRows(rows, selectionVector(reachesBack));
    },
    open(digests) {
      const { offsets, items } = digests.columns[covering] as ListColumn;
      const [times, leftTimes] = [timesOf(digests), viewOf(items, BigInt64Array)];
      const rowOfItem = new Int32Array(leftTimes.length).fill(-1);
      for (let row = 0; row < digests.length; row++) rowOfItem.fill(row, offsets[row], offsets[row + 1]);
      const index = new IntervalIndex(leftTimes, leftTimes);
      const rows = tableOf(digests.columns.with(covering, nullColumn(digests.length)));
      return (served) => {
        const covered = index.meeting(served).map((item) => rowOfItem[item]!);
        const later = covered.filter((row, at) => row >= 0 && row !== covered[at - 1] && times[row]! >= served.end);
        return takeRows(rows, later);
      };
    },
  };
}
