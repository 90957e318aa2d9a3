// A row of a digest carries the state of all the rows that it stands for. Other rows have a null in that column.
import { type Column, isNullAt } from "../columns/column.js";
import type { Grouping } from "../columns/groups.js";
import { allRows } from "../columns/take.js";
import { FIRST_FREE_SLOT, type Removal, SCRATCH_SLOT, type States } from "./aggregate.js";

/** Adds rows to states, where a row with a value in `carried` stands for all the rows behind that state. */
export function adderOf(states: States, carried: Column | undefined): Pick<States, "add"> {
  if (!carried || carried.kind === "nulls") return states;
  return {
    add(slot, row) {
      if (isNullAt(carried, row)) return states.add(slot, row);
      states.load(SCRATCH_SLOT, carried, row);
      states.merge(slot, slot, SCRATCH_SLOT);
    },
  };
}

/** The inverse of `adderOf`. */
export function removerOf(states: States, removal: Removal, carried: Column | undefined): Pick<Removal, "remove"> {
  if (!carried || carried.kind === "nulls") return removal;
  return {
    remove(slot, row) {
      if (isNullAt(carried, row)) return removal.remove(slot, row);
      states.load(SCRATCH_SLOT, carried, row);
      removal.subtract(slot, SCRATCH_SLOT);
    },
  };
}

/** The state of each group, in the slots that it returns. */
export function foldGroups(
  states: States,
  { groupOfRow, firstRows }: Grouping,
  carried: Column | undefined,
): Int32Array {
  states.reserve(FIRST_FREE_SLOT + firstRows.length);
  const adder = adderOf(states, carried);
  for (let row = 0; row < groupOfRow.length; row++) adder.add(FIRST_FREE_SLOT + groupOfRow[row]!, row);
  return allRows(FIRST_FREE_SLOT + firstRows.length).subarray(FIRST_FREE_SLOT);
}
