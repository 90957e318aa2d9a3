import { partWay } from "../arithmetic/interpolation.js";
import type { Table } from "../columns/table.js";
import * as p from "../parameters/parameters.js";
import { oneColumnAggregate } from "../aggregation/numeric-input.js";
import { defineAggregate } from "../aggregation/aggregate.js";
import { Point, Timed, TimedStates, weighted } from "../aggregation/timed-states.js";

const enum At {
  SUM = 7,
  WEIGHT = 8,
  LEAST = 9,
  GREATEST = 10,
  SIZE = 11,
}

/** The share of a value that is left after some periods. */
function shareLeft(alpha: number, periods: number): number {
  return periods === 0 ? 1 : Math.exp(periods * Math.log1p(-alpha));
}

/** That share of `value`. An infinite value stays infinite, however the periods are added up. */
function decayed(value: number, alpha: number, share: number): number {
  return Number.isFinite(value) || alpha === 1 ? weighted(share, value) : value;
}

const alpha = p.withDefault(p.numberIn(0, 1), 0.05);

const EWMA = {
  column: p.columnName,
  alpha,
  durationPerPeriod: p.withDefault(
    p.parameter("duration", (value, role) =>
      /^constant$/i.test(String(value)) ? undefined : Number(p.positiveDuration.parse(value, role)),
    ),
    "1d",
  ),
  convention: p.withDefault(p.oneOf("legacy", "core"), "legacy"),
};

/** For `core`, SUM is the average itself, which neither overflows nor strays from a flat series. */
class EwmaStates extends TimedStates {
  constructor(
    values: Float64Array,
    outputs: number,
    rows: Table,
    private readonly options: p.Parsed<typeof EWMA>,
  ) {
    super(values, outputs, rows, At.SIZE);
  }

  protected override single(at: number, row: number): boolean {
    if (!super.single(at, row)) return false;
    this.state[at + At.SUM] = this.state[at + Timed.LAST + Point.VALUE]!;
    this.state[at + At.WEIGHT] = 1;
    return true;
  }

  protected combineSums(to: number, a: number, b: number): void {
    const { state, options } = this;
    const periods = options.durationPerPeriod
      ? this.between(a + Timed.LAST, b + Timed.LAST) / options.durationPerPeriod
      : state[b + Timed.COUNT]!;
    const share = shareLeft(options.alpha, periods);
    const earlier = state[a + At.SUM]!;
    const later = state[b + At.SUM]!;
    const ofEarlier = share * state[a + At.WEIGHT]!;
    const ofLater = state[b + At.WEIGHT]!;
    const weight = ofEarlier + ofLater;
    state[to + At.WEIGHT] = weight;
    if (options.convention === "legacy" || !Number.isFinite(earlier) || !Number.isFinite(later))
      state[to + At.SUM] = decayed(earlier, options.alpha, share) + later;
    // Interpolating from the heavier side keeps the digits where the lighter one is an outlier.
    else if (ofEarlier > ofLater) state[to + At.SUM] = partWay(earlier, later, ofLater / weight);
    else state[to + At.SUM] = partWay(later, earlier, ofEarlier / weight);
  }

  emit(slot: number, output: number): void {
    const at = slot * this.size;
    if (this.state[at + Timed.COUNT] !== 0) this.output[output] = this.state[at + At.SUM]!;
  }
}

export const ewma = defineAggregate({ name: "ewma", description: "", parameters: EWMA }, (args, input) =>
  oneColumnAggregate(
    input,
    args.column,
    "ewma",
    (values, outputs, rows) => new EwmaStates(values.doubles(), outputs, rows, args),
  ),
);

const interpolation = p.oneOf("previous", "current", "linear");
const convention = p.oneOf("core", "convolution", "legacy");

const SMOOTHING = {
  column: p.columnName,
  alpha,
  primingPeriods: p.withDefault(p.numberIn(0, 1e15), 1),
  period: p.withDefault(p.positiveDuration, "1d"),
  interpolation: p.withDefault(interpolation, "current"),
  convention: p.withDefault(convention, "core"),
};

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
    super(values, outputs, rows, At.SIZE);
    this.period = Number(options.period);
  }

  protected override single(at: number, row: number): boolean {
    if (!super.single(at, row)) return false;
    this.state[at + At.LEAST] = this.state[at + At.GREATEST] = this.state[at + Timed.LAST + Point.VALUE]!;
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
      decayed(state[a + At.SUM]!, alpha, share) +
      this.step(periods, state[a + Timed.LAST + Point.VALUE]!, state[b + Timed.FIRST + Point.VALUE]!);
    const weight = share * state[a + At.WEIGHT]! + this.step(periods, 1, 1);
    state[to + At.SUM] = decayed(sum, alpha, across) + state[b + At.SUM]!;
    state[to + At.WEIGHT] = across * weight + state[b + At.WEIGHT]!;
    state[to + At.LEAST] = Math.min(state[a + At.LEAST]!, state[b + At.LEAST]!);
    state[to + At.GREATEST] = Math.max(state[a + At.GREATEST]!, state[b + At.GREATEST]!);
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
      state[at + At.SUM]!;
    const result = options.convention === "core" ? sum / (across * primed + state[at + At.WEIGHT]!) : sum;
    // Once the initial 0 has no weight left, the result is an average. It is clamped, as rounding could take it too far.
    const isAverage = options.convention === "core" || 1 - (1 - primed) * across === 1;
    this.output[output] = isAverage
      ? Math.min(Math.max(result, state[at + At.LEAST]!), state[at + At.GREATEST]!)
      : result;
  }
}

export const exponentialSmoothing = defineAggregate(
  { name: "exponentialSmoothing", description: "", parameters: SMOOTHING },
  (args, input) =>
    oneColumnAggregate(
      input,
      args.column,
      "ema",
      (values, outputs, rows) => new SmoothingStates(values.doubles(), outputs, rows, args),
    ),
);

const HALF_LIFE = {
  column: p.columnName,
  halfLife: p.positiveDuration,
  interpolation: p.withDefault(interpolation, "previous"),
  convention: p.withDefault(convention, "legacy"),
};

const EMA_HALF_LIFE_DECLARATION = { name: "emaHalfLife", description: "", parameters: HALF_LIFE };

export const emaHalfLife = defineAggregate(EMA_HALF_LIFE_DECLARATION, (args, input) => {
  const options = { ...args, alpha: 0.5, primingPeriods: 0, period: args.halfLife };
  return oneColumnAggregate(
    input,
    args.column,
    "ema",
    (values, outputs, rows) => new SmoothingStates(values.doubles(), outputs, rows, options),
  );
});
