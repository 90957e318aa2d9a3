import { castColumn, isCastable } from "../values/cast.js";
import { tableOf } from "../columns/table.js";
import { quote, SparkflintError } from "../errors.js";
import { addColumnsCall } from "../parameters/input-columns.js";
import { defineOperator } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { field, typeText } from "../types/data-type.js";
import { changeableColumn } from "./columns.js";

const CAST = {
  name: "cast",
  description: "Converts columns to other types.",
  inputs: ["series"],
  parameters: { types: p.required(p.byColumn(p.dataType), "For each column, its new type.") },
};

export const cast = defineOperator(CAST, ({ types }, input) => {
  const schema = [...input];
  for (const [name, type] of types) {
    const index = changeableColumn(input, name, "cast");
    const from = input[index]!.type;
    if (typeText(from) === typeText(type)) continue;
    if (!isCastable(from, type)) {
      throw new SparkflintError(
        "TYPE_MISMATCH",
        `cast cannot turn ${quote(name)} from ${typeText(from)} into ${typeText(type)}. ` +
          `Convert it with ${addColumnsCall(name, type)}, or in SQL, with sql().`,
      );
    }
    schema[index] = field(name, type);
  }
  const unchanged = input.map((column, index) => (column === schema[index] ? index : undefined));
  return {
    schema,
    passThrough: unchanged,
    filters: [unchanged],
    reads: (wanted) => [wanted],
    run: ([rows]) =>
      tableOf(
        rows!.columns.map((column, index) => {
          const [from, to] = [input[index]!, schema[index]!];
          return from === to ? column : castColumn(column, from, to.type);
        }),
      ),
  };
});
