import { copyLimbs, LIMBS, type Limbs } from "../arithmetic/limbs.js";
import type { PivotValues } from "../aggregation/numeric-input.js";
import { degreeList, ScaledStates } from "../aggregation/scaled-states.js";
import { doubleAt, integerAt, objectOf, type StoredMembers } from "../aggregation/stored-members.js";

/**
 * Deviations dx and dy are taken from a centre, the mean by absolute weight. Unlike the weighted mean, it exists even
 * where weights of both signs cancel.
 */
const enum At {
  COUNT = 0,
  /** Σ|w|. */
  ABSOLUTE = 1,
  /** Σw. */
  WEIGHT = 2,
  /** Σ wᵢ·wⱼ over i ≠ j. That is (Σw)² − Σw², without the cancellation. */
  PAIRS = 3,
  /** The values of the heaviest row. A row of little weight would be a poor pivot: it may lie far from all others. */
  PIVOT_X = 4,
  PIVOT_Y = 5,
  /** The centre, less the pivot. */
  CENTRE_X = 6,
  CENTRE_Y = 7,
  /** Σw·dx and Σw·dy. They are 0, but for rounding, unless the weights have both signs. */
  SUM_X = 8,
  SUM_Y = 9,
  /** Σw·dx², Σw·dy² and Σw·dx·dy. */
  XX = 10,
  YY = 11,
  XY = 12,
  /** Σw². */
  SQUARES = 13,
  /** The largest |w|. */
  HEAVIEST = 14,
  /** One for each `Input`. After them come the limbs of the pivots, for longs and decimals. */
  EXPONENTS = 15,
}

const enum Input {
  X = 0,
  Y = 1,
  WEIGHT = 2,
}

const DEGREES = [
  degreeList(At.EXPONENTS, [At.PIVOT_X, At.CENTRE_X, At.SUM_X, At.XY], [At.XX]),
  degreeList(At.EXPONENTS, [At.PIVOT_Y, At.CENTRE_Y, At.SUM_Y, At.XY], [At.YY]),
  degreeList(
    At.EXPONENTS,
    [At.ABSOLUTE, At.WEIGHT, At.HEAVIEST, At.SUM_X, At.SUM_Y, At.XX, At.YY, At.XY],
    [At.PAIRS, At.SQUARES],
  ),
];

/** What the statistics of two weighted columns are made from. The weights may be scaled, so use only their ratios. */
interface Comoments {
  count: number;
  weight: number;
  squaredWeights: number;
  /** weight − squaredWeights ÷ weight, and exactly 0 for one row. */
  freedom: number;
  meanX: number;
  /** The weighted sums of products of deviations from the weighted means. */
  xx: number;
  yy: number;
  xy: number;
  /** The above are of x ÷ 2^exponentX and y ÷ 2^exponentY. */
  exponentX: number;
  exponentY: number;
}

export type Statistic = (moments: Readonly<Comoments>) => number;

/** Rows of weight 0 are skipped. Without weights, each row has 1. */
export class ComomentStates extends ScaledStates {
  /** Reused for every result. V8 lays a field out by its first value, so those for fractions do not start as 0. */
  private readonly moments: Comoments = {
    count: 0,
    weight: NaN,
    squaredWeights: NaN,
    freedom: NaN,
    meanX: NaN,
    xx: NaN,
    yy: NaN,
    xy: NaN,
    exponentX: 0,
    exponentY: 0,
  };
  private readonly x: Float64Array;
  private readonly y: Float64Array;
  private readonly limbsX: Limbs | undefined;
  private readonly limbsY: Limbs | undefined;
  /** Where a state has the limbs of each pivot. */
  private readonly limbsAtX: number;
  private readonly limbsAtY: number;

  constructor(
    x: PivotValues,
    y: PivotValues,
    private readonly weights: Float64Array | undefined,
    outputs: number,
    private readonly statistics: readonly Statistic[],
  ) {
    super(DEGREES, (x.limbs ? LIMBS : 0) + (y.limbs ? LIMBS : 0), outputs, statistics.length);
    this.x = x.doubles;
    this.y = y.doubles;
    this.limbsX = x.limbs;
    this.limbsY = y.limbs;
    this.limbsAtX = At.EXPONENTS + DEGREES.length;
    this.limbsAtY = this.size - LIMBS;
  }

