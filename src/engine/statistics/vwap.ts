import { defineAggregate } from "../aggregation/aggregate.js";
import { numericPart } from "../aggregation/numeric-input.js";
import * as p from "../parameters/parameters.js";
import { field } from "../types/data-type.js";
import { ProductSumStates } from "./product-sums.js";

export const vwap = defineAggregate(
  {
    name: "vwap",
    description: "The volume-weighted average price, as `<price>_vwap`. It is null where the volumes sum to 0.",
    parameters: {
      price: p.required(p.columnName, "A column of prices."),
      volume: p.required(p.columnName, "A column of volumes."),
    },
  },
  ({ price, volume }, input) => {
    const part = numericPart(
      input,
      [price, volume],
      "vwap",
      ([prices, volumes], outputs) => new ProductSumStates(prices!.limbs(), volumes!.limbs(), outputs, "mean"),
    );
    return { fields: [field(`${price}_vwap`, "double")], parts: [part] };
  },
);
