import { copyLimbs, LIMBS, type Limbs } from "../arithmetic/limbs.js";
import type { PivotValues } from "../aggregation/numeric-input.js";
import { ScaledStates } from "../aggregation/scaled-states.js";

// The sums are of weighted deviations from a centre: a pivot plus the mean by absolute weight. That mean exists even
// where weights of both signs cancel. The pivot is the heaviest row: one of little weight may lie far from all
// that counts.
const [ABSOLUTE, WEIGHT, PAIRS, PIVOT_X, PIVOT_Y, CENTRE_X, CENTRE_Y, SUM_X, SUM_Y, XX, YY, XY, SQUARES, HEAVIEST] = [
  1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14,
];

/** A state's degrees in one input, from the doubles that go with its first power and with its square. */
function degrees(linear: readonly number[], squared: readonly number[]): number[] {
  return Array.from({ length: HEAVIEST + 1 }, (_, k) => (squared.includes(k) ? 2 : Number(linear.includes(k))));
}

const [OF_X, OF_Y, OF_WEIGHT] = [0, 1, 2];
const DEGREES = [
  degrees([PIVOT_X, CENTRE_X, SUM_X, XY], [XX]),
  degrees([PIVOT_Y, CENTRE_Y, SUM_Y, XY], [YY]),
  degrees([ABSOLUTE, WEIGHT, HEAVIEST, SUM_X, SUM_Y, XX, YY, XY], [PAIRS, SQUARES]),
];

/** What the statistics of two weighted columns are made from. The weights are in a unit of their own. */
export interface Comoments {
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
  private readonly moments: Comoments = {
    count: 0,
    weight: 0.5,
    squaredWeights: 0.5,
    freedom: 0.5,
    meanX: 0.5,
    xx: 0.5,
    yy: 0.5,
    xy: 0.5,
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
    this.limbsAtX = this.exponents + DEGREES.length;
    this.limbsAtY = this.size - LIMBS;
  }

  protected single(at: number, row: number): boolean {
    const x = this.x[row]!;
    const y = this.y[row]!;
    const given = this.weights ? this.weights[row]! : 1;
    if (Number.isNaN(x) || Number.isNaN(y) || !given) return false;
    const { state } = this;
    const weight = this.held(at, OF_WEIGHT, given);
    state[at] = 1;
    state[at + ABSOLUTE] = state[at + HEAVIEST] = Math.abs(weight);
    state[at + WEIGHT] = weight;
    state[at + SQUARES] = weight * weight;
    state[at + PIVOT_X] = this.held(at, OF_X, x);
    state[at + PIVOT_Y] = this.held(at, OF_Y, y);
    this.limbsX?.copyTo(state, at + this.limbsAtX, row);
    this.limbsY?.copyTo(state, at + this.limbsAtY, row);
    // NaN for an infinite value.
    state[at + SUM_X] = state[at + CENTRE_X] = x - x;
    state[at + SUM_Y] = state[at + CENTRE_Y] = y - y;
    return true;
  }

  protected combine(to: number, earlier: number, later: number): void {
    const { state: s, limbsX, limbsY, limbsAtX, limbsAtY } = this;
    const a = s[later + HEAVIEST]! > s[earlier + HEAVIEST]! ? later : earlier;
    const b = earlier + later - a;
    const absolute = s[a + ABSOLUTE]! + s[b + ABSOLUTE]!;
    const pivotsX = limbsX ? limbsX.difference(s, b + limbsAtX, a + limbsAtX) : s[b + PIVOT_X]! - s[a + PIVOT_X]!;
    const pivotsY = limbsY ? limbsY.difference(s, b + limbsAtY, a + limbsAtY) : s[b + PIVOT_Y]! - s[a + PIVOT_Y]!;
    const gapX = pivotsX + (s[b + CENTRE_X]! - s[a + CENTRE_X]!);
    const gapY = pivotsY + (s[b + CENTRE_Y]! - s[a + CENTRE_Y]!);
    // Each side's centre lies this share of the gap from the joint one.
    const ofA = -s[b + ABSOLUTE]! / absolute;
    const ofB = s[a + ABSOLUTE]! / absolute;
    const spread = s[a + WEIGHT]! * ofA * ofA + s[b + WEIGHT]! * ofB * ofB;
    const drift = s[a + WEIGHT]! * ofA + s[b + WEIGHT]! * ofB;
    const leanX = s[a + SUM_X]! * ofA + s[b + SUM_X]! * ofB;
    const leanY = s[a + SUM_Y]! * ofA + s[b + SUM_Y]! * ofB;
    s[to + XX] = s[a + XX]! + s[b + XX]! + 2 * gapX * leanX + gapX * gapX * spread;
    s[to + YY] = s[a + YY]! + s[b + YY]! + 2 * gapY * leanY + gapY * gapY * spread;
    s[to + XY] = s[a + XY]! + s[b + XY]! + gapX * leanY + gapY * leanX + gapX * gapY * spread;
    s[to + SUM_X] = s[a + SUM_X]! + s[b + SUM_X]! + gapX * drift;
    s[to + SUM_Y] = s[a + SUM_Y]! + s[b + SUM_Y]! + gapY * drift;
    s[to + CENTRE_X] = s[a + CENTRE_X]! - gapX * ofA;
    s[to + CENTRE_Y] = s[a + CENTRE_Y]! - gapY * ofA;
    s[to + PIVOT_X] = s[a + PIVOT_X]!;
    s[to + PIVOT_Y] = s[a + PIVOT_Y]!;
    if (limbsX && to !== a) copyLimbs(s, to + limbsAtX, a + limbsAtX);
    if (limbsY && to !== a) copyLimbs(s, to + limbsAtY, a + limbsAtY);
    s[to + HEAVIEST] = s[a + HEAVIEST]!;
    s[to + PAIRS] = s[a + PAIRS]! + s[b + PAIRS]! + 2 * s[a + WEIGHT]! * s[b + WEIGHT]!;
    s[to + SQUARES] = s[a + SQUARES]! + s[b + SQUARES]!;
    s[to + WEIGHT] = s[a + WEIGHT]! + s[b + WEIGHT]!;
    s[to + ABSOLUTE] = absolute;
    s[to] = s[a]! + s[b]!;
  }

  emit(slot: number, output: number): void {
    const { state: s, moments, statistics } = this;
    const at = slot * this.size;
    // Weights that cancel have no mean.
    const weight = s[at + WEIGHT]! || NaN;
    const sumX = s[at + SUM_X]!;
    const sumY = s[at + SUM_Y]!;
    moments.count = s[at]!;
    moments.weight = weight;
    moments.squaredWeights = s[at + SQUARES]!;
    moments.freedom = s[at + PAIRS]! / weight;
    moments.meanX = s[at + PIVOT_X]! + (s[at + CENTRE_X]! + sumX / weight);
    moments.xx = s[at + XX]! - (sumX * sumX) / weight;
    moments.yy = s[at + YY]! - (sumY * sumY) / weight;
    moments.xy = s[at + XY]! - (sumX * sumY) / weight;
    if (this.isScaled) {
      moments.exponentX = s[at + this.exponents + OF_X]!;
      moments.exponentY = s[at + this.exponents + OF_Y]!;
    }
    for (let k = 0; k < statistics.length; k++) this.output[k * this.outputs + output] = statistics[k]!(moments);
  }
}
