import { defineOperator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { projection } from "./columns.js";

const REPARTITION = {
  name: "repartition",
  description: "Cuts the series into ranges of time.",
  inputs: ["series"],
  parameters: { n: p.required(p.wholeNumber(1), "How many ranges.") },
};

export const repartition = defineOperator(REPARTITION, ({ n }, input) => ({
  ...projection(input),
  ranges: n,
  partitions: n,
}));

const COALESCE = {
  name: "coalesce",
  description: "Joins neighbouring partitions.",
  inputs: ["series"],
  parameters: { n: p.required(p.wholeNumber(1), "The most partitions that remain.") },
};

export const coalesce = defineOperator(COALESCE, ({ n }, input) => ({
  ...projection(input),
  partitions: n,
}));
