import { exponentOf, scaled } from "../arithmetic/exponents.js";
import type { Column } from "../columns/column.js";
import { Head, MergedStates } from "./numeric-states.js";

/** Among values between 2^-150 and 2^150, even a deviation's fourth power is an ordinary double. */
const SAFE_EXPONENT = 150;
const LEAST = 2 ** -SAFE_EXPONENT;
const MOST = 2 ** SAFE_EXPONENT;
/** Exponents are multiples of this, so that values of like size share one. */
const STEP = 50;

/** Whether a value is scaleInput as it is. */
export function needsNoScale(value: number): boolean {
  const size = Math.abs(value);
  return size < MOST && (size > LEAST || size === 0);
}

/** One input's degrees in a state of `size` doubles, from the offsets that grow with it and with its square. */
export function degreeList(size: number, linear: readonly number[], squared: readonly number[]): number[] {
  const degrees = new Array<number>(size).fill(0);
  for (const offset of linear) degrees[offset] = 1;
  for (const offset of squared) degrees[offset] = 2;
  return degrees;
}

/**
 * States that hold powers of their inputs, such as squares, which overflow and underflow long before the statistic
 * does. So a state has an exponent for each input column, and describes that column's values ÷ 2^exponent. The
 * exponent suits the largest value, and is 0 unless that is extreme.
 */
export abstract class ScaledStates extends MergedStates {
  /** False while every exponent is 0. */
  protected isScaled = false;
  /** Where a state's exponents start. */
  protected readonly exponents: number;

  /**
   * `degrees[input][k]` says how the k-th double of a state grows with that input: 1 for a mean, 2 for a sum of squares,
   * 0 for a count. A state is those doubles, then the exponents, then `unscaled` more doubles.
   */
  constructor(
    private readonly degrees: readonly (readonly number[])[],
    unscaled: number,
    outputs: number,
    columns = 1,
  ) {
    super(degrees[0]!.length + degrees.length + unscaled, outputs, columns);
    this.exponents = degrees[0]!.length;
  }

  /** For `single`: sets the state's exponent for an input, and returns the value to hold. */
  protected scaleInput(at: number, input: number, value: number): number {
    if (needsNoScale(value) || !Number.isFinite(value)) return value;
    const exponent = Math.ceil((exponentOf(value) - SAFE_EXPONENT) / STEP) * STEP;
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
    if (state[earlier * size + Head.COUNT] === 0) this.copy(target, later);
    else if (state[later * size + Head.COUNT] === 0) this.copy(target, earlier);
    else if (this.isScaled) this.combineScaled(target * size, earlier * size, later * size);
    else this.combine(target * size, earlier * size, later * size);
  }

  private combineScaled(to: number, a: number, b: number): void {
    const { state, size, exponents, degrees } = this;
    const differ = degrees.some((_, input) => state[a + exponents + input] !== state[b + exponents + input]);
    if (!differ) return this.combineAligned(to, a, b);
    // Aligning loses digits, so the operands are put back: a later window may hold one without the other.
    const [savedA, savedB] = [state.slice(a, a + size), state.slice(b, b + size)];
    for (let input = 0; input < degrees.length; input++) this.align(input, a, b);
    this.combineAligned(to, a, b);
    if (a !== to) state.set(savedA, a);
    if (b !== to) state.set(savedB, b);
  }

  private combineAligned(to: number, a: number, b: number): void {
    const { state, exponents, degrees } = this;
    this.combine(to, a, b);
    for (let k = exponents; k < exponents + degrees.length; k++) state[to + k] = state[a + k]!;
  }

  /** Brings two states to the larger of their exponents for an input. That of a state of only zeros does not count. */
  private align(input: number, a: number, b: number): void {
    const { state } = this;
    const degrees = this.degrees[input]!;
    const exponent = this.exponents + input;
    const nonZero = [a, b].filter((at) => degrees.some((degree, k) => degree > 0 && state[at + k] !== 0));
    const joint = nonZero.length === 0 ? 0 : Math.max(...nonZero.map((at) => state[at + exponent]!));
    for (const at of [a, b]) {
      const shift = state[at + exponent]! - joint;
      for (let k = 0; k < degrees.length; k++) state[at + k] = scaled(state[at + k]!, degrees[k]! * shift);
      state[at + exponent] = joint;
    }
  }
}
