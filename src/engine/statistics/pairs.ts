// What the statistics of two columns share.
import type { Aggregate } from "../aggregation/aggregate.js";
import { NUMBERS, numericPart } from "../aggregation/numeric-input.js";
import * as p from "../parameters/parameters.js";
import { field } from "../types/data-type.js";
import type { Schema } from "../types/schema.js";
import { ComomentStates, type Statistic } from "./comoments.js";

export const PAIR = { x: NUMBERS, y: p.required(p.columnName, "A second column of numbers.") };

export const WEIGHTED_PAIR = {
  ...PAIR,
  weight: p.required(
    p.columnName,
    "A column of reliability weights, which keep their sign. A weight of 0 skips its row.",
  ),
};

/** The statistics of two columns, and of a third as their weights, each named `<columns>_<statistic>`. */
export function pairAggregate(
  input: Schema,
  columns: readonly string[],
  statistics: Readonly<Record<string, Statistic>>,
): Aggregate {
  const names = Object.keys(statistics);
  return {
    fields: names.map((name) => field([...columns, name].join("_"), "double")),
    parts: [
      numericPart(
        input,
        columns,
        names[0]!,
        ([x, y, weights], outputs) =>
          new ComomentStates(x!.pivots(), y!.pivots(), weights?.doubles(), outputs, Object.values(statistics)),
      ),
    ],
  };
}
