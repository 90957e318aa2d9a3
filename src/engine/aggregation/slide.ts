import type { Column } from "../columns/column.js";
import { adderOf, removerOf } from "./carried.js";
import { FIRST_FREE_SLOT, type Removal, type States } from "./aggregate.js";
import type { Bounds } from "../windows/bounds.js";

// The slots: the back stack's one state, the window's, and from FRONT on the front stack's.
const BACK = FIRST_FREE_SLOT;
const WHOLE = BACK + 1;
const FRONT = WHOLE + 1;

/**
 * Summarizes window i into output row i, in amortised constant time. It only ever merges, with two stacks,
 * so a value that has left a window leaves no trace: the front holds the state of every tail of [base, middle), and
 * the back that of [middle, filled).
 */
export function slide(states: States, { starts, ends }: Bounds, carried: Column | undefined): void {
  if (states.removal) return slideByRemoval(states, states.removal, { starts, ends }, carried);
  const adder = adderOf(states, carried);
  let [base, middle, filled] = [0, 0, 0];
  for (let i = 0; i < starts.length; i++) {
    const start = starts[i]!;
    const end = ends[i]!;
    if (start >= middle) {
      states.reserve(FRONT + end - start + 1);
      states.clear(FRONT + end - start);
      for (let row = end - 1; row >= start; row--) {
        const slot = FRONT + row - start;
        states.clear(slot);
        adder.add(slot, row);
        states.merge(slot, slot, slot + 1);
      }
      states.clear(BACK);
      base = start;
      middle = filled = end;
    }
    for (; filled < end; filled++) adder.add(BACK, filled);
    states.merge(WHOLE, FRONT + start - base, BACK);
    states.emit(WHOLE, i);
  }
}

/** For states that grow with their rows, of which two stacks would hold the square. */
function slideByRemoval(states: States, removal: Removal, { starts, ends }: Bounds, carried: Column | undefined): void {
  const adder = adderOf(states, carried);
  const remover = removerOf(states, removal, carried);
  states.reserve(WHOLE + 1);
  let [first, filled] = [0, 0];
  for (let i = 0; i < starts.length; i++) {
    if (starts[i]! >= filled) {
      states.clear(WHOLE);
      first = filled = starts[i]!;
    }
    for (; filled < ends[i]!; filled++) adder.add(WHOLE, filled);
    for (; first < starts[i]!; first++) remover.remove(WHOLE, first);
    states.emit(WHOLE, i);
  }
}