  protected single(at: number, row: number): boolean {
    const x = this.x[row]!;
    const y = this.y[row]!;
    const given = this.weights ? this.weights[row]! : 1;
    if (Number.isNaN(x) || Number.isNaN(y) || !given) return false;
    const { state } = this;
    const weight = this.scaleInput(at, Input.WEIGHT, given);
    state[at + At.COUNT] = 1;
    state[at + At.ABSOLUTE] = state[at + At.HEAVIEST] = Math.abs(weight);
    state[at + At.WEIGHT] = weight;
    state[at + At.SQUARES] = weight * weight;
    state[at + At.PIVOT_X] = this.scaleInput(at, Input.X, x);
    state[at + At.PIVOT_Y] = this.scaleInput(at, Input.Y, y);
    this.limbsX?.copyTo(state, at + this.limbsAtX, row);
    this.limbsY?.copyTo(state, at + this.limbsAtY, row);
    // NaN for an infinite value.
    state[at + At.SUM_X] = state[at + At.CENTRE_X] = x - x;
    state[at + At.SUM_Y] = state[at + At.CENTRE_Y] = y - y;
    return true;
  }

  /**
   * The pairwise update of Chan, Golub and LeVeque (1983), with weights. Moving one side's deviations by share·δ, to the
   * joint centre, adds share·(δx·Σw·dy + δy·Σw·dx) + share²·δx·δy·Σw to its Σw·dx·dy.
   */
  protected combine(to: number, earlier: number, later: number): void {
    const { state: s, limbsX, limbsY, limbsAtX, limbsAtY } = this;
    // The side with the heaviest row is `a`, and keeps its pivots.
    const isLaterHeavier = s[later + At.HEAVIEST]! > s[earlier + At.HEAVIEST]!;
    const a = isLaterHeavier ? later : earlier;
    const b = isLaterHeavier ? earlier : later;
    const absolute = s[a + At.ABSOLUTE]! + s[b + At.ABSOLUTE]!;
    const pivotsX = limbsX ? limbsX.difference(s, b + limbsAtX, a + limbsAtX) : s[b + At.PIVOT_X]! - s[a + At.PIVOT_X]!;
    const pivotsY = limbsY ? limbsY.difference(s, b + limbsAtY, a + limbsAtY) : s[b + At.PIVOT_Y]! - s[a + At.PIVOT_Y]!;
    const deltaX = pivotsX + (s[b + At.CENTRE_X]! - s[a + At.CENTRE_X]!);
    const deltaY = pivotsY + (s[b + At.CENTRE_Y]! - s[a + At.CENTRE_Y]!);
    // Each side's centre lies this share of δ from the joint one.
    const shareA = -s[b + At.ABSOLUTE]! / absolute;
    const shareB = s[a + At.ABSOLUTE]! / absolute;
    const weightByShare2 = s[a + At.WEIGHT]! * shareA * shareA + s[b + At.WEIGHT]! * shareB * shareB;
    const weightByShare = s[a + At.WEIGHT]! * shareA + s[b + At.WEIGHT]! * shareB;
    const sumXByShare = s[a + At.SUM_X]! * shareA + s[b + At.SUM_X]! * shareB;
    const sumYByShare = s[a + At.SUM_Y]! * shareA + s[b + At.SUM_Y]! * shareB;
    s[to + At.XX] = s[a + At.XX]! + s[b + At.XX]! + 2 * deltaX * sumXByShare + deltaX * deltaX * weightByShare2;
    s[to + At.YY] = s[a + At.YY]! + s[b + At.YY]! + 2 * deltaY * sumYByShare + deltaY * deltaY * weightByShare2;
    s[to + At.XY] =
      s[a + At.XY]! + s[b + At.XY]! + deltaX * sumYByShare + deltaY * sumXByShare + deltaX * deltaY * weightByShare2;
    s[to + At.SUM_X] = s[a + At.SUM_X]! + s[b + At.SUM_X]! + deltaX * weightByShare;
    s[to + At.SUM_Y] = s[a + At.SUM_Y]! + s[b + At.SUM_Y]! + deltaY * weightByShare;
    s[to + At.CENTRE_X] = s[a + At.CENTRE_X]! - deltaX * shareA;
    s[to + At.CENTRE_Y] = s[a + At.CENTRE_Y]! - deltaY * shareA;
    s[to + At.PIVOT_X] = s[a + At.PIVOT_X]!;
    s[to + At.PIVOT_Y] = s[a + At.PIVOT_Y]!;
    if (limbsX && to !== a) copyLimbs(s, to + limbsAtX, a + limbsAtX);
    if (limbsY && to !== a) copyLimbs(s, to + limbsAtY, a + limbsAtY);
    s[to + At.HEAVIEST] = s[a + At.HEAVIEST]!;
    s[to + At.PAIRS] = s[a + At.PAIRS]! + s[b + At.PAIRS]! + 2 * s[a + At.WEIGHT]! * s[b + At.WEIGHT]!;
    s[to + At.SQUARES] = s[a + At.SQUARES]! + s[b + At.SQUARES]!;
    s[to + At.WEIGHT] = s[a + At.WEIGHT]! + s[b + At.WEIGHT]!;
    s[to + At.ABSOLUTE] = absolute;
    s[to + At.COUNT] = s[a + At.COUNT]! + s[b + At.COUNT]!;
  }

