import type { Arma } from "./arma.js";

/** Turns columns into their standardized innovations under a process. It allocates nothing after it is made. */
export interface Whitener {
  /** Also writes each innovation's variance. */
  whiten(columns: readonly Float64Array[], results: readonly Float64Array[], variances: Float64Array): void;
}

/** Once a step changes the state's covariance by less than this, the gain is final. */
const SETTLED = 1e-15;

/**
 * The Kalman filter of a stationary series with no value missing. Each step changes the state's covariance by a matrix
 * of rank 1, so it takes a time in proportion to the state's size, and not to its square: Morf, Sidhu and Kailath, "Some
 * new algorithms for recursive estimation in constant, linear, discrete-time systems" (1974).
 */
export class ArmaFilter implements Whitener {
  /** The gain, times the innovation's variance. */
  private readonly gain: Float64Array;
  /** The covariance changes by a multiple of this times its transpose. Like each state, it ends with a 0. */
  private readonly change: Float64Array;
  private readonly states: Float64Array[];

  constructor(
    private readonly arma: Arma,
    columns: number,
  ) {
    this.gain = new Float64Array(arma.size);
    this.change = new Float64Array(arma.size + 1);
    this.states = Array.from({ length: columns }, () => new Float64Array(arma.size + 1));
  }

  whiten(columns: readonly Float64Array[], results: readonly Float64Array[], variances: Float64Array): void {
    const { gain, change, states } = this;
    const { size, phi, covariances } = this.arma;
    let variance = covariances[0]!;
    let multiple = -1 / variance;
    for (let i = 0; i < size; i++) change[i] = gain[i] = phi[i]! * variance + covariances[i + 1]!;
    for (const state of states) state.fill(0);

    let isSettled = false;
    let precision = 1 / variance;
    let weight = Math.sqrt(precision);
    for (let at = 0; at < variances.length; at++) {
      variances[at] = variance;
      for (let column = 0; column < states.length; column++) {
        const state = states[column]!;
        const predicted = state[0]!;
        const innovation = columns[column]![at]! - predicted;
        results[column]![at] = innovation * weight;
        const surprise = innovation * precision;
        for (let i = 0; i < size; i++) state[i] = state[i + 1]! + phi[i]! * predicted + gain[i]! * surprise;
      }
      if (isSettled) continue;

      const first = change[0]!;
      const ofGain = first * precision;
      const ofChange = first * multiple;
      let squares = 0;
      for (let i = 0; i < size; i++) {
        const advanced = change[i + 1]! + phi[i]! * first;
        const next = advanced - gain[i]! * ofGain;
        change[i] = next;
        gain[i]! += advanced * ofChange;
        squares += next * next;
      }
      multiple *= variance;
      variance += first * ofChange;
      precision = 1 / variance;
      weight = Math.sqrt(precision);
      multiple *= precision;
      isSettled = -multiple * squares < SETTLED;
    }
  }
}
