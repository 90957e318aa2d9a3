// The one search by which every likelihood is maximized: Levenberg-Marquardt within bounds. Once progress slows it
// updates the curvature by BFGS, after Fletcher and Xu, "Hybrid methods for nonlinear least squares" (1987).
import { reportProgress } from "../warnings.js";
import { BoundedStep } from "./bounded-step.js";
import { dot, dotWithEach } from "./samples.js";

/** A likelihood over variables of about the size 1. None of its methods allocates. */
export interface Likelihood {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** How many errors it has. */
  readonly count: number;
  /** About how many multiplications one `cost` takes. */
  readonly work: number;
  /** −logL, less any constant. It also writes errors whose squares the fit keeps small; they give the curvature. */
  cost(point: Float64Array, errors: Float64Array): number;
  /** That of the last `cost`. Without it, differences are taken. */
  gradient?(point: Float64Array, result: Float64Array): void;
}

export interface Peak {
  readonly point: Float64Array;
  /** Infinity where the likelihood had no value at the start. */
  readonly cost: number;
  readonly isConverged: boolean;
}

/** A climb ends where the next step would add less than this to logL. */
const TOLERANCE = 1e-6;
const MOST_STEPS = 300;
/** In multiplications. After the first no further start is tried, and after the second a climb is given up. */
const [WORK_FOR_STARTS, MOST_WORK] = [2e9, 3e10];
const MOST_VARIABLES = 1000;
const MOST_DERIVATIVES = 2 ** 25;

/** A step that gains more than this for each error has changed the curvature too much for an update. */
const LARGE_GAIN = 0.05;
const MOST_UPDATES = 20;
/** A climb that comes this near to a known peak in every bounded variable, and is no higher, would end there. */
const SAME_PEAK = 0.02;

/** Whether a search has room for the derivatives of so many errors by so many variables. */
export function canSearch(errors: number, variables: number): boolean {
  return variables <= MOST_VARIABLES && errors * variables <= MOST_DERIVATIVES;
}

/** For errors whose variance is the one that maximizes the likelihood. A perfect fit stays finite. */
export function concentratedCost(squares: number, count: number): number {
  return (count / 2) * Math.log(squares / count + 1e-28);
}

export function highest(peaks: readonly Peak[]): Peak {
  return peaks.reduce((best, peak) => (peak.cost < best.cost - TOLERANCE ? peak : best));
}

export class Search {
  /** Where each climb has ended, but for those that led to an earlier one's peak. */
  readonly peaks: Peak[] = [];
  private spent = 0;
  private readonly size: number;
  private readonly point: Float64Array;
  private readonly trial: Float64Array;
  private errors: Float64Array;
  private trialErrors: Float64Array;
  private readonly derivatives: Float64Array[];
  private readonly gradient: Float64Array;
  private readonly change: Float64Array;
  private readonly bend: Float64Array;
  private readonly products: Float64Array;
  private readonly curvature: Float64Array;
  private readonly damping: Float64Array;
  private readonly solver: BoundedStep;

  constructor(private readonly likelihood: Likelihood) {
    const size = (this.size = likelihood.lower.length);
    const vector = (): Float64Array => new Float64Array(size);
    [this.point, this.trial, this.gradient] = [vector(), vector(), vector()];
    [this.change, this.bend, this.damping, this.products] = [vector(), vector(), vector(), vector()];
    [this.errors, this.trialErrors] = [new Float64Array(likelihood.count), new Float64Array(likelihood.count)];
    this.derivatives = Array.from({ length: size }, () => new Float64Array(likelihood.count));
    this.curvature = new Float64Array(size * size);
    this.solver = new BoundedStep(this.gradient, this.curvature, this.damping);
  }

  /** Climbs from each start, as far as the bound on the work allows, and gives the highest peak so far. */
  from(starts: readonly ArrayLike<number>[]): Peak {
    for (const start of starts) {
      if (this.spent > WORK_FOR_STARTS && Number.isFinite(highest(this.peaks).cost)) break;
      const peak = this.climb(start);
      if (peak) this.peaks.push(peak);
    }
    return highest(this.peaks);
  }

  /** The unbounded variables, such as first states, settle before the others move. Else a start would mean little. */
  private climb(start: ArrayLike<number>): Peak | undefined {
    const { likelihood, point, trial, solver, size } = this;
    const { lower, upper, count } = likelihood;
    for (let index = 0; index < size; index++) point[index] = this.within(index, start[index]!);
    const held = (bounds: Float64Array): Float64Array =>
      bounds.map((bound, index) => (Number.isFinite(bound) ? point[index]! : bound));
    const [heldLower, heldUpper] = [held(lower), held(upper)];
    const end = (cost: number, isConverged: boolean): Peak => ({ point: point.slice(), cost, isConverged });

    let cost = this.costAt(point, this.errors);
    if (!Number.isFinite(cost)) return end(Infinity, false);
    this.differentiate(cost, true);
    let isSettling = true;
    let strength = 0.1;
    let updates = 0;
    for (let steps = 0; steps < MOST_STEPS && this.spent < MOST_WORK; steps++) {
      this.setDamping(isSettling ? strength / 1000 : strength);
      const predicted = solver.from(point, isSettling ? heldLower : lower, isSettling ? heldUpper : upper);
      this.spent += size ** 3 / 6;
      if (predicted < TOLERANCE) {
        if (isSettling) isSettling = false;
        else if (updates === 0) return end(cost, true);
        else {
          // Updates may have overstated the curvature, so a fresh one must agree.
          this.differentiate(this.costAt(point, this.errors), true);
          updates = 0;
        }
        continue;
      }
      for (let index = 0; index < size; index++) trial[index] = this.within(index, point[index]! + solver.step[index]!);
      const reached = Number.isNaN(predicted) ? NaN : this.costAt(trial, this.trialErrors);
      const gain = cost - reached;
      if (!(gain > 0 && Number.isFinite(gain))) {
        strength = Math.max(8 * strength, 1e-3);
        continue;
      }
      if (!isSettling) strength *= gain > predicted / 2 ? 0.2 : gain < predicted / 5 ? 2 : 1;
      cost = reached;
      point.set(trial);
      [this.errors, this.trialErrors] = [this.trialErrors, this.errors];
      if (!isSettling && this.nearsKnownPeak(cost)) return undefined;

      const isLarge = gain > LARGE_GAIN * count;
      updates = isLarge || updates >= MOST_UPDATES ? 0 : updates + 1;
      this.differentiate(cost, updates === 0);
      isSettling &&= isLarge;
    }
    return end(cost, false);
  }

