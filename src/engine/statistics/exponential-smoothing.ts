import { defineAggregate } from "../aggregation/aggregate.js";
import { NUMBERS, oneColumnAggregate } from "../aggregation/numeric-input.js";
import { Point, Timed, TimedStates } from "../aggregation/timed-states.js";
import type { Table } from "../columns/table.js";
import * as p from "../parameters/parameters.js";
import { ALPHA, decayed, shareLeft, weighted } from "./decay.js";
import { doubleAt, type StoredMembers } from "../aggregation/stored-members.js";

const INTERPOLATION = p.required(
  p.oneOf("previous", "current", "linear"),
  "What the series is taken to be between two rows: the earlier value, the later one, or the line between them.",
);

const CONVENTION = p.required(
  p.oneOf("core", "convolution", "legacy"),
  "The average starts at 0. With convolution it is left at that; core divides it by the same average of ones; " +
    "legacy is convolution, started in 1970.",
);

const SMOOTHING = {
  column: NUMBERS,
  alpha: ALPHA,
  primingPeriods: p.withDefault(
    p.numberIn(0, 1e15),
    1,
    "How many periods before the first row the average starts, at 0.",
  ),
  period: p.withDefault(p.positiveDuration, "1d", "The length of one period."),
  interpolation: p.withDefault(INTERPOLATION, "current"),
  convention: p.withDefault(CONVENTION, "core"),
};

/** After what every timed state has: the least and the greatest value. */
const LEAST = Timed.SIZE;
const GREATEST = LEAST + 1;
const SIZE = GREATEST + 1;

/**
 * The moving average for uneven times of Zumbach and Müller, "Operators on inhomogeneous time series" (2001). The sums
 * leave out the step that leads to the first row, which depends on what comes before.
 */
class SmoothingStates extends TimedStates {
  private readonly period: number;

  constructor(
    values: Float64Array,
    outputs: number,
    rows: Table,
    private readonly options: p.Parsed<typeof SMOOTHING>,
  ) {
    super(values, outputs, rows, SIZE);
    this.period = Number(options.period);
  }

  protected override single(at: number, row: number): boolean {
    if (!super.single(at, row)) return false;
    this.state[at + LEAST] = this.state[at + GREATEST] = this.state[at + Timed.LAST + Point.VALUE]!;
    return true;
  }

  /** What a step of some periods, from one value to the next, adds. */
  private step(periods: number, previous: number, current: number): number {
    const logDecay = weighted(periods, Math.log1p(-this.options.alpha));
    if (logDecay === 0) return 0;
    const gain = -Math.expm1(logDecay);
    if (this.options.interpolation !== "linear")
      return gain * (this.options.interpolation === "previous" ? previous : current);
    // For short steps the closed form loses its digits, and three terms of its Taylor series take over.
    const ofCurrent = logDecay > -1e-4 ? -logDecay * (1 / 2 + logDecay * (1 / 6 + logDecay / 24)) : 1 + gain / logDecay;
    return weighted(gain - ofCurrent, previous) + ofCurrent * current;
  }

  /** The share that is left from a state's first row to its last. */
  private shareAcross(at: number): number {
    return shareLeft(this.options.alpha, this.between(at + Timed.FIRST, at + Timed.LAST) / this.period);
  }

  protected combineSums(to: number, a: number, b: number): void {
    const { state } = this;
    const { alpha } = this.options;
    const periods = this.between(a + Timed.LAST, b + Timed.FIRST) / this.period;
    const share = shareLeft(alpha, periods);
    const across = this.shareAcross(b);
    // The sums at b's first row, which are then carried on to its last.
    const sum =
      decayed(state[a + Timed.SUM]!, alpha, share) +
      this.step(periods, state[a + Timed.LAST + Point.VALUE]!, state[b + Timed.FIRST + Point.VALUE]!);
    const weight = share * state[a + Timed.WEIGHT]! + this.step(periods, 1, 1);
    state[to + Timed.SUM] = decayed(sum, alpha, across) + state[b + Timed.SUM]!;
    state[to + Timed.WEIGHT] = across * weight + state[b + Timed.WEIGHT]!;
    state[to + LEAST] = Math.min(state[a + LEAST]!, state[b + LEAST]!);
    state[to + GREATEST] = Math.max(state[a + GREATEST]!, state[b + GREATEST]!);
  }

  emit(slot: number, output: number): void {
    const { state, options } = this;
    const at = slot * this.size;
    if (state[at + Timed.COUNT] === 0) return;
    // Flint primes `legacy` with the periods since 1970. They are negative before it, which blows up, so take their size.
    const priming =
      options.convention === "legacy"
        ? Math.abs(this.sinceEpoch(at + Timed.FIRST)) / this.period
        : options.primingPeriods;
    const across = this.shareAcross(at);
    const primed = this.step(priming, 0, 1);
    const sum =
      decayed(this.step(priming, 0, state[at + Timed.FIRST + Point.VALUE]!), options.alpha, across) +
      state[at + Timed.SUM]!;
    const result = options.convention === "core" ? sum / (across * primed + state[at + Timed.WEIGHT]!) : sum;
    // Once the initial 0 has no weight left, the result is an average. It is clamped, as rounding could take it too far.
    const isAverage = options.convention === "core" || 1 - (1 - primed) * across === 1;
    this.output[output] = isAverage ? Math.min(Math.max(result, state[at + LEAST]!), state[at + GREATEST]!) : result;
  }

  protected override members(): StoredMembers {
    return { ...super.members(), least: doubleAt(LEAST), greatest: doubleAt(GREATEST) };
  }
}

export const exponentialSmoothing = defineAggregate(
  {
    name: "exponentialSmoothing",
    description: "An exponential moving average over uneven times, as `<column>_ema`.",
    parameters: SMOOTHING,
  },
  (args, input) =>
    oneColumnAggregate(
      input,
      args.column,
      "ema",
      (values, outputs, rows) => new SmoothingStates(values.doubles(), outputs, rows, args),
    ),
);

export const emaHalfLife = defineAggregate(
  {
    name: "emaHalfLife",
    description:
      "An exponential moving average with a half-life, as `<column>_ema`. As in Flint, by default it starts at 0 " +
      "and lags a row.",
    parameters: {
      column: NUMBERS,
      halfLife: p.required(p.positiveDuration, "The time in which a value loses half its weight."),
      interpolation: p.withDefault(INTERPOLATION, "previous"),
      convention: p.withDefault(CONVENTION, "legacy"),
    },
  },
  (args, input) => {
    const options = { ...args, alpha: 0.5, primingPeriods: 0, period: args.halfLife };
    return oneColumnAggregate(
      input,
      args.column,
      "ema",
      (values, outputs, rows) => new SmoothingStates(values.doubles(), outputs, rows, options),
    );
  },
);
