// Rows as intervals of time, and the pairs of them that overlap.
import { uninitialized } from "../columns/arena.js";
import type { Column } from "../columns/column.js";
import { groupRows } from "../columns/groups.js";
import { doubleColumn } from "../columns/numbers.js";
import type { Table } from "../columns/table.js";
import { invertPermutation } from "../columns/take.js";
import { elapsed, timesOf } from "../columns/times.js";
import { quote, SparkflintError } from "../errors.js";
import { formatInstant, NANOS_PER_SECOND } from "../time/calendar.js";
import { LATEST } from "../time/span.js";
import type { Schema } from "../types/schema.js";
import { msg, option } from "../wording.js";
import { timeColumn, type TimeReading } from "./time-columns.js";
import { wordsOf } from "./time-words.js";

/** Two rows overlap where each begins at or before the last instant of the other. */
export interface Intervals {
  readonly begins: BigInt64Array;
  /** The last nanosecond of each row. That of an instant is its time. */
  readonly lasts: BigInt64Array;
  /** As the rows give them. Where `isEnded` is 0, the row is still open. */
  readonly ends: BigInt64Array;
  readonly isEnded: Uint8Array | undefined;
}

/** How the rows of one side are intervals. */
export interface IntervalReader {
  /** The end column, if there is one. */
  readonly reads: readonly number[];
  read(rows: Table): Intervals;
}

export const INSTANTS: IntervalReader = {
  reads: [],
  read(rows) {
    const times = timesOf(rows);
    return { begins: times, lasts: times, ends: times, isEnded: undefined };
  },
};

export function intervalReader(series: Schema, name: string, reading: TimeReading, parameter: string): IntervalReader {
  const role = msg`overlapJoin's ${option(parameter)}`;
  const column = timeColumn(series, name, reading, role);
  return {
    reads: [column.index],
    read(rows) {
      const begins = timesOf(rows);
      const { times: ends, valid: isEnded } = column.read(rows);
      const lasts = uninitialized(BigInt64Array, rows.length);
      for (let row = 0; row < lasts.length; row++) {
        if (isEnded && isEnded[row] === 0) lasts[row] = LATEST;
        else if (ends[row]! > begins[row]!) lasts[row] = BigInt.asIntN(64, ends[row]! - 1n);
        else if (ends[row]! === begins[row]!) lasts[row] = begins[row]!;
        else {
          throw new SparkflintError(
            "INVALID_TIME",
            msg`${role} ${quote(name)} is ${formatInstant(ends[row]!)} UTC in a row that begins later, at ${formatInstant(begins[row]!)}. Correct it, or filter such rows out.`,
          );
        }
      }
      return { begins, lasts, ends, isEnded };
    },
  };
}

export interface KeyedIntervals extends Intervals {
  readonly keys: Int32Array;
}

/** Probe i overlaps the items [offsets[i], offsets[i + 1]), which are in their rows' order. */
export interface Overlaps {
  readonly offsets: Int32Array;
  readonly items: Int32Array;
}

const MOST_BYTES = 1 << 30;

/**
 * A sweep, whose work is that of its rows and pairs. A probe overlaps the items of its key that began by its time and
 * have not ended, and then those that begin within it. `pairBytes` is what the caller will make of each pair.
 */
export function findOverlaps(
  probes: KeyedIntervals,
  items: KeyedIntervals,
  keyCount: number,
  pairBytes: number,
): Overlaps {
  const { positions, starts } = groupRows(items.keys, keyCount);
  const rows = invertPermutation(positions);
  // Of a key's rows, those before `begun` began by the probe's time. The ones that had not ended are moved up, before `open`.
  const [open, begun] = [starts.slice(), starts.slice()];
  const { begins, lasts, keys } = probes;
  const { begins: itemBegins, lasts: itemLasts, keys: itemKeys } = items;
  const most = Math.floor(MOST_BYTES / pairBytes);
  const offsets = uninitialized(Int32Array, keys.length + 1);
  let found: Int32Array = uninitialized(Int32Array, Math.min(2 * keys.length, most));
  let count = (offsets[0] = 0);
  for (let probe = 0, next = 0; probe < keys.length; probe++) {
    for (; next < itemKeys.length && itemBegins[next]! <= begins[probe]!; next++) {
      begun[itemKeys[next]!]!++;
      rows[open[itemKeys[next]!]!++] = next;
    }
    const key = keys[probe]!;
    let kept = starts[key]!;
    for (let at = kept, end = open[key]!; at < end; at++) {
      const row = rows[at]!;
      if (itemLasts[row]! < begins[probe]!) continue;
      if (count === found.length) found = grown(found, most);
      found[count++] = rows[kept++] = row;
    }
    open[key] = kept;
    // Nothing begins within an instant.
    const end = lasts === begins ? 0 : starts[key + 1]!;
    for (let at = begun[key]!; at < end && itemBegins[rows[at]!]! <= lasts[probe]!; at++) {
      if (count === found.length) found = grown(found, most);
      found[count++] = rows[at]!;
    }
    offsets[probe + 1] = count;
  }
  return { offsets, items: found.subarray(0, count) };
}

function grown(pairs: Int32Array, most: number): Int32Array {
  if (pairs.length >= most) {
    throw new SparkflintError(
      "TOO_LARGE",
      msg`overlapJoin finds over ${most} pairs within one range of time, which is more than 1 GB. Match by ${option("key")}, keep fewer columns, or make the ranges smaller with repartition(n).`,
    );
  }
  const larger = uninitialized(Int32Array, Math.min(2 * pairs.length, most));
  larger.set(pairs);
  return larger;
}

/** The seconds that each pair shares. Null where there is no right row, or where both are still open. */
export function sharedSeconds(left: Intervals, leftRows: Int32Array, right: Intervals, rightRows: Int32Array): Column {
  const [leftBegins, leftEnds] = [wordsOf(left.begins), wordsOf(left.ends)];
  const [rightBegins, rightEnds] = [wordsOf(right.begins), wordsOf(right.ends)];
  const seconds = uninitialized(Float64Array, leftRows.length).fill(NaN);
  const perSecond = Number(NANOS_PER_SECOND);
  for (let pair = 0; pair < seconds.length; pair++) {
    const a = leftRows[pair]!;
    const b = rightRows[pair]!;
    if (b < 0) continue;
    const isLeftLater = elapsed(leftBegins, a, rightBegins, b) > 0;
    const begins = isLeftLater ? leftBegins : rightBegins;
    const row = isLeftLater ? a : b;
    const toLeftEnd = left.isEnded?.[a] === 0 ? Infinity : elapsed(leftEnds, a, begins, row);
    const toRightEnd = right.isEnded?.[b] === 0 ? Infinity : elapsed(rightEnds, b, begins, row);
    const shared = Math.min(toLeftEnd, toRightEnd);
    if (shared !== Infinity) seconds[pair] = shared / perSecond;
  }
  return doubleColumn(seconds);
}