  /** What rounding has left just short of a bound is on it. */
  private within(index: number, value: number): number {
    const { lower, upper } = this.likelihood;
    return value < lower[index]! + 1e-14 ? lower[index]! : value > upper[index]! - 1e-14 ? upper[index]! : value;
  }

  private costAt(point: Float64Array, errors: Float64Array): number {
    reportProgress();
    this.spent += this.likelihood.work;
    return this.likelihood.cost(point, errors);
  }

  /** Marquardt's scaling, and for a bounded variable a term that keeps a step from crossing its whole range. */
  private setDamping(strength: number): void {
    const { size, damping, curvature } = this;
    const { lower, upper, count } = this.likelihood;
    for (let index = 0; index < size; index++) {
      const own = curvature[index * size + index]!;
      const range = upper[index]! - lower[index]!;
      damping[index] = strength * (own / 100 + count / (range * range)) + 1e-12 * (own + 1);
    }
  }

  private nearsKnownPeak(cost: number): boolean {
    const { point, size } = this;
    const { lower, upper } = this.likelihood;
    for (const peak of this.peaks) {
      let isNear = cost >= peak.cost && cost < peak.cost + 1;
      for (let index = 0; isNear && index < size; index++)
        isNear = Math.abs(point[index]! - peak.point[index]!) < SAME_PEAK * (upper[index]! - lower[index]!);
      if (isNear) return true;
    }
    return false;
  }

  /** Sets the gradient at the point, which was the last to be costed, and renews or updates the curvature. */
  private differentiate(cost: number, isRenewed: boolean): void {
    const { likelihood, gradient, change, size } = this;
    change.set(gradient);
    likelihood.gradient?.(this.point, gradient);
    if (isRenewed || !likelihood.gradient) this.takeDifferences(cost);
    for (let index = 0; index < size; index++) change[index] = gradient[index]! - change[index]!;
    if (isRenewed) this.renewCurvature();
    else this.updateCurvature();
  }

  private takeDifferences(cost: number): void {
    const { likelihood, point, trial, errors, gradient } = this;
    // A gradient needs a short step. The curvature alone does better with one that rounding cannot spoil.
    const length = likelihood.gradient ? 1e-5 : 1e-7;
    trial.set(point);
    for (let index = 0; index < this.size; index++) {
      const step = point[index]! + length > likelihood.upper[index]! ? -length : length;
      const derivative = this.derivatives[index]!;
      trial[index] = point[index]! + step;
      const slope = (this.costAt(trial, derivative) - cost) / step;
      trial[index] = point[index]!;
      if (!likelihood.gradient) gradient[index] = Number.isFinite(slope) ? slope : 0;
      if (!Number.isFinite(slope)) derivative.set(errors);
      for (let at = 0; at < errors.length; at++) derivative[at] = (derivative[at]! - errors[at]!) / step;
    }
  }

  /** That of Gauss and Newton. */
  private renewCurvature(): void {
    const { size, curvature, derivatives, errors, products } = this;
    const weight = errors.length / (dot(errors, errors) || 1);
    for (let row = 0; row < size; row++) {
      reportProgress();
      dotWithEach(derivatives[row]!, derivatives, row + 1, products);
      for (let column = 0; column <= row; column++)
        curvature[row * size + column] = curvature[column * size + row] = weight * products[column]!;
    }
    this.spent += (errors.length * size * size) / 2;
  }

  /** BFGS, damped as by Powell (1978) so that the curvature stays positive. */
  private updateCurvature(): void {
    const { size, curvature, change, bend, solver } = this;
    for (let index = 0; index < size; index++) bend[index] = solver.bend(index);
    const expected = dot(solver.step, bend);
    let seen = dot(solver.step, change);
    if (!(expected > 0 && Number.isFinite(seen))) return;
    if (seen < expected / 5) {
      const share = (0.8 * expected) / (expected - seen);
      for (let index = 0; index < size; index++) change[index] = share * change[index]! + (1 - share) * bend[index]!;
      seen = expected / 5;
    }
    for (let row = 0; row < size; row++) {
      const added = change[row]! / seen;
      const removed = bend[row]! / expected;
      for (let column = 0; column < size; column++)
        curvature[row * size + column]! += added * change[column]! - removed * bend[column]!;
    }
  }
}
