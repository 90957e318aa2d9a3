// The two passes of the stand-alone regression, as summarizers that only the client's `linearRegression` asks for.
import { LIMBS } from "../arithmetic/limbs.js";
import * as p from "../parameters/parameters.js";
import { defineAggregate, type MergingPart, type States } from "../aggregation/aggregate.js";
import { SumStates } from "../statistics/sums.js";
import { VarianceStates } from "../statistics/variance.js";
import { field, type Field } from "../types/data-type.js";
import { FactorLayout, FactorStates } from "./factor.js";
import { MODEL, modelPart } from "./ols.js";

function numbered(count: number): Field[] {
  return Array.from({ length: count }, (_, index) => field(`v${index}`, "double"));
}

class RawFactorStates extends FactorStates {
  emit(slot: number, output: number): void {
    const state = this.withDoublePivots(slot * this.size);
    for (let k = 0; k < this.layout.size; k++) this.output[k * this.outputs + output] = state[k]!;
  }
}

export const regressionFactor = defineAggregate(
  {
    name: "regressionFactor",
    description: "The first pass of a stand-alone regression: its state, with a column for each double.",
    parameters: MODEL,
    internal: true,
  },
  (args, input) => {
    const { size } = new FactorLayout(args.xs.length + 2);
    return {
      fields: numbered(size),
      parts: [
        modelPart(input, args, (values, weights, outputs) => new RawFactorStates(values, weights, outputs, size)),
      ],
    };
  },
);

const numbers = p.listOf(p.numberIn(-Number.MAX_VALUE, Number.MAX_VALUE));

/**
 * With z = [1, x…, y] less `origin`, and the residual e = z · `residual`: the sums of √w·y and of √w, the variance of
 * √w·y, and then the lower triangle of the sum of w²e²zz', without y. That sum is the middle of White's (1980)
 * heteroskedasticity-consistent covariance.
 */
export const regressionResiduals = defineAggregate(
  {
    name: "regressionResiduals",
    description: "The second pass of a stand-alone regression: the sums that need its coefficients.",
    parameters: {
      ...MODEL,
      origin: p.required(numbers, "What to subtract from each of [1, x…, y]."),
      residual: p.required(numbers, "The factors by which those differences sum to the residual."),
    },
    internal: true,
  },
  (args, input) => {
    const part = (
      term: (z: Float64Array, y: number, weight: number) => number,
      open: (terms: Float64Array, outputs: number) => States,
    ): MergingPart =>
      modelPart(input, args, (values, weights, outputs) => {
        const z = new Float64Array(values.length + 1).fill(1);
        const exact = new Float64Array(LIMBS);
        const terms = values.at(-1)!.doubles.map((y, row) => {
          for (let j = 1; j < z.length; j++) {
            const { doubles, limbs } = values[j - 1]!;
            limbs?.copyTo(exact, 0, row);
            z[j] = doubles[row]! - args.origin[j]! + (limbs?.remainder(exact, 0, doubles[row]!) ?? 0);
          }
          const weight = weights ? weights[row]! : 1;
          return z.includes(NaN) ? NaN : term(z, y, weight);
        });
        return open(terms, outputs);
      });
    const sum = (terms: Float64Array, outputs: number): States => new SumStates(terms, outputs, "sum");
    const scaledY = (_: Float64Array, y: number, weight: number): number => Math.sqrt(weight) * y;
    const residualAt = (z: Float64Array): number => z.reduce((error, value, j) => error + value * args.residual[j]!, 0);
    const parts = [
      part(scaledY, sum),
      part((_z, _y, weight) => Math.sqrt(weight), sum),
      part(scaledY, (terms, outputs) => new VarianceStates(terms, outputs, 1, false)),
    ];
    for (let i = 0; i <= args.xs.length; i++) {
      for (let j = 0; j <= i; j++)
        parts.push(part((z, _, weight) => (weight * residualAt(z)) ** 2 * z[i]! * z[j]!, sum));
    }
    return { fields: numbered(parts.length), parts };
  },
);
