import type { Column } from "../columns/column.js";
import type { Removal, States } from "./aggregate.js";
import { Tallies } from "./tallies.js";

/** States that count how often each key occurs. They grow with the keys, and merge in any order to the same. */
export abstract class TallyStates implements States {
  protected readonly tallies = new Tallies();

  readonly removal: Removal = {
    remove: (slot, row) => this.count(slot, row, -1),
    subtract: (slot, other) => this.countAll(slot, other, -1),
  };

  /** `keys` has one for each row, or NaN where the row is skipped. */
  constructor(private readonly keys: Float64Array) {}

  abstract emit(slot: number, output: number): void;
  abstract results(): Column[];
  abstract save(slots: Int32Array): Column;
  abstract load(slot: number, saved: Column, row: number): void;

  reserve(count: number): void {
    this.tallies.reserve(count);
  }

  clear(slot: number): void {
    this.tallies.clear(slot);
  }

  add(slot: number, row: number): void {
    this.count(slot, row, 1);
  }

  merge(target: number, earlier: number, later: number): void {
    if (target !== earlier && target !== later) this.clear(target);
    if (target !== earlier) this.countAll(target, earlier, 1);
    if (target !== later) this.countAll(target, later, 1);
  }

  /** The offsets of a list column that has `width` items for each distinct key of these slots. */
  protected listOffsets(slots: Int32Array, width: number): Int32Array {
    const offsets = new Int32Array(slots.length + 1);
    slots.forEach((slot, at) => (offsets[at + 1] = offsets[at]! + width * this.tallies.distinct(slot)));
    return offsets;
  }

  private count(slot: number, row: number, sign: number): void {
    const key = this.keys[row]!;
    if (!Number.isNaN(key)) this.tallies.change(slot, key, sign);
  }

  private countAll(slot: number, other: number, sign: number): void {
    this.tallies.forEach(other, (key, count) => this.tallies.change(slot, key, sign * count));
  }
}
