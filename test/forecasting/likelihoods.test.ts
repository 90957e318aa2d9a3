// The fast filters and the derivatives, beside slow and obvious versions.
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { models as m } from "sparkflint";
import { expect, test } from "vitest";
import { ArimaLikelihood, ArimaSample } from "../../src/engine/fitting/arima-likelihood.js";
import { EtsLikelihood } from "../../src/engine/fitting/ets-likelihood.js";
import { expectClose } from "../support/assertions.js";
import { generated, monthly, normals, seasonalSales } from "../support/simulation.js";
import { dot, sum } from "../support/statistics.js";

/** Of (1 − 0.5B)(1 + 0.4B⁴)w = (1 + 0.3B)(1 − 0.6B⁴)e, from its weights on the innovations. */
const KNOWN = { ar1: 0.5, ma1: 0.3, sar1: -0.4, sma1: -0.6 };
const WEIGHTS = generated(300, (earlier) => {
  const back = (lag: number): number => earlier[earlier.length - lag] ?? 0;
  return ([1, 0.3, 0, 0, -0.6, -0.18][earlier.length] ?? 0) + 0.5 * back(1) - 0.4 * back(4) + 0.2 * back(5);
});
const autocovariance = (lag: number): number => dot(WEIGHTS.slice(Math.abs(lag)), WEIGHTS);

/** Each value less the one present before it is a sum of changes, and these sums have a plain Gaussian density. */
function slowLogLikelihood(values: number[]): number {
  const known = [...values.keys()].filter((at) => !Number.isNaN(values[at]));
  const spans = known.slice(1).map((at, index) => generated(at - known[index], ({ length }) => at - length));
  const covariances = spans.map((a) => spans.map((b) => sum(a.flatMap((i) => b.map((j) => autocovariance(i - j))))));
  const matrix = new Matrix(covariances);
  const factor = new CholeskyDecomposition(matrix.clone().add(matrix.transpose()).div(2));
  const changes = known.slice(1).map((at, index) => values[at] - values[known[index]]);
  const squares = dot(changes, factor.solve(Matrix.columnVector(changes)).to1DArray());
  const n = changes.length;
  return (
    (-n / 2) * (Math.log((2 * Math.PI * squares) / n) + 1) - sum(factor.lowerTriangularMatrix.diag().map(Math.log))
  );
}

test.each([[[]], [[1, 2, 17, 38]]])(
  "arima's likelihood is the Gaussian density, with %j missing",
  async (gaps: number[]) => {
    const values = seasonalSales(40, 1).map((value, at) => (gaps.includes(at) ? NaN : value));
    const model = m.arima([1, 1, 1], { seasonal: [1, 0, 1], parameters: KNOWN });
    const reported = (await monthly(values).fit("y", model, { period: 4 }).first()).logLikelihood;

    const sample = new ArimaSample(Float64Array.from(values), [], [1], 4);
    const point = Float64Array.of(KNOWN.ar1, -KNOWN.ma1, KNOWN.sar1, -KNOWN.sma1);
    const cost = new ArimaLikelihood(sample, { p: 1, q: 1, P: 1, Q: 1 }).cost(point, new Float64Array(sample.count));
    const searched = -cost - sample.count * (Math.log(sample.unit) + (Math.log(2 * Math.PI) + 1) / 2);
    expectClose([reported, searched], Array(2).fill(slowLogLikelihood(values)));
  },
);

test("arima's filter stays exact over a long series with many roots near 1", async () => {
  const noise = normals(4);
  const errors = generated(3000, noise);
  // (1 − 0.9B)²(1 − B)²y = e
  const back = (earlier: number[], lag: number): number => earlier[earlier.length - lag] ?? 0;
  const values = generated(errors.length, (earlier) =>
    [3.8, -5.41, 3.42, -0.81].reduce(
      (total, weight, at) => total + weight * back(earlier, at + 1),
      errors[earlier.length],
    ),
  );
  const model = m.arima([2, 2, 0], { parameters: { ar1: 1.8, ar2: -0.81 } });
  const rows = (await monthly(values).addFitted("y", model).toArray()).slice(4);
  expect(Math.max(...rows.map((row, at) => Math.abs(row.y_residual - errors[at + 4])))).toBeLessThan(1e-4);
  expect(Math.max(...rows.map((row) => Math.abs((row.y_sigma ?? 0) / rows[0].y_sigma - 1)))).toBeLessThan(1e-6);
});

test.each([
  ["additive", "additive"],
  ["multiplicative", "additive"],
  ["multiplicative", "multiplicative"],
] as const)("the gradient of ets with %s errors and an %s season is its slope", (error, season) => {
  const likelihood = new EtsLikelihood(
    Float64Array.from(seasonalSales(30, 2).with(9, NaN)),
    { error, trend: "damped", season },
    4,
  );
  const point = Float64Array.from(likelihood.starts([[0.3, 0.4, 0.2, 0.9]])[0]).with(1, 0.01);
  const costAt = (at: Float64Array): number => likelihood.cost(at, new Float64Array(likelihood.count));
  const slopes = Array.from(
    point,
    (value, at) => (costAt(point.with(at, value + 1e-6)) - costAt(point.with(at, value - 1e-6))) / 2e-6,
  );
  const gradient = new Float64Array(point.length);
  costAt(point);
  likelihood.gradient(point, gradient);
  expectClose([...gradient], slopes, 1e-5);
});
