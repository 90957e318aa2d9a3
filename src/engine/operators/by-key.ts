// An operator that takes each key's whole series runs as three plans. The first moves each key's rows to one time, its
// hash, where the exchange of the second brings them to one worker. The third sorts the results by their own times.
import { groupByKey, groupRows } from "../columns/groups.js";
import { hashKeys, type Key } from "../columns/keys.js";
import { longColumn } from "../columns/numbers.js";
import { sortByTime } from "../columns/sort.js";
import { type Table, tableOf } from "../columns/table.js";
import { invertPermutation } from "../columns/take.js";
import { field } from "../types/data-type.js";
import { hasNanoseconds, nanosecondsField, type Schema, timeField } from "../types/schema.js";
import { placesInCycles } from "./cycle-order.js";
import type { Computation } from "./operator.js";
import { readingAll } from "./row-functions.js";

/** The last column of the second plan: the sequence that gives equal times their former order again. */
export const FORMER_ORDER = "sparkflint former order";

/** The true time always travels as a long. This key of its metadata says whether `time` was one. */
const HAD_NANOSECONDS_KEY = "sparkflint.hadNanoseconds";

/** The first plan's last operator. The true time goes last but one, and the row's place in its cycle last. */
export function movedToKeys(input: Schema, key: Key): Computation {
  const { name, type, metadata } = nanosecondsField("sparkflint true time");
  const trueTime = field(name, type, { ...metadata, [HAD_NANOSECONDS_KEY]: String(hasNanoseconds(input)) });
  return {
    schema: [timeField(true), ...input.slice(1), trueTime, field(FORMER_ORDER, "integer")],
    ...readingAll(input),
    givesAnyTimes: true,
    run([rows]) {
      const hashes = longColumn(Float64Array.from(hashKeys(rows!, key, 2 ** 31 - 1)));
      // Where keys take turns, a survey of every nth row could see only a few of them.
      return sortByTime(tableOf([hashes, ...rows!.columns.slice(1), rows!.columns[0]!, placesInCycles(rows!)]));
    },
  };
}

/** The input of `movedToKeys`, from its result. */
export function formerSchema(moved: Schema): Schema {
  return [timeField(moved.at(-2)!.metadata[HAD_NANOSECONDS_KEY] === "true"), ...moved.slice(1, -2)];
}

/** The same for rows, which keep their places in their cycles as a last column. */
export function formerRows({ columns }: Table): Table {
  return tableOf([columns.at(-2)!, ...columns.slice(1, -2), columns.at(-1)!]);
}

/** For each key, its rows in their order. */
export function* rowsOfKeys(rows: Table, key: Key): Generator<Int32Array, void> {
  const { groupOfRow, firstRows } = groupByKey(rows, key);
  const { positions, starts } = groupRows(groupOfRow, firstRows.length);
  const members = invertPermutation(positions);
  for (const group of firstRows.keys()) yield members.subarray(starts[group], starts[group + 1]);
}
