import { accumulate, DoubleDouble, productError, sumError } from "../arithmetic/double-double.js";
import { copyLimbs, type Limbs, sumOfLimbs } from "../arithmetic/limbs.js";
import { NumericStates } from "../aggregation/numeric-states.js";

// After the count: the sum of the products of the deviations from the pivots; then, for each column, its pivot (the
// first value) and the sum of its deviations. Each sum takes two doubles. The offsets are enums because the
// bundler inlines those.
const enum At {
  PRODUCTS = 1,
  X = 3,
}

const enum InColumn {
  SUM = 3,
  SIZE = 5,
}

/** Arithmetic on whole numbers is exact in doubles below this. */
const EXACT = 2 ** 53;

/**
 * The covariance of two columns of integers or decimals. The sums are whole numbers, exact to 106 bits. As the
 * pivot is one of the values, a variance loses no more of those bits than the count has.
 */
export class ExactCovarianceStates extends NumericStates {
  /** False for a variance, where x's part of a state serves as y's too. */
  private readonly hasY: boolean;
  private readonly yAt: number;
  private readonly unit: DoubleDouble;
  protected readonly gapX = new DoubleDouble();
  private readonly gapY = new DoubleDouble();
  private readonly value = new DoubleDouble();
  protected readonly other = new DoubleDouble();

  constructor(
    private readonly x: Limbs,
    private readonly y: Limbs,
    outputs: number,
    private readonly ddof: number,
  ) {
    super(At.X + (x === y ? 1 : 2) * InColumn.SIZE, outputs);
    this.hasY = x !== y;
    this.yAt = this.size - InColumn.SIZE;
    this.unit = DoubleDouble.powerOfTen(x.scale + y.scale);
  }

  add(slot: number, row: number): void {
    const { state, x, y, yAt, gapX } = this;
    if (Number.isNaN(x.low[row]! + y.low[row]!)) return;
    const at = slot * this.size;
    if (state[at]!++ === 0) {
      x.copyTo(state, at + At.X, row);
      if (this.hasY) y.copyTo(state, at + yAt, row);
      return;
    }
    this.addDeviation(x, row, at + At.X, gapX);
    const gapY = this.hasY ? this.addDeviation(y, row, at + yAt, this.gapY) : gapX;
    const product = gapX.high * gapY.high;
    const lost =
      Math.abs(product) < EXACT
        ? 0
        : productError(gapX.high, gapY.high, product) + (gapX.high * gapY.low + gapX.low * gapY.high);
    accumulate(state, at + At.PRODUCTS, product, lost);
  }

  private addDeviation({ low, upper }: Limbs, row: number, pivot: number, gap: DoubleDouble): DoubleDouble {
    const { state } = this;
    const middle = (upper ? upper[2 * row]! : 0) - state[pivot + 1]!;
    const high = (upper ? upper[2 * row + 1]! : 0) - state[pivot + 2]!;
    sumOfLimbs(low[row]! - state[pivot]!, middle, high, gap);
    accumulate(state, pivot + InColumn.SUM, gap.high, gap.low);
    return gap;
  }

  merge(target: number, earlier: number, later: number): void {
    const { state, size, yAt } = this;
    const to = target * size;
    const a = earlier * size;
    const b = later * size;
    if (state[a] === 0 || state[b] === 0) return this.copy(target, state[a] === 0 ? later : earlier);
    if (!this.mergeSmall(to, a, b)) this.mergeWide(to, a, b);
    state[to] = state[a]! + state[b]!;
    if (to === a) return;
    copyLimbs(state, to + At.X, a + At.X);
    if (this.hasY) copyLimbs(state, to + yAt, a + yAt);
  }

