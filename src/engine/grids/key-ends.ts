import type { KeyIds } from "../columns/keys.js";

/** The keys that have rows, numbered in order of first appearance, and where each begins and ends. */
export interface KeyEnds {
  /** For each key id its number, or -1. */
  readonly numbers: Int32Array;
  readonly firstRows: Int32Array;
  readonly lastRows: Int32Array;
}

/** Where `members` is given, only the rows that it flags count. */
export function keyEnds({ ids: [ids], count }: KeyIds, members?: Uint8Array): KeyEnds {
  const [numbers, firstRows, lastRows] = [new Int32Array(count).fill(-1), new Int32Array(count), new Int32Array(count)];
  let found = 0;
  for (let row = 0; row < ids!.length; row++) {
    if (members && members[row] === 0) continue;
    const id = ids![row]!;
    if (numbers[id]! < 0) {
      firstRows[found] = row;
      numbers[id] = found++;
    }
    lastRows[numbers[id]!] = row;
  }
  return { numbers, firstRows: firstRows.subarray(0, found), lastRows: lastRows.subarray(0, found) };
}
