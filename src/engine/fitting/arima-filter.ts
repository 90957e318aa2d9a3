import { reportProgress } from "../warnings.js";
import type { Whitener } from "./arma-filter.js";
import type { Arma } from "./arma.js";
import { dot } from "./samples.js";

/** A prediction's diffuse variance is a ratio of small integers, or else rounding. */
const LEAST_DIFFUSE = 1e-6;

/**
 * The Kalman filter of an integrated series, which may have missing values. Its state is the ARMA's and then the earlier
 * values that the differences take. Those start diffuse, and exactly so: Durbin and Koopman, "Time series analysis by
 * state space methods" (2012), section 5.2. It allocates nothing after it is made.
 */
export class ArimaFilter implements Whitener {
  private readonly size: number;
  /** The value is this times the state. */
  private readonly loadings: Float64Array;
  private readonly states: Float64Array[];
  /** The rows of the state's covariance, and of its diffuse part. */
  private readonly covariance: Float64Array[];
  private readonly diffuse: Float64Array[];
  /** Each of those times the loadings. */
  private readonly gain: Float64Array;
  private readonly diffuseGain: Float64Array;
  /** How many more values it takes to end the diffuse part. */
  private unknown = 0;

  /** `differences` are the coefficients of their polynomial. */
  constructor(
    private readonly arma: Arma,
    differences: Float64Array,
    columns: number,
  ) {
    const size = (this.size = arma.size + differences.length);
    const vector = (): Float64Array => new Float64Array(size);
    const vectors = (length: number): Float64Array[] => Array.from({ length }, vector);
    [this.loadings, this.gain, this.diffuseGain] = [vector(), vector(), vector()];
    [this.states, this.covariance, this.diffuse] = [vectors(columns), vectors(size), vectors(size)];
    this.loadings[0] = 1;
    this.loadings.set(differences, arma.size);
  }

  /** The last column decides which steps are missing. Those, and the diffuse ones, are left out. */
  whiten(columns: readonly Float64Array[], results: readonly Float64Array[], variances: Float64Array): void {
    const values = columns.at(-1)!;
    this.reset();
    for (let at = 0, kept = 0; at < values.length; at++) {
      const variance = this.variance();
      if (variance !== Infinity && !Number.isNaN(values[at])) {
        for (let column = 0; column < columns.length; column++)
          results[column]![kept] = (columns[column]![at]! - this.prediction(column)) / Math.sqrt(variance);
        variances[kept++] = variance;
      }
      this.take(columns, at, variance);
    }
  }

  /** For each step of one column and so many after it, the prediction and its variance; NaN where that is infinite. */
  predict(values: Float64Array, ahead: number): { predictions: Float64Array; variances: Float64Array } {
    const [predictions, variances] = [new Float64Array(values.length + ahead), new Float64Array(values.length + ahead)];
    const columns = [values];
    this.reset();
    for (let at = 0; at < predictions.length; at++) {
      const variance = this.variance();
      predictions[at] = variance === Infinity ? NaN : this.prediction(0);
      variances[at] = variance === Infinity ? NaN : variance;
      this.take(columns, at, variance);
    }
    return { predictions, variances };
  }

  /** The stationary covariance is its own successor, which gives each element from the one before on its diagonal. */
  private reset(): void {
    const { covariance, diffuse } = this;
    const { size, phi, theta, covariances } = this.arma;
    for (const state of this.states) state.fill(0);
    for (let row = 0; row < this.size; row++) {
      covariance[row]!.fill(0);
      diffuse[row]!.fill(0)[row] = row < size ? 0 : 1;
    }
    for (let i = size - 1; i >= 0; i--) {
      for (let j = size - 1; j >= i; j--) {
        const later = j + 1 < size ? covariance[i + 1]![j + 1]! : 0;
        const viaValue = phi[i]! * (phi[j]! * covariances[0]! + covariances[j + 1]!) + phi[j]! * covariances[i + 1]!;
        covariance[i]![j] = covariance[j]![i] = later + viaValue + theta[i]! * theta[j]!;
      }
    }
    this.unknown = this.size - size;
  }

