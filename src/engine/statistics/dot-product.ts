import { defineAggregate } from "../aggregation/aggregate.js";
import { numericPart } from "../aggregation/numeric-input.js";
import { field } from "../types/data-type.js";
import { PAIR } from "./pairs.js";
import { ProductSumStates } from "./product-sums.js";

export const dotProduct = defineAggregate(
  {
    name: "dotProduct",
    description: "The sum of x × y, as `<x>_<y>_dotProduct`. It is 0 for no rows.",
    parameters: PAIR,
  },
  ({ x, y }, input) => {
    const part = numericPart(
      input,
      [x, y],
      "dotProduct",
      ([xs, ys], outputs) => new ProductSumStates(xs!.limbs(), ys!.limbs(), outputs, "sum"),
    );
    return { fields: [field(`${x}_${y}_dotProduct`, "double")], parts: [part] };
  },
);
