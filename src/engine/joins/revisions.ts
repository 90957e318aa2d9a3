// The rows of one key and time are the revisions of one fact. The one that became known last is the current one.
import { uninitialized } from "../columns/arena.js";
import { timeOrder } from "../columns/sort.js";
import { wordsOf } from "./time-words.js";

/** For each row of a series, the first row of its fact. */
export function factsOf(times: BigInt64Array, keys: Int32Array, keyCount: number): Int32Array {
  const facts = uninitialized(Int32Array, keys.length);
  const latest = new Int32Array(keyCount).fill(-1);
  for (let row = 0, cycleStart = 0; row < keys.length; row++) {
    if (times[row]! !== times[cycleStart]!) cycleStart = row;
    const key = keys[row]!;
    if (latest[key]! < cycleStart) latest[key] = row;
    facts[row] = latest[key]!;
  }
  return facts;
}

export interface History {
  /** The rows in the order in which they became known. At equal times the later row comes later. */
  readonly learned: Int32Array;
  /** For each of those, the row that it supersedes, or -1. */
  readonly superseded: Int32Array;
}

export function historyOf(facts: Int32Array, known: BigInt64Array): History {
  const learned = timeOrder(wordsOf(known));
  const superseded = uninitialized(Int32Array, learned.length);
  const current = uninitialized(Int32Array, learned.length).fill(-1);
  for (let at = 0; at < learned.length; at++) {
    const row = learned[at]!;
    superseded[at] = current[facts[row]!]!;
    current[facts[row]!] = row;
  }
  return { learned, superseded };
}
