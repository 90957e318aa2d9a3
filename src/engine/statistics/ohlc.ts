import { defineAggregate } from "../aggregation/aggregate.js";
import { fieldLike, orderedColumn } from "../parameters/input-columns.js";
import { endPart } from "./first-last.js";
import { extremePart, ORDERED_VALUES } from "./min-max.js";

export const ohlc = defineAggregate(
  {
    name: "ohlc",
    description:
      "The first, greatest, least and last value, as `<column>_open`, `<column>_high`, `<column>_low` and " +
      "`<column>_close`. They keep the column's type.",
    parameters: { column: ORDERED_VALUES },
  },
  ({ column }, input) => {
    const source = orderedColumn(input, column, "ohlc");
    return {
      fields: ["open", "high", "low", "close"].map((name) => fieldLike(source, `${column}_${name}`)),
      parts: [endPart(source, "first"), extremePart(source, 1), extremePart(source, -1), endPart(source, "last")],
    };
  },
);
