import { FIRST_FREE_SLOT, type States } from "../aggregation/aggregate.js";
import type { Column } from "../columns/column.js";
import { alignedRuns } from "./aligned-runs.js";

/** A shorter run is added row by row, since keeping its state would save little. */
const LEAF_ROWS = 32;

/** A segment tree of aggregate states, built as it is used. However long and many the runs, a row joins one leaf. */
export class StateTree {
  /** The slot of each aligned run, by the sum of its start and end, which no two of them share. */
  private readonly nodes = new Map<number, number>();
  /** Used again by every call. */
  private readonly resultSlots: number[] = [];
  private nextSlot = FIRST_FREE_SLOT;

  constructor(
    private readonly states: States,
    /** The row at each position. */
    private readonly rowAt: Int32Array,
  ) {}

  /** The saved state of each run of positions. */
  statesOfRuns(runs: readonly (readonly [start: number, end: number])[]): Column {
    const slots = Int32Array.from(runs, ([start, end], index) => {
      const slot = (this.resultSlots[index] ??= this.newSlot());
      this.states.clear(slot);
      for (const [first, size] of alignedRuns(start, end)) {
        if (size < LEAF_ROWS) this.addRows(slot, first, size);
        else this.states.merge(slot, slot, this.node(first, size));
      }
      return slot;
    });
    return this.states.save(slots);
  }

  private node(start: number, size: number): number {
    const key = 2 * start + size;
    let slot = this.nodes.get(key);
    if (slot === undefined) {
      slot = this.newSlot();
      const half = size / 2;
      if (size === LEAF_ROWS) this.addRows(slot, start, size);
      else this.states.merge(slot, this.node(start, half), this.node(start + half, half));
      this.nodes.set(key, slot);
    }
    return slot;
  }

  private addRows(slot: number, start: number, size: number): void {
    for (let position = start; position < start + size; position++) this.states.add(slot, this.rowAt[position]!);
  }

  private newSlot(): number {
    this.states.reserve(this.nextSlot + 1);
    return this.nextSlot++;
  }
}
