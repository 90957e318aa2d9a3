/** Columns of one schema, with bit i for column i. `|` unites two sets, and a set can be the key of a Map. */
export type ColumnSet = bigint;

/** The first column of a series, which every set that is asked for includes. */
export const TIME_COLUMN: ColumnSet = 1n;

export function columnSet(indices: Iterable<number>): ColumnSet {
  let set = TIME_COLUMN;
  for (const index of indices) set |= 1n << BigInt(index);
  return set;
}

/** In ascending order. */
export function columnsIn(set: ColumnSet): number[] {
  const bits = [...set.toString(2)].reverse();
  return [...bits.keys()].filter((index) => bits[index] === "1");
}