  /** Merges the sums as `mergeWide` does, if plain doubles can do so exactly. */
  private mergeSmall(to: number, a: number, b: number): boolean {
    const { state: s, yAt } = this;
    if (!this.isSmall(a + At.X, b + At.X) || (this.hasY && !this.isSmall(a + yAt, b + yAt))) return false;
    const gapX = s[b + At.X]! - s[a + At.X]!;
    const gapY = s[b + yAt]! - s[a + yAt]!;
    const reachX =
      Math.abs(s[a + At.X + InColumn.SUM]!) + Math.abs(s[b + At.X + InColumn.SUM]!) + s[b]! * Math.abs(gapX);
    const reachY = Math.abs(s[a + yAt + InColumn.SUM]!) + Math.abs(s[b + yAt + InColumn.SUM]!) + s[b]! * Math.abs(gapY);
    if (reachX * (1 + Math.abs(gapY)) + reachY * (1 + Math.abs(gapX)) >= EXACT) return false;
    const movedX = s[b + At.X + InColumn.SUM]! + s[b]! * gapX;
    const sumY = s[a + yAt + InColumn.SUM]! + s[b + yAt + InColumn.SUM]! + s[b]! * gapY;
    this.mergeProducts(to, a, b, gapX * s[b + yAt + InColumn.SUM]! + gapY * movedX, 0);
    s[to + At.X + InColumn.SUM] = s[a + At.X + InColumn.SUM]! + movedX;
    s[to + yAt + InColumn.SUM] = sumY;
    s[to + At.X + InColumn.SUM + 1] = s[to + yAt + InColumn.SUM + 1] = 0;
    return true;
  }

  /** Whether a column's two pivots differ only in their low limbs, and its two sums are plain doubles. */
  protected isSmall(a: number, b: number): boolean {
    const s = this.state;
    return (
      s[a + 1] === s[b + 1] && s[a + 2] === s[b + 2] && s[a + InColumn.SUM + 1] === 0 && s[b + InColumn.SUM + 1] === 0
    );
  }

  /** Moves b's sums to a's pivots: Σ(x + gapX)(y + gapY) = Σxy + gapX·Σy + gapY·Σ(x + gapX). */
  private mergeWide(to: number, a: number, b: number): void {
    const { state, yAt, value, other } = this;
    const gapX = this.gapBetween(a + At.X, b + At.X, this.gapX);
    const gapY = this.hasY ? this.gapBetween(a + yAt, b + yAt, this.gapY) : gapX;
    value.read(state, b + yAt + InColumn.SUM).multiply(gapX.high, gapX.low);
    if (this.hasY) this.mergeDeviations(to + yAt, a + yAt, b + yAt, state[b]!, gapY);
    this.mergeDeviations(to + At.X, a + At.X, b + At.X, state[b]!, gapX).multiply(gapY.high, gapY.low);
    this.mergeProducts(to, a, b, value.add(other.high, other.low).high, value.low);
  }

  protected gapBetween(a: number, b: number, gap: DoubleDouble): DoubleDouble {
    const s = this.state;
    return sumOfLimbs(s[b]! - s[a]!, s[b + 1]! - s[a + 1]!, s[b + 2]! - s[a + 2]!, gap);
  }

  /** Returns the sum of b's deviations from a's pivot. */
  private mergeDeviations(to: number, a: number, b: number, count: number, gap: DoubleDouble): DoubleDouble {
    const { state } = this;
    const moved = this.other.set(count, 0).multiply(gap.high, gap.low);
    moved.add(state[b + InColumn.SUM]!, state[b + InColumn.SUM + 1]!);
    state[to + InColumn.SUM] = state[a + InColumn.SUM]!;
    state[to + InColumn.SUM + 1] = state[a + InColumn.SUM + 1]!;
    accumulate(state, to + InColumn.SUM, moved.high, moved.low);
    return moved;
  }

  private mergeProducts(to: number, a: number, b: number, high: number, low: number): void {
    const { state } = this;
    const ofB = state[b + At.PRODUCTS]!;
    state[to + At.PRODUCTS + 1] = state[a + At.PRODUCTS + 1]! + state[b + At.PRODUCTS + 1]!;
    state[to + At.PRODUCTS] = state[a + At.PRODUCTS]!;
    accumulate(state, to + At.PRODUCTS, ofB, 0);
    accumulate(state, to + At.PRODUCTS, high, low);
  }

  emit(slot: number, output: number): void {
    const comoment = this.comoment(slot * this.size);
    const divisor = this.divisor(slot * this.size);
    const isPlain = comoment.low === 0 && divisor.low === 0;
    this.output[output] = isPlain ? comoment.high / divisor.high : comoment.divide(divisor.high, divisor.low).high;
  }

  /** What the comoment is divided by; NaN for too few rows. */
  protected divisor(at: number): DoubleDouble {
    const { unit, other } = this;
    const count = this.state[at]!;
    other.high = count > this.ddof ? count * (count - this.ddof) * unit.high : NaN;
    other.low = 0;
    if (other.high >= EXACT)
      other
        .set(count, 0)
        .multiply(count - this.ddof, 0)
        .multiply(unit.high, unit.low);
    return other;
  }

