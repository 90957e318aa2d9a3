import { hasRootsBeyond, stepUp, toPartials } from "./polynomials.js";

/** Coefficients are listed in this order: p autoregressive, q of the moving average, and their seasonal P and Q. */
export interface ArmaOrders {
  readonly p: number;
  readonly q: number;
  readonly P: number;
  readonly Q: number;
}

/** The filters subtract from the stationary variance until about 1 is left, so a greater one would leave only rounding. */
const MOST_VARIANCE = 1e12;

export function coefficientCount({ p, q, P, Q }: ArmaOrders): number {
  return p + q + P + Q;
}

export function stateSize({ p, q, P, Q }: ArmaOrders, period: number): number {
  return Math.max(p + P * period, q + Q * period + 1);
}

/** Whether the roots of all four polynomials, as polynomials in one step's lag, have moduli over these. */
export function hasArmaRootsBeyond(
  coefficients: Float64Array,
  { p, q, P, Q }: ArmaOrders,
  period: number,
  [autoregressive, movingAverage]: readonly [number, number],
): boolean {
  const part = (from: number, count: number, sign: number): Float64Array =>
    coefficients.slice(from, from + count).map((coefficient) => sign * coefficient);
  return (
    hasRootsBeyond(part(0, p, 1), autoregressive) &&
    hasRootsBeyond(part(p, q, -1), movingAverage) &&
    hasRootsBeyond(part(p + q, P, 1), autoregressive ** period) &&
    hasRootsBeyond(part(p + q + P, Q, -1), movingAverage ** period)
  );
}

/**
 * A stationary process with innovations of variance 1, in the state-space form of Harvey, "Forecasting, structural time
 * series models and the Kalman filter" (1989): state[i] ← phi[i]·state[0] + state[i + 1] + theta[i]·innovation.
 */
export class Arma {
  readonly size: number;
  readonly phi: Float64Array;
  /** It begins with 1. */
  readonly theta: Float64Array;
  /** Of each element of the state with the first, which is the value. A 0 follows. */
  readonly covariances: Float64Array;
  private readonly partials: Float64Array;
  private readonly ofAutoregression: Float64Array;
  private readonly autocovariances: Float64Array;

  constructor(
    readonly orders: ArmaOrders,
    private readonly period: number,
  ) {
    const size = (this.size = stateSize(orders, period));
    const vector = (): Float64Array => new Float64Array(size);
    [this.phi, this.theta, this.partials, this.autocovariances] = [vector(), vector(), vector(), vector()];
    this.covariances = new Float64Array(size + 1);
    this.ofAutoregression = new Float64Array(2 * size);
  }

  /** False if they are not stationary, or too nearly not. It allocates nothing. */
  set(coefficients: Float64Array): boolean {
    const { phi, theta, period } = this;
    const { p, q, P, Q } = this.orders;
    phi.fill(0);
    theta.fill(0);
    for (let season = 0; season <= P; season++) {
      const outer = season === 0 ? 1 : -coefficients[p + q + season - 1]!;
      if (season > 0) phi[season * period - 1]! -= outer;
      for (let lag = 0; lag < p; lag++) phi[season * period + lag]! += outer * coefficients[lag]!;
    }
    for (let season = 0; season <= Q; season++) {
      const outer = season === 0 ? 1 : coefficients[p + q + P + season - 1]!;
      theta[season * period]! += outer;
      for (let lag = 0; lag < q; lag++) theta[season * period + lag + 1]! += outer * coefficients[p + lag]!;
    }
    if (!this.solveAutoregression(p + P * period)) return false;
    this.findCovariances(q + Q * period);
    return true;
  }

  /** The autocovariances of the autoregressive part alone, from its partial autocorrelations. */
  private solveAutoregression(order: number): boolean {
    const { partials, ofAutoregression } = this;
    partials.set(this.phi);
    if (!toPartials(partials, order)) return false;
    let variance = 1;
    for (let lag = 0; lag < order; lag++) variance /= 1 - partials[lag]! ** 2;
    if (variance > MOST_VARIANCE) return false;
    ofAutoregression[0] = variance;
    for (let lag = 1; lag < ofAutoregression.length; lag++) {
      if (lag <= order) stepUp(partials, lag - 1);
      let sum = 0;
      for (let back = Math.min(lag, order); back > 0; back--)
        sum += partials[back - 1]! * ofAutoregression[lag - back]!;
      ofAutoregression[lag] = sum;
    }
    return true;
  }

  private findCovariances(order: number): void {
    const { size, phi, theta, ofAutoregression, autocovariances, covariances } = this;
    autocovariances.fill(0);
    for (let shift = 0; shift <= order; shift++) {
      let weight = 0;
      for (let at = shift; at <= order; at++) weight += theta[at]! * theta[at - shift]!;
      if (weight === 0) continue;
      if (shift === 0) weight /= 2;
      for (let lag = 0; lag < size; lag++)
        autocovariances[lag]! += weight * (ofAutoregression[lag + shift]! + ofAutoregression[Math.abs(lag - shift)]!);
    }
    for (let lag = 0; lag < size; lag++) {
      let sum = autocovariances[lag]!;
      for (let back = 1; back <= lag; back++) sum -= phi[back - 1]! * autocovariances[lag - back]!;
      covariances[lag] = sum;
    }
  }
}
