import { defineAggregate } from "../aggregation/aggregate.js";
import { NUMBERS, oneColumnAggregate } from "../aggregation/numeric-input.js";
import { Point, Timed, TimedStates } from "../aggregation/timed-states.js";
import { partWay } from "../arithmetic/interpolation.js";
import type { Table } from "../columns/table.js";
import * as p from "../parameters/parameters.js";
import { ALPHA, decayed, shareLeft } from "./decay.js";

/** Nanoseconds, or undefined for one period a row. */
const periodLength = p.parameter("duration", (value, role) =>
  /^constant$/i.test(String(value)) ? undefined : Number(p.positiveDuration.parse(value, role)),
);

const EWMA = {
  column: NUMBERS,
  alpha: ALPHA,
  durationPerPeriod: p.withDefault(
    periodLength,
    "1d",
    "The length of one period, or the word constant for one period a row.",
  ),
  convention: p.withDefault(
    p.oneOf("legacy", "core"),
    "legacy",
    "With legacy the result is the decayed sum; core divides that by the sum of the weights.",
  ),
};

/** For `core`, SUM holds the average itself. So it cannot overflow, and that of equal values is that value. */
class EwmaStates extends TimedStates {
  constructor(
    values: Float64Array,
    outputs: number,
    rows: Table,
    private readonly options: p.Parsed<typeof EWMA>,
  ) {
    super(values, outputs, rows, Timed.SIZE);
  }

  protected override single(at: number, row: number): boolean {
    if (!super.single(at, row)) return false;
    this.state[at + Timed.SUM] = this.state[at + Timed.LAST + Point.VALUE]!;
    this.state[at + Timed.WEIGHT] = 1;
    return true;
  }

  protected combineSums(to: number, a: number, b: number): void {
    const { state, options } = this;
    const periods = options.durationPerPeriod
      ? this.between(a + Timed.LAST, b + Timed.LAST) / options.durationPerPeriod
      : state[b + Timed.COUNT]!;
    const share = shareLeft(options.alpha, periods);
    const earlier = state[a + Timed.SUM]!;
    const later = state[b + Timed.SUM]!;
    const ofEarlier = share * state[a + Timed.WEIGHT]!;
    const ofLater = state[b + Timed.WEIGHT]!;
    const weight = ofEarlier + ofLater;
    state[to + Timed.WEIGHT] = weight;
    if (options.convention === "legacy" || !Number.isFinite(earlier) || !Number.isFinite(later))
      state[to + Timed.SUM] = decayed(earlier, options.alpha, share) + later;
    // Interpolating from the heavier side keeps the digits where the lighter one is an outlier.
    else if (ofEarlier > ofLater) state[to + Timed.SUM] = partWay(earlier, later, ofLater / weight);
    else state[to + Timed.SUM] = partWay(later, earlier, ofEarlier / weight);
  }

  emit(slot: number, output: number): void {
    const at = slot * this.size;
    if (this.state[at + Timed.COUNT] !== 0) this.output[output] = this.state[at + Timed.SUM]!;
  }
}

export const ewma = defineAggregate(
  {
    name: "ewma",
    description:
      "Weighs each value by (1 − alpha) to the power of its age in periods, as `<column>_ewma`. As in Flint, by " +
      "default it is the weighted sum, not the average.",
    parameters: EWMA,
  },
  (args, input) =>
    oneColumnAggregate(
      input,
      args.column,
      "ewma",
      (values, outputs, rows) => new EwmaStates(values.doubles(), outputs, rows, args),
    ),
);
