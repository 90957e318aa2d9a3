import type { Table } from "../columns/table.js";
import * as p from "../plan/parameters.js";
import { ofOneColumn } from "./numeric-input.js";
import { defineSummarizer } from "./summarizer.js";
import { FIRST, LAST, SUM, TimedStates, WEIGHT, weighted } from "./timed-states.js";

class TwapStates extends TimedStates {
  protected combineSums(to: number, a: number, b: number): void {
    const { state } = this;
    state[to + SUM] = state[a + SUM]! + state[b + SUM]! + weighted(this.between(a + LAST, b + FIRST), state[a + LAST]!);
  }

  emit(slot: number, output: number): void {
    const at = slot * this.size;
    if (this.state[at] === 0) return;
    const length = this.between(at + FIRST, at + LAST);
    this.output[output] = length === 0 ? this.state[at + LAST]! : this.state[at + SUM]! / length;
  }
}

export const twap = defineSummarizer("twap", { column: p.columnName }, ({ column }, input) =>
  ofOneColumn(input, column, "twap", (values, outputs, rows) => new TwapStates(values, outputs, rows)),
);

/** What is left of `value` after some periods. An infinite value stays infinite, however the periods are added up. */
function decayed(value: number, alpha: number, periods: number): number {
  const share = periods === 0 ? 1 : Math.exp(periods * Math.log1p(-alpha));
  return Number.isFinite(value) || alpha === 1 ? weighted(share, value) : value;
}

const alpha = p.withDefault(p.numberIn(0, 1), 0.05);

const EWMA = {
  column: p.columnName,
  alpha,
  durationPerPeriod: p.withDefault(
    (value, role) => (/^constant$/i.test(String(value)) ? undefined : Number(p.positiveDuration(value, role))),
    "1d",
  ),
  convention: p.withDefault(p.oneOf("legacy", "core"), "legacy"),
};

class EwmaStates extends TimedStates {
  constructor(
    values: Float64Array,
    outputs: number,
    rows: Table,
    private readonly options: p.Parsed<typeof EWMA>,
  ) {
    super(values, outputs, rows);
  }

  protected override single(at: number, row: number): boolean {
    if (!super.single(at, row)) return false;
    this.state[at + SUM] = this.state[at + LAST]!;
    this.state[at + WEIGHT] = 1;
    return true;
  }

  protected combineSums(to: number, a: number, b: number): void {
    const { state, options } = this;
    const periods = options.durationPerPeriod
      ? this.between(a + LAST, b + LAST) / options.durationPerPeriod
      : state[b]!;
    state[to + SUM] = decayed(state[a + SUM]!, options.alpha, periods) + state[b + SUM]!;
    state[to + WEIGHT] = decayed(state[a + WEIGHT]!, options.alpha, periods) + state[b + WEIGHT]!;
  }

  emit(slot: number, output: number): void {
    const { state } = this;
    const at = slot * this.size;
    if (state[at] !== 0)
      this.output[output] = state[at + SUM]! / (this.options.convention === "core" ? state[at + WEIGHT]! : 1);
  }
}

export const ewma = defineSummarizer("ewma", EWMA, (args, input) =>
  ofOneColumn(input, args.column, "ewma", (values, outputs, rows) => new EwmaStates(values, outputs, rows, args)),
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

/** The sums leave out the step that leads to the first row, which depends on what comes before. */
class SmoothingStates extends TimedStates {
  private readonly period: number;

  constructor(
    values: Float64Array,
    outputs: number,
    rows: Table,
    private readonly options: p.Parsed<typeof SMOOTHING>,
  ) {
    super(values, outputs, rows);
    this.period = Number(options.period);
  }

  /** What a step of some periods, from one value to the next, adds. */
  private step(periods: number, previous: number, current: number): number {
    const logDecay = weighted(periods, Math.log1p(-this.options.alpha));
    if (logDecay === 0) return 0;
    const gain = -Math.expm1(logDecay);
    if (this.options.interpolation !== "linear")
      return gain * (this.options.interpolation === "previous" ? previous : current);
    // The closed form cancels for short steps, where the series is exact enough.
    const ofCurrent = logDecay > -1e-4 ? -logDecay * (1 / 2 + logDecay * (1 / 6 + logDecay / 24)) : 1 + gain / logDecay;
    return weighted(gain - ofCurrent, previous) + ofCurrent * current;
  }

  /** A sum that stood at `before` some periods ahead of a state's first row, carried on to that state's last. */
  private continued(
    before: number,
    periods: number,
    previous: number,
    current: number,
    at: number,
    own: number,
  ): number {
    const atFirst = decayed(before, this.options.alpha, periods) + this.step(periods, previous, current);
    return decayed(atFirst, this.options.alpha, this.between(at + FIRST, at + LAST) / this.period) + own;
  }

  protected combineSums(to: number, a: number, b: number): void {
    const { state } = this;
    const periods = this.between(a + LAST, b + FIRST) / this.period;
    state[to + SUM] = this.continued(state[a + SUM]!, periods, state[a + LAST]!, state[b + FIRST]!, b, state[b + SUM]!);
    state[to + WEIGHT] = this.continued(state[a + WEIGHT]!, periods, 1, 1, b, state[b + WEIGHT]!);
  }

  emit(slot: number, output: number): void {
    const { state, options } = this;
    const at = slot * this.size;
    if (state[at] === 0) return;
    // Flint primes `legacy` from 1970, and so explodes before it. The distance from 1970 does not.
    const priming =
      options.convention === "legacy" ? Math.abs(this.sinceEpoch(at + FIRST)) / this.period : options.primingPeriods;
    const sum = this.continued(0, priming, 0, state[at + FIRST]!, at, state[at + SUM]!);
    this.output[output] =
      options.convention === "core" ? sum / this.continued(0, priming, 0, 1, at, state[at + WEIGHT]!) : sum;
  }
}

export const exponentialSmoothing = defineSummarizer("exponentialSmoothing", SMOOTHING, (args, input) =>
  ofOneColumn(input, args.column, "ema", (values, outputs, rows) => new SmoothingStates(values, outputs, rows, args)),
);

const HALF_LIFE = {
  column: p.columnName,
  halfLife: p.positiveDuration,
  interpolation: p.withDefault(interpolation, "previous"),
  convention: p.withDefault(convention, "legacy"),
};

export const emaHalfLife = defineSummarizer("emaHalfLife", HALF_LIFE, (args, input) => {
  const options = { ...args, alpha: 0.5, primingPeriods: 0, period: args.halfLife };
  return ofOneColumn(
    input,
    args.column,
    "ema",
    (values, outputs, rows) => new SmoothingStates(values, outputs, rows, options),
  );
});
