// How runs cross the edges of ranges. Only a key's first and last run in a piece can go on in another piece, so the
// digest has a row for each of the two. A merger joins these rows into whole runs, by the same rule, and tells each
// range of the runs that cross its edge. So what travels grows with the keys that a range holds, not with all keys.
//
// A row of the digest is the first row of its run, and then has two more columns: the time at which the run ends within
// the piece, and whether it is known to start there. The states of a summary follow those.
import type { Aggregate } from "../../aggregation/aggregate.js";
import type { Context } from "../../aggregation/contexts.js";
import { uninitialized } from "../../columns/arena.js";
import { type Column, fixedColumn, isNullAt, viewOf } from "../../columns/column.js";
import { groupRows } from "../../columns/groups.js";
import { encodeKeys, type Key } from "../../columns/keys.js";
import { sortByTime } from "../../columns/sort.js";
import { concatTables, type Table, tableOf, takeRows } from "../../columns/table.js";
import { invertPermutation, takeColumn, takeInts } from "../../columns/take.js";
import type { FrameDigest, MergingDigest } from "../../digests/digest.js";
import { stateDigest } from "../../digests/state-digest.js";
import { columnIndices } from "../../parameters/input-columns.js";
import { rowsWithin } from "../../time/rows-in-span.js";
import { findRuns, type RunRule, type Runs } from "./runs.js";
import { timesOf } from "../../columns/times.js";
import { nanosecondsField } from "../../types/schema.js";

/** The runs of a series that has `width` columns. */
export interface RunsOfSeries extends RunRule {
  readonly key: Key;
  readonly width: number;
}

/** The places of the digest's own columns, after those of the series. */
const enum Added {
  END = 0,
  OPENS = 1,
  COUNT = 2,
}

/** Serves a span with the first row of each run that reaches into it from before. */
export function runStartsDigest(series: RunsOfSeries): FrameDigest {
  return {
    key: series.key,
    reduce: (rows) => edgeRuns(rows, series, undefined),
    folding: { fold: (rows) => lastRuns(rows, series), added: [nanosecondsField("end")] },
    open(digests) {
      const { runOfRow, firstRows } = wholeRuns(digests, series);
      return (served) => {
        const [start, end] = rowsWithin(digests, served);
        const starts = new Set(takeInts(firstRows, runOfRow.subarray(start, end), true).filter((row) => row < start));
        return takeRows(digests, Int32Array.from(starts));
      };
    },
  };
}

/** The rest of each run that starts in a span and goes on after it, for a summary. */
export class RunRests {
  /** Summarizes the rows of the series together with those of the digest. */
  readonly context: Context;
  /** Serves a span with a row that carries the states of each rest, or if the summary needs them, with its rows. */
  readonly digest: FrameDigest;
  private readonly states: MergingDigest | undefined;

  constructor(
    private readonly series: RunsOfSeries,
    aggregate: Aggregate,
  ) {
    const { key, width, changes } = series;
    this.context = { aggregate, key, width: width + Added.COUNT };
    const kept = [...columnIndices(changes ? [changes] : []), width + Added.END, width + Added.OPENS];
    const states = (this.states = stateDigest(this.context, kept));
    this.digest = {
      key,
      reduce: (rows) => edgeRuns(rows, series, (members) => states?.reduce(members) ?? members),
      open: (digests) => {
        const restsAfter = this.restsIn(digests);
        return (served) => restsAfter(...rowsWithin(digests, served));
      },
    };
  }

  /** For each row that the digest has served, the time at which its whole run ends. */
  endsOf(rests: Table): BigInt64Array {
    return rests.length === 0
      ? new BigInt64Array()
      : viewOf(rests.columns[this.series.width + Added.END]!, BigInt64Array);
  }

  /** The function gives what lies after `end` of the runs whose first rows lie in [start, end). */
  private restsIn(digests: Table): (start: number, end: number) => Table {
    const runs = wholeRuns(digests, this.series);
    const { positions, starts } = groupRows(runs.runOfRow, runs.firstRows.length);
    const members = invertPermutation(positions);
    const endColumn = this.series.width + Added.END;
    const withEnds = tableOf(
      digests.columns.with(endColumn, endsOfRuns(digests.columns[endColumn]!, runs, runs.runOfRow)),
    );
    return (start, end) => {
      const later: number[] = [];
      for (let row = start; row < end; row++) {
        const run = runs.runOfRow[row]!;
        if (runs.firstRows[run] !== row) continue;
        for (let at = starts[run]!; at < starts[run + 1]!; at++) if (members[at]! >= end) later.push(members[at]!);
      }
      const rests = takeRows(withEnds, Int32Array.from(later));
      return this.states && rests.length > 0 ? this.states.merge(rests) : rests;
    };
  }
}

