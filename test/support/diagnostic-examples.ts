// The examples of the statistical tests, each from its textbook formula. The reference cases check their p-values.
import { inverse, Matrix, SingularValueDecomposition, solve } from "ml-matrix";
import { summarizers as s } from "sparkflint";
import { isMissing, type Row } from "./chains/slow-series.js";
import * as slow from "./statistics.js";
import type { Example } from "./summarizer-examples.js";

/** `results` gets the columns' values in the rows that have them all. With an infinity among them, `name` is null. */
function example(summarizers, name: string, columns: string[], results: (...values: number[][]) => unknown): Example {
  return {
    summarizers,
    expected(rows: readonly Row[]) {
      const complete = rows.filter((row) => columns.every((column) => !isMissing(row[column])));
      const values = columns.map((column) => complete.map((row) => row[column]));
      if (complete.length === 0 || !values.flat().every(Number.isFinite)) return { [name]: null };
      try {
        return { [name]: results(...values) };
      } catch (error) {
        if (error instanceof DecidedByRounding) return {};
        throw error;
      }
    },
  };
}

class DecidedByRounding extends Error {}

const deviations = (xs: number[]): number[] => xs.map((x) => x - slow.mean(xs));
const isConstant = (xs: number[]): boolean => new Set(xs).size === 1;
const changes = (xs: number[]): number[] => xs.slice(1).map((x, at) => x - xs[at]);
const laggedProducts = (xs: number[], lag: number): number => slow.dot(xs.slice(lag), xs);
const autocorrelation = (xs: number[], lag: number): number =>
  lag < xs.length ? laggedProducts(deviations(xs), lag) / laggedProducts(deviations(xs), 0) : NaN;

/** The last coefficient of the Yule-Walker equations. */
function partialAutocorrelation(xs: number[], lag: number): number {
  if (lag === 0 || lag >= xs.length) return autocorrelation(xs, lag);
  const lags = [...Array(lag).keys()];
  const toeplitz = lags.map((i) => lags.map((j) => autocorrelation(xs, Math.abs(i - j))));
  return solve(new Matrix(toeplitz), Matrix.columnVector(lags.map((i) => autocorrelation(xs, i + 1)))).get(lag - 1, 0);
}

/** With an intercept, by the normal equations. `t` is that of the last regressor. */
function regression(ys: number[], regressors: number[][]) {
  const design = new Matrix([slow.ones(ys), ...regressors]).transpose();
  if (!(new SingularValueDecomposition(design).condition < 1e3)) throw new DecidedByRounding();
  const covariance = inverse(design.transpose().mmul(design));
  const betas = covariance.mmul(design.transpose()).mmul(Matrix.columnVector(ys));
  const residuals = Matrix.columnVector(ys).sub(design.mmul(betas)).to1DArray();
  const [squares, last] = [slow.dot(residuals, residuals), regressors.length];
  if (squares < 1e-6) throw new DecidedByRounding();
  const t = betas.get(last, 0) / Math.sqrt((covariance.get(last, last) * squares) / (ys.length - last - 1));
  return { residuals, t, nRSquared: ys.length * (1 - squares / slow.comoment(ys, ys)) };
}

function kpss(xs: number[]): number {
  if (xs.length <= 2 || isConstant(xs)) return NaN;
  const errors = deviations(xs);
  const sums = errors.map((_, at) => slow.sum(errors.slice(0, at + 1)));
  const longRun =
    slow.dot(
      [1, 4 / 3, 2 / 3],
      [0, 1, 2].map((lag) => laggedProducts(errors, lag)),
    ) / xs.length;
  return slow.dot(sums, sums) / xs.length ** 2 / longRun;
}

function ljungBox(xs: number[]): number {
  const n = xs.length;
  return n * (n + 2) * slow.sum([1, 2].map((lag) => autocorrelation(xs, lag) ** 2 / (n - lag)));
}

const byLag = (at: (xs: number[], lag: number) => number) => (xs: number[]) =>
  isConstant(xs) ? null : [0, 1, 2, 3].map((lag) => slow.orNull(at(xs, lag)));

export const DIAGNOSTIC_EXAMPLES: Record<string, Example> = {
  acf: example(s.acf("x", 3), "x_acf", ["x"], byLag(autocorrelation)),
  pacf: example(s.pacf("x", 3), "x_pacf", ["x"], byLag(partialAutocorrelation)),
  adf: example(s.adf("x", { lags: 1 }), "x_adf", ["x"], (xs) =>
    xs.length < 6 ? NaN : regression(changes(xs).slice(1), [changes(xs).slice(0, -1), xs.slice(1, -1)]).t,
  ),
  kpss: example(s.kpss("x", { lags: 2 }), "x_kpss", ["x"], kpss),
  ljungBox: example(s.ljungBox("x", 2), "x_ljungBox", ["x"], ljungBox),
  durbinWatson: example(s.durbinWatson("x"), "x_durbinWatson", ["x"], (xs) =>
    xs.length < 2 ? NaN : laggedProducts(changes(xs), 0) / laggedProducts(xs, 0),
  ),
  breuschGodfrey: example(s.breuschGodfrey("y", "x"), "y_breuschGodfrey", ["y", "x"], (ys, xs) => {
    if (ys.length < 4) return NaN;
    const { residuals } = regression(ys, [xs]);
    return regression(residuals, [xs, [0, ...residuals.slice(0, -1)]]).nRSquared;
  }),
  breuschPagan: example(s.breuschPagan("y", "x"), "y_breuschPagan", ["y", "x"], (ys, xs) => {
    if (ys.length < 3) return NaN;
    return regression(
      regression(ys, [xs]).residuals.map((error) => error ** 2),
      [xs],
    ).nRSquared;
  }),
};

/** `accuracy` reads columns of fixed names, so test/forecasting/backtest.test.ts checks it in each context. */
export const EXAMPLES_APART = ["accuracy"];
