import { uninitialized } from "./arena.js";
import { type Table, takeRows } from "./table.js";
import { allRows } from "./take.js";
import { elapsed, isAscending, timeWordsOf, type TimeWords } from "./times.js";

/** A row's key is its place between the earliest and the latest time, in this many bits. */
const KEY_BITS = 30;
/** The first digit leaves buckets of about 2^10 rows, which the second then sorts within the cache. */
const BUCKET_BITS = 10;
const MOST_FIRST_BITS = 11;
const MOST_SECOND_BITS = 13;
/** Up to this many rows, an insertion sort is the quickest. */
const SHORT_RUN = 24;

/** The series in time order; equal times keep their order. A copy unless it is in order already. */
export function sortByTime(series: Table): Table {
  return isAscending(series) ? series : takeRows(series, timeOrder(timeWordsOf(series)));
}

/** The rows in time order; equal times keep their order. */
export function timeOrder(times: TimeWords): Int32Array {
  const rows = allRows(times.length / 2);
  sortRows(times, rows);
  return rows;
}

/** A radix sort by the two leading digits of the keys. Long runs that they leave tied are sorted anew, short ones by insertion. */
function sortRows(times: TimeWords, rows: Int32Array): void {
  const keys = keysOf(times, rows);
  if (!keys) return;
  const firstBits = Math.min(MOST_FIRST_BITS, Math.max(0, bitLength(rows.length) - BUCKET_BITS));
  const restBits = KEY_BITS - firstBits;
  const pairs = uninitialized(Int32Array, 2 * rows.length);
  const ends = splitByFirstDigit(keys, rows, restBits, pairs);
  const counters = new Int32Array(1 << secondBits(rows.length));
  for (let bucket = 0, start = 0; bucket < ends.length; start = ends[bucket++]!) {
    const end = ends[bucket]!;
    if (end === start) continue;
    const bits = secondBits(end - start);
    const next = counters.subarray(0, 1 << bits);
    const longest = splitBySecondDigit(pairs, start, end, restBits - bits, next, keys, rows);
    if (longest > SHORT_RUN) sortLongRuns(times, keys, rows, start, next);
    insertionSort(times, keys, rows, start, end);
  }
}

function bitLength(count: number): number {
  return 32 - Math.clz32(count);
}

/** With more digits than rows, few rows share one. */
function secondBits(rows: number): number {
  return Math.min(MOST_SECOND_BITS, bitLength(rows) + 1);
}

/** Undefined where all the times are equal. */
function keysOf(words: TimeWords, rows: Int32Array): Int32Array | undefined {
  // V8 compares 64-bit elements in registers, with no bigint made.
  const times = new BigInt64Array(words.buffer, words.byteOffset, words.length / 2);
  let [first, last] = [rows[0]!, rows[0]!];
  for (let i = 1; i < rows.length; i++) {
    if (times[rows[i]!]! < times[first]!) first = rows[i]!;
    else if (times[rows[i]!]! > times[last]!) last = rows[i]!;
  }
  if (first === last) return undefined;
  const scale = (2 ** KEY_BITS - 1) / elapsed(words, last, words, first);
  const keys = uninitialized(Int32Array, rows.length);
  for (let i = 0; i < rows.length; i++) keys[i] = elapsed(words, rows[i]!, words, first) * scale;
  return keys;
}

/** Writes each key beside its row into `pairs`, bucket by bucket. Gives the end of each bucket. */
function splitByFirstDigit(keys: Int32Array, rows: Int32Array, shift: number, pairs: Int32Array): Int32Array {
  const next = new Int32Array(1 << (KEY_BITS - shift));
  for (let i = 0; i < keys.length; i++) next[keys[i]! >> shift]!++;
  countsToStarts(next, 0);
  for (let i = 0; i < keys.length; i++) {
    const to = 2 * next[keys[i]! >> shift]!++;
    pairs[to] = keys[i]!;
    pairs[to + 1] = rows[i]!;
  }
  return next;
}

/** Moves one bucket back to `keys` and `rows`. Leaves the end of each digit's run in `next`, and gives the longest. */
function splitBySecondDigit(
  pairs: Int32Array,
  start: number,
  end: number,
  shift: number,
  next: Int32Array,
  keys: Int32Array,
  rows: Int32Array,
): number {
  const mask = next.length - 1;
  next.fill(0);
  for (let i = start; i < end; i++) next[(pairs[2 * i]! >> shift) & mask]!++;
  const longest = countsToStarts(next, start);
  for (let i = start; i < end; i++) {
    const key = pairs[2 * i]!;
    const to = next[(key >> shift) & mask]!++;
    keys[to] = key;
    rows[to] = pairs[2 * i + 1]!;
  }
  return longest;
}

/** Gives the greatest count. */
function countsToStarts(counts: Int32Array, first: number): number {
  let greatest = 0;
  for (let digit = 0, start = first; digit < counts.length; digit++) {
    const count = counts[digit]!;
    counts[digit] = start;
    start = (start + count) | 0;
    if (count > greatest) greatest = count;
  }
  return greatest;
}

function sortLongRuns(times: TimeWords, keys: Int32Array, rows: Int32Array, first: number, ends: Int32Array): void {
  for (let digit = 0, start = first; digit < ends.length; start = ends[digit++]!) {
    const end = ends[digit]!;
    if (end - start <= SHORT_RUN) continue;
    sortRows(times, rows.subarray(start, end));
    // The keys have not moved with their rows. Equal ones leave the order to the times.
    keys.fill(keys[start]!, start, end);
  }
}

function insertionSort(times: TimeWords, keys: Int32Array, rows: Int32Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const key = keys[i]!;
    if (keys[i - 1]! < key) continue;
    const row = rows[i]!;
    let to = i;
    for (; to > start && keys[to - 1]! >= key; to--) {
      if (keys[to - 1] === key && elapsed(times, rows[to - 1]!, times, row) <= 0) break;
      keys[to] = keys[to - 1]!;
      rows[to] = rows[to - 1]!;
    }
    keys[to] = key;
    rows[to] = row;
  }
}

/** The series in time order, with equal times in the order that `compare` gives their rows. */
export function sortByTimeThen(series: Table, compare: (a: number, b: number) => number): Table {
  const times = timeWordsOf(series);
  const rows = timeOrder(times);
  for (let start = 0, end = 1; start < rows.length; start = end++) {
    while (end < rows.length && elapsed(times, rows[end]!, times, rows[start]!) === 0) end++;
    if (end - start > 1) rows.subarray(start, end).sort((a, b) => compare(a, b) || a - b);
  }
  return takeRows(series, rows);
}