/**
 * The digest of one piece. `condense` takes all the rows of each key's first run, which may be the rest of an earlier
 * one. Without it, a run's first row is enough.
 */
function edgeRuns(rows: Table, series: RunsOfSeries, condense: ((members: Table) => Table) | undefined): Table {
  const { ids, count } = encodeKeys([rows], [series.key]);
  const [own, rowEnds] = apartFromEnds(rows, series);
  const runs = findRuns(rows, ids[0]!, count, series, { ends: viewOf(rowEnds, Int32Array, 8) });
  const marked = (chosen: Int32Array, opens: 0 | 1): Table => {
    const ends = endsOfRuns(rowEnds, runs, takeInts(runs.runOfRow, chosen, true));
    return tableOf([...takeRows(own, chosen).columns, ends, fixedColumn(new Uint8Array(chosen.length).fill(opens))]);
  };
  const firstRowsOf = (chosenRuns: Int32Array): Int32Array => takeInts(runs.firstRows, chosenRuns.sort(), true);
  const leading = condense
    ? condense(marked(rowsOfFirstRuns(runs, ids[0]!), 0))
    : marked(firstRowsOf(runs.firstRunOfKey.filter((run) => run >= 0)), 0);
  const trailing = marked(firstRowsOf(runs.lastRunOfKey.filter((run, key) => run !== runs.firstRunOfKey[key])), 1);
  // The sort is stable, so a key's two runs stay in order where they start at one time.
  return sortByTime(concatTables([leading, trailing]));
}

/** What a stream keeps: the first row of each key's last run, and then the time at which that run ends so far. */
function lastRuns(rows: Table, series: RunsOfSeries): Table {
  const { ids, count } = encodeKeys([rows], [series.key]);
  const [own, rowEnds] = apartFromEnds(rows, series);
  const runs = findRuns(rows, ids[0]!, count, series, { ends: viewOf(rowEnds, Int32Array, 8) });
  const chosen = runs.lastRunOfKey.filter((run) => run >= 0).sort();
  const firsts = takeRows(own, takeInts(runs.firstRows, chosen, true));
  return tableOf([...firsts.columns, endsOfRuns(rowEnds, runs, chosen)]);
}

/** The columns of the series, and the time at which each row ends. That is its own, unless `lastRuns` has made it. */
function apartFromEnds(rows: Table, { width }: RunsOfSeries): [own: Table, ends: Column] {
  const folded = rows.columns[width + Added.END];
  if (!folded) return [rows, rows.columns[0]!];
  const ends = viewOf(folded, BigInt64Array);
  const times = timesOf(rows).map((time, row) => (isNullAt(folded, row) ? time : ends[row]!));
  return [tableOf(rows.columns.slice(0, width)), fixedColumn(times)];
}

function rowsOfFirstRuns({ runOfRow, firstRunOfKey }: Runs, keys: Int32Array): Int32Array {
  const rows = uninitialized(Int32Array, keys.length);
  let count = 0;
  for (let row = 0; row < keys.length; row++) if (runOfRow[row] === firstRunOfKey[keys[row]!]) rows[count++] = row;
  return rows.subarray(0, count);
}

/** The value of `times` in the last row of each chosen run. */
function endsOfRuns(times: Column, { lastRows }: Runs, chosenRuns: Int32Array): Column {
  return takeColumn(times, takeInts(lastRows, chosenRuns, true));
}

/** In a merger: the runs that the digests of all pieces form. */
function wholeRuns(digests: Table, series: RunsOfSeries): Runs {
  const { ids, count } = encodeKeys([digests], [series.key]);
  return findRuns(digests, ids[0]!, count, series, {
    ends: viewOf(digests.columns[series.width + Added.END]!, Int32Array, 8),
    opens: viewOf(digests.columns[series.width + Added.OPENS]!, Uint8Array),
  });
}
