/** Finds the step that minimizes a damped quadratic within bounds. It allocates nothing after it is made. */
export class BoundedStep {
  readonly step: Float64Array;
  /** The variables that may still move. The first `freeCount` count. */
  private readonly free: Int32Array;
  private freeCount = 0;
  private readonly factor: Float64Array;
  private readonly direction: Float64Array;

  /** The curvature is a whole symmetric matrix, by rows. The caller changes these three between steps. */
  constructor(
    private readonly gradient: Float64Array,
    private readonly curvature: Float64Array,
    private readonly damping: Float64Array,
  ) {
    const size = gradient.length;
    this.step = new Float64Array(size);
    this.free = new Int32Array(size);
    this.factor = new Float64Array(size * size);
    this.direction = new Float64Array(size);
  }

  /**
   * Sets `step`, and gives the fall that the undamped quadratic predicts for it; NaN if the damping is too weak. Each
   * variable that meets its bound stays there, and the others are solved for again.
   */
  from(point: Float64Array, lower: Float64Array, upper: Float64Array): number {
    const { step, free, direction, gradient } = this;
    step.fill(0);
    this.freeCount = 0;
    for (let index = 0; index < step.length; index++) {
      const isHeld = gradient[index]! > 0 ? point[index]! <= lower[index]! : point[index]! >= upper[index]!;
      if (!isHeld && lower[index]! < upper[index]!) free[this.freeCount++] = index;
    }
    while (this.freeCount > 0) {
      if (!this.solveFree()) return NaN;
      let share = 1;
      let blocked = -1;
      for (let at = 0; at < this.freeCount; at++) {
        const index = free[at]!;
        const room = (direction[at]! > 0 ? upper[index]! : lower[index]!) - point[index]! - step[index]!;
        if (Math.abs(room) >= share * Math.abs(direction[at]!)) continue;
        share = Math.abs(room / direction[at]!);
        blocked = at;
      }
      for (let at = 0; at < this.freeCount; at++) step[free[at]!]! += share * direction[at]!;
      if (blocked < 0) break;
      free[blocked] = free[--this.freeCount]!;
    }
    let fall = 0;
    for (let index = 0; index < step.length; index++) fall -= step[index]! * (gradient[index]! + this.bend(index) / 2);
    return fall;
  }

  /** How much the step changes one element of the gradient. */
  bend(index: number): number {
    const { step, curvature } = this;
    const row = index * step.length;
    let sum = 0;
    for (let other = 0; other < step.length; other++) sum += curvature[row + other]! * step[other]!;
    return sum;
  }

  /** The way from `step` to the minimum over the free variables, by Cholesky's factorization. */
  private solveFree(): boolean {
    const { step, free, freeCount, factor, direction, gradient, curvature, damping } = this;
    const size = step.length;
    for (let row = 0; row < freeCount; row++) {
      const index = free[row]!;
      const own = row * size;
      let pivot = curvature[index * size + index]! + damping[index]!;
      let side = -gradient[index]! - this.bend(index) - damping[index]! * step[index]!;
      for (let column = 0; column < row; column++) {
        const other = column * size;
        let sum = curvature[index * size + free[column]!]!;
        for (let at = 0; at < column; at++) sum -= factor[own + at]! * factor[other + at]!;
        // The diagonal holds reciprocals.
        sum *= factor[other + column]!;
        factor[own + column] = sum;
        pivot -= sum * sum;
        side -= sum * direction[column]!;
      }
      if (!(pivot > 0)) return false;
      factor[own + row] = 1 / Math.sqrt(pivot);
      direction[row] = side * factor[own + row]!;
    }
    for (let row = freeCount - 1; row >= 0; row--) {
      const value = direction[row]! * factor[row * size + row]!;
      direction[row] = value;
      for (let column = 0; column < row; column++) direction[column]! -= factor[row * size + column]! * value;
    }
    return true;
  }
}
