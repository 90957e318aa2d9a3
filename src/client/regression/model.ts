import tCdf from "@stdlib/stats-base-dists-t-cdf";
import { Matrix } from "ml-matrix";
import * as p from "../../engine/parameters/parameters.js";
import type { FactorLayout } from "../../engine/regression/factor.js";
import type { Fit } from "../../engine/regression/fit.js";
import { field } from "../../engine/types/data-type.js";
import { formatTable } from "../output/show.js";

interface Totals {
  readonly state: Float64Array;
  readonly layout: FactorLayout;
  /** As `regressionResiduals` gives them. */
  readonly sums: readonly number[];
}

/** Flint's model, under Flint's method names. Vectors and matrices have the intercept first; an undefined number is NaN. */
export class LinearRegressionModel {
  /** @internal */
  constructor(
    private readonly fit: Fit,
    private readonly label: string,
    private readonly names: readonly string[],
    private readonly hasIntercept: boolean,
    private readonly totals: Totals,
  ) {}

  getN(): number {
    return this.fit.count;
  }

  getK(): number {
    return this.fit.k;
  }

  estimateRegressionParameters(): number[] {
    return [...this.fit.coefficients];
  }

  /** (X'WX)^-1, not scaled by the error variance. */
  estimateRegressionParametersVariance(): number[][] {
    return this.inverse().mmul(this.inverse().transpose()).to2DArray();
  }

  estimateErrorVariance(): number {
    return this.fit.errorVariance;
  }

  estimateRegressionStandardError(): number {
    return Math.sqrt(this.fit.errorVariance);
  }

  estimateRegressionParametersStandardErrors(): number[] {
    return this.names.map((_, index) => this.fit.standardError(index));
  }

  calculateRegressionParametersTStat(): number[] {
    return this.estimateRegressionParameters().map((value, index) => value / this.fit.standardError(index));
  }

  /** Two-sided. */
  calculateRegressionParametersPValue(): number[] {
    return this.calculateRegressionParametersTStat().map((t) => 2 * tCdf(-Math.abs(t), this.getN() - this.getK()));
  }

  calculateSumOfSquaredResidue(): number {
    return this.fit.residualSquares;
  }

  calculateCenteredTSS(): number {
    const { columns, triangle } = this.totals.layout;
    let squares = 0;
    for (let row = 1; row < columns; row++) squares += this.totals.state[triangle + row * columns + columns - 1]! ** 2;
    return squares;
  }

  calculateUncenteredTSS(): number {
    return this.calculateCenteredTSS() + this.weightedSums().at(-1)! ** 2 / this.weightedSums()[0]!;
  }

  calculateRSquared(): number {
    return this.fit.rSquared;
  }

  estimateLogLikelihood(): number {
    return this.fit.logLikelihood;
  }

  estimateAkaikeInformationCriterion(): number {
    return -2 * this.fit.logLikelihood + 2 * this.getK();
  }

  calculateAkaikeInformationCriterion(): number {
    return this.estimateAkaikeInformationCriterion();
  }

  estimateBayesianInformationCriterion(): number {
    return -2 * this.fit.logLikelihood + this.getK() * Math.log(this.getN());
  }

  calculateBayesianInformationCriterion(): number {
    return this.estimateBayesianInformationCriterion();
  }

  /** X'WX. */
  calculateGramianMatrix(): number[][] {
    return this.fit.factor().transpose().mmul(this.fit.factor()).to2DArray();
  }

  /** Ascending. */
  calculateEigenvaluesOfGramianMatrix(): number[] {
    return this.fit.eigenvalues();
  }

