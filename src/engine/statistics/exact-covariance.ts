import { accumulate, DoubleDouble, Half, productError, sumError } from "../arithmetic/double-double.js";
import { copyLimbs, Limb, type Limbs, sumOfLimbs } from "../arithmetic/limbs.js";
import { NumericStates } from "../aggregation/numeric-states.js";
import {
  doubleAt,
  integerAt,
  objectOf,
  pairAt,
  type StoredMember,
  type StoredMembers,
} from "../aggregation/stored-members.js";

export const enum At {
  COUNT = 0,
  /** Σ dx·dy as a double-double, where dx and dy are the deviations from the pivots. */
  PRODUCTS = 1,
  PRODUCTS_LOW = 2,
  /** An `InColumn` for x. That for y follows, unless y is x. */
  X = 3,
}

/** One column's part of a state. It starts with the three limbs of the pivot, which is the column's first value. */
export const enum InColumn {
  /** Σ dx as a double-double. */
  SUM = 3,
  SUM_LOW = 4,
  SIZE = 5,
}

/** Arithmetic on whole numbers is exact in doubles below this. */
export const EXACT = 2 ** 53;

/**
 * The covariance of two columns of integers or decimals. It is the textbook formula on shifted data, as in Chan,
 * Golub and LeVeque (1983). The sums are whole numbers, exact to 106 bits. As the pivot is one of the values, the
 * final subtraction cancels no more bits of a variance than the count has.
 */