  private prediction(column: number): number {
    return dot(this.loadings, this.states[column]!);
  }

  /** Of the next prediction. It sets the gains. */
  private variance(): number {
    const { size, loadings, gain, diffuseGain } = this;
    for (let row = 0; row < size; row++) gain[row] = dot(loadings, this.covariance[row]!);
    if (this.unknown === 0) return dot(loadings, gain);
    for (let row = 0; row < size; row++) diffuseGain[row] = dot(loadings, this.diffuse[row]!);
    return dot(loadings, diffuseGain) > LEAST_DIFFUSE ? Infinity : dot(loadings, gain);
  }

  /** Learns from one step, if it has a value, and moves on to the next. */
  private take(columns: readonly Float64Array[], at: number, variance: number): void {
    const { size, states, covariance, loadings } = this;
    const values = columns[columns.length - 1]!;
    reportProgress();
    if (at < values.length && !Number.isNaN(values[at])) {
      const gain = variance === Infinity ? this.diffuseGain : this.gain;
      const precision = 1 / dot(loadings, gain);
      for (let column = 0; column < states.length; column++)
        addMultiple(states[column]!, gain, (columns[column]![at]! - this.prediction(column)) * precision);
      if (variance === Infinity) this.narrowDiffuse(precision);
      else for (let row = 0; row < size; row++) addMultiple(covariance[row]!, gain, -gain[row]! * precision);
    }
    for (const state of states) this.advance(state);
    if (this.unknown > 0) this.advanceMatrix(this.diffuse);
    this.advanceMatrix(covariance);
    const { theta } = this.arma;
    for (let row = 0; row < theta.length; row++)
      if (theta[row] !== 0) addMultiple(covariance[row]!, theta, theta[row]!);
  }

  private narrowDiffuse(precision: number): void {
    const { size, covariance, diffuse, gain, diffuseGain } = this;
    const finite = dot(this.loadings, gain);
    for (let row = 0; row < size; row++) {
      const share = diffuseGain[row]! * precision;
      addMultiple(covariance[row]!, diffuseGain, (share * finite - gain[row]!) * precision);
      addMultiple(covariance[row]!, gain, -share);
      addMultiple(diffuse[row]!, diffuseGain, -share);
    }
    this.unknown--;
  }

  /** Multiplies by the transition matrix. */
  private advance(vector: Float64Array): void {
    const { size, phi } = this.arma;
    const first = vector[0]!;
    if (this.size > size) {
      const value = dot(this.loadings, vector);
      for (let i = this.size - 1; i > size; i--) vector[i] = vector[i - 1]!;
      vector[size] = value;
    }
    for (let i = 0; i < size - 1; i++) vector[i] = phi[i]! * first + vector[i + 1]!;
    vector[size - 1] = phi[size - 1]! * first;
  }

  /** Multiplies a symmetric matrix by it from both sides. */
  private advanceMatrix(rows: readonly Float64Array[]): void {
    for (const row of rows) this.advance(row);
    for (let i = 1; i < rows.length; i++) {
      const row = rows[i]!;
      for (let j = 0; j < i; j++) {
        const swapped = row[j]!;
        row[j] = rows[j]![i]!;
        rows[j]![i] = swapped;
      }
    }
    for (const row of rows) this.advance(row);
    // No value corrects the asymmetry that rounding leaves, and unit roots would make it grow without bound.
    for (let i = 1; i < rows.length; i++) {
      const row = rows[i]!;
      for (let j = 0; j < i; j++) row[j] = rows[j]![i] = (row[j]! + rows[j]![i]!) / 2;
    }
  }
}

function addMultiple(target: Float64Array, vector: Float64Array, multiple: number): void {
  for (let at = 0; at < vector.length; at++) target[at]! += multiple * vector[at]!;
}
