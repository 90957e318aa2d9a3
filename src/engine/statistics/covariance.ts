import { defineAggregate } from "../aggregation/aggregate.js";
import { numericPart } from "../aggregation/numeric-input.js";
import { scaled } from "../arithmetic/exponents.js";
import { field } from "../types/data-type.js";
import { ComomentStates, type Statistic } from "./comoments.js";
import { ExactCovarianceStates } from "./exact-covariance.js";
import { PAIR, pairAggregate, WEIGHTED_PAIR } from "./pairs.js";
import { ddofParameter } from "./variance.js";

export const covariance = defineAggregate(
  {
    name: "covariance",
    description:
      "The covariance, as `<x>_<y>_covariance`. As in Flint, and unlike `variance`, it is that of the population by " +
      "default.",
    parameters: { ...PAIR, ddof: ddofParameter(0) },
  },
  ({ x, y, ddof }, input) => {
    const statistic: Statistic = ({ xy, count, exponentX, exponentY }) =>
      count > ddof ? scaled(xy / (count - ddof), exponentX + exponentY) : NaN;
    const part = numericPart(input, [x, y], "covariance", ([xs, ys], outputs) =>
      xs!.isExact && ys!.isExact
        ? new ExactCovarianceStates(xs!.limbs(), ys!.limbs(), outputs, ddof)
        : new ComomentStates(xs!.pivots(), ys!.pivots(), undefined, outputs, [statistic]),
    );
    return { fields: [field(`${x}_${y}_covariance`, "double")], parts: [part] };
  },
);

export const weightedCovariance = defineAggregate(
  {
    name: "weightedCovariance",
    description: "The weighted covariance, as `<x>_<y>_<weight>_weightedCovariance`. The divisor is Σw − Σw² ÷ Σw.",
    parameters: WEIGHTED_PAIR,
  },
  ({ x, y, weight }, input) =>
    pairAggregate(input, [x, y, weight], {
      weightedCovariance: ({ xy, freedom, exponentX, exponentY }) =>
        scaled(xy / (freedom || NaN), exponentX + exponentY),
    }),
);
