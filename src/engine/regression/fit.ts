import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { Head } from "../aggregation/numeric-states.js";
import { type FactorLayout, rotateIn } from "./factor.js";

/** A column counts as a combination of the earlier ones if they explain all but this share of its length. */
const DEPENDENT = 1e-11;

/** The length of the vector values[from], values[from + step] … up to `last`, also where its square is no double. */
function norm(values: Float64Array, from: number, last: number, step: number): number {
  let squares = 0;
  for (let at = from; at <= last; at += step) squares += values[at]! ** 2;
  if (squares > 1e-290 && squares < Infinity) return Math.sqrt(squares);
  let length = 0;
  for (let at = from; at <= last; at += step) length = Math.hypot(length, values[at]!);
  return length;
}

/** Least squares on some of a state's columns. Its arrays are reused from one state to the next. */
export class Fit {
  /** R of the fitted columns and y. With an intercept, it is of the columns less their pivots. */
  readonly triangle: Float64Array;
  /** Its inverse, without y's row and column, moved back from the pivots: (X'WX)^-1 is this times its transpose. */
  readonly inverse: Float64Array;
  readonly coefficients: Float64Array;
  readonly pivots: Float64Array;
  /** The number of coefficients. */
  readonly k: number;
  count = 0;
  logLikelihood = 0;
  private residualLength = 0;
  /** Around the weighted mean if there is an intercept, else around 0. */
  private totalLength = 0;
  /** For each fitted column and y, its number in the state. */
  private readonly sources: readonly number[];
  private readonly row: Float64Array;

  /** `regressors` are numbered from 1. */
  constructor(
    private readonly layout: FactorLayout,
    regressors: readonly number[],
    private readonly hasIntercept: boolean,
  ) {
    this.sources = [...(hasIntercept ? [0] : []), ...regressors, layout.columns - 1];
    const size = this.sources.length;
    this.k = size - 1;
    this.triangle = new Float64Array(size * size);
    this.inverse = new Float64Array(size * size);
    this.coefficients = new Float64Array(this.k);
    this.pivots = new Float64Array(size);
    this.row = new Float64Array(size);
  }

  /** False where the state has no unique solution. */
  solve(state: Float64Array, at: number): boolean {
    const { k, triangle } = this;
    const count = state[at + Head.COUNT]!;
    this.count = count;
    if (k === 0 || count < k || !this.factorize(state, at)) return false;
    this.invertTriangle();
    this.backSubstitute();
    if (this.hasIntercept) this.undoPivots();
    this.totalLength = this.columnLength(k);
    // What is left of a perfect fit is rounding, which would differ with the order of merges.
    const residual = triangle[k * (k + 1) + k]!;
    this.residualLength = residual > 16 * Number.EPSILON * this.totalLength ? residual : 0;
    // −n/2 · (log(2π · RSS / n) + 1) + Σ log w / 2, without squaring the residual.
    this.logLikelihood =
      (-count / 2) * (2 * Math.log(this.residualLength * Math.sqrt((2 * Math.PI) / count)) + 1) +
      state[at + this.layout.logWeights]! / 2;
    return true;
  }

  private invertTriangle(): void {
    const { k, triangle, inverse } = this;
    const size = k + 1;
    for (let j = 0; j < k; j++) {
      for (let i = j; i >= 0; i--) {
        let rest = i === j ? 1 : 0;
        for (let m = i + 1; m <= j; m++) rest -= triangle[i * size + m]! * inverse[m * size + j]!;
        inverse[i * size + j] = rest / triangle[i * size + i]!;
      }
    }
  }

  /** Solves R·β = Q'y, whose right side is the triangle's last column. */
  private backSubstitute(): void {
    const { k, triangle, coefficients } = this;
    const size = k + 1;
    for (let i = k - 1; i >= 0; i--) {
      let rest = triangle[i * size + k]!;
      for (let m = i + 1; m < k; m++) rest -= triangle[i * size + m]! * coefficients[m]!;
      coefficients[i] = rest / triangle[i * size + i]!;
    }
  }

