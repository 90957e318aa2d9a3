// SQL functions, for spark.registerModule() or --conf spark.flint.functions=functions.ts.
import { defineFunction } from "sparkflint";

export const mid = defineFunction({
  returns: "double",
  args: ["double", "double"],
  skipNulls: true,
  description: "The middle of a bid and an ask.",
  row: (bid: number, ask: number) => (bid + ask) / 2,
});

export const basisPoints = defineFunction({
  name: "basis_points",
  returns: "double",
  args: ["double", "double"],
  skipNulls: true,
  batch(prices, references) {
    const [price, reference] = [prices.toArray() as Float64Array, references.toArray() as Float64Array];
    return price.map((value, row) => (1e4 * (value - reference[row]!)) / reference[row]!);
  },
});
