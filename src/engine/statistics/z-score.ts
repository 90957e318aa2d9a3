import { uninitialized } from "../columns/arena.js";
import { type Column, structColumn, type StructColumn } from "../columns/column.js";
import { doubleColumn } from "../columns/numbers.js";
import * as p from "../parameters/parameters.js";
import { NUMBERS, oneColumnAggregate } from "../aggregation/numeric-input.js";
import { defineAggregate, FIRST_FREE_SLOT, type StateCodec, type States } from "../aggregation/aggregate.js";
import { storedMember } from "../aggregation/stored-members.js";
import { type SpreadStates, spreadStates } from "./variance.js";

// The slots of the inner variance states: one that stays empty, so that merging with it copies; one for work in
// progress; and then two for each slot of the z-score.
const EMPTY = FIRST_FREE_SLOT;
const WORK = EMPTY + 1;
const allButLast = (slot: number): number => WORK + 1 + 2 * slot;
const last = (slot: number): number => WORK + 2 + 2 * slot;

/** A state is two variance states: that of all the values but the last, and that of the last. */
class ZScoreStates implements States {
  private readonly output: Float64Array;

  constructor(
    private readonly spreads: SpreadStates,
    outputs: number,
    private readonly includeCurrent: boolean,
  ) {
    this.output = uninitialized(Float64Array, outputs).fill(NaN);
  }

  reserve(count: number): void {
    this.spreads.reserve(allButLast(count));
  }

  clear(slot: number): void {
    this.spreads.clear(allButLast(slot));
    this.spreads.clear(last(slot));
  }

  add(slot: number, row: number): void {
    const { spreads } = this;
    if (spreads.countIn(last(slot)) === 0) return spreads.add(last(slot), row);
    spreads.clear(WORK);
    spreads.add(WORK, row);
    if (spreads.countIn(WORK) === 0) return;
    spreads.merge(allButLast(slot), allButLast(slot), last(slot));
    spreads.merge(last(slot), WORK, EMPTY);
  }

  merge(target: number, earlier: number, later: number): void {
    const { spreads } = this;
    if (spreads.countIn(last(later)) === 0) {
      spreads.merge(allButLast(target), allButLast(earlier), EMPTY);
      spreads.merge(last(target), last(earlier), EMPTY);
    } else {
      spreads.merge(WORK, allButLast(earlier), last(earlier));
      spreads.merge(allButLast(target), WORK, allButLast(later));
      spreads.merge(last(target), last(later), EMPTY);
    }
  }

  emit(slot: number, output: number): void {
    const { spreads, includeCurrent } = this;
    if (includeCurrent) spreads.merge(WORK, allButLast(slot), last(slot));
    const sample = includeCurrent ? WORK : allButLast(slot);
    if (spreads.countIn(sample) >= 2) this.output[output] = spreads.standardScore(last(slot), sample);
  }

  results(): Column[] {
    return [doubleColumn(this.output)];
  }

  save(slots: Int32Array): Column {
    return structColumn(slots.length, [this.spreads.save(slots.map(allButLast)), this.spreads.save(slots.map(last))]);
  }

  load(slot: number, saved: Column, row: number): void {
    const { children } = saved as StructColumn;
    this.spreads.load(allButLast(slot), children[0]!, row);
    this.spreads.load(last(slot), children[1]!, row);
  }

  codec(): StateCodec {
    const ofSpread = this.spreads.codec!()!;
    return {
      toStored(saved) {
        const [earlier, latest] = (saved as StructColumn).children.map((child) => ofSpread.toStored(child));
        return earlier!.map((state, row) => ({ earlier: state, last: latest![row] }));
      },
      fromStored(states) {
        const half = (name: string): Column => ofSpread.fromStored(states.map((state) => storedMember(state, name)));
        return structColumn(states.length, [half("earlier"), half("last")]);
      },
    };
  }
}

export const zScore = defineAggregate(
  {
    name: "zScore",
    description:
      "The last value's distance from the mean of the values before it, in their sample standard deviations, as " +
      "`<column>_zScore`.",
    parameters: {
      column: NUMBERS,
      includeCurrent: p.withDefault(
        p.flag,
        false,
        "Whether the mean and the standard deviation include the last value.",
      ),
    },
  },
  (args, input) =>
    oneColumnAggregate(
      input,
      args.column,
      "zScore",
      (values, outputs) => new ZScoreStates(spreadStates(values, 0, 1, true), outputs, args.includeCurrent),
    ),
);
