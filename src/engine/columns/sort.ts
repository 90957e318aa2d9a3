import { uninitialized } from "./arena.js";
import { type Table, takeRows } from "./table.js";
import { allRows } from "./take.js";
import { elapsed, isAscending, timeWordsOf, type TimeWords } from "./times.js";

const DIGIT_BITS = 11;
const DIGITS = 1 << DIGIT_BITS;
/** Up to this many rows, an insertion sort is the quickest. */
const SHORT_RUN = 24;
/** For fewer rows than this, a second radix pass costs more than it saves. */
const TWO_PASS_ROWS = 256;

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

/** Sorts by the leading bits of each time's distance from the earliest, then each run that those bits leave tied. */
function sortRows(times: TimeWords, rows: Int32Array): void {
  let [first, last] = [rows[0]!, rows[0]!];
  for (let i = 1; i < rows.length; i++) {
    if (elapsed(times, rows[i]!, times, first) < 0) first = rows[i]!;
    else if (elapsed(times, rows[i]!, times, last) > 0) last = rows[i]!;
  }
  const width = elapsed(times, last, times, first);
  if (!(width > 0)) return;

  const passes = rows.length < TWO_PASS_ROWS ? 1 : 2;
  const scale = Math.min(1, (2 ** (DIGIT_BITS * passes) - 1) / width);
  const keys = uninitialized(Int32Array, rows.length);
  for (let i = 0; i < rows.length; i++) keys[i] = elapsed(times, rows[i]!, times, first) * scale;
  radixSort(keys, rows, passes);
  // Unscaled keys hold the whole distance, so tied keys are equal times.
  if (scale === 1) return;

  for (let start = 0, end = 1; start < rows.length; start = end++) {
    while (end < rows.length && keys[end] === keys[start]) end++;
    if (end - start > SHORT_RUN) sortRows(times, rows.subarray(start, end));
    else if (end - start > 1) insertionSort(times, rows, start, end);
  }
}

function radixSort(keys: Int32Array, rows: Int32Array, passes: number): void {
  const [spareKeys, spareRows] = [uninitialized(Int32Array, keys.length), uninitialized(Int32Array, keys.length)];
  radixPass(keys, rows, spareKeys, spareRows, 0);
  if (passes === 2) return radixPass(spareKeys, spareRows, keys, rows, DIGIT_BITS);
  keys.set(spareKeys);
  rows.set(spareRows);
}

function radixPass(keys: Int32Array, rows: Int32Array, toKeys: Int32Array, toRows: Int32Array, shift: number): void {
  const next = new Int32Array(DIGITS + 1);
  for (let i = 0; i < keys.length; i++) next[((keys[i]! >> shift) & (DIGITS - 1)) + 1]!++;
  for (let digit = 0; digit < DIGITS; digit++) next[digit + 1]! += next[digit]!;
  for (let i = 0; i < keys.length; i++) {
    const to = next[(keys[i]! >> shift) & (DIGITS - 1)]!++;
    toKeys[to] = keys[i]!;
    toRows[to] = rows[i]!;
  }
}

function insertionSort(times: TimeWords, rows: Int32Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const row = rows[i]!;
    let to = i;
    for (; to > start && elapsed(times, rows[to - 1]!, times, row) > 0; to--) rows[to] = rows[to - 1]!;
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
