import { defineAggregate } from "../aggregation/aggregate.js";
import { NUMBERS, type NumericInput, numericPart, type PivotValues } from "../aggregation/numeric-input.js";
import { scaled } from "../arithmetic/exponents.js";
import { exceedsDoubles, hasNegative } from "../arithmetic/limbs.js";
import { longColumn, toDoubles } from "../columns/numbers.js";
import { numericColumn } from "../parameters/input-columns.js";
import * as p from "../parameters/parameters.js";
import { field } from "../types/data-type.js";
import { ComomentStates, type Statistic } from "./comoments.js";
import { ProductSumStates } from "./product-sums.js";

const deviation: Statistic = ({ xx, freedom }) => Math.sqrt(xx / freedom);

const MEAN_TEST: Readonly<Record<string, Statistic>> = {
  weightedMean: ({ meanX, exponentX }) => scaled(meanX, exponentX),
  weightedStandardDeviation: (moments) => scaled(deviation(moments), moments.exponentX),
  weightedTStat: (moments) =>
    ((moments.weight / Math.sqrt(moments.squaredWeights)) * moments.meanX) / deviation(moments),
  observationCount: ({ count }) => count,
};

/** As in Flint, a negative weight negates the value. */
function meanTestStates(values: PivotValues, weights: Float64Array, outputs: number): ComomentStates {
  const statistics = Object.values(MEAN_TEST);
  if (!hasNegative(weights)) return new ComomentStates(values, values, weights, outputs, statistics);
  const signed = {
    doubles: values.doubles.map((value, row) => (weights[row]! < 0 ? -value : value)),
    limbs: values.limbs?.negatedWhere(weights),
  };
  return new ComomentStates(signed, signed, weights.map(Math.abs), outputs, statistics);
}

function exactMeanStates(values: NumericInput, weights: NumericInput, outputs: number): ProductSumStates {
  const signs = weights.doubles();
  return new ProductSumStates(values.limbs().negatedWhere(signs), weights.limbs().negatedWhere(signs), outputs, "mean");
}

export const weightedMeanTest = defineAggregate(
  {
    name: "weightedMeanTest",
    description:
      "The weighted mean, standard deviation and t statistic, and the number of rows, as " +
      "`<x>_<weight>_weightedMean`, `…_weightedStandardDeviation`, `…_weightedTStat` and the long " +
      "`…_observationCount`.",
    parameters: {
      x: NUMBERS,
      weight: p.required(
        p.columnName,
        "A column of weights. A negative weight negates its value, and 0 skips its row.",
      ),
    },
  },
  ({ x, weight }, input) => {
    const role = "weightedMeanTest";
    const parts = [
      numericPart(input, [x, weight], role, ([xs, ws], outputs) =>
        meanTestStates(xs!.pivots(), ws!.doubles(), outputs),
      ),
    ];
    // The mean of longs or decimals comes from a second part, which rounds only once.
    if (exceedsDoubles(numericColumn(input, x, role).type))
      parts.push(numericPart(input, [x, weight], role, ([xs, ws], outputs) => exactMeanStates(xs!, ws!, outputs)));
    return {
      fields: Object.keys(MEAN_TEST).map((name) =>
        field(`${x}_${weight}_${name}`, name === "observationCount" ? "long" : "double"),
      ),
      parts,
      finish([columns, exactMean]) {
        const [mean, spread, t, count] = columns!;
        return [exactMean?.[0] ?? mean!, spread!, t!, longColumn(toDoubles(count!, "double"))];
      },
    };
  },
);
