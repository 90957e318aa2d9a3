// A run is a stretch of one key's rows with no long pause and no change of state: a session, a bar, a state that holds.
import { uninitialized } from "../../columns/arena.js";
import { encodeKeys } from "../../columns/keys.js";
import { toDoubles } from "../../columns/numbers.js";
import type { Table } from "../../columns/table.js";
import { excess, timeWordsOf, type TimeWords, toDistance } from "../../columns/times.js";
import type { InputColumn } from "../../parameters/input-columns.js";
import { isFloating } from "../../types/data-type.js";

/** Where a new run starts. */
export interface RunRule {
  /** After a pause longer than this. */
  readonly gap: bigint | undefined;
  /** Where this column differs from the key's row before. Missing equals missing. */
  readonly changes: InputColumn | undefined;
}

/** Runs are numbered in the order of their first rows. */
export interface Runs {
  readonly runOfRow: Int32Array;
  readonly firstRows: Int32Array;
  readonly lastRows: Int32Array;
  /** -1 for a key without rows. */
  readonly firstRunOfKey: Int32Array;
  readonly lastRunOfKey: Int32Array;
}

/** What is known of rows that each stand for several, as a digest's do. */
export interface Stretches {
  /** The time at which each ends. */
  readonly ends: TimeWords;
  /** 1 where a run is known to start. */
  readonly opens?: Uint8Array;
}

/** `keys` has each row's key as a number below `keyCount`. */
export function findRuns(rows: Table, keys: Int32Array, keyCount: number, rule: RunRule, stretches?: Stretches): Runs {
  const times = timeWordsOf(rows);
  const [ends, opens] = [stretches?.ends ?? times, stretches?.opens];
  const gap = rule.gap === undefined ? undefined : toDistance(rule.gap);
  const states = rule.changes && stateNumbers(rows, rule.changes);
  const runOfRow = uninitialized(Int32Array, rows.length);
  const firstRows = uninitialized(Int32Array, rows.length);
  const lastRows = uninitialized(Int32Array, rows.length);
  const firstRunOfKey = new Int32Array(keyCount).fill(-1);
  const lastRunOfKey = new Int32Array(keyCount).fill(-1);
  let count = 0;
  for (let row = 0; row < keys.length; row++) {
    const key = keys[row]!;
    let run = lastRunOfKey[key]!;
    if (run < 0) firstRunOfKey[key] = count;
    const startsRun =
      run < 0 ||
      (opens !== undefined && opens[row] === 1) ||
      (gap !== undefined && excess(times, row, ends, lastRows[run]!, gap) > 0) ||
      (states !== undefined && differ(states[row]!, states[lastRows[run]!]!));
    if (startsRun) {
      run = lastRunOfKey[key] = count++;
      firstRows[run] = row;
    }
    lastRows[run] = row;
    runOfRow[row] = run;
  }
  return {
    runOfRow,
    firstRows: firstRows.subarray(0, count),
    lastRows: lastRows.subarray(0, count),
    firstRunOfKey,
    lastRunOfKey,
  };
}

/** A number for each row, which differs exactly where the column's values do. */
function stateNumbers(rows: Table, state: InputColumn): Float64Array {
  const { index, type } = state;
  if (isFloating(type) || type === "integer") return toDoubles(rows.columns[index]!, type);
  if (type === "boolean") return toDoubles(rows.columns[index]!, "byte");
  return new Float64Array(encodeKeys([rows], [[state]]).ids[0]!);
}

function differ(a: number, b: number): boolean {
  return a !== b && !(Number.isNaN(a) && Number.isNaN(b));
}
