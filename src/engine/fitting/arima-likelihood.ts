import { ArimaFilter } from "./arima-filter.js";
import { ArmaFilter, type Whitener } from "./arma-filter.js";
import { Arma, type ArmaOrders, coefficientCount } from "./arma.js";
import { LeastSquares, regress } from "./least-squares.js";
import { differencing, stepUp } from "./polynomials.js";
import { areNegligible, differenced, dot, filled, rescaled, rootMeanSquare, sumOfLogs, tabulate } from "./samples.js";
import { concentratedCost, type Likelihood } from "./search.js";

export const WHITE_NOISE: ArmaOrders = { p: 0, q: 0, P: 0, Q: 0 };

/** How near to 1 a partial autocorrelation may come. */
export const MOST_PARTIAL = 1 - 1e-5;

/**
 * A series with its regressors, ready for the likelihood of any orders. The plain regression is taken out of it and the
 * rest is rescaled, so that neither its level nor its units cost digits.
 */
export class ArimaSample {
  /** How many innovations it has. */
  readonly count: number;
  readonly isCollinear: boolean;
  /** Whether the differences and the regressors leave nothing to explain. */
  readonly isExplained: boolean;
  /** The regressors and then the values. Where no value is missing, they are differenced. */
  readonly columns: readonly Float64Array[];
  /** What the values were divided by. */
  readonly unit: number;
  private readonly hasGaps: boolean;
  private readonly differences: Float64Array;
  private readonly regressorUnits: readonly number[];
  private readonly plainBetas: Float64Array;

  /** `lags` has one for each difference. */
  constructor(
    values: Float64Array,
    regressors: readonly Float64Array[],
    lags: readonly number[],
    readonly period: number,
  ) {
    this.hasGaps = values.includes(NaN);
    this.differences = differencing(lags);
    const used = regressors.map((regressor) => tabulate(values.length, (at) => regressor[at]! + 0 * values[at]!));
    this.regressorUnits = used.map((regressor) => rootMeanSquare(regressor) || 1);
    const size = rootMeanSquare(values);
    const whole = [
      ...used.map((regressor, index) => rescaled(regressor, 0, this.regressorUnits[index]!)),
      rescaled(values, lags.length > 0 ? values[0]! : 0, size),
    ];
    const columns = this.hasGaps
      ? whole
      : whole.map((column) => lags.reduce((rest, lag) => differenced(rest, lag), column));

    const innovations = this.plainInnovations(columns);
    const { solved, rank, residuals } = regress(innovations.at(-1)!, innovations.slice(0, -1));
    const ones = filled(1, 1);
    this.count = residuals.length;
    // The differences may leave nothing of a regressor but its rounding.
    this.isCollinear = rank < used.length || innovations.slice(0, -1).some((column) => areNegligible(column, ones));
    this.isExplained = areNegligible(residuals, ones);
    const betas = solved.coefficients();
    const spread = rootMeanSquare(residuals) || 1;
    const rest = columns
      .at(-1)!
      .map((value, at) => betas.reduce((left, beta, x) => left - beta * columns[x]![at]!, value));
    this.columns = [...columns.slice(0, -1), rescaled(rest, 0, spread)];
    this.plainBetas = betas.map((beta) => beta * size);
    this.unit = size * spread;
  }

  /** With about how many multiplications it takes for the series. */
  whitener(arma: Arma, columns: number): [Whitener, work: number] {
    if (!this.hasGaps) return [new ArmaFilter(arma, columns), 2 * (arma.size + 4) * (columns + 1) * this.count];
    const work = 8 * (arma.size + this.differences.length + 3) ** 2 * this.count;
    return [new ArimaFilter(arma, this.differences, columns), work];
  }

  /** The coefficients of the regressors as they were given, from those of `columns`. */
  betas(ofColumns: Float64Array): Float64Array {
    return ofColumns.map((beta, index) => (this.plainBetas[index]! + beta * this.unit) / this.regressorUnits[index]!);
  }

  /** Those of white noise. */
  private plainInnovations(columns: readonly Float64Array[]): readonly Float64Array[] {
    if (!this.hasGaps) return columns;
    const noise = new Arma(WHITE_NOISE, this.period);
    noise.set(new Float64Array());
    const results = columns.map(({ length }) => new Float64Array(length));
    const variances = filled(columns[0]!.length, NaN);
    new ArimaFilter(noise, this.differences, columns.length).whiten(columns, results, variances);
    return results.map((result) => result.filter((_, at) => !Number.isNaN(variances[at])));
  }
}

/**
 * The exact likelihood, at the best variance and the best coefficients of the regressors, which have closed forms. The
 * variables are each polynomial's partial autocorrelations, so every point within the bounds is stationary and invertible.
 */
export class ArimaLikelihood implements Likelihood {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly count: number;
  readonly work: number;
  private readonly arma: Arma;
  private readonly coefficients: Float64Array;
  private readonly whitener: Whitener;
  private readonly innovations: Float64Array[];
  private readonly variances: Float64Array;
  private readonly regression: LeastSquares;

  constructor(
    private readonly sample: ArimaSample,
    orders: ArmaOrders,
  ) {
    const size = coefficientCount(orders);
    [this.lower, this.upper] = [filled(size, -MOST_PARTIAL), filled(size, MOST_PARTIAL)];
    this.count = sample.count;
    this.arma = new Arma(orders, sample.period);
    this.coefficients = new Float64Array(size);
    [this.whitener, this.work] = sample.whitener(this.arma, sample.columns.length);
    this.innovations = sample.columns.map(() => new Float64Array(this.count));
    this.variances = new Float64Array(this.count);
    this.regression = new LeastSquares(sample.columns.length - 1);
  }

  cost(point: Float64Array, errors: Float64Array): number {
    const { innovations, count } = this;
    if (!this.arma.set(this.read(point))) return Infinity;
    this.whitener.whiten(this.sample.columns, innovations, this.variances);
    if (this.regression.solve(innovations) < innovations.length - 1) return Infinity;
    const residuals = innovations[innovations.length - 1]!;
    // Times the geometric mean of their standard deviations, the innovations are least squares.
    const logs = sumOfLogs(this.variances) / 2;
    const typical = Math.exp(logs / count);
    for (let at = 0; at < count; at++) errors[at] = residuals[at]! * typical;
    return concentratedCost(dot(residuals, residuals), count) + logs;
  }

  coefficientsAt(point: Float64Array): Float64Array {
    return this.read(point).slice();
  }

  betasAt(point: Float64Array): Float64Array {
    this.cost(point, new Float64Array(this.count));
    return this.sample.betas(this.regression.coefficients());
  }

  private read(point: Float64Array): Float64Array {
    const { p, q, P, Q } = this.arma.orders;
    this.coefficients.set(point);
    this.readPart(0, p, 1);
    this.readPart(p, q, -1);
    this.readPart(p + q, P, 1);
    this.readPart(p + q + P, Q, -1);
    return this.coefficients;
  }

  private readPart(from: number, count: number, sign: number): void {
    for (let order = 1; order < count; order++) stepUp(this.coefficients, order, from);
    // Adding 0 turns −0 into 0.
    for (let at = from; at < from + count; at++) this.coefficients[at] = sign * this.coefficients[at]! + 0;
  }
}
