import { exponentOf, scaled } from "../arithmetic/exponents.js";
import type { Column } from "../columns/column.js";
import { MergedStates } from "./numeric-states.js";

/** Among values within this power of two, either way, even a deviation's fourth power is an ordinary double. */
const REACH = 150;
const [LEAST, MOST] = [2 ** -REACH, 2 ** REACH];
/** Exponents are multiples of this, so that values of like size share one. */
const STEP = 50;

/** Whether a value is held as it is. */
export function needsNoScale(value: number): boolean {
  const size = Math.abs(value);
  return size < MOST && (size > LEAST || size === 0);
}

/**
 * States that hold powers of their inputs, such as squares, which overflow and underflow long before the statistic
 * does. Each has an exponent for each input, and is the state of that input's values ÷ 2^exponent. It follows the
 * largest of them, and is 0 for all but extreme ones.
 */
export abstract class ScaledStates extends MergedStates {
  /** False while every exponent is 0. */
  protected isScaled = false;
  /** Where a state's exponents start. */
  protected readonly exponents: number;

  /**
   * `degrees` has, for each input, the power of it that each double of a state is in. The exponents follow those
   * doubles, and then `further` ones, which are never scaled.
   */
  constructor(
    private readonly degrees: readonly (readonly number[])[],
    further: number,
    outputs: number,
    columns = 1,
  ) {
    super(degrees[0]!.length + degrees.length + further, outputs, columns);
    this.exponents = degrees[0]!.length;
  }

  /** For `single`: sets the state's exponent for an input, and returns the value to hold. */
  protected held(at: number, input: number, value: number): number {
    if (needsNoScale(value) || !Number.isFinite(value)) return value;
    const exponent = Math.ceil((exponentOf(value) - REACH) / STEP) * STEP;
    this.isScaled = true;
    this.state[at + this.exponents + input] = exponent;
    return scaled(value, -exponent);
  }

  override load(slot: number, saved: Column, row: number): void {
    super.load(slot, saved, row);
    const at = slot * this.size + this.exponents;
    for (let input = 0; input < this.degrees.length; input++) this.isScaled ||= this.state[at + input] !== 0;
  }

  override merge(target: number, earlier: number, later: number): void {
    const { state, size } = this;
    if (state[earlier * size] === 0) this.copy(target, later);
    else if (state[later * size] === 0) this.copy(target, earlier);
    else if (this.isScaled) this.combineScaled(target * size, earlier * size, later * size);
    else this.combine(target * size, earlier * size, later * size);
  }

  private combineScaled(to: number, a: number, b: number): void {
    const { state, size, exponents, degrees } = this;
    const differ = degrees.some((_, input) => state[a + exponents + input] !== state[b + exponents + input]);
    // The two are scaled only for this merge: a window that comes later may hold one without the other.
    const kept = differ ? [a, b].filter((at) => at !== to).map((at) => [at, state.slice(at, at + size)] as const) : [];
    if (differ) degrees.forEach((_, input) => this.align(input, a, b));
    this.combine(to, a, b);
    for (let k = exponents; k < exponents + degrees.length; k++) state[to + k] = state[a + k]!;
    for (const [at, doubles] of kept) state.set(doubles, at);
  }

  /** Brings two states to the larger of their exponents for an input. Nothing but zeros has no size, and so no say. */
  private align(input: number, a: number, b: number): void {
    const { state } = this;
    const degrees = this.degrees[input]!;
    const exponent = this.exponents + input;
    const sized = [a, b].filter((at) => degrees.some((degree, k) => degree > 0 && state[at + k] !== 0));
    const joint = sized.length === 0 ? 0 : Math.max(...sized.map((at) => state[at + exponent]!));
    for (const at of [a, b]) {
      degrees.forEach(
        (degree, k) => (state[at + k] = scaled(state[at + k]!, degree * (state[at + exponent]! - joint))),
      );
      state[at + exponent] = joint;
    }
  }
}
