import { defineAggregate } from "../aggregation/aggregate.js";
import { NUMBERS, oneColumnAggregate } from "../aggregation/numeric-input.js";
import { MergedStates } from "../aggregation/numeric-states.js";
import { doubleAt, type StoredMembers } from "../aggregation/stored-members.js";

const enum At {
  COUNT = 0,
  LEAST = 1,
  GREATEST = 2,
  DRAWDOWN = 3,
  SIZE = 4,
}

/** 1 − low ÷ high, or 0 for a rise. Subtracting first keeps the digits of a small fall. */
function fall(high: number, low: number): number {
  if (!(low < high && low > 0)) return 0;
  return high === Infinity ? 1 : (high - low) / high;
}

/** The deepest fall lies within one of two runs, or leads from the first's greatest value to the second's least. */
class DrawdownStates extends MergedStates {
  constructor(
    private readonly values: Float64Array,
    outputs: number,
  ) {
    super(At.SIZE, outputs);
  }

  protected single(at: number, row: number): boolean {
    if (Number.isNaN(this.values[row])) return false;
    this.state[at + At.COUNT] = 1;
    this.state[at + At.LEAST] = this.state[at + At.GREATEST] = this.values[row]!;
    return true;
  }

  protected combine(to: number, a: number, b: number): void {
    const { state } = this;
    const across = fall(state[a + At.GREATEST]!, state[b + At.LEAST]!);
    state[to + At.DRAWDOWN] = Math.max(state[a + At.DRAWDOWN]!, state[b + At.DRAWDOWN]!, across);
    state[to + At.LEAST] = Math.min(state[a + At.LEAST]!, state[b + At.LEAST]!);
    state[to + At.GREATEST] = Math.max(state[a + At.GREATEST]!, state[b + At.GREATEST]!);
    state[to + At.COUNT] = state[a + At.COUNT]! + state[b + At.COUNT]!;
  }

  emit(slot: number, output: number): void {
    const at = At.SIZE * slot;
    // The least value of an empty state is 0.
    if (this.state[at + At.LEAST]! > 0) this.output[output] = this.state[at + At.DRAWDOWN]!;
  }

  protected override members(): StoredMembers {
    return {
      count: doubleAt(At.COUNT),
      least: doubleAt(At.LEAST),
      greatest: doubleAt(At.GREATEST),
      drawdown: doubleAt(At.DRAWDOWN),
    };
  }
}

export const maxDrawdown = defineAggregate(
  {
    name: "maxDrawdown",
    description:
      "The greatest 1 − x ÷ (the highest x up to it), as `<column>_maxDrawdown`. It is null if a value is not positive.",
    parameters: { column: NUMBERS },
  },
  ({ column }, input) =>
    oneColumnAggregate(
      input,
      column,
      "maxDrawdown",
      (values, outputs) => new DrawdownStates(values.doubles(), outputs),
    ),
);
