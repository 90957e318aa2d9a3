// What an as-of join on revised rows needs from beyond a span.
//
// Looking back, a fact can match until a later fact of its key has taken over for good. Most have been taken over before
// their piece ends. The digest holds the others, and a span is sent those that can match at one of its times.
import { uninitialized, zeros } from "../columns/arena.js";
import { fixedColumn, viewOf } from "../columns/column.js";
import { encodeKeys, type Key } from "../columns/keys.js";
import { type Table, tableOf, takeRows } from "../columns/table.js";
import { selectionVector } from "../columns/take.js";
import { timesOf } from "../columns/times.js";
import type { FrameDigest, Need } from "../digests/digest.js";
import type { RowSets } from "../digests/edge-rows.js";
import type { Search } from "../digests/nearest-rows.js";
import { EARLIEST, larger, LATEST, shifted, smaller, span, type Span, widthOf } from "../time/span.js";
import { IntervalIndex } from "./interval-index.js";
import { factsOf } from "./revisions.js";
import type { KnownAtColumn } from "./time-columns.js";
import { rowsLastingTo } from "./interval-digests.js";

interface KnownSearch extends Search {
  readonly tolerance: bigint;
  readonly offset: bigint;
}

/** The right side of the join. */
export interface RevisedSeries {
  readonly key: Key;
  readonly width: number;
  readonly known: KnownAtColumn;
  readonly eligibleRows: RowSets;
}

/** Only a backward search from the left time has a digest. Any other takes every row within its tolerance. */
export function needsOfKnown(
  { direction, tolerance, offset }: KnownSearch,
  right: RevisedSeries,
): (served: Span) => Need[] {
  const digest = direction === "backward" && offset === 0n ? matchableRows(right, tolerance) : undefined;
  return (served) => {
    const begin = direction === "forward" ? served.begin : served.begin - tolerance;
    const end = direction === "backward" ? served.end : served.end + tolerance;
    if (!digest || tolerance <= widthOf(served)) return [{ span: shifted(span(begin, end), offset) }];
    return [{ span: span(begin, served.begin), digest }, { span: served }];
  };
}

/** Its rows have two more columns: the last time at which each can match, and a number that chooses its merger. */
function matchableRows(right: RevisedSeries, tolerance: bigint): FrameDigest {
  const { key, width, known } = right;
  return {
    key: [...key, { index: width + 1, type: "long" }],

    reduce(rows) {
      const [times, knownTimes] = [timesOf(rows), known.read(rows)];
      const lasts = lastMatches(rows, knownTimes, right);
      const kept = zeros(Uint8Array, rows.length);
      const final = rows.length - 1;
      for (let row = 0; row < kept.length; row++)
        if (lasts[row]! > times[final]! && lasts[row]! >= knownTimes[row]!) kept[row] = 1;
      const digest = takeRows(tableOf([...rows.columns, fixedColumn(lasts)]), selectionVector(kept));
      // The facts that nothing has taken over yet must meet those of later pieces. The rest are spread by their times,
      // so that a hot key's late rows do not all go to one merger.
      const keptTimes = timesOf(digest);
      const spread = viewOf(digest.columns[width]!, BigInt64Array).map((last, row) =>
        last === LATEST ? 0n : keptTimes[row]!,
      );
      return tableOf([...digest.columns, fixedColumn(spread)]);
    },

    folding: { fold: (rows, time) => rowsLastingTo(time, rows, lastMatches(rows, known.read(rows), right)) },
    open(digests) {
      const [times, knownTimes] = [timesOf(digests), known.read(digests)];
      const withinPiece = viewOf(digests.columns[width]!, BigInt64Array);
      const firsts = times.map((time, row) => larger(time, knownTimes[row]!));
      const lasts = lastMatches(digests, knownTimes, right).map((last, row) =>
        smaller(smaller(last, withinPiece[row]!), times[row]! + tolerance),
      );
      const index = new IntervalIndex(firsts, lasts);
      const rows = tableOf(digests.columns.toSpliced(width, 2));
      return (served) => {
        const matchable = index
          .meeting(served)
          .filter((row) => times[row]! < served.begin && firsts[row]! <= lasts[row]!);
        return takeRows(rows, matchable);
      };
    },
  };
}

/**
 * For each row, a time after which its fact can no longer match, for any of the sets of eligible rows. The revisions of a
 * fact share it, so that one that withdraws a value travels with that value.
 */
function lastMatches(rows: Table, known: BigInt64Array, { key, eligibleRows }: RevisedSeries): BigInt64Array {
  const times = timesOf(rows);
  const { ids, count } = encodeKeys([rows], [key]);
  const keys = ids[0]!;
  const facts = factsOf(times, keys, count);
  const lasts = uninitialized(BigInt64Array, rows.length).fill(EARLIEST);
  for (const eligible of new Set(eligibleRows(rows))) {
    const withdrawals = eligible && lastIneligible(facts, known, eligible);
    // For each key: the fact that the walk is in, and the last time before a later fact, or that fact too, takes over.
    const walked = new Int32Array(count).fill(-1);
    const untilLater = new BigInt64Array(count).fill(LATEST);
    const untilWalked = untilLater.slice();
    for (let row = rows.length - 1; row >= 0; row--) {
      if (eligible && eligible[row] === 0) continue;
      const id = keys[row]!;
      const fact = facts[row]!;
      if (walked[id] !== fact) {
        walked[id] = fact;
        untilLater[id] = untilWalked[id]!;
      }
      const withdrawal = withdrawals ? withdrawals[fact]! : -1;
      if (
        withdrawal >= 0 &&
        (known[row]! < known[withdrawal]! || (known[row]! === known[withdrawal]! && row < withdrawal))
      ) {
        lasts[fact] = larger(lasts[fact]!, smaller(untilLater[id]!, known[withdrawal]!));
        continue;
      }
      if (untilLater[id]! > lasts[fact]!) lasts[fact] = untilLater[id]!;
      // A strict join does not see the fact at its own time.
      if (known[row]! <= times[row]!) {
        if (times[row]! < untilWalked[id]!) untilWalked[id] = times[row]!;
      } else if (known[row]! <= untilWalked[id]!) {
        untilWalked[id] = BigInt.asIntN(64, known[row]! - 1n);
      }
    }
  }
  for (let row = 0; row < lasts.length; row++) lasts[row] = lasts[facts[row]!]!;
  return lasts;
}

/** For each fact, the last known of its revisions that are not eligible, or -1. */
function lastIneligible(facts: Int32Array, known: BigInt64Array, eligible: Uint8Array): Int32Array {
  const found = uninitialized(Int32Array, facts.length).fill(-1);
  for (let row = 0; row < facts.length; row++) {
    const earlier = found[facts[row]!]!;
    if (eligible[row] === 0 && (earlier < 0 || known[row]! >= known[earlier]!)) found[facts[row]!] = row;
  }
  return found;
}
