import { defineOperator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { projection } from "./columns.js";

export const repartition = defineOperator("repartition", { n: p.wholeNumber(1) }, ({ n }, input) => ({
  ...projection(input),
  ranges: n,
  partitions: n,
}));

export const coalesce = defineOperator("coalesce", { n: p.wholeNumber(1) }, ({ n }, input) => ({
  ...projection(input),
  partitions: n,
}));
