import { dot } from "./samples.js";

/** A column is collinear where the earlier ones leave less than this share of its sum of squares. */
const COLLINEAR = 1e-20;

/**
 * A regression of one series, by modified Gram-Schmidt: Björck, "Solving linear least squares problems by Gram-Schmidt
 * orthogonalization" (1967). It can be solved again and again, and allocates nothing for that.
 */
export class LeastSquares {
  /** For each regressor, its sum of squares once the earlier ones are taken out. */
  private readonly squares: Float64Array;
  /** At `column * size + earlier`: how much of that earlier regressor the column held. The target is the last column. */
  private readonly multiples: Float64Array;

  constructor(private readonly size: number) {
    this.squares = new Float64Array(size);
    this.multiples = new Float64Array((size + 1) * size);
  }

  /**
   * `columns` are the regressors and then the target. All are overwritten, the target with its residuals. Gives how many
   * regressors were used: it stops at the first that is collinear.
   */
  solve(columns: readonly Float64Array[]): number {
    const { size, squares, multiples } = this;
    for (let index = 0; index < size; index++) {
      const regressor = columns[index]!;
      squares[index] = dot(regressor, regressor);
      let removed = 0;
      for (let earlier = 0; earlier < index; earlier++)
        removed += multiples[index * size + earlier]! ** 2 * squares[earlier]!;
      if (!(squares[index]! > COLLINEAR * removed)) return index;
      for (let later = index + 1; later <= size; later++) {
        const column = columns[later]!;
        const multiple = dot(regressor, column) / squares[index]!;
        multiples[later * size + index] = multiple;
        for (let at = 0; at < column.length; at++) column[at]! -= multiple * regressor[at]!;
      }
    }
    return size;
  }

  /** The root of the sum of squares that a regressor explains beyond the earlier ones, with its coefficient's sign. */
  effect(index: number): number {
    return this.multiples[this.size * this.size + index]! * Math.sqrt(this.squares[index]!);
  }

  coefficients(): Float64Array {
    const { size, multiples } = this;
    const result = multiples.slice(size * size);
    for (let index = size - 1; index >= 0; index--)
      for (let later = index + 1; later < size; later++)
        result[index]! -= multiples[later * size + index]! * result[later]!;
    return result;
  }
}

export interface Regression {
  readonly solved: LeastSquares;
  /** How many of the regressors precede the first collinear one. The residuals are from those. */
  readonly rank: number;
  readonly residuals: Float64Array;
}

/** Leaves its arguments alone. */
export function regress(target: Float64Array, regressors: readonly Float64Array[]): Regression {
  const columns = [...regressors, target].map((column) => column.slice());
  const solved = new LeastSquares(regressors.length);
  return { solved, rank: solved.solve(columns), residuals: columns.at(-1)! };
}
