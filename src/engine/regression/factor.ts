import { LIMBS } from "../arithmetic/limbs.js";
import type { PivotValues } from "../aggregation/numeric-input.js";
import { Head, MergedStates } from "../aggregation/numeric-states.js";
import { doubleAt, doublesAt, integerAt, listOf, objectOf, type StoredMembers } from "../aggregation/stored-members.js";

/**
 * Adds a row to the R of a QR decomposition, the upper triangle of `size` × `size` at `at`, by Givens rotations. It
 * overwrites the row. See Golub and Van Loan, "Matrix Computations", on updating a QR factorization.
 */
export function rotateIn(triangle: Float64Array, at: number, size: number, row: Float64Array): void {
  for (let i = 0; i < size; i++) {
    const entering = row[i]!;
    if (entering === 0) continue;
    const base = at + i * size;
    const diagonal = triangle[base + i]!;
    const plain = Math.sqrt(diagonal * diagonal + entering * entering);
    // Math.hypot is slow, and needed only where the squares overflow or underflow.
    const length = plain > 1e-150 && plain < 1e150 ? plain : Math.hypot(diagonal, entering);
    const cosine = diagonal / length;
    const sine = entering / length;
    triangle[base + i] = length;
    for (let j = i + 1; j < size; j++) {
      const held = triangle[base + j]!;
      triangle[base + j] = cosine * held + sine * row[j]!;
      row[j] = cosine * row[j]! - sine * held;
    }
  }
}

/**
 * The state of a regression over the columns [1, x…, y]. It never forms X'X, which would square the condition number,
 * and it holds each column less one of its values, the pivot, so that a large offset costs no digits.
 */
export class FactorLayout {
  /** Σ log w, for the likelihood. It follows the count. */
  readonly logWeights = 1;
  readonly pivots = 2;
  /** The unweighted mean of each column, less its pivot, and its sum of squared deviations. */
  readonly means: number;
  readonly squares: number;
  /** R of the weighted columns' QR decomposition, row by row. */
  readonly triangle: number;
  readonly size: number;

  constructor(readonly columns: number) {
    this.means = this.pivots + columns;
    this.squares = this.means + columns;
    this.triangle = this.squares + columns;
    this.size = this.triangle + columns * columns;
  }
}

/** Where a column is of longs or decimals, the limbs of every pivot follow the layout. */
export abstract class FactorStates extends MergedStates {
  protected readonly layout: FactorLayout;
  private readonly row: Float64Array;
  private readonly merged: Float64Array;
  private readonly pivotDeltas: Float64Array;

  /** `values` are the regressors, then y. */
  constructor(
    private readonly values: readonly PivotValues[],
    private readonly weights: Float64Array | undefined,
    outputs: number,
    outputColumns: number,
  ) {
    const layout = new FactorLayout(values.length + 1);
    super(layout.size + (values.some(({ limbs }) => limbs) ? LIMBS * values.length : 0), outputs, outputColumns);
    this.layout = layout;
    this.row = new Float64Array(layout.columns);
    this.merged = new Float64Array(this.size);
    this.pivotDeltas = new Float64Array(layout.columns);
  }

  protected single(at: number, row: number): boolean {
    const { state, values, layout } = this;
    const weight = this.weights ? this.weights[row]! : 1;
    if (Number.isNaN(weight)) return false;
    for (const { doubles } of values) if (Number.isNaN(doubles[row])) return false;
    state[at + Head.COUNT] = 1;
    state[at + layout.logWeights] = Math.log(weight);
    state[at + layout.triangle] = Math.sqrt(weight);
    for (let j = 1; j < layout.columns; j++) {
      const { doubles, limbs } = values[j - 1]!;
      state[at + layout.pivots + j] = doubles[row]!;
      limbs?.copyTo(state, at + this.limbsAt(j), row);
    }
    return true;
  }

  private limbsAt(column: number): number {
    return this.layout.size + LIMBS * (column - 1);
  }

  /** A copy of a state that needs no limbs: each pivot's rounding error is moved into its column. */
  protected withDoublePivots(at: number): Float64Array {
    const { state, merged, layout } = this;
    for (let k = 0; k < layout.size; k++) merged[k] = state[at + k]!;
    this.values.forEach(({ limbs }, index) => {
      const j = index + 1;
      const remainder = limbs?.remainder(state, at + this.limbsAt(j), merged[layout.pivots + j]!) ?? 0;
      merged[layout.means + j]! += remainder;
      merged[layout.triangle + j]! += merged[layout.triangle]! * remainder;
    });
    return merged;
  }

  protected combine(to: number, earlier: number, later: number): void {
    const { state, row, merged, pivotDeltas, size } = this;
    const { columns, logWeights, pivots, means, squares, triangle } = this.layout;
    // The heavier side keeps its pivots: a row of little weight may lie far from all others.
    // The first element of R is √Σw.
    const isLaterHeavier = state[later + triangle]! > state[earlier + triangle]!;
    const a = isLaterHeavier ? later : earlier;
    const b = isLaterHeavier ? earlier : later;
    for (let k = 0; k < size; k++) merged[k] = state[a + k]!;
    merged[Head.COUNT] = state[a + Head.COUNT]! + state[b + Head.COUNT]!;
    merged[logWeights]! += state[b + logWeights]!;
    for (let j = 1; j < columns; j++) {
      const { limbs } = this.values[j - 1]!;
      pivotDeltas[j] = limbs
        ? limbs.difference(state, b + this.limbsAt(j), a + this.limbsAt(j))
        : state[b + pivots + j]! - state[a + pivots + j]!;
    }
    for (let i = 0; i < columns; i++) {
      for (let j = 0; j < columns; j++) row[j] = state[b + triangle + i * columns + j]!;
      // Moving to another pivot adds a multiple of the column of ones, which is zero below its first row.
      if (i === 0) for (let j = 1; j < columns; j++) row[j]! += row[0]! * pivotDeltas[j]!;
      rotateIn(merged, triangle, columns, row);
    }
    // The pairwise update of Chan, Golub and LeVeque, as for a variance.
    for (let j = 1; j < columns; j++) {
      const delta = pivotDeltas[j]! + (state[b + means + j]! - state[a + means + j]!);
      const step = (delta * state[b + Head.COUNT]!) / merged[Head.COUNT];
      merged[means + j]! += step;
      merged[squares + j]! += state[b + squares + j]! + delta * step * state[a + Head.COUNT]!;
    }
    for (let k = 0; k < size; k++) state[to + k] = merged[k]!;
  }

  protected override members(): StoredMembers {
    const { columns, logWeights, pivots, means, squares, triangle } = this.layout;
    const variables = this.values.map(({ limbs }, index) => {
      const j = index + 1;
      return objectOf({
        pivot: doubleAt(pivots + j),
        exactPivot: limbs && integerAt(this.limbsAt(j)),
        mean: doubleAt(means + j),
        squares: doubleAt(squares + j),
      });
    });
    const rowsOfR = Array.from({ length: columns }, (_, i) => doublesAt(triangle + i * columns + i, columns - i));
    return {
      count: doubleAt(Head.COUNT),
      logWeights: doubleAt(logWeights),
      columns: listOf(variables),
      r: listOf(rowsOfR),
    };
  }
}