export class ExactCovarianceStates extends NumericStates {
  /** False for a variance, where x's part of a state serves as y's too. */
  private readonly hasY: boolean;
  private readonly yAt: number;
  private readonly unit: DoubleDouble;
  // Scratch space, so that no method allocates.
  protected readonly deltaX = new DoubleDouble();
  private readonly deltaY = new DoubleDouble();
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
    const { state, x, y, yAt, deltaX } = this;
    if (Number.isNaN(x.low[row]! + y.low[row]!)) return;
    const at = slot * this.size;
    state[at + At.COUNT]! += 1;
    if (state[at + At.COUNT] === 1) {
      x.copyTo(state, at + At.X, row);
      if (this.hasY) y.copyTo(state, at + yAt, row);
      return;
    }
    this.addDeviation(x, row, at + At.X, deltaX);
    const deltaY = this.hasY ? this.addDeviation(y, row, at + yAt, this.deltaY) : deltaX;
    const product = deltaX.high * deltaY.high;
    const lost =
      Math.abs(product) < EXACT
        ? 0
        : productError(deltaX.high, deltaY.high, product) + (deltaX.high * deltaY.low + deltaX.low * deltaY.high);
    accumulate(state, at + At.PRODUCTS, product, lost);
  }

  /** Adds a row's deviation from the pivot to its column's sum, and returns it in `delta`. */
  private addDeviation({ low, upper }: Limbs, row: number, pivot: number, delta: DoubleDouble): DoubleDouble {
    const { state } = this;
    const middle = (upper ? upper[2 * row]! : 0) - state[pivot + Limb.MIDDLE]!;
    const high = (upper ? upper[2 * row + 1]! : 0) - state[pivot + Limb.HIGH]!;
    sumOfLimbs(low[row]! - state[pivot + Limb.LOW]!, middle, high, delta);
    accumulate(state, pivot + InColumn.SUM, delta.high, delta.low);
    return delta;
  }

  merge(target: number, earlier: number, later: number): void {
    const { state, size, yAt } = this;
    const to = target * size;
    const a = earlier * size;
    const b = later * size;
    if (state[a + At.COUNT] === 0 || state[b + At.COUNT] === 0)
      return this.copy(target, state[a + At.COUNT] === 0 ? later : earlier);
    if (!this.mergeSmall(to, a, b)) this.mergeWide(to, a, b);
    state[to + At.COUNT] = state[a + At.COUNT]! + state[b + At.COUNT]!;
    if (to === a) return;
    copyLimbs(state, to + At.X, a + At.X);
    if (this.hasY) copyLimbs(state, to + yAt, a + yAt);
  }

  /** Merges the sums as `mergeWide` does, if plain doubles can do so exactly. */
  private mergeSmall(to: number, a: number, b: number): boolean {
    const { state: s, yAt } = this;
    if (!this.isSmall(a + At.X, b + At.X) || (this.hasY && !this.isSmall(a + yAt, b + yAt))) return false;
    const countB = s[b + At.COUNT]!;
    const deltaX = s[b + At.X + Limb.LOW]! - s[a + At.X + Limb.LOW]!;
    const deltaY = s[b + yAt + Limb.LOW]! - s[a + yAt + Limb.LOW]!;
    const sumXA = s[a + At.X + InColumn.SUM]!;
    const sumXB = s[b + At.X + InColumn.SUM]!;
    const sumYA = s[a + yAt + InColumn.SUM]!;
    const sumYB = s[b + yAt + InColumn.SUM]!;
    // Bounds on the size of every sum and product below.
    const boundX = Math.abs(sumXA) + Math.abs(sumXB) + countB * Math.abs(deltaX);
    const boundY = Math.abs(sumYA) + Math.abs(sumYB) + countB * Math.abs(deltaY);
    if (boundX * (1 + Math.abs(deltaY)) + boundY * (1 + Math.abs(deltaX)) >= EXACT) return false;
    const movedX = sumXB + countB * deltaX;
    this.mergeProducts(to, a, b, deltaX * sumYB + deltaY * movedX, 0);
    s[to + At.X + InColumn.SUM] = sumXA + movedX;
    s[to + yAt + InColumn.SUM] = sumYA + sumYB + countB * deltaY;
    s[to + At.X + InColumn.SUM_LOW] = s[to + yAt + InColumn.SUM_LOW] = 0;
    return true;
  }

  /** Whether a column's two pivots differ only in their low limbs, and its two sums are plain doubles. */
  protected isSmall(a: number, b: number): boolean {
    const s = this.state;
    return (
      s[a + Limb.MIDDLE] === s[b + Limb.MIDDLE] &&
      s[a + Limb.HIGH] === s[b + Limb.HIGH] &&
      s[a + InColumn.SUM_LOW] === 0 &&
      s[b + InColumn.SUM_LOW] === 0
    );
  }

  /** Moves b's sums to a's pivots: Σ(x + deltaX)(y + deltaY) = Σxy + deltaX·Σy + deltaY·Σ(x + deltaX). */
  private mergeWide(to: number, a: number, b: number): void {
    const { state, yAt, value } = this;
    const deltaX = this.pivotDelta(a + At.X, b + At.X, this.deltaX);
    const deltaY = this.hasY ? this.pivotDelta(a + yAt, b + yAt, this.deltaY) : deltaX;
    value.read(state, b + yAt + InColumn.SUM).multiply(deltaX.high, deltaX.low);
    if (this.hasY) this.mergeDeviations(to + yAt, a + yAt, b + yAt, state[b + At.COUNT]!, deltaY);
    const movedX = this.mergeDeviations(to + At.X, a + At.X, b + At.X, state[b + At.COUNT]!, deltaX);
    movedX.multiply(deltaY.high, deltaY.low);
    value.add(movedX.high, movedX.low);
    this.mergeProducts(to, a, b, value.high, value.low);
  }

  /** The pivot at `b` less that at `a`. */
  protected pivotDelta(a: number, b: number, delta: DoubleDouble): DoubleDouble {
    const s = this.state;
    return sumOfLimbs(
      s[b + Limb.LOW]! - s[a + Limb.LOW]!,
      s[b + Limb.MIDDLE]! - s[a + Limb.MIDDLE]!,
      s[b + Limb.HIGH]! - s[a + Limb.HIGH]!,
      delta,
    );
  }

  /** Returns the sum of b's deviations from a's pivot. */
  private mergeDeviations(to: number, a: number, b: number, count: number, delta: DoubleDouble): DoubleDouble {
    const { state } = this;
    const moved = this.other.set(count, 0).multiply(delta.high, delta.low);
    moved.add(state[b + InColumn.SUM]!, state[b + InColumn.SUM_LOW]!);
    state[to + InColumn.SUM] = state[a + InColumn.SUM]!;
    state[to + InColumn.SUM_LOW] = state[a + InColumn.SUM_LOW]!;
    accumulate(state, to + InColumn.SUM, moved.high, moved.low);
    return moved;
  }

  /** Adds both sides' sums of products, and high + low. */
  private mergeProducts(to: number, a: number, b: number, high: number, low: number): void {
    const { state } = this;
    const ofB = state[b + At.PRODUCTS]!;
    state[to + At.PRODUCTS_LOW] = state[a + At.PRODUCTS_LOW]! + state[b + At.PRODUCTS_LOW]!;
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
    const count = this.state[at + At.COUNT]!;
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
    const count = s[at + At.COUNT]!;
    const x = at + At.X + InColumn.SUM;
    const y = at + this.yAt + InColumn.SUM;
    const products = count * s[at + At.PRODUCTS]!;
    const sums = s[x + Half.HIGH]! * s[y + Half.HIGH]!;
    const lows =
      count * s[at + At.PRODUCTS_LOW]! -
      (s[x + Half.HIGH]! * s[y + Half.LOW]! + s[x + Half.LOW]! * (s[y + Half.HIGH]! + s[y + Half.LOW]!));
    if (lows === 0 && Math.abs(products) + Math.abs(sums) < EXACT) {
      value.high = products - sums;
      value.low = 0;
      return value;
    }
    const lost =
      productError(count, s[at + At.PRODUCTS]!, products) -
      productError(s[x + Half.HIGH]!, s[y + Half.HIGH]!, sums) +
      lows;
    return value.set(products - sums, sumError(products, -sums, products - sums) + lost);
  }

  protected override members(): StoredMembers {
    const column = (at: number): StoredMember => objectOf({ pivot: integerAt(at), sum: pairAt(at + InColumn.SUM) });
    return {
      count: doubleAt(At.COUNT),
      x: column(At.X),
      y: this.hasY ? column(this.yAt) : undefined,
      products: pairAt(At.PRODUCTS),
    };
  }
}
