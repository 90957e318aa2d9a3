// Time columns whose stored numbers ascend with their times. A file's statistics of the numbers then bound the times.
import { uninitialized } from "../columns/arena.js";
import { type Column, fixedColumn, viewOf } from "../columns/column.js";
import { WORD } from "../columns/word.js";
import { floorDivide, NANOS_PER_DAY, NANOS_PER_SECOND, SECONDS_PER_DAY } from "../time/calendar.js";
import type { Zone } from "../time/zone.js";

export interface StoredTimes {
  /** Whether the numbers are readings of a zone's clock, and not instants. */
  readonly isLocal: boolean;
  /** A larger number never has an earlier time. */
  timeOf(stored: bigint): bigint;
  /** The least number whose time is this one or later. */
  firstFrom(time: bigint): bigint;
  /** The times of a column of longs with no null. Undefined where they must be read one by one. */
  convert(column: Column): Column | undefined;
}

/** Numbers that count units of this many nanoseconds since 1970. */
export function countsOf(unit: bigint): StoredTimes {
  return {
    isLocal: false,
    timeOf: (stored) => stored * unit,
    firstFrom: (time) => -floorDivide(-time, unit),
    convert: (column) => multiplied(column, unit),
  };
}

/** Such counts on a zone's clock. A time that it shows twice is the earlier, and one that it skips is the gap's end. */
export function clockReadings(unit: bigint, zone: Zone): StoredTimes {
  const counts = countsOf(unit);
  function timeOf(stored: bigint): bigint {
    const wall = counts.timeOf(stored);
    const second = floorDivide(wall, NANOS_PER_SECOND);
    const fraction = zone.instantAt(Number(second)) === undefined ? 0n : wall - second * NANOS_PER_SECOND;
    return BigInt(zone.firstInstantFrom(Number(second))) * NANOS_PER_SECOND + fraction;
  }
  function firstFrom(time: bigint): bigint {
    const offset = zone.offsetAt(Number(floorDivide(time, NANOS_PER_SECOND)));
    const likely = counts.firstFrom(time + BigInt(offset) * NANOS_PER_SECOND);
    if (timeOf(likely) >= time && timeOf(likely - 1n) < time) return likely;
    // The clocks change near here. No zone is a day away from UTC.
    let [before, from] = [counts.firstFrom(time - NANOS_PER_DAY) - 1n, counts.firstFrom(time + NANOS_PER_DAY)];
    while (from - before > 1n) {
      const middle = (before + from) >> 1n;
      if (timeOf(middle) >= time) from = middle;
      else before = middle;
    }
    return from;
  }
  function convert(column: Column): Column | undefined {
    const walls = counts.convert(column);
    const offset = walls && steadyOffset(walls, zone);
    return offset === undefined ? undefined : movedBack(walls!, offset);
  }
  return { isLocal: true, timeOf, firstFrom, convert };
}

/** Longs × factor; undefined where a product may be out of range, or the factor is too large for this short cut. */
function multiplied(column: Column, factor: bigint): Column | undefined {
  const words = viewOf(column, Int32Array, 8);
  if (factor === 1n) return fixedColumn(words, undefined, 8);
  if (factor > 1_000_000n) return undefined;
  const by = Number(factor);
  const result = uninitialized(Int32Array, words.length);
  for (let at = 0; at < words.length; at += 2) {
    const low = (words[at]! >>> 0) * by;
    const carry = Math.floor(low / WORD);
    const high = words[at + 1]! * by + carry;
    if ((high | 0) !== high) return undefined;
    result[at] = low - carry * WORD;
    result[at + 1] = high;
  }
  return fixedColumn(result, undefined, 8);
}

/** Each day costs a question to `Intl`, so readings that lie further apart are not examined. */
const MOST_STEADY_SECONDS = 200 * SECONDS_PER_DAY;
/** Up to here, in seconds either side of 1970, no offset moves a time out of range. */
const SAFE_SECONDS = 9e9;

/** The zone's offset in seconds, if it has only one from well before these readings to well after. */
function steadyOffset(walls: Column, zone: Zone): number | undefined {
  const words = viewOf(walls, Int32Array, 8);
  let least = words[1] ?? 0;
  let most = least;
  for (let at = 1; at < words.length; at += 2) {
    least = Math.min(least, words[at]!);
    most = Math.max(most, words[at]!);
  }
  const begin = Math.floor((least * WORD) / 1e9) - 2 * SECONDS_PER_DAY;
  const end = Math.ceil((most * WORD) / 1e9) + 2 * SECONDS_PER_DAY;
  if (begin < -SAFE_SECONDS || end > SAFE_SECONDS || end - begin > MOST_STEADY_SECONDS) return undefined;
  return zone.changesIn(begin, end).length === 0 ? zone.offsetAt(begin) : undefined;
}

function movedBack(times: Column, seconds: number): Column {
  const [given, by] = [viewOf(times, BigInt64Array), BigInt(seconds) * NANOS_PER_SECOND];
  const result = uninitialized(BigInt64Array, given.length);
  for (let row = 0; row < given.length; row++) result[row] = given[row]! - by;
  return fixedColumn(result);
}
