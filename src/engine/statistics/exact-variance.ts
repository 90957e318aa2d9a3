import { productError, sumError } from "../arithmetic/double-double.js";
import { copyLimbs, Limb, type Limbs } from "../arithmetic/limbs.js";
import { At, EXACT, ExactCovarianceStates, InColumn } from "./exact-covariance.js";

/** The variance of integers or decimals, as the covariance of a column with itself. */
export class ExactVarianceStates extends ExactCovarianceStates {
  constructor(
    values: Limbs,
    outputs: number,
    ddof: number,
    private readonly isStddev: boolean,
  ) {
    super(values, values, outputs, ddof);
  }

  /** A short cut for the usual case, in which only the squares outgrow a double: Σ(x + δ)² = Σx² + δ·(Σx + Σ(x + δ)). */
  override merge(target: number, earlier: number, later: number): void {
    const { state: s, size } = this;
    const to = target * size;
    const a = earlier * size;
    const b = later * size;
    if (s[a + At.COUNT] === 0 || s[b + At.COUNT] === 0)
      return this.copy(target, s[a + At.COUNT] === 0 ? later : earlier);
    const delta = s[b + At.X + Limb.LOW]! - s[a + At.X + Limb.LOW]!;
    const sumA = s[a + At.X + InColumn.SUM]!;
    const sumB = s[b + At.X + InColumn.SUM]!;
    const bound = Math.abs(sumA) + 2 * Math.abs(sumB) + s[b + At.COUNT]! * Math.abs(delta);
    if (bound >= EXACT || !this.isSmall(a + At.X, b + At.X)) return super.merge(target, earlier, later);
    const moved = sumB + s[b + At.COUNT]! * delta;
    const added = delta * (sumB + moved);
    const both = s[a + At.PRODUCTS]! + s[b + At.PRODUCTS]!;
    const squares = both + added;
    let low = s[a + At.PRODUCTS_LOW]! + s[b + At.PRODUCTS_LOW]!;
    if (Math.abs(both) + Math.abs(added) >= EXACT) {
      low += sumError(s[a + At.PRODUCTS]!, s[b + At.PRODUCTS]!, both) + sumError(both, added, squares);
      low += productError(delta, sumB + moved, added);
    }
    s[to + At.PRODUCTS] = squares;
    s[to + At.PRODUCTS_LOW] = low;
    s[to + At.X + InColumn.SUM] = sumA + moved;
    s[to + At.X + InColumn.SUM_LOW] = 0;
    s[to + At.COUNT] = s[a + At.COUNT]! + s[b + At.COUNT]!;
    copyLimbs(s, to + At.X, a + At.X);
  }

  override emit(slot: number, output: number): void {
    if (!this.isStddev) return super.emit(slot, output);
    this.output[output] = this.comoment(slot * this.size).rootOver(this.divisor(slot * this.size));
  }

  countIn(slot: number): number {
    return this.state[slot * this.size + At.COUNT]!;
  }

  /** With d = n·delta − Σx, the score's square is d²(n − 1) ÷ (n · comoment). */
  standardScore(single: number, sample: number): number {
    const { state, size, deltaX: numerator, other } = this;
    const from = sample * size + At.X;
    const to = single * size + At.X;
    const count = state[sample * size + At.COUNT]!;
    const denominator = this.comoment(sample * size);
    const scaledDelta = count * (state[to + Limb.LOW]! - state[from + Limb.LOW]!);
    const distance = scaledDelta - state[from + InColumn.SUM]!;
    const square = distance * distance * (count - 1);
    if (Math.abs(scaledDelta) + square + denominator.high * count < EXACT && this.isSmall(from, to)) {
      numerator.high = square;
      numerator.low = 0;
      denominator.high *= count;
      return Math.sign(distance) * numerator.rootOver(denominator);
    }
    other.read(state, from + InColumn.SUM);
    this.pivotDelta(from, to, numerator).multiply(count, 0).add(-other.high, -other.low);
    const sign = Math.sign(numerator.high);
    numerator.multiply(numerator.high, numerator.low).multiply(count - 1, 0);
    return sign * numerator.rootOver(denominator.multiply(count, 0));
  }
}