  /** n·Σxy − Σx·Σy, which is n times the sum of the products of the deviations from the means. */
  protected comoment(at: number): DoubleDouble {
    const { state: s, value } = this;
    const count = s[at]!;
    const x = at + At.X + InColumn.SUM;
    const y = at + this.yAt + InColumn.SUM;
    const products = count * s[at + At.PRODUCTS]!;
    const sums = s[x]! * s[y]!;
    const lows = count * s[at + At.PRODUCTS + 1]! - (s[x]! * s[y + 1]! + s[x + 1]! * (s[y]! + s[y + 1]!));
    if (lows === 0 && Math.abs(products) + Math.abs(sums) < EXACT) {
      value.high = products - sums;
      value.low = 0;
      return value;
    }
    const lost = productError(count, s[at + At.PRODUCTS]!, products) - productError(s[x]!, s[y]!, sums) + lows;
    return value.set(products - sums, sumError(products, -sums, products - sums) + lost);
  }
}

/** The covariance of a column with itself. */
export class ExactVarianceStates extends ExactCovarianceStates {
  constructor(
    values: Limbs,
    outputs: number,
    ddof: number,
    private readonly root: boolean,
  ) {
    super(values, values, outputs, ddof);
  }

  /** A short cut for the usual case, in which only the squares outgrow a double. */
  override merge(target: number, earlier: number, later: number): void {
    const { state: s, size } = this;
    const to = target * size;
    const a = earlier * size;
    const b = later * size;
    if (s[a] === 0 || s[b] === 0) return this.copy(target, s[a] === 0 ? later : earlier);
    const gap = s[b + At.X]! - s[a + At.X]!;
    const sumA = s[a + At.X + InColumn.SUM]!;
    const sumB = s[b + At.X + InColumn.SUM]!;
    const reach = Math.abs(sumA) + 2 * Math.abs(sumB) + s[b]! * Math.abs(gap);
    if (reach >= EXACT || !this.isSmall(a + At.X, b + At.X)) return super.merge(target, earlier, later);
    const moved = sumB + s[b]! * gap;
    const added = gap * (sumB + moved);
    const both = s[a + At.PRODUCTS]! + s[b + At.PRODUCTS]!;
    const squares = both + added;
    let low = s[a + At.PRODUCTS + 1]! + s[b + At.PRODUCTS + 1]!;
    if (Math.abs(both) + Math.abs(added) >= EXACT) {
      low += sumError(s[a + At.PRODUCTS]!, s[b + At.PRODUCTS]!, both) + sumError(both, added, squares);
      low += productError(gap, sumB + moved, added);
    }
    s[to + At.PRODUCTS] = squares;
    s[to + At.PRODUCTS + 1] = low;
    s[to + At.X + InColumn.SUM] = sumA + moved;
    s[to + At.X + InColumn.SUM + 1] = 0;
    s[to] = s[a]! + s[b]!;
    copyLimbs(s, to + At.X, a + At.X);
  }

  override emit(slot: number, output: number): void {
    if (!this.root) return super.emit(slot, output);
    this.output[output] = this.comoment(slot * this.size).rootOver(this.divisor(slot * this.size));
  }

  countIn(slot: number): number {
    return this.state[slot * this.size]!;
  }

  /** With d = n·gap − Σx, the score's square is d²(n − 1) ÷ (n · comoment). */
  standardScore(single: number, sample: number): number {
    const { state, size, gapX: above, other } = this;
    const from = sample * size + At.X;
    const to = single * size + At.X;
    const count = state[sample * size]!;
    const below = this.comoment(sample * size);
    const reach = count * (state[to]! - state[from]!);
    const distance = reach - state[from + InColumn.SUM]!;
    const square = distance * distance * (count - 1);
    if (Math.abs(reach) + square + below.high * count < EXACT && this.isSmall(from, to)) {
      above.high = square;
      above.low = 0;
      below.high *= count;
      return Math.sign(distance) * above.rootOver(below);
    }
    other.read(state, from + InColumn.SUM);
    this.gapBetween(from, to, above).multiply(count, 0).add(-other.high, -other.low);
    const sign = Math.sign(above.high);
    above.multiply(above.high, above.low).multiply(count - 1, 0);
    return sign * above.rootOver(below.multiply(count, 0));
  }
}
