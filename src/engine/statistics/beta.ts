import { defineAggregate } from "../aggregation/aggregate.js";
import { scaled } from "../arithmetic/exponents.js";
import * as p from "../parameters/parameters.js";
import type { Statistic } from "./comoments.js";
import { pairAggregate } from "./pairs.js";

/** The slope of a pair's first column on its second. The squares of a constant column are exactly 0. */
const slope: Statistic = ({ xy, yy, exponentX, exponentY }) => (yy > 0 ? scaled(xy / yy, exponentX - exponentY) : NaN);

export const beta = defineAggregate(
  {
    name: "beta",
    description:
      "The least-squares slope of y on x, with an intercept, as `<y>_<x>_beta`. It is null if x is constant.",
    parameters: {
      y: p.required(p.columnName, "The column to explain."),
      x: p.required(p.columnName, "The column that explains it."),
    },
  },
  ({ y, x }, input) => pairAggregate(input, [y, x], { beta: slope }),
);