  emit(slot: number, output: number): void {
    const { state: s, moments, statistics } = this;
    const at = slot * this.size;
    // Weights that cancel have no mean.
    const weight = s[at + At.WEIGHT]! || NaN;
    const sumX = s[at + At.SUM_X]!;
    const sumY = s[at + At.SUM_Y]!;
    moments.count = s[at + At.COUNT]!;
    moments.weight = weight;
    moments.squaredWeights = s[at + At.SQUARES]!;
    moments.freedom = s[at + At.PAIRS]! / weight;
    moments.meanX = s[at + At.PIVOT_X]! + (s[at + At.CENTRE_X]! + sumX / weight);
    moments.xx = s[at + At.XX]! - (sumX * sumX) / weight;
    moments.yy = s[at + At.YY]! - (sumY * sumY) / weight;
    moments.xy = s[at + At.XY]! - (sumX * sumY) / weight;
    if (this.isScaled) {
      moments.exponentX = s[at + At.EXPONENTS + Input.X]!;
      moments.exponentY = s[at + At.EXPONENTS + Input.Y]!;
    }
    for (let k = 0; k < statistics.length; k++) this.output[k * this.outputs + output] = statistics[k]!(moments);
  }

  protected override members(): StoredMembers {
    return {
      count: doubleAt(At.COUNT),
      weights: objectOf({
        sum: doubleAt(At.WEIGHT),
        absolute: doubleAt(At.ABSOLUTE),
        squares: doubleAt(At.SQUARES),
        pairs: doubleAt(At.PAIRS),
        greatest: doubleAt(At.HEAVIEST),
        exponent: doubleAt(At.EXPONENTS + Input.WEIGHT),
      }),
      x: objectOf({
        pivot: doubleAt(At.PIVOT_X),
        exactPivot: this.limbsX && integerAt(this.limbsAtX),
        mean: doubleAt(At.CENTRE_X),
        sum: doubleAt(At.SUM_X),
        squares: doubleAt(At.XX),
        exponent: doubleAt(At.EXPONENTS + Input.X),
      }),
      y: objectOf({
        pivot: doubleAt(At.PIVOT_Y),
        exactPivot: this.limbsY && integerAt(this.limbsAtY),
        mean: doubleAt(At.CENTRE_Y),
        sum: doubleAt(At.SUM_Y),
        squares: doubleAt(At.YY),
        exponent: doubleAt(At.EXPONENTS + Input.Y),
      }),
      products: doubleAt(At.XY),
    };
  }
}