  /** White's covariance of the parameters, which allows for errors of unequal variance. */
  calculateHC0(): number[][] {
    const { k, pivots } = this.fit;
    const skipped = Number(!this.hasIntercept);
    const entry = (i: number, j: number): number =>
      j > i ? entry(j, i) : this.totals.sums[3 + (i * (i + 1)) / 2 + j]!;
    const meat = new Matrix(this.names.map((_, i) => this.names.map((_name, j) => entry(i + skipped, j + skipped))));
    // The sums are of the columns less their pivots, so one factor of (X'WX)^-1 must be too.
    const shifted = this.inverse();
    if (this.hasIntercept)
      for (let i = 1; i < k; i++)
        shifted.setRow(0, shifted.getRowVector(0).add(shifted.getRowVector(i).mul(pivots[i]!)));
    const bread = this.inverse().mmul(shifted.transpose());
    return bread.mmul(meat).mmul(bread.transpose()).to2DArray();
  }

  calculateHC1(): number[][] {
    return Matrix.mul(this.calculateHC0(), this.getN() / (this.getN() - this.getK())).to2DArray();
  }

  calculateStandardErrorsOfHC0(): number[] {
    return this.calculateHC0().map((row, index) => Math.sqrt(row[index]!));
  }

  calculateStandardErrorsOfHC1(): number[] {
    return this.calculateHC1().map((row, index) => Math.sqrt(row[index]!));
  }

  /** The mean of √w·y. */
  calculateMeanOfY(): number {
    return this.totals.sums[0]! / this.getN();
  }

  /** The mean of y, weighted by √w. */
  calculateWeightedMeanOfY(): number {
    return this.totals.sums[0]! / this.totals.sums[1]!;
  }

  /** The mean of w·x, with that of w in the intercept's place. */
  calculateMeanOfX(): number[] {
    return this.weightedSums()
      .slice(Number(!this.hasIntercept), -1)
      .map((sum) => sum / this.getN());
  }

  /** The variance of √w·y. */
  estimateRegressandVariance(): number {
    return this.totals.sums[2]!;
  }

  /** The fitted value for one list of features, or for each of several. */
  predict(features: readonly number[]): number;
  predict(features: readonly (readonly number[])[]): number[];
  predict(features: readonly (number | readonly number[])[]): number | number[] {
    if (Array.isArray(features[0])) return features.map((one) => this.predict(one as number[]));
    const values = [...(this.hasIntercept ? [1] : []), ...(features as number[])];
    if (values.length !== this.getK())
      p.refuse(features, "predict's features", `${this.getK() - Number(this.hasIntercept)} numbers`);
    return values.reduce((sum, value, index) => sum + value * this.fit.coefficients[index]!, 0);
  }

  /** The coefficients and the measures of fit, as text to print. */
  summary(): string {
    const short = (value: number): number => Number(value.toPrecision(5));
    const columns = {
      estimate: this.estimateRegressionParameters(),
      "std. error": this.estimateRegressionParametersStandardErrors(),
      t: this.calculateRegressionParametersTStat(),
      p: this.calculateRegressionParametersPValue(),
    };
    const schema = [field("term", "string"), ...Object.keys(columns).map((name) => field(name, "double"))];
    const rows = this.names.map((term, index) => ({
      term,
      ...Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, short(values[index]!)])),
    }));
    return [
      `Least squares fit of ${this.label} on ${this.getN()} rows\n`,
      `${formatTable(schema, rows)}\n`,
      `R² ${short(this.calculateRSquared())}, residual standard error ${short(this.estimateRegressionStandardError())} on ${this.getN() - this.getK()} degrees of freedom`,
      `Log-likelihood ${short(this.estimateLogLikelihood())}, AIC ${short(this.estimateAkaikeInformationCriterion())}, BIC ${short(this.estimateBayesianInformationCriterion())}`,
    ].join("\n");
  }

  private inverse(): Matrix {
    const { k, inverse } = this.fit;
    return Matrix.from1DArray(k + 1, k + 1, [...inverse]).subMatrix(0, k - 1, 0, k - 1);
  }

  /** The sums of w, w·x… and w·y. */
  private weightedSums(): number[] {
    const { state, layout } = this.totals;
    const root = state[layout.triangle]!;
    return Array.from(
      { length: layout.columns },
      (_, j) => root * (state[layout.triangle + j]! + root * state[layout.pivots + j]!),
    );
  }
}