  /** Subtracting the pivots left the slopes alone, and changed only the intercept and its row of the inverse. */
  private undoPivots(): void {
    const { k, inverse, coefficients, pivots } = this;
    const size = k + 1;
    coefficients[0]! += pivots[k]!;
    for (let i = 1; i < k; i++) {
      coefficients[0]! -= pivots[i]! * coefficients[i]!;
      for (let j = i; j < k; j++) inverse[j]! -= pivots[i]! * inverse[i * size + j]!;
    }
  }

  get residualSquares(): number {
    return this.residualLength ** 2;
  }

  get errorVariance(): number {
    return this.count > this.k ? this.residualSquares / (this.count - this.k) : NaN;
  }

  get rSquared(): number {
    return 1 - (this.residualLength / this.totalLength) ** 2;
  }

  standardError(i: number): number {
    const { k, count } = this;
    const error = count > k ? this.residualLength / Math.sqrt(count - k) : NaN;
    return norm(this.inverse, i * (k + 1) + i, i * (k + 1) + k - 1, 1) * error;
  }

  /** R of the fitted columns as they were given: X'WX is its transpose times itself. */
  factor(): Matrix {
    const { k, triangle, pivots } = this;
    const factor = new Matrix(k, k);
    for (let i = 0; i < k; i++) {
      for (let j = i; j < k; j++)
        factor.set(i, j, triangle[i * (k + 1) + j]! + (this.hasIntercept && i === 0 ? triangle[0]! * pivots[j]! : 0));
    }
    return factor;
  }

  /** The eigenvalues of X'WX, ascending. */
  eigenvalues(): number[] {
    const options = { computeLeftSingularVectors: false, computeRightSingularVectors: false };
    return new SingularValueDecomposition(this.factor(), options).diagonal.map((value) => value ** 2).reverse();
  }

  /** The largest eigenvalue over the smallest. The commonest sizes need no decomposition. */
  condition(): number {
    const { k, triangle, pivots } = this;
    if (k > 2) {
      const values = this.eigenvalues();
      return values[k - 1]! / values[0]!;
    }
    if (k === 1) return 1;
    // The factor is [[a, b], [0, c]], within a triangle of 3 × 3. Its two singular values multiply to a·c.
    const a = triangle[0]!;
    const b = triangle[1]! + (this.hasIntercept ? a * pivots[1]! : 0);
    const c = triangle[4]!;
    const largest = (Math.sqrt((a + c) ** 2 + b * b) + Math.sqrt((a - c) ** 2 + b * b)) / 2;
    return ((largest * largest) / (a * c)) ** 2;
  }

  /** Makes R of the fitted columns from that of all the state's. False where it is singular or not finite. */
  private factorize(state: Float64Array, at: number): boolean {
    const { layout, sources, triangle, pivots, row, k } = this;
    const size = k + 1;
    triangle.fill(0);
    for (let j = 0; j < size; j++) pivots[j] = state[at + layout.pivots + sources[j]!]!;
    for (let i = 0; i < layout.columns; i++) {
      const from = at + layout.triangle + i * layout.columns;
      for (let j = 0; j < size; j++)
        row[j] = state[from + sources[j]!]! + (i === 0 && !this.hasIntercept ? state[from]! * pivots[j]! : 0);
      rotateIn(triangle, 0, size, row);
    }
    for (let j = 0; j < size; j++) {
      const length = this.columnLength(j);
      if (!Number.isFinite(length + pivots[j]!) || (j < k && !(triangle[j * size + j]! > DEPENDENT * length)))
        return false;
    }
    return true;
  }

  /** A column's length, leaving out what the intercept explains. */
  private columnLength(column: number): number {
    const size = this.k + 1;
    const firstRow = this.hasIntercept && column > 0 ? 1 : 0;
    return norm(this.triangle, firstRow * size + column, column * size + column, size);
  }
}
